// The small panels: the rows' states, the gap, the open nodes, and the best subsets.

import { digitsApart, isTie, names, number, percent, whole } from "../data/format.js";
import { inTurn, isOrderKnown, waitingAt } from "../data/frontier.js";
import { BOUND, EVALUATE, FINISH, TEST } from "../data/recording.js";
import { capitalised, gapOf, limitOf, subsetsOf } from "../data/wording.js";
import { h, refill, setText } from "../drawing/dom.js";
import { gapRange, HistoryChart } from "../drawing/history_chart.js";
import { COLOURS } from "../drawing/palette.js";

const MOST_CHIPS = 130;
const MOST_LISTED = 40;
const MOST_DECISIONS = 3;

/** `stateOf(row)` is "fixed", "candidate" or "dropped": in the node, or in the subset that the step is about. */
export function rowStates(recording, step) {
  const kind = recording.columns.kind[step];
  const best = kind === FINISH ? recording.ranking(step)[0] : undefined;
  if (kind === EVALUATE || (kind === BOUND && recording.current(step) === null) || best !== undefined) {
    const chosen = new Set(recording.rows(best ?? step));
    return { stateOf: (row) => (chosen.has(row) ? "fixed" : "dropped"), touched: new Set() };
  }
  const states = recording.states(recording.survivor(step));
  return {
    stateOf: (row) => states.get(row) ?? "candidate",
    touched: new Set(kind === TEST ? [] : recording.rows(step)),
  };
}

export class RowChips {
  constructor(stage, recording, onClick, extra) {
    Object.assign(this, { stage, recording, onClick });
    this.key = h(".key");
    this.list = h(".chips");
    this.element = h(".rows", {}, h(".controls", {}, this.key, extra), this.list);
  }

  /** With `picked`, the chips show a subset being chosen, not the node. */
  draw(step, picked) {
    const { labels, short, noun, table } = this.recording.meta;
    const { stateOf, touched } = picked
      ? { stateOf: (row) => (picked.has(row) ? "fixed" : "candidate"), touched: new Set() }
      : rowStates(this.recording, step);
    const rows = { fixed: [], candidate: [], dropped: [] };
    for (let row = 0; row < labels.length; row++) rows[stateOf(row)].push(row);
    const tally = Object.entries(picked ? {} : rows).map(([state, own]) => [state, `${whole(own.length)} ${state}`]);
    const isCapped = labels.length > MOST_CHIPS;
    refill(this.key, tally.join(), () => [
      h("b", { title: isCapped && `Only ${MOST_CHIPS} are listed` }, `${capitalised(noun)}s`),
      tally.map(([state, words]) => h(`span.chip.${state}`, {}, words)),
    ]);
    const shown = isCapped ? Object.values(rows).flat().slice(0, MOST_CHIPS) : [...labels.keys()];
    const onclick = (event) => this.onClick(+event.target.dataset.row);
    shown.forEach((row, at) => {
      const chip = this.list.children[at] ?? this.list.appendChild(h("button", { type: "button", onclick }));
      const isPicked = this.stage.mode.picked.has(row);
      const look = `chip ${stateOf(row)}${touched.has(row) ? " touched" : ""}${isPicked ? " picked" : ""}`;
      if (chip.className === look && chip.dataset.row === String(row)) return;
      const cells = table?.cells[row]?.slice(0, 12).map((cell) => (cell.length ? cell : number(cell, 3)));
      const title = labels[row] + (cells ? `: ${cells.join(", ")}` : "");
      Object.assign(chip, {
        className: look,
        textContent: short[row],
        title,
        ariaLabel: `${short[row]}, ${stateOf(row)}`,
      });
      chip.ariaPressed = isPicked || null;
      chip.dataset.row = row;
    });
  }
}

export class GapCard {
  constructor(stage, recording) {
    Object.assign(this, { stage, recording, bound: h("b.bound"), limit: h("b.limit") });
    this.chart = new HistoryChart(stage, "B and the best open ceiling, step by step");
    this.chart.heading.replaceChildren(this.bound, this.limit);
    this.element = this.chart.element;
  }

  draw(step) {
    const { recording, chart } = this;
    const { bound, possible } = recording.columns;
    const digits = digitsApart([possible[step]], bound[step], recording.sign, 5);
    // Once the gap is closed, the best that is possible is B itself, and no limit to be rounded.
    const toward = isTie(possible[step], bound[step]) ? 0 : recording.sign;
    const known = (value) => (Number.isFinite(value) ? number(value, digits, toward) : "none");
    setText(this.bound, recording.hasBound(step) ? `B = ${number(bound[step], digits)}` : "B: none");
    setText(this.limit, `best ${recording.meta.ceiling}: ${known(possible[step])}`);
    setText(chart.caption, gapOf(recording, step));
    const length = this.stage.mode.hidesFuture ? 20 * Math.ceil((step + 1) / 20) + 1 : recording.length;
    const line = { values: bound, upTo: possible, step, colour: COLOURS.bound, limitColour: COLOURS.limit };
    chart.draw([line], length, gapRange([recording], [step]));
  }
}

export class OpenCard {
  constructor(stage, recording, onPick) {
    Object.assign(this, { stage, recording, onPick, title: h("b"), order: h("span.soft") });
    this.list = h("ol.scroll", { "aria-label": "Open nodes" });
    this.element = h(".card.waiting", {}, h("header", {}, this.title, this.order), this.list);
  }

  draw(step) {
    const { recording, stage } = this;
    const state = [step, recording.length].join();
    if (state === this.state) return;
    Object.assign(this, { state, step });
    const waiting = waitingAt(recording, step);
    const isTold = !stage.mode.hidesFuture && isOrderKnown(recording, waiting);
    // Where the order is to be guessed or chosen, they are listed by name, which tells nothing.
    const listed = (isTold ? inTurn(recording, waiting) : waiting).slice(0, MOST_LISTED);
    if (!isTold) listed.sort((a, b) => this.nameOf(a).localeCompare(this.nameOf(b)));
    const current = recording.current(step);
    setText(this.title, `Open nodes: ${whole(waiting.length + (current !== null))}`);
    setText(this.order, waiting.length > 1 && isTold ? "next first" : "");
    const isLost = (vertex) => !stage.mode.hidesFuture && recording.isHopeless(recording.tree.ceiling[vertex], step);
    const now = current === null ? [] : [current];
    refill(this.list, [now, listed, recording.columns.level[step], [...now, ...listed].map(isLost)].join("/"), () => [
      now.map((vertex) => this.entry(vertex, isLost(vertex), true)),
      listed.map((vertex) => this.entry(vertex, isLost(vertex), false)),
    ]);
  }

  /** The decisions that lead to it, the latest first. */
  nameOf(vertex) {
    const { tree, meta } = this.recording;
    const parts = [];
    for (let own = vertex; own > 0; own = tree.parent[own]) {
      if (parts.length === MOST_DECISIONS) return `${parts.join("; ")}; and ${tree.depth[own]} earlier`;
      const rows = names(meta.short, this.recording.rows(tree.resolved[tree.parent[own]]), 2);
      parts.push(`${own === tree.left[tree.parent[own]] ? "without" : "with"} ${rows}`);
    }
    return parts.join("; ");
  }

  entry(vertex, isLost, isCurrent) {
    const { recording } = this;
    const name = isCurrent ? "the current node" : this.nameOf(vertex);
    const title = `${subsetsOf(recording.tree.digits[vertex])}: ${name}${isLost ? ". It cannot beat B any more." : ""}`;
    const limit = h(
      isLost ? "s.limit" : "span.limit",
      {},
      limitOf(recording, recording.tree.ceiling[vertex], this.step, 4),
    );
    const attributes = { type: "button", title, "data-vertex": vertex, onclick: () => this.onPick(vertex) };
    return h(isCurrent ? "li.now" : "li", {}, h("button", attributes, limit, h("span", {}, name)));
  }
}

export class RankingCard {
  constructor(recording) {
    Object.assign(this, { recording, title: h("b"), total: h("span.figure") });
    this.body = h(".scroll", { tabindex: 0, role: "region", "aria-label": "Best subsets" });
    this.parts = ["down", "up", "scored"].map((mark) => h(`.${mark}`));
    this.settled = h(
      ".settled",
      {},
      h("header", {}, h("span.soft", {}, "Subsets settled"), this.total),
      h(".stack", {}, this.parts),
    );
    this.element = h(".card.ranking", {}, h("header", {}, this.title), this.body, this.settled);
  }

  draw(step) {
    const { recording } = this;
    const { meta, columns, losses, status } = recording;
    const ranking = recording.ranking(step);
    const isProven =
      columns.kind[step] === FINISH && status.ending === "optimal" && !meta.part && !recording.audit?.unsound?.length;
    setText(
      this.title,
      `${meta.top > 1 ? `Best ${meta.top} subsets` : "Best subset"}${isProven ? ", proven" : " so far"}`,
    );
    this.drawSettled(step);
    refill(this.body, ranking.join(), () => {
      if (!ranking.length) return [h("p.soft", {}, "None yet.")];
      const heads = [meta.symbol, ...(losses[ranking[0]]?.length ? ["worst loss", "avg. loss"] : []), `${meta.noun}s`];
      const rows = ranking.map((update) => {
        const chosen = recording.rows(update);
        const cells = [number(columns.number[update], 8), ...(losses[update] ?? []), names(meta.short, chosen, 40)];
        return h(
          "tr",
          { title: names(meta.labels, chosen, 40) },
          cells.map((cell) => h("td", {}, cell)),
        );
      });
      return [
        h(
          "table",
          {},
          h(
            "tr",
            {},
            heads.map((head) => h("th", {}, head)),
          ),
          rows,
        ),
      ];
    });
  }

  drawSettled(step) {
    const { totals } = this.recording;
    const shares = [totals.down[step], totals.up[step], totals.settled[step] - totals.down[step] - totals.up[step]];
    for (const [at, bar] of this.parts.entries()) bar.style.width = `${100 * shares[at]}%`;
    setText(this.total, percent(totals.open[step] ? totals.settled[step] : 1));
    const scored = whole(totals.evaluations[step]);
    this.settled.title = `Cut downward: ${percent(shares[0])}. Cut upward: ${percent(shares[1])}. Scored one by one: ${scored}.`;
  }
}
