"""`b3.watch`, with plain HTTP in the place of a browser."""

import json
import signal
import subprocess
import sys
import urllib.error
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

import b3explore as b3
from b3explore.task import subsets
from tests import oracle
from tests.views.reader import Reader, until

FIRST = b3.record(b3.example())
LOCAL = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def page_of(url):
    return Reader(lambda message: json.load(LOCAL.open(url, json.dumps(message).encode())))


@pytest.fixture
def start():
    """Starts a watched search in a thread."""
    watchers = []

    def begin(pause_when=None, problem=None, **options):
        watchers.append(b3.watch(pause_when, show=False))
        return watchers[-1], pool.submit(
            b3.solve, problem or b3.example(), strategy="b3", hooks=watchers[-1], **options
        )

    with ThreadPoolExecutor() as pool:
        yield begin
        for watcher in watchers:
            watcher.close()


@pytest.mark.parametrize("call", [b3.solve, b3.record])
def test_with_no_page_open_a_search_runs_to_its_end(call, capsys):
    with b3.watch(show=False) as watcher:
        assert watcher.url in capsys.readouterr().out
        call(b3.example(), strategy="b3", hooks=[watcher])
        assert (watcher.trace.events, watcher.trace.result.ranking) == (FIRST.events, FIRST.result.ranking)
        assert page_of(watcher.url).catch_up()["ending"] == "optimal"
    with pytest.raises(urllib.error.URLError):
        LOCAL.open(watcher.url)


def test_a_pause_halts_the_search_once_and_costs_no_time(start, tmp_path, monkeypatch):
    now = [1.0]
    monkeypatch.setattr(subsets, "Run", partial(subsets.Run, clock=lambda: now[0]))
    watcher, search = start(lambda event: event.bound > 2.5, time_limit=50)
    until(lambda: watcher.paused)
    step = FIRST.find(lambda event: event.bound > 2.5).step
    now[0] += 100
    assert (len(watcher.trace.events), search.done()) == (step + 1, False)
    watcher.trace.save(tmp_path / "so-far")
    assert b3.Trace.load(tmp_path / "so-far").result.best_possible >= FIRST.result.value
    watcher.step()
    until(lambda: watcher.paused)
    assert len(watcher.trace.events) == step + 2
    watcher.resume()
    assert search.result().status == "optimal"


def test_two_watchers_show_two_searches(start):
    pairs = [start(lambda event: event.step == 5, b3.example(name)) for name in ("evaporator", "column-a")]
    pages = [page_of(watcher.url) for watcher, _ in pairs]
    until(lambda: all(watcher.paused for watcher, _ in pairs))
    assert [page.catch_up()["pause"]["step"] for page in pages] == [5, 5]
    assert [page.records()[0]["meta"]["problem"] for page in pages] == ["evaporator", "column-a"]
    pages[0].ask(ask="resume")
    assert (pairs[0][1].result().status, pairs[1][0].paused) == ("optimal", True)
    pages[1].ask(ask="stop")
    assert pairs[1][1].result().status == "stopped"


def test_closing_a_watcher_lets_its_search_finish(start):
    watcher, search = start(lambda event: event.kind == "prune")
    until(lambda: watcher.paused)
    watcher.close()
    assert search.result().status == "optimal"


def test_a_watcher_keeps_what_led_up_to_a_crash():
    with b3.watch(show=False) as watcher:
        with pytest.raises(KeyError) as caught:
            b3.solve(b3.example(), strategy=b3.Strategy(rule=lambda choice: {}[7]), hooks=[watcher])
        assert caught.value.trace is watcher.trace
        assert page_of(watcher.url).catch_up()["error"].startswith("KeyError: 7 (in <lambda>, line")


def test_misuse_is_explained():
    with pytest.raises(b3.InputError, match="function of an event"):
        b3.watch(pause_when="prune")
    with b3.watch(show=False) as watcher:
        with pytest.raises(b3.InputError, match="No search has been watched"):
            _ = watcher.trace
        with pytest.raises(b3.InputError, match=r"hooks=\[...\] itself"):
            b3.solve(oracle.gaussian(4, 2), hooks=lambda event: watcher(event))
        with pytest.raises(b3.InputError, match="Cannot serve on port"):
            b3.watch(port=int(watcher.url.split(":")[2].split("/")[0]))
        with pytest.raises(urllib.error.HTTPError, match="404"):
            LOCAL.open(watcher.url.rsplit("/", 2)[0])


@pytest.mark.parametrize(
    "arguments",
    [
        ["-m", "b3explore", "solve", "first-steps", "--watch"],
        ["-c", "import b3explore as b3; print(b3.solve(b3.example(), hooks=b3.watch(show=False, keep_open=True)))"],
    ],
)
def test_a_program_keeps_its_page_open_until_ctrl_c(arguments):
    def default_ctrl_c():
        signal.signal(signal.SIGINT, signal.default_int_handler)

    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, *arguments], preexec_fn=default_ctrl_c, **pipes) as program:
        try:
            notice = program.stderr.readline()
            assert "stays open" in notice
            url = next(word for word in notice.split() if word.startswith("http"))
            assert page_of(url).catch_up()["ending"] == "optimal"
        finally:
            program.send_signal(signal.SIGINT)
        out, err = program.communicate()
    assert (program.returncode, err, "Proven optimal" in out) == (0, "", True)


def test_a_long_search_is_folded_unless_a_condition_wants_every_event():
    gain = oracle.gaussian(44, 22, 1)
    expected = b3.solve(gain, engine="compiled")
    with b3.watch(show=False) as watcher:
        assert b3.solve(gain, hooks=watcher).value == expected.value
        assert watcher.trace.find("fold")
        b3.solve(gain, hooks=watcher, engine="python", node_limit=200)
        assert not watcher.trace.find("fold")
    with b3.watch(lambda event: False, show=False) as watcher:
        b3.solve(gain, hooks=watcher, node_limit=200)
        assert not watcher.trace.find("fold")
