// @ts-check
// A recorded search of subsets: its tests, and which rows are fixed and dropped.

import { Recording } from "../data/recording.js";

/** @type {Record<string, string>} */
const TONES = { evaluate: "scored", fold: "limit" };
const BRIEF_TESTS = ["pairs", "fit", "copies"];

export class SubsetRecording extends Recording {
  /** @returns {import("../data/recording.js").Amounts} */
  amounts() {
    const { kind, detail, share } = this.columns;
    /** @type {(direction: string, place: number) => (step: number) => number} */
    const cut = (direction, place) => (step) =>
      kind[step] === "fold" ? this.values(step)[place] : +(detail[step] === direction) * share[step];
    const [down, up] = [cut("down", 0), cut("up", 1)];
    return { ...super.amounts(), down, up, scored: (step) => share[step] - down(step) - up(step) };
  }

  /** @param {number} vertex */
  startsRight(vertex) {
    return this.meta.order !== "breadth" && this.columns.first[this.tree.resolved[vertex]] === "up";
  }

  /**
   * A guess was never reached, so it is in the deepest vertex that holds it. A fold inherits its B from others.
   * @param {number} step
   */
  star(step) {
    const { tree, meta, columns } = this;
    const [best] = this.ranking(step);
    if (best === undefined) return undefined;
    const chosen = new Set(this.rows(best));
    const has = (/** @type {number} */ row) => chosen.has(row);
    if (!meta.include.every(has) || meta.exclude.some(has)) return undefined;
    let vertex = 0;
    while (tree.isSplit(vertex, step)) {
      const cause = tree.resolved[vertex];
      vertex = tree.first[vertex] + +this.rows(cause)[columns.detail[cause] === "up" ? "some" : "every"](has);
    }
    return vertex;
  }

  /** @param {number} step */
  tone(step) {
    const { kind, detail } = this.columns;
    return detail[step] || (TONES[kind[step]] ?? super.tone(step));
  }

  /**
   * `stateOf(row)` is "fixed", "candidate" or "dropped": in the node, or in the subset that the step is about.
   * @param {number} step
   * @param {number | null} [pointed] another vertex to show
   * @returns {import("../data/recording.js").RowStates}
   */
  rowStates(step, pointed = null) {
    const kind = pointed === null ? this.columns.kind[step] : "";
    const best = kind === "finish" ? this.ranking(step)[0] : undefined;
    if (kind === "evaluate" || (kind === "bound" && this.current(step) === null) || best !== undefined) {
      return this.chosen(this.rows(best ?? step));
    }
    const states = this.states(
      pointed === null ? this.survivor(step) : this.tree.isCutOff(pointed) ? this.tree.parent[pointed] : pointed,
    );
    return {
      stateOf: (row) => states.get(row) ?? "candidate",
      touched: new Set(kind === "test" || !kind ? [] : this.rows(step)),
    };
  }

  /** @param {number} step */
  testAt(step) {
    const { method, threshold, valueEnd, readings } = this.columns;
    const inUnits = readings.subarray(valueEnd[step - 1] ?? 0, valueEnd[step]);
    const [rows, values] = [this.rows(step), this.values(step)];
    return { step, method: method[step], rows, values, readings: inUnits, threshold: threshold[step] };
  }

  /**
   * The latest test in a direction at this step's node, or else at the nearest node above it.
   * @param {number} step
   * @param {string} wanted
   */
  test(step, wanted) {
    const { kind, detail, method, focus } = this.columns;
    const newsFrom = kind[step] === "prune" ? step - 1 : step;
    for (let at = kind[step] === "finish" ? -1 : step, hops = 0; at > 0 && hops < 400; hops++) {
      const shows = at >= newsFrom || !BRIEF_TESTS.includes(method[at]);
      if (kind[at] === "test" && detail[at] === wanted && shows) return this.testAt(at);
      at = kind[at] === "node" ? this.tree.resolved[this.tree.parent[focus[at]]] : at - 1;
    }
    return null;
  }
}
