// @ts-check
// Somebody else's search. It is drawn as the textbook loop's is, but its nodes keep the numbers that the log gave them.

import { TextbookRecording } from "../textbook/recording.js";

export class LoggedRecording extends TextbookRecording {
  withoutBound = "";
  numbering = "node number";
  /** The step that made the root: solutions may come before it. */
  rootMade = -1;

  /**
   * The step that made a vertex, which has its note.
   * @param {number} vertex
   * @param {number} step
   */
  relaxedAt(vertex, step) {
    if (this.rootMade < 0) this.rootMade = this.columns.kind.indexOf("node");
    const at = vertex ? this.tree.born[vertex] : this.rootMade;
    return at >= 0 && at <= step ? at : null;
  }

  /**
   * @param {number} vertex
   * @param {number} step
   */
  turn(vertex, step) {
    return this.columns.name[this.relaxedAt(vertex, step) ?? -1] || String(vertex);
  }

  /** @param {number} step */
  survivor(step) {
    return this.columns.focus[step];
  }

  /** @param {number} step */
  tone(step) {
    const kind = this.columns.kind[step];
    return kind === "finish" ? "plain" : super.tone(step);
  }
}
