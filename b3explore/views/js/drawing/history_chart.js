// A quantity against the steps of one or more searches, drawn up to the cursor.

import { clamp, digitsApart, number, whole } from "../data/format.js";
import { h, Surface } from "./dom.js";
import { rule, write } from "./marks.js";
import { COLOURS, PEN } from "./palette.js";

export class HistoryChart {
  constructor(stage, title, format = number) {
    Object.assign(this, { stage, format });
    this.heading = h("header", {}, h("b", {}, title));
    this.caption = h("p.caption");
    this.surface = new Surface(title, stage.redraw);
    this.element = h(".card.history", {}, this.heading, this.caption, this.surface.element);
    this.surface.canvas.addEventListener("click", (event) => stage.jump(this.stepAt(event.offsetX)));
  }

  /**
   * Each line is {values, step, colour, dashes}, with `upTo` (more values) and `limitColour` for a second line and
   * the gap between them. Each reference is a value.
   */
  draw(lines, length, [low, high], references = []) {
    const context = this.surface.begin();
    if (!context) return;
    const { em, weight } = PEN;
    const ticks = [low, (low + high) / 2, high];
    const labels = ticks.map((value) => this.format(value, digitsApart([low, high], ticks[1], 0, 3)));
    const box = {
      left: Math.max(3.8 * em, ...labels.map((label) => context.measureText(label).width + 7)),
      right: this.surface.width - em,
      top: 0.7 * em,
      bottom: this.surface.height - 1.6 * em,
    };
    const isLogarithmic = this.stage.isLopsided;
    const [warp, unwarp] = isLogarithmic ? [Math.log1p, Math.expm1] : [Number, Number];
    const perStep = (box.right - box.left) / warp(Math.max(length - 1, 1));
    const x = (step) => box.left + perStep * warp(step);
    const y = (value) => box.bottom - clamp((value - low) / (high - low || 1), 0, 1) * (box.bottom - box.top);
    this.stepAt = (at) => Math.max(Math.round(unwarp((at - box.left) / perStep)), 0);
    for (const [at, value] of ticks.entries()) {
      rule(context, box.left, y(value), box.right, y(value), COLOURS.grid);
      write(context, labels[at], box.left - 5, y(value), COLOURS.soft, "right");
    }
    const decades = [10, 100, 1e3, 1e4, 1e5].filter((step) => isLogarithmic && x(step) < box.right - 12 * em);
    for (const step of [0, ...decades]) write(context, whole(step), x(step), box.bottom + em, COLOURS.soft, "center");
    const end = `step ${whole(length - 1)}${isLogarithmic ? " (log)" : ""}`;
    write(context, end, box.right, box.bottom + em, COLOURS.soft, "right");
    const isInside = (value) => low <= value && value <= high;
    for (const value of references.filter(isInside))
      rule(context, box.left, y(value), box.right, y(value), COLOURS.soft, 1, [2, 3]);

    // One sample a pixel is enough, since these quantities only ever move one way.
    const stairs = (values, step) => {
      const corners = [];
      for (let at = box.left, before = values[0]; at < x(step) + 1; at++) {
        const isLast = at >= x(step);
        const value = values[isLast ? step : Math.min(Math.floor(unwarp((at - box.left) / perStep)), step)];
        if (at === box.left || isLast || value !== before) corners.push([at, before], [at, value]);
        before = value;
      }
      return corners;
    };
    const trace = (corners, step, colour, dashes, width) => {
      Object.assign(context, { strokeStyle: colour, fillStyle: colour, lineWidth: width * weight });
      context.beginPath();
      corners.forEach(([at, value], place) => {
        const isSeen = isInside(value) || (place % 2 && isInside(corners[place - 1][1]));
        context[isSeen ? "lineTo" : "moveTo"](at, y(value));
      });
      context.setLineDash(dashes);
      context.stroke();
      context.setLineDash([]);
      const last = corners.at(-1)[1];
      context.beginPath();
      if (isInside(last)) context.arc(x(step), y(last), 0.3 * em, 0, 2 * Math.PI);
      context.fill();
    };
    for (const { values, upTo, step, colour, limitColour = colour, dashes = [] } of lines) {
      const own = stairs(values, step);
      if (upTo) {
        const limit = stairs(upTo, step);
        context.beginPath();
        for (const [at, value] of [...own, ...limit.toReversed()]) context.lineTo(at, y(value));
        context.fillStyle = `${limitColour}${lines.length > 1 ? "16" : "26"}`;
        context.fill();
        trace(limit, step, limitColour, dashes, lines.length > 1 ? 1.2 : 2);
      }
      trace(own, step, colour, dashes, 2);
    }
  }
}

/**
 * A range for B and the best ceiling, from what has happened up to each cursor: an axis must not give away the ending.
 * One terrible early value must not flatten the rest.
 */
export function gapRange(recordings, steps, references = []) {
  const [current, earlier] = [[], [...references]];
  recordings.forEach((recording, at) => {
    const { columns, updates, meta } = recording;
    const step = steps[at];
    current.push(columns.possible[step], ...(recording.hasBound(step) ? [columns.bound[step]] : []));
    earlier.push(
      columns.possible[0],
      ...updates
        .slice(meta.top - 1)
        .filter((update) => update <= step)
        .map((update) => columns.bound[update]),
    );
    // A ceiling that starts out infinite first shows at some step between.
    for (let part = 1; part < 32; part++) earlier.push(columns.possible[Math.floor((step * part) / 32)]);
  });
  const now = current.filter(Number.isFinite);
  const reach = 4 * Math.max(...now.map(Math.abs));
  const seen = [
    ...now,
    ...earlier.filter((value) => Number.isFinite(value) && (reach <= 0 || Math.abs(value) <= reach)),
  ];
  if (!seen.length) return [0, 1];
  const [least, most] = [Math.min(...seen), Math.max(...seen)];
  const margin = 0.15 * (most - least) || 0.3 * Math.abs(most) || 1;
  if (recordings[0].meta.minimize) return [least, most + margin];
  return [least >= 0 ? Math.max(least - margin, 0) : least - margin, most];
}
