// Watch: the search makes the moves. The other modes change what they need of this one.

import { clamp } from "../data/format.js";

export class WatchMode {
  name = "watch";
  /** Whether nothing may show what comes after the cursor. */
  hidesFuture = false;
  /** Whether the cursor stays at the latest step, with no controls to move it. */
  ownsCursor = false;
  /** Rows that are selected, vertices to ring, the open question, and extra elements for the transport and the side. */
  picked = new Set();
  ringed = [];
  question = null;
  controls = null;
  card = null;

  constructor(stage) {
    this.stage = stage;
  }

  get recording() {
    return this.stage.recordings[0];
  }

  /** The furthest that the cursor may be put. */
  get last() {
    return this.stage.length - 1;
  }

  /** Which of the host's searches to show. */
  select(recordings) {
    return recordings.filter(({ status }) => status.role === "main");
  }

  /** Called when other searches come on screen. Returns the step to start from. */
  begin(step) {
    return step;
  }

  nudge(steps) {
    this.stage.jump(clamp(this.stage.step + steps, 0, this.last));
  }

  /** Where play has got to after this many more steps. */
  advance(step, steps) {
    return Math.min(step + steps, this.last);
  }

  /** These say whether the click was the mode's to deal with. */
  pickRow() {
    return false;
  }

  pickVertex() {
    return false;
  }

  togglePicked(row) {
    if (!this.picked.delete(row)) this.picked.add(row);
    this.stage.redraw();
    return true;
  }

  draw() {}
}
