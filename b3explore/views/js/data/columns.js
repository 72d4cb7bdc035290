// @ts-check
// Columns as they arrive: compressed, and a batch at a time.

/** @typedef {Record<string, [type: string, encoded: string]>} Packed */
/** @typedef {Record<string, any>} Table Each column is a typed array, or a plain one if it came as JSON. */

/** @type {Record<string, new (buffer: ArrayBuffer) => object>} */
const ARRAYS = { u1: Uint8Array, i4: Int32Array, f8: Float64Array };

/** @param {string} base64 */
export function bytesOf(base64) {
  const binary = atob(base64);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  return bytes;
}

/**
 * Undo `_packed` of feeding/payload.py.
 * @param {Packed} columns
 * @returns {Promise<Table>}
 */
export async function unpack(columns) {
  const entries = Object.entries(columns).map(async ([name, [type, encoded]]) => {
    const body = new Response(new Blob([bytesOf(encoded)]).stream().pipeThrough(new DecompressionStream("deflate")));
    return [name, type === "json" ? await body.json() : new ARRAYS[type](await body.arrayBuffer())];
  });
  return Object.fromEntries(await Promise.all(entries));
}

/**
 * `column` with `added` at its end. Spare room is kept behind it, so that growing costs no copy.
 * @param {any} column
 * @param {any} added
 */
export function extended(column, added) {
  if (Array.isArray(added)) {
    const longer = column ?? [];
    for (const entry of added) longer.push(entry);
    return longer;
  }
  const known = column?.length ?? 0;
  const length = known + added.length;
  const hasRoom = column && length * added.BYTES_PER_ELEMENT <= column.buffer.byteLength;
  const buffer = hasRoom ? column.buffer : new ArrayBuffer(2 * length * added.BYTES_PER_ELEMENT);
  const longer = new added.constructor(buffer, 0, length);
  if (column && !hasRoom) longer.set(column);
  longer.set(added, known);
  return longer;
}

/**
 * Extend each column of `table` by its namesake in `added`.
 * @param {Table} table
 * @param {Table} added
 */
export function extendAll(table, added) {
  for (const [name, part] of Object.entries(added)) table[name] = extended(table[name], part);
}
