// The tree at a step, at the level of detail that the zoom leaves room for.

import { count, number } from "../data/format.js";
import { SHAPES } from "../data/recording.js";
import { COLOURS, drawMarks, write } from "./marks.js";

const CROWDED = 3.5; // pixels between neighbours below which small subtrees collapse
const LEAST_SUBTREE = 12; // pixels that a subtree needs to stay open when crowded
const MOST_MARKS = 6000;

/** Returns the marks drawn, for hit tests. `flagged` maps vertices to an extra mark. */
export function drawTree(context, { recording, step, camera, layout, flagged, selected, slide }) {
  const { left, resolved, shape, depth, parent, digits } = recording.tree;
  const { unit, level, width, height } = camera;
  const across = (position) => camera.left + unit * position;
  const xOf = (vertex) => across(layout.x[vertex]) + slide(vertex);
  const yOf = (vertex) => camera.top + level * depth[vertex];
  const isCrowded = unit < CROWDED || level < CROWDED;
  const room = Math.min(Math.max(Math.min(unit, level * 1.1) / 2, isCrowded ? 2.25 : 0), 15);
  const [edges, shadows, marks, taken] = [new Path2D(), new Path2D(), [], new Set()];
  const markOf = (vertex) => (resolved[vertex] <= step ? SHAPES[shape[vertex]] : "open");
  const sizeOf = (mark, vertex) => {
    if (mark === "up" || mark === "down")
      return room * (room < 4 ? 0.95 : 0.55 + (0.42 * digits[vertex]) / (digits[0] || 1));
    return room * ({ narrowed: 0.22, open: 0.42, branch: 0.55 }[mark] ?? 0.75) + 0.4;
  };

  // Breadth first, so that when marks run out, what is missing is the finest detail.
  const queue = [0];
  for (const vertex of queue) {
    const [from, to] = [across(layout.least[vertex]), across(layout.most[vertex])];
    const [x, y] = [xOf(vertex), yOf(vertex)];
    const bottom = camera.top + level * layout.deepest[vertex];
    if (to < -20 || from > width + 20 || y > height + 20 || bottom < -20) continue;
    let mark = markOf(vertex);
    if (left[vertex] >= 0 && resolved[vertex] <= step) {
      const isNarrow = unit < CROWDED && to - from < Math.min(LEAST_SUBTREE, 10 / unit);
      const isSmall = isNarrow || (level < CROWDED && bottom - y < LEAST_SUBTREE);
      if ((isSmall && vertex > 0) || queue.length > MOST_MARKS) {
        mark = "collapsed";
        shadows.moveTo(x, y);
        shadows.lineTo(Math.min(from, x - 1), bottom);
        shadows.lineTo(Math.max(to, x + 1), bottom);
      } else {
        for (const child of [left[vertex], left[vertex] + 1]) {
          edges.moveTo(x, y);
          edges.lineTo(xOf(child), y + level);
          queue.push(child);
        }
      }
    }
    if (!isCrowded || claim(taken, x, y)) marks.push({ mark, x, y, radius: sizeOf(mark, vertex), vertex });
  }
  context.fillStyle = "#DDE2E9";
  context.fill(shadows);
  Object.assign(context, { strokeStyle: "#B4BDC8", lineWidth: 1 });
  context.stroke(edges);

  const focus = recording.columns.focus[step];
  context.beginPath();
  for (let vertex = focus; vertex >= 0; vertex = parent[vertex]) context.lineTo(xOf(vertex), yOf(vertex));
  Object.assign(context, { strokeStyle: COLOURS.ink, lineWidth: room > 4 ? 2.6 : 1.8, lineJoin: "round" });
  context.stroke();
  for (const [vertex, colour] of [
    [selected, "#B9A7F2"],
    [focus, COLOURS.cursor],
  ]) {
    if (vertex == null || vertex >= layout.size) continue;
    context.beginPath();
    context.arc(xOf(vertex), yOf(vertex), room + 5, 0, 2 * Math.PI);
    context.fillStyle = `${colour}B0`;
    context.fill();
  }
  const extras = flagged
    .filter(([vertex]) => resolved[vertex] <= step)
    .map(([vertex, mark]) => ({
      mark,
      vertex,
      x: xOf(vertex),
      y: yOf(vertex),
      radius: Math.max(room * 0.8, 6) + 4 * (mark === "wrong"),
    }));
  const star = extras.find(({ mark }) => mark === "best")?.vertex;
  drawMarks(context, [...marks.filter(({ vertex }) => vertex !== star), ...extras]);
  const ringed = new Map(extras.map((extra) => [extra.vertex, extra.radius]));
  const outlines = marks.map((mark) => ({ ...mark, radius: ringed.get(mark.vertex) ?? mark.radius }));
  // The current path is labelled first, and in a crowded tree nothing else is.
  const path = new Set();
  for (let vertex = focus; vertex >= 0; vertex = parent[vertex]) path.add(vertex);
  const labelled = outlines.filter(({ vertex }) => path.has(vertex));
  if (unit >= (marks.length > 120 ? 24 : 14) && level >= 22)
    labelled.push(...outlines.filter(({ vertex }) => !path.has(vertex)).slice(0, 500));
  if (level >= 13) drawLabels(context, recording, labelled, outlines);
  return [...extras, ...marks];
}

/** Reserve room for a mark; false if a neighbour has it. */
function claim(taken, x, y) {
  const cell = Math.round(y / 2.25) * 8192 + Math.round(x / 2.25);
  for (const row of [-8192, 0, 8192]) for (const column of [-1, 0, 1]) if (taken.has(cell + row + column)) return false;
  return taken.add(cell);
}

/** Each label goes where it covers no mark and no other label, or nowhere. */
function drawLabels(context, recording, labelled, marks) {
  const { resolved, digits, left, parent } = recording.tree;
  const boxes = marks.map(({ x, y, radius }) => [x - radius, x + radius, y - radius, y + radius]);
  const isFree = (box) =>
    box[0] >= 0 &&
    box[1] <= context.canvas.clientWidth &&
    !boxes.some((b) => box[0] < b[1] && b[0] < box[1] && box[2] < b[3] && b[2] < box[3]);
  for (const { mark, x, y, radius, vertex } of labelled) {
    if (mark === "open" || mark === "collapsed") continue;
    const rows = recording.rows(resolved[vertex]);
    const isInner = left[vertex] >= 0;
    let text = mark === "scored" ? number(recording.columns.number[resolved[vertex]], 3) : count(digits[vertex], true);
    if (isInner) text = recording.meta.short[rows[0]] + (rows.length > 1 ? ` +${rows.length - 1}` : "");
    if (mark === "narrowed") text = `${recording.tone(resolved[vertex]) === "down" ? "fix" : "drop"} ${text}`;
    const half = context.measureText(text).width / 2 + 1;
    const outward = vertex > 0 && left[parent[vertex]] === vertex ? -1 : 1;
    const beside = (side) => [x + side * (radius + half + 3), y - 2];
    for (const [cx, cy] of isInner ? [beside(outward), beside(-outward)] : [[x, y + radius + 8]]) {
      const box = [cx - half, cx + half, cy - 6, cy + 6];
      if (!isFree(box)) continue;
      boxes.push(box);
      write(
        context,
        text,
        cx,
        cy,
        mark === "branch" ? COLOURS.ink : isInner ? COLOURS.soft : COLOURS[mark],
        "center",
        true,
      );
      break;
    }
  }
}
