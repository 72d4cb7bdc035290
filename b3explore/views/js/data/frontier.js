// @ts-check
// The open nodes at a step, and the order in which they are taken.

import { NEVER } from "./tree.js";

/** @typedef {import("./recording.js").Recording} Recording */

/**
 * Those that wait, in the order of their creation; the one being worked on is not among them.
 * @param {Recording} recording
 * @param {number} step
 */
export function waitingAt(recording, step) {
  const { resolved, born, size } = recording.tree;
  const current = recording.current(step);
  const waiting = [];
  for (let vertex = 1; vertex < size && born[vertex] <= step; vertex++) {
    if (resolved[vertex] > step && vertex !== current) waiting.push(vertex);
  }
  return waiting;
}

/**
 * The trace tells when a node was entered. For those that it has yet to reach, the strategy's order does.
 * @param {Recording} recording
 * @param {number[]} waiting
 * @param {number} step
 */
export function inTurn(recording, waiting, step) {
  const { entered, parent, revised } = recording.tree;
  // Where children get their bounds as they are made, those that still lack one come before any is taken.
  const turn = (/** @type {number} */ vertex) =>
    recording.meta.atBirth && revised[vertex] > step ? Math.min(revised[vertex], entered[vertex]) : entered[vertex];
  const ceiling = (/** @type {number} */ vertex) => recording.ceilingOf(vertex, recording.length - 1);
  /** @type {Record<string, (a: number, b: number) => number>} */
  const orders = {
    depth: (a, b) => (parent[a] !== parent[b] || recording.startsRight(parent[a]) ? b - a : a - b),
    best: (a, b) => recording.sign * (ceiling(b) - ceiling(a)) || orders.depth(a, b),
    breadth: (a, b) => (parent[a] === parent[b] && recording.startsRight(parent[a]) ? b - a : a - b),
  };
  const planned = orders[recording.meta.order] ?? orders.breadth;
  return waiting.toSorted((a, b) => turn(a) - turn(b) || planned(a, b));
}

/**
 * Whether `inTurn` is a fact for all of them.
 * @param {Recording} recording
 * @param {number[]} waiting
 */
export function isOrderKnown(recording, waiting) {
  const { order } = recording.meta;
  return order !== "driver" && (order !== "own" || waiting.every((vertex) => recording.tree.entered[vertex] < NEVER));
}
