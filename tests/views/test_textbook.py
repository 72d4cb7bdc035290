"""The views' Python side, for the textbook loop."""

from dataclasses import replace
from urllib.parse import parse_qsl, urlencode

import pytest

import b3explore as b3
from b3explore.views.controls import links
from tests.textbook.test_loop import Schedule, changed
from tests.views.reader import Reader
from tests.views.test_screens import app_at

TABLES = b3.example("integer-program")


def reader_of(*source, **options):
    reader = Reader((view := b3.TreeExplorer(*source, controls=False, **options)).channel.reply)
    reader.view = view
    reader.catch_up()
    return reader


@pytest.mark.parametrize(
    ("problem", "strategy"),
    [
        (b3.IntegerProgram("max x + y # a & b\n2x + 2y ≤ 5; int x"), b3.Textbook("best", "strong", "up", False)),
        (b3.IntegerProgram([1, 2], [[1, 1]], [3.5], maximize=True), b3.Textbook()),
        (b3.Knapsack([3, 4], [2, 3], 4), b3.Textbook(optimality=False)),
        (b3.Assignment([[1, None], [2, 3]], True), b3.Textbook("breadth")),
        (b3.example("villages"), b3.Textbook(bound="two-edges")),
    ],
)
def test_a_short_problem_lives_in_the_address(problem, strategy, monkeypatch):
    view = b3.TreeExplorer(problem, strategy=strategy, gap=0.01, controls=False)
    app = app_at(f"tree?{urlencode(links.to_query(view.settings))}", monkeypatch)
    assert app.screen.strategies == [strategy]
    assert app.screen.trace.events == view.trace.events
    assert dict(parse_qsl(app.screen.player.address)) == {**links.to_query(view.settings), "step": "0"}


def test_a_long_program_or_code_has_no_address_and_a_bad_one_is_explained(monkeypatch):
    for problem in (b3.IntegerProgram(b3.example("program-40x20-0").to_text()), Schedule()):
        assert links.to_query(b3.TreeExplorer(problem, node_limit=1, controls=False).settings) == {}
    for address, words in [
        ("program=max+x*x", "Line 1"),
        ("program=" + "x" * 2001, "past the limit"),
        ("problem=tour&strategy=b3", "chooses subsets"),
    ]:
        assert words in app_at(f"tree?{address}", monkeypatch).screen.toolbar.form.message


def test_strategies_follow_the_kind_of_problem():
    view = b3.TreeExplorer(strategy="up", top=2)
    titles = []
    for name in ("knapsack", "projects", "villages", "tour", "six-by-two"):
        view.toolbar.form.show_problem(b3.example(name))
        titles.append(view.trace.strategy.title)
        if name == "villages":
            view.strategies = [replace(view.strategies[0], bound="two-edges")]
    assert titles == ["textbook, up first", "textbook", "textbook, best-first", "textbook, best-first", "b3"]
    view.problem = TABLES
    assert (view.trace.result.value, view.strategies) == (40, [b3.Textbook()])
    race = b3.Comparison(controls=False)
    race.problem = TABLES
    assert list(race.scoreboard().value) == [40] * 3
    assert race.scoreboard().closed_solved["textbook"] == 3


def test_why_not_this_point():
    reader = reader_of(b3.example("far-from-rounded"))
    for typed, words in [
        ("2, 2", "Its value is 26. It was found"),
        ("x = 5", "node 9, which is cut here against B = 26"),
        ("1 1", "node 3, which is solved here, at 25"),
        ("4.5, 1", "x = 4½, in the strip removed between x ≤ 4 and x ≥ 5"),
    ]:
        assert words in reader.ask(ask="why", rows=typed)["text"]
    assert "breaks constraint 2" in reader.ask(ask="why", rows="0, 3")["error"]


@pytest.mark.parametrize(
    ("at", "value", "words"),
    [
        ("prune infeasible", "", "Node 7 is closed as infeasible"),
        ("passes", "39.5", "raises B from 39 to 40"),
        ("row 1", "", "Node 3 has y = 1⅘"),
        ("subset", "4, 0", "Node 5 adds “x ≤ 4”"),
        ("subset", "4, 1.5", "Node 3 has y = 1⅘"),
    ],
)
def test_breakpoints(at, value, words):
    reader = reader_of(TABLES)
    assert reader.ask(ask="break", at=at, value=value) == {}
    assert words in reader.view.trace.explain(reader.catch_up()["pause"]["step"])
    reader.view.close()


def test_the_audit_reports_the_solution_that_was_lost():
    reader = reader_of(changed(bound=lambda self, order: self.lateness(order) + 14 * (5 - len(order))))
    reader.ask(ask="audit")
    reader.catch_up()
    assert "whose 43 beats B" in str(reader.records()[-1]["audit"]["findings"])


def test_a_watcher_hears_the_loop_and_may_pause_it():
    with b3.watch(show=False) as watcher:
        result = b3.solve(TABLES, hooks=[watcher])
        assert watcher.trace.result == result
        assert watcher.trace.events == b3.record(TABLES).events
    view = b3.TreeExplorer(TABLES, pause_when=lambda event: event.bound == 40, controls=False)
    assert (view.trace.events[-1].new, view.paused) == (40, True)
    view.close()
