// Where the vertices go: Reingold and Tilford's tidy tree, as in trace/layout.py.

import { clamp } from "../data/format.js";

/** How far a fold may hang below its node. */
export const FOLD_LEVELS = 2;

/** Positions, and each subtree's bounding box, of the tree as it stood at `step`. */
export function layoutOf({ tree, folds }, step) {
  const { depth, parent, resolved, size } = tree;
  const left = tree.left.map((child, vertex) => (resolved[vertex] <= step ? child : -1));
  // Folds hold nearly all the work, so they get room even beside a long stretch of single events.
  const margin = clamp(size / (4 * folds.size) - 1, 0, 20);
  const isFold = (vertex) => resolved[vertex] <= step && folds.has(resolved[vertex]);
  const x = tidy(left, (vertex, side) => (isFold(vertex) ? Array(1 + FOLD_LEVELS).fill(side * margin) : [0]));
  const [least, most] = [-1, 1].map((side) => x.map((at, vertex) => at + (isFold(vertex) ? side * margin : 0)));
  const deepest = depth.map((own, vertex) => own + isFold(vertex) * FOLD_LEVELS);
  for (let vertex = size - 1; vertex > 0; vertex--) {
    const above = parent[vertex];
    if (left[above] < 0) continue;
    least[above] = Math.min(least[above], least[vertex]);
    most[above] = Math.max(most[above], most[vertex]);
    deepest[above] = Math.max(deepest[above], deepest[vertex]);
  }
  const extent = { least: least[0], most: most[0], deepest: deepest[0] };
  return { x, margin, least, most, deepest, size, extent, steps: step + 1 };
}

/** A contour is the outermost x on each level of a subtree, deepest first, to which its shift is added. */
function tidy(left, contourOfLeaf) {
  const halfGap = new Float64Array(left.length);
  const outlines = new Map();
  const take = (vertex) => {
    const outline = outlines.get(vertex) ?? [-1, 1].map((side) => ({ levels: contourOfLeaf(vertex, side), shift: 0 }));
    outlines.delete(vertex);
    return outline;
  };
  for (let vertex = left.length - 1; vertex >= 0; vertex--) {
    if (left[vertex] < 0) continue;
    const [outerLeft, innerLeft] = take(left[vertex]);
    const [innerRight, outerRight] = take(left[vertex] + 1);
    let overlap = -Infinity;
    for (let up = Math.min(innerLeft.levels.length, innerRight.levels.length); up > 0; up--) {
      overlap = Math.max(overlap, innerLeft.levels.at(-up) - innerRight.levels.at(-up));
    }
    const half = (overlap + innerLeft.shift - innerRight.shift + 1) / 2;
    halfGap[vertex] = half;
    outlines.set(vertex, [mergeContours(outerLeft, innerRight, -half), mergeContours(outerRight, innerLeft, half)]);
  }
  const x = new Float64Array(left.length);
  left.forEach((child, vertex) => {
    if (child < 0) return;
    x[child] = x[vertex] - halfGap[vertex];
    x[child + 1] = x[vertex] + halfGap[vertex];
  });
  return x;
}

/** One side of a parent: the near child's contour, continued by the far child's if that is deeper. */
function mergeContours(near, far, offset) {
  let { levels } = near;
  let shift = near.shift + offset;
  const deeper = far.levels.length - levels.length;
  if (deeper > 0) {
    const change = shift - (far.shift - offset);
    for (let at = 0; at < levels.length; at++) far.levels[deeper + at] = levels[at] + change;
    levels = far.levels;
    shift = far.shift - offset;
  }
  levels.push(-shift);
  return { levels, shift };
}
