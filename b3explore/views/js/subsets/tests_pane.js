// The node at the cursor: its rows, and the bars of its two tests.

import { whole } from "../data/format.js";
import { chooser, h, setText } from "../drawing/dom.js";
import { RowChips } from "./chips.js";
import { IndexChart } from "./index_chart.js";

export class TestsPane {
  constructor(stage, recording, onChip) {
    Object.assign(this, { stage, recording, asked: new Set() });
    const { meta } = recording;
    const ways = {
      index: ["α, β", "The indices that the search uses"],
      units: [meta.symbol, `The ${meta.symbol} without or with each row`],
    };
    this.units = chooser("Read the bars as", ways, (way) => {
      stage.inUnits = way === "units";
      stage.redraw();
    });
    this.units.element.classList.add("small");
    this.units.element.hidden = !(meta.determinant && meta.method === "index" && meta.prunes.length);
    this.chips = new RowChips(stage, recording, onChip, this.units.element);
    this.charts = ["down", "up"].map(
      (direction) => new IndexChart(stage, recording, direction, (row) => stage.mode.pickRow(row)),
    );
    this.tally = h("p.tally");
    this.element = h(
      ".pane.node",
      {},
      this.chips.element,
      this.charts.map(({ element }) => element),
      this.tally,
    );
  }

  /** A tool's `picked` shows a subset being chosen in place of the node; What if has `tests` of its own. */
  draw(step, { tool }) {
    const { recording, stage } = this;
    const [picked, supposed] = [tool?.picked, tool?.tests];
    const { kind } = recording.columns;
    this.units.show(stage.inUnits ? "units" : "index");
    // What if asks about the node as it stood before this step.
    const before = { prune: step - 1, finish: 0 }[kind[step]] ?? step;
    this.chips.draw(supposed ? before : step, picked);
    const isOver = kind[step] === "finish" && !supposed;
    const [nodes, tests, scored] = ["nodes", "tests", "evaluations"].map((name) => whole(recording.totals[name][step]));
    const work = `Nodes: ${nodes}. Tests: ${tests}. Subsets scored: ${scored} of ${recording.meta.subsets}.`;
    setText(this.tally, `${work} Click any mark in the tree to see its tests.`);
    this.tally.hidden = !isOver;
    const asked = stage.mode.question?.test;
    for (const chart of this.charts) {
      chart.element.hidden = isOver;
      const test = supposed?.[chart.direction];
      if (supposed) chart.draw(test, test ? "what if" : "No test applies here.", true);
      else if (asked?.direction === chart.direction) chart.draw({ ...asked, isQuestion: true }, "", true);
      else this.drawTest(chart, step);
    }
  }

  drawTest(chart, step) {
    const { recording, stage } = this;
    const { meta, columns } = recording;
    let test = recording.test(step, chart.direction);
    const isCurrent = test?.step === step - (columns.kind[step] === "prune") && !stage.mode.question?.test;
    const lacksReadings = Number.isNaN(test?.readings[0]) && meta.determinant && test.method === "index";
    if (lacksReadings && !stage.playing) this.fetchReadings(test);
    let note = lacksReadings && stage.inUnits && !stage.line ? "saved with α and β only" : "";
    if (test && !isCurrent) {
      // Of an earlier test, only the rows that are still candidates are of interest.
      const states = recording.states(recording.survivor(step));
      const { rows, values, readings } = test;
      const isLeft = (_, at) => !states.has(rows[at]);
      const left = { rows: rows.filter(isLeft), values: values.filter(isLeft), readings: readings.filter(isLeft) };
      const then = columns.bound[test.step];
      test = { ...test, ...left, isOutdated: then !== columns.bound[step] };
      note = `from step ${whole(test.step)}`;
      if (rows.length && !left.rows.length) return chart.draw(null, "Nothing is left to test.", false);
    }
    const way = chart.direction === "up" ? "with" : "without";
    const absence = meta.prunes.includes(chart.direction)
      ? `Asks of each ${meta.noun}: is it hopeless ${way} it?`
      : `This search never tests ${chart.direction}ward.`;
    chart.draw(test, test ? note : absence, isCurrent);
  }

  /** Only the first tests of a long search come with their readings. */
  async fetchReadings({ step, readings }) {
    if (!this.stage.line || this.isFetching || this.asked.has(step)) return;
    this.isFetching = this.asked.add(step);
    const reply = await this.stage.ask({ ask: "readings", step });
    if (reply?.readings) readings.set(reply.readings.map(Number));
    this.isFetching = false;
    this.stage.redraw();
  }
}
