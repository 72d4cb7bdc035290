// The cursor, the clock and the data behind a screen.
//
// A host gives `get(name)`; a live one also has `set(name, value)`, `poll()`, `uncover()` and `ask(request)`.

import { h } from "./dom.js";
import { clamp } from "./format.js";
import { RaceScreen } from "./race_screen.js";
import { Recording } from "./recording.js";
import { Transport } from "./transport.js";
import { TreeScreen } from "./tree_screen.js";

const POLL_MS = 250;
const REST_MS = 150;

export class Stage {
  constructor(host) {
    Object.assign(this, { host, recordings: [], step: 0, wanted: host.get("step"), playing: false, loading: Promise.resolve() });
    // The two classes keep JupyterLab's MathJax away from labels with dollar signs.
    this.element = h(".b3.tex2jax_ignore.mathjax_ignore", { tabindex: 0, "data-lm-suppress-shortcuts": true }, h("p.loading", {}, "Loading the search…"));
    this.element.stage = this; // for tests and benchmarks
    this.element.addEventListener("click", () => host.uncover?.());
    this.picture = host.get("picture");
    this.keys = host.get("whole_page") ? document : this.element;
    this.keys.addEventListener("keydown", this.onKey);
    this.poller = host.poll && setInterval(() => this.isBusy && this.element.isConnected && host.poll(), POLL_MS);
    this.load();
  }

  get length() {
    return Math.max(...this.recordings.map((recording) => recording.length));
  }

  get shortest() {
    return Math.min(...this.recordings.map((recording) => recording.length));
  }

  /** In a race between a short search and a long one, the early steps get more of each axis. */
  get isLopsided() {
    return this.length > 10 * this.shortest;
  }

  get isBusy() {
    return this.recordings.some((recording) => recording.status.busy);
  }

  isActive() {
    return this.keys === document || this.element.matches(":focus-within");
  }

  destroy() {
    this.playing = false;
    clearInterval(this.poller);
    this.keys.removeEventListener("keydown", this.onKey);
  }

  /** Take in whatever the host has that is new. Calls queue up, since unpacking is asynchronous. */
  load() {
    this.loading = this.loading.catch(console.error).then(async () => {
      const status = this.host.get("status");
      const lanes = status.lanes.map((_, at) => this.host.get(`lane${at}`));
      if (lanes.some((lane, at) => lane.key !== status.lanes[at].key)) return; // the rest is on its way
      const isSame = lanes.map((lane) => lane.key).join() === this.recordings.map((recording) => recording.key).join();
      const recordings = isSame ? this.recordings : lanes.map((lane) => new Recording(lane));
      await Promise.all(recordings.map((recording, at) => recording.absorb(lanes[at])));
      recordings.forEach((recording, at) => (recording.status = status.lanes[at]));
      Object.assign(this, { recordings, status });
      if (!isSame) this.build();
      if (this.wanted !== null) this.seek(this.wanted);
      this.redraw();
    });
  }

  build() {
    Object.assign(this, { playing: false, step: 0, wanted: this.host.get("step") });
    this.transport = new Transport(this);
    this.screen = new (this.host.get("mode") === "race" ? RaceScreen : TreeScreen)(this);
    this.element.replaceChildren(this.transport.element, this.screen.element);
  }

  /** Go to a step, or as near as the search has come; -1 follows its end. */
  seek(step) {
    if (!this.screen) return;
    const last = this.length - 1;
    this.step = step < 0 ? last : Math.min(step, last);
    this.wanted = this.isBusy && (step < 0 || step > last) ? step : null;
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
    const isTyping = target.matches?.("textarea, input:not(.timeline)") || (target.matches?.("select") && /^\S$/.test(event.key));
    if (!isTyping && this.transport.onKey(event)) {
      event.preventDefault();
      event.stopPropagation();
    }
  };
}
