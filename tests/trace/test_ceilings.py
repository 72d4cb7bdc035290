"""No subset under a node beats its ceiling, and the two bounds close on the optimum."""

import dataclasses
import math

import holoviews as hv
import numpy as np
import pytest

import b3explore as b3
from b3explore.criteria.msv import MinimumSingularValue
from b3explore.search.strategy import PRESETS
from tests import claims, oracle
from tests.claims import at_most


@pytest.mark.parametrize("preset", oracle.PRESETS)
@pytest.mark.parametrize("kind", claims.KINDS)
def test_ceilings_hold_and_close(kind, preset):
    for seed, order in enumerate(claims.ORDERS):
        problem, options, score = claims.case(kind, seed)
        trace = b3.record(problem, strategy=dataclasses.replace(PRESETS[preset], order=order), **options)
        truth = claims.Truth(trace, score)
        sign, optimum, last, branched = truth.sign, truth.best(truth.merit), math.inf, {}
        for event, held, removed in truth.follow(trace):
            ceiling, possible = sign * trace.ceiling(event), sign * trace.best_possible(event)
            assert at_most(truth.best(removed or held), ceiling)
            assert at_most(optimum, possible) and at_most(possible, last)
            assert event.settled == len(removed)
            last = possible
            if event.kind == "prune" and event.method != "copies":
                assert at_most(ceiling, sign * event.bound)
            elif event.kind == "branch":
                assert ceiling > sign * event.bound or preset == "brute"  # else a student would ask why it is not cut
                branched[event.node] = ceiling
            elif event.kind == "node" and event.parent is not None:
                assert ceiling <= branched[event.parent]
        assert last == pytest.approx(optimum, rel=1e-6, abs=1e-13)
        assert trace.audit() == []
        assert all(rows in truth.under(*gist(trace, rows)) for rows in list(truth.merit)[::17])


def gist(trace, rows):
    node = trace.situation(trace.why(rows)).node
    return node.fixed.tolist(), node.candidates.tolist()


def test_a_ceiling_is_what_the_strategy_itself_knows():
    gain = oracle.gaussian(9, 4)
    for name, sides in {"up": ["up"], "down": ["down"], "b3": ["up", "down"], "brute": []}.items():
        trace = b3.record(gain, strategy=name)
        for node in (event for event in trace.events if event.kind == "node"):
            rows = {"up": node.fixed, "down": node.fixed + node.candidates}
            known = [oracle.msv(gain, rows[side]) for side in sides if rows[side]]
            assert trace.ceiling(node) == pytest.approx(min(known, default=math.inf))


def test_a_cut_of_many_rows_has_the_ceiling_of_the_best_of_them():
    gain = oracle.gaussian(80, 3)
    trace = b3.record(gain)
    cuts = [event for event in trace.events if event.kind == "prune" and len(event.rows) > 10]
    assert cuts
    for cut in cuts:
        fixed = trace.situation(cut).node.fixed.tolist()
        assert trace.ceiling(cut) == pytest.approx(max(oracle.msv(gain, [*fixed, row]) for row in cut.rows))


def test_neither_solving_nor_recording_works_out_a_ceiling(monkeypatch):
    monkeypatch.setattr(MinimumSingularValue, "bound", lambda *_: pytest.fail("a ceiling was worked out"))
    assert b3.record(oracle.gaussian(14, 6)).result.value == b3.solve(oracle.gaussian(14, 6), engine="python").value


def test_a_version_1_trace_gets_ceilings():
    trace = b3.Trace.load(oracle.DATA / "version_1.b3trace")
    assert trace.ceiling(0) == pytest.approx(oracle.msv(trace.problem.gain, range(12)))
    assert trace.best_possible(-1) == trace.events[-1].bound


def test_a_version_1_trace_without_its_code_gets_ceilings_from_its_events():
    trace, gain = b3.Trace.load(oracle.DATA / "version_1_own.b3trace"), oracle.gaussian(9, 4)
    truth = claims.Truth(trace, lambda rows: oracle.msv(gain, rows))
    assert all(
        at_most(truth.best(removed or held), trace.ceiling(event)) for event, held, removed in truth.follow(trace)
    )
    assert all(math.isfinite(trace.ceiling(event)) for event in trace.events if event.node and event.kind != "finish")


@pytest.mark.parametrize("kind", ["monotonic", "cover", "knapsack"])
def test_a_saved_trace_has_the_same_ceilings_and_words(tmp_path, kind):
    problem, options, _ = claims.case(kind, 1)
    saved = b3.record(problem, strategy=b3.Strategy(order=claims.ORDERS[-1], max_open=3), gap=0.05, **options)
    saved.save(tmp_path / "run")
    loaded = b3.Trace.load(tmp_path / "run")
    assert (loaded.events, loaded.result) == (saved.events, saved.result)
    for ask in (b3.Trace.ceiling, b3.Trace.best_possible, b3.Trace.explain):
        assert [ask(loaded, event) for event in saved.events] == [ask(saved, event) for event in saved.events]


def test_plots_overlay():
    traces = [b3.record(b3.example(), strategy=b3.Strategy(order=order)) for order in ("depth", "best")]
    both = traces[0].plot() * traces[1].plot()
    curves = both.traverse(lambda element: element, [lambda element: type(element) is hv.Curve])
    assert [curve.label for curve in curves[2:]] == ["best-first: B", "best-first: best ceiling"]
    steps, values = curves[3].array().T
    assert np.array_equal(values[::2], [traces[1].best_possible(int(step)) for step in steps[::2]])
    assert values[-1] == curves[2].array()[-1, 1] == traces[1].result.value
    assert len(hv.render(both, backend="bokeh").renderers) == 6
