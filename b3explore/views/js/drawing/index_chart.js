// One test's values as bars that stand on their threshold. Those on the wrong side of it are cut.

import { Surface, h, setText } from "./dom.js";
import { number } from "../data/format.js";
import { COLOURS, rule, write } from "./marks.js";
import { PAIRS } from "../data/recording.js";

const CAPTIONS = {
  index: { down: "α: the margin over B that is left without the row", up: "β: how much the row adds to the fixed rows" },
  bound: { down: "The best that any subset here can do without the row", up: "The best that any subset here can do with the row" },
  pairs: { down: "How many other rows could be removed along with it", up: "How many other rows could be added along with it" },
};

export class IndexChart {
  constructor(stage, meta, direction) {
    Object.assign(this, { meta, direction, bars: [] });
    this.title = h("b");
    this.caption = h("p.caption");
    this.note = h("span.soft");
    this.surface = new Surface(`${direction}ward test`, stage.redraw);
    this.element = h(`.chart.${direction}`, {}, h("header", {}, this.title, this.note), this.caption, this.surface.element);
    const { canvas } = this.surface;
    canvas.addEventListener("pointermove", (event) => {
      const bar = this.bars.find(({ from, to }) => from <= event.offsetX && event.offsetX < to);
      this.surface.showTip(event, ...(bar ? [bar.words] : []));
    });
    canvas.addEventListener("pointerleave", (event) => this.surface.showTip(event));
  }

  /** `test` is {method, rows, values, threshold}, or null with `note` saying why. */
  draw(test, note, isCurrent) {
    const { meta, direction, surface } = this;
    const method = test?.method ?? meta.method;
    const [symbol, limit] = meta.indices[direction][method];
    const cutsHigh = meta.minimize && method !== PAIRS;
    const fate = direction === "down" ? "fixed" : "dropped";
    const side = limit === "B" ? (direction === "down" ? " without it" : " with it") : "";
    const condition = method === PAIRS ? "too few partners" : `${limit === "B" ? meta.symbol : symbol}${side} ${cutsHigh ? "≥" : "≤"} ${limit}`;
    setText(this.title, `${direction === "down" ? "▼ Downward" : "▲ Upward"}: ${fate} if ${condition}`);
    setText(this.note, test ? note : "");
    setText(this.caption, method === PAIRS ? CAPTIONS.pairs[direction] : limit === "B" ? CAPTIONS.bound[direction] : CAPTIONS.index[direction]);
    this.element.classList.toggle("current", isCurrent);
    this.bars = [];
    const context = surface.begin();
    if (!context) return;
    if (!test?.values.length) {
      const words = test ? "The node itself fails this test, so all of it is cut." : note;
      return write(context, words, surface.width / 2, surface.height / 2, test ? COLOURS[direction] : COLOURS.soft, "center");
    }
    const { rows, values, threshold } = test;
    const line = method === PAIRS ? `needs ${threshold + 0.5}` : limit === "0" ? `${symbol} = 0` : `${limit} = ${number(threshold, 3)}`;
    const inset = Math.max(context.measureText(line).width + 8, 46);
    const slot = Math.min((surface.width - inset - 2) / values.length, 56);
    const labels = shortLabels(context, Array.from(rows, (row) => meta.short[row]), slot);
    const showsValues = slot >= 36;
    const [top, bottom] = showsValues ? [13, surface.height - 28] : [7, surface.height - 18];
    const { y, isCompressed } = barScale(values, threshold, top, bottom);
    values.forEach((value, at) => {
      const isCut = cutsHigh ? value >= threshold : value <= threshold;
      const [from, middle] = [inset + slot * at, inset + slot * (at + 0.5)];
      const rises = value > threshold || (value === threshold && cutsHigh);
      const reach = Math.max(Math.abs(y(value) - y(threshold)), 2.5);
      context.fillStyle = isCut ? COLOURS[direction] : isCurrent ? "#A9B4C2" : "#CDD4DD";
      context.fillRect(from + slot * 0.14, y(threshold) - rises * reach, slot * 0.72, reach);
      const ink = isCut ? COLOURS[direction] : COLOURS.soft;
      const tip = y(threshold) + (rises ? -reach - 6 : reach + 7);
      if (showsValues) write(context, number(value, 3), middle, tip, ink, "center");
      if (labels.every === 1 || at % labels.every === 0) write(context, labels.texts[at], middle, surface.height - 7, ink, "center");
      this.bars.push({ from, to: from + slot, words: `${meta.labels[rows[at]]}: ${symbol} ${number(value, 6)}${isCut ? `, so ${fate}` : ""}` });
    });
    rule(context, inset - 3, y(threshold), surface.width, y(threshold), COLOURS.ink, 1.2);
    write(context, line, inset - 6, y(threshold), COLOURS.ink, "right");
    write(context, labels.stem, inset - 4, surface.height - 7, COLOURS.soft, "right");
    for (const extreme of showsValues ? [] : [Math.max(...values), Math.min(...values)]) {
      if (Math.abs(y(extreme) - y(threshold)) > 12) write(context, number(extreme, 2), inset - 6, y(extreme), COLOURS.soft, "right");
    }
    if (isCompressed) setText(this.note, note || "log-like scale");
  }
}

/** Linear, unless an outlier would flatten the rest; then it turns logarithmic away from the threshold. */
function barScale(values, threshold, top, bottom) {
  const finite = values.filter(Number.isFinite);
  // Before any subset is known a threshold may be infinite: draw it just past the values.
  const span = Math.max(...finite.map(Math.abs), 1e-300);
  const base = Number.isFinite(threshold) ? threshold : 1.5 * Math.sign(threshold) * span;
  const distances = finite.map((value) => Math.abs(value - base)).filter((distance) => distance > 0).sort();
  const typical = distances[distances.length >> 2] ?? 1;
  const isCompressed = distances.at(-1) > 12 * typical;
  const warp = (value) => (isCompressed ? Math.asinh((value - base) / Math.max(typical, distances.at(-1) * 1e-6)) : value - base);
  const heights = Array.from(finite, warp);
  const whole = Math.max(0, ...heights) - Math.min(0, ...heights) || 1;
  const high = Math.max(...heights, whole * (values.includes(Infinity) ? 0.4 : 0.05));
  const low = Math.min(...heights, -whole * 0.05);
  const height = (value) => (value === threshold ? 0 : Math.max(low, Math.min(warp(value), high)));
  return { isCompressed, y: (value) => bottom - ((height(value) - low) / (high - low)) * (bottom - top) };
}

/** Names that fit under narrow bars: XMEAS12 becomes 12, with XMEAS said once. */
function shortLabels(context, labels, slot) {
  const widest = (texts) => Math.max(...texts.map((text) => context.measureText(text).width));
  let stem = widest(labels) < slot - 2 ? "" : labels[0].match(/^\D{0,8}/)[0];
  if (!labels.every((label) => label.startsWith(stem) && label !== stem)) stem = "";
  const room = Math.max(Math.floor(slot / 6), 5);
  const texts = labels.map((label) => label.slice(stem.length)).map((text) => (text.length > room ? `…${text.slice(1 - room)}` : text));
  return { stem, texts, every: Math.ceil((widest(texts) + 2) / slot) };
}
