"""From lines of cells to a labelled matrix, or to an error that names the cell at fault."""

import cmath
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise, takewhile
from typing import Any

import numpy as np

from b3explore import text
from b3explore.errors import InputError
from b3explore.problems import limits
from b3explore.problems.readers import numerals
from b3explore.problems.readers.columns import Columns
from b3explore.problems.readers.lines import Line
from b3explore.problems.readers.options import Options
from b3explore.problems.readers.rows import Rows

_SUMMARIES: dict[str, Callable[..., Any]] = {
    **dict.fromkeys(("total", "totals", "sum"), np.sum),
    **dict.fromkeys(("mean", "average", "avg"), np.mean),
    **dict.fromkeys(("max", "maximum"), np.max),
    **dict.fromkeys(("min", "minimum"), np.min),
    **dict.fromkeys(("std", "stdev", "std dev", "sd"), partial(np.std, ddof=1)),
}


@dataclass
class Table:
    values: np.ndarray
    labels: list[str] | None = None
    column_labels: list[str] | None = None
    notes: list[str] = field(default_factory=list)


def read_table(lines: list[Line], options: Options, spaced: bool = False, usual_decimal: str | None = ".") -> Table:
    """`spaced` says that blanks parted the cells; `usual_decimal` is None where 1.234 could be a thousand."""
    lines = [line for line in lines if any(line.cells)]
    indent = min((next(at for at, cell in enumerate(line.cells) if cell) for line in lines), default=0)
    rows = Rows([Line(line.number, _trimmed(line.cells[indent:])) for line in lines], options.header, spaced)
    limits.check_shape(len(rows.body), max(1, rows.width - 1))
    columns = Columns(rows, options.labels)
    at = columns.label
    labels = [("" if at is None else line.cell(at)) or f"y{row}" for row, line in enumerate(rows.body, 1)]
    titles = _unique([columns.titles[at] or f"u{place}" for place, at in enumerate(columns.numbers, 1)])
    places = [f"row {label[:40]} (line {line.number})" for label, line in zip(labels, rows.body, strict=True)]
    cells = ((line.cell(at), place) for line, place in zip(rows.body, places, strict=True) for at in columns.numbers)
    decimal = options.decimal or numerals.decimal_mark(cells, usual_decimal)
    wanted = dict(zip(columns.numbers, titles, strict=True))
    values = np.array([_numbers(*row, wanted, rows.width, decimal) for row in zip(rows.body, places, strict=True)])
    notes = ["decimal comma"] * (decimal == ",")
    for noun, skipped in (("line", rows.skipped), ("column", [at + indent + 1 for at in columns.skipped])):
        if skipped:
            notes.append(f"skipped {noun}{'s' * (len(skipped) > 1)} {text.listing(list(map(str, skipped)))}")
    kept = len(labels) - _summary_rows(values, labels)
    if kept < len(labels):
        notes.append(f"skipped the summary: {text.listing(labels[kept:])}")
    values, labels = values[:kept], labels[:kept]
    notes += [f"check: {labels[row]} stands apart, but is read as a candidate" for row in _apart(rows.body[:kept])]
    return Table(values, None if columns.label is None else labels, titles if rows.header else None, notes)


def _trimmed(cells: list[str]) -> list[str]:
    while not cells[-1]:
        cells.pop()
    return cells


def _unique(names: list[str]) -> list[str]:
    seen: Counter[str] = Counter()
    unique = []
    for name in names:
        seen[name] += 1
        unique.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return unique


def _numbers(line: Line, place: str, titles: dict[int, str], width: int, decimal: str) -> list[complex]:
    if len(line.cells) > width:
        raise InputError(
            f"The {place} is too long: it has {len(line.cells)} cells where {width} are expected. "
            "Give every row one number per column."
        )
    if len(line.cells) <= min(titles) and len(titles) > 1:
        raise InputError(f"The {place} has no numbers. Enter them or, if it is a heading, delete the line.")
    values = []
    for at, title in titles.items():
        if at >= len(line.cells):
            raise InputError(
                f"The {place} is short: it has nothing in column {title[:40]}. Enter its number, which may be 0."
            )
        value = numerals.parse(line.cells[at], decimal)
        if value is None or not cmath.isfinite(value):
            raise InputError(f"In {place}, column {title[:40]}, {_fault(line.cells[at], value)}")
        values.append(value)
    return values


def _fault(cell: str, value: complex | None) -> str:
    if not cell:
        return "the cell is empty. Enter its number, which may be 0."
    if value is not None or cell.lower().lstrip("+-") in ("nan", "inf", "infinity"):
        return f"{cell[:40]!r} is not finite in double precision. Replace it with the real gain, or delete the row."
    return f"{cell[:40]!r} is not a number. Replace it with the gain, or delete the row."


def _summary_rows(values: np.ndarray, labels: list[str]) -> int:
    """How many last rows are, by both name and numbers, totals or the like of the rest."""
    named = list(takewhile(bool, (_SUMMARIES.get(label.lower().rstrip(":.")) for label in reversed(labels))))
    rest = values[: len(labels) - len(named)]
    with np.errstate(all="ignore"):
        agree = len(rest) > 1 and all(
            summary and np.allclose(summary(rest, axis=0), row, rtol=1e-2, atol=1e-3 * np.abs(rest).max())
            for summary, row in zip(named, values[::-1], strict=False)
        )
    return len(named) if agree else 0


def _apart(body: list[Line]) -> list[int]:
    """The first or last row, if a blank line sets it off from a block of others."""
    joined = [line.adjoins(later) for line, later in pairwise(body)]
    if sum(joined) < 2:
        return []
    return [row for row in (0, -1) if not joined[row]]
