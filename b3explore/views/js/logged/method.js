// @ts-check
// Somebody else's search, as the screens need it. Its rules are not known, so it can only be watched.

import { whole } from "../data/format.js";
import { FAMILIES } from "../screens/family.js";
import { TEXTBOOK } from "../textbook/method.js";
import { titleOf } from "../textbook/words.js";
import { LoggedRecording } from "./recording.js";

/** @type {import("../textbook/words.js").TextbookMethod} */
export const LOGGED = {
  ...TEXTBOOK,
  Recording: LoggedRecording,
  isOutside: true,
  parts: {},
  headline: ({ shape }) => shape,
  size: ({ tree }, vertex) => `depth ${whole(tree.depth[vertex])}`,
  tools: () => ({}),

  heading(recording, vertex, step) {
    const at = recording.relaxedAt(vertex, step);
    return [titleOf(recording, vertex, step), at === null ? "" : recording.columns.note[at]];
  },

  welcome: ({ meta: { ceiling, problem } }) => [
    `What did ${problem} do?`,
    `This is the log of a search that ran elsewhere. A node's ${ceiling} is its claim that no solution in it is better, and B is the best value that it has found.`,
    "The audit, under Debug, lists what the log's own numbers contradict.",
  ],

  legend: (meta) => ({
    ...TEXTBOOK.legend(meta),
    cut: ["cut by bound", "The search says that it cannot beat B."],
    infeasible: ["infeasible", "The search says that it holds no solution."],
    scored: ["solved", "The search says that the best solution in it is known."],
    closed: ["closed", "The log does not say why."],
    best: ["best so far", "B was found while the search was here."],
    wrong: ["audit finding", "The audit has a finding about this node."],
    waste: ["waste", "It was branched, although it could have been cut."],
  }),

  filters(meta) {
    const { branch: _, ...others } = TEXTBOOK.filters(meta);
    return { ...others, node: "node made", enter: "node taken up" };
  },

  ranking: (recording, [best]) => [
    ["value", recording.columns.note[best] ? "solution" : ""],
    [recording.figure(recording.columns.value[best], 0, best), recording.columns.note[best]],
  ],

  scores: (recording, step) => TEXTBOOK.scores(recording, step).slice(1),
  panes: (stage, recording) => ({ problem: ["Path", new FAMILIES[recording.status.family].Picture(stage, recording)] }),
};
