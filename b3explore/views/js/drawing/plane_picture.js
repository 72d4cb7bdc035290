// A matrix of two columns as arrows in the plane, with the geometry of both tests.

import { number } from "../data/format.js";
import { rule, write } from "./marks.js";
import { COLOURS, PEN } from "./palette.js";

const RAYS = 360;

/** The ellipse that some rows make of the unit circle: its half-axes, longest first, and the angle of that one. */
export function ellipseOf(rows) {
  const sum = (i, j) => rows.reduce((total, row) => total + row[i] * row[j], 0);
  const [xx, xy, yy] = [sum(0, 0), sum(0, 1), sum(1, 1)];
  const [middle, spread] = [(xx + yy) / 2, Math.hypot((xx - yy) / 2, xy)];
  const short = rows.length > 1 ? Math.sqrt(Math.max(middle - spread, 0)) : 0;
  return { axes: [Math.sqrt(middle + spread), short], angle: Math.atan2(2 * xy, xx - yy) / 2 };
}

/**
 * How far along a direction a row still fails the upward test, β ≤ B²; null where that test is silent.
 * `owed` is how many of the fixed rows' half-axes must be longer than B already.
 */
export function failingReach({ axes, angle }, bound, owed) {
  const longer = axes.filter((axis) => axis > bound).length;
  if (!bound || owed < 0 || longer > owed) return null;
  return (turn) => {
    const parts = [Math.cos(turn - angle), Math.sin(turn - angle)];
    const growth = axes.reduce((total, axis, at) => total + parts[at] ** 2 / (bound ** 2 - axis ** 2), 0);
    return longer === owed && growth > 0 ? 1 / Math.sqrt(growth) : Infinity;
  };
}

/** `stateOf(row)` is "fixed", "candidate" or "dropped". Going "up" the ellipse is the fixed rows', else all that remain. */
export function drawPlane(context, { width, height }, { meta, stateOf, bound, direction }) {
  const { cells } = meta.table;
  const fixed = cells.filter((_, row) => stateOf(row) === "fixed");
  const remaining = cells.filter((_, row) => stateOf(row) !== "dropped");
  const ellipse = ellipseOf(direction === "up" ? fixed : remaining);
  const longest = cells.reduce((most, row) => Math.max(most, Math.hypot(...row)), bound);
  const extent = Math.min(Math.max(longest, ellipse.axes[0]), 1.6 * longest);
  const unit = (Math.min(width, height) / 2 - 1.2 * PEN.em) / extent;
  const point = (x, y) => [width / 2 + unit * x, height / 2 - unit * y];
  const owed = Math.min(meta.size, 2) - (meta.size - fixed.length);
  const reach = direction === "up" && fixed.length < meta.size ? failingReach(ellipse, bound, owed) : null;
  context.beginPath();
  for (let ray = 0; reach && ray < RAYS; ray++) {
    const turn = (2 * Math.PI * ray) / RAYS;
    const length = Math.min(reach(turn), (width + height) / unit);
    context.lineTo(...point(length * Math.cos(turn), length * Math.sin(turn)));
  }
  context.fillStyle = `${COLOURS.up}26`;
  context.fill();
  rule(context, 0, height / 2, width, height / 2, COLOURS.grid);
  rule(context, width / 2, 0, width / 2, height, COLOURS.grid);
  const outline = ({ axes, angle }, colour, dashes) => {
    context.beginPath();
    context.ellipse(...point(0, 0), unit * axes[0], Math.max(unit * axes[1], 0.01), -angle, 0, 2 * Math.PI);
    Object.assign(context, { strokeStyle: colour, lineWidth: 2 });
    context.setLineDash(dashes);
    context.stroke();
    context.setLineDash([]);
  };
  outline({ axes: [bound, bound], angle: 0 }, COLOURS.bound, [4, 3]);
  outline(ellipse, COLOURS[direction], []);
  const labelled = [];
  const ranks = { fixed: 0, candidate: 1, dropped: 2 };
  for (const row of [...cells.keys()].sort((a, b) => ranks[stateOf(a)] - ranks[stateOf(b)]).slice(0, 400)) {
    const [[x, y], state] = [point(...cells[row]), stateOf(row)];
    const colour = { fixed: COLOURS.ink, candidate: COLOURS.soft, dropped: COLOURS.edge }[state];
    const turn = Math.atan2(y - height / 2, x - width / 2);
    const weight = state === "fixed" ? 2.4 : 1;
    rule(context, width / 2, height / 2, x, y, colour, weight, state === "dropped" ? [2, 3] : []);
    for (const side of [-0.45, 0.45])
      rule(context, x, y, x - 6 * Math.cos(turn + side), y - 6 * Math.sin(turn + side), colour, weight);
    const at = [x + 1.2 * PEN.em * Math.cos(turn), y + 0.8 * PEN.em * Math.sin(turn)];
    if (labelled.some(([u, v]) => Math.abs(u - at[0]) < 2.2 * PEN.em && Math.abs(v - at[1]) < PEN.em)) continue;
    labelled.push(at);
    write(context, meta.short[row], ...at, state === "dropped" ? COLOURS.faint : COLOURS.ink, "center", true);
  }
  if (bound) write(context, `circle: B = ${number(bound, 3)}`, 2, 0.7 * PEN.em, COLOURS.bound, "left", true);
  return { ellipse, hasRegion: Boolean(reach), isEmpty: direction === "up" && !fixed.length };
}
