"""What the tests of every family share: the books' trees, strategies to try, and what must hold of any trace."""

import json
import math
import re
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest

import b3explore as b3
from b3explore.families.program import signs
from b3explore.families.program.sums import Expression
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


def seeded_costs(seed, rows, columns):
    """With ties, negative and fractional costs, and gaps."""
    rng = np.random.default_rng(seed)
    costs = rng.integers(-3 * (seed % 3 == 0), (4, 12)[seed % 2], (rows, columns)) / (1, 1, 4, 10)[seed % 4]
    return np.where(rng.random(costs.shape) < (0, 0.15, 0.55)[seed // 4 % 3], math.inf, costs)


def exactly(written):
    return Expression(signs.plain(written)).sum[""]


def check_sums(trace):
    """Returns how many sums its sentences claim. Each must add up, and give the node's ceiling."""
    claims = [
        (event, found)
        for event, sentence in zip(trace.events, trace.sentences(0), strict=True)
        if (found := re.search(r"(?: is|:) ([−\d¼-¾⅐-⅞⁰-₉¹²³][^=a-z]*[+−×][^=a-z]*) = (\S+)\.$", sentence))
    ]
    for event, found in claims:
        assert exactly(found[1]) == exactly(found[2]), found.string
        assert float(exactly(found[2])) == pytest.approx(event.ceiling)
    return len(claims)
