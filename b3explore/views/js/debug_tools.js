// "Why not these?", "What if" and the audit. Python does their arithmetic.

import { button, h, setText } from "./dom.js";
import { names, number, whole } from "./format.js";
import { boundRange } from "./history_chart.js";

export class WhyTool {
  constructor(stage, recording) {
    Object.assign(this, { stage, recording, picked: new Set(recording.meta.include) });
    const onkeydown = (event) => event.key === "Enter" && this.ask(this.typed.value);
    this.typed = h("input", { type: "text", placeholder: "type labels, or click rows below", "aria-label": "Subset", onkeydown });
    this.answer = h("p.answer", { role: "status" });
    const clear = button("Clear", "Clear the subset", () => this.pick(new Set()));
    this.element = h(".tool", {}, h(".controls", {}, this.typed, button("Why?", "Why not these?", () => this.ask(this.typed.value)), clear), this.answer);
    this.pick(this.picked);
  }

  toggle(row) {
    if (!this.picked.delete(row)) this.picked.add(row);
    this.pick(this.picked);
    if (this.picked.size === this.recording.meta.size) this.ask([...this.picked]);
  }

  pick(rows) {
    const { labels, size } = this.recording.meta;
    this.picked = rows;
    this.typed.value = [...rows].map((row) => labels[row]).join(", ");
    setText(this.answer, `Pick ${size} rows to see what became of that subset. ${rows.size} picked.`);
    this.stage.redraw();
  }

  async ask(rows) {
    const reply = await this.stage.host.ask({ ask: "why", rows });
    if (!reply) return;
    if (!reply.error) {
      this.pick(new Set(reply.rows));
      this.stage.jump(reply.step);
    }
    setText(this.answer, reply.error ?? reply.text);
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
  follow(step) {
    if (step === this.step) return;
    const [low, high] = boundRange([this.recording]);
    const actual = this.recording.columns.bound[step];
    Object.assign(this, { step, actual, low: 1.5 * Math.min(low, 0), high: 1.5 * Math.max(high, 0, Number.isFinite(actual) ? actual : 0), tests: null });
    const bound = Number.isFinite(actual) ? actual : actual > 0 ? this.high : this.low;
    this.slider.value = (1000 * (bound - this.low)) / (this.high - this.low);
    this.ask(bound);
  }

  async ask(bound) {
    const { step, recording } = this;
    setText(this.figure, number(bound));
    const reply = await this.stage.host.ask({ ask: "what-if", step, bound });
    if (!reply || step !== this.step) return;
    const { labels, minimize, method } = recording.meta;
    this.tests = {};
    const effects = Object.entries(reply.tests ?? {}).map(([direction, { rows, values, threshold }]) => {
      this.tests[direction] = { method, rows, values: Float64Array.from(values, Number), threshold: +threshold };
      if (!rows.length) return `The ${direction}ward test would cut the whole node.`;
      const cut = rows.filter((_, at) => (minimize ? +values[at] >= +threshold : +values[at] <= +threshold));
      return `${direction === "down" ? "Fixed" : "Dropped"}: ${names(labels, cut, 5)}.`;
    });
    const outcome = effects.join(" ") || "No test applies at this node; step to another.";
    setText(this.answer, reply.error ?? `B was really ${number(this.actual)}. ${outcome}`);
    this.stage.redraw();
  }
}

export class AuditTool {
  constructor(stage, recording) {
    Object.assign(this, { stage, recording });
    this.element = h(".audit.scroll");
  }

  async open() {
    this.error = (await this.stage.host.ask?.({ ask: "audit" }))?.error;
    this.stage.redraw();
  }

  draw() {
    const { recording, stage } = this;
    const { audit } = recording.status;
    const error = this.error ?? audit?.error;
    if (this.shown === (this.shown = JSON.stringify([audit, error]))) return;
    const about = h("p.soft", {}, `The audit rechecks each prune from the plain definition of the ${recording.meta.criterion}.`);
    if (!audit?.done || error) return this.element.replaceChildren(about, h("p", {}, error ?? `Checking… ${whole(audit?.prunes ?? 0)} prunes so far.`));
    const link = (step) => button(`step ${whole(step)}`, `Go to step ${step}`, () => stage.jump(step));
    const finding = (step) => {
      const witness = audit.witnesses[step];
      const bound = number(recording.columns.bound[step]);
      const proof = witness ? `cut ${names(recording.meta.labels, witness.rows)}, whose ${witness.value} beats B = ${bound}.` : "";
      return h("p", {}, link(step), " ", proof);
    };
    const [wrong, near] = [audit.unsound.length, audit.near.length];
    const verdict = wrong ? `${whole(wrong)} of ${whole(audit.prunes)} prunes are unsound, and ringed in the tree.` : `All ${whole(audit.prunes)} prunes are sound.`;
    const capped = (total) => total > 100 && h("p.soft", {}, "Only the first 100 are listed.");
    this.element.replaceChildren(
      about,
      h("div", {}, h(`p.verdict.${wrong ? "wrong" : "right"}`, {}, verdict), audit.unsound.slice(0, 100).map(finding), capped(wrong)),
      h("p", {}, h("b", {}, `Near misses: ${whole(near)}. `), "These are tests with an index within rounding of its threshold, as with tied subsets."),
      h("p", {}, audit.near.slice(0, 100).map(link), capped(near)),
    );
  }
}
