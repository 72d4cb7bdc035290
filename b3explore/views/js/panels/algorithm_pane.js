// The strategy's pseudocode, with the running line lit and this step's numbers beside it.

import { digitsApart, names, number, whole } from "../data/format.js";
import {
  BOUND,
  BRANCH,
  COPIES,
  DIRECTIONS,
  EVALUATE,
  FIT,
  FOLD,
  LAST_ROW,
  NODE,
  PAIRS,
  PRUNE,
  RELAXED,
  SOLVED,
  TEST,
  UP_FIRST,
} from "../data/recording.js";
import { limitOf, subsetsOf } from "../data/wording.js";
import { h, setText } from "../drawing/dom.js";

export class AlgorithmPane {
  constructor(recording) {
    this.recording = recording;
    this.lines = recording.meta.algorithm.map(([key, depth, words]) => {
      const aside = h("span.aside");
      return { key, aside, element: h("li", { style: `--depth:${depth}` }, h("span", {}, words), aside) };
    });
    const attributes = { tabindex: 0, "aria-label": "Pseudocode" };
    this.element = h(
      ".pane",
      {},
      h(
        "ol.algorithm.scroll",
        attributes,
        this.lines.map(({ element }) => element),
      ),
    );
  }

  draw(step) {
    const running = runningLines(this.recording, step);
    for (const { key, aside, element } of this.lines) {
      element.ariaCurrent = key in running ? "step" : null;
      setText(aside, running[key] ?? "");
    }
  }
}

/** The keys of the lines that a step runs, each with its numbers. */
export function runningLines(recording, step) {
  const { columns, meta, tree, totals } = recording;
  const [kind, method, direction] = [columns.kind[step], columns.method[step], DIRECTIONS[columns.direction[step]]];
  const rows = names(meta.short, recording.rows(step), 5);
  const held = subsetsOf(tree.digits[columns.focus[step]]);
  const limit = limitOf(recording, columns.ceiling[step], step, 4);
  const compared = kind === EVALUATE ? columns.number[step] : columns.ceiling[step];
  const digits = digitsApart([compared], columns.level[step], kind === EVALUATE ? 0 : recording.sign);
  const against = recording.hasBound(step) ? `${meta.level} = ${number(columns.level[step], digits)}` : "no B yet";
  if (kind === NODE) {
    const facts = [held, limit && `${meta.ceiling} ${limit}`, step && `${whole(totals.open[step] - 1)} more open`];
    return { [step ? "next" : "start"]: facts.filter(Boolean).join(", ") };
  }
  if (kind === BOUND) {
    const isFound = [EVALUATE, FOLD].includes(columns.kind[step - 1]) || columns.focus[step] > 0;
    const key = columns.method[step + 1] === SOLVED ? "solved" : isFound ? "bound" : "start";
    return { [key]: `${rows}: ${number(columns.number[step])}` };
  }
  if (kind === EVALUATE) {
    const value = columns.number[step];
    return { score: `${rows}: ${recording.isInfeasible(value) ? "infeasible" : number(value, digits)}; ${against}` };
  }
  if (kind === FOLD) return { next: `folded: ${whole(recording.folds.get(step).nodes)} turns of this loop` };
  if (kind === BRANCH) return { branch: rows, side: whichSide(recording, step) };
  if (kind !== TEST && kind !== PRUNE) return totals.open[step] ? {} : { finish: against };
  const special = { [PAIRS]: "pairs", [FIT]: "fit", [SOLVED]: "solved", [RELAXED]: "relaxed", [COPIES]: "copies" }[
    method
  ];
  if (!recording.rows(step).length) return { [special ?? "cut"]: `${held}, ${limit}; ${against}` };
  if (kind === PRUNE) return { [special ?? `prune ${direction}`]: `${rows}: ${held} go, ${limit}` };
  const { values, threshold } = recording.testAt(step);
  if (method === COPIES) return { copies: `${whole(values.filter((use) => !use).length)} to drop` };
  const [symbol, line] = meta.indices[direction][method];
  const isCeiling = symbol === meta.ceiling;
  const needs = isCeiling ? columns.level[step] : method === PAIRS ? threshold + 0.5 : threshold;
  const [ends, toward] = [[Math.min(...values), Math.max(...values)], isCeiling ? recording.sign : 0];
  const shown = digitsApart(ends, needs, toward, 3);
  const range = `${symbol} from ${ends.map((end) => number(end, shown, toward)).join(" to ")}`;
  const hurdle = Number.isFinite(needs) ? `${line} = ${number(needs, shown)}` : "no B yet";
  return { [special ?? `test ${direction}`]: line === "0" ? range : `${range}; ${hurdle}` };
}

function whichSide({ columns, tree, meta }, step) {
  const left = tree.left[columns.focus[step]];
  const [lacking, having] = [left, left + 1].map((child) => subsetsOf(tree.digits[child]));
  if (meta.order !== "depth") return `without it ${lacking}, with it ${having}`;
  const isUp = columns.flags[step] & UP_FIRST;
  const sizes = isUp ? `with it: ${having}, against ${lacking}` : `without it: ${lacking}, against ${having}`;
  if (columns.flags[step] & LAST_ROW) return `${sizes}; a single subset is scored at once`;
  return meta.first === "auto" && lacking === having ? `${sizes}; in a tie, “with”` : sizes;
}
