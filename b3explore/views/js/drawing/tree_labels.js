// The words in a tree. Each goes where it covers no mark and no other label, or nowhere.

import { write } from "./marks.js";
import { COLOURS, PEN } from "./palette.js";

/** Returns whether any ceiling was written. */
export function drawLabels(context, { recording, step, camera }, labelled, marks) {
  const { width, height } = camera;
  const { tree, method } = recording;
  const { em } = PEN;
  const boxes = marks.map(({ x, y, radius, height: tall = radius }) => [x - radius, x + radius, y - tall, y + tall]);
  boxes.push([width - 9.5 * em, width, height - 2.4 * em, height]); // the zoom buttons
  const overlap = (a, b) => a[0] < b[1] && b[0] < a[1] && a[2] < b[3] && b[2] < a[3];
  let hasLimit = false;
  const place = ([text, colour], x, y, side) => {
    const wide = context.measureText(text).width + 2;
    const from = x - (wide * (1 - side)) / 2;
    const box = [from, from + wide, y - em / 2, y + em / 2];
    const isInside = box[0] >= 0 && box[1] <= width && box[3] <= height;
    if (!text || !isInside || boxes.some((other) => overlap(box, other))) return !text;
    boxes.push([box[0] - em / 4, box[1] + em / 4, box[2], box[3]]); // or neighbours would read as one phrase
    // An edge that showed between the signs would read as a minus.
    context.clearRect(from, y - 0.55 * em, wide, 1.1 * em);
    write(context, text, from + 1, y, COLOURS[colour]);
    hasLimit ||= colour === "limit";
    return true;
  };
  const seconds = [];
  for (const mark of labelled) {
    const { x, y, radius, vertex } = mark;
    const [first, second] = mark.mark === "collapsed" ? [] : method.labels(recording, vertex, step);
    if (!first) continue;
    const outward = vertex > 0 && !tree.place(vertex) ? -1 : 1;
    const isInner = tree.isSplit(vertex, step);
    // A leaf's words go under it and nowhere else, or they would be taken for a neighbour's.
    const aside = [outward, -outward].map((side) => [x + side * (radius + 3), y - 0.9 * em, side]);
    const spots = isInner ? aside : [0.75, 1.85].map((lines) => [x, y + (mark.height ?? radius) + lines * em, 0]);
    const spot = spots.find((at) => place(first, ...at));
    const under = ([across, down, side]) => [across, down + (first[0] ? 1.1 * em : 0), side];
    const elsewhere = isInner ? aside.map(under) : [];
    if (second) seconds.push([second, spot ? [under(spot), ...elsewhere] : elsewhere]);
  }
  for (const [label, spots] of seconds) spots.some((at) => place(label, ...at));
  return hasLimit;
}
