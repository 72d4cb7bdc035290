// The rows' names, each with its state.

import { number, whole } from "../data/format.js";
import { capitalised } from "../data/wording.js";
import { h, refill } from "../drawing/dom.js";

const MOST_CHIPS = 130;

export class RowChips {
  constructor(stage, recording, onClick, extra) {
    Object.assign(this, { stage, recording, onClick });
    this.key = h(".key");
    this.list = h(".chips");
    this.element = h(".rows", {}, h(".controls", {}, this.key, extra), this.list);
  }

  /** With `picked`, the chips show a subset being chosen, not the node. */
  draw(step, picked) {
    const { labels, short, noun, table } = this.recording.meta;
    const { stateOf, touched } = picked
      ? { stateOf: (row) => (picked.has(row) ? "fixed" : "candidate"), touched: new Set() }
      : this.recording.rowStates(step);
    const rows = { fixed: [], candidate: [], dropped: [] };
    for (let row = 0; row < labels.length; row++) rows[stateOf(row)].push(row);
    const tally = Object.entries(picked ? {} : rows).map(([state, own]) => [state, `${whole(own.length)} ${state}`]);
    const isCapped = labels.length > MOST_CHIPS;
    refill(this.key, tally.join(), () => [
      h("b", { title: isCapped && `Only ${MOST_CHIPS} are listed` }, `${capitalised(noun)}s`),
      tally.map(([state, words]) => h(`span.chip.${state}`, {}, words)),
    ]);
    const shown = isCapped ? Object.values(rows).flat().slice(0, MOST_CHIPS) : [...labels.keys()];
    const onclick = (event) => this.onClick(+event.target.dataset.row);
    shown.forEach((row, at) => {
      const chip = this.list.children[at] ?? this.list.appendChild(h("button", { type: "button", onclick }));
      const isPicked = this.stage.mode.picked.has(row);
      const look = `chip ${stateOf(row)}${touched.has(row) ? " touched" : ""}${isPicked ? " picked" : ""}`;
      if (chip.className === look && chip.dataset.row === String(row)) return;
      const cells = table?.cells[row]?.slice(0, 12).map((cell) => (cell.length ? cell : number(cell, 3)));
      const title = labels[row] + (cells ? `: ${cells.join(", ")}` : "");
      Object.assign(chip, {
        className: look,
        textContent: short[row],
        title,
        ariaLabel: `${short[row]}, ${stateOf(row)}`,
      });
      chip.ariaPressed = isPicked || null;
      chip.dataset.row = row;
    });
  }
}
