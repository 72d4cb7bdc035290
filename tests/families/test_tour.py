"""Tours, against enumeration."""

import itertools
import math

import numpy as np
import pytest

import b3explore as b3
from tests.textbook.books import CASES, check_books, check_case, check_sums, seeded_costs, strategy_for

BOUNDS = ["reduced-matrix", "two-edges", "one-tree"]


def test_the_books_tree_node_for_node():
    trace = check_case("tour", b3.Tour(CASES["tour"]["problem"], CASES["tour"]["bound"]))
    assert trace.result.solution == (0, 3, 1, 4, 2)
    assert "21 + 4 = 25" in trace.explain(0)


def lengths_of(distances):
    tours = [(0, *rest) for rest in itertools.permutations(range(1, len(distances)))]
    return {tour: distances[tour, (*tour[1:], 0)].sum() for tour in tours}


@pytest.mark.parametrize("bound", BOUNDS)
def test_seeded_tours_against_enumeration(bound):
    endings, sums = set(), 0
    for seed in range(70):
        distances = seeded_costs(seed, count := 2 + seed % 5, count)
        if bound != "reduced-matrix" or seed % 3 == 0:
            distances = np.triu(distances) + np.triu(distances, 1).T
        lengths = lengths_of(distances)
        trace = b3.record(b3.Tour(distances, bound), strategy=strategy_for(seed))
        check_books(trace, min(filter(math.isfinite, lengths.values()), default=None))
        assert trace.task.total == len(lengths)
        assert trace.audit() == []
        sums += check_sums(trace)
        endings.add(trace.result.status)
        assert not trace.result.ranking or lengths[trace.result.solution] == pytest.approx(trace.result.value)
        for tour, length in list(lengths.items())[::7]:
            assert math.isinf(length) or trace.why(tour).ceiling <= length + 1e-9
    assert endings == {"optimal", "infeasible"}
    assert sums > 100


@pytest.mark.parametrize("seed", range(6))
def test_points_give_straight_lines_at_any_scale(seed):
    points = np.random.default_rng(seed).random((7, 2)) * 10.0 ** (4 * seed - 10)
    best = min(lengths_of(np.linalg.norm(points[:, None] - points, axis=2)).values())
    for bound in BOUNDS:
        result = b3.solve(b3.Tour.from_points(points, bound), strategy=strategy_for(seed))
        assert result.value == pytest.approx(best, rel=1e-11, abs=0)


def test_a_race_shows_what_a_tighter_bound_buys():
    traces = b3.Comparison(b3.example("villages"), controls=False).traces
    assert [trace.strategy.bound for trace in traces] == BOUNDS
    assert [(trace.ceiling(0), trace.result.stats.nodes) for trace in traces] == [(38, 40), (46, 26), (49, 15)]


@pytest.mark.parametrize("bound", BOUNDS[1:])
def test_a_bound_that_needs_symmetry_refuses_distances_without_it(bound):
    one_way = b3.example("tour")
    for slip in (
        lambda: b3.Tour(one_way.distances, bound),
        lambda: b3.solve(one_way, strategy=b3.Textbook(bound=bound)),
    ):
        with pytest.raises(b3.InputError, match=r"from 1 to 2 is 20 and back is 15\. Use the bound 'reduced-matrix'"):
            slip()


def test_a_tour_may_be_typed_from_any_city():
    trace = b3.record(b3.Tour([[0, 1, None], [1, 0, 2], [3, 2, 0]], cities=["a", "b", "c"]))
    assert trace.score("b → c → a → b").solution == trace.score([0, 1, 2]).solution == (0, 1, 2)
    for given, words in [("a, c, b", "no road from a to c"), ("a, b", "each city once")]:
        with pytest.raises(b3.InputError, match=words):
            trace.why(given)


def test_bad_input():
    for slip, words in [
        (lambda: b3.Tour([[0, 1], [1, 0], [2, 2]]), "Tour.from_points"),
        (lambda: b3.Tour([[0]]), "2 cities or more"),
        (lambda: b3.Tour([[0, 1], [1, 0]], "onetree"), "Did you mean 'one-tree'"),
        (lambda: b3.Tour.from_points([[0, 1, 2], [1, 0, 2]]), "pairs of finite numbers"),
        (lambda: b3.Tour({"a": {"a": 0, "b": 1}, "c": {"a": 1, "b": 0}}), "different cities"),
    ]:
        with pytest.raises(b3.InputError, match=words):
            slip()
