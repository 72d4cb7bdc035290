// Beside the tree: what just happened, the rows, the two tests, and the debugging tools.

import { whole } from "../data/format.js";
import { DIRECTIONS, FINISH, PRUNE } from "../data/recording.js";
import { button, h, setText } from "../drawing/dom.js";
import { IndexChart } from "../drawing/index_chart.js";
import { AuditTool, WhatIfTool, WhyTool } from "./debug_tools.js";
import { EventTable } from "./event_table.js";
import { BreakpointTool } from "./live.js";
import { RowChips } from "./summaries.js";

export class SidePanel {
  constructor(stage, recording, leaveSelection) {
    Object.assign(this, { stage, recording });
    this.sentence = h("p.sentence", { "aria-live": "polite" });
    this.looking = h("span");
    const goThere = button("Go there", "Move the cursor to this step", () => stage.jump(this.step));
    this.banner = h(".looking", {}, this.looking, goThere, button("✕", "Back to the cursor", leaveSelection));
    this.story = h(".card.story", {}, this.banner, this.sentence);
    this.chips = new RowChips(recording, (row) => (this.tab === "why" ? this.why.toggle(row) : this.followRow(row)));
    this.charts = ["down", "up"].map((direction) => new IndexChart(stage, recording.meta, direction));
    this.tally = h("p.tally");
    this.node = h(
      ".node",
      {},
      this.chips.element,
      this.charts.map((chart) => chart.element),
      this.tally,
    );
    this.events = new EventTable(stage, recording);
    this.why = new WhyTool(stage, recording);
    this.whatIf = new WhatIfTool(stage, recording);
    this.pause = new BreakpointTool(stage, recording);
    this.audit = new AuditTool(stage, recording);
    const live = stage.line ? { why: "Why not these?", whatIf: "What if", pause: "Pause at" } : {};
    const audit = stage.line || recording.audit ? { audit: "Audit" } : {};
    this.tabs = Object.entries({ node: "Node", events: "Events", ...live, ...audit }).map(([tab, title]) =>
      h("button", { type: "button", role: "tab", "data-tab": tab, onclick: () => this.open(tab) }, title),
    );
    const panes = [this.why, this.whatIf, this.pause, this.events, this.audit].map((pane) => pane.element);
    this.element = h(
      ".side",
      {},
      this.story,
      h(".card.details", {}, h(".tabs", { role: "tablist" }, this.tabs), panes, this.node),
    );
    this.open("node");
  }

  followRow(row) {
    this.stage.transport.chooseRow(row, this.recording.meta.labels[row]);
    this.stage.transport.runTo(1);
  }

  open(tab) {
    this.tab = tab;
    for (const element of this.tabs) element.setAttribute("aria-selected", element.dataset.tab === tab);
    for (const name of ["why", "whatIf", "pause", "events", "audit"]) this[name].element.hidden = name !== tab;
    this.node.hidden = tab === "events" || tab === "audit";
    if (tab === "audit") this.audit.open();
    this.stage.redraw();
  }

  draw(step, isSelection) {
    const { recording, tab } = this;
    this.step = step;
    const isUnsound = recording.audit?.unsound?.includes(step);
    setText(this.sentence, `${recording.sentence(step)}${isUnsound ? " The audit found this prune unsound." : ""}`);
    this.sentence.ariaLive = this.stage.playing ? "off" : "polite";
    this.story.dataset.tone = isUnsound ? "wrong" : recording.tone(step);
    this.banner.hidden = !isSelection;
    setText(this.looking, `The node you clicked, at step ${whole(step)}`);
    if (tab === "events") return this.events.draw(step);
    if (tab === "audit") return this.audit.draw();
    if (tab === "pause") this.pause.draw();
    if (tab === "whatIf") this.whatIf.follow(step);
    // What if asks about the node as it stood before this step.
    const before = { [PRUNE]: step - 1, [FINISH]: 0 }[recording.columns.kind[step]] ?? step;
    this.chips.draw(tab === "whatIf" ? before : step, tab === "why" ? this.why.picked : null);
    const isOver = recording.columns.kind[step] === FINISH && tab !== "whatIf";
    const [nodes, tests, scored] = ["nodes", "tests", "evaluations"].map((name) => whole(recording.totals[name][step]));
    setText(
      this.tally,
      `Work done: ${nodes} nodes, ${tests} tests, and ${scored} of the ${recording.meta.subsets} subsets scored. Click any mark in the tree to see its tests.`,
    );
    this.tally.hidden = !isOver;
    for (const chart of this.charts) {
      chart.element.hidden = isOver;
      if (tab === "whatIf")
        chart.draw(
          this.whatIf.tests?.[chart.direction],
          this.whatIf.tests?.[chart.direction] ? "what if" : "No test applies here.",
          true,
        );
      else this.drawTest(chart, step);
    }
  }

  drawTest(chart, step) {
    const { recording } = this;
    const { kind } = recording.columns;
    let test = recording.test(step, DIRECTIONS.indexOf(chart.direction));
    const isCurrent = test?.step === step - (kind[step] === PRUNE);
    if (test && !isCurrent) {
      // Of an earlier test, only the rows that are still candidates are of interest.
      const states = recording.states(recording.survivor(step));
      const { rows, values } = test;
      const isLeft = (_, at) => !states.has(rows[at]);
      if (rows.filter(isLeft).length > 1) test = { ...test, rows: rows.filter(isLeft), values: values.filter(isLeft) };
    }
    let absence = `Asks of each row: can B be beaten ${chart.direction === "up" ? "with" : "without"} it?`;
    if (!recording.meta.prunes.includes(chart.direction)) absence = `This search never tests ${chart.direction}ward.`;
    chart.draw(test, !test ? absence : isCurrent ? "" : `from step ${whole(test.step)}`, isCurrent);
  }
}
