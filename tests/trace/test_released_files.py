"""Traces saved by commit 46e71fb, in format 2, open whole. expected.json has what that commit made of them."""

import gzip
import json
import math

import pytest

import b3explore as b3
from tests import oracle

FOLDER = oracle.DATA / "version_2"
EXPECTED = json.loads((FOLDER / "expected.json").read_text())


def records(path):
    return list(map(json.loads, gzip.decompress(path.read_bytes()).splitlines()))


@pytest.mark.parametrize("name", EXPECTED)
def test_a_version_2_file_opens_whole(name, tmp_path):
    trace = b3.Trace.load(path := FOLDER / f"{name}.b3trace")
    result, ceilings = trace.result, map(trace.ceiling, range(len(trace.events)))
    assert EXPECTED[name] == {
        "events": len(trace.events),
        "folds": sum(event.kind == "fold" for event in trace.events),
        "status": result.status,
        "subset": list(result.subset),
        "value": result.value,
        "nodes": result.stats.nodes,
        "strategy": trace.strategy.title,
        "ceilings": pytest.approx(sum(filter(math.isfinite, ceilings))),
    }
    assert trace.to_frame().sentence.iloc[-1].startswith("Finished")
    assert trace.to_svg().startswith("<svg")
    assert name == "own" or trace.audit("all") == []
    trace.save(tmp_path / "again")
    assert records(tmp_path / "again") == records(path)


@pytest.mark.parametrize(
    ("name", "value"), [("program", 40), ("knapsack", 36), ("assignment", 13), ("tour", 49), ("space", 43)]
)
def test_a_version_3_file_opens_whole(name, value, tmp_path):
    trace = b3.Trace.load(path := oracle.DATA / "version_3" / f"{name}.b3trace")
    assert f"B = {value} is optimal" in trace.to_frame().sentence.iloc[-1]
    trace.save(tmp_path / "again")
    assert records(tmp_path / "again") == records(path)
