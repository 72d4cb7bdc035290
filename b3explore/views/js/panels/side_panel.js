// Beside the tree: what just happened, what to do about it, and a pane at a time.

import { whole } from "../data/format.js";
import { FINISH, FOLD } from "../data/recording.js";
import { button, h, setText } from "../drawing/dom.js";
import { AlgorithmPane } from "./algorithm_pane.js";
import { AuditTool, WhatIfTool, WhyTool } from "./debug_tools.js";
import { EventTable } from "./event_table.js";
import { BreakpointTool } from "./live.js";
import { ProblemPane } from "./problem_pane.js";
import { TestsPane } from "./tests_pane.js";

const PANES = { tests: "Tests", problem: "Problem", algorithm: "Algorithm" };

/** What a step says, unless the audit knows better. */
export function storyOf(recording, step) {
  const unsound = recording.audit?.unsound ?? [];
  if (unsound.includes(step))
    return {
      words: `${recording.sentence(step)} The audit found this ${recording.folds.has(step) ? "fold" : "prune"} unsound.`,
      tone: "wrong",
    };
  if (unsound.length && recording.columns.kind[step] === FINISH) {
    const prunes = `${whole(unsound.length)} unsound prune${unsound.length > 1 ? "s" : ""}`;
    return { words: `The search has ended, but it proves nothing: the audit found ${prunes}.`, tone: "wrong" };
  }
  return { words: recording.sentence(step), tone: recording.tone(step) };
}

export class SidePanel {
  constructor(stage, recording, leaveSelection) {
    Object.assign(this, { stage, recording });
    const { mode } = stage;
    this.sentence = h("p.sentence", { "aria-live": "polite", "aria-atomic": "true" });
    this.looking = h("span");
    const goThere = button("Go there", "Go there: move the cursor to this step", () => stage.jump(this.step));
    this.banner = h(
      ".looking",
      {},
      this.looking,
      mode.name !== "drive" && goThere,
      button("✕", "Back to the cursor", leaveSelection),
    );
    this.opener = button("Open this fold", "Open this fold", () => stage.unfold(recording, this.step));
    this.opener.classList.add("opener");
    this.story = h(
      ".card.story",
      { tabindex: 0, role: "region", "aria-label": "What happened" },
      this.banner,
      this.sentence,
    );
    this.panes = {
      tests: new TestsPane(stage, recording, (row) => this.pickChip(row)),
      problem: new ProblemPane(stage, recording, (row) => mode.pickRow(row)),
      algorithm: new AlgorithmPane(recording),
      why: new WhyTool(stage, recording),
      whatIf: new WhatIfTool(stage, recording),
      pause: new BreakpointTool(stage, recording),
      events: new EventTable(stage, recording),
      audit: new AuditTool(stage, recording),
    };
    const live = stage.line ? { why: "Why not these?", whatIf: "What if" } : {};
    const pause = stage.line && mode.name === "watch" && !recording.meta.part ? { pause: "Pause at" } : {};
    this.tools = { events: "Events", ...live, ...pause, ...(stage.line || recording.audit ? { audit: "Audit" } : {}) };
    // Debugging looks ahead, which would answer every question.
    this.mainTabs = this.tabRow("Panes", { ...PANES, ...(mode.name === "predict" ? {} : { debug: "Debug" }) });
    this.toolTabs = this.tabRow("Debugging tools", this.tools);
    this.toolTabs.classList.add("minor");
    const { tests, ...others } = this.panes;
    const panes = [...Object.values(others), tests].map((pane) => pane.element);
    this.details = h(".card.details", {}, this.mainTabs, this.toolTabs, panes);
    this.element = h(".side", {}, this.story, this.opener, mode.card, this.details);
    const isOffered = stage.tab in PANES || (stage.tab in this.tools && mode.name !== "predict");
    this.open(isOffered ? stage.tab : recording.meta.sack ? "problem" : "tests");
  }

  tabRow(label, titles) {
    const tabs = Object.entries(titles).map(([tab, title]) => {
      const onclick = () => {
        this.open(tab === "debug" ? "events" : tab);
        this.stage.tab = this.tab;
      };
      return h("button", { type: "button", role: "tab", "data-tab": tab, onclick }, title);
    });
    return h(".tabs", { role: "tablist", "aria-label": label }, tabs);
  }

  pickChip(row) {
    const { stage } = this;
    if (this.tab === "why") return this.panes.why.toggle(row);
    if (stage.mode.name !== "watch") return stage.mode.pickRow(row);
    stage.transport.chooseRow(row, this.recording.meta);
    stage.transport.runTo(1);
  }

  open(tab) {
    this.tab = tab;
    if (tab === "audit") this.panes.audit.open();
    this.stage.redraw();
  }

  draw(step, isSelection) {
    const { recording, stage, panes } = this;
    // A question about bars, and the one chart of a presentation, are in the tests' pane.
    const tab = stage.mode.question?.test || stage.isPresenting ? "tests" : this.tab;
    for (const element of [...this.mainTabs.children, ...this.toolTabs.children]) {
      element.ariaSelected = element.dataset.tab === tab || (tab in this.tools && element.dataset.tab === "debug");
    }
    this.toolTabs.hidden = !(tab in this.tools);
    this.step = step;
    const { words, tone } = storyOf(recording, step);
    this.sentence.ariaLive = stage.playing && stage.transport.speed.value > 1 ? "off" : "polite";
    setText(this.sentence, words);
    this.story.dataset.tone = tone;
    this.opener.hidden = recording.columns.kind[step] !== FOLD || stage.mode.name !== "watch" || stage.playing;
    this.banner.hidden = !isSelection;
    setText(this.looking, `The node you picked, at step ${whole(step)}`);
    const withTests = ["tests", "why", "whatIf", "pause"].includes(tab);
    for (const [name, pane] of Object.entries(panes))
      pane.element.hidden = name === "tests" ? !withTests : name !== tab;
    if (tab !== "tests") panes[tab].draw?.(step);
    if (withTests)
      panes.tests.draw(
        step,
        tab === "why" ? panes.why.picked : null,
        tab === "whatIf" ? (panes.whatIf.tests ?? {}) : null,
      );
  }
}
