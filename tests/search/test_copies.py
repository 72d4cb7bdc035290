"""Copies of rows cost next to nothing, and rankings still list them all."""

import numpy as np
import pytest

import b3explore as b3
from b3explore.views.feeding.subsets import questions
from tests import oracle

ENGINES = pytest.mark.parametrize("engine", ["python", "compiled"])


@ENGINES
@pytest.mark.parametrize("top", [1, 5])
def test_copies_do_not_multiply_the_tree(engine, top):
    gain = oracle.gaussian(24, 12)
    once = b3.solve(gain, engine=engine, top=top)
    for copied in (np.repeat(gain, 4, axis=0), np.vstack([gain, -gain, gain[::-1], -gain])):
        result = b3.solve(copied, engine=engine, top=top, node_limit=3 * once.stats.nodes)
        oracle.assert_ranking(result, copied, [once.value] * top)


@ENGINES
def test_rankings_are_complete(engine):
    rng = np.random.default_rng(3)
    for seed in range(120):
        gain = oracle.gaussian(6, 3, seed)[np.r_[:4, rng.integers(0, 6, 6)]] * rng.choice([-1, 1], (10, 1))
        size, top = rng.integers(2, 8), rng.choice([1, 2, 7, 30, 250])
        rules = {"include": [3], "exclude": [rng.integers(4, 10)]} if seed % 3 == 0 else {}
        result = b3.solve(gain, size, top=top, engine=engine, **rules)
        oracle.assert_ranking(result, gain, oracle.best_values(gain, size, top, **rules))
        assert {entry.subset for entry in result.ranking} <= set(oracle.subsets(10, size, **rules))


@ENGINES
@pytest.mark.parametrize("criterion", ["worst-loss", "average-loss"])
def test_measurements_are_copies_only_if_their_errors_are_equal_too(engine, criterion):
    parts = oracle.plant_parts(1, 4)
    parts |= {name: np.concatenate([parts[name]] * 3) for name in ("Gy", "Gyd", "Wn")}
    parts["Wn"][8:] /= 2
    for size, top in ((2, 1), (3, 9), (5, 6)):
        result = b3.solve(b3.PlantModel(**parts), size, criterion=criterion, top=top, engine=engine)
        with np.errstate(divide="ignore"):
            losses = sorted(oracle.loss(parts, rows, criterion) for rows in oracle.subsets(12, size))
        assert [entry.value for entry in result.ranking] == pytest.approx(losses[:top])


def test_the_trace_accounts_for_them_and_says_so(tmp_path):
    gain = np.repeat(oracle.gaussian(5, 3), 2, axis=0)
    trace = b3.record(gain, 4, strategy=b3.Strategy(symmetry=True), top=3)
    assert sum(event.settled for event in trace.events) == 210
    assert trace.audit() == []
    cut = trace.find(lambda event: event.kind == "prune" and event.method == "copies")
    assert f"y{cut.rows[0] + 1} repeats y{cut.rows[0]}," in trace.explain(cut)
    assert trace.counterexample(cut) is None
    answers = [questions.why(trace, list(rows))["text"] for rows in oracle.subsets(10, 4)]
    assert any("earlier copies" in answer for answer in answers)
    assert not any("wrong" in answer for answer in answers)
    trace.save(tmp_path / "run")
    assert b3.Trace.load(tmp_path / "run").events == trace.events


def test_a_stop_at_the_last_subset_still_ranks_its_copies():
    gain = np.repeat([[1.0], [2.0]], 3, axis=0)
    strategy = b3.Strategy(symmetry=True)
    for last in range(len(b3.record(gain, strategy=strategy, top=3).events)):
        trace = b3.record(gain, strategy=strategy, top=3, hooks=lambda event, last=last: event.step >= last)
        assert trace.result.status == "stopped" or [entry.value for entry in trace.result.ranking] == [2, 2, 2]
        assert {entry.subset for entry in trace.result.ranking} <= {e.subset for e in trace.events if e.kind == "bound"}
