// Says so when Python cannot be heard, and what to do about it.

import { h, setText } from "../drawing/dom.js";

const STILL_PLAYS = "What has arrived still plays.";
const NO_ANSWER =
  "Python is not answering, so the search is shown as far as it had come. If a cell is running, wait for it. " +
  'In a saved or exported notebook, run the cell again; view.save("search.html") keeps a whole search.';

export class ConnectionNote {
  constructor(stage) {
    this.stage = stage;
    this.element = h("p.notice.connection", { role: "status", hidden: true });
  }

  get words() {
    const { line, host, isGrowing, screen } = this.stage;
    if (host.note) return host.note;
    if (line?.state === "lost") return `The connection to the server is lost. Reconnecting… ${STILL_PLAYS}`;
    const isNeeded = isGrowing || !screen || line?.questions.length;
    if (!isNeeded || !["silent", "closed"].includes(line?.state)) return "";
    return host.advice?.() ?? NO_ANSWER;
  }

  draw() {
    const { words } = this;
    setText(this.element, words);
    this.element.hidden = !words;
  }
}
