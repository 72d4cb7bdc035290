"""Runs the scripts' own tests, with `node --test`, on streams that are written here."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

import b3explore as b3
from b3explore import text
from b3explore.search.result import json_value
from b3explore.trace.layout import tidy
from b3explore.views.feeding import payload
from b3explore.views.feeding.feed import Feed
from tests.outside import students
from tests.textbook.test_loop import Schedule

SEARCHES = {
    "a matrix": ("first-steps", "b3"),
    "a knapsack by B³": ("knapsack", b3.Strategy(order="best")),
    "a knapsack by the book": ("knapsack", b3.Textbook(first="up")),
    "a program": ("program-4x3-1", b3.Textbook("breadth", "strong")),
    "no solution": ("no-whole-point", "textbook"),
    "an assignment": ("assignment-4x6-2", b3.Textbook("best")),
    "a tour": ("villages", b3.Textbook(bound="two-edges")),
    "a space": (Schedule(1, 4), b3.Textbook("best", first="up")),
    "a logged recursion": (students.knapsack(*students.items(2)).trace, None),
    "a logged queue": (students.tour(students.roads(2)).trace, None),
}


def positions(tree):
    order, first = [0], []
    for vertex in order:  # in which children are adjacent
        first.append(len(order))
        order += tree.children(vertex)
    x = dict(zip(order, tidy(first, [tree.count[vertex] for vertex in order]), strict=True))
    return [x[vertex] for vertex in range(len(tree))]


def written(problem, strategy):
    problem = b3.example(problem) if isinstance(problem, str) else problem
    trace = b3.record(problem, strategy=strategy) if strategy else problem
    list((feed := Feed(trace)).catch_up())
    tree = trace.worked_out(last := len(trace.events) - 1)
    return {
        "method": trace.task.method,
        "stream": "".join(feed.stream.pieces),
        "parents": list(tree.parent),
        "labels": [tree.label(vertex, short=True) for vertex in range(len(tree))],
        "marks": [tree.mark(vertex, last) for vertex in range(len(tree))],
        "ceilings": json_value(list(trace.to_frame("nodes").ceiling)),
        "star": tree.star(last),
        "sentences": list(trace.sentences(0)),
        "possible": json_value(list(tree.possible)),
        "nodes": trace.result.stats.nodes,
        "x": positions(tree),
    }


def test_the_scripts_read_what_python_writes(tmp_path, monkeypatch):
    if not shutil.which("node"):
        (pytest.fail if os.environ.get("B3_REQUIRE_BROWSER") else pytest.skip)("No Node.js on PATH.")
    monkeypatch.setattr(payload, "BATCH_BYTES", 2_000)
    values = [
        top / bottom * 10.0**power for top in (-7, 1, 365, 309) for bottom in (1, 8, 9, 13) for power in (-7, 0, 3, 9)
    ]
    numbers = [[v, text.number(v), text.number(v, 4, 1), text.number(v, 3, -1), text.fraction(v)] for v in values]
    searches = {name: written(*search) for name, search in SEARCHES.items()}
    (path := tmp_path / "streams.json").write_text(json.dumps({"searches": searches, "numbers": numbers}))
    command = ["node", "--test", "--test-reporter=tap", Path(__file__).parents[1] / "js/data.test.mjs"]
    run = subprocess.run(command, env={**os.environ, "B3_STREAMS": str(path)}, capture_output=True, encoding="utf-8")
    assert run.returncode == 0, run.stdout[-6000:]
    assert f"# pass {4 * len(SEARCHES) + 1}\n" in run.stdout
