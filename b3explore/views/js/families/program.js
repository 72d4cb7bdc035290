// @ts-check
// Integer programs: the region for two variables, and the LP's values for more.

import { number } from "../data/format.js";
import { h, setText } from "../drawing/dom.js";
import { FAMILIES } from "../screens/family.js";
import { titleOf } from "../textbook/words.js";
import { Region } from "./program/region.js";
import { isFractional, LpValues, lpValue } from "./program/values.js";

/** @typedef {import("../textbook/recording.js").TextbookRecording} ProgramRecording */

const FEW_VARIABLES = 4;

class ProgramPicture {
  caption = h("p.about.whereabouts");

  /**
   * @param {import("../screens/family.js").Stage} stage
   * @param {ProgramRecording} recording
   */
  constructor(stage, recording) {
    const { statements, plane } = recording.meta.program;
    this.recording = recording;
    this.picture = plane ? new Region(stage, recording) : new LpValues(stage, recording);
    const lines = statements.map((/** @type {string} */ words, /** @type {number} */ at) =>
      h(at ? "span" : "b", {}, words),
    );
    const program = h(".statements", { tabindex: 0, role: "region", "aria-label": "The program" }, lines);
    this.element = h(".pane.problem-pane", {}, program, this.caption, this.picture.element);
  }

  /**
   * @param {number} step
   * @param {import("../screens/family.js").Look} look
   */
  draw(step, look) {
    const vertex = this.recording.pictured(step, look.vertex);
    setText(this.caption, titleOf(this.recording, vertex, step));
    this.picture.draw(step, vertex, look.tool);
  }
}

FAMILIES.program = {
  Picture: ProgramPicture,
  leads: true,
  asked: "point",
  question: ({ program, minimize, symbol }) =>
    `Which ${program.whole.every(Boolean) ? "whole " : ""}point makes ${symbol} ${minimize ? "smallest" : "largest"}?`,
  meaning: () => "With fractions allowed the program is an LP, which is quick to solve, and that gives the bounds. ",
  asking: ({ short, program }) =>
    `Type a point, such as ${short[0]} = 1; the rest are then 0.${program.plane ? " Or click one below." : ""}`,

  /** Of a few variables all are offered, so that a wrong one can be chosen. */
  subjects(recording, step) {
    const { whole } = recording.meta.program;
    const point = recording.point(recording.relaxedAt(recording.columns.focus[step], step));
    return [...whole.keys()].filter((at) => whole[at] && (whole.length <= FEW_VARIABLES || isFractional(point[at])));
  },

  children(recording, step) {
    const { tree, columns, meta } = recording;
    const { subject, keys } = recording.splitAt(step);
    const [left, right] = tree.children(columns.focus[step]).map((child) => tree.label[child]);
    const point = recording.point(tree.revised[columns.focus[step]]);
    if (!left.includes("≤") || !isFractional(point[subject])) return null;
    const [name, value, below, above] = [
      meta.short[subject],
      lpValue(meta, point[subject]),
      ...[...keys].map((key) => number(key)),
    ];
    return {
      prompt: `It branches on ${name}, which is ${value}. What are the two children?`,
      right: `${left}, ${right}`,
      wrong: [
        `${name} ≤ ${value}, ${name} ≥ ${value}`,
        `${name} = ${below}, ${name} = ${above}`,
        `${name} ≤ ${above}, ${name} ≥ ${below}`,
      ],
    };
  },
};
