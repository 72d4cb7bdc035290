import numpy as np
import pytest

import b3explore as b3
from b3explore.criteria.msv import MinimumSingularValue
from tests import oracle


@pytest.mark.parametrize("strategy", oracle.PRESETS[1:])
@pytest.mark.parametrize("kind", oracle.KINDS)
def test_sound_searches_pass(strategy, kind):
    for size in (2, 4, 6):
        assert b3.record(oracle.matrix(kind, 2), size, strategy=strategy).audit() == []


@pytest.mark.parametrize("shape", [(12, 5), (26, 8)], ids=["enumerated", "searched"])
def test_a_wrong_bound_is_caught_with_a_counterexample(shape):
    gain = oracle.gaussian(*shape)
    wrong = b3.Monotonic(
        lambda rows: oracle.msv(gain, rows), ["up", "down"], bound=lambda _, rows: 0.4 * oracle.msv(gain, rows)
    )
    trace = b3.record(gain, criterion=wrong)
    unsound = trace.audit()
    assert trace.why(b3.solve(gain).subset) in unsound
    for event in unsound:
        witness = trace.counterexample(event)
        assert trace.why(witness.subset) == event
        assert oracle.msv(gain, witness.subset) > event.bound


@pytest.mark.parametrize("method", ["index", "pairs"])
def test_a_fault_in_the_fast_tests_is_caught(monkeypatch, method):
    right = MinimumSingularValue.test

    def too_eager(self, direction, used, fixed, candidates, bound):
        verdict = right(self, direction, used, fixed, candidates, bound)
        if verdict is None or used != method or not len(verdict.values):
            return verdict
        return verdict._replace(hopeless=verdict.values == verdict.values.min())

    monkeypatch.setattr(MinimumSingularValue, "test", too_eager)
    unsound = b3.record(oracle.gaussian(16, 7), strategy="b3plus").audit()
    assert {event.method for event in unsound} == {method}


def test_near_misses_are_the_ties():
    assert b3.record(oracle.gaussian(10, 4)).near_misses() == []
    misses = b3.record(np.tile(oracle.gaussian(4, 3), (2, 1))).near_misses()
    assert misses
    assert all(min(abs(np.array(test.values) - test.threshold)) < 1e-6 for test in misses)


@pytest.mark.parametrize("direction", ["up", "down"])
def test_a_false_claim_of_monotonicity_is_never_passed(direction):
    for seed in range(40):
        weights = np.random.default_rng(seed).permutation([-1.0, -0.3, 0.2, 0.5, 0.7, 1, 1.5, 2]) + seed / 400
        claim = b3.Monotonic(lambda rows, weights=weights: weights[rows].sum(), direction)
        assert b3.record(np.eye(8), 3, criterion=claim).audit()


def test_a_valid_bound_that_is_not_monotonic_passes():
    weights = np.arange(9.0)
    loose = b3.Monotonic(
        lambda rows: weights[rows].sum(),
        "down",
        bound=lambda _, rows: np.sort(weights[rows])[-3:].sum() + len(rows) % 2,
    )
    trace = b3.record(np.eye(9), 3, criterion=loose)
    assert trace.find("prune")
    assert trace.audit() == []
