"""What the tests of every family share: the books' trees, strategies to try, and what must hold of any trace."""

import json
import math
from fractions import Fraction
from itertools import pairwise

import pytest

import b3explore as b3
from tests import oracle

CASES = json.loads((oracle.DATA / "textbook.json").read_text(encoding="utf-8"))


def nodes_of(trace):
    frame, paths = trace.to_frame("nodes"), [""]
    for parent, label in zip(frame.parent[1:], frame.label[1:], strict=True):
        paths.append(f"{paths[parent]}, {label}".removeprefix(", "))
    ceilings = [None if math.isinf(ceiling) else ceiling for ceiling in frame.ceiling]
    return dict(zip(paths, zip(ceilings, frame.outcome, strict=True), strict=True))


def check_case(name, problem):
    case = CASES[name]
    trace = b3.record(problem, strategy=b3.Textbook(**case["options"]))
    assert trace.result.value == case["optimum"]
    assert nodes_of(trace) == {
        path: (ceiling and pytest.approx(float(Fraction(ceiling))), outcome) for path, ceiling, outcome in case["nodes"]
    }
    return trace


def strategy_for(seed, rules=(None,)):
    """Each part comes round at its own pace."""
    order = ["depth", "best", "breadth", lambda nodes: nodes[len(nodes) // 2]][seed % 4]
    return b3.Textbook(order, rules[seed // 4 % len(rules)], ("down", "up")[seed // 3 % 2], seed % 5 > 0, seed % 7 > 0)


def check_books(trace, optimum):
    """`optimum` is None if there is no solution."""
    result, sign = trace.result, trace.task.wording.sign
    assert result.status == ("infeasible" if optimum is None else "optimal")
    assert optimum is None or result.value == pytest.approx(optimum, rel=1e-7, abs=1e-9)
    assert sum(event.settled for event in trace.events) == trace.task.total
    assert result.stats.nodes == len(trace.to_frame("nodes")) == sum(event.kind == "node" for event in trace.events)
    possible = [sign * trace.best_possible(event) for event in trace.events]
    assert all(earlier >= later - 1e-7 * abs(later) for earlier, later in pairwise(possible) if math.isfinite(later))
    assert sign * possible[-1] == result.best_possible == result.value
    assert all(sentence.endswith(".") and "nan" not in sentence for sentence in trace.sentences(0))
