"""Every strategy finds what brute force finds."""

from itertools import product

import numpy as np
import pytest

import b3explore as b3
from tests import oracle


@pytest.mark.parametrize("strategy", oracle.PRESETS)
@pytest.mark.parametrize("case", oracle.MSV_CASES, ids=lambda case: case["name"])
@pytest.mark.parametrize("top", [1, 3])
def test_reference_cases(case, strategy, top):
    options = {key: case[key] for key in ("size", "include", "exclude") if key in case}
    result = b3.solve(case["gain"], strategy=strategy, top=top, engine="python", **options)
    oracle.assert_ranking(result, case["gain"], [entry["value"] for entry in case["best"][:top]])
    if "tie" not in case["note"] and case["name"] != "repeated-row":
        assert list(result.subset) == case["best"][0]["subset"]


@pytest.mark.parametrize("strategy", oracle.PRESETS)
@pytest.mark.parametrize("kind", oracle.KINDS)
def test_every_kind_of_matrix(kind, strategy):
    for seed, (size, top) in enumerate([(4, 1)] * 5 + [(4, 4), (2, 1), (3, 3), (6, 1), (7, 2)]):
        gain = oracle.matrix(kind, seed)
        result = b3.solve(gain, size, strategy=strategy, top=top, engine="python")
        oracle.assert_ranking(result, gain, oracle.best_values(gain, size, top))


@pytest.mark.parametrize("strategy", oracle.PRESETS)
def test_any_shape_size_and_constraints(strategy):
    rng = np.random.default_rng(1)
    for _ in range(60):
        m, n = rng.integers(1, 10), rng.integers(1, 8)
        gain, order, size = rng.standard_normal((m, n)), rng.permutation(m), rng.integers(1, m + 1)
        forced, barred = rng.integers(0, size + 1), rng.integers(0, m - size + 1)
        rules = {"include": order[:forced], "exclude": order[m - barred :]}
        result = b3.solve(gain, size, strategy=strategy, top=2, engine="python", **rules)
        oracle.assert_ranking(result, gain, oracle.best_values(gain, size, 2, **rules))


@pytest.mark.parametrize("prune", [(), "up", "down", ("up", "down")])
def test_any_mix_of_parts(prune):
    tests = [("index", False), ("direct", False)] + [("index", True)] * bool(prune)
    rules, starts = ["paper", "best-first", "conflict", "in-order"], ["none", "qr", "rga", "greedy", "swaps"]
    for seed, ((test, pairs), first, rule) in enumerate(product(tests, ["auto", "up", "down"], rules)):
        strategy = b3.Strategy(prune=prune, test=test, pairs=pairs, first=first, rule=rule, start=starts[seed % 5])
        gain = oracle.gaussian(9, 4, seed)
        oracle.assert_ranking(b3.solve(gain, strategy=strategy, engine="python"), gain, oracle.best_values(gain))


def test_choosing_columns():
    gain = oracle.gaussian(3, 8)
    result = b3.solve(gain, choose="columns")
    oracle.assert_ranking(result, gain.T, oracle.best_values(gain.T))
    assert result.labels == tuple(f"u{column + 1}" for column in result.subset)


def test_a_rule_of_ones_own_decides_the_branchings():
    strategy = b3.Strategy(prune=(), rule=lambda choice: choice.candidates[-1])
    assert next(e.row for e in b3.events(oracle.gaussian(7, 3), strategy=strategy) if e.kind == "branch") == 6


def test_depth_is_not_limited_by_recursion():
    gain = np.arange(1.0, 1501)[:, None]
    assert b3.solve(gain, strategy=b3.Strategy(prune=(), first="down")).subset == (1499,)


def test_ties_are_pruned_not_scored():
    result = b3.solve(np.tile(oracle.gaussian(5, 5), (4, 1)), strategy="b3", engine="python")
    assert result.stats.evaluations < 20  # 4**5 subsets tie for the optimum


def test_excluded_rows_do_not_set_the_scale():
    gain = np.vstack([oracle.gaussian(7, 3), np.full(3, 1e200)])
    oracle.assert_ranking(b3.solve(gain, exclude=7), gain[:7], oracle.best_values(gain[:7]))
