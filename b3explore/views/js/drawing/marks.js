// The shapes of the tree, and its legend. trace/drawing.py draws the same ones.

import { h, refill } from "./dom.js";
import { COLOURS, PEN } from "./palette.js";

const around = (points) => points.flatMap(([reach, angle]) => [reach * Math.sin(angle), -reach * Math.cos(angle)]);
const CORNERS = {
  up: [0, -1, 1, 0.8, -1, 0.8],
  cut: [0, -1, 1, 0.8, -1, 0.8],
  down: [0, 1, 1, -0.8, -1, -0.8],
  scored: [0, -1, 0.85, 0, 0, 1, -0.85, 0],
  folded: [-0.15, -1, 0.15, -1, 0.75, 1, -0.75, 1],
  collapsed: [-0.8, -0.8, 0.8, -0.8, 0.8, 0.8, -0.8, 0.8],
  closed: [-1, -0.35, 1, -0.35, 1, 0.35, -1, 0.35],
  best: around(Array.from({ length: 10 }, (_, n) => [n % 2 ? 0.55 : 1.2, (n * Math.PI) / 5])),
  infeasible: around(
    [0, 1, 2, 3].flatMap((arm) =>
      [
        [0.3, 0],
        [1.05, 0.57],
        [1.05, 1],
      ].map(([reach, turn]) => [reach, (arm * Math.PI) / 2 + turn]),
    ),
  ),
};

// The names of the fill and the outline, in the order of drawing.
const PAINTS = {
  open: ["card", "faint"],
  collapsed: ["faint"],
  folded: ["limit"],
  narrowed: ["soft"],
  branch: ["card", "ink"],
  infeasible: ["soft"],
  closed: ["soft"],
  down: ["down"],
  up: ["up"],
  cut: ["cut"],
  scored: ["scored"],
  best: ["best", "bound"],
  wrong: [null, "wrong"],
  waste: [null, "limit"],
  hinted: [null, "limit"],
};

/** Draw marks, each {mark, x, y, radius} and perhaps a `tint` or a `height`, with one path for each look. */
export function drawMarks(context, marks, weight = PEN.weight) {
  const paths = {};
  for (const { mark, x, y, radius, height = radius, tint = "" } of marks) {
    paths[mark] ??= {};
    paths[mark][tint] ??= new Path2D();
    const [path, corners] = [paths[mark][tint], CORNERS[mark]];
    if (corners) {
      path.moveTo(x + radius * corners[0], y + height * corners[1]);
      for (let at = 2; at <= corners.length; at += 2) {
        path.lineTo(x + radius * corners[at % corners.length], y + height * corners[(at + 1) % corners.length]);
      }
    } else {
      path.moveTo(x + radius, y);
      path.arc(x, y, radius, 0, 2 * Math.PI);
    }
  }
  for (const [mark, [fill, outline]] of Object.entries(PAINTS)) {
    for (const [tint, path] of Object.entries(paths[mark] ?? {})) {
      context.lineWidth = weight * (fill ? (mark === "best" ? 0.8 : 1.3) : 2.5);
      context.fillStyle = (mark !== "open" && tint) || COLOURS[fill];
      context.strokeStyle = tint || COLOURS[outline];
      if (fill) context.fill(path);
      if (outline) context.stroke(path);
    }
  }
}

function swatch(mark) {
  const canvas = h("canvas.swatch", { width: 64, height: 64, "aria-hidden": "true" });
  const context = canvas.getContext("2d");
  context.scale(4, 4);
  drawMarks(context, [{ mark, x: 8, y: 8, radius: { narrowed: 2.5, open: 4 }[mark] ?? 5.5 }], 1);
  return canvas;
}

function legendEntries(recordings) {
  const { ceiling, minimize } = recordings[0].meta;
  const sign = minimize ? "≥" : "≤";
  const own = Object.assign({}, ...recordings.map(({ method, meta }) => method.legend(meta)));
  return {
    ...own,
    open: ["open", `Not searched yet. “${sign}” gives its ${ceiling}: nothing in it is better.`],
    collapsed: ["collapsed", "Too small to draw at this zoom. Click it or zoom in."],
    folded: [
      "folded",
      "Searched by the compiled engine. Taller for more nodes, wider for more subsets. Click to open it.",
    ],
    wrong: own.wrong ?? ["unsound", "The audit found that this prune cannot be trusted."],
  };
}

/** Explains the marks that are in the picture, and only those. */
export class Legend {
  constructor(recordings) {
    Object.assign(this, { meta: recordings[0].meta, entries: legendEntries(recordings), element: h(".legend") });
  }

  draw(views) {
    const { ceiling, minimize } = this.meta;
    const drawn = new Set(views.flatMap((view) => [...view.kinds]));
    const shown = Object.keys(this.entries).filter((mark) => drawn.has(mark));
    const { isTree, stage } = views[0];
    const numbering = [...new Set(views.map((view) => view.recording.numbering))].filter(Boolean).join(", or ");
    const share = this.meta.measure ? `the share of the ${this.meta.measure}` : "split evenly among children";
    const measure = stage.picture === "work" ? "the number of nodes" : share;
    const patch = (colour, look = "i") => h(look, { style: `background:${colour}` });
    const entry = (mark, at) => {
      const [own, title] = this.entries[mark];
      const words = own === this.entries[shown[at + 1]]?.[0] ? "" : own; // two marks may share their words
      const key = isTree ? swatch(mark) : patch(COLOURS[PAINTS[mark][0] ?? PAINTS[mark][1]]);
      return h(words ? "span" : "span.wordless", { title }, key, words);
    };
    const state = [shown, drawn.has("tint"), drawn.has("limit"), drawn.has("turn"), stage.picture, COLOURS.ink].join();
    refill(this.element, state, () => [
      isTree ? h("span", {}, patch(COLOURS.cursor, "i.halo"), "now") : h("span", {}, `Width is ${measure}.`),
      drawn.has("turn") && h("span", {}, h("b.turn", {}, "1"), numbering),
      shown.map(entry),
      drawn.has("limit") && !drawn.has("tint") && h("span", {}, h("b.limit", {}, minimize ? "≥" : "≤"), ceiling),
      drawn.has("tint") &&
        h(
          "span",
          {},
          `${ceiling}: B or worse`,
          patch(`linear-gradient(90deg,${COLOURS.ramp})`, "i.ramp"),
          "far better",
        ),
    ]);
  }
}

export function write(context, text, x, y, colour = COLOURS.soft, align = "left", halo = false) {
  context.textAlign = align;
  if (halo) {
    Object.assign(context, { strokeStyle: COLOURS.card, lineWidth: PEN.em / 3, lineJoin: "round" });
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
