// @ts-check
// The textbook loop, as the screens need it.

import { whole } from "../data/format.js";
import { FAMILIES } from "../screens/family.js";
import { textbookQuestions } from "./quiz.js";
import { TextbookRecording } from "./recording.js";
import { WhyNotTool } from "./why_tool.js";
import { boundOf, TEXTBOOK_WORDS } from "./words.js";

const MOST_BRANCH_BUTTONS = 6;
const CLOSING_MOVES = [
  { move: "infeasible", words: "Infeasible", title: "Close it: it holds nothing", applies: true },
  { move: "solved", words: "Solved", title: "Close it: the best in it is known", applies: true },
  { move: "cut", words: "Cut by bound", title: "Close it: it cannot beat B", applies: true },
];

/** @type {import("./words.js").TextbookMethod} */
export const TEXTBOOK = {
  ...TEXTBOOK_WORDS,
  Recording: TextbookRecording,
  isBook: true,
  questionsAt: textbookQuestions,
  isCandidate: () => true, // Python says why not

  runningLines(recording, step) {
    const { columns, tree, meta, totals } = recording;
    const [kind, vertex] = [columns.kind[step], columns.focus[step]];
    const [node, bound] = [`node ${recording.turn(vertex, step)}`, boundOf(recording, vertex, step)];
    const level = recording.figure(columns.level[step], 0, step);
    const against = recording.hasBound(step) ? `${meta.level} = ${level}` : "no B yet";
    const value = /^[=≤≥]/.test(bound) ? `${meta.symbol} ${bound}` : bound;
    const taken = `${node}: ${tree.label[vertex]}; ${whole(totals.open[step] - 1)} more open`;
    /** @type {Record<string, Record<string, string>>} */
    const lines = {
      node: {
        ...(vertex ? (recording.isEntry(step) ? { next: taken } : { each: tree.label[vertex] }) : { start: "" }),
        relax: [columns.note[step], value].filter(Boolean).join(": "),
      },
      pick: { next: taken },
      branch: {
        branch: tree
          .children(vertex)
          .slice(0, 8)
          .map((child) => tree.label[child])
          .join(" | "),
      },
      bound: { bound: `B = ${recording.figure(columns.bound[step], 0, step)}` },
      finish: totals.open[step] ? {} : { finish: against },
    };
    const cut = meta.atBirth && columns.kind[step - 1] === "pick" ? "again" : "cut";
    const reason = columns.detail[step];
    return (
      lines[kind] ?? { [reason === "bound" ? cut : reason]: reason === "infeasible" ? node : `${value}; ${against}` }
    );
  },

  moves(recording, step) {
    const { meta, status } = recording;
    const rows = FAMILIES[status.family].subjects?.(recording, step).slice(0, MOST_BRANCH_BUTTONS) ?? [];
    const branch = { move: "branch", words: "Branch", title: "Split this node", applies: true };
    const named = rows.map((row) => ({ ...branch, words: `Branch on ${meta.short[row]}`, rows: [row] }));
    const how = meta.answer === "subset" ? `select the ${meta.noun} below and branch` : "branch";
    return {
      advice: `Your move. Close this node for one of the three reasons, or ${how}.`,
      offers: [...CLOSING_MOVES, ...(named.length ? named : [branch])],
    };
  },

  panes: (stage, recording) => ({
    problem: ["Problem", new FAMILIES[recording.status.family].Picture(stage, recording)],
  }),

  tools(stage, recording) {
    const { breakpoints, answer } = recording.meta;
    /** @type {Record<string, [string, import("../screens/family.js").Pane]>} */
    const tools = {};
    const noun = FAMILIES[recording.status.family].asked ?? answer;
    if (breakpoints.subset) tools.why = [`Why not this ${noun}?`, new WhyNotTool(stage, recording)];
    return tools;
  },
};
