// @ts-check
// The LP's values, each within the bounds that the node gives it.

import { beside, fraction, number, whole } from "../../data/format.js";
import { h, refill } from "../../drawing/dom.js";

/** @typedef {import("../../textbook/recording.js").TextbookRecording} Searched */

const MOST_VARIABLES_LISTED = 120;
// A point comes with ten digits.
const POINT_NOISE = 1e-10;

/** @param {number | undefined} value */
export function isFractional(value = 0) {
  return Math.abs(value - Math.round(value)) > 1e-6;
}

/**
 * @param {import("../../screens/family.js").Meta} meta
 * @param {number} value
 */
export function lpValue(meta, value) {
  return (meta.fractions && fraction(value, POINT_NOISE)) || beside(value, 0, Math.round(value));
}

/**
 * The least and the most that each variable may be, before any branching.
 * @param {import("../../screens/family.js").Meta} meta
 * @returns {number[][]}
 */
export function rootRanges({ program: { low, high } }) {
  return low.map((/** @type {number?} */ least, /** @type {number} */ at) => [
    least ?? -Infinity,
    high[at] ?? Infinity,
  ]);
}

/**
 * @param {number[][]} ranges
 * @param {import("../../textbook/recording.js").Decision[]} decisions
 */
export function narrowed(ranges, decisions) {
  const own = ranges.slice();
  for (const { subject, place, key } of decisions) own[subject] = own[subject].with(1 - place, key);
  return own;
}

export class LpValues {
  element = h(".scroll.numbers.lp-values", { tabindex: 0, role: "region", "aria-label": "The LP's values" });

  /**
   * @param {import("../../screens/family.js").Stage} stage
   * @param {Searched} recording
   */
  constructor(stage, recording) {
    this.stage = stage;
    this.recording = recording;
    this.ranges = rootRanges(recording.meta);
  }

  /**
   * @param {number} step
   * @param {number} vertex
   */
  draw(step, vertex) {
    const { recording, stage } = this;
    const { meta, columns } = recording;
    const at = recording.relaxedAt(vertex, step);
    const subject = columns.kind[step] === "branch" && columns.focus[step] === vertex ? recording.rows(step)[0] : -1;
    refill(this.element, [vertex, at, subject, [...stage.mode.picked]].join(), () => {
      const [point, ranges] = [recording.point(at), narrowed(this.ranges, recording.decisions(vertex))];
      const isLong = ranges.length > MOST_VARIABLES_LISTED;
      const rows = [...(isLong ? point : ranges).keys()].filter((row) => !isLong || row in point);
      const heads = ["variable", "allowed"].map((head) => h("th", { scope: "col" }, head));
      const lines = rows.map((row) => this.line(row, ranges[row], point[row], row === subject));
      const more = `Of the ${whole(meta.labels.length)} variables, only some that are not 0 are listed.`;
      return [
        h("table", {}, h("tr", {}, heads, h("th", { scope: "col", colspan: 2 }, "the LP's value")), lines),
        isLong && h("p.soft", {}, more),
      ];
    });
  }

  /**
   * @param {number} row
   * @param {number[]} range
   * @param {number | undefined} value
   * @param {boolean} isBranched
   */
  line(row, [low, high], value, isBranched) {
    const { meta } = this.recording;
    const [least, most] = this.ranges[row];
    const from = Number.isFinite(least) ? least : Math.min(value ?? 0, high, 0) - 1;
    const to = Number.isFinite(most)
      ? most
      : Math.max(1.5 * (value ?? 0), low + 1, Number.isFinite(high) ? high + 1 : 0, from + 5);
    const along = (/** @type {number} */ at) => 100 * Math.max(0, Math.min((at - from) / (to - from || 1), 1));
    const isSplit = meta.program.whole[row] && isFractional(value);
    const track = h(
      ".track",
      {},
      h("i", { style: `left:${along(low)}%;right:${100 - along(high)}%` }),
      value !== undefined && h("b", { style: `left:${along(value)}%` }),
    );
    const allowed = low === high ? number(low) : `${number(low)} to ${number(high)}`;
    const look = [isSplit && "fractional", isBranched && "touched", this.stage.mode.picked.has(row) && "picked"];
    return h(
      ["tr", ...look.filter(Boolean)].join("."),
      { onclick: () => this.stage.mode.pickRow(row) },
      h("th", { scope: "row", title: meta.labels[row] }, meta.short[row]),
      h(
        "td",
        {},
        h(low === least && high === most ? "span.soft" : "b", {}, allowed + (meta.program.whole[row] ? "" : ", any")),
      ),
      h("td.bar", {}, track),
      h("td", {}, value === undefined ? "–" : `${isSplit ? "not whole: " : ""}${lpValue(meta, value)}`),
    );
  }
}
