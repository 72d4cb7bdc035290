// Which part of a picture is on screen: x = left + unit · position, y = top + level · depth.

import { clamp } from "../data/format.js";

export class Camera {
  /** `mostUnit` and `mostLevel` keep a small picture from being blown up. They count in heights of text. */
  constructor(mostUnit, mostLevel, mostZoom, roomyLevel = mostLevel / 2) {
    Object.assign(this, { limits: { mostUnit, mostLevel, mostZoom, roomyLevel }, fitted: true });
  }

  /** Tell it the sizes of the canvas and the picture. Only a camera that was never moved refits. */
  frame(width, height, em, { least, most, deepest }) {
    for (const [name, limit] of Object.entries(this.limits)) this[name] = limit * em;
    this.margin = { side: 3.4 * em, top: 2.2 * em, bottom: 3.6 * em }; // for the labels
    const side = Math.min(this.margin.side, width / 14);
    const unit = Math.min((width - 2 * side) / Math.max(most - least, 1e-9), this.mostUnit);
    const level = Math.min((height - this.margin.top - this.margin.bottom) / Math.max(deepest, 1), this.mostLevel);
    this.home = { unit, level, left: (width - unit * (least + most)) / 2, top: this.margin.top };
    Object.assign(this, { width, height, least, most, deepest }, this.fitted ? this.home : {});
  }

  fit() {
    Object.assign(this, this.home, { fitted: true });
  }

  zoom(factor, x = this.width / 2, y = this.height / 2) {
    const unit = clamp(this.unit * factor, this.home.unit, Math.max(this.mostZoom, this.home.unit));
    // Levels stop growing once there is room for labels, and shrink back only near the full view.
    const grown = factor > 1 ? Math.max(this.level, Math.min(this.level * factor, this.roomyLevel)) : this.level;
    const level = factor > 1 ? grown : clamp((this.home.level * unit) / this.home.unit, this.level * factor, grown);
    if (factor < 1 && unit <= this.home.unit && this.level * factor <= this.home.level) return this.fit();
    const next = factor < 1 && unit <= this.home.unit ? this.level * factor : level;
    this.left = x - ((x - this.left) * unit) / this.unit;
    this.top = y - ((y - this.top) * next) / this.level;
    Object.assign(this, { unit, level: next });
    this.pan(0, 0);
  }

  /** Move, but keep some of the picture in sight. */
  pan(dx, dy) {
    this.left = clamp(
      this.left + dx,
      this.width * 0.3 - this.unit * this.most,
      this.width * 0.7 - this.unit * this.least,
    );
    this.top = clamp(
      this.top + dy,
      Math.min(this.height * 0.6 - this.level * this.deepest, this.margin.top),
      this.height * 0.3,
    );
    this.fitted = false;
  }

  /** Fill the canvas with a range of positions and depths. */
  showRange(least, most, shallowest, deepest) {
    this.unit = clamp((this.width * 0.8) / (most - least), this.unit, this.mostZoom);
    this.level = clamp(
      (this.height * 0.75) / (deepest - shallowest + 1),
      this.home.level,
      Math.max(40, this.home.level),
    );
    this.left = (this.width - this.unit * (least + most)) / 2;
    this.top = Math.min(this.height * 0.15 - this.level * shallowest, this.margin.top);
    this.fitted = false;
  }

  /** Pan just enough to bring a point well inside. */
  reveal(position, depth) {
    const [x, y] = [this.left + this.unit * position, this.top + this.level * depth];
    const dx = clamp(x, this.width * 0.15, this.width * 0.85) - x;
    const dy = clamp(y, this.margin.top, this.height * 0.85) - y;
    if (!this.fitted && (dx || dy)) this.pan(dx, dy);
  }
}
