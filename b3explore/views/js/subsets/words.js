// @ts-check
// How the screens speak of a search of subsets.

import { beside, count, names, number, whole } from "../data/format.js";
import { capitalised, limitOf, subsetsOf } from "../data/wording.js";
import { FAMILIES } from "../screens/family.js";

/** @typedef {import("../screens/family.js").Method<import("./recording.js").SubsetRecording>} SubsetMethod */

/** @satisfies {Partial<SubsetMethod>} */
export const SUBSET_WORDS = {
  rival: "B³",
  parts: { down: "Cut downward", up: "Cut upward", scored: "Scored one by one" },
  headline: ({ shape, size, subsets }) => `${shape} · choose ${size ?? "any"}: ${subsets} subsets`,
  sides: ({ noun }) => [`without the ${noun}`, `with the ${noun}`],
  size: ({ tree }, vertex, short) => subsetsOf(tree.digits[vertex], short),

  welcome({ meta, status }) {
    const { question, meaning } = FAMILIES[status.family];
    const bounds = `B is the best found so far. A node's ${meta.ceiling} is the best that it could hold: if that cannot beat B, it is cut unseen.`;
    return [
      question?.(meta) ?? "",
      `${meaning?.(meta) ?? ""}There are ${meta.subsets} ways to choose. The search splits them on one ${meta.noun} at a time: without it on the left, with it on the right.`,
      meta.prunes.length ? bounds : "This strategy cuts nothing, and scores them all.",
    ];
  },

  legend({ noun, ceiling, joint }) {
    const failed = `Under it are the ${ceiling} that failed, and how many subsets went.`;
    return {
      branch: ["branch", `The subsets are split on one ${noun}: without it on the left, with it on the right.`],
      narrowed: [
        "fix or drop",
        `A test split off the subsets with, or without, this ${noun} and cut them. The rest go on.`,
      ],
      down: [joint ? "cut by bound" : "cut downward", `Subsets that lack too much to win. ${failed}`],
      up: [joint ? "cut by bound" : "cut upward", `Subsets that cannot win with what they hold. ${failed}`],
      infeasible: ["infeasible", "None of these subsets is allowed."],
      scored: ["scored", "The value under it is that of a real subset."],
      best: ["best so far", "It gives B. A small star marks the node that holds a subset found by a guess."],
    };
  },

  filters: ({ folds }) => ({
    "prune up": "upward prune",
    "prune down": "downward prune",
    prune: "any prune",
    branch: "branching",
    evaluate: "scored subset",
    test: "test",
    node: "node",
    ...(folds ? { fold: "fold" } : {}),
  }),

  labels(recording, vertex, step) {
    const { tree, columns, meta } = recording;
    const [mark, resolved] = [recording.markOf(vertex, step), tree.resolved[vertex]];
    /** @type {import("../screens/family.js").Label[]} */
    const [limit, held] = [
      [limitOf(recording, recording.ceilingOf(vertex, step), Math.min(resolved, step)), "limit"],
      [subsetsOf(tree.digits[vertex], true), "soft"],
    ];
    if (mark === "open") return [limit];
    if (mark === "folded") return [[`${whole(recording.foldAt(vertex)?.nodes)} nodes`, "ink"], held];
    if (mark === "infeasible") return [[meta.infeasible, "soft"], held];
    if (mark === "scored") {
      const value = beside(columns.value[resolved], 0, columns.bound[resolved], 3);
      return [[value, "scored"], ...(columns.kind[resolved] === "evaluate" ? [] : [held])];
    }
    if (!tree.count[vertex]) return [limit, held];
    const rows = recording.rows(resolved);
    const name = rows.length > 2 ? `${rows.length} ${meta.noun}s` : names(meta.short, rows);
    const verb = columns.detail[resolved] === "down" ? "fix" : "drop";
    return [mark === "branch" ? [name, "ink"] : [`${verb} ${name}`, "soft"], limit];
  },

  heading(recording, vertex, step) {
    const { tree, meta } = recording;
    const limit = limitOf(recording, recording.ceilingOf(vertex, step), Math.min(tree.resolved[vertex], step), 5);
    const bound = limit === "infeasible" ? ", none feasible" : limit && `, each with ${meta.symbol} ${limit}`;
    return [`${capitalised(subsetsOf(tree.digits[vertex]))}${bound}.`];
  },

  whereabouts(recording, vertex) {
    const { tree, meta } = recording;
    const states = [...recording.states(tree.isCutOff(vertex) ? tree.parent[vertex] : vertex)];
    const [fixed, dropped] = ["fixed", "dropped"].map((wanted) => {
      const rows = states.filter(([, state]) => state === wanted).map(([row]) => row);
      return names(
        meta.labels,
        rows.sort((a, b) => a - b),
        8,
      );
    });
    return `Fixed: ${fixed}. Dropped: ${dropped}.`;
  },

  ranking(recording, updates) {
    const { meta, columns } = recording;
    const heads = [meta.symbol, ...(columns.losses[updates[0]]?.length ? ["worst loss", "avg. loss"] : [])];
    const rowOf = (/** @type {number} */ update) => [
      number(columns.value[update], 8),
      ...(columns.losses[update] ?? []),
      names(meta.short, recording.rows(update), 40),
    ];
    return [[...heads, `${meta.noun}s`], ...updates.map(rowOf)];
  },

  scores({ tree, totals }, step) {
    const cut = (/** @type {string} */ way) => count(tree.digits[0] + Math.log10(totals[way][step]), true);
    return [
      ["tests", "Tests run", whole(totals.tests[step])],
      ["scored", "Subsets scored one by one, and nodes solved by their relaxation", whole(totals.evaluations[step])],
      ["cut up", "Subsets cut by upward tests", cut("up")],
      ["cut down", "Subsets cut by downward tests", cut("down")],
    ];
  },
};
