// Shows a file as it is read, before any search. A click on a column's or a line's role changes it.

import { h } from "../drawing/dom.js";

const COLUMN_ROLES = { gains: "gains", labels: "labels", skipped: "skipped", unclear: "unclear" };
const LINE_ROLES = { gains: "candidate", labels: "header", skipped: "skipped", unclear: "unclear" };
// Where a line and a column meet, the first of these that either has decides the cell's look.
const PRECEDENCE = ["skipped", "unclear", "labels", "gains"];

export function render({ model }) {
  const [verdict, answers, box, hint] = [h("p.verdict"), h(".answers"), h(".scroll.sheet"), h("p.soft")];
  const element = h(".own.preview.tex2jax_ignore.mathjax_ignore", {}, verdict, answers, box, hint);
  let clicked = null;

  const control = (kind, what, which, words, attributes = {}) => {
    const onclick = () => {
      clicked = `${what} ${which}`;
      model.click = { what, which, serial: Math.random() };
    };
    return h(`button.${kind}`, { type: "button", "data-key": `${what} ${which}`, onclick, ...attributes }, words);
  };
  const role = (what, which, entry, words) =>
    control(
      "role",
      what,
      which,
      words[entry.role] === "gains" && model.table.kind !== "gains" ? "numbers" : words[entry.role],
      {
        "data-role": entry.role,
        title: entry.reason || null,
        "aria-label": `${what} ${entry.number}: ${words[entry.role]}`,
      },
    );

  const table = ({ lines, columns, faulty }) => {
    const isNamed = lines.some((line) => line.name);
    const heads = columns.map((column) =>
      h("th", {}, role("column", column.at, column, COLUMN_ROLES), column.name && h("div", {}, column.name)),
    );
    const rows = lines.flatMap((line, at) => {
      const cells = columns.map((column, place) => {
        const look = PRECEDENCE.find((name) => name === line.role || name === column.role);
        return h("td", { "data-role": look, title: line.cells[place] }, line.cells[place]);
      });
      const head = h("th", {}, h("span.soft", {}, `${line.number} `), role("line", line.number, line, LINE_ROLES));
      const name = isNamed && h("td", { "data-role": "labels" }, line.name);
      const gap = at > 0 && lines[at - 1].row + 1 < line.row && h("tr", {}, h("td.soft", {}, "⋮"));
      return [gap, h(line.number === faulty ? "tr.faulty" : "tr", {}, head, name, cells)];
    });
    return h("table", {}, h("thead", {}, h("tr", {}, h("td"), isNamed && h("td"), heads)), h("tbody", {}, rows));
  };

  const draw = () => {
    const { summary, fault, choices = [], lines, left_out: [, unseen] = [] } = model.table;
    const hadFocus = element.matches(":focus-within");
    verdict.replaceChildren(fault ? h("span", { role: "alert" }, fault) : h("span.summary", {}, summary ?? ""));
    verdict.dataset.state = fault ? (choices.length ? "question" : "fault") : "read";
    answers.replaceChildren(
      ...choices.map((words, at) => control("answer", "choice", at, words)),
      ...(summary ? [control("search", "search", 0, "Search this")] : []),
    );
    box.replaceChildren(...(lines?.length ? [table(model.table)] : []));
    box.hidden = hint.hidden = !lines?.length;
    hint.textContent = `Click a role to change it.${unseen ? ` ${unseen} columns in the middle are not shown.` : ""}`;
    if (hadFocus) (box.querySelector(`[data-key="${clicked}"]`) ?? answers.firstChild)?.focus();
  };
  model.on("table", draw);
  draw();
  return element;
}
