// @ts-check
// Where the vertices go: Reingold and Tilford's tidy tree, as in trace/layout.py.

import { clamp } from "../data/format.js";

/** @typedef {{levels: number[], shift: number}} Contour The outermost x on each level, deepest first, less `shift`. */

/** How far a fold may hang below its node. */
export const FOLD_LEVELS = 2;

/**
 * Positions, and each subtree's bounding box, of the tree as it stood at `step`.
 * @param {import("../data/recording.js").Recording} recording
 * @param {number} step
 */
export function layoutOf({ tree, folds }, step) {
  const { depth, parent, resolved, born, size } = tree;
  // Folds hold nearly all the work, so they get room even beside a long stretch of single events.
  const margin = clamp(size / (4 * folds.size) - 1, 0, 20);
  const isFold = (/** @type {number} */ vertex) => resolved[vertex] <= step && folds.has(resolved[vertex]);
  const x = tidy(tree, step, (at, side) => (isFold(at) ? Array(1 + FOLD_LEVELS).fill(side * margin) : [0]));
  const [least, most] = [-1, 1].map((side) => x.map((at, vertex) => at + (isFold(vertex) ? side * margin : 0)));
  const deepest = depth.map((own, vertex) => own + +isFold(vertex) * FOLD_LEVELS);
  for (let vertex = size - 1; vertex > 0; vertex--) {
    const above = parent[vertex];
    if (born[vertex] > step) continue;
    least[above] = Math.min(least[above], least[vertex]);
    most[above] = Math.max(most[above], most[vertex]);
    deepest[above] = Math.max(deepest[above], deepest[vertex]);
  }
  const extent = { least: least[0], most: most[0], deepest: deepest[0] };
  return { x, margin, least, most, deepest, size, extent, steps: step + 1 };
}

/**
 * @param {import("../data/tree.js").Tree} tree
 * @param {number} step
 * @param {(vertex: number, side: number) => number[]} contourOfLeaf
 */
function tidy(tree, step, contourOfLeaf) {
  const x = new Float64Array(tree.size);
  /** @type {Map<number, Contour[]>} */
  const outlines = new Map();
  const take = (/** @type {number} */ vertex) => {
    const outline = outlines.get(vertex) ?? [-1, 1].map((side) => ({ levels: contourOfLeaf(vertex, side), shift: 0 }));
    outlines.delete(vertex);
    return outline;
  };
  for (let vertex = tree.size - 1; vertex >= 0; vertex--) {
    if (!tree.isSplit(vertex, step)) continue;
    const children = tree.children(vertex, step);
    let [left, right] = take(children[0]);
    for (const child of children.slice(1)) {
      const [near, far] = take(child);
      x[child] = overlapOf(right, near) + 1;
      near.shift += x[child];
      far.shift += x[child];
      [left, right] = [continued(left, near), continued(far, right)];
    }
    const middle = x[children[children.length - 1]] / 2;
    for (const child of children) x[child] -= middle;
    for (const contour of [left, right]) {
      contour.shift -= middle;
      contour.levels.push(-contour.shift);
    }
    outlines.set(vertex, [left, right]);
  }
  for (let vertex = 1; vertex < tree.size && tree.born[vertex] <= step; vertex++) x[vertex] += x[tree.parent[vertex]];
  return x;
}

/**
 * @param {Contour} before
 * @param {Contour} after
 */
function overlapOf(before, after) {
  let overlap = -Infinity;
  for (let up = Math.min(before.levels.length, after.levels.length); up > 0; up--) {
    overlap = Math.max(overlap, before.levels[before.levels.length - up] - after.levels[after.levels.length - up]);
  }
  return overlap + before.shift - after.shift;
}

/**
 * The outer contour, continued by the inner one where that is deeper.
 * @param {Contour} outer
 * @param {Contour} inner
 */
function continued(outer, inner) {
  const deeper = inner.levels.length - outer.levels.length;
  if (deeper <= 0) return outer;
  for (const [at, level] of outer.levels.entries()) inner.levels[deeper + at] = level + outer.shift - inner.shift;
  return inner;
}
