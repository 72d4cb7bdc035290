// @ts-check
// The way down to a node, for problems that have no picture of their own.

import { h, refill } from "../drawing/dom.js";
import { boundOf } from "./words.js";

const MOST_STAGES = 60;

export class PathPicture {
  list = h(".scroll.numbers.stages", { tabindex: 0, role: "region", "aria-label": "The way from the root" });
  element = h(".pane.problem-pane", {}, h("p.about", {}, "The way from the root to this node:"), this.list);

  /**
   * @param {import("../screens/family.js").Stage} _stage
   * @param {import("./recording.js").TextbookRecording} recording
   */
  constructor(_stage, recording) {
    this.recording = recording;
  }

  /**
   * @param {number} step
   * @param {import("../screens/family.js").Look} look
   */
  draw(step, look) {
    const { recording } = this;
    const { tree, columns, meta } = recording;
    const shown = recording.pictured(step, look.vertex);
    const rows = tree
      .path(shown)
      .slice(0, MOST_STAGES)
      .reverse()
      .map((vertex) => [
        String(recording.turn(vertex, step) || ""),
        vertex ? tree.label[vertex] : "root",
        columns.note[recording.relaxedAt(vertex, step) ?? -1] ?? "",
        boundOf(recording, vertex, step),
      ]);
    const hasNotes = rows.some((cells) => cells[2]);
    /** @type {(tag: string, cells: string[], look: string) => HTMLElement} */
    const line = (tag, cells, look) =>
      h(
        `tr${look}`,
        {},
        cells.filter((_, at) => hasNotes || at !== 2).map((cell) => h(tag, {}, cell)),
      );
    refill(this.list, JSON.stringify(rows), () => [
      h(
        "table",
        {},
        line("th", ["node", "decision", "state", meta.symbol], ""),
        rows.map((cells, at) => line("td", cells, at === rows.length - 1 ? ".touched" : "")),
      ),
    ]);
  }
}
