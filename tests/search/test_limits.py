"""A time limit covers the whole call. The clock here is a count of the costly calls, so nothing is timed."""

import signal
from functools import partial

import numpy as np
import pytest
import scipy.sparse

import b3explore as b3
from b3explore import api, task
from b3explore.criteria import heuristics, loss, msv
from b3explore.search.run import Run
from b3explore.task import reserve, subsets
from tests import oracle


@pytest.fixture
def clock(monkeypatch):
    """`clock.charge(owner, name, seconds)` makes each call of that function take so long, and nothing else any time."""

    class Clock:
        now = 1.0

        def perf_counter(self):
            return self.now

        def charge(self, owner, name, seconds):
            def slow(*given, function=getattr(owner, name), **named):  # noqa: B008
                self.now += seconds
                return function(*given, **named)

            monkeypatch.setattr(owner, name, slow)

    made = Clock()
    for module in (api, reserve, msv):
        monkeypatch.setattr(module, "time", made)
    monkeypatch.setattr(subsets, "Run", partial(Run, clock=made.perf_counter))
    return made


def assert_kept(clock, limit, *given, **options):
    began = clock.now
    result = b3.solve(*given, time_limit=limit, engine="python", **options)
    assert result.status == "time_limit"
    assert result.stats.seconds == pytest.approx(clock.now - began)
    assert limit / 2 < result.stats.seconds <= 1.1 * limit + 1
    return result


def test_the_gap_of_a_deep_search(clock):
    clock.charge(msv, "singular_values", 0.1)
    clock.charge(msv.MinimumSingularValue, "test", 0.01)
    assert 0 < assert_kept(clock, 2, oracle.gaussian(200, 60), strategy="b3").gap < np.inf


def test_a_direct_test_of_many_rows(clock):
    clock.charge(msv, "singular_values", 0.01)
    gain = oracle.gaussian(3000, 4)
    assert assert_kept(clock, 1, gain, strategy="bb1").value == b3.guess(gain).value


def test_the_swaps_for_the_msv(clock):
    clock.charge(heuristics, "_swap_gains", 0.1)
    assert_kept(clock, 1, oracle.gaussian(60, 30))


def test_the_start_for_a_loss(clock):
    clock.charge(loss.LocalLoss, "losses", 0.05)
    clock.charge(loss.LocalLoss, "test", 0.05)
    assert_kept(clock, 1, b3.PlantModel(**oracle.plant_parts(0, 300, 4, 3)), 150, criterion="worst-loss")


def test_the_losses_of_a_long_ranking(clock):
    clock.charge(loss.LocalLoss, "losses", 0.004)
    clock.charge(msv, "singular_values", 0.001)
    result = assert_kept(clock, 5, b3.PlantModel(**oracle.plant_parts(0, 60)), 5, strategy="brute", top=100_000)
    assert len(result.ranking) > 500
    assert all(entry.worst_loss for entry in result.ranking)


def test_events_keep_the_limit_too(clock):
    clock.charge(msv, "singular_values", 0.01)
    assert list(b3.events(oracle.gaussian(3000, 4), strategy="bb1", time_limit=1))[-1].status == "time_limit"
    assert clock.now < 3.1


@pytest.mark.parametrize("engine", ["python", "compiled"])
def test_a_stopped_search_is_no_worse_than_the_swaps(engine):
    points = np.random.default_rng(1).random((400, 2))
    waves = [np.cos(np.pi * points[:, axis, None] * np.arange(4)) for axis in (0, 1)]
    gain = (waves[0][:, :, None] * waves[1][:, None, :]).reshape(400, 16)
    assert b3.solve(gain, node_limit=30, engine=engine).value >= b3.guess(gain, heuristic="swaps").value


@pytest.mark.parametrize("engine", ["python", "compiled"])
@pytest.mark.parametrize(
    ("owner", "name"), [(heuristics, "_swap_gains"), (msv.MinimumSingularValue, "ceiling"), (task.Task, "ranked")]
)
def test_ctrl_c_in_the_start_the_gap_or_the_ranking_loses_nothing(monkeypatch, request, engine, owner, name):
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, inherited))
    gain, function, calls = oracle.gaussian(60, 30), getattr(owner, name), []
    least = b3.guess(gain).value

    def interrupted(*given):
        calls.append(given)
        if len(calls) == (20 if owner is heuristics else 1):
            signal.raise_signal(signal.SIGINT)
        return function(*given)

    monkeypatch.setattr(owner, name, interrupted)
    result = b3.solve(gain, node_limit=50, engine=engine)
    assert calls
    assert least < result.value < 1.29933382 < result.best_possible
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_what_would_not_fit_in_memory_is_refused():
    with pytest.raises(b3.InputError, match="200,001 x 5,000"):
        b3.solve(scipy.sparse.eye(200_001, 5_000))
    with pytest.raises(b3.InputError, match="40,000 disturbances"):
        b3.PlantModel(**oracle.plant_parts(0, disturbances=40_000))


@pytest.mark.parametrize(("rows", "disturbances", "size"), [(7, 5000, 3), (70, 2, 68)])
@pytest.mark.parametrize("criterion", ["worst-loss", "average-loss"])
def test_the_shortcuts_for_many_disturbances_and_many_rows(rows, disturbances, size, criterion):
    parts = oracle.plant_parts(0, rows, 2, disturbances)
    plant, barred = b3.PlantModel(**parts), {"include": range(max(0, size - 4))}
    result = b3.solve(plant, size, criterion=criterion, engine="python", **barred)
    best = min(oracle.loss(parts, subset, criterion) for subset in oracle.subsets(rows, size, **barred))
    assert result.value == pytest.approx(best)
    np.testing.assert_allclose(result.H @ plant.cost_gain[list(result.subset)], np.eye(2), atol=1e-9)
