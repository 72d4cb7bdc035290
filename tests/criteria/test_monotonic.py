import numpy as np
import pytest

import b3explore as b3
from tests import oracle

FEATURES, TARGET = oracle.gaussian(9, 25), oracle.gaussian(1, 25, 1)[0]


def residual(rows):
    return np.linalg.lstsq(FEATURES[rows].T, TARGET)[1][0]


def spacing(rows):
    return min((np.linalg.norm(FEATURES[a] - FEATURES[b]) for a in rows for b in rows if a < b), default=np.inf)


@pytest.mark.parametrize("strategy", ["brute", "bb1", "down", "b3", "b3plus"])
def test_best_subset_regression(strategy):
    criterion = b3.Monotonic(residual, "down", minimize=True, name="residual")
    trace = b3.record(FEATURES, 4, criterion=criterion, strategy=strategy, top=3)
    expected = sorted(oracle.subsets(9, 4), key=lambda rows: residual(list(rows)))[:3]
    assert [entry.subset for entry in trace.result.ranking] == expected
    assert trace.audit() == []
    assert (trace.find("prune") is None) == (strategy == "brute")


@pytest.mark.parametrize("strategy", ["bb2", "up", "b3", "b3plus"])
@pytest.mark.parametrize("shift", [0, -100])
def test_most_spread_out_points(strategy, shift):
    result = b3.solve(FEATURES, 4, criterion=b3.Monotonic(lambda rows: spacing(rows) + shift, "up"), strategy=strategy)
    assert result.value == pytest.approx(max(map(spacing, oracle.subsets(9, 4))) + shift)
    assert result.stats.evaluations < 126


def test_a_strategy_that_cannot_prune_is_refused():
    with pytest.raises(b3.InputError, match="monotonic only downward"):
        b3.solve(FEATURES, 4, criterion=b3.Monotonic(residual, "down"), strategy="up")


def test_a_score_that_is_no_number_is_reported():
    with pytest.raises(b3.InputError, match="gave nan for rows"):
        b3.solve(FEATURES, 4, criterion=b3.Monotonic(lambda rows: np.nan, "down"))
