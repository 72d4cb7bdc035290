// @ts-check
// The feasible region of two variables, as branching has left it.

import { number } from "../../data/format.js";
import { h, Surface } from "../../drawing/dom.js";
import { drawMarks, rule, write } from "../../drawing/marks.js";
import { COLOURS, PEN } from "../../drawing/palette.js";
import { boundOf } from "../../textbook/words.js";
import { clipped, excess, frameOf, rectangle, slab } from "./polygon.js";
import { narrowed, rootRanges } from "./values.js";

/** @typedef {import("./polygon.js").Point} Point */
/** @typedef {CanvasRenderingContext2D} Pen */

const MOST_PIECES = 120;
const LEAST_SPACING = 7; // pixels between lattice points

export class Region {
  /** @type {{point: Point | null, ask?: (typed: string, point: Point) => void} | null} */
  tool = null;
  /** @type {number[][]} The boxes of the labels so far. */
  written = [];

  /**
   * @param {import("../../screens/family.js").Stage} stage
   * @param {import("../../textbook/recording.js").TextbookRecording} recording
   */
  constructor(stage, recording) {
    this.recording = recording;
    this.ranges = rootRanges(recording.meta);
    /** @type {[a: number, b: number, low: number | null, high: number | null, words: string][]} */
    this.rows = recording.meta.program.plane;
    this.sides = this.rows.flatMap(([a, b, low, high]) => slab(a, b, low ?? -Infinity, high ?? Infinity));
    this.frame = frameOf([...this.sides, ...sidesOf(this.ranges)]);
    this.surface = new Surface("The feasible region, with its whole points", stage.redraw);
    this.surface.canvas.addEventListener("click", (/** @type {MouseEvent} */ event) => this.click(event));
    const keys = { here: "this node", waits: "open", done: "closed", removed: "removed: not whole" };
    Object.assign(keys, { relaxed: "the LP's point", level: `equal ${recording.meta.symbol}`, dot: "solutions" });
    const key = Object.entries(keys).map(([look, words]) => h("span", {}, h(`i.${look}`), words));
    this.element = h(".region", {}, this.surface.element, h(".legend", {}, key));
  }

  /** The pixels at which each axis begins and ends. */
  get box() {
    const { width, height } = this.surface;
    return [
      [2.6 * PEN.em, width - 0.4 * PEN.em],
      [height - 1.6 * PEN.em, 0.4 * PEN.em],
    ];
  }

  /** @param {Point} point */
  at(point) {
    return this.box.map(([from, to], axis) => {
      const [low, high] = this.frame[axis];
      return from + ((to - from) * (point[axis] - low)) / (high - low);
    });
  }

  /** @param {MouseEvent} event */
  click({ offsetX, offsetY }) {
    const point = this.box.map(([from, to], axis) => {
      const [low, high] = this.frame[axis];
      const value = low + ((high - low) * ([offsetX, offsetY][axis] - from)) / (to - from);
      return this.recording.meta.program.whole[axis] ? Math.round(value) + 0 : +value.toPrecision(2);
    });
    this.tool?.ask?.(point.join(", "), point);
  }

  /**
   * @param {number} step
   * @param {number} vertex
   * @param {any} tool
   */
  draw(step, vertex, tool) {
    const /** @type {Pen | null} */ context = this.surface.begin();
    if (!context) return;
    Object.assign(this, { tool, written: [] });
    this.drawAxes(context);
    const [[left, right], [bottom, top]] = this.box;
    context.save();
    context.beginPath();
    context.rect(left, top, right - left, bottom - top);
    context.clip();
    const border = this.drawPieces(context, step, vertex);
    const lines = this.rows.flatMap(([a, b, low, high, words]) =>
      [...new Set([low, high])].flatMap((limit) =>
        limit === null ? [] : [{ ends: this.line(context, a, b, limit, COLOURS.soft, 1, []), words }],
      ),
    );
    this.drawLattice(context);
    context.restore();
    const [across, up] = this.recording.meta.short;
    this.label(context, `${across} →`, [[right, bottom - 0.6 * PEN.em, -1]], COLOURS.ink);
    this.label(context, `↑ ${up}`, [[left, top + 0.4 * PEN.em, 1]], COLOURS.ink);
    this.drawPoints(context, step, vertex);
    this.labelLine(context, border, this.recording.tree.label[vertex], COLOURS.ink);
    for (const { ends, words } of lines.slice(0, 6)) this.labelLine(context, ends, words, COLOURS.soft);
  }

  /** @param {Pen} context */
  drawAxes(context) {
    const [[left, right], [bottom, top]] = this.box;
    for (const [axis, [low, high]] of this.frame.entries()) {
      const rough = (high - low) / 8;
      const power = 10 ** Math.floor(Math.log10(rough));
      const tick = Math.max([1, 2, 5, 10].map((own) => own * power).find((own) => own >= rough) ?? 1, 1);
      for (let count = Math.ceil(low / tick); count * tick <= high; count++) {
        const [x, y] = this.at([count * tick, count * tick]);
        const [colour, words] = [count ? COLOURS.grid : COLOURS.faint, number(count * tick + 0)];
        if (axis) rule(context, left, y, right, y, colour);
        else rule(context, x, top, x, bottom, colour);
        if (axis) write(context, words, left - 4, y, COLOURS.soft, "right");
        else write(context, words, x, bottom + 0.9 * PEN.em, COLOURS.soft, "center");
      }
    }
  }

  /**
   * The whole region is hatched, and each leaf of the tree covers its own part. What still shows was removed.
   * Returns the ends of the line of the latest decision.
   * @param {Pen} context
   * @param {number} step
   * @param {number} shown
   */
  drawPieces(context, step, shown) {
    const { recording } = this;
    const { tree } = recording;
    const region = clipped(rectangle(this.frame), this.sides);
    /** @type {(ranges: number[][], fill: string, edge: string, width: number) => void} */
    const paint = (ranges, fill, edge, width) => {
      context.beginPath();
      for (const corner of clipped(region, sidesOf(ranges)))
        context.lineTo(.../** @type {[number, number]} */ (this.at(corner)));
      context.closePath();
      Object.assign(context, { strokeStyle: edge, lineWidth: width * PEN.weight, lineJoin: "round", lineCap: "round" });
      for (const colour of fill ? [COLOURS.card, fill] : []) {
        context.fillStyle = colour;
        context.fill();
      }
      context.stroke();
    };
    paint(this.ranges, `${COLOURS.down}10`, COLOURS.faint, 1);
    context.save();
    context.clip();
    const { width, height } = this.surface;
    for (let x = 0; x < width + height; x += 6) rule(context, x, 0, x - height, height, `${COLOURS.down}70`);
    context.restore();
    const pieces = [{ vertex: 0, ranges: this.ranges }];
    for (const { vertex, ranges } of pieces) {
      const children = pieces.length < MOST_PIECES ? tree.children(vertex, step) : [];
      pieces.push(
        ...children.map((child) => ({ vertex: child, ranges: narrowed(ranges, [recording.decision(child)]) })),
      );
      const isOpen = tree.resolved[vertex] > step || tree.count[vertex];
      if (!children.length)
        paint(
          ranges,
          isOpen ? `${COLOURS.limit}30` : COLOURS.shade,
          isOpen ? `${COLOURS.limit}90` : COLOURS.faint,
          1.5,
        );
    }
    const own = narrowed(this.ranges, recording.decisions(shown));
    paint(own, tree.isSplit(shown, step) ? "" : `${COLOURS.cursor}A0`, COLOURS.ink, 2.2);
    // The latest decision, which also shows where a node is that holds nothing.
    const { subject = -1, key = 0 } = shown ? recording.decision(shown) : {};
    return subject < 0 ? [] : this.line(context, 1 - subject, subject, key, COLOURS.ink, 1, [2, 3]);
  }

  /** @param {Pen} context */
  drawLattice(context) {
    const { whole } = this.recording.meta.program;
    const [origin, next] = [this.at([0, 0]), this.at([1, 1])];
    if ([0, 1].some((axis) => whole[axis] && Math.abs(next[axis] - origin[axis]) < LEAST_SPACING)) return;
    const [xs, ys] = this.frame.map(([low, high], axis) =>
      whole[axis] ? Array.from({ length: Math.floor(high) - Math.ceil(low) + 1 }, (_, at) => Math.ceil(low) + at) : [],
    );
    const sides = [...this.sides, ...sidesOf(this.ranges)];
    for (const point of xs.flatMap((x) => ys.map((y) => [x, y]))) {
      const [isFeasible, [x, y]] = [sides.every((side) => excess(side, point) <= 0), this.at(point)];
      context.beginPath();
      context.arc(x, y, (isFeasible ? 2.3 : 1.2) * Math.sqrt(PEN.weight), 0, 2 * Math.PI);
      context.fillStyle = isFeasible ? COLOURS.ink : COLOURS.faint;
      context.fill();
    }
    // With one variable continuous, the solutions are lines.
    for (const [axis, values] of whole[0] === whole[1] ? [] : [xs, ys].entries()) {
      for (const value of values) {
        const ends = clipped(rectangle(this.frame), [...sides, ...slab(1 - axis, axis, value, value)]).map((end) =>
          this.at(end),
        );
        for (const end of ends) rule(context, ends[0][0], ends[0][1], end[0], end[1], COLOURS.ink, 1.5);
      }
    }
  }

  /**
   * The LP's point, and the best solution, each with the objective's line through it.
   * @param {Pen} context
   * @param {number} step
   * @param {number} vertex
   */
  drawPoints(context, step, vertex) {
    const { recording } = this;
    const { meta, columns } = recording;
    const [a, b] = meta.program.costs;
    const [at, [best]] = [recording.relaxedAt(vertex, step), recording.ranking(step)];
    const [relaxed, found] = [recording.point(at), recording.point(best)];
    const through = (/** @type {Point} */ [x, y]) => a * x + b * y;
    const level = found.length ? this.line(context, a, b, through(found), COLOURS.bound, 2, []) : [];
    if (at !== null && relaxed.length) {
      if (Number.isFinite(columns.value[at])) this.line(context, a, b, through(relaxed), COLOURS.limit, 1.3, [6, 4]);
      const [x, y] = this.at(relaxed);
      drawMarks(context, [{ mark: "hinted", x, y, radius: 0.45 * PEN.em }]);
      const bound = boundOf(recording, vertex, step).replace(/^[=≤≥]/, `${meta.symbol} $&`);
      const spots = [-1.2, 1.2].flatMap((up) => [1, -1].map((side) => [x + 7 * side, y + up * PEN.em, side]));
      this.label(context, `${columns.note[at]}: ${bound}`, spots, COLOURS.limit);
    }
    if (found.length) {
      const [x, y] = this.at(found);
      drawMarks(context, [{ mark: "best", x, y, radius: 0.6 * PEN.em }]);
      this.labelLine(
        context,
        level,
        `${meta.symbol} = B = ${recording.figure(columns.bound[step], 0, step)}`,
        COLOURS.bound,
      );
    }
    const [x, y] = this.tool?.point ? this.at(this.tool.point) : [];
    if (this.tool?.point) drawMarks(context, [{ mark: "wrong", x, y, radius: 0.65 * PEN.em }]);
  }

  /**
   * Draws a·x + b·y = limit, and returns its ends in pixels.
   * @type {(context: Pen, a: number, b: number, limit: number, colour: string, width: number, dashes: any) => Point[]}
   */
  line(context, a, b, limit, colour, width, dashes) {
    const inside = a || b ? clipped(rectangle(this.frame), slab(a, b, limit, limit)).map((end) => this.at(end)) : [];
    inside.sort((one, other) => Math.round(one[1] - other[1]) || other[0] - one[0]);
    const ends = inside.length > 1 ? [inside[0], inside[inside.length - 1]] : [];
    if (ends.length) rule(context, ends[0][0], ends[0][1], ends[1][0], ends[1][1], colour, width * PEN.weight, dashes);
    return ends;
  }

  /** @type {(context: Pen, ends: Point[], words: string, colour: string) => void} */
  labelLine(context, ends, words, colour) {
    const shares = ends.length ? [0.04, 0.11, 0.18, 0.9, 0.26, 0.8, 0.4, 0.6] : [];
    const spots = shares.map((share) => ends[0].map((from, axis) => from + share * (ends[1][axis] - from)));
    this.label(
      context,
      words,
      spots.flatMap(([x, y]) => [
        [x + 7, y - 7, 1],
        [x - 7, y - 7, -1],
      ]),
      colour,
    );
  }

  /**
   * At the first of the spots where it is in the picture and covers no other. Each is x, y and the side to write on.
   * @type {(context: Pen, words: string, spots: number[][], colour: string) => void}
   */
  label(context, words, spots, colour) {
    const [wide, half] = [context.measureText(words).width, 0.6 * PEN.em];
    for (const [x, y, side] of spots) {
      const box = [side > 0 ? x : x - wide, side > 0 ? x + wide : x, y - half, y + half];
      const isInside =
        box[0] >= this.box[0][0] && box[1] <= this.surface.width && box[2] >= 0 && box[3] <= this.box[1][0] + 1;
      if (
        !isInside ||
        this.written.some((other) => box[0] < other[1] && other[0] < box[1] && box[2] < other[3] && other[2] < box[3])
      )
        continue;
      this.written.push([box[0] - half, box[1] + half, box[2], box[3]]);
      return write(context, words, box[0], y, colour, "left", true);
    }
  }
}

/** @param {number[][]} ranges */
function sidesOf(ranges) {
  return ranges.flatMap(([low, high], axis) => slab(1 - axis, axis, low, high));
}
