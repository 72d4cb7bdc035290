"""Arguments, errors and results."""

import csv
import io
import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import b3explore as b3
from tests import oracle

GAIN = oracle.gaussian(4, 2)


@pytest.mark.parametrize(
    ("gain", "options", "message"),
    [
        ([[1, np.nan], [1, 2]], {}, "not finite in row y1, column u2"),
        ([[1, 0], [np.inf, 2]], {}, "not finite in row y2, column u1"),
        (np.outer([1.1, 2.3, 3.7], [0.3, 0.7]), {}, "rank 1.*size=1"),
        (np.zeros((3, 2)), {}, "rank 0"),
        ([1, 2, 3], {}, "needs rows and columns"),
        (np.zeros((0, 2)), {}, "needs rows and columns"),
        ([[1, 2], [3]], {}, "equal length"),
        ([["a", "b"], ["c", "d"]], {}, "text"),
        (np.ma.masked_greater(GAIN, 0), {}, "masked"),
        ("gains.csv", {}, r"b3\.load"),
        (oracle.gaussian(2, 10), {}, "2 rows and 10 columns.*expected as rows.*choose='columns'"),
        (GAIN, {"exclude": [0, 1, 2]}, "3 of the 4 rows excluded, too few are left"),
        (GAIN, {"include": [0, 1, 2]}, "3 rows are included, but size is 2"),
        (GAIN, {"include": ["y1"], "exclude": [0]}, "Both included and excluded: y1"),
        ([[1, 0], [2, 0], [0, 1]], {"include": [0, 1]}, "linearly dependent"),
        ([[1, 0], [2, 0], [0, 1]], {"exclude": [2]}, "not excluded have rank 1"),
        (GAIN, {"include": [4]}, "no row 4"),
        (GAIN, {"include": [-1]}, "no row -1"),
        (GAIN, {"include": [True]}, "A mask needs True or False"),
        (GAIN, {"include": "y9"}, "Unknown row label 'y9'"),
        (GAIN, {"size": 5}, "5 of only 4"),
        (GAIN, {"size": 1.5}, "whole number"),
        (GAIN, {"top": 0}, "top must be"),
        (GAIN, {"strategy": "b3pls"}, "Did you mean 'b3plus'"),
        (GAIN, {"criterion": "loss"}, "Unknown criterion"),
        (GAIN, {"criterion": len}, "Monotonic"),
        (GAIN, {"criterion": "worst-loss"}, "needs a plant model"),
        (GAIN, {"engine": "gpu"}, "Unknown engine"),
        (GAIN, {"time_limit": float("nan")}, "time_limit"),
        (GAIN, {"node_limit": -1}, "node_limit"),
        (GAIN, {"workers": 0}, "workers"),
        (GAIN, {"executor": "dask"}, "get_executor"),
        (GAIN, {"hooks": [3]}, "hooks"),
        (oracle.gaussian(8, 4), {"strategy": b3.Strategy(rule=lambda choice: 99)}, "not a candidate"),
    ],
)
def test_bad_input(gain, options, message):
    with pytest.raises(b3.InputError, match=message):
        b3.solve(gain, **options)


def test_events_checks_its_input_before_the_first_event_is_asked_for():
    with pytest.raises(ValueError, match="Unknown strategy"):
        b3.events(GAIN, strategy="nope")


@pytest.mark.parametrize("parts", [{"prune": "left"}, {"rule": "best"}, {"start": "lu"}, {"pairs": True, "prune": ()}])
def test_bad_strategy(parts):
    with pytest.raises(b3.InputError):
        b3.Strategy(**parts)


@pytest.mark.parametrize("engine", ["python", "compiled"])
def test_more_subsets_than_exist_gives_those_that_exist(engine):
    result = b3.solve(GAIN, top=10**9, engine=engine)
    assert sorted(entry.subset for entry in result.ranking) == oracle.subsets(4, 2)


def test_table_export_and_api_name_the_same_rows():
    result = b3.solve([[0.1, 0], [5, 0], [0, 0.1], [0, 5]], top=2)
    assert (result.subset, result.labels) == ((1, 3), ("y2", "y4"))
    assert "y2, y4" in repr(result).splitlines()[1]
    assert "y2, y4" in result._repr_html_()
    assert list(csv.reader(io.StringIO(result.to_csv())))[1][-2:] == ["y2", "y4"]
    assert result.to_frame().loc[1, ["subset", "labels"]].tolist() == [(1, 3), ("y2", "y4")]
    data = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    assert (data["subset"], data["labels"], data["ranking"][0]["labels"]) == ([1, 3], ["y2", "y4"], ["y2", "y4"])


def test_labels_stay_text_in_tables():
    problem = b3.load(oracle.DATA / "inputs/markup_labels.csv")
    result = b3.solve(problem)
    assert "<b>" not in result._repr_html_() + problem._repr_html_()
    assert result.to_csv().splitlines()[1].endswith("<b>P1</b>,'=1+1")


def test_a_dataframe_brings_its_labels_and_is_left_alone():
    frame = pd.DataFrame(GAIN * 1e200, index=["T1", "T2", "P", "F"])
    before = frame.copy()
    result = b3.solve(frame, include="P", exclude=["T1"])
    assert "P" in result.labels
    assert "T1" not in result.labels
    pd.testing.assert_frame_equal(frame, before)


def test_a_small_solve_loads_neither_panel_nor_numba():
    code = "import sys, b3explore as b3; b3.solve(b3.example('tennessee-eastman'))\n"
    code += "print({'panel', 'numba'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_every_export_resolves():
    assert all(callable(getattr(b3, name)) for name in b3.__all__)


@pytest.mark.parametrize("call", [b3.record, b3.events, b3.guess])
def test_a_mistyped_option_is_named(call):
    with pytest.raises(b3.InputError, match=r"Unknown option 'exlude'\. Did you mean 'exclude'"):
        call(GAIN, exlude=[1])
