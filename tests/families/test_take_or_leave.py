"""Subset problems on the textbook loop."""

import itertools

import numpy as np
import pytest

import b3explore as b3
from tests import oracle
from tests.textbook.books import CASES, check_books, check_case, check_sums, strategy_for

RULES = (None, "in-order", "most-fractional", "strong", lambda choice: choice.candidates[-1])


@pytest.mark.parametrize("name", ["knapsack-best", "knapsack-depth"])
def test_the_books_trees_node_for_node(name):
    trace = check_case(name, b3.Knapsack(**CASES[name]["problem"]))
    assert trace.result.solution == trace.result.subset == (0, 2)
    assert "40 + 30 + 9/10×50 = 115" in trace.explain(0)


@pytest.mark.parametrize("block", range(3))
def test_seeded_knapsacks_against_enumeration(block):
    sums = 0
    for seed in range(30 * block, 30 * block + 30):
        rng = np.random.default_rng(seed)
        values, weights = rng.integers(-2, 12, 6) / (1, 4, 10)[seed % 3], rng.integers(0, 9, 6) / (1, 2)[seed % 2]
        size, include, capacity = (None, None, 3)[seed // 2 % 3], [0] * (seed % 5 == 0), int(rng.integers(0, 16))
        subsets = [list(own) for count in range(7) for own in itertools.combinations(range(6), count)]
        allowed = [own for own in subsets if size in (None, len(own)) and set(include) <= set(own)]
        trace = b3.record(
            b3.Knapsack(values, weights, capacity), size, include=include, strategy=strategy_for(seed, RULES)
        )
        check_books(trace, max((values[own].sum() for own in allowed if weights[own].sum() <= capacity), default=None))
        assert trace.task.total == len(allowed)
        assert trace.audit() == []
        sums += check_sums(trace)
    assert sums > 50


@pytest.mark.parametrize("kind", ["gaussian", "ties", "cond-8", "complex", "tiny"])
@pytest.mark.parametrize("size", [2, 4, 6])
def test_the_plain_method_solves_a_matrix(kind, size):
    gain = oracle.matrix(kind, size, 8)
    result = b3.solve(gain, size, strategy=strategy_for(size + len(kind), (None, "strong")))
    best = max(oracle.msv(gain, rows) for rows in itertools.combinations(range(8), size))
    assert (result.status, result.value) == ("optimal", pytest.approx(best, rel=1e-6, abs=0))


def test_a_plant_and_a_criterion_of_ones_own(tmp_path):
    own = b3.Monotonic(lambda rows: float(sum(rows) % 7 + 7 * len(rows)), "down")
    for problem, options in [
        (b3.example("evaporator"), {"criterion": "worst-loss", "size": 3, "exclude": ["F3"]}),
        (list("abcdef"), {"criterion": own, "size": 3}),
    ]:
        (trace := b3.record(problem, strategy="textbook", **options)).save(tmp_path / "saved")
        rival, opened = b3.solve(problem, **options), b3.Trace.load(tmp_path / "saved")
        assert trace.result.value == opened.result.value == pytest.approx(rival.value)
        assert list(opened.sentences(0)) == list(trace.sentences(0))
        assert (opened.result.H is None) == (rival.H is None)
        assert trace.why(trace.result.labels).reason == "solved"


def test_it_races_b3_on_a_matrix():
    board = b3.Comparison(b3.example("random-12x6"), ["textbook", "b3"], controls=False).scoreboard()
    assert board.value.iloc[0] == pytest.approx(board.value.iloc[1])
    assert board.nodes["textbook"] > 3 * board.nodes["b3"]
    with pytest.raises(b3.InputError, match="one best subset"):
        b3.solve(b3.example(), strategy="textbook", top=2)
