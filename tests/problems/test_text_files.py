"""Text in every form that people save it, and text that is no matrix at all."""

import csv
import io
import json
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import b3explore as b3
from b3explore.problems.loading import parse
from b3explore.problems.readers.options import Options
from tests import oracle

INPUTS = oracle.DATA / "inputs"
EXPECTED = json.loads((INPUTS / "expected.json").read_text(encoding="utf-8"))
REFUSALS = {
    "empty_cell.csv": "row T2.*column L.*empty",
    "text_cell.csv": "row T2.*column L.*#DIV/0!",
    "overflow.csv": "row T2.*column L.*not finite",
    "ragged.csv": "row T2.*short",
    "wide.csv": "2 rows and 6 columns.*Transpose",
    "rank_one.csv": "rank 1.*singular.*size=1",
    "same_label.csv": "'T1' is repeated",
    "empty.csv": "no numbers",
    "two_matrices.mat": r"A \(6 x 2\) and B \(6 x 2\).*variable='A'",
}
GAIN = np.array([[1.5, -0.25], [1234.5, 2], [-3.25, 1e-3]])
FRAME = pd.DataFrame(GAIN, ["T1", "T2", "Δp"], ["L", "V"])
seeded = settings(derandomize=True, deadline=None, database=None, max_examples=400)


def read(content, **options):
    return parse(content.encode() if isinstance(content, str) else content, "file", Options(**options))


@pytest.mark.parametrize("name", EXPECTED)
def test_the_sample_files(name):
    if "refused" in EXPECTED[name]:
        with pytest.raises(b3.InputError, match=REFUSALS[name]):
            b3.solve(b3.load(INPUTS / name))
    else:
        result, expected = b3.solve(b3.load(INPUTS / name)), EXPECTED[name]
        assert (list(result.subset), list(result.labels)) == (expected["subset"], expected["labels"])
        assert result.value == pytest.approx(expected["value"])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize(
    ("separator", "decimal"), [(",", "."), (",", ","), (";", ","), (";", "."), ("\t", ","), (" ", ","), ("|", ".")]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_separators_and_decimal_marks(encoding, separator, decimal, newline):
    text = FRAME.to_csv(sep=separator, decimal=decimal, lineterminator=newline)
    pd.testing.assert_frame_equal(read(text.encode(encoding)).to_frame(), FRAME)


@pytest.mark.parametrize(
    "text",
    [
        "Gains of plant 3\nVersion,2\n\nname,L,V\n\nT1,1.5,-0.25\n,,\nT2,1234.5,2\nΔp,-3.25,0.001\n\nSource: run 7\n",
        "sep=;\nname;L;V;\nT1;1,5;-0,25;\nT2;1.234,5;2;\nΔp;-3,25;1E-03;\n",
        'name,L,V\nT1,+1.5,(0.25)\nT2,"1,234.5",2.\nΔp,−3.25,.1%\n',
        "name;L;V\nT1;1,5;0,25-\nT2;1\u00a0234,5;2\nΔp;–3,25;1×10⁻³\n",
        "name, L, V\nunit, kg/s, kg/s\nT1, 1.5, -0.25\n# a comment\nT2, 1234.5, 2\nΔp, -3.25, 1d-3\n",
        ",name,L,V,note\n0,T1,1.5,-0.25,new\n1,T2,1234.5,2,\n2,Δp,-3.25,0.001,old\n",
        "L,V,name\n1.5,-0.25,T1\n1234.5,2,T2\n-3.25,0.001,Δp\n",
        ",,\n,name,L,V\n,T1,1.5,-0.25\n,T2,1234.5,2\n,Δp,-3.25,0.001\n,Total,1232.75,1.751",
        "| | L | V |\n|---|--:|--:|\n| T1 | 1.5 | -0.25 |\n| T2 | 1234.5 | 2 |\n| Δp | -3.25 | 0.001 |",
        "```csv\nname,L,V\n,-,kg/s\nT1\0\0,1.5,-0.25\nT2,1234.5,2\nΔp,-3.25,0.001\n```",
        "Tag,Description,Unit,L,V,Comment\nT1,top,1/s,1.5,-0.25,\nT2,2nd tray,-,1234.5,2,\nΔp,drop,%,-3.25,0.001,",
        FRAME.to_string(),
        FRAME.rename_axis("sensor").to_string(),
        FRAME.to_csv(quoting=csv.QUOTE_ALL),
        *(FRAME.to_json(orient=orient) for orient in ("columns", "index", "split")),
        FRAME.reset_index().to_json(orient="records"),
        FRAME.reset_index().to_json(orient="records", lines=True),
        FRAME.to_json(orient="table"),
        json.dumps(FRAME.reset_index().to_dict("list")),
        json.dumps({"gain": GAIN.tolist(), "labels": list(FRAME.index), "columns": ["L", "V"], "year": 2007}),
    ],
)
def test_layouts_with_labels(text):
    pd.testing.assert_frame_equal(read(text).to_frame(), FRAME)


@pytest.mark.parametrize(
    "text",
    [
        repr(GAIN),
        str(GAIN.tolist()),
        "G = [1.5, -0.25  % first\n 1234.5, ...\n 2\n -3.25, 1e-3];",
        "# made by savetxt 2\n1.5 -0.25\n# 9 9\n1234.5   2\n-3.25 0.001",
        "Run 12\n\n1.5\t-0.25\n1234.5 2\n-3.25\t0.001",
        "G =\n\n Column 1\n\n 1.5\n 1234.5\n -3.25\n\n Column 2\n\n -0.25\n 2\n 0.001\n",
        "Gains\n1.5,-0.25\n1234.5,2\n-3.25,0.001",
    ],
)
def test_layouts_without_labels(text):
    problem = read(text)
    np.testing.assert_allclose(problem.gain, GAIN)
    assert problem.labels == ("y1", "y2", "y3")


@pytest.mark.parametrize(
    ("text", "labels", "gain"),
    [
        ("%CO2,1,2\n#3 pump,3,4\nT,5,7", ("%CO2", "#3 pump", "T"), [[1, 2], [3, 4], [5, 7]]),
        ("#1,1,2\n#2,3,4", ("#1", "#2"), [[1, 2], [3, 4]]),
        ("Stage 1  0.5  2\nStage 2  1.5  4", ("Stage 1", "Stage 2"), [[0.5, 2], [1.5, 4]]),
        ("tag,a,b\n101,0.5,2\n205,1.5,4", ("101", "205"), [[0.5, 2], [1.5, 4]]),
        ("name,2020,2021\nA,0.5,2\nB,1.5,4", ("A", "B"), [[0.5, 2], [1.5, 4]]),
        ("name,a,b\nNA,0.5,2\nB,1.5,4\nC,1,1", ("NA", "B", "C"), [[0.5, 2], [1.5, 4], [1, 1]]),
        ('"V1" "V2"\n"1" 0.5 2\n"2" 1.5 4', ("1", "2"), [[0.5, 2], [1.5, 4]]),
        ("1,0\n0,1\n1,1", ("y1", "y2", "y3"), [[1, 0], [0, 1], [1, 1]]),
        ("gain\n1.5\n-2", ("y1", "y2"), [[1.5], [-2]]),
        ("1+2i,3\n(0.5-1j),2j", ("y1", "y2"), [[1 + 2j, 3], [0.5 - 1j, 2j]]),
        ("1.0 + 2.0i   3.0 - 0.5i\n0.5 - 1.0i   0.0 + 2.0i", ("y1", "y2"), [[1 + 2j, 3 - 0.5j], [0.5 - 1j, 2j]]),
        (str(np.array([[1 + 2j, 3.5], [0.5 - 1j, 2j]])), ("y1", "y2"), [[1 + 2j, 3.5], [0.5 - 1j, 2j]]),
    ],
)
def test_cells_that_could_be_mistaken(text, labels, gain):
    problem = read(text)
    assert (problem.labels, problem.gain.tolist()) == (labels, gain)


@pytest.mark.parametrize(
    ("text", "option", "readings"),
    [
        ("1,0.5,2.5\n2,1.5,4.5\n3,2.5,1.5", "labels", {True: (3, 2), False: (3, 3)}),
        ("0,1\n0.5,2.0\n1.5,4.5\n2.5,1.5", "header", {True: (3, 2), False: (4, 2)}),
        ("1.234;2\n3;4.500", "decimal", {".": (2, 2), ",": (2, 2)}),
        ("1,234\t2\n3\t4,500", "decimal", {".": (2, 2), ",": (2, 2)}),
    ],
)
def test_ambiguity_is_named_with_the_option_that_settles_it(text, option, readings):
    with pytest.raises(b3.InputError, match=f"{option}=.*--{option}"):
        read(text)
    problems = {value: read(text, **{option: value}) for value in readings}
    assert {value: problem.shape for value, problem in problems.items()} == readings
    assert len({problem.gain.sum() for problem in problems.values()}) == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,L,V\nT1,n/a,n/a\nT2,1,2\nT3,3,4", "row T1.*column L"),
        ("name,L,V\nT1,,\nT2,1,2\nT3,3,4", "row T1"),
        ("name,L,V\nT1,foo,bar\nT2,1,2\nT3,3,4", "Line 2 has no numbers"),
        ("name L V W\nT1 foo bar 1\nT2 1 2 3\nT3 3 4 5", "Line 2 has no numbers, or too few"),
        ("name,L,V\nT1,1,2\nT2,3,4\n\nT3,foo,bar", "row T3"),
        ("name,L,V\nT1,1\nT2,1,2\nT3,3,4", "row T1.*short"),
        ("name,L,V\nT1,1,2\nT2,3,4\nT3,,", "row T3"),
        ("name,L,V\nT1,1,2\nT2,3,4\nFeed flow A,,", "row Feed flow A"),
        ("name,L,V\nT1,1,2\nT2,3,4,5\nT3,1,1", "row T2.*too long"),
        ("name,L,V\nT1,1,2 kg\nT2,3,4 kg", "'2 kg' is not a number"),
        ("name,L,V\nT1,1,\nT2,3,", "column V"),
        ("x,2\n3,4\n5,7\n6,1", "'x' is not a number"),
        (",2\n3.5,4\n5,7", "empty"),
        ("1.5;2,5\n3;4", "marks are mixed"),
        ("1_000,2\n3,4\n5,6", "not a number"),
        ("[[1, null], [2, 3]]", "row y1.*column u2"),
        ("[[1, NaN], [2, 3]]", "not finite"),
        ('{"G": [[1, 2], [3', "not valid JSON"),
        ('{"a": [1, 2], "a": [3, 4]}', "repeated"),
        ("[" * 100_000, "nested too deeply"),
        (str(oracle.gaussian(600, 2)), "leaves out part"),
        (str(pd.DataFrame(oracle.gaussian(600, 2))), "leaves out part"),
        ("1,2\n" * 300_000, "past the limit"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary|nor xlsx"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_faults_are_reported_not_skipped(text, message):
    with pytest.raises(b3.InputError, match=message):
        read(text)


def test_summary_rows_are_skipped_and_other_stray_rows_pointed_out():
    rows = "a,1,5\nb,3,2\nc,2,2\n\n"
    assert read(rows + "Max,3,5\nMean,2,3").labels == ("a", "b", "c")
    assert "check Max (line 5): kept, though it stands apart" in read(rows + "Max,9,9").origin


def test_another_code_page_can_be_named():
    data = "Поток,1,2\nТяга,3,5".encode("cp1251")
    assert "Windows-1252" in read("T°C,1,2\nLüfter,3,5".encode("cp1252")).origin
    with pytest.raises(b3.InputError, match="name its encoding"):
        read(data)
    assert read(data, encoding="cp1251").labels == ("Поток", "Тяга")


PIECES = [
    *',;\t "\n\n\n[]{}:#%=*|.-+e',
    "1",
    "0",
    "2.5",
    "1,5",
    "1e999",
    "T1",
    "name",
    "nan",
    "i",
    "...",
    "sep=",
    "Column 1",
]


@seeded
@given(
    st.one_of(
        st.binary(),
        st.text().map(str.encode),
        st.lists(st.sampled_from(PIECES), max_size=40).map(lambda p: "".join(p).encode()),
    )
)
def test_any_bytes_give_a_matrix_or_an_input_error(data):
    try:
        gain = read(data).gain
    except b3.InputError as error:
        assert re.match("file: .+", str(error))
    else:
        assert gain.ndim == 2
        assert np.isfinite(gain).all()


@seeded
@given(
    seed=st.integers(0, 10**6),
    labels=st.lists(
        st.from_regex(r'[A-HK-Z][a-z0-9 ,;"°%#]{2,8}z', fullmatch=True), min_size=2, max_size=6, unique=True
    ),
    columns=st.integers(1, 4),
    dialect=st.sampled_from([(",", "."), (";", ","), ("\t", "."), ("\t", ",")]),
)
def test_what_pandas_writes_is_read_back_exactly(seed, labels, columns, dialect):
    gain = oracle.gaussian(len(labels), columns, seed) * 10.0 ** (seed % 30 - 15)
    frame, buffer = pd.DataFrame(gain, labels, [f"in {n}" for n in range(columns)]), io.StringIO()
    frame.to_csv(buffer, sep=dialect[0], decimal=dialect[1])
    pd.testing.assert_frame_equal(read(buffer.getvalue()).to_frame(), frame, check_exact=True)
