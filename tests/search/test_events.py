"""The events tell the truth, and the books balance."""

import dataclasses
from collections import Counter
from math import comb

import numpy as np
import pytest

import b3explore as b3
from tests import oracle


def with_state(events):
    fixed, free = [], []
    for event in events:
        if event.kind == "node":
            fixed, free = list(event.fixed), list(event.candidates)
        yield event, fixed, free
        if event.kind == "prune":
            free = [row for row in free if row not in event.rows]
            fixed = fixed + list(event.rows) * (event.direction == "down")


@pytest.mark.parametrize("strategy", oracle.PRESETS)
@pytest.mark.parametrize(
    ("kind", "size", "top"),
    [("gaussian", 4, 1), ("cond-8", 4, 3), ("ties", 4, 1), ("gaussian", 2, 1), ("complex", 6, 2)],
)
def test_each_subset_is_settled_once_and_soundly(strategy, kind, size, top):
    gain, settled = oracle.matrix(kind, 3), Counter()
    for event, fixed, free in with_state(b3.events(gain, size, strategy=strategy, top=top)):
        removed = [event.subset] if event.kind == "evaluate" else []
        if event.kind == "prune":
            removed = oracle.subsets(10, size, fixed, set(range(10)) - {*fixed, *free})
            if not event.whole_node and event.direction == "up":
                removed = [rows for rows in removed if set(event.rows) & set(rows)]
            elif not event.whole_node:
                removed = [rows for rows in removed if set(event.rows) - set(rows)]
            best = max(oracle.msv(gain, rows) for rows in removed)
            assert event.method == "copies" or best <= event.bound * (1 + 1e-7) + 1e-14
        assert event.settled == len(removed)
        settled.update(removed)
    assert len(settled) == settled.total() == comb(10, size)


@pytest.mark.parametrize("kind", ["gaussian", "complex", "cond-2"])
def test_alpha_and_beta_are_equations_36_and_32(kind):
    gain, seen = oracle.matrix(kind, 0, 12, 5), set()
    for event, fixed, free in with_state(b3.events(gain)):
        if event.kind != "test" or not event.values:
            continue
        b2, rows, every, chosen = event.bound**2, gain[free], gain[fixed + free], gain[fixed]
        if event.direction == "down":
            middle = np.linalg.inv(every.conj().T @ every - b2 * np.eye(5))
            expected = 1 - np.diag(rows @ middle @ rows.conj().T)
        else:
            middle = chosen.conj().T @ np.linalg.inv(chosen @ chosen.conj().T - b2 * np.eye(len(fixed))) @ chosen
            expected = np.diag(rows @ (np.eye(5) - middle) @ rows.conj().T)
        assert event.candidates == tuple(free)
        assert event.threshold == pytest.approx(b2 if event.direction == "up" else 0)
        np.testing.assert_allclose(event.values, expected.real, rtol=1e-6, atol=1e-6 * np.abs(expected).max())
        seen.add(event.direction)
    assert seen == {"up", "down"}


@pytest.mark.parametrize(
    ("shape", "tests"),
    [((20, 10), 120), ((30, 15), 2630), ((129, 8), 15101), ((100, 5), 175), ((45, 40), 121)],
)
def test_b3_takes_as_many_tests_as_algorithm_4(shape, tests):
    counts = [b3.solve(oracle.gaussian(*shape, seed), strategy="b3", engine="python").stats.tests for seed in range(3)]
    assert np.mean(counts) == pytest.approx(tests, rel=0.1)


def test_b3plus_needs_under_half_the_branchings():
    def branchings(strategy):
        return sum(
            b3.solve(oracle.gaussian(30, 15, seed), strategy=strategy, engine="python").stats.branchings
            for seed in range(3)
        )

    assert branchings("b3plus") < branchings("b3") / 2


def test_stats_count_the_events():
    trace = b3.record(b3.example("tennessee-eastman"))
    kinds, stats = Counter(event.kind for event in trace.events), trace.result.stats
    assert (stats.nodes, stats.tests, stats.evaluations) == (kinds["node"], kinds["test"], kinds["evaluate"])
    assert stats.branchings == sum(event.kind == "branch" and not event.last_row for event in trace.events)
    assert stats.tests == pytest.approx(376, rel=0.1)
    assert sum(event.settled for event in trace.events) == comb(41, 10)


def test_events_are_lazy_frozen_and_fit_for_match():
    first = next(b3.events(oracle.gaussian(200, 100)))  # this search would never end
    match first:
        case b3.NodeEvent(parent=None, fixed=(), candidates=candidates):
            assert len(candidates) == 200
        case _:
            pytest.fail("the root comes first")
    assert not hasattr(first, "__dict__")
    with pytest.raises(dataclasses.FrozenInstanceError):
        first.bound = 1


def test_bound_events_chain_up_to_the_optimum():
    gain = oracle.gaussian(14, 5)
    updates = [event for event in b3.events(gain) if event.kind == "bound"]
    assert [update.old for update in updates] == [0] + [update.new for update in updates[:-1]]
    assert updates[-1].new == pytest.approx(oracle.best_values(gain)[0])
