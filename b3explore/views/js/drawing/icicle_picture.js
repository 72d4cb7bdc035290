// The same tree with width in proportion to the size of each node, so that the big cuts stand out.

import { write } from "./marks.js";
import { COLOURS, PEN } from "./palette.js";

const FILLS = {
  open: "ground",
  branch: "shade",
  narrowed: "grid",
  collapsed: "faint",
  infeasible: "soft",
  closed: "soft",
  folded: "limit",
};

export function drawIcicle(context, { recording, step, camera, flagged, selected, kinds }) {
  const { tree } = recording;
  const { depth, share, start, parent } = tree;
  const boxOf = (vertex) => {
    const x = camera.left + camera.unit * start[vertex];
    const [from, to] = [Math.max(x, -2), Math.min(x + camera.unit * share[vertex], camera.width + 2)];
    const y = camera.top + camera.level * depth[vertex];
    const isInner = tree.isSplit(vertex, step);
    const bottom = isInner ? y + camera.level : camera.top + camera.level * camera.deepest;
    return { vertex, from, to, y, isInner, bottom };
  };
  const [queue, boxes] = [[0], []];
  for (const vertex of queue) {
    const box = boxOf(vertex);
    const wide = box.to - box.from;
    if (wide < 0.3 || box.y > camera.height) continue;
    const mark = box.isInner && wide < 2 ? "collapsed" : recording.markOf(vertex, step);
    if (box.isInner && mark !== "collapsed") for (const child of tree.children(vertex, step)) queue.push(child);
    context.fillStyle = COLOURS[FILLS[mark] ?? mark];
    context.fillRect(box.from, box.y, wide - (wide > 4), box.bottom - box.y - (camera.level > 5));
    boxes.push({ ...box, mark });
    if (!box.isInner && mark !== "open") kinds.add(mark);
  }
  for (const box of boxes) if (box.to - box.from >= 18) labelBox(context, recording, step, box);
  const outline = (vertex, colour, lineWidth) => {
    const { from, to, y, bottom } = boxOf(vertex);
    Object.assign(context, { strokeStyle: colour, lineWidth });
    context.strokeRect(from, y, Math.max(to - from - 1, 0), bottom - y - 1);
  };
  const focus = recording.columns.focus[step];
  for (let vertex = parent[focus]; vertex >= 0; vertex = parent[vertex]) outline(vertex, COLOURS.ink, 1);
  for (const [vertex, mark] of flagged) {
    outline(vertex, COLOURS[mark] ?? COLOURS.limit, 3);
    kinds.add(mark);
  }
  if (selected !== null) outline(selected, COLOURS.limit, 3);
  outline(focus, COLOURS.ink, 3);
  return boxes;
}

function labelBox(context, recording, step, { vertex, mark, from, to, y, bottom, isInner }) {
  const { tree, method } = recording;
  const [first, second] = method.labels(recording, vertex, step).map(([words]) => words);
  const fits = (line) => line && context.measureText(line).width <= to - from - 4;
  const held = method.size(recording, vertex, to - from < 14 * PEN.em);
  const reason = mark === "open" ? "open" : tree.label[vertex];
  const lines = isInner ? [[`${first}  ${second ?? ""}`, first].find(fits)] : [first, held, reason];
  lines.filter(fits).forEach((line, at) => {
    const middle = isInner ? (y + bottom) / 2 : Math.max(y, 0) + PEN.em * (1.1 + 1.35 * at);
    if (middle + PEN.em / 2 > bottom) return;
    write(context, line, (from + to) / 2, middle, isInner || mark === "open" ? COLOURS.ink : COLOURS.card, "center");
  });
}
