// @ts-check
// The cities where they lie, with the roads that matter at a node.

import { number } from "../../data/format.js";
import { Surface } from "../../drawing/dom.js";
import { rule, write } from "../../drawing/marks.js";
import { COLOURS, PEN } from "../../drawing/palette.js";

const MOST_MEASURED = 12; // cities, with which the roads have their lengths written on them

export class TourMap {
  /**
   * @param {import("../../screens/family.js").Stage} stage
   * @param {import("../../screens/family.js").Meta} meta
   */
  constructor(stage, meta) {
    this.meta = meta;
    this.surface = new Surface("The map of the cities", stage.redraw);
    this.element = this.surface.element;
  }

  /** In pixels, with one scale for both axes. */
  places() {
    const /** @type {number[][]} */ points = this.meta.roads.points;
    const room = [this.surface.width, this.surface.height];
    const ranges = [0, 1].map((axis) => [Math.min, Math.max].map((end) => end(...points.map((point) => point[axis]))));
    const scale = Math.min(...ranges.map(([low, high], axis) => (room[axis] - 3.6 * PEN.em) / (high - low || 1e-300)));
    return points.map((point) =>
      ranges.map(([low, high], axis) => room[axis] / 2 + (axis ? -1 : 1) * scale * (point[axis] - (low + high) / 2)),
    );
  }

  /** @param {Record<"path" | "edges" | "best", number[][]>} roads each as its two cities */
  draw({ path, edges, best }) {
    const /** @type {CanvasRenderingContext2D | null} */ context = this.surface.begin();
    if (!context) return;
    const [places, { short, roads }] = [this.places(), this.meta];
    /** @type {(road: number[], share: number) => number[]} */
    const along = ([here, there], share) =>
      places[here].map((from, axis) => from + share * (places[there][axis] - from));
    /** @type {(road: number[], colour: string, width: number) => void} */
    const stroke = (road, colour, width) => {
      const [[x, y], [toX, toY]] = [along(road, 0), along(road, 1)];
      rule(context, x, y, toX, toY, colour, width * Math.sqrt(PEN.weight));
    };
    for (const road of best) stroke(road, `${COLOURS.best}70`, 8);
    for (const road of edges) stroke(road, COLOURS.limit, 2);
    for (const road of path) stroke(road, COLOURS.ink, 3.2);
    for (const road of short.length <= MOST_MEASURED ? [...edges, ...path] : []) {
      const [[x, y], distance] = [along(road, 0.5), roads.distances[road[0]][road[1]]];
      write(context, number(distance, 4), x, y, path.includes(road) ? COLOURS.ink : COLOURS.limit, "center", true);
    }
    for (const [city, [x, y]] of places.entries()) {
      const [isVisited, isShort] = [!city || path.some((road) => road.includes(city)), short[city].length < 3];
      context.beginPath();
      context.arc(x, y, (isShort ? 0.85 : 0.35) * PEN.em, 0, 2 * Math.PI);
      Object.assign(context, {
        fillStyle: isVisited ? COLOURS.ink : COLOURS.card,
        strokeStyle: COLOURS.ink,
        lineWidth: 1.2,
      });
      context.fill();
      context.stroke();
      const side = x < 0.2 * this.surface.width ? "left" : x > 0.8 * this.surface.width ? "right" : "center";
      if (isShort) write(context, short[city], x, y + 0.5, isVisited ? COLOURS.card : COLOURS.ink, "center");
      else write(context, short[city], x, y - PEN.em, COLOURS.ink, side, true);
    }
  }
}
