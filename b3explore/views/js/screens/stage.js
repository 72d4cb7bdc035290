// The cursor, the clock and the data behind a screen.
//
// A host gives `get(name)`. It may also have `set(name, value)`, `uncover()`, `canFreshen()` and `freshen()`,
// `heartbeat` (ms between polls when nothing is going on) and `advice()` (what to say when Python does not answer).

import { Line } from "../data/line.js";
import { h, setText } from "../drawing/dom.js";
import { usePalette } from "../drawing/palette.js";
import { DriveMode } from "../modes/drive.js";
import { PredictMode } from "../modes/predict.js";
import { WatchMode } from "../modes/watch.js";
import { ConnectionNote } from "../panels/connection.js";
import { Transport } from "../panels/transport.js";
import { applyTheme, onThemeChange, themeFor } from "./appearance.js";
import { handleKey } from "./keyboard.js";
import { recordingFor } from "./methods.js";
import { RaceScreen } from "./race_screen.js";
import { TreeScreen } from "./tree_screen.js";

const POLL_MS = 250;
const REST_MS = 150;
const MODE_CLASSES = { watch: WatchMode, predict: PredictMode, drive: DriveMode };

export class Stage {
  constructor(host) {
    Object.assign(this, { host, recordings: [], incoming: [], status: {}, step: 0, playing: false, line: null });
    Object.assign(this, { loading: Promise.resolve(), polls: 0, picture: host.get("picture") ?? "tree" });
    // The key of the fold on screen, and where the cursor is to go in each search.
    Object.assign(this, { inside: host.get("inside") ?? null, cursors: new Map(), remark: null });
    const isRace = host.get("screen") === "race";
    this.mode = new MODE_CLASSES[isRace ? "watch" : (host.get("mode") ?? "watch")](this);
    this.nextMode = this.mode;
    this.placeholder = h("p.loading", {}, "Loading the search…");
    this.connection = new ConnectionNote(this);
    const onpointerdown = (event) => {
      this.isByKeyboard = false;
      this.onPointer?.(event);
    };
    const onfullscreenchange = () => document.fullscreenElement || this.present(false);
    const attributes = {
      tabindex: 0,
      role: "region",
      "aria-label": "Branch and bound",
      "data-lm-suppress-shortcuts": true,
    };
    Object.assign(attributes, { onpointerdown, onfullscreenchange, onclick: () => this.host.uncover?.() });
    // The two classes keep JupyterLab's MathJax away from labels with dollar signs.
    this.element = h(".b3.tex2jax_ignore.mathjax_ignore", attributes, this.connection.element, this.placeholder);
    this.element.stage = this; // for tests and benchmarks
    this.keys = host.get("whole_page") ? document : this.element;
    this.onKey = (event) => handleKey(this, event);
    this.keys.addEventListener("keydown", this.onKey);
    this.stopTheming = onThemeChange(this.redraw);
    this.isPresenting = Boolean(host.get("present"));
    if (host.get("opening")?.status) this.take(host.get("opening"));
    this.redraw();
  }

  /** Put a question about the search on screen to Python. */
  async ask(question) {
    return this.line?.ask({ ...question, key: this.recordings[0]?.key ?? null });
  }

  /** The old mode stays on screen until the new one's search has come. */
  choose(name) {
    if (name === this.nextMode.name || this.host.get("screen") === "race") return;
    this.nextMode = new MODE_CLASSES[name](this);
    this.inside = null;
    this.host.set?.("mode", name);
    this.show(this.incoming);
  }

  /** Show the inside of the fold at a step, which Python searches again unless that is done. */
  async unfold(recording, step) {
    const isIt = ({ status }) => status.inside?.key === recording.key && status.inside.step === step;
    let reply = this.incoming.find(isIt);
    if (!reply && this.line) {
      this.say("Opening the fold…");
      reply = await this.line.ask({ ask: "open", step, key: recording.key });
    }
    if (reply?.key) this.enter(reply.key);
    else this.say(reply?.error ?? "This fold had not been opened when the page was saved. Opening it needs Python.");
  }

  /** Go into an opened fold, or back out to a whole search. */
  enter(key, step) {
    for (const recording of this.recordings) this.cursors.set(recording.key, this.step);
    if (step !== undefined) this.cursors.set(key, step);
    this.inside = this.incoming.find((recording) => recording.key === key)?.status.inside ? key : null;
    this.show(this.incoming);
  }

  /** A passing remark, which the next move of the cursor clears. */
  say(remark) {
    this.remark = remark;
    this.redraw();
  }

  present(isPresenting) {
    this.isPresenting = isPresenting;
    this.host.set?.("present", isPresenting);
    if (isPresenting)
      this.element.requestFullscreen?.().catch(() => {}); // it fills the window even so
    else if (document.fullscreenElement) document.exitFullscreen();
    this.redraw();
  }

  /** Start talking to Python through `send`; replies go to `line.receive`. */
  connect(send) {
    this.line ??= new Line(this, send);
    this.line.reopen(send);
    return this.line;
  }

  get length() {
    return Math.max(0, ...this.recordings.map((recording) => recording.length));
  }

  get shortest() {
    return Math.min(...this.recordings.map((recording) => recording.length));
  }

  /** In a race between a short search and a long one, the early steps get more of each axis. */
  get isLopsided() {
    return this.length > 10 * this.shortest;
  }

  get isBusy() {
    return this.recordings.some((recording) => recording.isBusy);
  }

  /** Whether nothing more will be drawn or reported, until there is news or input. */
  get isSettled() {
    return !this.frame && !this.resting;
  }

  get isGrowing() {
    return (this.screen ? this.recordings : this.incoming).some(({ isBusy, status }) => isBusy || status.searching);
  }

  /** Larger trees take longer to lay out, so their batches come less often. */
  get nextPoll() {
    if (this.incoming.some(({ received, status }) => received < status.pieces)) return 0;
    if (this.status.busy || this.incoming.some(({ status }) => status.busy)) {
      return Math.min(20 * ++this.polls, Math.max(POLL_MS, Math.min(this.length / 40, 4000)));
    }
    this.polls = 0;
    return this.incoming.some(({ status }) => status.searching) ? 2 * POLL_MS : (this.host.heartbeat ?? null);
  }

  have() {
    return Object.fromEntries(this.incoming.map(({ key, received }) => [key, received]));
  }

  isActive() {
    return this.keys === document || this.element.matches(":focus-within");
  }

  destroy() {
    this.playing = false;
    this.line?.giveUp("closed");
    this.stopTheming();
    this.keys.removeEventListener("keydown", this.onKey);
  }

  /** Take in a reply. Unpacking is asynchronous, so it queues up. */
  take({ status, news }) {
    const known = new Map(this.incoming.map((recording) => [recording.key, recording]));
    const recordings = status.lanes.map((lane) => {
      return Object.assign(known.get(lane.key) ?? recordingFor(lane), { status: lane });
    });
    for (const part of news) recordings.find(({ key }) => key === part.key).receive(part);
    Object.assign(this, { status, incoming: recordings });
    this.loading = this.loading.catch(console.error).then(async () => {
      await Promise.all(recordings.map((recording) => recording.digest()));
      this.show(recordings);
    });
  }

  fail(words) {
    setText(this.placeholder, words);
    Object.assign(this, { screen: null, recordings: [] });
    this.element.replaceChildren(this.connection.element, this.placeholder);
  }

  show(incoming) {
    if (incoming.some((recording) => !this.incoming.includes(recording))) return; // others are on their way
    if (!incoming.length) return setText(this.placeholder, this.line?.hasSpoken ? "Waiting for a search…" : "Loading…");
    if (incoming[0].method.isOutside && this.nextMode.name !== "watch") return this.choose("watch");
    const part = incoming.find(({ key }) => key === this.inside);
    const recordings = part ? [part] : this.nextMode.select(incoming);
    const failure = recordings.find(({ length, status }) => !length && status.error)?.status.error;
    if (failure) this.fail(failure);
    if (!recordings.length || recordings.some(({ length }) => !length)) return;
    const isSame = recordings.length === this.recordings.length && recordings[0] === this.recordings[0];
    const opening = this.cursors.get(recordings[0].key) ?? (part && this.screen ? -1 : this.host.get("step"));
    if (!isSame || this.nextMode !== this.mode) this.build(recordings, isSame ? this.step : opening);
    // A new pause or failure draws the cursor to itself.
    const { pause, error } = recordings[0].status;
    const halt = this.mode.hidesFuture ? null : (pause?.step ?? (error ? -1 : null));
    if (halt !== this.halt && halt !== null) Object.assign(this, { wanted: halt, playing: false });
    if (halt === null && this.halt !== null && this.step === this.halt) this.wanted = -1;
    this.halt = halt;
    if (this.wanted !== null || this.mode.ownsCursor) this.seek(this.wanted);
    this.redraw();
  }

  build(recordings, step) {
    const isBreaking = this.screen?.side?.tab === "pause" && !recordings[0].status.inside;
    const focused = this.element.querySelector(":focus");
    Object.assign(this, { recordings, mode: this.nextMode, playing: false, step: 0, halt: null, remark: null });
    this.wanted = this.mode.begin(isBreaking ? -1 : step);
    this.transport = new Transport(this);
    this.screen = new (recordings.length > 1 ? RaceScreen : TreeScreen)(this);
    if (isBreaking && this.mode.name === "watch") this.screen.side.open("pause");
    this.element.replaceChildren(this.connection.element, this.transport.element, this.screen.element);
    if (focused) (focused.isConnected && !focused.disabled ? focused : this.element).focus({ preventScroll: true });
  }

  /** Go to a step, or as near as the search has come; -1 follows its end. */
  seek(step) {
    if (!this.screen) return;
    if (step !== this.wanted) this.remark = null;
    const last = Math.min(this.mode.last, this.length - 1);
    this.step = step < 0 || this.mode.ownsCursor ? last : Math.min(step, last);
    const isAhead = step > this.length - 1 || (step < 0 && !this.mode.hidesFuture);
    this.wanted = this.isGrowing && isAhead ? step : null;
    this.redraw();
  }

  jump(step) {
    this.seek(step);
    this.pause();
  }

  pause() {
    this.playing = false;
    clearTimeout(this.resting);
    const { screen } = this;
    const isTold = this.mode.name !== "drive" && !this.recordings[0]?.status.inside;
    this.resting = setTimeout(() => {
      this.resting = null;
      if (screen === this.screen && isTold) this.host.set?.("step", this.step);
    }, REST_MS);
    this.redraw();
  }

  toggle() {
    if (this.playing) return this.pause();
    if (this.mode.question) return;
    if (this.step === this.length - 1 && !this.isBusy) this.step = 0;
    Object.assign(this, { playing: true, wanted: null, owed: 1, lastFrame: performance.now() });
    this.redraw();
  }

  redraw = () => {
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      this.theme = themeFor(this.host.get("theme"));
      applyTheme(this.element, this.theme, this.keys === document);
      usePalette(this.theme, this.isPresenting);
      this.element.classList.toggle("present", this.isPresenting);
      this.connection.draw();
      if (!this.screen) return;
      if (this.playing) this.advance(performance.now());
      this.mode.draw(this.step);
      this.transport.draw();
      this.screen.draw(this.step);
    });
  };

  advance(now) {
    this.owed += (Math.min(now - this.lastFrame, 250) / 1000) * this.transport.speed.value;
    this.lastFrame = now;
    this.step = this.mode.advance(this.step, Math.floor(this.owed));
    this.owed %= 1;
    if (this.step === this.length - 1 && !this.isBusy) this.pause();
    this.redraw();
  }
}
