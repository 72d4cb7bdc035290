// The open nodes at a step, and the order in which they are taken.

import { NEVER, UP_FIRST } from "./recording.js";

/** Those that wait, in the order of their creation; the one being worked on is not among them. */
export function waitingAt(recording, step) {
  const { resolved, parent, size } = recording.tree;
  const current = recording.current(step);
  const waiting = [];
  for (let vertex = 1; vertex < size && resolved[parent[vertex]] <= step; vertex++) {
    if (resolved[vertex] > step && vertex !== current) waiting.push(vertex);
  }
  return waiting;
}

/** The trace tells when a node was entered. For those that it has yet to reach, the strategy's order does. */
export function inTurn(recording, waiting) {
  const { entered, ceiling, parent, left, resolved } = recording.tree;
  const goesFirst = (vertex) => {
    const isRight = vertex !== left[parent[vertex]];
    return isRight === Boolean(recording.columns.flags[resolved[parent[vertex]]] & UP_FIRST);
  };
  const newest = (a, b) => (parent[a] === parent[b] ? goesFirst(b) - goesFirst(a) : b - a);
  const best = (a, b) => recording.sign * (ceiling[b] - ceiling[a]) || newest(a, b);
  const planned = { depth: newest, best }[recording.meta.order] ?? ((a, b) => a - b);
  return waiting.toSorted((a, b) => entered[a] - entered[b] || planned(a, b));
}

/** Whether `inTurn` is a fact for all of them. */
export function isOrderKnown(recording, waiting) {
  const { order } = recording.meta;
  return order !== "driver" && (order !== "own" || waiting.every((vertex) => recording.tree.entered[vertex] < NEVER));
}
