// The tree screen: one search, with the tree in the middle.

import { number, whole } from "../data/format.js";
import { button, h, setText } from "../drawing/dom.js";
import { boundRange, HistoryChart } from "../drawing/history_chart.js";
import { COLOURS, legend } from "../drawing/marks.js";
import { TreeView } from "../drawing/tree_view.js";
import { LiveBar } from "../panels/live.js";
import { SidePanel } from "../panels/side_panel.js";
import { RankingCard, SettledCard } from "../panels/summaries.js";

/** What was read and what is asked, in a line; the full description is its tooltip. */
export function problemLine({ problem, shape, size, subsets, condition, about }) {
  const facts = ` ${shape.map(whole).join(" × ")}, condition ${condition} · choose ${size} rows: ${subsets} subsets`;
  return h("span.problem", { title: about }, h("b", {}, problem), facts);
}

export function styleSwitch(stage, views) {
  const choose = (style) => {
    for (const view of views) view.style = style;
    stage.picture = style;
    stage.host.set?.("picture", style);
    for (const element of buttons) element.setAttribute("aria-pressed", element.dataset.style === style);
    stage.redraw();
  };
  const titles = { tree: ["Tree", "The binary search tree"], icicle: ["Icicle", "Width is the number of subsets"] };
  const buttons = Object.entries(titles).map(([style, [words, title]]) =>
    h("button", { type: "button", title, "data-style": style, onclick: () => choose(style) }, words),
  );
  choose(stage.picture);
  return h(".group.small", {}, buttons);
}

export class TreeScreen {
  constructor(stage) {
    const [recording] = stage.recordings;
    const { meta } = recording;
    Object.assign(this, { stage, recording, selected: null });
    const select = (vertex) => {
      Object.assign(this, { selected: vertex, selectedAt: stage.step });
      stage.pause();
    };
    this.view = new TreeView(stage, recording, select);
    this.side = new SidePanel(stage, recording, () => select(null));
    this.bound = new HistoryChart(stage, "Bound B");
    this.cards = [new SettledCard(recording), new RankingCard(recording)];
    this.live = new LiveBar(stage, recording, () => this.side.open("pause"));
    this.welcome = h(
      ".welcome",
      {},
      h(
        "b",
        {},
        `Which ${meta.size} of these ${whole(meta.shape[0])} rows give the ${meta.minimize ? "smallest" : "largest"} ${meta.criterion}?`,
      ),
      h(
        "p",
        {},
        `There are ${meta.subsets} ways to choose. The search splits them on one row at a time: without it on the left, with it on the right.`,
      ),
      h("p", {}, "The best subset so far sets the bound B. Any part of the tree that cannot beat B is pruned unseen."),
      h(
        "p",
        {},
        button("▶ Watch the search", "Watch the search", () => stage.toggle()),
        " or step with the arrow keys.",
      ),
    );
    this.view.element.append(
      this.welcome,
      h("span.hint.left", {}, "← without the row"),
      h("span.hint.right", {}, "with the row →"),
    );
    const header = h("header", {}, problemLine(meta), styleSwitch(stage, [this.view]));
    const strip = h(
      ".strip",
      {},
      this.bound.element,
      this.cards.map((card) => card.element),
    );
    this.element = h(
      ".explorer",
      {},
      h(".card.main", {}, header, this.live.element, this.view.element, legend()),
      strip,
      this.side.element,
    );
  }

  draw(step) {
    const { recording } = this;
    if (step !== this.selectedAt) this.selected = null;
    this.view.draw(step, this.selected);
    this.side.draw(this.selected === null ? step : recording.tree.resolved[this.selected], this.selected !== null);
    const { bound } = recording.columns;
    const [low, high] = boundRange([recording]);
    const range =
      Number.isFinite(bound[step]) && bound[step]
        ? [Math.min(low, bound[step]), Math.max(high, bound[step])]
        : [low, high];
    this.bound.draw([{ values: bound, step, colour: COLOURS.best }], recording.length, range);
    setText(this.bound.heading, number(bound[step], 8));
    for (const card of this.cards) card.draw(step);
    this.welcome.hidden = step > 0 || this.stage.playing;
    this.live.draw();
  }
}
