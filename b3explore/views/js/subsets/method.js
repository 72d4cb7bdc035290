// @ts-check
// B³ and its relatives, as the screens need them.

import { FAMILIES } from "../screens/family.js";
import { subsetLines } from "./lines.js";
import { questionsAt } from "./quiz.js";
import { SubsetRecording } from "./recording.js";
import { TestsPane } from "./tests_pane.js";
import { WhatIfTool, WhyTool } from "./tools.js";
import { SUBSET_WORDS } from "./words.js";

const SUBSET_MOVES = {
  "test down": ["▼ Test", "Test downward: which candidates cannot be removed?"],
  "test up": ["▲ Test", "Test upward: which candidates cannot be added?"],
  fix: ["Fix", "Fix the selected ones: no subset without them can win"],
  drop: ["Drop", "Drop the selected ones: no subset with them can win"],
  branch: ["Branch", "Branch on the selected one"],
  cut: ["Cut node", "Cut node: nothing in it can win"],
  score: ["Score", "Score this node's subset, or the one that the selection completes"],
};

/** @type {import("./words.js").SubsetMethod} */
export const SUBSETS = {
  ...SUBSET_WORDS,
  Recording: SubsetRecording,
  runningLines: subsetLines,
  questionsAt,
  isCandidate: (recording, step, row) => !recording.states(recording.survivor(step)).has(row),

  moves(recording, step) {
    const { noun, prunes } = recording.meta;
    const vertex = recording.current(step);
    const isLeaf = vertex !== null && !recording.tree.digits[vertex];
    const offers = Object.entries(SUBSET_MOVES)
      .filter(([move]) => !move.startsWith("test") || prunes.includes(move.slice(5)))
      .map(([move, [words, title]]) => ({ move, words, title, applies: !isLeaf || ["score", "cut"].includes(move) }));
    const usual = `Your move. Run a test, or select ${noun}s below and then fix, drop or branch.`;
    return { advice: isLeaf ? "Your move. This node holds a single subset: score it." : usual, offers };
  },

  panes: (stage, recording, pickChip) => ({
    tests: ["Tests", new TestsPane(stage, recording, pickChip)],
    problem: ["Problem", new FAMILIES[recording.status.family].Picture(stage, recording)],
  }),

  tools: (stage, recording) => ({
    why: ["Why not these?", new WhyTool(stage, recording)],
    whatIf: ["What if", new WhatIfTool(stage, recording)],
  }),
};
