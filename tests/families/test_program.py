"""Integer programs, against enumeration and scipy's milp."""

import itertools
import math
import re
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

import b3explore as b3
from b3explore.families.program import relaxation
from tests.textbook.books import CASES, check_books, check_case, check_sums, exactly, strategy_for

RULES = (None, "in-order", "strong", "pseudocost", lambda choice: choice.candidates[-1])
TABLES = b3.example("integer-program")


def test_the_books_tree_node_for_node():
    trace = check_case("integer-program", b3.IntegerProgram(CASES["integer-program"]["problem"]))
    assert trace.result.solution == {"x": 5, "y": 0}
    visits = [event.label for event in trace.events if event.kind == "node"]
    assert visits == ["", "x ≥ 4", "y ≥ 2", "y ≤ 1", "x ≥ 5", "x ≤ 4", "x ≤ 3"]
    assert "(3¾, 2¼), where x + y = 6 meets 9x + 5y = 45. So its ceiling is 8×3¾ + 5×2¼ = 41¼." in trace.explain(0)


def seeded(seed, count, whole=1):
    rng, unit = np.random.default_rng(seed), (1, 1, 0.25, 0.1)[seed % 4]
    low, equalities = rng.integers(-2, 2, count), int(seed % 6 == 0)
    return {
        "c": unit * rng.integers(-9, 10, count),
        "A_ub": rng.integers(-6, 10, (3, count)),
        "b_ub": rng.integers(-2, 6 * count, 3) + (seed % 3 == 0) / 2,
        "A_eq": rng.integers(-3, 4, (equalities, count)),
        "b_eq": rng.integers(0, 4, equalities),
        "bounds": np.column_stack([low, low + rng.integers(1, 6, count)]),
        "integrality": whole,
        "maximize": bool(seed // 2 % 2),
    }


def feasible_points(c, A_ub, b_ub, A_eq, b_eq, bounds, **_):
    points = np.array([*itertools.product(*(range(low, high + 1) for low, high in bounds))])
    return points[(points @ A_ub.T <= b_ub).all(axis=1) & (points @ A_eq.T == b_eq).all(axis=1)]


@pytest.mark.parametrize("block", range(6))
def test_seeded_programs_against_enumeration(block):
    endings = set()
    for seed in range(40 * block, 40 * block + 40):
        points = feasible_points(**(parts := seeded(seed, 2 + seed % 3)))
        trace = b3.record(b3.IntegerProgram(**parts), strategy=strategy_for(seed, RULES))
        check_books(trace, (max if parts["maximize"] else min)(points @ parts["c"], default=None))
        assert not len(points) or list(trace.result.solution.values()) in points.tolist()
        assert trace.audit() == []
        endings.add(trace.result.status)
        for point in points[:: max(len(points) // 3, 1)]:
            settler, sign = trace.why(point), trace.task.wording.sign
            assert settler.reason != "infeasible"
            assert sign * (point @ parts["c"]) <= sign * settler.ceiling + 1e-9
    assert endings == {"optimal", "infeasible"}


@pytest.mark.parametrize("block", range(4))
def test_seeded_mixed_programs_against_milp(block):
    for seed in range(40 * block, 40 * block + 40):
        parts = seeded(seed, 7, np.random.default_rng(seed).random(7) < 0.7)
        sign, rows = -1 if parts["maximize"] else 1, [LinearConstraint(parts["A_ub"], ub=parts["b_ub"])]
        rows += [LinearConstraint(parts["A_eq"], parts["b_eq"], parts["b_eq"])] * len(parts["b_eq"])
        rival = milp(
            sign * parts["c"], constraints=rows, integrality=parts["integrality"], bounds=Bounds(*parts["bounds"].T),
            options={"mip_rel_gap": 0},
        )  # fmt: skip
        result = b3.solve(b3.IntegerProgram(**parts), strategy=strategy_for(seed, RULES))
        assert result.status == ("optimal" if rival.success else "infeasible")
        assert not rival.success or result.value == pytest.approx(sign * rival.fun, abs=2e-5)


@pytest.mark.parametrize("scale", [1e-12, 1e-6, 1e6, 1e12])
def test_units_do_not_change_the_answer(scale):
    for seed in range(1, 40, 2):
        parts = seeded(seed, 3)
        best = (max if parts["maximize"] else min)(feasible_points(**parts) @ parts["c"], default=None)
        scaled = {**parts, **{name: parts[name] * scale for name in ("c", "A_ub", "b_ub")}}
        result = b3.solve(b3.IntegerProgram(**scaled))
        assert result.status == "infeasible" if best is None else result.value / scale == pytest.approx(best)


@pytest.mark.parametrize("big", [1e5, 1e7, 1e9, 1e12])
def test_a_big_m_does_not_let_a_fraction_pass_for_zero(big):
    trace = b3.record(b3.IntegerProgram(f"max 2x - 7open; x <= {big:.0f} open; x <= 5; bin open"))
    assert (trace.result.value, trace.result.solution) == (3, {"x": 5, "open": 1})
    assert trace.audit() == []


@pytest.mark.parametrize(
    ("program", "value"),
    [
        ("max x; c: x <= 0.99999999; int x", 0),
        ("max x + y; 0.1x + 0.2y <= 0.3; x <= 1; int x, y", 2),
        ("max 1000000000x + 1000000001y; x + y <= 3.5; int x, y", 3000000003),
        ("max x + 0.5; 2x <= 5; int x", 2.5),
        ("min x; 2x >= -5; x free; int x", -2),
        ("max x; 0.5 <= x <= 2.5; int x", 2),
        ("max 0x; 2x >= 1; int x", 0),
    ],
)
def test_answers_at_the_edges(program, value):
    check_books(b3.record(b3.IntegerProgram(program)), value)


@pytest.mark.parametrize(
    ("program", "status", "words"),
    [
        ("max x + y; x - y <= 1.5; int x, y", "unbounded", "as good as one likes"),
        ("min -x; int x", "unbounded", "has no floor"),
        ("max x; x + y <= -1; int x", "infeasible", "is infeasible"),
        ("max x; 3 <= x <= 2; int x", "infeasible", "is infeasible"),
        ("max x; 0.2 <= x <= 0.8; int x", "infeasible", "is infeasible"),
        ("max w; 2x = 1; int x", "infeasible", "is infeasible"),  # though its LP is unbounded
    ],
)
def test_infeasible_and_unbounded_programs_say_so(program, status, words, tmp_path):
    b3.record(b3.IntegerProgram(program)).save(tmp_path / "ended")
    trace = b3.Trace.load(tmp_path / "ended")
    assert (trace.result.status, trace.result.solution) == (status, None)
    assert trace.result.value * trace.task.wording.sign == (math.inf if status == "unbounded" else -math.inf)
    assert words in trace.explain(-1)


@pytest.mark.parametrize("order", ["depth", "best", "breadth"])
def test_a_search_that_cannot_end_stops_at_a_stated_limit(order, monkeypatch):
    monkeypatch.setattr("b3explore.textbook.loop.ENDLESS_NODES", 50)
    endless, strategy = b3.IntegerProgram("min x; 2x - 2y = 1; int x, y"), b3.Textbook(order)
    trace = b3.record(endless, strategy=strategy)
    assert (trace.result.status, trace.result.stats.nodes) == ("node_limit", 50)
    assert "stops at 50 nodes" in trace.explain(-1)
    assert "upper bounds" in repr(trace.result)
    assert b3.solve(endless, strategy=strategy, node_limit=80).stats.nodes == 80
    finite = b3.solve(b3.example("program-30x10-3"), strategy=strategy, gap=0.02)
    assert finite.stats.nodes > 50
    assert finite.status in ("gap", "optimal")


def test_a_long_lp_hears_a_stop(monkeypatch):
    monkeypatch.setattr(relaxation, "WORK_PER_SLICE", 1)
    rng = np.random.default_rng(0)
    program = b3.IntegerProgram(rng.random(300), rng.standard_normal((400, 300)), rng.random(400), bounds=(-1, 1))
    lp = relaxation.Relaxation(program.model)
    with b3.search.patience.asking(lambda _: True), pytest.raises(relaxation.HurriedError):
        lp.solve({})
    assert lp.solve({})[0] == pytest.approx(relaxation.Relaxation(program.model, afresh=True).solve({})[0])


def test_an_lp_that_fails_never_closes_a_node(monkeypatch):
    import highspy

    monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda _: highspy.HighsModelStatus.kUnknown)
    with pytest.raises(b3.InputError, match="nothing is proven") as raised:
        b3.record(TABLES)
    assert raised.value.trace.result.status == "error"


def test_the_audit_finds_a_wrong_lp(monkeypatch):
    solve = relaxation.Relaxation.solve
    with monkeypatch.context() as patch:
        patch.setattr(
            relaxation.Relaxation,
            "solve",
            lambda lp, box: (-math.inf, []) if box.get(0, [0])[0] == 5 else solve(lp, box),
        )
        trace = b3.record(TABLES)
    (wrong,) = trace.audit()
    assert (trace.result.value, wrong.reason) == (39, "infeasible")
    assert trace.counterexample(wrong).solution == {"x": 5, "y": 0}


def test_rules_do_what_they_say():
    program = b3.example("program-6x4-0")
    root = next(b3.events(program))
    fractional = [at for at, value in enumerate(root.point) if 1e-6 < value % 1 < 1 - 1e-6]

    def loss(at, side):
        bounds = [(0, None)] * 6
        bounds[at] = (math.ceil(root.point[at]), None) if side else (0, math.floor(root.point[at]))
        model = program.model
        rival = milp(
            -model.costs,
            constraints=LinearConstraint(model.rows, ub=model.row_high),
            bounds=Bounds(*np.nan_to_num(np.array(bounds, float), nan=np.inf).T),
        )
        return root.ceiling + rival.fun

    strong = max(fractional, key=lambda at: loss(at, 0) * loss(at, 1))
    nearest = min(fractional, key=lambda at: abs(root.point[at] % 1 - 0.5))
    for rule, subject in {None: nearest, "in-order": fractional[0], "strong": strong, "pseudocost": strong}.items():
        assert b3.record(program, strategy=b3.Textbook(rule=rule)).find("branch").subject == subject
    trials = [b3.solve(program, strategy=b3.Textbook(rule=rule)).stats.tests for rule in (None, "pseudocost", "strong")]
    assert trials[0] == 0 < trials[1] < trials[2]
    with pytest.raises(b3.InputError, match="not a candidate"):
        b3.solve(program, strategy=b3.Textbook(rule=lambda choice: 99))


def test_why_names_the_step_or_the_constraint():
    trace = b3.record(TABLES)
    assert trace.why((2, 1)) == trace.why("x = 2, y = 1") == trace.why({"y": 1, "x": 2}) == trace.why("(2, 1)")
    assert trace.tree().label(trace.why([2, 1]).node) == "x ≤ 3"
    assert trace.why("3½, 1").labels == ("x ≤ 3", "x ≥ 4")
    assert trace.score("4 1").value == 37
    for point, words in [
        ((4, 2), "9x \\+ 5y ≤ 45: its sum is 46"),
        ((-1, 0), "x ≥ 0"),
        ("1", "a number for each"),
        ("q=1", "Unknown variable"),
    ]:
        with pytest.raises(b3.InputError, match=words):
            trace.why(point)


def test_the_arithmetic_in_the_sentences_adds_up():
    sums = 0
    for seed in range(60):
        trace = b3.record(b3.IntegerProgram(**seeded(seed, 2 + seed % 3)), strategy=strategy_for(seed))
        sums += check_sums(trace)
        for sentence in trace.sentences(0):
            if cut := re.search(
                r"a (ceiling|floor) of (\S+) (?:allows (\S+) at best, which )?cannot beat B = (\S+)\.$", sentence
            ):
                sign = 1 if cut[1] == "ceiling" else -1
                reach = math.floor(sign * exactly(cut[2])) if cut[3] else sign * exactly(cut[2])
                assert reach <= sign * exactly(cut[4]) and (not cut[3] or sign * exactly(cut[3]) == reach), sentence
    assert sums > 100


@pytest.mark.parametrize(
    ("value", "shown"), [(41.25, "41¼"), (365 / 9, "40⁵⁄₉"), (-0.5, "−½"), (3, ""), (0.3333, ""), (1 / 97, "")]
)
def test_short_fractions(value, shown):
    assert b3.text.fraction(value) == shown
    assert not shown or exactly(shown) == Fraction(value).limit_denominator(99)


def test_each_example_teaches_what_it_claims():
    def nodes(name, **parts):
        return b3.solve(b3.example(name), strategy=b3.Textbook(**parts)).stats.nodes

    far = b3.record(b3.example("far-from-rounded"))
    assert max(abs(own - best) for own, best in zip(far.events[0].point, far.result.solution.values(), strict=True)) > 1
    assert {event.detail for event in far.events if event.kind == "prune"} == {"bound", "solved", "infeasible"}
    assert nodes("whole-values") < nodes("whole-values", rounding=False)
    assert nodes("projects", rule="strong") < nodes("projects")
    empty = b3.record(b3.example("no-whole-point"))
    assert math.isfinite(empty.events[0].ceiling)
    assert empty.result.status == "infeasible"
    assert b3.solve(b3.example("mixed-program")).solution == {"trucks": 2, "hours": 3.5}
    assert b3.example("program", 3, 2, seed=4).to_text() == b3.example("program-3x2-4").to_text()


def test_results_as_data():
    result = b3.solve(TABLES)
    assert result.to_dict()["solution"] == {"x": 5, "y": 0}
    assert result.to_csv().splitlines() == ["rank,value,status,gap,x,y", "1,40.0,optimal,0.0,5,0"]
    assert list(result.to_frame().columns) == ["labels", "solution", "value"]
    assert "'=A1" in b3.solve(b3.IntegerProgram([1], names=["=A1"])).to_csv()


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ({"A_ub": [[1, 1]]}, "go together"),
        ({"A_ub": [[1, 1, 1]], "b_ub": [1]}, "a column for each of the 2"),
        ({"A_ub": [[1, math.nan]], "b_ub": [1]}, "missing, infinite"),
        ({"A_eq": [[1, 1]], "b_eq": [math.nan]}, "right-hand side"),
        ({"A_ub": [[1, 1e-16]], "b_ub": [1]}, "differ by more than"),
        ({"bounds": [(0, 1)] * 3}, "such a pair for each"),
        ({"bounds": 5}, "must be a pair"),
        ({"integrality": [1, 2]}, "Semi-continuous"),
        ({"integrality": [1, 1, 1]}, "for the 2 variables"),
        ({"names": ["x", "x"]}, "repeated"),
    ],
)
def test_bad_arrays(parts, words):
    with pytest.raises(b3.InputError, match=words):
        b3.IntegerProgram([1, 2], **parts)
