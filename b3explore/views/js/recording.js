// One search's events and tree, unpacked from the columns that payload.py writes.

export const KINDS = ["node", "test", "prune", "branch", "evaluate", "bound", "finish"];
export const [NODE, TEST, PRUNE, BRANCH, EVALUATE, BOUND, FINISH] = KINDS.keys();
export const DIRECTIONS = ["", "down", "up"];
export const [DOWN, UP, PAIRS] = [1, 2, 2];
export const SHAPES = ["open", "branch", "narrowed", "down", "up", "scored"];

const ARRAYS = { u1: Uint8Array, i4: Int32Array, f8: Float64Array };
const POOLS = { rowEnd: "rows", valueEnd: "values", textEnd: "text" };
const decoder = new TextDecoder();

async function unpack(columns) {
  const entries = Object.entries(columns).map(async ([name, [type, encoded]]) => {
    const binary = atob(encoded);
    const bytes = new Uint8Array(binary.length);
    for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    return [name, new ARRAYS[type](await new Response(stream).arrayBuffer())];
  });
  return Object.fromEntries(await Promise.all(entries));
}

export class Recording {
  constructor({ key, meta }) {
    Object.assign(this, { key, meta, length: 0, chunks: 0, columns: {}, losses: {}, updates: [], status: {} });
    this.totals = {};
  }

  /** Take in the chunks that are new, and the tree as it now stands. */
  async absorb({ chunks, tree }) {
    if (chunks.length <= this.chunks) return;
    const fresh = chunks.slice(this.chunks);
    const [vertices, ...parts] = await Promise.all([tree, ...fresh.map((chunk) => chunk.columns)].map(unpack));
    const known = this.length;
    for (const part of parts) this.append(part);
    Object.assign(this.losses, ...fresh.map((chunk) => chunk.losses));
    this.chunks = chunks.length;
    this.length = this.columns.kind.length;
    this.tree = linked(vertices);
    this.accumulate(known);
  }

  append(part) {
    for (const [ends, pool] of Object.entries(POOLS)) {
      const base = this.columns[pool]?.length ?? 0;
      part[ends] = part[ends].map((end) => end + base);
    }
    for (const [name, added] of Object.entries(part)) {
      const old = this.columns[name] ?? [];
      this.columns[name] = new added.constructor(old.length + added.length);
      this.columns[name].set(old);
      this.columns[name].set(added, old.length);
    }
  }

  /** Running totals, so that any step's figures cost nothing to look up. */
  accumulate(known) {
    const { kind, direction, share } = this.columns;
    const amounts = {
      nodes: (step) => kind[step] === NODE,
      tests: (step) => kind[step] === TEST,
      evaluations: (step) => kind[step] === EVALUATE,
      up: (step) => (direction[step] === UP ? share[step] : 0),
      down: (step) => (direction[step] === DOWN ? share[step] : 0),
      settled: (step) => share[step],
    };
    for (const [name, amount] of Object.entries(amounts)) {
      const total = new Float64Array(this.length);
      total.set(this.totals[name] ?? []);
      for (let step = known; step < this.length; step++) total[step] = (total[step - 1] ?? 0) + amount(step);
      this.totals[name] = total;
    }
    for (let step = known; step < this.length; step++) if (kind[step] === BOUND) this.updates.push(step);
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
    return DIRECTIONS[direction[step]] || { [EVALUATE]: "scored", [BOUND]: "best", [FINISH]: "best" }[kind[step]] || "plain";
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

  /** The latest test in a direction at this step's node, or else at the nearest node above it. */
  test(step, wanted) {
    const { kind, direction, method, focus, number } = this.columns;
    // Pair tests show only while they are the news.
    const pairsFrom = kind[step] === PRUNE ? step - 1 : step;
    for (let at = kind[step] === FINISH ? -1 : step, hops = 0; at > 0 && hops < 400; hops++) {
      if (kind[at] === TEST && direction[at] === wanted && (method[at] !== PAIRS || at >= pairsFrom)) {
        const values = this.slice("valueEnd", at);
        return { step: at, method: method[at], rows: this.rows(at), values, threshold: number[at] };
      }
      at = kind[at] === NODE ? this.tree.resolved[this.tree.parent[focus[at]]] : at - 1;
    }
    return null;
  }
}

/** Add each vertex's parent, depth, share of all subsets, and where that share starts. */
function linked(tree) {
  const size = tree.left.length;
  const parent = new Int32Array(size).fill(-1);
  const depth = new Int32Array(size);
  const share = tree.digits.map((digits) => 10 ** (digits - tree.digits[0]));
  const start = new Float64Array(size);
  tree.left.forEach((child, vertex) => {
    if (child < 0) return;
    parent[child] = parent[child + 1] = vertex;
    depth[child] = depth[child + 1] = depth[vertex] + 1;
    start[child] = start[vertex];
    start[child + 1] = start[vertex] + share[child];
  });
  return { ...tree, size, parent, depth, share, start };
}
