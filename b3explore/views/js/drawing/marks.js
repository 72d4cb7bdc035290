// The shapes and colours of the tree. trace/svg.py draws the same ones.

import { h } from "./dom.js";

export const COLOURS = {
  down: "#D55E00",
  up: "#0072B2",
  scored: "#009E73",
  best: "#E69F00",
  ink: "#1F2933",
  soft: "#52606D",
  faint: "#9AA5B1",
  grid: "#E4E8EE",
  wrong: "#C2185B",
  cursor: "#FFD54A",
};

const CORNERS = {
  up: [0, -1, 1, 0.8, -1, 0.8],
  down: [0, 1, 1, -0.8, -1, -0.8],
  scored: [0, -1, 0.85, 0, 0, 1, -0.85, 0],
  collapsed: [-0.8, -0.8, 0.8, -0.8, 0.8, 0.8, -0.8, 0.8],
  best: Array.from({ length: 10 }, (_, n) => {
    const reach = n % 2 ? 0.55 : 1.2;
    return [reach * Math.sin((n * Math.PI) / 5), -reach * Math.cos((n * Math.PI) / 5)];
  }).flat(),
};

// Fill and outline, in the order of drawing.
const PAINTS = {
  open: ["#fff", COLOURS.faint],
  collapsed: [COLOURS.faint],
  narrowed: [COLOURS.soft],
  branch: ["#fff", COLOURS.ink],
  down: [COLOURS.down],
  up: [COLOURS.up],
  scored: [COLOURS.scored],
  best: [COLOURS.best, "#7a5200"],
  wrong: [null, COLOURS.wrong],
};

/** Draw marks, each {mark, x, y, radius}, with one path for each kind. */
export function drawMarks(context, marks) {
  const paths = {};
  for (const { mark, x, y, radius } of marks) {
    const path = (paths[mark] ??= new Path2D());
    const corners = CORNERS[mark];
    if (corners) {
      path.moveTo(x + radius * corners[0], y + radius * corners[1]);
      for (let at = 2; at < corners.length; at += 2) path.lineTo(x + radius * corners[at], y + radius * corners[at + 1]);
      path.lineTo(x + radius * corners[0], y + radius * corners[1]);
    } else {
      path.moveTo(x + radius, y);
      path.arc(x, y, radius, 0, 2 * Math.PI);
    }
  }
  for (const [mark, [fill, outline]] of Object.entries(PAINTS)) {
    if (!paths[mark]) continue;
    context.lineWidth = mark === "wrong" ? 3 : mark === "best" ? 0.8 : 1.3;
    context.fillStyle = fill;
    context.strokeStyle = outline;
    if (fill) context.fill(paths[mark]);
    if (outline) context.stroke(paths[mark]);
  }
}

export function swatch(mark) {
  const canvas = h("canvas.swatch", { width: 32, height: 32 });
  const context = canvas.getContext("2d");
  context.scale(2, 2);
  drawMarks(context, [{ mark, x: 8, y: 8, radius: mark === "narrowed" ? 2.5 : mark === "open" ? 4 : 5.5 }]);
  return canvas;
}

export function legend() {
  const entries = [
    ["branch", "branch", "The subsets are split on one row: without it on the left, with it on the right."],
    ["narrowed", "fix or drop", "A test split off the subsets with, or without, this row, and cut them. The rest go on."],
    ["down", "pruned down: row fixed", "A downward test (α) showed that a row cannot be removed. Its size and number show how many subsets are cut."],
    ["up", "pruned up: row dropped", "An upward test (β) showed that a row cannot be added. Its size and number show how many subsets are cut."],
    ["scored", "scored", "One full subset, evaluated."],
    ["best", "best so far", "The incumbent, which gives the bound B."],
    ["open", "waiting", "Not visited yet."],
    ["collapsed", "collapsed", "Too small to draw at this zoom. Click it or zoom in."],
  ];
  return h(".legend", {}, entries.map(([mark, words, title]) => h("span", { title }, swatch(mark), words)));
}

export function write(context, text, x, y, colour = COLOURS.soft, align = "left", halo = false) {
  context.textAlign = align;
  if (halo) {
    Object.assign(context, { strokeStyle: "#fff", lineWidth: 3, lineJoin: "round" });
    context.strokeText(text, x, y);
  }
  context.fillStyle = colour;
  context.fillText(text, x, y);
}

export function rule(context, x1, y1, x2, y2, colour, width = 1, dashes = []) {
  context.beginPath();
  context.moveTo(x1, y1);
  context.lineTo(x2, y2);
  Object.assign(context, { strokeStyle: colour, lineWidth: width });
  context.setLineDash(dashes);
  context.stroke();
  context.setLineDash([]);
}
