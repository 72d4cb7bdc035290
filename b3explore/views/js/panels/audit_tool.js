// The audit's report.

import { whole } from "../data/format.js";
import { button, h } from "../drawing/dom.js";

export class AuditTool {
  constructor(stage, recording) {
    Object.assign(this, { stage, recording });
    this.element = h(".audit.scroll", { tabindex: 0, role: "region", "aria-label": "Audit" });
  }

  async open() {
    this.error = (await this.stage.ask({ ask: "audit" }))?.error;
    this.stage.redraw();
  }

  draw() {
    const { audit, status, meta } = this.recording;
    const error = this.error ?? audit?.error;
    const state = [error, status.auditing, audit?.steps, audit?.coverage].join();
    if (state === this.shown) return;
    this.shown = state;
    const about = h("p.soft", {}, meta.auditing);
    const progress = `Checking… ${whole(status.auditing ?? 0)} prunes so far.`;
    const isReady = audit && !error && status.auditing === null;
    this.element.replaceChildren(about, ...(isReady ? this.report(audit) : [h("p", {}, error ?? progress)]));
  }

  report({ prunes, unsound, findings, near, steps, coverage }) {
    const link = (step) => button(`step ${whole(step)}`, `Go to step ${step}`, () => this.stage.jump(step));
    const capped = (total) => total > 100 && h("p.soft", {}, "Only the first 100 are listed.");
    const scope = steps < this.recording.length ? ` in the first ${whole(steps)} events` : "";
    const verdict = unsound.length
      ? `${whole(unsound.length)} of ${whole(prunes)} prunes${scope} are unsound, and ringed in the tree.`
      : `All ${whole(prunes)} prunes${scope}${coverage ? " that were checked" : ""} are sound${findings.length ? ", but the criterion is at fault" : ""}.`;
    const ties = "These are tests with an index within rounding of its threshold, as with tied subsets.";
    return [
      h(`p.verdict.${findings.length ? "wrong" : "right"}`, {}, verdict),
      ...(coverage ? [h("p", {}, coverage)] : []),
      h(
        "div",
        {},
        findings.map(([step, words]) => h("p", {}, link(step), " ", words)),
        capped(unsound.length),
      ),
      near && h("p", {}, h("b", {}, `Near misses: ${whole(near.length)}. `), ties),
      near && h("p", {}, near.slice(0, 100).map(link), capped(near.length)),
    ].filter(Boolean);
  }
}
