"""A criterion, rule or hook that raises or gives NaN loses nothing."""

import itertools
import math

import numpy as np
import pytest

import b3explore as b3
from tests import oracle

GAIN = oracle.gaussian(10, 4)
WEIGHTS = np.array([3, 1, 4, 1.5, 5, 9, 2, 6, 5.5, 3.5])


def failing_after(calls):
    count = itertools.count()

    def score(rows):
        if next(count) >= calls:
            return {}[7]
        return oracle.msv(GAIN, rows)

    return b3.Monotonic(score, ["down", "up"])


class Sum(b3.BoundedCriterion):
    wording, worst, directions = b3.Wording("sum", "sum"), -math.inf, ("down",)

    def value(self, subset):
        return WEIGHTS[list(subset)].sum()

    def bound(self, direction, rows):
        return np.sort(WEIGHTS[list(rows)])[-4:].sum()


@pytest.mark.parametrize("calls", [0, 1, 30, 90])
def test_the_events_before_an_error_can_be_played_and_saved(tmp_path, calls):
    with pytest.raises(KeyError) as caught:
        b3.record(GAIN, criterion=failing_after(calls))
    trace, healthy = caught.value.trace, b3.record(GAIN, criterion=failing_after(math.inf))
    assert list(trace.events) == healthy.events[: len(trace.events)]
    assert len(trace.events) > calls // 12
    assert (trace.result.status, trace.result.gap) == ("error", math.inf)
    assert trace.result.error.startswith("KeyError: 7 (in score, line ")
    assert trace.result.error.endswith("of test_failures.py: return {}[7])")
    assert "KeyError: 7" in repr(trace.result)
    assert len(trace.result.to_frame()) == len(trace.result.to_csv().splitlines()) - 1 == len(trace.result.ranking)
    trace.save(tmp_path / "run")
    loaded = b3.Trace.load(tmp_path / "run", criterion=failing_after(math.inf))
    assert (loaded.events, loaded.result, loaded.audit()) == (trace.events, trace.result, [])


@pytest.mark.parametrize(
    ("options", "kind"),
    [
        ({"strategy": b3.Strategy(rule=lambda choice: 1 / 0)}, ZeroDivisionError),
        ({"strategy": b3.Strategy(rule=lambda choice: math.nan)}, b3.InputError),
        ({"hooks": lambda event: [None, None, None][event.step]}, IndexError),
    ],
)
def test_rules_and_hooks_leave_a_trace_too(options, kind):
    with pytest.raises(kind) as caught:
        b3.record(GAIN, **options)
    assert list(caught.value.trace.events)[:3] == b3.record(GAIN).events[:3]


@pytest.mark.parametrize("part", ["value", "bound", "test", "ceiling"])
def test_nan_is_an_error_that_names_the_rows(part):
    def test(self, direction, method, fixed, candidates, bound):
        values = np.where(candidates == 5, math.nan, 99)
        return b3.Verdict(values, bound, values <= bound, values)

    faulty = type("Faulty", (Sum,), {part: test if part == "test" else lambda *_: math.nan})
    with pytest.raises(b3.InputError, match=r"gave nan for rows \[\d") as caught:
        b3.record(GAIN, criterion=faulty(), node_limit=3 if part == "ceiling" else None)
    assert caught.value.trace.result.status == "error"


def test_a_full_criterion_needs_only_what_is_exported():
    trace = b3.record(GAIN, criterion=Sum())
    assert (trace.result.subset, trace.audit()) == ((4, 5, 7, 8), [])
    with pytest.raises(b3.InputError, match="needs a `wording`"):
        b3.solve(GAIN, criterion=type("Bare", (b3.BoundedCriterion,), {"value": None, "bound": None})())
