// "Why not these?", "What if" and the audit. Python does their arithmetic.

import { names, number, whole } from "../data/format.js";
import { button, h, setText } from "../drawing/dom.js";
import { boundRange } from "../drawing/history_chart.js";

export class WhyTool {
  constructor(stage, recording) {
    Object.assign(this, { stage, recording, picked: new Set(recording.meta.include) });
    const onkeydown = (event) => event.key === "Enter" && this.ask(this.typed.value);
    this.typed = h("input", {
      type: "text",
      placeholder: "type labels, or click rows below",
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
        button("Why?", "Why not these?", () => this.ask(this.typed.value)),
        clear,
      ),
      this.answer,
    );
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
    const reply = await this.stage.line.ask({ ask: "why", rows });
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
    Object.assign(this, {
      step,
      actual,
      low: 1.5 * Math.min(low, 0),
      high: 1.5 * Math.max(high, 0, Number.isFinite(actual) ? actual : 0),
      tests: null,
    });
    const bound = Number.isFinite(actual) ? actual : actual > 0 ? this.high : this.low;
    this.slider.value = (1000 * (bound - this.low)) / (this.high - this.low);
    this.ask(bound);
  }

  async ask(bound) {
    const { step, recording } = this;
    setText(this.figure, number(bound));
    const reply = await this.stage.line.ask({ ask: "what-if", step, bound });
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
    this.error = (await this.stage.line?.ask({ ask: "audit" }))?.error;
    this.stage.redraw();
  }

  draw() {
    const { audit, status, meta } = this.recording;
    const error = this.error ?? audit?.error;
    const state = [error, status.auditing, audit?.steps].join();
    if (state === this.shown) return;
    this.shown = state;
    const about = h("p.soft", {}, `The audit rechecks each prune from the plain definition of the ${meta.criterion}.`);
    const progress = `Checking… ${whole(status.auditing ?? 0)} prunes so far.`;
    const isReady = audit && !error && status.auditing === null;
    this.element.replaceChildren(about, ...(isReady ? this.report(audit) : [h("p", {}, error ?? progress)]));
  }

  report({ prunes, unsound, findings, near, steps }) {
    const link = (step) => button(`step ${whole(step)}`, `Go to step ${step}`, () => this.stage.jump(step));
    const capped = (total) => total > 100 && h("p.soft", {}, "Only the first 100 are listed.");
    const scope = steps < this.recording.length ? ` in the first ${whole(steps)} events` : "";
    const verdict = unsound.length
      ? `${whole(unsound.length)} of ${whole(prunes)} prunes${scope} are unsound, and ringed in the tree.`
      : `All ${whole(prunes)} prunes${scope} are sound${findings.length ? ", but the criterion is at fault" : ""}.`;
    const ties = "These are tests with an index within rounding of its threshold, as with tied subsets.";
    return [
      h(`p.verdict.${findings.length ? "wrong" : "right"}`, {}, verdict),
      h(
        "div",
        {},
        findings.map(([step, words]) => h("p", {}, link(step), " ", words)),
        capped(unsound.length),
      ),
      h("p", {}, h("b", {}, `Near misses: ${whole(near.length)}. `), ties),
      h("p", {}, near.slice(0, 100).map(link), capped(near.length)),
    ];
  }
}
