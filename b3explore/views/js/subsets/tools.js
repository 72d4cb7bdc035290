// "Why not these?" and "What if". Python does their arithmetic.

import { number } from "../data/format.js";
import { button, h, setText } from "../drawing/dom.js";

export class WhyTool {
  constructor(stage, recording) {
    Object.assign(this, { stage, recording, picked: new Set(recording.meta.include) });
    const onkeydown = (event) => event.key === "Enter" && this.ask(this.typed.value);
    this.typed = h("input", {
      type: "text",
      placeholder: "type names, or click them below",
      "aria-label": "Subset",
      onkeydown,
    });
    this.answer = h("p.answer", { role: "status" });
    const clear = button("Clear", "Clear the subset", () => this.pick(new Set()));
    this.element = h(
      ".tool",
      {},
      h(
        ".controls",
        {},
        this.typed,
        button("Why?", "Why? Say what became of these", () => this.ask(this.typed.value)),
        clear,
      ),
      this.answer,
    );
    this.pick(this.picked);
    if (stage.whyReply?.key === recording.key) this.show(stage.whyReply); // it was asked outside this fold
  }

  toggle(row) {
    if (!this.picked.delete(row)) this.picked.add(row);
    this.pick(this.picked);
    if (this.picked.size === this.recording.meta.size) this.ask([...this.picked]);
  }

  pick(rows) {
    const { labels, size, noun } = this.recording.meta;
    this.picked = rows;
    this.typed.value = [...rows].map((row) => labels[row]).join(", ");
    setText(this.answer, `Pick ${size ?? "some"} ${noun}s to see what became of that subset. ${rows.size} picked.`);
    this.stage.redraw();
  }

  async ask(rows) {
    const reply = await this.stage.ask({ ask: "why", rows });
    if (!reply) return;
    this.show(reply);
    if (reply.error) return;
    if (reply.key === this.recording.key) return this.stage.jump(reply.step);
    this.stage.whyReply = reply;
    this.stage.enter(reply.key, reply.step);
  }

  show({ error, rows, text }) {
    if (!error) this.pick(new Set(rows));
    setText(this.answer, error ?? text);
  }
}

export class WhatIfTool {
  constructor(stage, recording) {
    Object.assign(this, { stage, recording });
    const oninput = () => this.ask(this.low + ((this.high - this.low) * this.slider.value) / 1000);
    this.slider = h("input", { type: "range", min: 0, max: 1000, "aria-label": "What if B were", oninput });
    this.figure = h("b.figure");
    this.answer = h("p.answer", { role: "status" });
    this.element = h(".tool", {}, h(".controls", {}, "If B were", this.slider, this.figure), this.answer);
  }

  /** At a new step, start again from the B that was in force. */
  draw(step) {
    if (step === this.step) return;
    const { columns, updates, meta } = this.recording;
    const actual = columns.bound[step];
    const best = columns.bound[updates.at(-1)];
    const known = [0, actual, best, meta.minimize ? 2 * best : 0].filter(Number.isFinite);
    Object.assign(this, { step, actual, low: 1.5 * Math.min(...known), high: 1.5 * Math.max(...known), tests: {} });
    if (this.low === this.high) this.high = 1;
    const bound = Number.isFinite(actual) ? actual : actual > 0 ? this.high : this.low;
    this.slider.value = (1000 * (bound - this.low)) / (this.high - this.low);
    this.ask(bound);
  }

  async ask(bound) {
    const { step, recording } = this;
    setText(this.figure, number(bound));
    const reply = await this.stage.ask({ ask: "what-if", step, bound });
    if (!reply || step !== this.step) return;
    this.tests = {};
    for (const [direction, { rows, values, threshold }] of Object.entries(reply.tests ?? {})) {
      const { method } = recording.meta;
      this.tests[direction] = { method, rows, values: Float64Array.from(values, Number), threshold: +threshold };
    }
    const real = Number.isFinite(this.actual) ? `B was really ${number(this.actual)}.` : "There was no B yet.";
    setText(this.answer, reply.error ?? `${real} ${reply.text}`);
    this.stage.redraw();
  }
}
