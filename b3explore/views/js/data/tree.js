// @ts-check
// The one recorded tree, as trace/tree.py has it. The children of a vertex are adjacent, from left to right.

import { extendAll } from "./columns.js";

export const NEVER = 2 ** 31 - 1;

export class Tree {
  size = 0;
  /** @type {string[]} The decision on the edge that leads to each vertex. */
  label = [];
  /** @type {string[]} What became of it, which is also its mark. */
  shape = [];
  parent = new Int32Array();
  first = new Int32Array();
  count = new Int32Array();
  depth = new Int32Array();
  /** The steps at which it was taken from the open nodes, got a ceiling of its own, and got its shape. */
  entered = new Int32Array();
  revised = new Int32Array();
  resolved = new Int32Array();
  /** At its birth. */
  ceiling = new Float64Array();
  /** The logarithm of its size, its share of the root, and where that share starts. */
  digits = new Float64Array();
  share = new Float64Array();
  start = new Float64Array();

  /**
   * @param {import("./columns.js").Table} births
   * @param {import("./columns.js").Table} changes
   * @param {import("./columns.js").Table} revisions
   */
  grow(births, changes, revisions) {
    const born = births.digits.length;
    const filled = (/** @type {number} */ value) => new Int32Array(born).fill(value);
    const rootDigits = this.digits[0] ?? births.digits[0];
    extendAll(this, {
      ...births,
      ...{ parent: filled(-1), first: filled(-1), count: filled(0), depth: filled(0) },
      ...{ entered: filled(NEVER), revised: filled(NEVER), resolved: filled(NEVER) },
      shape: Array(born).fill("open"),
      share: births.digits.map((/** @type {number} */ digits) => 10 ** (digits - rootDigits)),
      start: new Float64Array(born),
    });
    this.size += born;
    for (const [at, vertex] of revisions.vertex.entries()) this.revised[vertex] = revisions.step[at];
    for (const [at, vertex] of changes.vertex.entries()) {
      this.first[vertex] = changes.first[at];
      this.count[vertex] = changes.count[at];
      this.resolved[vertex] = changes.resolved[at];
      this.shape[vertex] = changes.shape[at];
      let start = this.start[vertex];
      for (const child of this.children(vertex)) {
        this.parent[child] = vertex;
        this.depth[child] = this.depth[vertex] + 1;
        this.start[child] = start;
        start += this.share[child];
      }
    }
  }

  /**
   * @param {number} vertex
   * @param {number} step
   */
  isSplit(vertex, step) {
    return this.count[vertex] > 0 && this.resolved[vertex] <= step;
  }

  /**
   * Those that it has at a step.
   * @param {number} vertex
   */
  children(vertex, step = NEVER - 1) {
    const children = [];
    for (let at = 0; at < this.count[vertex] && this.resolved[vertex] <= step; at++) {
      children.push(this.first[vertex] + at);
    }
    return children;
  }

  /**
   * Its position among its siblings, from the left.
   * @param {number} vertex
   */
  place(vertex) {
    return vertex && vertex - this.first[this.parent[vertex]];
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
