// @ts-check
// The audit's report.

import { whole } from "../data/format.js";
import { button, h } from "../drawing/dom.js";

const MOST_FINDINGS = 100;

export class AuditTool {
  body = h("div");
  /** @type {string | undefined} */
  error = undefined;
  shown = "";

  /**
   * @param {import("../screens/family.js").Stage} stage
   * @param {import("../data/recording.js").Recording} recording
   */
  constructor(stage, recording) {
    this.stage = stage;
    this.recording = recording;
    const onkeydown = (/** @type {KeyboardEvent} */ event) => event.key === "Enter" && this.open();
    const field = { type: "text", "aria-label": "Known optimum", placeholder: "the optimum, if known", onkeydown };
    this.optimum = /** @type {HTMLInputElement} */ (h("input", field));
    const check = button("Check", "Check against this optimum", () => this.open());
    this.element = h(
      ".audit.scroll",
      { tabindex: 0, role: "region", "aria-label": "Audit" },
      h("p.soft", {}, recording.meta.auditing),
      recording.meta.takesOptimum && stage.line && h(".controls", {}, this.optimum, check),
      this.body,
    );
    this.optimum.value = recording.audit?.optimum ?? "";
  }

  async open() {
    this.error = (await this.stage.ask({ ask: "audit", optimum: this.optimum.value.trim() || null }))?.error;
    this.stage.redraw();
  }

  draw() {
    const { audit, status } = this.recording;
    const error = this.error ?? audit?.error;
    const state = [error, status.auditing, audit?.steps, audit?.coverage, audit?.optimum].join();
    if (state === this.shown) return;
    this.shown = state;
    const progress = `Checking…${status.auditing ? ` ${whole(status.auditing)} prunes so far.` : ""}`;
    const isReady = audit && !error && status.auditing === null;
    this.body.replaceChildren(...(isReady ? this.report(audit) : [h("p", {}, error ?? progress)]));
  }

  /** @param {Record<string, any>} audit */
  report({ prunes, unsound, findings, near, steps, coverage, verdict, waste, wasted }) {
    /** @type {(step: number) => HTMLElement} */
    const link = (step) => button(`step ${whole(step)}`, `Go to step ${step}`, () => this.stage.jump(step));
    /** @type {(total: number) => HTMLElement | false} */
    const capped = (total) => total > MOST_FINDINGS && h("p.soft", {}, `Only the first ${MOST_FINDINGS} are listed.`);
    /** @type {(listed: [number, string][], total: number) => HTMLElement} */
    const list = (listed, total) =>
      h(
        "div",
        {},
        listed.map(([step, words]) => h("p", {}, link(step), " ", words)),
        capped(total),
      );
    const scope = steps < this.recording.length ? ` in the first ${whole(steps)} events` : "";
    const checked = () =>
      unsound.length
        ? `${whole(unsound.length)} of ${whole(prunes)} prunes${scope} are unsound, and ringed in the tree.`
        : `All ${whole(prunes)} prunes${scope}${coverage ? " that were checked" : ""} are sound${findings.length ? ", but the criterion is at fault" : ""}.`;
    const ties = "These are tests with an index within rounding of its threshold, as with tied subsets.";
    return [
      h(`p.verdict.${findings.length ? "wrong" : "right"}`, {}, verdict?.replace(/\.$/, `${scope}.`) ?? checked()),
      coverage && h("p", {}, coverage),
      list(findings, unsound.length),
      wasted && h("p", {}, h("b", {}, "Waste. "), "These cost time, but lost nothing."),
      wasted && list(waste, wasted),
      near && h("p", {}, h("b", {}, `Near misses: ${whole(near.length)}. `), ties),
      near && h("p", {}, near.slice(0, MOST_FINDINGS).map(link), capped(near.length)),
    ].filter(Boolean);
  }
}
