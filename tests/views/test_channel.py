"""What goes to a browser, and what it may ask."""

import base64
import itertools

import pytest

import b3explore as b3
from tests import oracle
from tests.views.reader import Reader, until

FIRST = b3.record(b3.example())
MOST_BYTES = 2 * 10**6


def reader_of(*source, **options):
    reader = Reader((view := b3.TreeExplorer(*source, **options)).channel.reply)
    reader.view = view
    reader.catch_up()
    return reader


def test_a_long_search_is_sent_once_in_bounded_messages():
    reader = reader_of(b3.example("tennessee-eastman"), strategy="up", node_limit=22_000)
    stream = sum(map(len, itertools.chain(*reader.pieces.values())))
    assert stream > MOST_BYTES > max(reader.sizes)
    assert sum(reader.sizes) < 1.05 * stream + 1000 * len(reader.sizes)
    late = Reader(reader.view.channel.reply)
    late.catch_up()
    assert (late.pieces, max(late.sizes) < MOST_BYTES) == (reader.pieces, True)
    saved = late.ask(ask="save", file="page")
    assert len(base64.b64decode(saved["data"])) > stream
    assert max(late.sizes) < MOST_BYTES


def test_many_long_labels_come_in_pieces_too():
    labels = [f'"Δp" {row} ' + "é" * 30 for row in range(20_000)]
    reader = reader_of(b3.Problem(oracle.gaussian(20_000, 2), labels), node_limit=3)
    assert reader.records()[0]["meta"]["labels"] == labels
    assert sum(reader.sizes) > MOST_BYTES > max(reader.sizes)


@pytest.mark.parametrize(
    "question",
    [
        {},
        {"ask": "why", "rows": [[1]]},
        {"ask": "why", "rows": None},
        {"ask": "what-if", "step": 10**9, "bound": 1},
        {"ask": "what-if", "bound": "x"},
        {"ask": "break", "at": "row 99"},
        {"ask": "break", "at": "passes", "value": "soon"},
        {"ask": "break", "at": "subset", "value": "y1"},
        {"ask": "break", "at": [1]},
        {"ask": "save", "file": "movie"},
    ],
)
def test_a_malformed_question_gets_an_error(question):
    assert set(reader_of().ask(**question)) == {"error"}


@pytest.mark.parametrize("message", [None, [], {"have": 3, "question": 4}, {"have": {"x": -1}}])
def test_a_malformed_message_gets_the_news(message):
    assert reader_of().view.channel.reply(message)["news"][0]["start"] == 0


@pytest.mark.parametrize(
    ("at", "value", "wanted"),
    [
        ("bound", "", {"kind": "bound"}),
        ("prune down", "", {"kind": "prune", "direction": "down"}),
        ("row 7", "", {"row": 7}),
        ("passes", "2.5", {"kind": lambda event: event.bound > 2.5}),
    ],
)
def test_a_breakpoint_halts_the_search_itself(at, value, wanted):
    reader, step = reader_of(), FIRST.find(**wanted).step
    assert reader.ask(ask="break", at=at, value=value) == {}
    assert reader.catch_up()["pause"]["step"] == step == len(reader.view.trace.events) - 1
    reader.ask(ask="step")
    assert reader.catch_up()["pause"]["step"] == step + 1
    reader.ask(ask="stop")
    assert reader.catch_up()["ending"] == "stopped"


@pytest.mark.parametrize("options", [{}, {"top": 3}, {"strategy": "b3plus"}, {"strategy": "bb1"}])
def test_a_search_halts_just_before_a_subset_is_cut(options):
    trace, reader = b3.record(b3.example(), **options), reader_of(**options)
    for subset in oracle.subsets(9, 4)[::9]:
        reader.ask(ask="break", at="subset", value=", ".join(trace.problem.names(subset)))
        fate = trace.why(subset)
        assert reader.catch_up()["pause"]["step"] == fate.step - (fate.kind == "prune")
        reader.ask(ask="resume")
        assert reader.catch_up()["ending"] == "optimal"


def test_a_breakpoint_that_can_no_longer_be_met_is_refused():
    reader = reader_of(pause_when=lambda event: event.step == 70)
    gone = next(rows for rows in oracle.subsets(9, 4) if FIRST.why(rows).step < 70)
    assert "already settled" in reader.ask(ask="break", at="subset", value=",".join(FIRST.problem.names(gone)))["error"]
    assert "B is already" in reader.ask(ask="break", at="passes", value="0.1")["error"]


def test_a_long_start_can_be_stopped():
    view = b3.TreeExplorer(b3.example("random-500x100"), 250, strategy=b3.Strategy(start="greedy"))
    reader = Reader(view.channel.reply)
    until(lambda: view.channel.feeds[0].trace.events)  # the root, after which comes the start
    reader.ask(ask="stop")
    assert reader.catch_up()["ending"] == "stopped"
    assert len(view.trace.result.subset) == 250


def test_what_if_says_when_the_whole_node_would_go():
    reader, told = reader_of(), set()
    for bound in (1, 2.9, 3.2, 3.6, 4.5):
        tests = FIRST.what_if(59, bound)
        hits = [
            {row for row, value in zip(t.candidates, t.values, strict=False) if value <= t.threshold} for t in tests
        ]
        best = max(oracle.msv(FIRST.problem.gain, rows) for rows in oracle.subsets(9, 4, [4, 8], [6]))
        words = reader.ask(ask="what-if", step=59, bound=bound)["text"]
        told.add(words.split(",")[0][-20:])
        assert ("neither removed nor added" in words) == bool(hits[0] & hits[1])
        assert "whole node" not in words or best <= bound
    assert len(told) > 3


def test_a_bar_can_be_read_as_a_value():
    test = FIRST.events[59]
    expected = [oracle.msv(FIRST.problem.gain, [4, 8, row]) for row in test.candidates]
    assert list(map(float, reader_of().ask(ask="readings", step=59)["readings"])) == pytest.approx(expected)


def test_driving_undoing_and_finishing_through_the_channel():
    reader = reader_of(b3.example("knapsack"), mode="drive")
    view = reader.view
    assert "no subset is known yet" in reader.ask(ask="drive", move="drop", rows=[0])["error"]
    assert reader.ask(ask="drive", move="branch", rows=[6]) == {}
    assert view.trace.events[-1].row == 6
    assert reader.ask(ask="drive", move="finish", adviser="b3, best-first") == {}
    assert view.trace.result.value == 36
    reader.ask(ask="drive", move="undo")
    assert [event.kind for event in view.trace.events] == ["node", "branch"]
    view.mode = "watch"
    assert view.trace.events == b3.record(view.problem).events
