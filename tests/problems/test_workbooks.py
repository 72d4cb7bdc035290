"""Workbooks of every format: what is hidden, wrong or uncalculated in them is never passed over in silence."""

import zipfile

import numpy as np
import openpyxl
import pytest
import xlwt
from odf import opendocument, table, text

import b3explore as b3
from tests import oracle
from tests.problems.test_binary_files import workbook

ROWS = [["name", "L", "V", "Old"], ["T1", 1.5, -2, 0.25], ["T2", 0.5, 4, -1], ["T3", 3, 1.25, 2], ["T4", -1, 0.5, 7]]
STRICT = {
    b"schemas.openxmlformats.org/spreadsheetml/2006/main": b"purl.oclc.org/ooxml/spreadsheetml/main",
    b"schemas.openxmlformats.org/officeDocument/2006/rel": b"purl.oclc.org/ooxml/officeDocument/rel",
}


def rewrite(path, changes):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert all(any(old in part for part in parts.values()) for old in changes)
    with zipfile.ZipFile(path, "w") as archive:
        for name, part in parts.items():
            for old, new in changes.items():
                part = part.replace(old, new)
            archive.writestr(name, part)
    return path


def save_xlsx(path, rows, hidden_row=None, hidden_column=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    if hidden_row:
        book.active.row_dimensions[hidden_row].hidden = True
        book.active.column_dimensions["ABCD"[hidden_column - 1]].hidden = True
    book.save(path)


def save_strict(path, *contents):
    save_xlsx(path, *contents)
    rewrite(path, STRICT)


def save_xls(path, rows, hidden_row=None, hidden_column=None):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet")
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            if cell == "#DIV/0!":
                sheet.row(row).set_cell_error(column, cell)
            else:
                sheet.write(row, column, xlwt.Formula(cell[1:]) if str(cell).startswith("=") else cell)
    if hidden_row:
        sheet.row(hidden_row - 1).hidden = sheet.col(hidden_column - 1).hidden = True
    book.save(str(path))


def save_ods(path, rows, hidden_row=None, hidden_column=None):
    def shown(number, hidden):
        return {"visibility": "collapse" if number == hidden else "visible"}

    def made(cell):
        if not isinstance(cell, str):
            return table.TableCell(valuetype="float", value=cell)
        if cell.startswith("="):
            return table.TableCell(formula=f"of:{cell}")
        element = table.TableCell(valuetype="string")
        element.addElement(text.P(text=cell))
        return element

    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Sheet")
    for number in range(1, 5):
        sheet.addElement(table.TableColumn(**shown(number, hidden_column)))
    for number, cells in enumerate(rows, 1):
        sheet.addElement(row := table.TableRow(**shown(number, hidden_row)))
        for element in [*map(made, cells), table.TableCell(numbercolumnsrepeated=16_000)]:
            row.addElement(element)
    book.spreadsheet.addElement(sheet)
    book.save(str(path))


formats = pytest.mark.parametrize("save", [save_xlsx, save_strict, save_xls, save_ods])


@formats
def test_hidden_rows_and_columns_are_skipped_with_a_note_and_can_be_had(tmp_path, save):
    save(path := tmp_path / "book", ROWS, 3, 4)
    problem = b3.load(path)
    assert (problem.labels, problem.gain.tolist()) == (("T1", "T3", "T4"), [[1.5, -2], [3, 1.25], [-1, 0.5]])
    assert "skipped T2 (line 3) and Old: hidden" in problem.origin
    assert b3.load(path, keep_rows="T2", columns="2-4").gain.tolist() == [row[1:] for row in ROWS[1:]]


@formats
@pytest.mark.parametrize("last", [["=A2", "=B2", "=C2", "=D2"], ["T5", "=B2", "=C2", "=D2"], ["T5", 1, "=C2", 2]])
def test_formulas_without_values(tmp_path, save, last):
    save(path := tmp_path / "book", [*ROWS, last])
    with pytest.raises(b3.InputError, match=r"row 6 .*formula with no value\. Open the file in a spreadsheet"):
        b3.load(path)
    assert b3.load(path, skip_rows=6).shape == (4, 3)


@formats
def test_a_last_row_of_errors_is_reported(tmp_path, save):
    save(path := tmp_path / "book", [*ROWS, ["#DIV/0!"] * 4])
    with pytest.raises(b3.InputError, match=r"line 6.*#DIV/0!"):
        b3.load(path)


def test_a_formula_that_its_writer_set_to_zero_is_no_zero(tmp_path):
    with pytest.raises(b3.InputError, match=r"row 14 .*spreadsheet program"):
        b3.load(oracle.DATA / "tables" / "uncalculated_row.xlsx")
    path = workbook(tmp_path / "book.xlsx", S=[*ROWS, ["T5", 1, "=C2", 2]])
    empty = b"<v />" if b"<v />" in zipfile.ZipFile(path).read("xl/worksheets/sheet1.xml") else b"<v></v>"
    with pytest.raises(b3.InputError, match="formula with no value"):
        b3.load(rewrite(path, {empty: b"<v>0</v>"}))
    assert b3.load(rewrite(path, {b'fullCalcOnLoad="1"': b""})).gain[-1].tolist() == [1, 0, 2]


def test_a_formula_whose_result_is_no_text_is_calculated(tmp_path):
    save_ods(path := tmp_path / "book", [*ROWS, ['=""']])
    assert b3.load(rewrite(path, {b'""\'/>': b'""\'><text:p/></table:table-cell>'})).shape == (4, 3)


def test_sheets_that_are_passed_over_are_listed(tmp_path):
    path = workbook(tmp_path / "book.xlsx", Cover=[["Gains"]], Data=ROWS, Draft=ROWS)
    rewrite(path, {b'sheetId="3" state="visible"': b'sheetId="3" state="hidden"'})
    assert b3.load(path).origin == "sheet Data; skipped the sheets Cover (no table) and Draft (hidden)"
    assert b3.load(path, sheet="Draft").shape == (4, 3)


def test_a_far_cell_cannot_take_all_the_memory(tmp_path):
    path = rewrite(workbook(tmp_path / "book.xlsx", S=ROWS), {b'r="D5"': b'r="XFD1048576"'})
    with pytest.raises(b3.InputError, match="reaches to row 1,048,576"):
        b3.load(path)


@formats
def test_damage_is_an_input_error(tmp_path, save):
    save(path := tmp_path / "book", ROWS)
    path.write_bytes(path.read_bytes()[:900])
    with pytest.raises(b3.InputError, match="damaged or cut off"):
        b3.load(path)


def test_a_plant_with_headers_but_no_labels_has_the_usual_ones(tmp_path):
    parts, titles = oracle.plant_parts(0), {"Gy": ["L", "V"], "Gyd": ["F", "z"]}
    sheets = {name: [*([titles[name]] if name in titles else []), *np.atleast_2d(part)] for name, part in parts.items()}
    model = b3.load(workbook(tmp_path / "plant.xlsx", **sheets))
    assert (model.labels[:2], model.column_labels, model.disturbances) == (("y1", "y2"), ("L", "V"), ("F", "z"))
