// @ts-check
// What the pictures of the textbook's families share: a heading, and a sum that can be checked by hand.

import { number } from "../data/format.js";
import { h, setText } from "../drawing/dom.js";
import { boundOf, titleOf } from "./words.js";

/** @typedef {import("./recording.js").TextbookRecording} Summed */

/** @param {number[]} terms */
export function added(terms) {
  const spelled = terms.map((term) => number(Math.abs(term) < 1e-9 ? 0 : term));
  return spelled.join(" + ").replaceAll("+ −", "− ");
}

/**
 * " = 25", for the bound of a node; or " ≈ 25.1" where the terms are rounded.
 * @param {Summed} recording
 * @param {number} vertex
 * @param {number} step
 * @param {number[]} terms
 */
export function equalsBound(recording, vertex, step, terms) {
  const isShort = (/** @type {number} */ term) =>
    Math.abs(+term.toPrecision(4) - term) < 1e-8 || Number.isInteger(term);
  const sign = [...terms, recording.ceilingOf(vertex, step)].every(isShort) ? "=" : "≈";
  return ` ${sign} ${boundOf(recording, vertex, step).slice(2)}`;
}

/** A pane that names its node, above whatever `drawNode` makes of it. */
export class NodePicture {
  heading = h("p.about.whereabouts");
  working = h("p.about.working");

  /**
   * @param {import("../screens/family.js").Stage} stage
   * @param {Summed} recording
   */
  constructor(stage, recording) {
    this.stage = stage;
    this.recording = recording;
    /** @type {HTMLElement} */
    this.element = h(".pane.problem-pane", {}, this.heading, this.working);
  }

  /**
   * @param {number} step
   * @param {import("../screens/family.js").Look} look
   */
  draw(step, look) {
    const vertex = this.recording.pictured(step, look.vertex);
    setText(this.heading, titleOf(this.recording, vertex, step));
    setText(this.working, this.drawNode(step, vertex, look.tool));
    this.working.hidden = !this.working.textContent;
  }

  /**
   * Returns where its bound comes from.
   * @param {number} _step
   * @param {number} _vertex
   * @param {any} _tool
   */
  drawNode(_step, _vertex, _tool) {
    return "";
  }
}

/**
 * Asks how many children a branching makes.
 * @param {Summed} recording
 * @param {number} step
 * @param {string} prompt
 */
export function askCount(recording, step, prompt) {
  const count = recording.values(step).length;
  const lowest = Math.max(count - (step % 3), 1);
  return {
    prompt,
    right: `${count} children`,
    wrong: [0, 1, 2, 3].map((more) => `${lowest + more} child${lowest + more > 1 ? "ren" : ""}`),
  };
}
