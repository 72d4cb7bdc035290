// Play, step, speed, run-to and the timeline.

import { whole } from "../data/format.js";
import { button, h, icon, setText } from "../drawing/dom.js";
import { saveMenu } from "./save_menu.js";

const ICONS = {
  start: "M3 3h2v10H3zM13 3v10L6 8z",
  back: "M10.5 2.5 12 4 8 8l4 4-1.5 1.5L5 8z",
  play: "M4 2.5v11L13.5 8z",
  pause: "M3.5 3h3v10h-3zM9.5 3h3v10h-3z",
  forward: "M5.5 2.5 4 4l4 4-4 4 1.5 1.5L11 8z",
  end: "M11 3h2v10h-2zM3 3v10l7-5z",
};
const SPEEDS = [0.5, 1, 2, 5, 10, 25, 100, 500, 2500, 10000];
const SECONDS_TO_WATCH = 85;
const MOST_ROW_CHOICES = 300;

/** Options for a menu of event filters. */
export function filterOptions(labels) {
  const kinds = {
    bound: "bound update",
    "prune up": "upward prune",
    "prune down": "downward prune",
    prune: "any prune",
  };
  const others = { branch: "branching", evaluate: "scored subset", test: "test", node: "node" };
  const rows = labels
    .slice(0, MOST_ROW_CHOICES)
    .map((label, row) => h("option", { value: `row ${row}` }, `row ${label}`));
  return [
    ...Object.entries({ ...kinds, ...others }).map(([value, words]) => h("option", { value }, words)),
    h("optgroup", { label: "Events that touch a row" }, rows),
  ];
}

export class Transport {
  constructor(stage) {
    this.stage = stage;
    this.play = button(icon(ICONS.play), "Play (space)", () => stage.toggle());
    this.play.classList.add("primary");
    const speeds = SPEEDS.map((speed) =>
      h("option", { value: speed }, `${whole(speed)} step${speed === 1 ? "" : "s"}/s`),
    );
    this.speed = h("select", { "aria-label": "Speed", onchange: () => (this.speedChosen = true) }, speeds);
    this.target = h("select.target", { "aria-label": "Run to" }, filterOptions(stage.recordings[0].meta.labels));
    const oninput = () => stage.jump(Math.round(this.timeline.value ** this.power));
    this.timeline = h("input.timeline", { type: "range", min: 0, step: "any", "aria-label": "Timeline", oninput });
    this.counter = h("span.counter");
    this.element = h(
      ".transport",
      {},
      h(
        ".group",
        {},
        button(icon(ICONS.start), "To the start (Home)", () => stage.jump(0)),
        button(icon(ICONS.back), "Step back (←)", () => stage.nudge(-1)),
        this.play,
        button(icon(ICONS.forward), "Step forward (→)", () => stage.nudge(1)),
        button(icon(ICONS.end), "To the end (End)", () => stage.jump(-1)),
      ),
      this.speed,
      h("span.soft", {}, "Run to"),
      h(
        ".group",
        {},
        button("‹", "Run to the previous one (P)", () => this.runTo(-1)),
        this.target,
        button("›", "Run to the next one (N)", () => this.runTo(1)),
      ),
      this.timeline,
      this.counter,
      stage.line && stage.host.get("can_save") && saveMenu(stage),
    );
  }

  chooseRow(row, label) {
    const value = `row ${row}`;
    if (![...this.target.options].some((option) => option.value === value))
      this.target.append(h("option", { value }, `row ${label}`));
    this.target.value = value;
  }

  runTo(way) {
    const { stage } = this;
    const filter = this.target.value.split(" ");
    for (let step = stage.step + way; step >= 0 && step < stage.length; step += way) {
      if (stage.recordings.some((recording) => step < recording.length && recording.matches(step, filter)))
        return stage.jump(step);
    }
    this.notice = { text: way > 0 ? "no later one" : "no earlier one", step: stage.step };
    stage.redraw();
  }

  onKey({ key, shiftKey }) {
    const { stage } = this;
    const stride = shiftKey ? 10 : 1;
    const actions = {
      " ": () => stage.toggle(),
      ArrowLeft: () => stage.nudge(-stride),
      ArrowRight: () => stage.nudge(stride),
      Home: () => stage.jump(0),
      End: () => stage.jump(-1),
      n: () => this.runTo(1),
      p: () => this.runTo(-1),
    };
    const action = actions[key.length === 1 ? key.toLowerCase() : key];
    action?.();
    return Boolean(action);
  }

  draw() {
    const { step, length, playing, shortest, isLopsided } = this.stage;
    if (!this.speedChosen && !playing) {
      this.speed.value = SPEEDS.find((speed) => speed >= 1 && shortest / speed < SECONDS_TO_WATCH) ?? SPEEDS.at(-1);
    }
    if (playing !== this.shownPlaying) {
      this.shownPlaying = playing;
      this.play.replaceChildren(icon(playing ? ICONS.pause : ICONS.play), playing ? "Pause" : "Play");
      this.play.title = this.play.ariaLabel = playing ? "Pause (space)" : "Play (space)";
    }
    this.power = isLopsided ? 3 : 1;
    this.timeline.max = (length - 1) ** (1 / this.power);
    this.timeline.value = step ** (1 / this.power);
    const more = this.stage.isGrowing ? "+" : "";
    if (this.notice?.step !== step) this.notice = null;
    setText(this.counter, this.notice?.text ?? `step ${whole(step)} of ${whole(length - 1)}${more}`);
  }
}
