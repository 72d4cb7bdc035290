// The tree at a step, at the level of detail that the zoom leaves room for.

import { clamp } from "../data/format.js";
import { FOLD_LEVELS } from "./layout.js";
import { drawMarks } from "./marks.js";
import { COLOURS, PEN } from "./palette.js";
import { drawLabels } from "./tree_labels.js";

const CROWDED = 3.5; // pixels between neighbours below which small subtrees collapse
const LEAST_SUBTREE = 12; // pixels that a subtree needs to stay open when crowded
const MOST_MARKS = 6000;
const TINTED = new Set(["open", "collapsed", "branch", "narrowed"]);

/** Returns the marks drawn, for hit tests, and adds their kinds to `kinds`. `flagged` pairs vertices with extras. */
export function drawTree(context, scene) {
  const { recording, step, camera, layout, flagged, selected, slide, kinds } = scene;
  const { tree } = recording;
  const { depth, parent, digits } = tree;
  const { unit, level, width, height } = camera;
  const across = (position) => camera.left + unit * position;
  const xOf = (vertex) => across(layout.x[vertex]) + slide(vertex);
  const yOf = (vertex) => camera.top + level * depth[vertex];
  const isCrowded = unit < CROWDED || level < CROWDED;
  const hasLabels = unit >= 2.2 * PEN.em && level >= 2 * PEN.em;
  const tintOf = hasLabels || scene.isPlain ? () => "" : ceilingTints(recording, step);
  const room = Math.min(Math.max(Math.min(unit / 2, level / 2.6), isCrowded ? 2.25 : 0), 3 + PEN.em);
  const [edges, shadows, marks, taken] = [{}, {}, [], new Set()];
  const sizeOf = (mark, vertex) => {
    if (mark !== "up" && mark !== "down")
      return room * ({ narrowed: 0.22, open: 0.42, branch: 0.55 }[mark] ?? 0.7) + 0.4;
    return room * (room < 4 ? 0.95 : 0.55 + (0.42 * digits[vertex]) / (digits[0] || 1));
  };

  // Breadth first, so that when marks run out, what is missing is the finest detail.
  const queue = [0];
  for (const vertex of queue) {
    const [from, to] = [across(layout.least[vertex]), across(layout.most[vertex])];
    const [x, y] = [xOf(vertex), yOf(vertex)];
    const bottom = camera.top + level * layout.deepest[vertex];
    if (to < -20 || from > width + 20 || y > height + 20 || bottom < -20) continue;
    let mark = recording.markOf(vertex, step);
    if (tree.isSplit(vertex, step)) {
      const isNarrow = unit < CROWDED && to - from < Math.min(recording.folds.size ? 3 : LEAST_SUBTREE, 10 / unit);
      const isSmall = isNarrow || (level < CROWDED && bottom - y < LEAST_SUBTREE);
      if ((isSmall && vertex > 0) || queue.length > MOST_MARKS) {
        mark = "collapsed";
        const shadow = pathFor(shadows, tintOf(vertex));
        shadow.moveTo(x, y);
        shadow.lineTo(Math.min(from, x - 1), bottom);
        shadow.lineTo(Math.max(to, x + 1), bottom);
      } else {
        for (const child of tree.children(vertex, step)) {
          const edge = pathFor(edges, tintOf(child));
          edge.moveTo(x, y);
          edge.lineTo(xOf(child), y + level);
          queue.push(child);
        }
      }
    }
    if (mark === "folded") {
      marks.push({ mark, x, vertex, ...foldShape(recording, vertex, y, camera, layout.margin) });
      continue;
    }
    if (isCrowded && !claim(taken, x, y)) continue;
    marks.push({ mark, x, y, radius: sizeOf(mark, vertex), vertex, tint: TINTED.has(mark) ? tintOf(vertex) : "" });
  }
  for (const [tint, path] of Object.entries(shadows)) {
    Object.assign(context, { fillStyle: tint || COLOURS.shade, globalAlpha: tint ? 0.35 : 1 });
    context.fill(path);
  }
  context.globalAlpha = 1;
  for (const [tint, path] of Object.entries(edges)) {
    Object.assign(context, { strokeStyle: tint || COLOURS.edge, lineWidth: unit < CROWDED ? 1 : PEN.weight });
    context.stroke(path);
  }

  const focus = recording.columns.focus[step];
  const path = new Set();
  context.beginPath();
  for (let vertex = focus; vertex >= 0; vertex = parent[vertex]) {
    context.lineTo(xOf(vertex), yOf(vertex));
    path.add(vertex);
  }
  Object.assign(context, {
    strokeStyle: COLOURS.ink,
    lineWidth: PEN.weight * (room > 4 ? 2.6 : 1.8),
    lineJoin: "round",
  });
  context.stroke();

  const extras = flagged.map(([vertex, mark]) => {
    const radius = Math.max(room * 0.8, 6);
    // A guess was never reached, so its star stands beside the node that holds it.
    const isAside = mark === "best" && recording.markOf(vertex, step) !== "scored";
    if (isAside)
      return { mark, vertex, x: xOf(vertex) + radius, y: yOf(vertex) - radius, radius: 0.6 * radius, isAside };
    return { mark, vertex, x: xOf(vertex), y: yOf(vertex), radius: radius + 4 * (mark !== "best") };
  });
  const star = extras.find(({ mark, isAside }) => mark === "best" && !isAside)?.vertex;
  drawMarks(context, [...marks.filter(({ vertex }) => vertex !== star), ...extras]);
  for (const { mark, tint } of [...marks, ...extras]) kinds.add(tint ? "tint" : mark).add(mark);

  // The current path is labelled first, and in a crowded tree nothing else is.
  const ringed = new Map(extras.filter(({ isAside }) => !isAside).map(({ vertex, radius }) => [vertex, radius]));
  const outlines = marks.map((mark) => ({ ...mark, radius: ringed.get(mark.vertex) ?? mark.radius }));
  const labelled = outlines.filter(({ vertex }) => path.has(vertex));
  const others = hasLabels ? outlines.filter(({ vertex }) => !path.has(vertex)).slice(0, 500) : [];
  const urgency = ({ mark }) => (mark === "open") - (mark === "infeasible");
  labelled.push(...others.sort((a, b) => urgency(b) - urgency(a)));
  if (level >= 1.2 * PEN.em && drawLabels(context, scene, labelled, outlines)) kinds.add("limit");
  context.globalCompositeOperation = "destination-over"; // under the labels, which rub out what they cover
  for (const [vertex, colour] of [
    [selected, COLOURS.picked],
    [focus, COLOURS.cursor],
  ]) {
    if (vertex === null || vertex >= layout.size) continue;
    context.beginPath();
    context.arc(xOf(vertex), yOf(vertex), room + 1.5, 0, 2 * Math.PI);
    context.fillStyle = `${colour}C0`;
    context.fill();
  }
  context.globalCompositeOperation = "source-over";
  return [...extras, ...marks];
}

/** It hangs from its node: the taller the more nodes it took, and the wider the more subsets it holds. */
function foldShape(recording, vertex, y, { unit, level }, margin) {
  const { digits } = recording.tree;
  const work = clamp(Math.log10(recording.foldAt(vertex).nodes) / 5, 0.15, 1);
  const height = Math.max((work * Math.min((FOLD_LEVELS + 0.5) * level, 5 * PEN.em)) / 2, 2);
  const breadth = clamp(1 - (digits[0] - digits[vertex] - 1.2) / 5, 0.25, 1);
  return { y: y + height, height, radius: clamp((0.62 + margin) * unit, 1.5, 2 * PEN.em) * breadth + 0.4 };
}

function pathFor(paths, tint) {
  paths[tint] ??= new Path2D();
  return paths[tint];
}

/** A colour for each vertex: pale where its ceiling is down at B, strong where it is as good as any. */
export function ceilingTints(recording, step) {
  const { sign, tree, columns } = recording;
  const top = tree.ceiling.subarray(0, 200).find(Number.isFinite);
  const isKnown = recording.hasBound(step) && Number.isFinite(columns.bound[step]);
  const base = isKnown ? columns.bound[step] : top - sign * (Math.abs(top) || 1);
  if (top === undefined) return () => "";
  const { ramp } = COLOURS;
  return (vertex) => {
    const lead = (recording.ceilingOf(vertex, step) - base) / (sign * (top - base) > 0 ? top - base : sign);
    return ramp[Math.ceil((ramp.length - 1) * Math.sqrt(clamp(lead || 0, 0, 1)))];
  };
}

/** Reserve room for a mark; false if a neighbour has it. */
function claim(taken, x, y) {
  const cell = Math.round(y / 2.25) * 8192 + Math.round(x / 2.25);
  for (const row of [-8192, 0, 8192]) for (const column of [-1, 0, 1]) if (taken.has(cell + row + column)) return false;
  return taken.add(cell);
}
