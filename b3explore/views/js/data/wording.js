// Phrases that several panels share.

import { beside, count, fraction, number } from "./format.js";

/** A count with its noun, so that it cannot be taken for a value. */
export function subsetsOf(digits, short = false) {
  return `${count(digits, short)} subset${digits ? "s" : ""}`;
}

/** "≤ 3.6", or "≥" for a loss, told apart from the B of that step; empty where nothing is known. */
export function limitOf(recording, ceiling, step, digits = 3) {
  if (recording.isInfeasible(ceiling)) return "infeasible";
  return Math.abs(ceiling) === Infinity && recording.sign * ceiling > 0
    ? ""
    : `${recording.meta.minimize ? "≥" : "≤"} ${(recording.meta.fractions && fraction(ceiling)) || beside(ceiling, recording.sign, recording.columns.level[step], digits)}`;
}

/** How far the best open ceiling is from B. */
export function gapOf(recording, step) {
  const { meta, columns } = recording;
  const [bound, possible] = [columns.bound[step], columns.possible[step]];
  const { isOutside } = recording.method;
  if (recording.audit?.unsound?.some((at) => at <= step))
    return `${isOutside ? "A contradiction" : "An unsound prune"} voids this gap.`;
  if (recording.isInfeasible(possible) && !isOutside) return `No ${meta.answer} is feasible.`;
  if (columns.kind[step] === "finish" && recording.status.ending === "unbounded") return "There is no optimum.";
  if (!recording.hasBound(step))
    return meta.top > 1 ? `B waits for ${meta.top} subsets.` : `No ${meta.answer} is known yet, so no B.`;
  if (!Number.isFinite(possible) && possible !== bound) return `No ${meta.ceiling} is known, so anything may be left.`;
  const margin = Math.abs(columns.hurdle[step] - columns.level[step]);
  if (possible === bound || Math.abs(possible - bound) <= margin)
    return isOutside ? "By its own account, nothing open beats B." : "The gap is closed.";
  const share = Math.abs((possible - bound) / bound);
  const lead = Number.isFinite(share) ? `${number(100 * share, 3, 1)} %` : number(Math.abs(possible - bound), 4, 1);
  if (isOutside) return `By its own ${meta.ceiling}s, the gap is ${lead}.`;
  return `${meta.top > 1 ? "What is left" : meta.part ? "This fold" : "The optimum"} is at most ${lead} better than B.`;
}

export function capitalised(words) {
  return words[0].toUpperCase() + words.slice(1);
}
