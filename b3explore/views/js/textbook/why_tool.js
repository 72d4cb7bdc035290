// @ts-check
// "Why not this one?" Python finds the step that excluded a solution, or the constraint that it breaks.

import { button, h, setText } from "../drawing/dom.js";
import { FAMILIES } from "../screens/family.js";

export class WhyNotTool {
  /** @type {number[] | null} The one asked about, for the picture to mark. */
  point = null;

  /**
   * @param {import("../screens/family.js").Stage} stage
   * @param {import("./recording.js").TextbookRecording} recording
   */
  constructor(stage, { meta, status }) {
    this.stage = stage;
    const onkeydown = (/** @type {KeyboardEvent} */ event) => event.key === "Enter" && this.ask(this.typed.value);
    /** @type {HTMLInputElement} */
    this.typed = h("input", { type: "text", "aria-label": `The ${meta.answer} to ask about`, onkeydown });
    const help = FAMILIES[status.family].asking?.(meta) ?? `Type the ${meta.noun}s of a ${meta.answer}, with commas.`;
    this.answer = h("p.answer", { role: "status" }, help);
    const why = button("Why?", "Why? Say what became of it", () => this.ask(this.typed.value));
    this.element = h(".tool", {}, h(".controls", {}, this.typed, why), this.answer);
  }

  /**
   * @param {string} typed
   * @param {number[] | null} point where a click has said it already
   */
  async ask(typed, point = null) {
    this.typed.value = typed;
    const reply = await this.stage.ask({ ask: "why", rows: typed });
    if (!reply) return;
    this.point = reply.point ?? point;
    setText(this.answer, reply.error ?? reply.text);
    if (reply.error) this.stage.redraw();
    else this.stage.jump(reply.step);
  }
}
