// The tree screen: one search, with the tree in the middle.

import { number, whole } from "../data/format.js";
import { button, chooser, h } from "../drawing/dom.js";
import { Legend } from "../drawing/marks.js";
import { TreeView } from "../drawing/tree_view.js";
import { LiveBar } from "../panels/live.js";
import { SidePanel } from "../panels/side_panel.js";
import { GapCard, OpenCard, RankingCard } from "../panels/summaries.js";
import { Trail } from "../panels/trail.js";

const BLUR_SPEED = 100; // steps a second
const BLUR_MS = 125;
const STEPS_WORTH_A_PROFILE = 2000;

/** What was read and what is asked, in a line; the full description is its tooltip. */
export function problemLine({ problem, facts, size, subsets, about }) {
  return h(
    "span.problem",
    { title: about },
    h("b", {}, problem),
    ` ${facts} · choose ${size ?? "any"}: ${subsets} subsets`,
  );
}

export function pictureSwitch(stage) {
  const pictures = {
    tree: ["Tree", "The binary search tree"],
    icicle: ["Icicle", "Width is the number of subsets"],
    work: ["Work", "Width is the number of nodes: which decisions cost most"],
  };
  const { element, show } = chooser("Picture", pictures, (picture) => {
    stage.picture = picture;
    stage.host.set?.("picture", picture);
    show(picture);
    stage.redraw();
  });
  show(stage.picture);
  element.classList.add("small");
  const draw = () => {
    const isLarge = stage.length > STEPS_WORTH_A_PROFILE || stage.recordings.some(({ folds }) => folds.size);
    element.lastChild.hidden = stage.picture !== "work" && (!isLarge || stage.mode.hidesFuture);
  };
  return { element, draw };
}

function welcome(stage, meta) {
  const { noun, size, labels, minimize, sack } = meta;
  const aim = `${minimize ? "smallest" : "largest"} ${meta.criterion}`;
  const question = sack
    ? `Which items are worth most, in a sack that holds a weight of ${number(sack.capacity, 6)}?`
    : `Which ${size ?? ""} of these ${whole(labels.length)} ${noun}s give the ${aim}?`;
  const meaning =
    meta.symbol === "MSV" && !meta.own ? "That is how strongly they respond in their weakest direction. " : "";
  const easier = !sack && stage.host.get("address")?.includes("problem=first-steps");
  const bounds = `B is the best found so far. A node's ${meta.ceiling} is the best that it could hold: if that cannot beat B, it is cut unseen.`;
  return h(
    ".welcome",
    {},
    h("b", {}, question),
    h(
      "p",
      {},
      `${meaning}There are ${meta.subsets} ways to choose. The search splits them on one ${noun} at a time: without it on the left, with it on the right.`,
    ),
    h("p", {}, meta.prunes.length ? bounds : "This strategy cuts nothing, and scores them all."),
    h(
      "p",
      {},
      button("▶ Watch the search", "Watch the search", () => stage.toggle()),
      " or step with the arrow keys.",
    ),
    easier && h("p.soft", {}, "New to all this? The problem “Knapsack” needs only sums."),
  );
}

export class TreeScreen {
  constructor(stage) {
    const [recording] = stage.recordings;
    const { meta } = recording;
    Object.assign(this, { stage, recording, selected: null });
    const pick = (vertex) => {
      if (stage.mode.pickVertex(vertex)) return;
      Object.assign(this, { selected: vertex, selectedAt: stage.step });
      stage.pause();
    };
    this.view = new TreeView(stage, recording, pick);
    this.side = new SidePanel(stage, recording, () => pick(null));
    this.cards = [new GapCard(stage, recording), new OpenCard(stage, recording, pick), new RankingCard(recording)];
    this.live = new LiveBar(stage, recording, () => this.side.open("pause"));
    this.legend = new Legend(meta);
    this.welcome = welcome(stage, meta);
    const hints = [
      h("span.hint.left", {}, `← without the ${meta.noun}`),
      h("span.hint.right", {}, `with the ${meta.noun} →`),
    ];
    this.view.element.append(this.welcome, ...hints);
    Object.assign(this, { pictures: pictureSwitch(stage), trail: new Trail(stage, recording) });
    const header = h("header", {}, problemLine(meta), this.pictures.element);
    const main = h(
      ".card.main",
      {},
      header,
      this.trail.element,
      this.live.element,
      this.view.element,
      this.legend.element,
    );
    const strip = h(
      ".strip",
      {},
      this.cards.map((card) => card.element),
    );
    this.element = h(`.explorer.in-${stage.mode.name}`, {}, main, this.side.element, strip);
  }

  draw(step) {
    const { recording, stage } = this;
    if (step !== this.selectedAt) this.selected = null;
    this.view.draw(step, this.selected);
    this.legend.draw([this.view]);
    this.welcome.hidden =
      step > 0 ||
      stage.playing ||
      stage.mode.name !== "watch" ||
      Boolean(recording.status.pause ?? recording.meta.part);
    // Text costs more than the tree does, and in fast play no one can read it.
    const isBlur = stage.playing && stage.transport.speed.value >= BLUR_SPEED;
    if (isBlur && performance.now() - this.writtenAt < BLUR_MS) return;
    this.writtenAt = performance.now();
    const resolved = this.selected === null ? Infinity : recording.tree.resolved[this.selected];
    this.side.draw(Math.min(resolved, step), resolved <= step);
    for (const card of this.cards) card.draw(step);
    this.element.classList.toggle("asks-rows", ["rows", "branch"].includes(stage.mode.question?.kind));
    for (const bar of [this.live, this.trail, this.pictures]) bar.draw();
  }
}
