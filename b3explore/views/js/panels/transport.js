// The row of controls: the mode, play, step, speed, run-to and the timeline.

import { whole } from "../data/format.js";
import { button, chooser, h, icon, setText } from "../drawing/dom.js";
import { saveMenu } from "./save_menu.js";

const ICONS = {
  start: "M3 3h2v10H3zM13 3v10L6 8z",
  back: "M10.5 2.5 12 4 8 8l4 4-1.5 1.5L5 8z",
  play: "M4 2.5v11L13.5 8z",
  pause: "M3.5 3h3v10h-3zM9.5 3h3v10h-3z",
  forward: "M5.5 2.5 4 4l4 4-4 4 1.5 1.5L11 8z",
  end: "M11 3h2v10h-2zM3 3v10l7-5z",
};
const MODES = {
  watch: ["Watch", "The search makes the moves"],
  predict: ["Predict", "You say what it will do next"],
  drive: ["Drive", "You make the moves"],
};
const SPEEDS = [0.5, 1, 2, 5, 10, 25, 100, 500, 2500, 10000];
const SECONDS_TO_WATCH = 85;
const MOST_ROW_CHOICES = 300;

/** Options for a menu of event filters. */
export function filterOptions({ meta, method }) {
  const kinds = Object.entries({ bound: "bound update", ...method.filters(meta) });
  const rows = meta.labels
    .slice(0, MOST_ROW_CHOICES)
    .map((label, row) => h("option", { value: `row ${row}` }, `${meta.noun} ${label}`));
  return [
    ...kinds.map(([value, words]) => h("option", { value }, words)),
    ...(rows.length ? [h("optgroup", { label: "Events that touch…" }, rows)] : []),
  ];
}

export class Transport {
  constructor(stage) {
    this.stage = stage;
    const { mode } = stage;
    this.play = button(icon(ICONS.play), "Play (space)", () => stage.toggle());
    this.play.classList.add("primary");
    const speeds = SPEEDS.map((speed) =>
      h("option", { value: speed }, `${whole(speed)} step${speed === 1 ? "" : "s"}/s`),
    );
    const onchange = () => {
      this.speedChosen = true;
    };
    this.speed = h("select.speed", { "aria-label": "Speed", onchange }, speeds);
    this.target = h("select.target", { "aria-label": "Run to" }, filterOptions(stage.recordings[0]));
    const oninput = () => stage.jump(Math.round(this.timeline.value ** this.power));
    this.timeline = h("input.timeline", { type: "range", min: 0, step: "any", "aria-label": "Timeline", oninput });
    this.counter = h("span.counter");
    const steps = [
      button(icon(ICONS.start), "To the start (Home)", () => stage.jump(0)),
      button(icon(ICONS.back), "Step back (←)", () => mode.nudge(-1)),
      this.play,
      button(icon(ICONS.forward), "Step forward (→)", () => mode.nudge(1)),
      !mode.hidesFuture && button(icon(ICONS.end), "To the end (End)", () => stage.jump(-1)),
    ];
    const previous = button("‹", "Run to the previous one (P)", () => this.runTo(-1));
    const next = button("›", "Run to the next one (N)", () => this.runTo(1));
    const runTo = h(".run-to", {}, h("span.soft", {}, "Run to"), h(".group", {}, previous, this.target, next));
    const cursor = [h(".group", {}, steps), this.speed, mode.name === "watch" && runTo, this.timeline];
    const present = () => stage.present(!stage.isPresenting);
    this.presenter = h("button.presenter", { type: "button", title: "Large type, for a projector", onclick: present });
    this.element = h(
      ".transport",
      {},
      this.modeSwitch(),
      mode.ownsCursor ? [] : cursor,
      mode.controls,
      this.counter,
      stage.line && stage.host.get("can_save") && saveMenu(stage),
      this.presenter,
    );
  }

  modeSwitch() {
    const { stage } = this;
    if (stage.host.get("screen") === "race" || stage.recordings[0].method.isOutside) return null;
    const { drive, ...withoutPython } = MODES;
    const modes = stage.line && stage.status.advisers ? MODES : withoutPython;
    const { element, show } = chooser("Mode", modes, (name) => stage.choose(name));
    show(stage.mode.name);
    element.classList.add("modes");
    return element;
  }

  chooseRow(row, { labels, noun }) {
    const value = `row ${row}`;
    const isListed = [...this.target.options].some((option) => option.value === value);
    if (!isListed) this.target.append(h("option", { value }, `${noun} ${labels[row]}`));
    this.target.value = value;
  }

  runTo(way) {
    const { stage } = this;
    if (stage.mode.name !== "watch") return;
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
    const { mode } = stage;
    const stride = shiftKey ? 10 : 1;
    const always = { PageUp: () => mode.nudge(-1), PageDown: () => mode.nudge(1) }; // a clicker sends these
    const actions = {
      " ": () => stage.toggle(),
      ArrowLeft: () => mode.nudge(-stride),
      ArrowRight: () => mode.nudge(stride),
      Home: () => stage.jump(0),
      End: () => stage.jump(-1),
      n: () => this.runTo(1),
      p: () => this.runTo(-1),
    };
    const action = always[key] ?? (mode.ownsCursor ? null : actions[key.length === 1 ? key.toLowerCase() : key]);
    action?.();
    return Boolean(action);
  }

  draw() {
    const { step, playing, shortest, isLopsided, mode, isPresenting } = this.stage;
    if (!this.speedChosen && !playing) {
      const fitting = SPEEDS.find((speed) => speed >= 1 && shortest / speed < SECONDS_TO_WATCH) ?? SPEEDS.at(-1);
      this.speed.value = mode.hidesFuture ? 2 : fitting;
    }
    if (playing !== this.shownPlaying) {
      this.shownPlaying = playing;
      this.play.replaceChildren(icon(playing ? ICONS.pause : ICONS.play), playing ? "Pause" : "Play");
      this.play.title = playing ? "Pause (space)" : "Play (space)";
      this.play.ariaLabel = this.play.title;
    }
    setText(this.presenter, isPresenting ? "Leave" : "Present");
    this.power = isLopsided ? 3 : 1;
    this.timeline.max = mode.last ** (1 / this.power);
    this.timeline.value = step ** (1 / this.power);
    this.timeline.ariaValueText = `step ${step}`;
    if (this.notice?.step !== step) this.notice = null;
    const total = mode.hidesFuture ? "" : ` of ${whole(mode.last)}${this.stage.isGrowing ? "+" : ""}`;
    setText(this.counter, this.notice?.text ?? `step ${whole(step)}${total}`);
  }
}
