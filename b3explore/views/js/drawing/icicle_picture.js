// The same tree with width in proportion to the number of subsets, so that the big cuts stand out.

import { count, names } from "../data/format.js";
import { COLOURS, write } from "./marks.js";
import { SHAPES } from "../data/recording.js";

const FILLS = { open: "#F3F5F8", branch: "#D3DAE3", narrowed: "#E4E8EE", ...COLOURS };

export function drawIcicle(context, { recording, step, camera, flagged, selected }) {
  const { left, resolved, shape, depth, share, start, digits, parent } = recording.tree;
  const boxOf = (vertex) => {
    const x = camera.left + camera.unit * start[vertex];
    const [from, to] = [Math.max(x, -2), Math.min(x + camera.unit * share[vertex], camera.width + 2)];
    const y = camera.top + camera.level * depth[vertex];
    const isInner = left[vertex] >= 0 && resolved[vertex] <= step;
    return { vertex, from, to, y, isInner, bottom: isInner ? y + camera.level : camera.top + camera.level * camera.deepest };
  };
  const [queue, boxes] = [[0], []];
  for (const vertex of queue) {
    const box = boxOf(vertex);
    const wide = box.to - box.from;
    if (wide < 0.3 || box.y > camera.height) continue;
    const mark = box.isInner && wide < 2 ? "collapsed" : resolved[vertex] <= step ? SHAPES[shape[vertex]] : "open";
    if (box.isInner && mark !== "collapsed") queue.push(left[vertex], left[vertex] + 1);
    context.fillStyle = FILLS[mark] ?? COLOURS.faint;
    context.fillRect(box.from, box.y, wide - (wide > 4), box.bottom - box.y - (camera.level > 5));
    boxes.push({ ...box, mark });
  }
  for (const { vertex, mark, from, to, y, bottom, isInner } of boxes) {
    if (to - from < 18 || bottom - y < 12) continue;
    const rows = mark === "open" ? [] : recording.rows(resolved[vertex]);
    const label = names(recording.meta.short, rows, 1);
    const any = label.replace(/ and (\S+) more$/, " or any of $1 more");
    const reason = rows.length && { up: `▲ with ${any}`, down: `▼ without ${any}` }[mark];
    const lines = isInner ? [label] : [count(digits[vertex], to - from < 110), mark === "open" ? "waiting" : reason || ""];
    lines.forEach((line, at) => {
      const middle = Math.max(y, isInner ? y : 0) + (isInner ? (bottom - y) / 2 : 12 + 15 * at);
      if (context.measureText(line).width > to - from - 4 || middle + 5 > bottom) return;
      write(context, line, (from + to) / 2, middle, isInner || mark === "open" ? COLOURS.ink : "#fff", "center");
    });
  }
  const outline = (vertex, colour, lineWidth) => {
    const { from, to, y, bottom } = boxOf(vertex);
    Object.assign(context, { strokeStyle: colour, lineWidth });
    context.strokeRect(from, y, Math.max(to - from - 1, 0), bottom - y - 1);
  };
  const focus = recording.columns.focus[step];
  for (let vertex = parent[focus]; vertex >= 0; vertex = parent[vertex]) outline(vertex, COLOURS.ink, 1);
  for (const [vertex, mark] of flagged) if (resolved[vertex] <= step) outline(vertex, COLOURS[mark], 3);
  if (selected != null) outline(selected, "#7B61D9", 3);
  outline(focus, COLOURS.cursor, 3);
  return boxes;
}
