"""Excel workbooks, through openpyxl."""

import io
import warnings
from contextlib import closing
from typing import Any

from b3explore import text
from b3explore.errors import InputError, one_of
from b3explore.problems import limits
from b3explore.problems.plant import MATRICES
from b3explore.problems.readers import numerals
from b3explore.problems.readers.lines import Line
from b3explore.problems.readers.options import Options
from b3explore.problems.readers.table import read_table
from b3explore.problems.readers.variables import Variable, is_model


def read_workbook(data: bytes, options: Options) -> dict[str, Variable]:
    """The chosen sheet, the only one with a table, or those of a plant model."""
    import openpyxl

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which hold no numbers
        with closing(openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)) as book:
            names = [sheet.title for sheet in book.worksheets]
            if options.sheet is not None:
                names = [one_of("sheet", options.sheet, names)]
            elif is_model(names):
                names = [name for name in names if name.strip().lower() in map(str.lower, MATRICES)]
            else:
                names = [name for name in names if book[name].sheet_state == "visible"]
            sheets = {name: _lines(book[name]) for name in names}
    if len(sheets) > 1 and not is_model(sheets):
        # A cover sheet may well hold a date or a version number.
        sheets = {name: lines for name, lines in sheets.items() if _numeric_lines(lines) > 1}
        if len(sheets) > 1:
            raise InputError(
                f"Several sheets hold numbers: {text.listing(list(sheets), 12)}. "
                f"Choose one with sheet={next(iter(sheets))!r} (--sheet)."
            )
    tables: dict[str, Variable] = {}
    for name, lines in sheets.items():
        try:
            tables[name] = read_table(lines, options)
        except InputError as error:
            is_blank = any(word in str(error) for word in ("empty", "short", "no numbers"))
            hint = " A formula counts as empty until Excel has calculated and saved it." * is_blank
            raise InputError(f"Sheet {name}: {error}{hint}") from error
    return tables


def _lines(sheet: Any) -> list[Line]:
    sheet.reset_dimensions()  # some programs write a wrong size
    lines: list[Line] = []
    cells = 0
    for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
        if (cells := cells + len(row)) > 4 * limits.CELLS or len(lines) > limits.SIDE + 1000:
            limits.check_shape(max(number, limits.CELLS // max(len(row), 1) + 1), len(row) or 1)
        if any(value is not None for value in row):
            lines.append(Line(number, [_cell(value) for value in row]))
    return lines


def _cell(value: object) -> str:
    if isinstance(value, float):
        return numerals.Native(repr(value).removesuffix(".0"))
    return "" if value is None else " ".join(str(value).split())


def _numeric_lines(lines: list[Line]) -> int:
    return sum(any(map(numerals.is_number, line.cells)) for line in lines[:200])
