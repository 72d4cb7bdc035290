// Typed arrays as they arrive: compressed, and a batch at a time.

const ARRAYS = { u1: Uint8Array, i4: Int32Array, f8: Float64Array };

export function bytesOf(base64) {
  const binary = atob(base64);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  return bytes;
}

/** Undo `_packed` of feeding/payload.py. */
export async function unpack(columns) {
  const entries = Object.entries(columns).map(async ([name, [type, encoded]]) => {
    const stream = new Blob([bytesOf(encoded)]).stream().pipeThrough(new DecompressionStream("deflate"));
    return [name, new ARRAYS[type](await new Response(stream).arrayBuffer())];
  });
  return Object.fromEntries(await Promise.all(entries));
}

/** `column` with `added` at its end. Spare room is kept behind it, so that growing costs no copy. */
export function extended(column, added) {
  const known = column?.length ?? 0;
  const length = known + added.length;
  const hasRoom = column && length * added.BYTES_PER_ELEMENT <= column.buffer.byteLength;
  const buffer = hasRoom ? column.buffer : new ArrayBuffer(2 * length * added.BYTES_PER_ELEMENT);
  const longer = new added.constructor(buffer, 0, length);
  if (column && !hasRoom) longer.set(column);
  longer.set(added, known);
  return longer;
}

/** Extend each column of `table` by its namesake in `added`. */
export function extendAll(table, added) {
  for (const [name, part] of Object.entries(added)) table[name] = extended(table[name], part);
}
