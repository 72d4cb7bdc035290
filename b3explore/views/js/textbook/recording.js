// @ts-check
// A recorded search of the textbook loop. feeding/textbook.py says what its rows and values hold.

import { beside, fraction } from "../data/format.js";
import { Recording } from "../data/recording.js";

/** @typedef {{subject: number, place: number, key: number, vertex: number}} Decision */

/** @type {Record<string, string>} The mark of a node that is closed for each reason. */
export const CLOSINGS = { bound: "cut", infeasible: "infeasible", solved: "scored" };

export class TextbookRecording extends Recording {
  /** What an infinite ceiling means, and what the number on a box does. */
  withoutBound = "unbounded";
  numbering = "order of bounding";

  /** @returns {import("../data/recording.js").Amounts} */
  amounts() {
    const { detail, share } = this.columns;
    const amounts = super.amounts();
    for (const [reason, mark] of Object.entries(CLOSINGS)) {
      amounts[mark] = (step) => +(detail[step] === reason) * share[step];
      amounts[`${mark}Count`] = (step) => +(detail[step] === reason);
    }
    return amounts;
  }

  /** @param {number} step */
  isEntry(step) {
    return Boolean(this.columns.taken[step]);
  }

  /** @param {number} step */
  tone(step) {
    return CLOSINGS[this.columns.detail[step]] ?? super.tone(step);
  }

  /**
   * @param {number} step
   * @param {string[] | null} filter
   */
  matches(step, filter) {
    if (filter?.[0] !== "row") return super.matches(step, filter);
    return this.columns.kind[step] === "branch" && this.rows(step)[0] === +filter[1];
  }

  /**
   * The step at which a vertex got its bound, if that is not after this one.
   * @param {number} vertex
   * @param {number} step
   */
  relaxedAt(vertex, step) {
    return this.tree.revised[vertex] <= step ? this.tree.revised[vertex] : null;
  }

  /**
   * Its number in the order of getting bounds; 0 while it has none.
   * @param {number} vertex
   * @param {number} step
   * @returns {number | string}
   */
  turn(vertex, step) {
    const at = this.relaxedAt(vertex, step);
    return at === null ? 0 : this.totals.nodes[at];
  }

  /** @param {number} step of a branching */
  splitAt(step) {
    const [subject, ...others] = this.rows(step);
    const border = others.indexOf(-1);
    return { subject, ties: others.slice(0, border), candidates: others.slice(border + 1), keys: this.values(step) };
  }

  /**
   * @param {number} vertex
   * @returns {Decision}
   */
  decision(vertex) {
    const [step, place] = [this.tree.resolved[this.tree.parent[vertex]], this.tree.place(vertex)];
    return { subject: this.rows(step)[0], place, key: this.values(step)[place], vertex };
  }

  /**
   * Those that lead to a vertex, from the root down.
   * @param {number} vertex
   */
  decisions(vertex) {
    const path = this.tree.path(vertex).slice(0, -1);
    return path.reverse().map((own) => this.decision(own));
  }

  /**
   * The point of a node's relaxation, or of a solution. Entries that were not sent are missing.
   * @param {number | null | undefined} step
   */
  point(step) {
    /** @type {number[]} */
    const point = [];
    if (step === null || step === undefined) return point;
    const values = this.values(step);
    for (const [at, row] of this.rows(step).entries()) point[row] = values[at];
    return point;
  }

  /**
   * The vertex that a picture shows: the one under the pointer, or that of the step, or at the end the best.
   * @param {number} step
   * @param {number | null} [pointed]
   * @returns {number}
   */
  pictured(step, pointed) {
    return pointed ?? (this.columns.kind[step] === "finish" ? this.star(step) : null) ?? this.columns.focus[step];
  }

  /** @param {number} vertex */
  states(vertex) {
    const states = super.states(0);
    for (const { subject, place } of this.decisions(vertex)) states.set(subject, place ? "fixed" : "dropped");
    return states;
  }

  /**
   * For a take-or-leave tree.
   * @param {number} step
   * @param {number | null} [pointed]
   * @returns {import("../data/recording.js").RowStates}
   */
  rowStates(step, pointed = null) {
    const kind = pointed === null ? this.columns.kind[step] : "";
    const [best] = ["bound", "finish"].includes(kind) ? this.ranking(step) : [];
    if (best !== undefined) return this.chosen(this.values(best));
    const states = this.states(this.pictured(step, pointed));
    const touched = new Set(kind === "branch" ? [this.rows(step)[0]] : []);
    return { stateOf: (row) => states.get(row) ?? "candidate", touched };
  }

  /**
   * As the sentences print it: a ceiling (`toward` the sign) or a value (0), beside the B of a step.
   * @param {number} value
   * @param {number} toward
   * @param {number} step
   */
  figure(value, toward, step) {
    return (this.meta.fractions && fraction(value)) || beside(value, toward, this.columns.level[step]);
  }
}
