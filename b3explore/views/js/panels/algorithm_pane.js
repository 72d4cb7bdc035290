// The strategy's pseudocode, with the running line lit and this step's numbers beside it.

import { h, setText } from "../drawing/dom.js";

export class AlgorithmPane {
  constructor(recording) {
    this.recording = recording;
    this.lines = recording.meta.algorithm.map(([key, depth, words]) => {
      const aside = h("span.aside");
      return { key, aside, element: h("li", { style: `--depth:${depth}` }, h("span", {}, words), aside) };
    });
    const attributes = { tabindex: 0, "aria-label": "Pseudocode" };
    this.element = h(
      ".pane",
      {},
      h(
        "ol.algorithm.scroll",
        attributes,
        this.lines.map(({ element }) => element),
      ),
    );
  }

  draw(step) {
    const running = this.recording.method.runningLines(this.recording, step);
    for (const { key, aside, element } of this.lines) {
      element.ariaCurrent = key in running ? "step" : null;
      setText(aside, running[key] ?? "");
    }
  }
}
