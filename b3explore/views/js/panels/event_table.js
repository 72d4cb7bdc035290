// Every event in a list that can be filtered. Only the lines in sight exist.

import { whole } from "../data/format.js";
import { h, setText } from "../drawing/dom.js";
import { filterOptions } from "./transport.js";

const LINE = 52; // pixels; styles/side.css has the same figure

export class EventTable {
  constructor(stage, recording) {
    Object.assign(this, { stage, recording, steps: [] });
    const options = [h("option", { value: "" }, "all events"), ...filterOptions(recording)];
    this.filter = h("select", { "aria-label": "Filter events", onchange: stage.redraw }, options);
    this.total = h("span.soft");
    this.lines = h(".lines");
    this.box = h(
      ".scroll",
      { onscroll: stage.redraw, tabindex: 0, role: "region", "aria-label": "Events" },
      this.lines,
    );
    this.element = h(".pane.events", {}, h(".controls", {}, "Show", this.filter, this.total), this.box);
    // Lines are replaced during play, so a click might start and end on different ones.
    this.lines.addEventListener("pointerdown", ({ target }) => {
      const line = target.closest(".event");
      if (line) stage.jump(+line.dataset.step);
    });
  }

  draw(step) {
    const { recording, box } = this;
    const query = `${this.filter.value}/${recording.length}`;
    if (query !== this.query) {
      const filter = this.filter.value ? this.filter.value.split(" ") : null;
      this.steps = [];
      for (let at = 0; at < recording.length; at++) if (recording.matches(at, filter)) this.steps.push(at);
      this.lines.style.height = `${LINE * this.steps.length}px`;
      setText(this.total, `${whole(this.steps.length)} of ${whole(recording.length)}`);
    }
    if (step !== this.step || query.split("/")[0] !== this.query?.split("/")[0]) {
      const top = LINE * this.steps.findLastIndex((at) => at <= step);
      if (top < box.scrollTop || top > box.scrollTop + box.clientHeight - LINE)
        box.scrollTop = top - box.clientHeight / 2;
    }
    const first = Math.floor(box.scrollTop / LINE);
    const view = [query, step, first, box.clientHeight].join();
    if (view === this.view) return;
    Object.assign(this, { query, step, view });
    const lines = this.steps.slice(first, first + Math.ceil(box.clientHeight / LINE) + 1).map((at, place) => {
      const sentence = recording.sentence(at);
      const look = `.event.${recording.tone(at)}${at === step ? ".here" : at > step ? ".later" : ""}`;
      return h(
        look,
        { "data-step": at, title: sentence, style: `top:${LINE * (first + place)}px` },
        h("span", {}, whole(at)),
        sentence,
      );
    });
    this.lines.replaceChildren(...lines);
  }
}
