// Numbers and names, by the rule of b3explore/text.py.

const [MOST_WHOLE, MOST_PLAIN, NOISE, TIE] = [2 ** 53, 1e6, 1e-13, 1e-9];

/**
 * A whole number whole; any other to `digits`, but with no digit before the point lost below a million.
 * A ceiling is rounded `toward` +1 and a floor toward −1, unless one more digit makes it exact.
 * @param {number} value
 */
export function number(value, digits = 4, toward = 0) {
  if (!Number.isFinite(value)) return value > 0 ? "∞" : "−∞";
  if (Number.isInteger(value) && Math.abs(value) <= MOST_WHOLE) return String(value).replace("-", "−");
  const exponent = +value.toExponential(16).split("e")[1];
  if (Math.abs(value) < MOST_PLAIN) digits = Math.max(digits, exponent + 1);
  let shown = nearest(value, digits);
  const isExact = (/** @type {number} */ rounded) => Math.abs(rounded - value) <= NOISE * Math.abs(value);
  if (toward && !isExact(shown)) {
    if (isExact(nearest(value, digits + 1))) shown = nearest(value, ++digits);
    else if (toward * (shown - value) < 0) shown = nearest(shown + toward * 10 ** (exponent - digits + 1), digits);
  }
  const isPlain = Math.abs(shown) >= 1e-4 && Math.abs(shown) < Math.max(MOST_PLAIN, 10 ** digits);
  return (isPlain ? String(shown) : shown.toExponential()).replace("e+", "e").replaceAll("-", "−");
}

/**
 * Python rounds an exact half to even, and the same number must not read 38.62 there and 38.63 here.
 * @param {number} value
 * @param {number} digits
 */
function nearest(value, digits) {
  const isHalfAboveEven = new RegExp(`^\\d{${digits - 1}}[02468]50*e`).test(
    Math.abs(value).toExponential(60).replace(".", ""),
  );
  return +(isHalfAboveEven ? value * (1 - 2e-16) : value).toPrecision(digits);
}

const GLYPHS = Object.fromEntries([..."½⅓⅔¼¾⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"].map((glyph) => [glyph.normalize("NFKC"), glyph]));

/**
 * 41¼ or 40⁵⁄₉, where a short fraction is exact; otherwise empty.
 * @param {number} value
 */
export function fraction(value, noise = 1e-12) {
  const [before, part] = [Math.floor(Math.abs(value)), Math.abs(value) % 1];
  for (let below = 2; below <= 12 && before < 1e4 && part > 0.02 && part < 0.98; below++) {
    const above = Math.round(part * below);
    if (Math.abs(part - above / below) >= noise * (10 + before)) continue;
    const small = [
      [above, "⁰¹²³⁴⁵⁶⁷⁸⁹"],
      [below, "₀₁₂₃₄₅₆₇₈₉"],
    ].map(([own, set]) => String(own).replace(/\d/g, (digit) => String(set)[+digit]));
    return `${value < 0 ? "−" : ""}${before || ""}${GLYPHS[`${above}⁄${below}`] ?? small.join("⁄")}`;
  }
  return "";
}

/** @param {string} shown */
function readBack(shown) {
  return +shown.replaceAll("−", "-").replace("∞", "Infinity");
}

/**
 * @param {number} first
 * @param {number} second
 */
export function isTie(first, second) {
  return first === second || Math.abs(first - second) < Math.min(TIE * Math.abs(second), 0.5);
}

/**
 * How many it takes for each of the values to compare with `bound` in print as it does in fact. Ties take none.
 * @param {Iterable<number>} values
 * @param {number} bound
 */
export function digitsApart(values, bound, toward = 0, digits = 4) {
  const close = [...values].filter((value) => Math.abs(value - bound) < 0.2 * Math.abs(bound) && !isTie(value, bound));
  for (let tried = digits; close.length && tried < 18; tried++) {
    const line = readBack(number(bound, tried));
    const sideOf = (/** @type {number} */ value) => Math.sign(readBack(number(value, tried, toward)) - line);
    if (close.every((value) => sideOf(value) === Math.sign(value - bound))) return tried;
  }
  return digits;
}

/**
 * A ceiling (sign +1), a floor (−1) or a value (0) that stands alone, on the same side of B in print as in fact.
 * @param {number} value
 * @param {number} sign
 * @param {number} bound
 */
export function beside(value, sign, bound, digits = 4) {
  return number(value, digitsApart([value], bound, sign, digits), sign);
}

const GROUPED = new Intl.NumberFormat("en-US");

export function whole(count) {
  return count < 1000 ? String(count) : GROUPED.format(count);
}

/** A count given by its logarithm, since C(m, n) can outgrow a double. */
export function count(digits, short = false) {
  if (digits === -Infinity) return "0";
  if (digits < (short ? 4 : 13)) return whole(Math.round(10 ** digits));
  const exponent = Math.floor(digits + 0.003);
  return `${(10 ** (digits - exponent)).toFixed(short ? 1 : 2)}e${exponent}`;
}

export function percent(share) {
  if (share < 1e-13) return "0 %";
  if (share > 0.9995 && share < 1 - 1e-11) return "> 99.9 %";
  return `${number(100 * share, share < 0.01 ? 2 : 3)} %`;
}

export function names(labels, rows, most = 12) {
  const shown = Array.from(rows.slice(0, most), (row) => labels[row]).join(", ");
  return rows.length > most ? `${shown} and ${whole(rows.length - most)} more` : shown || "none";
}

export function clamp(value, least, most) {
  return Math.max(least, Math.min(value, most));
}
