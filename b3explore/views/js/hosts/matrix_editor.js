// Shows what was read, and lets a small matrix be edited in place.

import { h } from "../drawing/dom.js";

export function render({ model }) {
  const element = h(".own.tex2jax_ignore.mathjax_ignore");
  let [inputs, shape] = [[], null];
  const [summary, hint, box] = [h("p.summary"), h("p.soft"), h(".scroll.matrix")];
  const draw = () => {
    const { labels = [], columns = [], cells = [], editable } = model.table;
    summary.replaceChildren(h("b", {}, "On screen: "), model.table.summary ?? "");
    hint.textContent = model.table.hint ?? "";
    // Rebuilding the table would take the focus from the cell being typed in.
    if (shape !== (shape = JSON.stringify([labels, columns, editable]))) {
      const cell = (row, column) => {
        const onchange = ({ target }) => (model.edit = { row, column, text: target.value, serial: Math.random() });
        return h("input", { type: "text", readonly: !editable, "aria-label": `${labels[row]}, ${columns[column]}`, onchange });
      };
      inputs = labels.map((_, row) => columns.map((_, column) => cell(row, column)));
      const rows = inputs.map((line, row) => h("tr", {}, h("th", { title: labels[row] }, model.table.short[row]), line.map((input) => h("td", {}, input))));
      box.replaceChildren(h("table", {}, h("tr", {}, h("th"), columns.map((name) => h("th", {}, name))), rows));
    }
    inputs.forEach((line, row) =>
      line.forEach((input, column) => {
        const wasSent = model.edit.row === row && model.edit.column === column;
        if (wasSent || !input.matches(":focus")) input.value = cells[row][column];
      }),
    );
  };
  model.on("table", draw);
  draw();
  element.append(summary, hint, box);
  return element;
}
