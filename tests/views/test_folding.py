"""Folds in the views, without a browser."""

import pytest

import b3explore as b3
from b3explore.compiled import warmup
from b3explore.views.feeding import folds
from tests import oracle
from tests.views.reader import Reader, until

GAIN = oracle.gaussian(44, 22, 1)


@pytest.fixture(autouse=True)
def kernel():
    warmup.load()


def test_a_race_folds_and_its_budget_leaves_folds_out():
    board = b3.Comparison(GAIN, ["b3", "b3plus"]).scoreboard()
    assert board.status.tolist() == ["optimal"] * 2
    assert board.nodes.max() > 20_000
    assert (board.pruned_up + board.pruned_down + board.evaluations).tolist() == [2_104_098_963_720] * 2
    assert b3.Comparison(GAIN, ["b3", "b3plus"], node_limit=900).scoreboard().nodes.tolist() == [900, 900]


def test_while_the_kernel_compiles_the_page_says_so_and_the_search_goes_on(monkeypatch):
    saved = b3.TreeExplorer(b3.record(GAIN, strategy="b3plus", engine="compiled"))
    monkeypatch.setattr(warmup, "try_load", lambda: False)
    monkeypatch.setattr(warmup, "is_compiling", lambda: True)
    view = b3.TreeExplorer(GAIN, strategy="b3plus")
    reader, trace = Reader(view.channel.reply), view.channel.feeds[0].trace
    until(lambda: reader.poll() and len(trace.events) > 500)
    assert (reader.lanes[0]["compiling"], trace.find("fold")) == (True, None)
    assert "being compiled" in Reader(saved.channel.reply).ask(ask="open", step=saved.trace.find("fold").step)["error"]
    monkeypatch.undo()
    assert (view.trace.result.status, view.trace.result.engine) == ("optimal", "compiled")


def test_a_breakpoint_on_a_subset_keeps_its_path_unfolded():
    view = b3.TreeExplorer(GAIN, strategy="b3plus")
    reader = Reader(view.channel.reply)
    assert view.trace.settler(range(22)).kind == "fold"
    assert reader.ask(ask="break", at="subset", value=", ".join(f"y{row}" for row in range(1, 23))) == {}
    paused = len(view.trace.events)
    assert view.paused
    view.resume()
    assert (view.trace.settler(range(22)).step, bool(view.trace.find("fold"))) == (paused, True)


def test_only_so_many_folds_stay_open(monkeypatch):
    monkeypatch.setattr(folds, "MOST_OPEN", 2)
    view = b3.TreeExplorer(GAIN, strategy="b3plus")
    reader, steps = Reader(view.channel.reply), [event.step for event in view.trace.events if event.kind == "fold"][:4]
    keys = [reader.ask(ask="open", step=step)["key"] for step in steps]
    assert [lane["key"] for lane in reader.lanes[1:]] == keys[2:]
    assert list(view.trace.opened) == steps[2:]
    assert "Give a fold" in reader.ask(ask="open", step=0)["error"]


def test_closing_stops_the_kernel():
    view = b3.TreeExplorer(oracle.gaussian(90, 45), strategy="b3plus")
    until(lambda: view.channel.feeds[0].trace.find("fold"))
    view.close()
    assert view.trace.result.status == "stopped"
