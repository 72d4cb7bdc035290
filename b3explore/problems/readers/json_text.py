"""JSON: nested lists, named matrices, and each of the layouts that pandas writes."""

import json
import re
from collections import Counter
from typing import Any

import numpy as np

from b3explore.errors import InputError
from b3explore.problems.plant import NAME_LISTS
from b3explore.problems.readers.lines import Line
from b3explore.problems.readers.numerals import Native, is_number
from b3explore.problems.readers.options import Options
from b3explore.problems.readers.table import Table, read_table
from b3explore.problems.readers.variables import Variable, is_model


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
    if not isinstance(document, dict) or (not is_model(document) and _is_table(document)):
        return {prefix.rstrip("."): _table(document, options)}
    found: dict[str, Variable] = {}
    for key, value in document.items():
        is_flat = isinstance(value, list) and all(isinstance(item, str) for item in value)
        if (
            is_flat
            and value
            and (key in ("labels", "index", "columns", *NAME_LISTS) or any(type(item) is str for item in value))
        ):
            found[prefix + key] = [name.strip(" \0") for name in value]
        elif isinstance(value, Native):
            found[prefix + key] = Table(np.array(float(value)))
        elif isinstance(value, list | dict) and value and key != "schema":
            try:
                found |= _variables(value, options, f"{prefix}{key}.")
            except InputError as error:
                raise InputError(f"{key[:40]}: {error}") from error
    if is_model(document):
        _orient(found, prefix)
    if {"index", "columns", "data"} <= set(document) and isinstance(table := found.get(prefix + "data"), Table):
        names = [
            list(map(str, document[key])) if isinstance(document[key], list) else None for key in ("index", "columns")
        ]
        if [len(listed or ()) for listed in names] != list(table.values.shape):
            raise InputError("Its index and columns do not match its data. Give one name per row and per column.")
        return {prefix.rstrip("."): Table(table.values, *names)}  # type: ignore[arg-type]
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


def _table(document: Any, options: Options) -> Table:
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
    if labels:
        rows = [[label, *row] for label, row in zip(labels, rows, strict=True)]
        header = header and ["", *header]
    has_text = any(type(cell) is str and cell != "null" for row in rows[:2] for cell in row[:2])
    settled = Options(
        header=bool(header) or (options.header if has_text and not labels else False),
        labels=True if labels else options.labels if header or has_text else bool(options.labels),
        decimal=options.decimal,
    )
    lines = [Line(at, list(row)) for at, row in enumerate([header or [], *rows])]
    return read_table(lines, settled)


def _cell(value: Any) -> str:
    return value if isinstance(value, Native) else value.strip() or "null" if isinstance(value, str) else "null"


def _orient(found: dict[str, Variable], prefix: str) -> None:
    """In a model, Gy's labels show which way round a table of named entries is meant."""
    gy = found.get(prefix + "Gy")
    for key, wanted in (("Gyd", "labels"), ("Jud", "column_labels")):
        table, names = found.get(prefix + key), getattr(gy, wanted, None)
        if (
            names
            and isinstance(table, Table)
            and set(table.column_labels or ()) == set(names) != set(table.labels or ())
        ):
            found[prefix + key] = Table(table.values.T, table.column_labels, table.labels)
