import json

import pytest

import b3explore as b3
from b3explore.outside.lines import Follower, Lines
from b3explore.outside.logger import Logger

CALLS = [
    {"call": "log", "minimize": False, "name": "Go"},
    {"call": "node", "id": "r", "bound": "inf"},
    {"call": "node", "id": 1, "parent": "r", "label": "x ≤ 2", "bound": 9.5},
    {"call": "node", "id": 2, "parent": "r", "label": "x ≥ 3", "bound": 6, "note": None},
    {"call": "enter", "id": 1.0},
    {"call": "found", "id": "1", "value": 7, "solution": {"x": 2}},
    {"call": "prune", "id": 1, "reason": "solved"},
    {"call": "prune", "id": 2, "reason": "bound"},
    {"call": "end"},
]
TEXT = "".join(json.dumps(call, ensure_ascii=False) + "\n" for call in CALLS)


@pytest.fixture
def load(tmp_path):
    def written(content, name="run.jsonl"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return b3.Trace.load(tmp_path / name)

    return written


@pytest.mark.parametrize(
    "content",
    [
        TEXT,
        TEXT.rstrip(),
        "\n" + TEXT.replace("\n", "\r\n\r\n"),
        TEXT.replace("\n", "\r"),
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
    ],
    ids=["plain", "no last break", "blank lines", "CR", "marked", "UTF-16"],
)
def test_json_lines(load, content):
    trace = load(content)
    assert (trace.result.status, trace.result.value, trace.result.solution) == ("finished", 7, {"x": 2})
    assert trace.explain(1) == "Node 1 is made under node r, by “x ≤ 2”. Its ceiling is 9.5."
    lines = Lines("run.jsonl")
    for byte in content.encode() if isinstance(content, str) else content:
        lines.take(bytes([byte]))
    assert lines.end().events == trace.events


def test_other_languages_habits(load):
    habits = TEXT.replace('"call"', '"Call"').replace('"id"', '"ID"').replace('"minimize": false', '"maximize": true')
    assert load(habits).events == load(TEXT).events
    assert load(TEXT.replace('"solved"', '""')).events[5].reason == ""


def test_keys_of_ones_own_become_a_note(load):
    assert load(TEXT.replace('"bound": 9.5', '"depth": 1, "bound": 9.5')).events[1].note == "depth = 1"


def test_a_log_that_breaks_off_says_so(load):
    trace = load(TEXT[: TEXT.index('"solved"')])
    assert (trace.result.status, trace.result.value, list(trace.audit())) == ("stopped", 7, [])
    assert "Line 7, the last, is cut off" in trace.result.note
    assert "no end line" in load(TEXT[: TEXT.index('{"call": "end')]).result.note
    assert load(TEXT.replace('"end"', '"end", "error": "nil map"')).result.error == "nil map"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("9.5", "9,5", "line 3: It is not JSON"),
        ('"inf"', "inf", "line 2: .* in quotes"),
        ("9.5", "NaN", "line 3: A bound must be a number"),
        ('"enter"', '"entre"', "line 5: .*Did you mean 'enter'"),
        ('"bound": 6', '"bund": 6', "line 4: .*Did you mean 'bound'"),
        ('"id": 2, "parent": "r"', '"id": 2, "parent": -1', "line 4: No earlier line makes a node -1"),
        ('"id": 2, "parent"', '"id": 1, "parent"', "line 4: There is a node 1 already"),
        ('"value": 7, ', "", "line 6: .*needs the key “value”"),
        ('"solved"', "[]", "line 7: Unknown reason"),
        ("minimize", "minimise", "line 1: .*Did you mean 'minimize'"),
        ("false", '"no"', "line 1: minimize must be"),
        ('{"call": "enter", "id": 1.0}', "[1]", "line 5: It names no call"),
        ('{"call": "end"}', '{"call": "end"}\n{"call": "node", "id": 9}', "line 10: It comes after the end"),
    ],
)
def test_a_bad_line_is_named(load, old, new, words):
    with pytest.raises(b3.InputError, match=f"run.jsonl, {words}"):
        load(TEXT.replace(old, new))


def test_following_a_file_that_is_late_grows_and_is_written_anew(tmp_path):
    def written(content):
        path.write_text(content, encoding="utf-8")
        while follower.poll():
            pass
        return follower.lines.logger.trace

    follower = Follower(path := tmp_path / "run.jsonl", Logger)
    assert not follower.poll()
    first = written(TEXT[: TEXT.index("9.5")])
    assert (len(first.events), first.has_ended) == (1, False)
    assert written(TEXT) is first and first.result.value == 7
    assert written(TEXT.replace("7", "8")).result.value == 8
    broken = written(TEXT.replace("6", "six"))
    assert (len(broken.to_frame("nodes")), broken.result.status) == (2, "stopped")
    assert "line 4" in broken.result.note


def test_another_solvers_vbc_shows_its_shape_or_is_refused(load):
    header = "#TYPE: COMPLETE TREE\n#TIME: SET\n"
    commands = ["N 0 1 5", "I 1 LP bound 3", "N 1 2 5", "U 9.5", "D 1 3 5 1", "P 2 4", "N 3 4 5"]
    trace = load(header + "".join(f"00:00:00.10 {command}\n" for command in commands), "other.vbc")
    assert list(trace.tree().parent) == [-1, 0, 0, 2]
    assert (trace.result.solution, trace.result.stats.nodes, list(trace.audit())) == (None, 4, [])
    assert "only its shape" in trace.result.note
    with pytest.raises(b3.InputError, match=r"line 3: .*lists of n and e lines"):
        load(header + "n 1 \\iroot\\i\ne 1 2\n", "static.vbc")
    with pytest.raises(b3.InputError, match="line 4: it is damaged"):
        load(header + "00:00:00.10 N 0 1 5\n00:00:00.10 N 7 2 5\n", "lost.vbc")
    with pytest.raises(b3.InputError, match="makes no node"):
        load(header, "empty.vbc")


def test_a_log_is_no_problem(load, tmp_path):
    load(TEXT)
    with pytest.raises(b3.InputError, match="log of a search"):
        b3.load(tmp_path / "run.jsonl")
