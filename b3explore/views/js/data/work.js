// Where the nodes went. trace/work.py counts the same.

import { NEVER, SHAPES } from "./recording.js";

/** For each vertex: the `nodes` under it, their `share` and its `start`, and its `depth` in branchings. */
export function workOf(recording) {
  if (recording.work?.steps === recording.length) return recording.work;
  const { size, parent, left, entered, shape } = recording.tree;
  const nodes = Float64Array.from(entered, (step) => step !== NEVER);
  for (const [step, fold] of recording.folds) nodes[recording.columns.focus[step]] += fold.nodes - 1;
  for (let vertex = size - 1; vertex > 0; vertex--) nodes[parent[vertex]] += nodes[vertex];
  const share = nodes.map((own) => own / (nodes[0] || 1));
  const [start, depth] = [new Float64Array(size), new Int32Array(size)];
  for (let vertex = 0; vertex < size; vertex++) {
    const child = left[vertex];
    if (child < 0) continue;
    [start[child], start[child + 1]] = [start[vertex], start[vertex] + share[child]];
    depth.fill(depth[vertex] + (SHAPES[shape[vertex]] === "branch"), child, child + 2);
  }
  recording.work = { steps: recording.length, nodes, share, start, depth };
  return recording.work;
}
