// A tree or icicle on a canvas, with zoom, pan, hover and click.

import { count, names, whole } from "../data/format.js";
import { EVALUATE } from "../data/recording.js";
import { Camera } from "./camera.js";
import { button, h, Surface } from "./dom.js";
import { drawIcicle } from "./icicle_picture.js";
import { layoutOf } from "./layout.js";
import { drawTree } from "./tree_picture.js";

const GLIDE_MS = 350;

export class TreeView {
  constructor(stage, recording, onPick) {
    Object.assign(this, { stage, recording, onPick, style: "tree", hits: [], step: -1 });
    this.cameras = { tree: new Camera(84, 68, 110), icicle: new Camera(Infinity, 44, 1e15) };
    this.surface = new Surface("Search tree", stage.redraw);
    const act = (change) => () => {
      change();
      stage.redraw();
    };
    const tools = h(
      ".zoom",
      {},
      button(
        "+",
        "Zoom in on the current node",
        act(() => this.camera.zoom(2, ...this.cursorPoint())),
      ),
      button(
        "−",
        "Zoom out",
        act(() => this.camera.zoom(0.5)),
      ),
      button(
        "Fit",
        "Show the whole tree",
        act(() => this.fit()),
      ),
    );
    this.element = this.surface.element;
    this.element.classList.add("tree");
    this.element.append(tools);
    this.listen(this.surface.canvas);
  }

  get camera() {
    return this.cameras[this.style];
  }

  fit() {
    this.camera.fit();
    if (this.style === "tree" && this.layout.steps < this.recording.length) this.adoptLayout();
  }

  place(vertex) {
    const { start, share, depth } = this.recording.tree;
    return [this.style === "tree" ? this.layout.x[vertex] : start[vertex] + share[vertex] / 2, depth[vertex]];
  }

  cursorPoint() {
    const [position, depth] = this.place(this.recording.columns.focus[this.step]);
    return [this.camera.left + this.camera.unit * position, this.camera.top + this.camera.level * depth];
  }

  /** New batches move nothing. Only when the cursor outruns the layout does the tree glide to a larger one. */
  adoptLayout() {
    const [old, camera] = [this.layout, this.cameras.tree];
    const before = { unit: camera.unit, left: camera.left };
    this.layout = layoutOf(this.recording.tree, this.recording.length - 1);
    if (!old || !camera.home) return;
    const anchor = this.recording.columns.focus[this.step];
    if (!camera.fitted) camera.left += camera.unit * (old.x[anchor] - this.layout.x[anchor]);
    camera.frame(this.surface.width, this.surface.height, this.layout.extent);
    const offsets = new Float32Array(this.layout.size);
    for (let vertex = 0; vertex < offsets.length; vertex++) {
      const now = camera.left + camera.unit * this.layout.x[vertex];
      offsets[vertex] =
        vertex < old.size
          ? before.left + before.unit * old.x[vertex] - now
          : offsets[this.recording.tree.parent[vertex]];
    }
    this.glide = { offsets, began: performance.now() };
  }

  draw(step, selected = null) {
    const context = this.surface.begin();
    if (!context) return;
    const { recording, camera } = this;
    if (!this.layout || step >= this.layout.steps) this.adoptLayout();
    const { extent } = this.layout;
    const isTree = this.style === "tree";
    camera.frame(
      this.surface.width,
      this.surface.height,
      isTree ? extent : { least: 0, most: 1, deepest: extent.deepest + 1 },
    );
    if (step !== this.step) camera.reveal(...this.place(recording.columns.focus[step]));
    this.step = step;
    const left = this.glide ? Math.max(1 - (performance.now() - this.glide.began) / GLIDE_MS, 0) ** 2 : 0;
    const slide = left ? (vertex) => left * this.glide.offsets[vertex] : () => 0;
    if (left) this.stage.redraw();
    const scene = { recording, step, camera, layout: this.layout, flagged: this.flagged(step), selected, slide };
    this.hits = (isTree ? drawTree : drawIcicle)(context, scene);
  }

  flagged(step) {
    const { focus, kind } = this.recording.columns;
    const best = this.recording
      .ranking(step)
      .slice(0, 1)
      .filter((update) => kind[update - 1] === EVALUATE);
    const wrong = (this.recording.audit?.unsound ?? []).filter((at) => at <= step).slice(-2000);
    return [...best.map((at) => [focus[at], "best"]), ...wrong.map((at) => [focus[at], "wrong"])];
  }

  hit({ offsetX: x, offsetY: y }) {
    if (this.style !== "tree")
      return this.hits.findLast((box) => box.from <= x && x <= box.to && box.y <= y && y < box.bottom);
    const distance = (mark) => Math.hypot(mark.x - x, mark.y - y) - mark.radius;
    const nearest = this.hits.reduce((best, mark) => (distance(mark) < distance(best) ? mark : best), this.hits[0]);
    return nearest && distance(nearest) < 7 ? nearest : null;
  }

  describe({ vertex, mark }) {
    const { recording } = this;
    const { resolved, digits, parent } = recording.tree;
    const isCutOff = vertex > 0 && resolved[parent[vertex]] === resolved[vertex];
    const states = [...recording.states(isCutOff ? parent[vertex] : vertex)].sort((a, b) => a[0] - b[0]);
    const having = (wanted) =>
      names(
        recording.meta.labels,
        states.filter(([, state]) => state === wanted).map(([row]) => row),
        8,
      );
    const subsets = `${count(digits[vertex])} subset${digits[vertex] ? "s" : ""}`;
    const story = { open: "Not visited yet.", collapsed: "Collapsed. Click to open it." }[mark];
    return [
      h("b", {}, story ? subsets : `Step ${whole(resolved[vertex])} · ${subsets}`),
      h("p", {}, story ?? recording.sentence(resolved[vertex])),
      h("p.soft", {}, `Fixed: ${having("fixed")}. Dropped: ${having("dropped")}.`),
    ];
  }

  open(vertex) {
    const { start, share, depth } = this.recording.tree;
    const { least, most, deepest } = this.layout;
    const range =
      this.style === "tree" ? [least[vertex] - 1, most[vertex] + 1] : [start[vertex], start[vertex] + share[vertex]];
    this.camera.showRange(...range, depth[vertex], deepest[vertex]);
  }

  listen(canvas) {
    let drag = null;
    const { stage, surface } = this;
    canvas.addEventListener("pointerdown", (event) => {
      drag = { x: event.clientX, y: event.clientY, moved: false };
      canvas.setPointerCapture(event.pointerId);
    });
    canvas.addEventListener("pointermove", (event) => {
      const [dx, dy] = drag ? [event.clientX - drag.x, event.clientY - drag.y] : [0, 0];
      if (drag && (drag.moved || Math.hypot(dx, dy) > 4)) {
        drag = { x: event.clientX, y: event.clientY, moved: true };
        this.camera.pan(dx, dy);
        stage.redraw();
      }
      const hit = drag?.moved ? null : this.hit(event);
      canvas.style.cursor = hit ? "pointer" : "grab";
      surface.showTip(event, ...(hit ? this.describe(hit) : []));
    });
    canvas.addEventListener("pointerup", (event) => {
      const hit = drag?.moved ? undefined : (this.hit(event) ?? null);
      drag = null;
      surface.showTip(event);
      if (hit?.mark === "collapsed") this.open(hit.vertex);
      else if (hit !== undefined) this.onPick(hit && hit.mark !== "open" ? hit.vertex : null);
      stage.redraw();
    });
    canvas.addEventListener("pointerleave", (event) => surface.showTip(event));
    const zoom = (event) => {
      if (!stage.isActive() && !event.ctrlKey) return; // in a notebook, the wheel scrolls the page
      event.preventDefault();
      this.camera.zoom(2 ** (-event.deltaY / (event.deltaMode ? 10 : 250)), event.offsetX, event.offsetY);
      surface.showTip(event);
      stage.redraw();
    };
    canvas.addEventListener("wheel", zoom, { passive: false });
  }
}
