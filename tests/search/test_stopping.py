"""Hooks, limits, Ctrl-C and progress."""

import signal

import pytest

import b3explore as b3
from tests import oracle


def assert_proven(result, gain, size=None, optimum=None):
    optimum = optimum or oracle.best_values(gain, size)[0]
    assert result.value == pytest.approx(oracle.msv(gain, result.subset))
    assert result.value <= optimum * (1 + 1e-12) <= result.value * (1 + result.gap) * (1 + 1e-7)


@pytest.mark.parametrize("size", [3, 5, 8])
@pytest.mark.parametrize("strategy", ["b3", "down", "b3plus"])
def test_a_stop_at_any_event_leaves_a_proven_gap(strategy, size):
    gain = oracle.gaussian(11, 5, 4)
    steps, optimum = len(b3.record(gain, size, strategy=strategy).events), oracle.best_values(gain, size)[0]
    for last in range(0, steps - 5, max(1, steps // 20)):
        result = b3.solve(gain, size, strategy=strategy, hooks=[lambda event, last=last: event.step >= last])
        assert result.status == "stopped"
        assert_proven(result, gain, size, optimum)


@pytest.mark.parametrize("engine", ["python", "compiled"])
@pytest.mark.parametrize("limit", [0, 1, 2, 7])
def test_node_limit(engine, limit):
    gain = oracle.gaussian(16, 7)
    result = b3.solve(gain, strategy="b3", node_limit=limit, engine=engine)
    assert (result.status, result.stats.nodes) == ("node_limit", limit)
    assert 0 < result.gap < 100
    assert_proven(result, gain)


@pytest.mark.parametrize("engine", ["python", "compiled"])
@pytest.mark.parametrize("seconds", [0, 0.05])
def test_a_time_limit_returns_the_best_so_far(engine, seconds):
    gain = oracle.gaussian(90, 45)
    result = b3.solve(gain, time_limit=seconds, engine=engine)
    assert result.status == "time_limit"
    assert result.value == pytest.approx(oracle.msv(gain, result.subset))
    assert result.value < result.best_possible < float("inf")


@pytest.mark.parametrize("engine", ["python", "compiled"])
def test_ctrl_c_returns_the_best_so_far(engine, request):
    # A job that a shell starts in the background ignores Ctrl-C unless told otherwise.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, inherited))
    shares = []

    def press_ctrl_c_once(share):
        shares.append(share)
        if len(shares) == 2:
            signal.raise_signal(signal.SIGINT)

    result = b3.solve(oracle.gaussian(90, 45), engine=engine, progress=press_ctrl_c_once, time_limit=60)
    assert result.status == "stopped"
    assert result.gap > 0
    assert len(result.subset) == 45


@pytest.mark.parametrize("limits", [{}, {"node_limit": 1}, {"time_limit": 0}])
def test_the_gap_is_zero_when_there_is_one_subset(limits):
    assert b3.solve(oracle.gaussian(4, 4), **limits).gap == 0


def test_hooks_hear_every_event_and_only_true_stops():
    gain, heard = oracle.gaussian(9, 4), []
    assert b3.solve(gain, strategy="b3", hooks=[heard.append, lambda event: 12]).status == "optimal"
    assert heard == list(b3.events(gain))


def test_an_error_in_a_hook_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        b3.solve(oracle.gaussian(6, 2), hooks=lambda event: 1 / 0)


@pytest.mark.parametrize("engine", ["python", "compiled"])
def test_progress_rises_to_one(engine):
    shares = []
    b3.solve(oracle.gaussian(34, 17), progress=shares.append, engine=engine)
    assert shares == sorted(shares)
    assert shares[-1] == 1


def test_progress_is_the_exact_share_settled(capsys):
    gain, shares = oracle.gaussian(12, 5), []
    trace = b3.record(gain, node_limit=15, progress=shares.append)
    assert shares[-1] == sum(event.settled for event in trace.events) / 792
    b3.solve(gain, progress=True)
    assert "100.0000 % of subsets settled" in capsys.readouterr().err
