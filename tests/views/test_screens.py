"""The views' Python side. tests/browser has what they look like."""

import base64
import gc
import threading
import time

import pytest

import b3explore as b3
from b3explore.views import lane, limits, links
from tests import oracle

ENDLESS = {"source": b3.example("tennessee-eastman"), "strategy": "brute"}


def searches():
    return [thread for thread in threading.enumerate() if thread.name == "b3explore-search"]


def all_end():
    for thread in searches():
        thread.join(30)
    return not searches()


@pytest.mark.parametrize("leave", [lambda view: view.close(), lambda view: view.param.update(problem=b3.example())])
def test_a_search_stops_when_it_is_no_longer_wanted(leave):
    view = b3.TreeExplorer(**ENDLESS, size=4)
    assert searches()
    leave(view)
    assert all_end()


def test_a_search_stops_when_its_view_is_collected():
    b3.TreeExplorer(**ENDLESS)
    gc.collect()
    assert all_end()


def test_an_unwatched_search_sleeps_and_wakes(monkeypatch):
    monkeypatch.setattr(lane, "PATIENCE", -1)
    view = b3.TreeExplorer(**ENDLESS)
    events = view._lanes[0].trace.events
    asleep = len(events)
    time.sleep(0.2)
    assert len(events) == asleep
    monkeypatch.undo()
    view._lanes[0].stop()
    assert view.trace.result.status == "stopped"


def test_a_running_search_can_be_saved_as_far_as_it_has_come(tmp_path):
    view = b3.TreeExplorer(**ENDLESS)
    view._lanes[0].snapshot().save(tmp_path / "part")
    view.close()
    trace = b3.Trace.load(tmp_path / "part")
    assert (trace.truncated, trace.result.status) == (True, "stopped")
    assert trace.result.best_possible > 2.35


def test_an_error_in_a_rule_reaches_the_caller_even_from_the_thread():
    def rule(choice):
        return 1 // (threading.current_thread() is threading.main_thread()) and choice.candidates[0]

    with pytest.raises(ZeroDivisionError):
        _ = b3.TreeExplorer(oracle.gaussian(30, 15), strategy=b3.Strategy(prune=(), rule=rule)).trace


def test_a_new_problem_gets_its_own_default_size():
    view = b3.TreeExplorer()
    view.problem = b3.example("evaporator")
    assert view.trace.result.labels == ("F3", "F200")


def test_the_scoreboard_balances():
    board = b3.Comparison(oracle.gaussian(10, 4), ["brute", "up", "down", "b3plus"]).scoreboard()
    assert (board.pruned_up + board.pruned_down + board.evaluations).tolist() == [210] * 4
    assert (board.pruned_down["up"], board.pruned_up["down"]) == (0, 0)
    assert board.value.tolist() == pytest.approx([oracle.best_values(oracle.gaussian(10, 4))[0]] * 4)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: b3.Comparison(strategies=["b3"]), "2 to 4"),
        (lambda: b3.Comparison(strategies=oracle.PRESETS), "2 to 4"),
        (lambda: b3.TreeExplorer(tpo=3), "Unknown option"),
        (lambda: b3.TreeExplorer(b3.record(b3.example()), top=3), "already searched"),
        (lambda: b3.TreeExplorer(oracle.gaussian(3000, 2), strategy="down"), "more than 2,000 rows"),
    ],
)
def test_bad_arguments(make, message):
    with pytest.raises(b3.InputError, match=message):
        make()


def test_a_link_rebuilds_the_view():
    own = b3.Strategy(prune="up", pairs=True, first="up", rule="best-first", start="qr")
    options = {"criterion": "average-loss", "size": 3, "top": 2, "include": ["F2"], "exclude": ["P2", "T2"]}
    first = b3.Comparison(b3.example("evaporator"), ["b3", own], **options)
    asked = links.from_query(links.to_query(first))
    second = b3.Comparison(asked["problem"], asked["strategies"], **asked["options"])
    assert [trace.events for trace in second.traces] == [trace.events for trace in first.traces]
    assert links.to_query(b3.TreeExplorer(b3.Problem(oracle.gaussian(6, 2), name="six-by-two"))) == {}


def test_the_server_counts_what_it_receives_whatever_size_is_claimed(monkeypatch):
    monkeypatch.setattr(limits, "UPLOAD_BYTES", 100)
    view = b3.TreeExplorer()
    view._toolbar._data._uploader.piece = {
        "name": "f.csv",
        "size": 5,
        "data": base64.b64encode(b"1.5,2\n" * 50).decode(),
    }
    assert "larger than the upload limit" in view._toolbar.message
    assert view.problem.name == "first-steps"


@pytest.mark.parametrize(
    "asked",
    [
        {},
        {"ask": "why", "rows": [[1]]},
        {"ask": "why", "rows": None},
        {"ask": "what-if", "step": 10**9, "bound": 1},
        {"ask": "what-if", "bound": "x"},
    ],
)
def test_a_malformed_request_gets_an_error(asked):
    view = b3.TreeExplorer()
    view._player.request = {"id": 7, **asked}
    assert set(view._player.reply) == {"id", "error"}
