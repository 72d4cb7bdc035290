// A quantity against the steps of one or more searches, drawn up to the cursor.

import { Surface, h } from "./dom.js";
import { clamp, number, whole } from "../data/format.js";
import { COLOURS, rule, write } from "./marks.js";

export class HistoryChart {
  constructor(stage, title, format = (value) => number(value, 3)) {
    Object.assign(this, { stage, format });
    this.heading = h("span.figure");
    this.surface = new Surface(title, stage.redraw);
    this.element = h(".card.history", {}, h("header", {}, h("b", {}, title), this.heading), this.surface.element);
    this.surface.canvas.addEventListener("click", (event) => stage.jump(this.stepAt(event.offsetX)));
  }

  /** Each line is {values, step, colour, dashes}; each reference is [name, value]. */
  draw(lines, length, [low, high], references = []) {
    const context = this.surface.begin();
    if (!context) return;
    const box = { left: 44, right: this.surface.width - 10, top: 8, bottom: this.surface.height - 18 };
    const isLogarithmic = this.stage.isLopsided;
    const [warp, unwarp] = isLogarithmic ? [Math.log1p, Math.expm1] : [Number, Number];
    const perStep = (box.right - box.left) / warp(Math.max(length - 1, 1));
    const x = (step) => box.left + perStep * warp(step);
    const y = (value) => box.bottom - clamp((value - low) / (high - low || 1), 0, 1) * (box.bottom - box.top);
    this.stepAt = (at) => Math.max(Math.round(unwarp((at - box.left) / perStep)), 0);
    for (const value of [low, (low + high) / 2, high]) {
      rule(context, box.left, y(value), box.right, y(value), COLOURS.grid);
      write(context, this.format(value), box.left - 5, y(value), COLOURS.soft, "right");
    }
    const decades = [10, 100, 1e3, 1e4, 1e5].filter((step) => isLogarithmic && x(step) < box.right - 130);
    for (const step of [0, ...decades]) write(context, whole(step), x(step), box.bottom + 11, COLOURS.soft, "center");
    write(context, `${whole(length - 1)} steps${isLogarithmic ? " (log)" : ""}`, box.right, box.bottom + 11, COLOURS.soft, "right");
    const isInside = (value) => low <= value && value <= high;
    for (const [, value] of references) if (isInside(value)) rule(context, box.left, y(value), box.right, y(value), COLOURS.soft, 1, [2, 3]);
    for (const { values, step, colour, dashes = [] } of lines) {
      context.beginPath();
      let before = values[0];
      // One sample a pixel is enough, since these quantities only ever move one way.
      for (let at = box.left; at < x(step) + 1; at++) {
        const value = values[at >= x(step) ? step : Math.min(Math.floor(unwarp((at - box.left) / perStep)), step)];
        if (isInside(before) || isInside(value)) [before, value].forEach((height) => context.lineTo(at, y(height)));
        before = value;
      }
      Object.assign(context, { strokeStyle: colour, fillStyle: colour, lineWidth: 2 });
      context.setLineDash(dashes);
      context.stroke();
      context.setLineDash([]);
      context.beginPath();
      if (isInside(values[step])) context.arc(x(step), y(values[step]), 3.5, 0, 2 * Math.PI);
      context.fill();
    }
    // Names go under their lines, pushed apart where the values are close.
    let above = -Infinity;
    [...references].sort((a, b) => b[1] - a[1]).forEach(([name, value], at) => {
      above = clamp(y(value) + 7, above + 12, box.bottom + 6 - 12 * (references.length - at));
      write(context, `${name} ${number(value, 3)}${value < low ? " ↓" : value > high ? " ↑" : ""}`, box.left + 3, above, COLOURS.soft, "left", true);
    });
  }
}

/** A range that shows how B moves. One terrible value, early on or from a heuristic, must not flatten the rest. */
export function boundRange(recordings, references = []) {
  const seen = recordings.flatMap(({ updates, columns }) => updates.map((step) => columns.bound[step]));
  const values = [...seen, ...references.map(([, value]) => value)].filter(Number.isFinite).sort((a, b) => a - b);
  const { minimize } = recordings[0].meta;
  const best = values.at(minimize ? 0 : -1) ?? 1;
  const near = values.filter((value) => best <= 0 || (minimize ? value < 5 * best : value > 0.3 * best));
  const [least, most] = [near[0] ?? best, near.at(-1) ?? best];
  const margin = 0.25 * (most - least) || 0.1 * Math.abs(best) || 1;
  return minimize ? [least, most + margin] : [least >= 0 ? Math.max(least - margin, 0) : least - margin, most];
}
