// The problem itself at the cursor: its numbers, and for two columns or a knapsack a picture.

import { number, whole } from "../data/format.js";
import { DOWN, UP } from "../data/recording.js";
import { chooser, h, refill, Surface, setText } from "../drawing/dom.js";
import { drawPlane } from "../drawing/plane_picture.js";
import { rowStates } from "./summaries.js";

const MOST_LINES = 200;

export class ProblemPane {
  constructor(stage, recording, onPick) {
    Object.assign(this, { stage, recording, onPick });
    const { table, sack } = recording.meta;
    this.caption = h("p.about");
    this.sack = sack && h(".sack", { role: "img" });
    this.plane = table?.isPlane && new Surface("The rows as arrows in the plane", stage.redraw);
    const sides = { up: ["Fixed rows", "The upward test"], down: ["Remaining rows", "The downward test"] };
    this.side = chooser("Ellipse of", sides, (direction) => {
      this.chosen = { direction, step: this.step };
      stage.redraw();
    });
    this.side.element.classList.add("small");
    this.box = h(".scroll.numbers", { tabindex: 0, role: "region", "aria-label": "The problem's numbers" });
    const picture = this.plane && [this.side.element, this.plane.element];
    this.element = h(".pane.problem-pane", {}, this.sack, picture || [], this.caption, this.box);
  }

  build() {
    const { table, labels, short, sack, noun } = this.recording.meta;
    const total = Math.min(table?.cells.length ?? labels.length, MOST_LINES);
    const text = (cell) => (cell.length ? cell : number(cell, sack ? 6 : 3));
    const heads = [noun, ...(table?.columns ?? []), ...(sack ? ["per weight"] : []), "state"];
    this.lines = Array.from({ length: total }, (_, row) => {
      const cells = table?.cells[row] ?? [];
      const figures = [...cells.map(text), ...(sack ? [cells[1] ? number(cells[0] / cells[1], 3) : "∞"] : [])];
      const name = h("th", { scope: "row", title: labels[row] }, short[row]);
      return h(
        "tr",
        { onclick: () => this.onPick(row) },
        name,
        figures.map((figure) => h("td", {}, figure)),
        h("td.state"),
      );
    });
    const part = total < labels.length || table?.isWhole === false;
    const note =
      part &&
      h("p.soft", {}, `Only the first ${whole(total)} rows and ${table?.columns.length ?? 0} columns are listed.`);
    const header = h(
      "tr",
      {},
      heads.map((head) => h("th", { scope: "col" }, head)),
    );
    this.box.append(h("table", {}, header, this.lines), note || "");
  }

  draw(step) {
    const { recording } = this;
    const { meta } = recording;
    this.step = step;
    if (!this.lines) this.build();
    const { stateOf, touched } = rowStates(recording, step);
    this.lines.forEach((line, row) => {
      const look = `${stateOf(row)}${touched.has(row) ? " touched" : ""}${this.stage.mode.picked.has(row) ? " picked" : ""}`;
      if (line.className !== look) line.className = look;
      setText(line.lastChild, meta.sack && stateOf(row) === "fixed" ? "packed" : stateOf(row));
    });
    if (this.sack) this.drawSack(stateOf);
    else if (this.plane) this.drawGeometry(step, stateOf);
    else setText(this.caption, meta.table?.caption ?? "");
  }

  drawGeometry(step, stateOf) {
    const { meta, columns } = this.recording;
    const own = { [UP]: "up", [DOWN]: "down" }[columns.direction[step]];
    const hasFixed = meta.labels.some((_, row) => stateOf(row) === "fixed");
    const direction = this.chosen?.step === step ? this.chosen.direction : (own ?? (hasFixed ? "up" : "down"));
    this.side.show(direction);
    const context = this.plane.begin();
    if (!context) return;
    // While a question is open, the region would answer it.
    const bound = this.stage.mode.question ? 0 : columns.level[step];
    const { ellipse, hasRegion, isEmpty } = drawPlane(context, this.plane, { meta, stateOf, bound, direction });
    const [long, short] = ellipse.axes.map((axis) => number(axis, 3));
    const rows = direction === "up" ? "fixed" : "remaining";
    const shape = isEmpty
      ? "No row is fixed yet."
      : `The ${rows} rows make an ellipse with half-axes ${long} and ${short}.`;
    const aim = meta.size > 1 ? " A winner's ellipse must hold the circle." : "";
    setText(
      this.caption,
      shape + (hasRegion ? " A row that ends in the shade fails the upward test." : bound ? aim : ""),
    );
  }

  /** The packed items, and then the relaxation's filling in the order that Python gave. */
  drawSack(stateOf) {
    const { sack, table, short } = this.recording.meta;
    const weightOf = (item) => table.cells[item]?.[1] ?? 0;
    const packed = [...short.keys()].filter((item) => stateOf(item) === "fixed");
    const parts = packed.map((item) => ({ item, share: 1, look: "packed" }));
    let room = packed.reduce((left, item) => left - weightOf(item), sack.capacity);
    const isOver = room < -sack.slack;
    for (const item of sack.queue) {
      if (stateOf(item) !== "candidate" || isOver || (room <= sack.slack && weightOf(item))) continue;
      const share = weightOf(item) <= room + sack.slack ? 1 : room / weightOf(item);
      parts.push({ item, share, look: share < 1 ? "split" : "whole" });
      room -= share * weightOf(item);
    }
    const value = parts.reduce((total, { item, share }) => total + share * (table.cells[item]?.[0] ?? 0), 0);
    const nameOf = ({ item, share }) =>
      share < 1 ? `${number(share * weightOf(item), 4)}/${number(weightOf(item), 4)} of ${short[item]}` : short[item];
    refill(this.sack, JSON.stringify(parts), () =>
      parts.map((part) => {
        const style = `width:${(100 * part.share * weightOf(part.item)) / sack.capacity}%`;
        return h(`span.${part.look}`, { style, title: nameOf(part) }, short[part.item]);
      }),
    );
    this.sack.classList.toggle("over", isOver);
    this.sack.ariaLabel = `In the sack: ${parts.map(nameOf).join(", ") || "nothing"}`;
    const split = parts.find(({ share }) => share < 1);
    const rest =
      parts.length > packed.length
        ? ` Pale items fill it up by value per weight${split ? `, with ${nameOf(split)}` : ""}.`
        : "";
    const worth = isOver
      ? "The packed items are too heavy."
      : `As filled it is worth ${split ? "at most " : ""}${number(value, 4, split ? 1 : 0)}.`;
    setText(this.caption, `The sack holds ${number(sack.capacity, 6)}.${rest} ${worth}`);
  }
}
