"""The course runs from top to bottom, and its worked solutions pass its checks, and what its prose claims is so."""

import ast
import re
from itertools import pairwise
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

import b3explore as b3

COURSE = Path(__file__).parents[1] / "notebooks"
NOTEBOOKS = sorted(COURSE.glob("*.ipynb"))
# Each is checked in its notebook's own namespace, after the last cell.
CLAIMS = {
    "0": [
        "(greedy.value, best.value, round(2**60 / 1e9 / 86400 / 365.25 - 0.5)) == (35, 36, 36)",
        "round(ceiling(0, 16, items), 2) == 38.83",
        "(solve_with(1.3).value, solve_with(0.9).status) == (36, 'optimal') and solve_with(0.9).value < 36",
        "solve_with(0.9).stats.nodes < solve_with(1).stats.nodes < solve_with(1.3).stats.nodes",
        "b3.solve(sack, include=node.fixed, exclude=left_out).value == node.bound == 31 < depth_first.ceiling(32)",
        "[trace.result.stats.most_open for trace in race.traces] == [4, 8]",
        "[trace.find('bound').step for trace in race.traces] == [12, 19]",
        "len(race.traces[1].events) < len(race.traces[0].events)",
        "all(race.traces[1].ceiling(e) >= 36 for e in race.traces[1].events if e.kind == 'node' and e.bound < 36)",
        "(round(depth_first.best_possible(55), 2), depth_first.events[55].bound) == (37.38, 34)",
    ],
    "1": [
        "max(pairs, key=lambda pair: msv(G, evaporator.rows(pair))) == ('F3', 'F200')",
        "round(comb(40, 20) / 1e6 / 86400, 1) == 1.6 and np.isclose(shares, 1).mean() < 0.2",
    ],
    "2": ["(np.diff(values[:5]) < 0).all() and (np.diff(values[4:]) > 0).all()"],
    "3": [
        "[problem.labels[i] for i, value in zip(C, alpha(G, F, C, B)) if value <= 0] == ['y4']",
        "np.allclose(trace.events[49].values, alpha(G, F, C, B))",
        "list(table['β'] <= B**2) == list(table['MSV with it'] <= B) == [True, False, False, True, False]",
        "all((np.diff(curve) < 0).all() for name, curve in curves.items())",
        "5 in trace.find('prune', start=63).rows and wrong[3] == 0 < wrong[7]",
    ],
    "4": [
        "[nodes(*shape, 'up') < nodes(*shape, 'down') for shape in shapes.values()] == [True, False, False]",
        "(leads := [min(nodes(*s, 'up'), nodes(*s, 'down')) / nodes(*s, 'b3') for s in shapes.values()])[1] > 10",
        "min(leads) > 0.5 and race.scoreboard().nodes.iloc[1] > 2.5 * race.scoreboard().nodes.iloc[0]",
        "nodes(18, 9, b3.Strategy(rule=prose)) > 2 * nodes(18, 9, 'b3')",
    ],
    "5": [
        "0.85 < settled[10] / settled[-1] < settled[600] / settled[-1] < 0.9 < settled[700] / settled[-1]",
        "suspect.result.status == 'optimal' and suspect.result.value < truth.value",
        "{prune.direction for prune in suspect.audit()} == {'up'}",
        "watcher.trace.result.status == 'error' and len(watcher.trace.events) > 20",
    ],
    "6": [
        "b3.solve(plant, top=5).ranking[-1].value > 0.998 * b3.solve(plant).value and 0 < given_up < 0.005",
        "abs(wander.argmax() - 20) < 2 and response[20] < min(response[:20].max(), response[21:].max())",
        "('T12', 'T30') not in [entry.labels for entry in b3.solve(column, top=5).ranking]",
        "results[2].labels == ('T12', 'T30') and 0.6 < losses[2] / losses[0] < 0.72",
    ],
    "7": [
        "all(min(abs(row - other) for other in b3.solve(beam).subset) <= 2 for row in best.subset)",
        "2 < np.sort(worths['average'])[-6:].sum() ** 0.5 < 1.06 * best.value and answer == 7",
        "(saved := pd.DataFrame(nodes).T.pct_change().iloc[1])[8] < saved[4]",
    ],
    "8": ["1000 < result.stats.evaluations < 4845"],
}


def printed(cell, stream="stdout"):
    return "".join(output.text for output in cell.get("outputs", []) if output.get("name") == stream)


def tagged(notebook, tag):
    return [cell for cell in notebook.cells if tag in cell.metadata.get("tags", [])]


@pytest.mark.notebook
@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_notebook_and_solutions(path):
    notebook = nbformat.read(path, as_version=4)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)
    for cell in tagged(notebook, "solution"):
        code = re.search(r"```python\n(.*?)```", cell.source, re.S)[1]
        notebook.cells[notebook.cells.index(cell)] = nbformat.v4.new_code_cell(code, metadata=cell.metadata)
    notebook.cells += [nbformat.v4.new_code_cell(f"assert {claim}") for claim in CLAIMS[path.stem[0]]]
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": COURSE}}).execute()
    exercises, solutions = tagged(notebook, "exercise"), tagged(notebook, "solution")
    assert len(exercises) == len(solutions) >= 2
    assert all(printed(cell).startswith("Your turn") for cell in exercises)
    assert [printed(cell).split("\n")[0] for cell in solutions] == ["Correct."] * len(solutions)
    assert "warning" not in "".join(printed(cell, "stderr") for cell in notebook.cells).lower()


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_each_notebook_sets_out_its_goals_and_hides_its_answers(path):
    cells = nbformat.read(path, as_version=4).cells
    assert all(f"**{word}" in cells[0].source for word in ("Goals", "Assumes", "Takes"))
    assert any(re.search('mode="(predict|drive)"', cell.source) for cell in cells)
    prose = [cell for cell in cells if cell.cell_type == "markdown"]
    hidden = [later for cell, later in pairwise(prose) if "**Predict.**" in cell.source]
    assert hidden
    assert all(cell.source.startswith("<details>") and cell.metadata.tags == ["answer"] for cell in hidden)


def test_pointing_the_course_at_ones_own_file_leaves_it_alone(tmp_path):
    (own := tmp_path / "own.csv").write_text(content := "a,1,2\nb,3,5\nc,1,1\n")
    cells = nbformat.read(COURSE / "6_real_plants.ipynb", as_version=4).cells
    writing, reading = (cell.source for cell in cells if cell.cell_type == "code" and "sample" in cell.source)
    exec(reading, {"b3": b3, "sample": own})
    with pytest.raises(FileExistsError):
        exec(writing.partition("\n")[2], {"sample": own})
    assert own.read_text() == content


def test_the_course_uses_only_the_public_interface():
    cells = [cell.source for path in NOTEBOOKS for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    assert len(NOTEBOOKS) == 9
    for source in [*cells, *(path.read_text(encoding="utf-8") for path in COURSE.glob("*.py"))]:
        assert "b3explore." not in source
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Attribute):
                assert not re.match("_[a-z]", node.attr)
                assert getattr(node.value, "id", "") != "b3" or node.attr in b3.__all__
