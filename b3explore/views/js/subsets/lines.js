// Which lines of the pseudocode a step runs.

import { digitsApart, names, number, whole } from "../data/format.js";
import { limitOf, subsetsOf } from "../data/wording.js";

/**
 * The keys of the lines that a step runs, each with its numbers.
 * @returns {Record<string, string>}
 */
export function subsetLines(recording, step) {
  const { columns, meta, tree, totals } = recording;
  const [kind, method, direction] = [columns.kind[step], columns.method[step], columns.detail[step]];
  const rows = names(meta.short, recording.rows(step), 5);
  const held = subsetsOf(tree.digits[columns.focus[step]]);
  const limit = limitOf(recording, columns.ceiling[step], step, 4);
  const compared = kind === "evaluate" ? columns.value[step] : columns.ceiling[step];
  const digits = digitsApart([compared], columns.level[step], kind === "evaluate" ? 0 : recording.sign);
  const against = recording.hasBound(step) ? `${meta.level} = ${number(columns.level[step], digits)}` : "no B yet";
  if (kind === "node") {
    const facts = [held, limit && `${meta.ceiling} ${limit}`, step && `${whole(totals.open[step] - 1)} more open`];
    return { [step ? "next" : "start"]: facts.filter(Boolean).join(", ") };
  }
  if (kind === "bound") {
    const isFound = ["evaluate", "fold"].includes(columns.kind[step - 1]) || columns.focus[step] > 0;
    const key = columns.method[step + 1] === "solved" ? "solved" : isFound ? "bound" : "start";
    return { [key]: `${rows}: ${number(columns.value[step])}` };
  }
  if (kind === "evaluate") {
    const value = columns.value[step];
    return { score: `${rows}: ${recording.isInfeasible(value) ? "infeasible" : number(value, digits)}; ${against}` };
  }
  if (kind === "fold") return { next: `folded: ${whole(recording.folds.get(step).nodes)} turns of this loop` };
  if (kind === "branch") return { branch: rows, side: whichSide(recording, step) };
  if (kind !== "test" && kind !== "prune") return totals.open[step] ? {} : { finish: against };
  const special = ["index", "direct"].includes(method) ? null : method;
  if (!recording.rows(step).length) return { [special ?? "cut"]: `${held}, ${limit}; ${against}` };
  if (kind === "prune") return { [special ?? `prune ${direction}`]: `${rows}: ${held} go, ${limit}` };
  const { values, threshold } = recording.testAt(step);
  if (method === "copies") return { copies: `${whole(values.filter((use) => !use).length)} to drop` };
  const [symbol, line] = meta.indices[direction][method];
  const isCeiling = symbol === meta.ceiling;
  const needs = isCeiling ? columns.level[step] : method === "pairs" ? threshold + 0.5 : threshold;
  const [ends, toward] = [[Math.min(...values), Math.max(...values)], isCeiling ? recording.sign : 0];
  const shown = digitsApart(ends, needs, toward, 3);
  const range = `${symbol} from ${ends.map((end) => number(end, shown, toward)).join(" to ")}`;
  const hurdle = Number.isFinite(needs) ? `${line} = ${number(needs, shown)}` : "no B yet";
  return { [special ?? `test ${direction}`]: line === "0" ? range : `${range}; ${hurdle}` };
}

function whichSide({ columns, tree, meta }, step) {
  const left = tree.first[columns.focus[step]];
  const [lacking, having] = [left, left + 1].map((child) => subsetsOf(tree.digits[child]));
  if (meta.order !== "depth") return `without it ${lacking}, with it ${having}`;
  const isUp = columns.first[step] === "up";
  const sizes = isUp ? `with it: ${having}, against ${lacking}` : `without it: ${lacking}, against ${having}`;
  if (columns.lastRow[step]) return `${sizes}; a single subset is scored at once`;
  return meta.first === "auto" && lacking === having ? `${sizes}; in a tie, “with”` : sizes;
}
