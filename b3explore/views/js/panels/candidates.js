// @ts-check
// The table of a problem whose rows are each taken or left, with their states at the cursor.

import { number, whole } from "../data/format.js";
import { h, setText } from "../drawing/dom.js";

const MOST_LINES = 200;

export class CandidateTable {
  /** @type {HTMLTableRowElement[] | null} */
  lines = null;
  /** @type {HTMLElement} */
  element = h(".scroll.numbers", { tabindex: 0, role: "region", "aria-label": "The problem's numbers" });

  /**
   * @param {import("../screens/family.js").Stage} stage
   * @param {import("../screens/family.js").Meta} meta
   * @param {{digits?: number, states?: Record<string, string>, extra?: [head: string, figureOf: (cells: number[]) => string]}} style
   */
  constructor(stage, meta, style = {}) {
    this.stage = stage;
    this.meta = meta;
    this.style = style;
  }

  build() {
    const { table, labels, short, noun } = this.meta;
    const { digits = 3, extra } = this.style;
    const total = Math.min(table?.cells.length ?? labels.length, MOST_LINES);
    const text = (/** @type {string | number} */ cell) => (typeof cell === "string" ? cell : number(cell, digits));
    const lines = Array.from({ length: total }, (_, row) => {
      const cells = table?.cells[row] ?? [];
      const figures = [...cells.map(text), ...(extra ? [extra[1](cells)] : [])].map((figure) => h("td", {}, figure));
      const name = h("th", { scope: "row", title: labels[row] }, short[row]);
      return h("tr", { onclick: () => this.stage.mode.pickRow(row) }, name, figures, h("td.state"));
    });
    const heads = [noun, ...(table?.columns ?? []), ...(extra ? [extra[0]] : []), "state"];
    const header = heads.map((head) => h("th", { scope: "col" }, head));
    this.element.append(h("table", {}, h("tr", {}, header), lines));
    if (total < labels.length || table?.isWhole === false) {
      const listed = `${whole(total)} rows and ${table?.columns.length ?? 0} columns`;
      this.element.append(h("p.soft", {}, `Only the first ${listed} are listed.`));
    }
    return lines;
  }

  /** @param {{stateOf: (row: number) => string, touched: Set<number>}} states */
  draw({ stateOf, touched }) {
    this.lines ??= this.build();
    for (const [row, line] of this.lines.entries()) {
      const look = `${stateOf(row)}${touched.has(row) ? " touched" : ""}${this.stage.mode.picked.has(row) ? " picked" : ""}`;
      if (line.className !== look) line.className = look;
      setText(line.lastChild, this.style.states?.[stateOf(row)] ?? stateOf(row));
    }
  }
}
