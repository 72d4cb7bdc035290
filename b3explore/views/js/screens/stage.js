// The cursor, the clock and the data behind a screen.
//
// A host gives `get(name)`. It may also have `set(name, value)`, `uncover()`, `heartbeat` (ms between polls
// when nothing is going on) and `advice` (what to say when Python does not answer).

import { clamp } from "../data/format.js";
import { Line } from "../data/line.js";
import { Recording } from "../data/recording.js";
import { h, setText } from "../drawing/dom.js";
import { ConnectionNote } from "../panels/connection.js";
import { Transport } from "../panels/transport.js";
import { RaceScreen } from "./race_screen.js";
import { TreeScreen } from "./tree_screen.js";

const POLL_MS = 250;
const REST_MS = 150;

export class Stage {
  constructor(host) {
    Object.assign(this, { host, recordings: [], incoming: [], status: {}, step: 0, playing: false, line: null });
    Object.assign(this, { loading: Promise.resolve(), polls: 0, picture: host.get("picture") ?? "tree" });
    this.placeholder = h("p.loading", {}, "Loading the search…");
    this.connection = new ConnectionNote(this);
    // The two classes keep JupyterLab's MathJax away from labels with dollar signs.
    const attributes = { tabindex: 0, "data-lm-suppress-shortcuts": true, onclick: () => this.host.uncover?.() };
    this.element = h(".b3.tex2jax_ignore.mathjax_ignore", attributes, this.connection.element, this.placeholder);
    this.element.stage = this; // for tests and benchmarks
    this.keys = host.get("whole_page") ? document : this.element;
    this.keys.addEventListener("keydown", this.onKey);
    if (host.get("opening")?.status) this.take(host.get("opening"));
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
    return this.status.busy || this.incoming.some((recording) => recording.isBusy);
  }

  get isGrowing() {
    return this.incoming.some((recording) => recording.isBusy || recording.status.searching);
  }

  /** Larger trees take longer to lay out, so their batches come less often. */
  get nextPoll() {
    if (this.incoming.some(({ received, status }) => received < status.pieces)) return 0;
    if (this.status.busy || this.incoming.some(({ status }) => status.busy)) {
      return Math.min(20 * ++this.polls, Math.max(POLL_MS, this.length / 200));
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
    this.keys.removeEventListener("keydown", this.onKey);
  }

  /** Take in a reply. Unpacking is asynchronous, so it queues up. */
  take({ status, news }) {
    const known = new Map(this.incoming.map((recording) => [recording.key, recording]));
    const recordings = status.lanes.map((lane) => {
      return Object.assign(known.get(lane.key) ?? new Recording(lane.key), { status: lane });
    });
    for (const part of news) recordings.find(({ key }) => key === part.key).receive(part);
    Object.assign(this, { status, incoming: recordings });
    this.loading = this.loading.catch(console.error).then(async () => {
      await Promise.all(recordings.map((recording) => recording.digest()));
      this.show(recordings);
    });
  }

  show(recordings) {
    const failure = recordings.find(({ length, status }) => !length && status.error)?.status.error;
    setText(this.placeholder, failure ?? (recordings.length ? "Loading the search…" : "Waiting for a search…"));
    if (failure) this.element.replaceChildren(this.connection.element, this.placeholder);
    if (!recordings.length || recordings.some(({ length }) => !length)) return;
    if (recordings[0] !== this.recordings[0]) this.build(recordings);
    // A new pause or failure draws the cursor to itself.
    const { pause, error } = recordings[0].status;
    const halt = pause?.step ?? (error ? -1 : null);
    if (halt !== this.halt && halt !== null) Object.assign(this, { wanted: halt, playing: false });
    if (halt === null && this.halt !== null && this.step === this.halt) this.wanted = -1;
    this.halt = halt;
    if (this.wanted !== null) this.seek(this.wanted);
    this.redraw();
  }

  build(recordings) {
    const tab = this.screen?.side?.tab;
    Object.assign(this, { recordings, playing: false, step: 0, halt: null, wanted: this.host.get("step") });
    if (tab === "pause") this.wanted = -1;
    this.transport = new Transport(this);
    this.screen = new (this.host.get("screen") === "race" ? RaceScreen : TreeScreen)(this);
    if (tab === "pause") this.screen.side.open(tab);
    this.element.replaceChildren(this.connection.element, this.transport.element, this.screen.element);
  }

  /** Go to a step, or as near as the search has come; -1 follows its end. */
  seek(step) {
    if (!this.screen) return;
    const last = this.length - 1;
    this.step = step < 0 ? last : Math.min(step, last);
    this.wanted = this.isGrowing && (step < 0 || step > last) ? step : null;
    this.redraw();
  }

  jump(step) {
    this.seek(step);
    this.pause();
  }

  nudge(steps) {
    this.jump(clamp(this.step + steps, 0, this.length - 1));
  }

  pause() {
    this.playing = false;
    clearTimeout(this.resting);
    const { screen } = this;
    this.resting = setTimeout(() => screen === this.screen && this.host.set?.("step", this.step), REST_MS);
    this.redraw();
  }

  toggle() {
    if (this.playing) return this.pause();
    if (this.step === this.length - 1 && !this.isBusy) this.step = 0;
    Object.assign(this, { playing: true, wanted: null, owed: 1, lastFrame: performance.now() });
    this.redraw();
  }

  redraw = () => {
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      this.connection.draw();
      if (!this.screen) return;
      if (this.playing) this.advance(performance.now());
      this.transport.draw();
      this.screen.draw(this.step);
    });
  };

  advance(now) {
    this.owed += (Math.min(now - this.lastFrame, 250) / 1000) * this.transport.speed.value;
    this.lastFrame = now;
    this.step = Math.min(this.step + Math.floor(this.owed), this.length - 1);
    this.owed %= 1;
    if (this.step === this.length - 1 && !this.isBusy) this.pause();
    this.redraw();
  }

  onKey = (event) => {
    const [target] = event.composedPath();
    if (!this.screen || event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key === "Escape") return this.host.uncover?.();
    // A menu keeps its letters, ↑, ↓ and Enter; the rest go on steering the search after it was used.
    const isInMenu = target.matches?.("select") && /^\S$/.test(event.key);
    const isTyping = isInMenu || target.matches?.("textarea, input:not(.timeline)");
    if (!isTyping && this.transport.onKey(event)) {
      event.preventDefault();
      event.stopPropagation();
    }
  };
}
