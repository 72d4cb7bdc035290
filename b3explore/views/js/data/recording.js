// One search's events and tree, unpacked from the stream that feeding/feed.py writes.

import { extendAll, extended, unpack } from "./columns.js";

export const KINDS = ["node", "test", "prune", "branch", "evaluate", "bound", "finish", "fold"];
export const [NODE, TEST, PRUNE, BRANCH, EVALUATE, BOUND, FINISH, FOLD] = KINDS.keys();
export const DIRECTIONS = ["", "down", "up"];
export const [DOWN, UP] = [1, 2];
export const [INDEX, DIRECT, PAIRS, FIT, SOLVED, RELAXED, COPIES] = [0, 1, 2, 3, 4, 5, 6];
export const [UP_FIRST, LAST_ROW] = [1, 2];
export const SHAPES = ["open", "branch", "narrowed", "down", "up", "scored", "folded"];
export const NEVER = 2 ** 31 - 1;

const POOLS = { rowEnd: "rows", valueEnd: "values", textEnd: "text" };
const decoder = new TextDecoder();

export class Recording {
  constructor(key) {
    Object.assign(this, { key, length: 0, columns: {}, totals: {}, tree: { size: 0 }, losses: {}, updates: [] });
    Object.assign(this, { folds: new Map(), status: {}, received: 0, digested: 0, unread: [], partial: "" });
  }

  /** Whether more is to come: from the search, or of what it has already done. */
  get isBusy() {
    return this.status.busy || this.digested < this.status.pieces;
  }

  /** Accept the pieces that come next. Any that it has, or that would leave a gap, are passed over. */
  receive({ start, pieces }) {
    if (start > this.received) return;
    this.unread.push(...pieces.slice(this.received - start));
    this.received = Math.max(this.received, start + pieces.length);
  }

  async digest() {
    const pieces = this.unread.splice(0);
    const lines = (this.partial + pieces.join("")).split("\n");
    this.partial = lines.pop();
    for (const line of lines) {
      const { batch, ...facts } = JSON.parse(line);
      if (batch) await this.absorb(batch);
      Object.assign(this, facts); // `meta`, `audit`
    }
    this.digested += pieces.length;
  }

  async absorb(batch) {
    const [events, births, changes] = await Promise.all([batch.events, batch.births, batch.changes].map(unpack));
    for (const [ends, pool] of Object.entries(POOLS)) {
      const base = this.columns[pool]?.length ?? 0;
      events[ends] = events[ends].map((end) => end + base);
    }
    const known = this.length;
    extendAll(this.columns, events);
    Object.assign(this.losses, batch.losses);
    this.length = this.columns.kind.length;
    growTree(this.tree, births, changes);
    this.accumulate(known);
  }

  /** Running totals, so that any step's figures cost nothing to look up. */
  accumulate(known) {
    const { kind, direction, method, share } = this.columns;
    for (let step = known; step < this.length; step++) {
      if (kind[step] !== FOLD) continue;
      const [nodes, tests, evaluations, down, up] = this.slice("valueEnd", step);
      this.folds.set(step, { nodes, tests, evaluations, down, up });
    }
    const folded = (step, name) => (kind[step] === FOLD ? this.folds.get(step)[name] : 0);
    const amounts = {
      nodes: (step) => (kind[step] === FOLD ? folded(step, "nodes") - 1 : kind[step] === NODE),
      tests: (step) => (kind[step] === TEST) + folded(step, "tests"),
      evaluations: (step) => (kind[step] === EVALUATE || method[step] === SOLVED) + folded(step, "evaluations"),
      up: (step) => (direction[step] === UP ? share[step] : folded(step, "up")),
      down: (step) => (direction[step] === DOWN ? share[step] : folded(step, "down")),
      settled: (step) => share[step],
      open: (step) => (step === 0) + (kind[step] === BRANCH) - this.closesNode(step),
      mostOpen: () => 0,
    };
    for (const [name, amount] of Object.entries(amounts)) {
      const total = extended(this.totals[name], new Float64Array(this.length - known));
      for (let step = known; step < this.length; step++) total[step] = (total[step - 1] ?? 0) + amount(step);
      this.totals[name] = total;
    }
    const { focus } = this.columns;
    const { open, mostOpen } = this.totals;
    for (let step = known; step < this.length; step++) {
      if (kind[step] === BOUND) this.updates.push(step);
      if (kind[step] === NODE) this.tree.entered[focus[step]] = step;
      mostOpen[step] = Math.max(mostOpen[step - 1] ?? 1, open[step]);
    }
  }

  /** The counts of the fold that settled a vertex, if one did. */
  foldAt(vertex) {
    return this.folds.get(this.tree.resolved[vertex]);
  }

  /** Whether a subset is among this search's own. A fold inherits its B from others. */
  holds(subset) {
    const chosen = new Set(subset);
    return this.meta.include.every((row) => chosen.has(row)) && !this.meta.exclude.some((row) => chosen.has(row));
  }

  /** Whether a step scores its node, folds it or cuts all of it. */
  closesNode(step) {
    const { kind, focus } = this.columns;
    if (kind[step] === EVALUATE || kind[step] === FOLD) return true;
    return kind[step] === PRUNE && this.survivor(step) === focus[step];
  }

  /** Multiplying a value by it makes larger better. */
  get sign() {
    return this.meta.minimize ? -1 : 1;
  }

  isInfeasible(value) {
    return this.meta.joint && value === -this.sign * Infinity;
  }

  /** Whether enough subsets are ranked for B to mean something. */
  hasBound(step) {
    return (this.updates[this.meta.top - 1] ?? NEVER) <= step;
  }

  /** Whether a ceiling fails to beat what it must at this step. The margin is the engine's, for ties. */
  isHopeless(ceiling, step) {
    return this.hasBound(step) && this.sign * (ceiling - this.columns.hurdle[step]) <= 0;
  }

  /** What to draw for a vertex. */
  markOf(vertex, step) {
    const resolved = this.tree.resolved[vertex];
    if (resolved > step) return "open";
    const { kind, method, number, ceiling } = this.columns;
    if (this.meta.joint && this.tree.left[vertex] < 0) {
      if (this.isInfeasible((kind[resolved] === EVALUATE ? number : ceiling)[resolved])) return "infeasible";
      if (method[resolved] === SOLVED) return "scored";
    }
    return SHAPES[this.tree.shape[vertex]];
  }

  /** A vertex's ceiling; once it is cut, the one that failed. */
  ceilingOf(vertex, step) {
    const { resolved, left, ceiling } = this.tree;
    return resolved[vertex] <= step && left[vertex] < 0 ? this.columns.ceiling[resolved[vertex]] : ceiling[vertex];
  }

  /** The deepest vertex that holds a subset, at this step. */
  holder(subset, step) {
    const { left, resolved } = this.tree;
    const chosen = new Set(subset);
    let vertex = 0;
    while (left[vertex] >= 0 && resolved[vertex] <= step) {
      const asks = this.columns.direction[resolved[vertex]] === UP ? "some" : "every";
      vertex = left[vertex] + this.rows(resolved[vertex])[asks]((row) => chosen.has(row));
    }
    return vertex;
  }

  /** The vertex being worked on after this step; null between two nodes. */
  current(step) {
    const vertex = this.survivor(step);
    return this.columns.kind[step] !== FINISH && this.tree.resolved[vertex] > step ? vertex : null;
  }

  slice(ends, step) {
    return this.columns[POOLS[ends]].subarray(this.columns[ends][step - 1] ?? 0, this.columns[ends][step]);
  }

  sentence(step) {
    return decoder.decode(this.slice("textEnd", step));
  }

  rows(step) {
    return this.slice("rowEnd", step);
  }

  /** The word that gives an event its colour. */
  tone(step) {
    const { kind, direction } = this.columns;
    return (
      DIRECTIONS[direction[step]] ||
      { [EVALUATE]: "scored", [BOUND]: "best", [FINISH]: "best", [FOLD]: "limit" }[kind[step]] ||
      "plain"
    );
  }

  /** A filter is ["prune"], ["prune", "up"] or ["row", "3"]; without one, any event matches. */
  matches(step, filter) {
    if (!filter) return true;
    const [word, detail] = filter;
    const { kind, direction } = this.columns;
    if (word === "row") return kind[step] !== TEST && this.rows(step).includes(+detail);
    return KINDS[kind[step]] === word && (!detail || DIRECTIONS[direction[step]] === detail);
  }

  /** The bound events of the best subsets up to this step, best first. */
  ranking(step) {
    const value = this.columns.number;
    const sign = this.meta.minimize ? 1 : -1;
    const known = this.updates.filter((update) => update <= step);
    return known.sort((a, b) => sign * (value[a] - value[b]) || a - b).slice(0, this.meta.top);
  }

  /** The vertex whose rows describe a step: after a prune, that is the part that goes on. */
  survivor(step) {
    const { parent, left, resolved } = this.tree;
    const vertex = this.columns.focus[step];
    const isCutOff = vertex > 0 && resolved[parent[vertex]] === step;
    return isCutOff ? 2 * left[parent[vertex]] + 1 - vertex : vertex;
  }

  /** "fixed" or "dropped" for each row that is no longer a candidate at a vertex. */
  states(vertex) {
    const { parent, left, resolved } = this.tree;
    const states = new Map([
      ...this.meta.include.map((row) => [row, "fixed"]),
      ...this.meta.exclude.map((row) => [row, "dropped"]),
    ]);
    for (; vertex > 0; vertex = parent[vertex]) {
      const state = vertex === left[parent[vertex]] ? "dropped" : "fixed";
      for (const row of this.rows(resolved[parent[vertex]])) states.set(row, state);
    }
    return states;
  }

  testAt(step) {
    const { method, number, valueEnd, readings } = this.columns;
    const inUnits = readings.subarray(valueEnd[step - 1] ?? 0, valueEnd[step]);
    const values = this.slice("valueEnd", step);
    return { step, method: method[step], rows: this.rows(step), values, readings: inUnits, threshold: number[step] };
  }

  /** The latest test in a direction at this step's node, or else at the nearest node above it. */
  test(step, wanted) {
    const { kind, direction, method, focus } = this.columns;
    // Tests of pairs, fit and copies show only while they are the news.
    const lasts = (at) => method[at] < PAIRS || method[at] === RELAXED;
    const newsFrom = kind[step] === PRUNE ? step - 1 : step;
    for (let at = kind[step] === FINISH ? -1 : step, hops = 0; at > 0 && hops < 400; hops++) {
      if (kind[at] === TEST && direction[at] === wanted && (lasts(at) || at >= newsFrom)) return this.testAt(at);
      at = kind[at] === NODE ? this.tree.resolved[this.tree.parent[focus[at]]] : at - 1;
    }
    return null;
  }
}

/** Add the new vertices, with each one's parent, depth, share of all subsets, and where that share starts. */
function growTree(tree, births, changes) {
  const born = births.digits.length;
  const rootDigits = tree.digits?.[0] ?? births.digits[0];
  extendAll(tree, {
    ...births,
    left: new Int32Array(born).fill(-1),
    parent: new Int32Array(born).fill(-1),
    resolved: new Int32Array(born).fill(NEVER),
    entered: new Int32Array(born).fill(NEVER),
    shape: new Uint8Array(born),
    depth: new Int32Array(born),
    share: births.digits.map((digits) => 10 ** (digits - rootDigits)),
    start: new Float64Array(born),
  });
  tree.size += born;
  const { left, parent, resolved, shape, depth, share, start } = tree;
  changes.vertex.forEach((vertex, at) => {
    const child = changes.left[at];
    left[vertex] = child;
    resolved[vertex] = changes.resolved[at];
    shape[vertex] = changes.shape[at];
    if (child < 0) return;
    parent.fill(vertex, child, child + 2);
    depth.fill(depth[vertex] + 1, child, child + 2);
    start[child] = start[vertex];
    start[child + 1] = start[vertex] + share[child];
  });
}
