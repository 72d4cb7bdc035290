"""Matrices and rows as Python programs hand them over."""

import io
import sys
import warnings
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import scipy.signal

import b3explore as b3
from b3explore.cli import main
from tests import oracle

GAIN = oracle.gaussian(12, 3)


def test_an_int_that_is_another_rows_label_is_a_position_with_a_warning(tmp_path):
    frame = pd.DataFrame(GAIN, range(1, 13))
    with pytest.warns(UserWarning, match="1 is taken as a position, the row labelled '2'"):
        assert b3.record(frame, exclude=[1]).task.exclude == (1,)
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        trace = b3.record(frame, exclude=["2"])
        trace.why(trace.result.subset)
        trace.save(tmp_path / "run")
        assert b3.solve(frame, **b3.Trace.load(tmp_path / "run").task.options).subset == trace.result.subset
        b3.solve(pd.DataFrame(GAIN), exclude=[1])


def test_boolean_masks():
    frame = pd.DataFrame(GAIN, list("abcdefghijkl"))
    mask, rows = frame[0] > 0, tuple(np.flatnonzero(GAIN[:, 0] > 0))
    for given in (mask, mask[::-1], mask.to_numpy(), mask.tolist()):
        assert b3.Problem(frame).rows(given) == rows
    assert b3.solve(frame, exclude=mask).subset == b3.solve(frame, exclude=rows).subset
    with pytest.raises(b3.InputError, match="each of the 12 rows, and this has 2"):
        b3.solve(frame, exclude=[True, False])


def test_a_row_of_nan_must_be_dropped():
    with pytest.raises(b3.InputError, match="drop the row"):
        b3.solve(np.r_[GAIN, [[np.nan] * 3]], exclude=[12])


@pytest.mark.parametrize("seed", range(10))
def test_rank_is_judged_at_the_precision_of_the_data(seed, tmp_path):
    flat = oracle.gaussian(12, 2, seed).astype("f4") @ oracle.gaussian(2, 3, seed + 1).astype("f4")
    np.save(tmp_path / "flat.npy", flat)
    for given, choose in ((flat, "rows"), (pd.DataFrame(flat.T), "columns"), (b3.load(tmp_path / "flat.npy"), "rows")):
        with pytest.raises(b3.InputError, match="rank 2"):
            b3.solve(given, choose=choose)
    mixed = (oracle.gaussian(12, 3, seed) * [1, 1e-8, 1]).astype("f4")
    assert b3.solve(mixed).value == pytest.approx(oracle.best_values(mixed.astype(float))[0], rel=1e-6)


def test_a_control_model_stands_for_its_steady_state_gain():
    names = {"output_labels": list("abcdefghijkl"), "input_labels": list("LVQ"), "noutputs": 12, "ninputs": 3}
    problem = b3.Problem(SimpleNamespace(dcgain=lambda: GAIN, **names))
    assert (problem.gain.tolist(), problem.column_labels) == (GAIN.tolist(), ("L", "V", "Q"))
    with pytest.raises(b3.InputError, match="integrator"):
        b3.solve(SimpleNamespace(dcgain=lambda: GAIN * np.inf, **names))
    with pytest.raises(b3.InputError, match="dcgain"):
        b3.solve(scipy.signal.lti([1], [1, 1]))


def test_output_that_has_no_greek_letters(monkeypatch, tmp_path):
    (tmp_path / "gains.csv").write_text("ΔP,9,0\nT°,0,9\nF,1,1", encoding="utf-8")
    problem = b3.load(tmp_path / "gains.csv")
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(written := io.BytesIO(), "cp1252"))
    print(problem, b3.solve(problem), flush=True)
    assert written.getvalue().decode("cp1252").count("DELTA}P, T°") == 2
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(written := io.BytesIO(), "cp1252"))
    assert main(["solve", str(tmp_path / "gains.csv"), "--csv"]) == 0
    assert "ΔP,T°" in written.getvalue().decode("utf-8")
