// Inside a fold: the way back out, and a word on what is shown.

import { whole } from "../data/format.js";
import { button, h, setText } from "../drawing/dom.js";

export class Trail {
  constructor(stage, recording) {
    Object.assign(this, { stage, recording, words: h("span.words", { role: "status" }) });
    const around = [];
    for (let own = recording; own.status.inside; own = around[0]) {
      around.unshift(stage.incoming.find(({ key }) => key === own.status.inside.key));
    }
    const links = around.map(({ key, meta, status }) => {
      const name = status.inside ? `fold of ${whole(meta.part)}` : "Whole search";
      return button(`‹ ${name}`, `${name}: go back out to it`, () => stage.enter(key));
    });
    this.element = h(".notice.trail", {}, links, this.words);
  }

  draw() {
    const { meta, totals, isBusy } = this.recording;
    const nodes = totals.nodes.at(-1);
    const now = isBusy ? "" : nodes === meta.part ? ", in just as many" : `, this time in ${whole(nodes)}`;
    const words = this.stage.remark ?? (meta.part ? `A fold of ${whole(meta.part)} nodes, searched again${now}.` : "");
    setText(this.words, words);
    this.element.hidden = !words;
  }
}
