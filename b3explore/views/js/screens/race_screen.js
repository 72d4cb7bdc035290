// The comparison screen: two to four searches on one cursor.

import { count, number, percent, whole } from "../data/format.js";
import { button, h, setText } from "../drawing/dom.js";
import { boundRange, HistoryChart } from "../drawing/history_chart.js";
import { legend } from "../drawing/marks.js";
import { TreeView } from "../drawing/tree_view.js";
import { problemLine, styleSwitch } from "./tree_screen.js";

// Apart from the colours of pruning, and told apart by dashes as well.
const LINES = [
  { colour: "#7B3FBF", dashes: [] },
  { colour: "#8C6D1F", dashes: [6, 3] },
  { colour: "#1F2933", dashes: [] },
  { colour: "#D1388B", dashes: [2, 2] },
];
const SCORES = ["nodes", "tests", "scored", "pruned up", "pruned down", "B", "total time", "final result"];

export class RaceScreen {
  constructor(stage) {
    this.stage = stage;
    this.lanes = stage.recordings.map((recording, at) => this.lane(recording, LINES[at]));
    this.bound = new HistoryChart(stage, "Bound B against work");
    this.settled = new HistoryChart(stage, "Subsets settled against work", percent);
    const name = (at) => stage.recordings[at].meta.strategy;
    const pairs = stage.status.partings.map(({ lanes }, at) =>
      h("option", { value: at }, lanes.map(name).join(" and ")),
    );
    this.pair = h("select", { "aria-label": "Pair of strategies", onchange: () => this.diverge() }, pairs);
    this.parting = h("span.soft", { role: "status" });
    const jump = h(
      ".group.small",
      {},
      button("First divergence", "First divergence", () => this.diverge()),
      this.pair,
    );
    const header = h(
      "header",
      {},
      problemLine(stage.recordings[0].meta),
      this.parting,
      jump,
      styleSwitch(
        stage,
        this.lanes.map((lane) => lane.view),
      ),
    );
    const heads = h(
      "tr",
      {},
      h("th"),
      SCORES.map((title) => h("th", {}, title)),
    );
    const budget = h("span.soft", {}, stage.status.budget ? `budget: ${stage.status.budget} each` : "");
    const title = h(
      "b",
      { title: "The counts follow the cursor; time and result are those of the whole search." },
      "Scoreboard",
    );
    const board = h(
      ".card.board",
      {},
      h("header", {}, title, budget),
      h(
        ".scroll",
        {},
        h(
          "table",
          {},
          heads,
          this.lanes.map((lane) => lane.row),
        ),
      ),
    );
    this.element = h(
      ".race",
      {},
      h(
        ".card.main",
        {},
        header,
        h(
          ".lanes",
          {},
          this.lanes.map((lane) => lane.element),
        ),
        legend(),
      ),
      h(".strip", {}, this.bound.element, this.settled.element, board),
    );
  }

  lane(recording, line) {
    const { stage } = this;
    const view = new TreeView(
      stage,
      recording,
      (vertex) => vertex !== null && stage.jump(recording.tree.resolved[vertex]),
    );
    const stroke = `border-top: 3px ${line.dashes.length ? (line.dashes[0] > 2 ? "dashed" : "dotted") : "solid"} ${line.colour}`;
    const name = () =>
      h("b.name", { style: `color:${line.colour}` }, h("i", { style: stroke }), recording.meta.strategy);
    const [state, sentence, cells] = [h("span.soft"), h("p.sentence"), SCORES.map(() => h("td"))];
    const element = h(".lane", {}, h("header", {}, name(), state), view.element, sentence);
    return { recording, line, view, state, sentence, cells, element, row: h("tr", {}, h("td", {}, name()), cells) };
  }

  /** Each search reaches the same decision at a step of its own, so both are pinned until the cursor moves. */
  diverge() {
    const { lanes, steps } = this.stage.status.partings[this.pair.value];
    if (steps?.length) this.stage.jump(Math.max(...steps));
    const words = steps?.length
      ? "The two outlined searches first decide differently here."
      : "These two make the same decisions.";
    this.pinned = {
      at: this.stage.step,
      words,
      steps: Object.fromEntries((steps ?? []).map((step, at) => [lanes[at], step])),
    };
    this.stage.redraw();
  }

  draw(cursor) {
    const { recordings, length, status } = this.stage;
    if (this.pinned?.at !== cursor) this.pinned = null;
    setText(this.parting, this.pinned?.words ?? (cursor ? "" : "Press Play to start the race."));
    const steps = recordings.map((recording, at) => Math.min(this.pinned?.steps[at] ?? cursor, recording.length - 1));
    this.lanes.forEach(({ recording, view, state, sentence, cells, element }, at) => {
      const step = steps[at];
      const { totals, columns, tree } = recording;
      const { outcome, seconds, capped, error } = recording.status;
      view.draw(step);
      element.classList.toggle("pinned", this.pinned?.steps[at] !== undefined);
      element.dataset.tone = recording.tone(step);
      setText(sentence, error && step === recording.length - 1 ? error : recording.sentence(step));
      const ending = capped ? "recording capped" : outcome.startsWith("proven") ? "finished" : outcome.split(":")[0];
      const hasEnded = step === recording.length - 1 && !recording.isBusy && !recording.status.searching;
      setText(
        state,
        hasEnded
          ? `${ending} after ${whole(step)} steps`
          : `step ${whole(step)} · ${percent(totals.settled[step])} settled`,
      );
      const pruned = (direction) => count(tree.digits[0] + Math.log10(totals[direction][step]), true);
      const counts = ["nodes", "tests", "evaluations"].map((name) => whole(totals[name][step]));
      const figures = [
        ...counts,
        pruned("up"),
        pruned("down"),
        number(columns.bound[step]),
        `${number(seconds, 2)} s`,
        outcome,
      ];
      for (const [place, figure] of figures.entries()) setText(cells[place], figure);
    });
    const lines = (pick) =>
      this.lanes.map(({ recording, line }, at) => ({ values: pick(recording), step: steps[at], ...line }));
    this.bound.draw(
      lines(({ columns }) => columns.bound),
      length,
      boundRange(recordings, status.references),
      status.references,
    );
    this.settled.draw(
      lines(({ totals }) => totals.settled),
      length,
      [0, 1],
    );
  }
}
