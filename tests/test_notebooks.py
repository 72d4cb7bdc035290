"""The course runs from top to bottom, and its worked solutions pass its checks."""

import ast
import re
import runpy
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

import b3explore as b3

COURSE = Path(__file__).parents[1] / "notebooks"
NOTEBOOKS = sorted(COURSE.glob("*.ipynb"))


def printed(cell, stream="stdout"):
    return "".join(output.text for output in cell.get("outputs", []) if output.get("name") == stream)


def tagged(notebook, tag):
    return [cell for cell in notebook.cells if tag in cell.metadata.get("tags", [])]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_notebook_and_solutions(path):
    notebook = nbformat.read(path, as_version=4)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)
    for cell in tagged(notebook, "solution"):
        code = re.search(r"```python\n(.*?)```", cell.source, re.S)[1]
        notebook.cells[notebook.cells.index(cell)] = nbformat.v4.new_code_cell(code, metadata=cell.metadata)
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": COURSE}}).execute()
    exercises, solutions = tagged(notebook, "exercise"), tagged(notebook, "solution")
    assert len(exercises) == len(solutions) >= 2
    assert all(printed(cell).startswith("Your turn") for cell in exercises)
    assert [printed(cell).split("\n")[0] for cell in solutions] == ["Correct."] * len(solutions)
    assert "warning" not in "".join(printed(cell, "stderr") for cell in notebook.cells).lower()


def test_wrong_answers_are_not_accepted(capsys):
    exercises = runpy.run_path(str(COURSE / "exercises.py"))
    wrong = {
        "1.1": ("F3", "F200"),
        "1.2": 25,
        "2.1": lambda node, n: 15,
        "2.2": 70,
        "3.1": lambda gain, bound: True,
        "3.2": 2.0,
        "4.1": lambda choice: choice.candidates[0],
        "4.2": b3.Strategy(),
        "5.1": lambda event: event.kind == "bound",
        "5.2": lambda direction, rows: 99,
        "6.1": b3.solve(b3.example("tennessee-eastman")),
        "6.2": 3,
    }
    assert set(wrong) == set(exercises["_CHECKS"])
    for name, answer in wrong.items():
        exercises["check"](name, answer)
        assert capsys.readouterr().out.startswith("Not yet. Hint")


def test_the_course_uses_only_the_public_interface():
    cells = [cell.source for path in NOTEBOOKS for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    assert len(NOTEBOOKS) == 6
    for source in [*cells, *(path.read_text(encoding="utf-8") for path in COURSE.glob("*.py"))]:
        assert "b3explore." not in source
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Attribute):
                assert not re.match("_[a-z]", node.attr)
                assert getattr(node.value, "id", "") != "b3" or node.attr in b3.__all__
