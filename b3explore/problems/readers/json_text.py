"""JSON: nested lists, named matrices, and each of the layouts that pandas writes."""

import json
import re
from collections import Counter
from dataclasses import replace
from typing import Any

from b3explore.errors import InputError
from b3explore.problems.plant import NAME_LISTS
from b3explore.problems.readers.grid import Grid, Line
from b3explore.problems.readers.numerals import NESTED, Native, is_number
from b3explore.problems.readers.options import Options
from b3explore.problems.readers.plants import is_model
from b3explore.problems.readers.variables import Unread, Variable


def read_json(content: str, options: Options) -> dict[str, Variable] | None:
    """The named arrays, or None if the text is not meant as JSON."""
    content = re.sub(r"^[ \t]*//.*", "", content, flags=re.M)
    opening = content.lstrip()[:1]
    if opening not in ("{", "["):
        return None
    try:
        try:
            document = _parse(content)
        except json.JSONDecodeError as error:
            if opening != "{" or error.msg != "Extra data":
                raise
            document = [_parse(line) for line in content.split("\n") if line.strip()]  # JSON Lines
        return _variables(document, options)
    except RecursionError as error:
        raise InputError("Its JSON is nested too deeply. Give a list of rows.") from error
    except json.JSONDecodeError as error:
        if opening == "[" and not content.lstrip("[ \t\n").startswith("{"):
            return None  # NumPy and MATLAB print brackets too
        raise InputError(f"It is not valid JSON: {error.msg} at line {error.lineno}. Mend it there.") from error


def _parse(content: str) -> Any:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(pairs)) < len(pairs):
            key = Counter(key for key, _ in pairs).most_common(1)[0][0]
            raise InputError(f"The key {key[:40]!r} is repeated. Give each its own name.")
        return found

    numbers: dict[str, Any] = dict.fromkeys(("parse_float", "parse_int", "parse_constant"), Native)
    return json.loads(content, object_pairs_hook=without_repeats, **numbers)


def _variables(document: Any, options: Options, prefix: str = "") -> dict[str, Variable]:
    if not isinstance(document, dict) or (not (options.names or is_model(document)) and _is_table(document)):
        return {prefix.rstrip("."): _grid(document, options)}
    found: dict[str, Variable] = {}
    for key, value in document.items():
        is_flat = isinstance(value, list) and all(isinstance(item, str) for item in value)
        if (
            is_flat
            and value
            and (key in ("labels", "index", "columns", *NAME_LISTS) or any(type(item) is str for item in value))
        ):
            found[prefix + key] = [name.strip(" \0") for name in value]
        elif isinstance(value, str) and (isinstance(value, Native) or is_number(value)):
            found[prefix + key] = Grid([Line(1, [value])], bare=True, decimal=options.decimal)
        elif not isinstance(value, list | dict) or not value:
            found[prefix + key] = Unread("no numbers")
        elif key != "schema":
            try:
                found |= _variables(value, options, f"{prefix}{key}.")
            except InputError as error:
                found[prefix + key] = Unread("no table", str(error))
    if {"index", "columns", "data"} <= set(document) and isinstance(grid := found.get(prefix + "data"), Grid):
        labels, titles = (
            list(map(str, document[key])) if isinstance(document[key], list) else [] for key in ("index", "columns")
        )
        if (len(labels), len(titles)) != (*grid.shape, 1)[:2]:
            raise InputError("Its index and columns do not match its data. Give one name per row and per column.")
        return {prefix.rstrip("."): replace(grid, row_names=labels, titles=titles, header=False)}
    return found


def _is_table(document: dict[str, Any]) -> bool:
    """Whether its keys name rows or columns, not variables."""
    values = list(document.values())
    if all(isinstance(value, Native) for value in values):
        return bool(values)
    cells = [list(value.values()) if isinstance(value, dict) else value for value in values]
    return (
        len(values) > 1
        and all(isinstance(row, list) and not any(isinstance(cell, list | dict) for cell in row) for row in cells)
        and not {"labels", "measurements"} & set(document)
    )


def _grid(document: Any, options: Options) -> Grid:
    header, labels = None, None
    if isinstance(document, dict):
        labels, document = list(document), list(document.values())
    if document and all(isinstance(row, dict) for row in document):
        header = list(dict.fromkeys(key for row in document for key in row))
        if len(header) > 2 * len(document[0]) + 10:
            raise InputError("Its records have different keys. Give every record the same ones.")
        document = [[row.get(key) for key in header] for row in document]
    rows = [[_cell(cell) for cell in (row if isinstance(row, list) else [row])] for row in document]
    # pandas names the columns at the outer level, people often the rows: the longer side has the candidates.
    lists_names = any(row and not any(map(is_number, row)) for row in rows)
    if labels and (len(rows[0]) > len(rows) or lists_names) and len(set(map(len, rows))) == 1:
        rows, header, labels = [list(column) for column in zip(*rows, strict=True)], labels, header
    if not any(is_number(cell) for row in rows[:200] for cell in row):
        raise InputError("It holds no numbers. Give a list of rows.")
    shape = len(rows), len(rows[-1])
    if labels:
        rows = [[label, *row] for label, row in zip(labels, rows, strict=True)]
        header = header and ["", *header]
    corner = [cell for row in rows[:2] for cell in row[:2] if cell != "null"]
    is_quoted = all(type(cell) is str and is_number(cell) for cell in corner)
    has_text = not is_quoted and any(type(cell) is str for cell in corner)
    return Grid.of_cells(
        [Line(at, list(row)) for at, row in enumerate([header or [], *rows])],
        shape=shape,
        bare=not (header or labels or has_text or (is_quoted and options.header)),
        header=bool(header) or (options.header if not labels else False),
        labels=True if labels else options.labels,
        decimal=options.decimal,
    )


def _cell(value: Any) -> str:
    if isinstance(value, list | dict):
        return NESTED
    return value if isinstance(value, Native) else value.strip() or "null" if isinstance(value, str) else "null"
