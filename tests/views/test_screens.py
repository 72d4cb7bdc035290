"""The views' Python side. tests/browser has what they look like."""

import base64
import gc
import re
import threading
import time
from dataclasses import replace
from urllib.parse import parse_qsl

import panel as pn
import pytest

import b3explore as b3
from b3explore.search.strategy import PRESETS
from b3explore.views.controls import limits, links
from b3explore.views.controls.own_data import Uploader
from b3explore.views.feeding import turns
from b3explore.views.player import assets
from b3explore.views.screens.app import App
from tests import oracle
from tests.views.reader import Reader, until

ENDLESS = {"source": b3.example("tennessee-eastman"), "strategy": "brute"}


def searches():
    return {thread for thread in threading.enumerate() if thread.name == "b3explore-search"}


def all_end(threads):
    """Only those of one test, since the views of earlier tests may still be alive."""
    assert threads
    gc.collect()
    for thread in threads:
        thread.join(30)
    return not threads & searches()


@pytest.mark.parametrize("leave", [lambda view: view.close(), lambda view: view.param.update(problem=b3.example())])
def test_a_search_stops_when_it_is_no_longer_wanted(leave):
    earlier, view = searches(), b3.TreeExplorer(**ENDLESS, size=8)
    own = searches() - earlier
    leave(view)
    assert all_end(own)


def test_a_search_stops_when_its_view_is_collected():
    earlier, view = searches(), b3.TreeExplorer(**ENDLESS)
    own = searches() - earlier
    del view
    assert all_end(own)


def test_an_unwatched_search_sleeps_and_wakes(monkeypatch):
    view = b3.TreeExplorer(**ENDLESS)
    feed = view.channel.feeds[0]
    monkeypatch.setattr(turns, "clock", lambda: time.monotonic() + turns.PATIENCE)
    until(lambda: feed.attention.is_asleep)
    asleep = len(feed.trace.events)
    Reader(view.channel.reply).poll()
    until(lambda: len(feed.trace.events) > asleep)
    feed.gate.stop()
    assert view.trace.result.status == "stopped"


def test_a_running_search_can_be_saved_as_far_as_it_has_come(tmp_path):
    view = b3.TreeExplorer(**ENDLESS)
    until(lambda: len(view.channel.feeds[0].trace.events) > 100)
    view.channel.feeds[0].trace.save(tmp_path / "part")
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
    own = b3.Strategy(prune="up", pairs=True, first="up", rule="best-first", start="qr", order="best")
    options = {
        "gap": 0.02,
        "criterion": "average-loss",
        "size": 3,
        "top": 2,
        "include": ["F2"],
        "exclude": ["P2", "T2"],
    }
    first = b3.Comparison(b3.example("evaporator"), [replace(PRESETS["b3"], order="breadth"), own], **options)
    asked = links.from_query(links.to_query(first.settings))
    second = b3.Comparison(asked["problem"], asked["strategies"], **asked["options"])
    assert [trace.events for trace in second.traces] == [trace.events for trace in first.traces]
    assert links.to_query(b3.TreeExplorer(b3.Problem(oracle.gaussian(6, 2), name="six-by-two")).settings) == {}


def test_the_server_counts_what_it_receives_whatever_size_is_claimed(monkeypatch):
    monkeypatch.setattr(limits, "UPLOAD_BYTES", 100)
    view = b3.TreeExplorer()
    view.toolbar.toggle("Your data")
    view.toolbar.drawers["Your data"][0].select(Uploader)[0].piece = {
        "name": "f.csv",
        "size": 5,
        "data": base64.b64encode(b"1.5,2\n" * 50).decode(),
    }
    assert "larger than the upload limit" in view.toolbar.form.message
    assert view.problem.name == "first-steps"


def test_the_views_take_hooks():
    heard, stopped = [], b3.TreeExplorer(**ENDLESS, hooks=lambda event: event.step > 50)
    assert list(b3.TreeExplorer(hooks=[heard.append]).trace.events) == heard
    assert stopped.trace.result.status == "stopped"
    heard.clear()
    assert sum(len(trace.events) for trace in b3.Comparison(hooks=heard.append).traces) == len(heard)


def test_a_view_pauses_its_search_and_goes_on():
    view = b3.TreeExplorer(pause_when=lambda event: event.step == 20)
    assert (len(view.trace.events), view.paused) == (21, True)
    view.resume()
    assert (view.trace.result.status, view.paused) == ("optimal", False)


def test_no_search_work_runs_on_the_thread_that_builds_a_view_or_replies(tmp_path):
    threads = set()

    def score(rows):
        threads.add(threading.current_thread())
        return oracle.msv(oracle.gaussian(9, 4), rows)

    criterion = b3.Monotonic(score, ["down", "up"])
    for view in (b3.TreeExplorer(criterion=criterion), b3.Comparison(criterion=criterion)):
        view.save(tmp_path / "page.html")
        for question in ({"ask": "why", "rows": [0, 1, 2, 3]}, {"ask": "what-if", "bound": 1}, {"ask": "audit"}):
            assert "error" not in Reader(view.channel.reply).ask(**question)
    assert threads
    assert threading.current_thread() not in threads


def test_the_names_that_serving_scripts_import_remain():
    from b3explore.views import app, comparison, explorer

    assert (explorer.TreeExplorer, comparison.Comparison) == (b3.TreeExplorer, b3.Comparison)
    assert app.App("tree").screen.problem.name == "first-steps"


def test_top_level_names_are_unique_across_the_scripts():
    for entry in ("hosts/panel_host.js", "hosts/page_host.js"):
        names = re.findall(r"^(?:export |async )*(?:const|let|function|class) (\w+)", assets.script(entry), re.M)
        assert len(names) == len(set(names)) > 50


def app_at(address, monkeypatch):
    page, _, query = address.partition("?")
    arguments = {key: [value.encode()] for key, value in parse_qsl(query)}
    monkeypatch.setattr(type(pn.state), "session_args", arguments)
    return App(page)


@pytest.mark.parametrize(
    ("address", "message"),
    [
        ("tree?problem=random-900000x900", "from 1 to 500"),
        ("tree?step=soon", "step must be a whole number"),
        ("tree?size=99", "99 of only 9"),
        ("tree?strategy=up,down", "one strategy"),
        ("compare?strategy=up,a.b", "prune.test.first"),
        ("compare?strategy=up,up,up,up,up", "2 to 4"),
    ],
)
def test_a_bad_address_gets_a_message(monkeypatch, address, message):
    screen = app_at(address, monkeypatch).screen
    assert message in screen.toolbar.form.message
    assert screen.problem.name == "first-steps"
