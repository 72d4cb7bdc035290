// Sends a chosen or dropped file to own_data.py, piece by piece.

import { h } from "../drawing/dom.js";

const PIECE = 2 ** 20;

export function render({ model }) {
  let sending = null;
  const state = h("span.soft", {}, "CSV, text, Excel, .ods, .mat, .npy, .npz, JSON, .lp, .mps, a log or a trace");
  const send = (file, offset) => {
    const reader = new FileReader();
    reader.onload = () => {
      sending = { file, offset, serial: Math.random() };
      const data = offset < file.size ? reader.result.slice(reader.result.lastIndexOf(",") + 1) : "";
      state.textContent = `Reading ${file.name}… ${Math.round((100 * offset) / (file.size || 1))} %`;
      model.piece = { name: file.name, size: file.size, offset, data, serial: sending.serial };
    };
    reader.onerror = () => (state.textContent = `${file.name} could not be opened. Choose it again.`);
    reader.readAsDataURL(file.slice(offset, offset + PIECE));
  };
  model.on("received", () => {
    if (model.received.serial !== sending?.serial) return;
    if (model.received.more) return send(sending.file, sending.offset + PIECE);
    state.textContent = `Last file: ${sending.file.name}`;
    input.value = "";
  });
  const input = h("input", { type: "file", "aria-label": "Open a file", onchange: () => input.files[0] && send(input.files[0], 0) });
  return h("label.own.drop", {}, h("b", {}, "Choose a file, or drop it here"), state, input);
}
