// The data layer, on streams that Python wrote. tests/views/test_data_layer.py writes them and runs this.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { fraction, number } from "../../b3explore/views/js/data/format.js";
import { inTurn, waitingAt } from "../../b3explore/views/js/data/frontier.js";
import { workOf } from "../../b3explore/views/js/data/work.js";
import { layoutOf } from "../../b3explore/views/js/drawing/layout.js";
import { LoggedRecording } from "../../b3explore/views/js/logged/recording.js";
import { SubsetRecording } from "../../b3explore/views/js/subsets/recording.js";
import { TextbookRecording } from "../../b3explore/views/js/textbook/recording.js";

const { searches, numbers } = JSON.parse(readFileSync(process.env.B3_STREAMS, "utf8"));
const RECORDINGS = { subsets: SubsetRecording, textbook: TextbookRecording, logged: LoggedRecording };
const spelled = (values) => Array.from(values, (value) => (Number.isFinite(value) ? value + 0 : null));

/** In pieces that break lines anywhere, of which each comes twice, and once too early. */
async function received({ method, stream }) {
  const [recording, pieces] = [new RECORDINGS[method]("key"), stream.match(/[\s\S]{1,777}/g)];
  for (const start of pieces.keys()) {
    recording.receive({ start: start + 1, pieces: pieces.slice(start + 1, start + 2) });
    for (const from of [start, Math.max(start - 1, 0)])
      recording.receive({ start: from, pieces: pieces.slice(from, start + 1) });
    await recording.digest();
  }
  return recording;
}

for (const [name, expected] of Object.entries(searches)) {
  const recording = await received(expected);
  const { tree, columns, totals } = recording;
  const [steps, last] = [[...columns.kind.keys()], recording.length - 1];

  test(`${name}: the tree is Python's`, () => {
    assert.deepEqual([...tree.parent], expected.parents);
    assert.deepEqual(tree.label, expected.labels);
    assert.deepEqual(
      tree.label.map((_, vertex) => recording.markOf(vertex, last)),
      expected.marks,
    );
    assert.deepEqual(spelled(tree.label.map((_, vertex) => recording.ceilingOf(vertex, last))), expected.ceilings);
    assert.equal(recording.star(last) ?? null, expected.star);
  });

  test(`${name}: every step is Python's`, () => {
    assert.deepEqual(
      steps.map((step) => recording.sentence(step)),
      expected.sentences,
    );
    assert.deepEqual(spelled(columns.possible), expected.possible);
    assert.equal(totals.nodes[last], expected.nodes);
    assert.equal(workOf(recording).nodes[0], expected.nodes);
    assert.ok(Math.abs(totals.settled[last] - Boolean(recording.meta.measure)) < 1e-9);
  });

  test(`${name}: the layout is Python's, and children share out their parent`, () => {
    for (const [vertex, x] of layoutOf(recording, last).x.entries()) {
      assert.ok(Math.abs(x - expected.x[vertex]) < 1e-9);
      const shares = tree.children(vertex).reduce((total, child) => total + tree.share[child], 0);
      assert.ok(!tree.count[vertex] || Math.abs(shares / tree.share[vertex] - 1) < 1e-9);
    }
  });

  test(`${name}: the open nodes are counted, and the next is listed first`, () => {
    for (const step of steps.slice(0, -1)) {
      const waiting = waitingAt(recording, step);
      assert.equal(waiting.length + (recording.current(step) !== null), totals.open[step]);
      if (!recording.isEntry(step + 1) || recording.current(step) !== null) continue;
      assert.equal(inTurn(recording, waiting, step)[0], columns.focus[step + 1]);
    }
  });
}

test("numbers are printed as Python prints them", () => {
  for (const [value, ...shown] of numbers) {
    assert.deepEqual([number(value), number(value, 4, 1), number(value, 3, -1), fraction(value)], shown);
  }
});
