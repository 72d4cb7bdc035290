"""Programs as people type them, and as their tools save them."""

import math

import pytest

import b3explore as b3
from b3explore.cli import main
from tests import oracle
from tests.families.test_program import seeded

INF = math.inf


def parts(program):
    model = (b3.IntegerProgram(program) if isinstance(program, str) else program).model
    rows = [
        [*row, low, high]
        for row, low, high in zip(model.rows.toarray().tolist(), model.row_low, model.row_high, strict=True)
    ]
    return (
        model.maximize,
        [*model.costs.round(14), model.constant],
        rows,
        list(zip(model.low, model.high, model.whole, strict=True)),
    )


TABLES = True, [8, 5, 0], [[1, 1, -INF, 6], [9, 5, -INF, 45]], [(0, INF, True)] * 2


@pytest.mark.parametrize(
    "typed",
    [
        "max 8x + 5y; x + y <= 6; 9x + 5y <= 45; int x, y",
        "Maximize z = 8x1 + 5x2\ns.t. x1 + x2 ≤ 6\n     9x1 + 5x2 ≤ 45\nx1, x2 ≥ 0 and integer",
        "Maximise Z = 8x₁ + 5x₂ subject to x₁ + x₂ ≤ 6, 9x₁ + 5x₂ ≤ 45, x₁, x₂ ≥ 0, integer.",
        "max 𝑧 = 8𝑥_1 + 5𝑥_2\r\nSubject to:\r\n\t𝑥_1 + 𝑥_2 ≦ 6   (Labor)\r\n"
        "9𝑥_1 + 5𝑥_2 ≤ 45  (wood constraint)\r\n𝑥_1, 𝑥_2 ∈ ℤ₊",
        "MAX: 8*x + 5*y;\nlabor: x+y =< 6;\nwood: 9 x + 5 y < = 45; // wood\n/* both\nwhole */ int x y;",
        r"\max \quad & 8x_{1} + 5x_{2} \\ "
        r"\text{s.t.} \quad & x_1 + x_2 \le 6 \\ & 9x_1 + 5x_2 \leq 45 \\ & x_1, x_2 \in \mathbb{Z}",
        "maximize\n  profit: 8 tables\n  + 5 chairs\n"
        "st\n 6 >= tables + chairs\n9 tables +\n5 chairs <= 45\nGeneral\n tables\n chairs\nEnd",
        "z = 8x + 5y → max\n1) x + y ≤ 6\n2) 9x ≤ 45 − 5y\nx and y are non-negative integers",
        "max 8x1 + 5x2\n• x1 + x2 ≤ 6   (1)\n• 9x1 + 5x2 ≤ 45   (2)\nx1 ≥ 0, x2 ≥ 0, x1, x2 integer",
        "max 8x1 + 5x2; x1 + x2 <= 6; 5(x1 + x2) + 4x1 <= 45; xi >= 0 and integer for all i",
        "max 16x/2 + 5y # profit\nx + y + 1 <= 7\n9x + 5y <= 4.5e1\nall variables integer",
        "max f(x, y) = 8x + 5y; x + y <= 6; 9x + 5y <= 45; x ≥ 0, y ≥ 0 (integer)",
        "max 8x[1] + 5x[2]; x[1] + x[2] <= 6; 9x[1] + 5x[2] <= 45; integer",
        "Maximize total profit = 8x + 5y\nConstraints:\nx + y <= 6\n9x + 5y <= 45\nintegers: x, y",
        "Maximize profit 8x + 5y  (2.1); x + y <= 6 (2.2); 9x + 5y <= 45   (1a); x, y >= 0 (x, y integer)",
        "max 8x1 + 5x2; x1 + x2 <= 6 (hours of x1); 9x1 + 5x2 <= 45; xj >= 0 and integer, j = 1, 2",
        "max 8x1 + 5x2; x1 + x2 <= 6; 9x1 + 5x2 <= 45; x1, ..., x2 = 0, 1, 2, ...",
        "max 8x1 + 5x2; x1 + x2 <= 6; 9x1 + 5x2 <= 45; x ∈ Z^2_+",
        "max 8x1 + 5x2; x1 + x2 <= 6; 9x1 + 5x2 <= 45; x1,x2>=0;x1,x2 in Z",
    ],
)
def test_the_same_program_however_it_is_written(typed):
    assert parts(typed) == TABLES


@pytest.mark.parametrize(
    ("kinds", "expected"),
    [
        ("bin x, y", [(0, 1, True)] * 2),
        ("x, y ∈ {0, 1}", [(0, 1, True)] * 2),
        ("x ∈ {0,1}, y ≥ 0", [(0, 1, True), (0, INF, False)]),
        ("x = 0 or 1; y integer", [(0, 1, True), (0, INF, True)]),
        ("x, y >= 0; x integer", [(0, INF, True), (0, INF, False)]),
        ("x, y ≥ 0, y integer", [(0, INF, False), (0, INF, True)]),
        ("int x, bin y", [(0, INF, True), (0, 1, True)]),
        ("x integer, y binary", [(0, INF, True), (0, 1, True)]),
        ("x free; int x", [(-INF, INF, True), (0, INF, False)]),
        ("x ≥ 0 and integer, y unrestricted in sign", [(0, INF, True), (-INF, INF, False)]),
        ("-2 <= x <= 1,000; y >= 1½; y ≥ 1", [(-2, 1000, False), (1.5, INF, False)]),
        ("0 <= x, y <= 4", [(0, 4, False)] * 2),
        ("x <= 3, y <= 4; x >= -inf", [(-INF, 3, False), (0, 4, False)]),
        ("x, y >= 0; y <= 2x + 3; int y", [(0, INF, False), (0, INF, True)]),
        ("x integer >= 2, y <= 3", [(2, INF, True), (0, 3, False)]),
        ("integer x >= 2", [(2, INF, True), (0, INF, False)]),
        ("all variables >= 1 and integer", [(1, INF, True)] * 2),
        ("x - y <= 4, integer", [(0, INF, True)] * 2),
        ("0 <= x, y <= 1, integer", [(0, 1, True)] * 2),
        ("x, y = 0/1", [(0, 1, True)] * 2),
        ("x = 0,1; y ∈ [1, 2.5]", [(0, 1, True), (1, 2.5, False)]),
        ("x, y ≥ 0 (x integer)", [(0, INF, True), (0, INF, False)]),
        ("y <= 2 (x)", [(0, INF, False)] * 2),
        ("x = 2; 3 >= y", [(2, 2, False), (0, 3, False)]),
    ],
)
def test_kinds_and_bounds(kinds, expected):
    assert parts(f"min x + y; x + y >= 1; {kinds}")[3] == expected


def test_sums():
    assert parts("min −x + 2½y − 3\n-x + y/4 >= -1\n1 <= x - (y - 2) <= 5\n2x == 3y")[:3] == (
        False, [-1, 2.5, -3], [[-1, 0.25, -1, INF], [1, -1, -1, INF], [1, -1, -INF, 3], [2, -3, 0, 0]],
    )  # fmt: skip
    assert b3.IntegerProgram("max x2 + x10; x1 + x2 <= 1").names == ("x1", "x2", "x10")
    assert b3.IntegerProgram("max 3x + 2y + z; x + y + z <= 1").names == ("x", "y", "z")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("x^2 + y <= 4", "quadratic"),
        ("x² + y <= 4", "quadratic"),
        ("x**2 <= 4", "quadratic"),
        ("x*y <= 4", "multiplies x by y"),
        ("3x 2y <= 4", "sign is missing"),
        ("x y <= 4", "multiplies x by y"),
        ("xy <= 4 + x", "x times y"),
        ("x/y <= 4", "divides by a variable"),
        ("x/0 <= 4", "divides by zero"),
        ("abs(x - y) <= 4", "is a function"),
        ("|x| <= 4", "absolute value"),
        ("x + y < 4", "strict inequality"),
        ("x != y", "with ≠ are not solved"),
        ("x <= 1 or y <= 1", "alternatives"),
        ("sos2 x, y", "Special ordered sets"),
        ("x + y", "compares nothing"),
        ("x + y <=", "is missing"),
        ("2,5x + y <= 4", "with a point"),
        ("x + y <= 4,5", "with a point"),
        ("(x + y <= 4", "not closed"),
        ("1 <= x >= y", "both ways"),
        ("3 <= 4", "no variable"),
        ("min x", "second objective"),
        ("int x, yy", "Did you mean 'y'"),
        ("x + y <= 6 hours", "like a unit"),
        ("x + y <= 1O", "like a unit"),
        ("X + y <= 4", "another spelling of x"),
        ("x1 + ... + x9 <= 4", "not expanded"),
        ("__import__('os').system('exit') <= 1", "not understood"),
        ("x + " + "(" * 200 + "y" + ")" * 200 + " <= 1", "too many brackets"),
    ],
)
def test_a_mistake_gets_its_line_and_a_remedy(line, words):
    with pytest.raises(b3.InputError, match=f"^Line 3.*{words}"):
        b3.IntegerProgram(f"max x + y\nx + 2y <= 9\n{line};\nint x")


def test_what_might_surprise_is_noted():
    assert "plain LP" in b3.IntegerProgram("max x; x <= 2.5").origin
    assert "“y free”" in b3.IntegerProgram("max x + y; x <= 2; y <= 0; int x").origin
    assert "cover x and y" in b3.IntegerProgram("max x + y; x + y <= 3; x >= 0, y >= 0 integer").origin
    assert "s, in line 1, is taken as a variable" in b3.IntegerProgram("max x; x + s = 3; int x").origin
    assert b3.solve(b3.IntegerProgram("min z; z = 8x - 5y; x + y <= 6; int x, y")).value == -30
    with pytest.raises(b3.InputError, match="xl looks like another spelling of x1"):
        b3.IntegerProgram("max x1 + x2; x1 <= 3 x2; xl + x2 <= 4")
    with pytest.raises(b3.InputError, match="no objective"):
        b3.IntegerProgram("x + y <= 4")
    with pytest.raises(b3.InputError, match="names the objective"):
        b3.IntegerProgram("# profit\nmax z = 3x + y\nz <= 10")


@pytest.mark.parametrize("seed", range(12))
def test_a_program_is_read_back_from_its_own_text(seed):
    program = b3.IntegerProgram(
        **{**seeded(seed, 3, [1, 0, 1]), **({"bounds": [(None, 3), (None, None), (0, 1)]} if seed % 2 else {})}
    )
    assert parts(program.to_text()) == parts(program)


@pytest.mark.parametrize("name", ["pulp.lp", "pulp.mps", "pyomo.lp", "pyomo.mps"])
def test_what_pulp_and_pyomo_save(name):
    """Each is max 8x + 5y + w − 2b with x + y ≤ 6, 9x + 5y ≤ 45, w ≤ 2.5b; x, y whole, b binary. Pyomo's adds 100."""
    program = b3.load(oracle.DATA / "programs" / name)
    assert program.variables == "1 binary, 2 whole and 1 continuous variables"
    assert b3.solve(program).value == 40.5 + 100 * name.startswith("pyomo")


LP = "Maximize\n obj: 8 x + 5 y\nSubject To\n a: x + y <= 6\n b: 9 x + 5 y <= 45\nGeneral\n x y\nEnd\n"
MPS = (oracle.DATA / "programs" / "pulp.mps").read_text()


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.lp", LP.encode()),
        ("a.txt", LP.replace("\n", "\r\n").encode("utf-16")),
        ("a.lp", "Maximize z = 8x + 5y\ns.t. x + y ≤ 6\n9x + 5y ≤ 45\nx, y ≥ 0 and integer".encode("utf-8-sig")),
        ("a", b"max: 8x + 5y;\nx + y <= 6;\n9x + 5y <= 45;\nint x, y;"),
        ("slide.lp", b"Maximize z = 8x + 5y\nSubject to\nx + y <= 6\n9x + 5y <= 45\nx, y integer"),
    ],
)
def test_files_are_known_by_their_contents(name, content, tmp_path):
    (tmp_path / name).write_bytes(content)
    assert parts(b3.load(tmp_path / name)) == TABLES


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.lp", LP.replace("5 y\nS", "5 y + [ x ^ 2 ] / 2\nS"), "Line 2 brings in quadratic"),
        ("a.lp", LP.replace("a: x + y", "a: [ x * y ] + y"), "Line 4 brings in quadratic"),
        ("a.lp", LP.replace("End", "SOS\n s: S1:: x:1 y:2\nEnd"), "special ordered sets"),
        ("a.lp", LP.replace("End", "Bounds\n x <= 4\nSemi-continuous\n x\nEnd"), "semi-continuous"),
        ("a.lp", LP.replace("a: x", "a: y = 1 -> x"), "indicator"),
        ("a.lp", LP.replace("x + y <= 6", "x + y + 1 <= 7"), "Line 4 .*constant"),
        ("a.lp", LP.replace("9 x + 5 y", "9 x 5 y"), "Line 5"),
        ("a.lp", LP[: LP.index("General")], "cut off"),
        ("a.lp", "", "no objective"),
        ("a.mps", MPS[:400], "cut off"),
        ("a.mps", MPS.replace("ENDATA", "QUADOBJ\n    x  x  1\nENDATA"), "quadratic"),
        ("a.mps", MPS.replace(" L  wood", " L  timber"), "cannot be read"),
    ],
)
def test_what_is_not_solved_is_refused_by_name(name, content, words, tmp_path):
    (tmp_path / name).write_text(content)
    with pytest.raises(b3.InputError, match=words):
        b3.load(tmp_path / name)


def test_a_misspelled_whole_variable_in_a_file_is_noted(tmp_path):
    (tmp_path / "a.lp").write_text(LP.replace(" x y\n", " x yy\n"))
    assert "spelling of yy" in b3.load(tmp_path / "a.lp").origin


def test_the_command_line_takes_the_files(tmp_path, capsys):
    (path := tmp_path / "tables.lp").write_text(LP)
    assert main(["solve", str(path), "--rule", "in-order", "--first", "up", "--order", "best", "--no-rounding"]) == 0
    assert "40  x = 5, y = 0" in capsys.readouterr().out
    assert main(["solve", str(path), "--json"]) == 0
    assert '"solution": {"x": 5, "y": 0}' in capsys.readouterr().out
    for suffix in ("b3trace", "svg"):
        assert main(["record", str(path), "-o", str(tmp_path / f"out.{suffix}")]) == 0
    assert b3.Trace.load(tmp_path / "out.b3trace").result.value == 40
    for flags, words in [(["--top", "2"], "top is for"), (["--sheet", "a"], "sheet is for tables")]:
        assert main(["solve", str(path), *flags]) == 2
        assert words in capsys.readouterr().err
    assert main(["solve", "first-steps", "--rule", "strong"]) == 2
    assert "--strategy textbook" in capsys.readouterr().err
