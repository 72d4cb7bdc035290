from math import comb

import holoviews as hv
import numpy as np
import pytest

import b3explore as b3
from b3explore.experiments import speed
from tests import oracle


def test_the_four_random_tests_have_the_papers_shapes():
    report = b3.bench(["n-of-2n", "n-of-40", "5-of-m", "all-but-5"], points=[7], matrices=1, node_limit=50)
    table = report.to_frame()
    assert table.drop_duplicates("test").subsets.tolist() == [comb(14, 7), comb(40, 7), comb(7, 5), comb(7, 2)]
    assert set(table.strategy) == set(oracle.PRESETS)
    assert len(hv.render(report.plot(), backend="bokeh").children) == 8


def test_runs_over_budget_are_marked_and_never_averaged():
    nodes = sorted(
        b3.solve(oracle.gaussian(16, 8, seed), strategy="b3", engine="python").stats.nodes for seed in (1, 2, 3)
    )
    cut, whole = (
        b3.bench("n-of-2n", strategies="b3", points=[8], seed=1, node_limit=limit).to_frame().iloc[0]
        for limit in (nodes[1], nodes[2])
    )
    assert (cut.finished, np.isnan(cut.nodes), np.isnan(cut.seconds)) == (2, True, True)
    assert cut.nodes_at_least == pytest.approx((nodes[0] + 2 * nodes[1]) / 3)
    assert (whole.finished, whole.nodes) == (3, pytest.approx(np.mean(nodes)))


def test_the_table_of_plants():
    runs = b3.bench("plants", strategies=["b3", "compiled"], node_limit=400).runs
    assert runs.subsets.unique().tolist() == [comb(41, 10), comb(129, 8)]
    assert runs.value[:2].tolist() == pytest.approx([2.3422728] * 2)


def test_workers_change_nothing_but_the_time():
    alone, shared = (b3.bench("5-of-m", strategies=["up"], points=[9], node_limit=999, workers=n).runs for n in (1, 2))
    assert alone.drop(columns="seconds").equals(shared.drop(columns="seconds"))


def test_the_speed_benchmark_refuses_a_solver_that_is_wrong():
    with pytest.raises(ArithmeticError, match="disagree"):
        speed.best_times({"exact": b3.solve, "guess": b3.guess}, speed.gaussians(16, 8), rounds=1)
