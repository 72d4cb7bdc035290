"""Knapsacks against scipy's MILP solver, and problems of one's own against brute force."""

import json
import math

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import Bounds, LinearConstraint, linprog, milp

import b3explore as b3
from tests import claims, oracle


def by_milp(sack):
    fits = LinearConstraint(sack.weights, ub=sack.capacity)
    return -milp(-sack.values, constraints=fits, integrality=1, bounds=Bounds(0, 1), options={"mip_rel_gap": 0}).fun


@pytest.mark.parametrize("order", ["depth", "best", "breadth"])
@pytest.mark.parametrize("seed", range(12))
def test_knapsacks_agree_with_milp(order, seed):
    rng, count = np.random.default_rng(seed), (1, 5, 12, 22, 70)[seed % 4 + (order == "depth")]
    weights = rng.uniform(0, 9, count) * (rng.random(count) > 0.1)
    real = b3.Knapsack(weights + rng.normal(1, 3, count), weights, weights.sum() * rng.random())
    for sack in (real, b3.example("knapsack", count, seed=seed)):
        trace = b3.record(sack, strategy=b3.Strategy(order=order))
        assert trace.result.value == pytest.approx(by_milp(sack)) == b3.solve(sack).value
        assert sack.weights[list(trace.result.subset)].sum() <= sack.capacity * (1 + 1e-12)
        assert sum(event.settled for event in trace.events) == 2**count


@pytest.mark.parametrize("seed", range(8))
def test_a_knapsack_s_ceilings_are_its_lp_relaxations(seed):
    sack = claims.case("knapsack", seed)[0]

    def relaxed(fixed, free):
        limits = [(int(at in fixed), int(at in (*fixed, *free))) for at in range(7)]
        solved = linprog(-sack.values, [sack.weights], [sack.capacity], bounds=limits)
        return -solved.fun if solved.success else -math.inf

    trace = b3.record(sack, top=2)
    for event in trace.events:
        fixed, free = (
            part.tolist() for part in (trace.situation(event).node.fixed, trace.situation(event).node.candidates)
        )
        if event.kind == "node":
            assert trace.ceiling(event) == pytest.approx(relaxed(fixed, free))
        if event.kind == "test" and event.method == "index" and event.values:
            sides = [(fixed + [item] * (event.direction == "up"), set(free) - {item}) for item in free]
            assert event.values == pytest.approx([relaxed(*side) for side in sides])


@pytest.mark.parametrize("strategy", oracle.PRESETS)
@pytest.mark.parametrize("kind", ["knapsack", "knapsack-of-3", "cover"])
def test_rankings_agree_with_brute_force(kind, strategy):
    for seed in range(4):
        problem, options, score = claims.case(kind, seed)
        trace = b3.record(problem, strategy=strategy, top=4, exclude=[seed], **options)
        truth = claims.Truth(trace, score)
        merits = sorted((m for rows, m in truth.merit.items() if seed not in rows and m > -math.inf), reverse=True)
        assert [truth.sign * entry.value for entry in trace.result.ranking] == pytest.approx(merits[:4])


def test_the_example_shows_every_kind_of_pruning_and_the_orders_differ():
    depth, best = (b3.record(b3.example("knapsack"), strategy=b3.Strategy(order=order)) for order in ("depth", "best"))
    for trace in (depth, best):
        told = " ".join(trace.to_frame().sentence)
        assert all(f"Pruned by {cause}" in told for cause in ("bound", "infeasibility", "optimality"))
    assert depth.find("bound").step < best.find("bound").step
    assert len(depth.events) > len(best.events) + 10
    assert depth.result.value == by_milp(depth.problem) > b3.guess(depth.problem).value


def test_edges_of_the_sack():
    assert b3.solve(b3.Knapsack([1, 1], [0.1, 0.2], 0.3)).subset == (0, 1)
    empty = b3.solve(b3.Knapsack([5, 7], [3, 4], 2))
    assert (empty.subset, empty.value, empty.status) == ((), 0, "optimal")
    named = b3.Knapsack(pd.Series({"a": 5, "b": 7}), {"b": 4, "a": 3}, 3)
    assert b3.solve(named).labels == ("a",)
    assert b3.solve(b3.Knapsack([1e18, 1, 2, 2.5], [1e18, 1, 2, 2], 3)).subset == (1, 3)


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        (([1, 2], [1, -2], 3), "weight of item2 is -2"),
        (([1, math.nan], [1, 2], 3), "value of item2 is nan"),
        (([1, 2], [1, math.inf], 3), "weight of item2 is inf"),
        (([1, 2], [1], 3), "2 values but 1 weights"),
        (([1, 2], [1, 2], math.nan), "capacity"),
        (([1, 2], [1, 2], -1), "capacity"),
        (([1, 2], [1, 2], 3, ["a"]), "1 item labels for 2 items"),
        (([[1]], [[1]], 3), "flat list"),
        ((["a"], [1], 3), "text"),
        (({"a": 1}, {"b": 1}, 3), "Only one of values and weights has a and b"),
    ],
)
def test_a_bad_knapsack(parts, message):
    with pytest.raises(b3.InputError, match=message):
        b3.Knapsack(*parts)


@pytest.mark.parametrize(
    ("problem", "options"),
    [
        (["a", "b", "c"], {"criterion": b3.Bounded(lambda rows: None, lambda fixed, free: 1)}),
        (["a", "b", "c"], {"criterion": b3.Bounded(lambda rows: None, lambda fixed, free: None, minimize=True)}),
        (b3.Knapsack([1, 1], [2, 2], 3), {"size": 2}),
        (b3.Knapsack([1, 1], [4, 2], 3), {"include": [0]}),
    ],
)
def test_a_problem_with_no_feasible_subset_says_so(tmp_path, problem, options):
    result, trace = b3.solve(problem, **options), b3.record(problem, **options)
    assert (result.status, result.ranking, result.gap) == ("infeasible", (), 0)
    assert "no feasible subset" in repr(result)
    assert "no subset is feasible" in trace.explain(-1)
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["subset"] is None
    with pytest.raises(b3.InputError, match="no feasible subset"):
        _ = result.subset
    trace.save(tmp_path / "run")
    assert b3.Trace.load(tmp_path / "run").result == trace.result


def test_a_ceiling_that_is_too_low_is_caught():
    values = np.array([3, 1, 4, 1, 5, 9, 2])
    low = b3.Bounded(lambda rows: values[rows].sum() * (0 not in rows), lambda fixed, free: -len(free))
    trace = b3.record(list("abcdefg"), criterion=low)
    assert trace.why(range(1, 7)) in trace.audit()
    assert all(trace.counterexample(prune).value > prune.bound for prune in trace.audit())


@pytest.mark.parametrize(
    ("problem", "options", "message"),
    [
        (["a", "b"], {}, "only names.*b3.Bounded"),
        (np.eye(3), {"size": "any"}, "one size"),
        (np.eye(3), {"size": "any", "criterion": b3.Monotonic(len, "down")}, "Only b3.Bounded"),
        (np.eye(3), {"criterion": "knapsack"}, "needs a b3.Knapsack"),
        (["a", "b"], {"criterion": b3.Bounded(len, lambda fixed, free: math.nan)}, "gave nan"),
        (["a", "a"], {"criterion": b3.Bounded(len, max)}, "repeated"),
    ],
)
def test_bad_requests(problem, options, message):
    with pytest.raises(b3.InputError, match=message):
        b3.solve(problem, **options)
