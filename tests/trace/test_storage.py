import gzip
import json
import pickle
import stat
from pathlib import Path

import numpy as np
import pytest

import b3explore as b3
from tests import oracle

FIXTURE = oracle.DATA / "version_1.b3trace"
GAIN = oracle.gaussian(9, 4)
OWN = b3.Monotonic(lambda rows: -oracle.msv(GAIN, rows), ["up", "down"], minimize=True, name="minus MSV")


def last_row(choice):
    return choice.candidates[-1]


@pytest.mark.parametrize(
    ("problem", "options"),
    [
        (GAIN, {"strategy": "b3plus", "top": 3, "include": [1], "exclude": [2]}),
        (GAIN.T, {"choose": "columns", "strategy": b3.Strategy(rule=last_row)}),
        (oracle.matrix("complex", 0), {}),
        (oracle.matrix("huge", 0), {"max_events": 20}),
        (oracle.gaussian(120, 60), {"node_limit": 150}),
        (b3.example("evaporator"), {"criterion": "average-loss", "size": 3}),
        (GAIN, {"criterion": OWN}),
        (GAIN, {"node_limit": 0}),
    ],
)
def test_a_saved_trace_opens_whole(tmp_path, problem, options):
    saved = b3.record(problem, **options)
    saved.save(tmp_path / "run.b3trace")
    loaded = b3.Trace.load(tmp_path / "run.b3trace")
    assert (loaded.events, loaded.result, loaded.truncated) == (saved.events, saved.result, saved.truncated)
    assert (loaded.problem.labels, loaded.strategy.rule_name) == (saved.problem.labels, saved.strategy.rule_name)
    np.testing.assert_array_equal(loaded.problem.gain, saved.problem.gain)
    assert loaded.to_frame().sentence.equals(saved.to_frame().sentence)
    for line in gzip.decompress((tmp_path / "run.b3trace").read_bytes()).splitlines():
        json.loads(line, parse_constant=pytest.fail)


def test_a_criterion_of_ones_own_is_given_again(tmp_path):
    b3.record(GAIN, criterion=OWN).save(tmp_path / "own")
    with pytest.raises(b3.InputError, match="criterion="):
        b3.Trace.load(tmp_path / "own").audit()
    assert b3.Trace.load(tmp_path / "own", criterion=OWN).audit() == []


def test_the_version_1_file_opens():
    trace = b3.Trace.load(FIXTURE)
    assert {event.kind for event in trace.events} == {"node", "test", "prune", "branch", "evaluate", "bound", "finish"}
    assert sum(event.settled for event in trace.events) == 792
    oracle.assert_ranking(trace.result, trace.problem.gain, oracle.best_values(trace.problem.gain, top=2))
    assert (trace.strategy.name, trace.audit()) == ("b3plus", [])


def rewritten(change):
    return gzip.compress(change(gzip.decompress(FIXTURE.read_bytes())))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: FIXTURE.read_bytes()[:-5], "cut off"),
        (lambda: FIXTURE.read_bytes()[:900], "cut off"),
        (lambda: FIXTURE.read_bytes()[:20], "cut off"),
        (lambda: rewritten(lambda text: b"\n".join(text.splitlines()[:-1])), "cut off"),
        (lambda: rewritten(lambda text: text.replace(b'"row":', b'"row":99')), "damaged"),
        (lambda: rewritten(lambda text: text.replace(b'"version":1', b'"version":4')), "format 4.*Upgrade"),
        (lambda: b"", "not a b3explore trace"),
        (lambda: gzip.compress(b"1,2\n3,4"), "not a b3explore trace"),
        (lambda: pickle.dumps([1]), "not a b3explore trace"),
    ],
)
def test_bad_files(tmp_path, make, message):
    (tmp_path / "bad").write_bytes(make())
    with pytest.raises(b3.InputError, match=message):
        b3.Trace.load(tmp_path / "bad")


def test_a_failed_save_keeps_the_old_file(tmp_path, monkeypatch):
    def disk_full(_descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "run").write_text("old")
    monkeypatch.setattr("os.fsync", disk_full)
    with pytest.raises(b3.InputError, match="No space left"):
        b3.record(GAIN).save(tmp_path / "run")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_version_1_file_with_no_node_opens():
    trace = b3.Trace.load(oracle.DATA / "version_1_no_node.b3trace")
    assert [event.kind for event in trace.events] == ["bound", "finish"]
    assert (trace.result.status, trace.result.subset) == ("node_limit", b3.guess(b3.example()).subset)
    assert trace.audit() == []
    assert trace.to_svg().startswith("<svg")


@pytest.mark.parametrize("mode", [0o600, 0o664, 0o400])
def test_saving_over_a_file_keeps_its_mode(tmp_path, mode):
    (tmp_path / "run").touch(mode)
    (tmp_path / "run").chmod(mode)
    b3.record(GAIN).save(tmp_path / "run")
    assert stat.S_IMODE((tmp_path / "run").stat().st_mode) == mode


def test_a_folder_that_cannot_be_entered_is_an_input_error(tmp_path, monkeypatch):
    def closed(*_, **__):
        raise PermissionError(13, "Permission denied")

    trace = b3.record(GAIN)
    with monkeypatch.context() as patch:  # the tests may run as root, to whom no folder is closed
        for name in ("exists", "stat", "open", "unlink"):
            patch.setattr(Path, name, closed)
        with pytest.raises(b3.InputError, match="Permission denied"):
            trace.save(tmp_path / "run")


@pytest.mark.parametrize("path", [None, "a\0b", "x" * 5000])
def test_a_path_that_is_none_is_an_input_error(path):
    with pytest.raises(b3.InputError, match="Cannot write"):
        b3.record(GAIN).save(path)
