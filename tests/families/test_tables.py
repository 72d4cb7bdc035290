"""Knapsacks, assignments and tours from files, and as the apps spell them."""

import math

import numpy as np
import pandas as pd
import pytest

import b3explore as b3
from b3explore.cli import main
from b3explore.problems.family import family_of
from tests import oracle

INF = math.inf
ITEMS, PLAIN = (oracle.DATA / "tables" / name for name in ("knapsack_items.csv", "knapsack_plain.txt"))


@pytest.fixture
def load(tmp_path):
    def loaded(content, **options):
        (tmp_path / "table").write_bytes(content.encode() if isinstance(content, str) else content)
        return b3.load(tmp_path / "table", **options)

    return loaded


def test_a_table_of_items_asks_for_the_capacity():
    with pytest.raises(b3.AmbiguousInput, match="What is its capacity") as asked:
        b3.load(ITEMS)
    assert type(b3.load(ITEMS, **asked.value.choices[0].options)) is b3.Problem
    sack = b3.load(ITEMS, capacity=16)
    assert (b3.solve(sack).value, sack.labels[0]) == (36, "tent")
    assert "values from value and weights from weight" in sack.origin


SACK = [9, 11, 14, 5], [4, 5, 8, 3], 12


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("4 12\n9 4\n11 5\n14 8\n5 3\n", {}),
        ("\r\n4\r\n12\r\n\r\n9 4\r\n11 5\r\n14 8\r\n5 3", {}),
        ("4 12\n9 4\n11 5\n14 8\n5 3\n1 1 0 1\n", {}),
        ("4\t12\n9\t4\n11\t5\n14\t8\n5\t3\n".encode("utf-16"), {}),
        ("4 99\n9 4\n11 5\n14 8\n5 3\n", {"capacity": 12}),
        ("9,4\n11,5\n14,8\n5,3\n", {"capacity": 12}),
        ("Item,1,2,3,4\nWeight,4,5,8,3\nValue,9,11,14,5\nCapacity,12\n", {}),
        ("id;Weight (kg);Profit;stock\n1;4,0;9;7\n2;5,0;11;7\n3;8,0;14;2\n4;3,0;5;1\n", {"capacity": 12}),
        ("Capacity: 12\nitem,value,weight\na,9,4\nb,11,5\nc,14,8\nd,5,3\n", {}),
        ("item,value,weight\na,9,4\nb,11,5\nc,14,8\nd,5,3\ncapacity,,12\n", {}),
        ("item,value,weight,capacity\na,9,4,12\nb,11,5\nc,14,8\nd,5,3\n", {}),
        ("project,cost,npv\na,4,9\nb,5,11\nc,8,14\nd,3,5\n", {"capacity": 12, "kind": "knapsack"}),
        ('{"name": ["a", "b", "c", "d"], "weight": [4, 5, 8, 3], "value": [9, 11, 14, 5]}', {"capacity": 12}),
    ],
)
def test_knapsacks_as_they_are_saved(load, content, options):
    sack = load(content, **options)
    assert (sack.values.tolist(), sack.weights.tolist(), sack.capacity) == SACK
    assert "read as a knapsack" in sack.origin


@pytest.mark.parametrize("content", ["3 9\n5 4\n6 5\n3 2\n", "4 99\n9 4\n11 5\n14 8\n5 3\n", "v,w\n9,4\n11,5\n14,8\n"])
def test_a_doubt_is_a_question_and_every_answer_loads(load, content):
    with pytest.raises(b3.AmbiguousInput) as asked:
        load(content)
    kinds = [choice.options["kind"] for choice in asked.value.choices]
    assert kinds == ["knapsack", "gains"]
    assert type(load(content, kind="knapsack", capacity=9)) is b3.Knapsack
    assert type(load(content, kind="gains")) is b3.Problem


@pytest.mark.parametrize(
    "content", ["2 1\n0 1\n1 1\n", "3 1\n-1 2\n4 5\n2 2\n", "1.5 2\n3 4\n5 1\n", "u,v,w\n1,2,3\n4,5,7\n2,9,1\n"]
)
def test_a_matrix_stays_a_matrix(load, content):
    assert type(load(content)) is b3.Problem


def test_knapsack_files_with_faults(load):
    for content, options, words in [
        ("9 40\n9 4\n11 5\n14 8\n5 3\n", {}, "cut off"),
        ("value,weight\n9,4\n11,x\n3,2\n", {"capacity": 5}, "'x' is not a number. Replace it with a number"),
        ("value,weight\n9,4\n11,-5\n", {"capacity": 5}, "0 or more"),
        ("1,2,3\n4,5,7\n2,9,1\n", {"capacity": 5}, "two columns"),
        ("1,2\n3,4\n", {"capacity": 5, "kind": "tour"}, "only for the kind knapsack"),
        ("1,2\n3,4\n", {"kind": "tours"}, "Did you mean 'tour'"),
    ]:
        with pytest.raises(b3.InputError, match=words):
            load(content, **options)


@pytest.mark.parametrize(
    ("content", "workers", "jobs"),
    [
        ("9,2,\n6,4,3\n", "ab", "123"),
        ("worker,job,cost\nP,1,9\nP,2,2\nQ,1,6\nQ,2,4\nQ,3,3\n", "PQ", "123"),
        (",J,K,L\nP,$9,$2,-\nQ,$6,$4,$3\n", "PQ", "JKL"),
        ("9 2 -\n6 4 3\n", "ab", "123"),
        ("J,K,L,worker\n9,2,-,P\n6,4,3,Q\n", "PQ", "JKL"),
        ("worker,J,K,L,remark\nP,9,2,-,checked\nQ,6,4,3,checked\n", "PQ", "JKL"),
        (",1,2,3\n1,9,2,M\n2,6,4,3\n", "12", "123"),
        ("Costs in euros\nworker;x;y;z\nP;9,0;2;inf\nQ;6;4;3\n".replace(";x;", ";w;"), "PQ", "wyz"),
        ("  J K L\nP 9 2 x\nQ 6 4 3\n", "PQ", "JKL"),
        ("P\t9\t2\nQ\t6\t4\t3\n", "PQ", "123"),
    ],
)
def test_assignments_as_they_are_saved(load, content, workers, jobs):
    table = load(content, kind="assignment")
    assert (table.costs.tolist(), table.workers, table.jobs) == ([[9, 2, INF], [6, 4, 3]], tuple(workers), tuple(jobs))
    assert "1 cell with no number taken as forbidden" in table.origin


def test_tables_in_workbooks_and_arrays(tmp_path):
    frame = pd.DataFrame([[None, 2, 5], [2, None, 4], [5, 4, None]], list("abc"), list("abc"))
    frame.to_excel(tmp_path / "t.xlsx")
    np.save(tmp_path / "t.npy", frame.to_numpy(float))
    for name in ("t.xlsx", "t.npy"):
        assert b3.solve(b3.load(tmp_path / name, kind="tour")).value == 11
        assert b3.solve(b3.load(tmp_path / name, kind="assignment", maximize=True)).value == 11
    pd.read_csv(ITEMS).to_excel(tmp_path / "items.xlsx", index=False)
    assert b3.solve(b3.load(tmp_path / "items.xlsx", capacity=16)).value == 36


@pytest.mark.parametrize(
    "content",
    [
        "0,3,5,4\n3,0,4,5\n5,4,0,3\n4,5,3,0\n",
        ",3,5,4\n3,,4,5\n5,4,,3\n4,5,3,\n",
        ",1,2,3,4\n1,-,3,5,4\n2,3,-,4,5\n3,5,4,-,3\n4,4,5,3,-\n",
        ",A,B,C,D\nA\nB,3\nC,5,4\nD,4,5,3\n",
        ",D,C,B,A\nA,4,5,3,0\nB,5,4,0,3\nC,3,0,4,5\nD,0,3,5,4\n",
        "0,3,5,4\n0,0,4,5\n0,0,0,3\n0,0,0,0\n",
        "from,to,km\n1,2,3\n1,3,5\n1,4,4\n2,3,4\n2,4,5\n3,4,3\n",
        "0\n3 0\n5 4 0\n4 5 3 0\n",
        "city,x,y\nA,0,0\nB,3,0\nC,3,4\nD,0,4\n",
        "0 0\n3 0\n3 4\n0 4\n",
        "1 0 0\n2 3 0\n3 3 4\n4 0 4\n",
        "NAME: four\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3.1 0\n3 3 4\n4 0 4\nEOF\n",
    ],
)
def test_tours_as_they_are_saved(load, content):
    assert load(content, kind="tour").distances.tolist() == [
        [INF, 3, 5, 4],
        [3, INF, 4, 5],
        [5, 4, INF, 3],
        [4, 5, 3, INF],
    ]


def test_cost_tables_with_faults(load):
    for content, kind, words in [
        ("1,2\n3,4 km\n5,6\n", "assignment", "line 2, '4 km' is not a number"),
        ("1 2 3\n4 5\n6 7 8\n", "assignment", "Line 2 is short"),
        (",p,q,Total\na,1,2,3\nb,3,4,7\n", "assignment", "margin"),
        ("1,2,3\n4,5,6\n", "tour", "must be square"),
        ("city,lat,lon\nA,1,2\nB,3,4\nC,5,1\n", "tour", "no plane"),
        ("DIMENSION: 4\nEDGE_WEIGHT_TYPE: EUC_2D\n1 0 0\n2 3 0\n", None, "cut off"),
        ("DIMENSION: 2\nEDGE_WEIGHT_TYPE: GEO\n1 0 0\n2 3 0\n", None, "EUC_2D"),
        ("", "tour", "no table"),
    ]:
        with pytest.raises(b3.InputError, match=words):
            load(content, kind=kind)


@pytest.mark.parametrize(
    "problem",
    [
        *map(
            b3.example, ("knapsack", "knapsack-30-2", "assignment", "assignment-3x5-1", "tour", "villages", "tour-9-1")
        ),
        b3.Assignment([[1.5, None], [-2, 3]], True, ["a, b", 'the "c"'], ["p", "q"]),
        b3.Knapsack([1, 2], [3, 4], 5),
    ],
    ids=lambda problem: problem.name,
)
def test_a_problem_comes_back_from_its_text_and_from_a_trace(problem, tmp_path):
    family = family_of(problem)
    assert family.is_same(family.from_typed(family.typed(problem)), problem)
    (trace := b3.record(problem, strategy="textbook", node_limit=200)).save(tmp_path / "saved")
    opened = b3.Trace.load(tmp_path / "saved")
    assert family.is_same(opened.problem, problem)
    assert (opened.events, opened.result) == (trace.events, trace.result)


def test_the_command_line(tmp_path, capsys):
    (path := tmp_path / "t.csv").write_text("0,3,5,4\n3,0,4,5\n5,4,0,3\n4,5,3,0\n")
    for arguments, words in [
        ([ITEMS, "--capacity", "16", "--strategy", "textbook"], "36  tent"),
        ([PLAIN], "the capacity (12)"),
        ([path, "--kind", "tour", "--bound", "one-tree"], "14  1, 2, 3, 4, 1"),
        ([path, "--kind", "assignment", "--maximize"], "20  a → 3"),
        (["tour-7-1", "--json"], '"solution": [0,'),
    ]:
        assert main(["solve", *map(str, arguments)]) == 0
        assert words in capsys.readouterr().out
    assert b3.solve(b3.load(PLAIN)).value == 25
    assert main(["solve", str(ITEMS)]) == main(["solve", "knapsack", "--capacity", "3"]) == 2
    assert "--capacity" in capsys.readouterr().err
