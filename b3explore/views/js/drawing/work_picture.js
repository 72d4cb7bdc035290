// The branchings near the root, each as wide as the number of nodes that it cost.

import { percent, whole } from "../data/format.js";
import { workOf } from "../data/work.js";
import { write } from "./marks.js";
import { COLOURS } from "./palette.js";

export function drawWork(context, { recording, step, camera, selected, kinds }) {
  const { label, shape, resolved, parent, born } = recording.tree;
  const { nodes, share, start, depth } = workOf(recording);
  const path = new Set();
  for (let vertex = recording.columns.focus[step]; vertex >= 0; vertex = parent[vertex]) path.add(vertex);
  const [queue, boxes] = [[0], []];
  for (const top of queue) {
    const x = camera.left + camera.unit * start[top];
    const [from, to] = [Math.max(x, -2), Math.min(x + camera.unit * share[top], camera.width + 2)];
    const y = camera.top + camera.level * depth[top];
    if (to - from < 0.5 || y + camera.level > camera.height || born[top] > step) continue;
    // A node's fixes and drops are part of its box.
    let vertex = top;
    while (shape[vertex] === "narrowed") vertex = recording.survivor(resolved[vertex]);
    const mark = recording.markOf(vertex, step);
    if (mark === "branch") for (const child of recording.tree.children(vertex)) queue.push(child);
    const box = { vertex: top, mark: vertex === top ? mark : "", from, to, y, bottom: y + camera.level };
    const area = [from, y, to - from - (to - from > 4), camera.level - 1];
    context.fillStyle = COLOURS[{ folded: "limit", open: "ground" }[mark] ?? "shade"];
    context.fillRect(...area);
    if (mark === "folded") kinds.add(mark);
    if (path.has(top) || top === selected) {
      Object.assign(context, { strokeStyle: top === selected ? COLOURS.limit : COLOURS.ink, lineWidth: 1.5 });
      context.strokeRect(...area);
    }
    const [decision, part] = [label[top] || "all", percent(share[top])];
    const choices = [`${decision}: ${part}, ${whole(nodes[top])} nodes`, `${decision}: ${part}`, decision];
    const words = to - from > 30 && choices.find((line) => context.measureText(line).width <= to - from - 6);
    const colour = mark === "folded" ? COLOURS.card : COLOURS.ink;
    if (words) write(context, words, (from + to) / 2, y + camera.level / 2, colour, "center");
    boxes.push(box);
  }
  return boxes;
}
