"""Assignments, against enumeration and scipy's linear_sum_assignment."""

import itertools
import math

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linear_sum_assignment

import b3explore as b3
from tests.textbook.books import CASES, check_books, check_case, check_sums, seeded_costs, strategy_for


def test_the_books_tree_node_for_node():
    trace = check_case("assignment", b3.Assignment(CASES["assignment"]["problem"]))
    assert (trace.result.solution, trace.result.labels[0]) == ((1, 0, 2, 3), "a → 2")
    assert "2 + 3 + 1 + 4 = 10" in trace.explain(0)


@pytest.mark.parametrize("block", range(4))
def test_seeded_tables_against_enumeration(block):
    endings, sums = set(), 0
    for seed in range(35 * block, 35 * block + 35):
        rows, columns = np.random.default_rng(seed).integers(1, 6, 2)
        costs, sign = seeded_costs(seed, rows, columns), (1, -1)[seed // 2 % 2]
        short = costs.T if rows > columns else costs
        totals = [
            short[range(len(short)), jobs].sum() for jobs in itertools.permutations(range(short.shape[1]), len(short))
        ]
        best = min((sign * total for total in totals if math.isfinite(total)), default=None)
        trace = b3.record(b3.Assignment(costs, maximize=sign < 0), strategy=strategy_for(seed))
        check_books(trace, best and sign * best)
        assert trace.task.total == len(totals)
        assert trace.audit() == []
        sums += check_sums(trace)
        endings.add(trace.result.status)
        if best is not None:
            pairs = [pair for pair in enumerate(trace.result.solution) if pair[1] is not None]
            assert sum(costs[pair] for pair in pairs) == pytest.approx(trace.result.value)
            assert trace.why(trace.result.solution).reason == "solved"
            assert trace.score(", ".join(trace.result.labels)).value == trace.result.value
    assert endings == {"optimal", "infeasible"}
    assert sums > 50


@pytest.mark.parametrize("seed", range(8))
def test_larger_tables_against_scipy(seed):
    costs = np.random.default_rng(seed).normal(size=(9 - seed % 3, 8)) * 10.0 ** (3 * seed - 12)
    result = b3.solve(b3.Assignment(costs, bool(seed % 2)), strategy=strategy_for(seed % 2))
    assert result.value == pytest.approx(costs[linear_sum_assignment(costs, bool(seed % 2))].sum(), rel=1e-12, abs=0)


def test_names_come_from_frames_and_dicts():
    costs = {"Ann": {"cook": 3, "wash": 1}, "Bo": {"cook": 2}}
    for given in (costs, pd.DataFrame(costs).T):
        assert b3.solve(b3.Assignment(given)).labels == ("Ann → wash", "Bo → cook")
    trace = b3.record(b3.Assignment(costs))
    for given, words in [
        ("cook, wash", "forbidden pair Bo → wash"),
        ("cook, cook", "a different job"),
        ("x", "Unknown job"),
    ]:
        with pytest.raises(b3.InputError, match=words):
            trace.why(given)


@pytest.mark.parametrize(
    ("costs", "words"),
    [
        ([1, 2], "must be a table"),
        ([[]], "must be a table"),
        ([[1], [1, 2]], "equal length"),
        ([["a"]], "text"),
        ([[-math.inf]], "minus infinity"),
    ],
)
def test_bad_tables(costs, words):
    with pytest.raises(b3.InputError, match=words):
        b3.Assignment(costs)
