// Numbers and names, in the manner of b3explore/text.py.

export function number(value, digits = 4) {
  if (!Number.isFinite(value)) return value > 0 ? "∞" : "−∞";
  const size = Math.abs(value);
  const plain = size === 0 || (size >= 1e-4 && size < 1e6);
  // Python rounds an exact half to even, and the same number must not read 38.62 there and 38.63 here.
  const longer = Number.isInteger(value * 2 ** 20) && value.toPrecision(digits + 1);
  const isHalfAboveEven = longer && +longer === value && /[02468]\.?5(e|$)/.test(longer);
  const rounded = +(isHalfAboveEven ? value * (1 - 1e-15) : value).toPrecision(digits);
  const text = plain ? String(rounded) : rounded.toExponential();
  return text.replace("e+", "e").replaceAll("-", "−");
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
