// @ts-check
// Where the nodes went. trace/tables.py counts the same.

/** @typedef {{steps: number, nodes: Float64Array, share: Float64Array, start: Float64Array, depth: Int32Array}} Work */

/** @type {WeakMap<object, Work>} */
const WORK_KNOWN = new WeakMap();

/**
 * For each vertex: the `nodes` under it, their `share` and its `start`, and its `depth` in branchings.
 * @param {import("./recording.js").Recording} recording
 */
export function workOf(recording) {
  const known = WORK_KNOWN.get(recording);
  if (known?.steps === recording.length) return known;
  const { tree, columns, length } = recording;
  const nodes = new Float64Array(tree.size);
  for (let step = 0; step < length; step++) nodes[columns.focus[step]] += columns.nodes[step];
  for (let vertex = tree.size - 1; vertex > 0; vertex--) nodes[tree.parent[vertex]] += nodes[vertex];
  const share = nodes.map((own) => own / (nodes[0] || 1));
  const [start, depth] = [new Float64Array(tree.size), new Int32Array(tree.size)];
  for (let vertex = 1; vertex < tree.size; vertex++) {
    const above = tree.parent[vertex];
    if (!tree.place(vertex)) start[vertex] = start[above];
    if (tree.next[vertex] >= 0) start[tree.next[vertex]] = start[vertex] + share[vertex];
    depth[vertex] = depth[above] + +(tree.shape[above] === "branch");
  }
  const work = { steps: length, nodes, share, start, depth };
  WORK_KNOWN.set(recording, work);
  return work;
}
