// @ts-check
// Convex regions of the plane.

/** @typedef {number[]} Point */
/** @typedef {[a: number, b: number, limit: number]} HalfPlane The points with a·x + b·y ≤ limit. */

/** @param {number[][]} ranges */
export function rectangle([[left, right], [bottom, top]]) {
  return [
    [left, bottom],
    [right, bottom],
    [right, top],
    [left, top],
  ];
}

/**
 * @param {number} a
 * @param {number} b
 * @param {number} low
 * @param {number} high
 */
export function slab(a, b, low, high) {
  const sides = /** @type {HalfPlane[]} */ ([
    [a, b, high],
    [-a, -b, -low],
  ]);
  return sides.filter(([, , limit]) => Number.isFinite(limit));
}

/**
 * How far a point is on the wrong side; 0 if only rounding puts it off the line.
 * @param {HalfPlane} side
 * @param {Point} point
 */
export function excess([a, b, limit], [x, y]) {
  const over = a * x + b * y - limit;
  return Math.abs(over) <= 1e-9 * (Math.abs(a * x) + Math.abs(b * y) + Math.abs(a) + Math.abs(b)) ? 0 : over;
}

/**
 * Sutherland and Hodgman's clipping. What is left may be a segment, a point or nothing.
 * @param {Point[]} polygon
 * @param {HalfPlane[]} sides
 */
export function clipped(polygon, sides) {
  return sides.reduce(
    (corners, side) =>
      corners.flatMap((from, at) => {
        const to = corners[(at + 1) % corners.length];
        const [before, after] = [excess(side, from), excess(side, to)];
        const crossing = from.map((own, axis) => own + ((to[axis] - own) * before) / (before - after));
        return [...(before <= 0 ? [from] : []), ...(before * after < 0 ? [crossing] : [])];
      }),
    polygon,
  );
}

/**
 * A frame around the corners of a region; or if it has none, around the points where its lines meet.
 * @param {HalfPlane[]} sides
 */
export function frameOf(sides) {
  const meetings = sides.flatMap(([a, b, e], at) =>
    sides
      .slice(0, at)
      .flatMap(([c, d, f]) =>
        a * d === b * c ? [] : [[(e * d - b * f) / (a * d - b * c), (a * f - e * c) / (a * d - b * c)]],
      ),
  );
  const corners = meetings.filter((point) => sides.every((side) => excess(side, point) <= 0));
  const points = [corners, meetings, [[0, 0]]].find(({ length }) => length) ?? [];
  const ranges = [0, 1].map((axis) => [Math.min, Math.max].map((end) => end(...points.map((point) => point[axis]))));
  const reach = Math.max(...ranges.map(([low, high]) => high - low), 3);
  const outside = clipped(rectangle(ranges.map(([low, high]) => [low - reach / 2, high + reach / 2])), sides);
  return ranges.map(([low, high], axis) => {
    // An unbounded region is seen to go on; and an origin that is near belongs in the picture.
    const [least, most] = [Math.min, Math.max].map((end) => end(low, high, ...outside.map((point) => point[axis])));
    const from = least > 0 && least < most - least + 2 ? 0 : least;
    const margin = Math.max(0.5, (most - from) / 14);
    return [from - margin, most + 1.3 * margin];
  });
}
