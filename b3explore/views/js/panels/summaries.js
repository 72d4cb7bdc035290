// The small panels: the rows' states, the share of subsets settled, and the best subsets.

import { names, number, percent, whole } from "../data/format.js";
import { BOUND, EVALUATE, FINISH, TEST } from "../data/recording.js";
import { h, setText } from "../drawing/dom.js";
import { swatch } from "../drawing/marks.js";

const MOST_CHIPS = 130;

export class RowChips {
  constructor(recording, onClick) {
    Object.assign(this, { recording, onClick, chips: new Map() });
    this.key = h(".key");
    this.list = h(".chips");
    this.element = h(".rows", {}, this.key, this.list);
  }

  /** With `picked`, the chips show a subset being chosen, not the node. */
  draw(step, picked) {
    const { recording } = this;
    const { labels } = recording.meta;
    const kind = recording.columns.kind[step];
    let touched = new Set(kind === TEST || picked ? [] : recording.rows(step));
    let states = recording.states(recording.survivor(step));
    let others = "candidate";
    const best = kind === FINISH ? recording.ranking(step)[0] : undefined;
    if (picked || kind === EVALUATE || kind === BOUND || best !== undefined) {
      states = new Map(Array.from(picked ?? recording.rows(best ?? step), (row) => [row, "fixed"]));
      [others, touched] = [picked ? "candidate" : "dropped", new Set()];
    }
    const tally = { fixed: 0, candidate: 0, dropped: 0, [others]: labels.length - states.size };
    for (const state of states.values()) tally[state]++;
    const parts = Object.entries(tally).map(([state, total]) =>
      h(`span.chip.${state}`, {}, `${whole(total)} ${state}`),
    );
    const capped = labels.length > MOST_CHIPS ? `only ${MOST_CHIPS} are listed` : "";
    this.key.replaceChildren(h("b", {}, "Rows"), ...(picked ? [] : parts), h("span.soft", {}, capped));
    const chosen = capped ? [...states].filter(([, state]) => state === "fixed").map(([row]) => row) : [];
    const first = Array.from({ length: Math.min(labels.length, MOST_CHIPS) }, (_, row) => row);
    const shown = capped ? [...new Set([...chosen, ...first])].slice(0, MOST_CHIPS) : first;
    shown.forEach((row, at) => {
      const chip =
        this.list.children[at] ??
        this.list.appendChild(
          h("button", { type: "button", onclick: (event) => this.onClick(+event.target.dataset.row) }),
        );
      const look = `chip ${states.get(row) ?? others}${touched.has(row) ? " touched" : ""}`;
      if (chip.className !== look) chip.className = look;
      if (chip.dataset.row !== String(row))
        Object.assign(chip, { textContent: recording.meta.short[row], title: labels[row] }).dataset.row = row;
    });
  }
}

export class SettledCard {
  constructor(recording) {
    this.recording = recording;
    const words = { down: "pruned down", up: "pruned up", scored: "scored", open: "open" };
    this.parts = Object.entries(words).map(([mark, title]) => ({
      mark,
      title,
      bar: h(`.${mark}`),
      figure: h("span.figure"),
    }));
    this.total = h("span.figure");
    this.element = h(
      ".card.settled",
      {},
      h("header", {}, h("b", {}, "Subsets settled"), this.total),
      h(
        ".stack",
        {},
        this.parts.map(({ bar }) => bar),
      ),
      this.parts.map(({ mark, title, figure }) => h(".line", {}, swatch(mark), h("span", {}, title), figure)),
    );
  }

  draw(step) {
    const { totals, tree, columns } = this.recording;
    const scored = totals.evaluations[step] / 10 ** tree.digits[0];
    const settled = totals.settled[step];
    const shares = {
      down: totals.down[step],
      up: totals.up[step],
      scored,
      open: 1 - settled < 1e-11 ? 0 : 1 - settled,
    };
    for (const { mark, bar, figure } of this.parts) {
      bar.style.width = `${100 * shares[mark]}%`;
      setText(figure, mark === "scored" ? whole(totals.evaluations[step]) : percent(shares[mark]));
    }
    setText(this.total, percent(columns.kind[step] === FINISH && !shares.open ? 1 : settled));
  }
}

export class RankingCard {
  constructor(recording) {
    this.recording = recording;
    this.title = h("b");
    this.body = h(".scroll");
    this.element = h(".card.ranking", {}, h("header", {}, this.title), this.body);
  }

  draw(step) {
    const { recording } = this;
    const { meta, columns, losses, status } = recording;
    const ranking = recording.ranking(step);
    const isProven = columns.kind[step] === FINISH && status.ending === "optimal" && !recording.audit?.unsound?.length;
    setText(
      this.title,
      `${meta.top > 1 ? `Best ${meta.top} subsets` : "Best subset"}${isProven ? ", proven" : " so far"}`,
    );
    if (this.shown === ranking.join()) return;
    this.shown = ranking.join();
    const hasLosses = losses[ranking[0]]?.length > 0;
    const heads = [meta.symbol, ...(hasLosses ? ["worst loss", "avg. loss"] : []), "rows"];
    const line = (update) => [
      number(columns.number[update], 8),
      ...(losses[update] ?? []),
      names(meta.short, recording.rows(update), 40),
    ];
    const rows = ranking.map((update) =>
      h(
        "tr",
        { title: names(meta.labels, recording.rows(update), 40) },
        line(update).map((cell) => h("td", {}, cell)),
      ),
    );
    const table = h(
      "table",
      {},
      h(
        "tr",
        {},
        heads.map((head) => h("th", {}, head)),
      ),
      rows,
    );
    this.body.replaceChildren(
      ranking.length ? table : h("p.soft", {}, "None yet. The first subset to be scored sets the bound B."),
    );
  }
}
