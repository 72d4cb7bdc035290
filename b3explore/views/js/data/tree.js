// @ts-check
// The one recorded tree, as trace/tree.py has it. The children of a vertex may come one at a time.

import { extendAll } from "./columns.js";

export const NEVER = 2 ** 31 - 1;

export class Tree {
  size = 0;
  /** @type {string[]} The decision on the edge that leads to each vertex. */
  label = [];
  /** @type {string[]} What became of it, which is also its mark. */
  shape = [];
  parent = new Int32Array();
  /** Its first and last child, and its sibling on the right; −1 for none. */
  first = new Int32Array();
  last = new Int32Array();
  next = new Int32Array();
  /** How many children it has, and how many siblings on its left. */
  count = new Int32Array();
  rank = new Int32Array();
  depth = new Int32Array();
  /** The steps at which it was made, was taken from the open nodes, last got a ceiling, and got its shape. */
  born = new Int32Array();
  entered = new Int32Array();
  revised = new Int32Array();
  resolved = new Int32Array();
  /** @type {Map<number, number>} For a step that replaced such a ceiling, the step that gave it. */
  replaced = new Map();
  /** At its birth. */
  ceiling = new Float64Array();
  /** The logarithm of its size (NaN: an even part of its parent), its share of the root, and where that share starts. */
  digits = new Float64Array();
  share = new Float64Array();
  start = new Float64Array();

  /**
   * @param {import("./columns.js").Table} births
   * @param {import("./columns.js").Table} changes
   * @param {import("./columns.js").Table} revisions
   */
  grow(births, changes, revisions) {
    const [known, added] = [this.size, births.digits.length];
    const filled = (/** @type {number} */ value) => new Int32Array(added).fill(value);
    extendAll(this, {
      ...births,
      ...{ first: filled(-1), last: filled(-1), next: filled(-1), count: filled(0), rank: filled(0), depth: filled(0) },
      ...{ entered: filled(NEVER), revised: filled(NEVER), resolved: filled(NEVER) },
      ...{ shape: Array(added).fill("open"), share: new Float64Array(added).fill(1), start: new Float64Array(added) },
    });
    this.size += added;
    for (let child = Math.max(known, 1); child < this.size; child++) {
      const above = this.parent[child];
      if (this.count[above]) this.next[this.last[above]] = child;
      else this.first[above] = child;
      this.last[above] = child;
      this.rank[child] = this.count[above]++;
      this.depth[child] = this.depth[above] + 1;
    }
    // A further child takes room from its siblings, where they split their parent evenly.
    this.shareOut(births.digits.some(Number.isNaN) ? 1 : Math.max(known, 1));
    for (const [at, vertex] of revisions.vertex.entries()) {
      if (this.revised[vertex] < NEVER) this.replaced.set(revisions.step[at], this.revised[vertex]);
      this.revised[vertex] = revisions.step[at];
    }
    for (const [at, vertex] of changes.vertex.entries()) {
      this.resolved[vertex] = changes.resolved[at];
      this.shape[vertex] = changes.shape[at];
    }
  }

  /** @param {number} from the first vertex whose share and start are to be worked out */
  shareOut(from) {
    const { parent, digits, share, start, count, rank, next } = this;
    for (let child = from; child < this.size; child++) {
      const above = parent[child];
      share[child] = Number.isNaN(digits[child]) ? share[above] / count[above] : 10 ** (digits[child] - digits[0]);
      if (!rank[child]) start[child] = start[above];
      if (next[child] >= 0) start[next[child]] = start[child] + share[child];
    }
  }

  /**
   * @param {number} vertex
   * @param {number} step
   */
  isSplit(vertex, step) {
    return this.count[vertex] > 0 && this.born[this.first[vertex]] <= step;
  }

  /**
   * Those that it has at a step.
   * @param {number} vertex
   */
  children(vertex, step = NEVER) {
    const children = [];
    for (let child = this.first[vertex]; child >= 0 && this.born[child] <= step; child = this.next[child]) {
      children.push(child);
    }
    return children;
  }

  /**
   * Its position among its siblings, from the left.
   * @param {number} vertex
   */
  place(vertex) {
    return this.rank[vertex];
  }

  /**
   * From the vertex up to the root.
   * @param {number} vertex
   */
  path(vertex) {
    const path = [];
    for (let own = vertex; own >= 0; own = this.parent[own]) path.push(own);
    return path;
  }

  /**
   * Whether the step that made it also cut it.
   * @param {number} vertex
   */
  isCutOff(vertex) {
    return vertex > 0 && this.resolved[this.parent[vertex]] === this.resolved[vertex];
  }
}
