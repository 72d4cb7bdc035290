"""Orders of search, the cap on open nodes, and an accepted gap."""

import pytest

import b3explore as b3
from tests import claims, oracle


@pytest.mark.parametrize(
    ("name", "order", "start", "nodes"),
    [
        ("first-steps", "depth", "none", 19),
        ("first-steps", "best", "none", 39),
        ("first-steps", "breadth", "none", 65),
        ("first-steps", "best-first", "qr", 9),
        ("tennessee-eastman", "breadth", "none", 2109),
        ("tennessee-eastman", "best", "qr", 357),
    ],
)
def test_each_order_takes_the_nodes_that_it_should(name, order, start, nodes):
    assert b3.solve(b3.example(name), strategy=b3.Strategy(order=order, start=start)).stats.nodes == nodes


@pytest.mark.parametrize("order", claims.ORDERS)
@pytest.mark.parametrize("kind", oracle.KINDS)
def test_every_order_finds_the_best(order, kind):
    gain = oracle.matrix(kind, 1)
    result = b3.solve(gain, strategy=b3.Strategy(order=order), top=3, engine="compiled")
    oracle.assert_ranking(result, gain, oracle.best_values(gain, top=3))


def test_a_function_sees_the_open_nodes_from_the_oldest_on():
    def by(order):
        return list(b3.events(b3.example(), strategy=b3.Strategy(order=order)))

    assert by(lambda nodes: nodes[-1]) == by("depth")
    assert by(lambda nodes: max(nodes[::-1], key=lambda node: node.ceiling)) == by("best")
    assert by(lambda nodes: min(nodes, key=lambda node: (node.depth, node.parent, len(node.fixed)))) == by("breadth")
    with pytest.raises(b3.InputError, match="not an open node"):
        by(lambda nodes: 0)


@pytest.mark.parametrize("order", claims.ORDERS[1:])
def test_past_the_cap_the_search_dives_and_says_so(order):
    gain = oracle.gaussian(14, 6)
    free, capped = (b3.record(gain, strategy=b3.Strategy(order=order, max_open=cap)) for cap in (10_000, 3))
    dives = [event for event in capped.events if event.kind == "node" and event.dive]
    assert (free.result.stats.dives, capped.result.stats.dives) == (0, len(dives))
    assert capped.result.stats.most_open <= 3 + 14
    assert "open list is full (3 nodes)" in capped.explain(dives[0])
    assert "open list was full" in repr(capped.result)
    oracle.assert_ranking(capped.result, gain, oracle.best_values(gain))


@pytest.mark.parametrize("order", claims.ORDERS)
def test_the_most_open_nodes_are_counted_and_a_stop_loses_none(order):
    gain, strategy, open_now, most = oracle.gaussian(11, 5, 4), b3.Strategy(order=order), 1, 1
    trace = b3.record(gain, strategy=strategy)
    for event in trace.events:
        open_now += (event.kind == "branch") - (event.kind == "evaluate") - getattr(event, "whole_node", False)
        most = max(most, open_now)
    assert (trace.result.stats.most_open, open_now) == (most, 0)
    for last in range(0, len(trace.events), len(trace.events) // 20):
        stopped = b3.solve(gain, strategy=strategy, hooks=lambda event, last=last: event.step >= last)
        assert stopped.best_possible >= trace.result.value * (1 - 1e-9)


@pytest.mark.parametrize("engine", ["python", "compiled"])
@pytest.mark.parametrize("gap", [1e-12, 0.01, 0.3, 5])
def test_a_gap_is_proven(engine, gap):
    for seed in range(6):
        gain = oracle.gaussian(13, 6, seed)
        result = b3.solve(gain, strategy="b3", gap=gap, engine=engine)
        assert (result.status, result.engine) == ("gap", engine)
        assert 0 < result.gap <= gap
        assert result.value <= oracle.best_values(gain)[0] * (1 + 1e-12) <= result.best_possible * (1 + 1e-7)


@pytest.mark.parametrize("engine", ["python", "compiled"])
def test_a_gap_saves_work_and_none_changes_nothing(engine):
    exact, zero, loose = (b3.solve(oracle.gaussian(26, 13), gap=gap, engine=engine) for gap in (None, 0, 0.2))
    assert (zero.status, zero.stats.nodes) == ("optimal", exact.stats.nodes)
    assert loose.stats.nodes < exact.stats.nodes / 2


@pytest.mark.parametrize("kind", ["worst-loss", "knapsack", "cover"])
@pytest.mark.parametrize("gap", [0.2, 3])
def test_a_gap_is_proven_for_other_criteria(kind, gap):
    for seed in range(6):
        problem, options, score = claims.case(kind, seed)
        trace = b3.record(problem, gap=gap, **options)
        truth = claims.Truth(trace, score)
        assert trace.result.gap <= gap
        assert claims.at_most(truth.best(truth.merit), truth.sign * trace.result.best_possible)
        assert claims.at_most(truth.best(truth.merit), truth.sign * trace.best_possible(-1))
        assert trace.audit() == []


@pytest.mark.parametrize("gap", [-0.1, float("nan"), float("inf"), "1%", True])
def test_a_bad_gap(gap):
    with pytest.raises(b3.InputError, match="gap must be a share"):
        b3.solve(oracle.gaussian(4, 2), gap=gap)
