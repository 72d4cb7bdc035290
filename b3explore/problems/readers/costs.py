"""A table of costs or distances, in which a cell may be left out to forbid it."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from b3explore import text
from b3explore.errors import InputError
from b3explore.problems import limits
from b3explore.problems.readers import numerals
from b3explore.problems.readers.grid import Grid, Line
from b3explore.problems.readers.options import Options, pick

_GAP = re.compile(r"|[-−–—xX×M∞]|-+|[-+]?inf(?:inity)?|nan|n/?a|none|null|no|forbidden", re.I)
_PAIRS = re.compile(r"(?:from|origin|source|worker|agent|person|machine)\w*,(?:to|destination|target|job|task)s?", re.I)
_CURRENCY = re.compile(r"^[$€£¥]\s*(?=[-\d.])|(?<=\d)\s*[$€£¥]$")
_MARGIN = re.compile(r"(?:grand )?(?:totals?|sum|supply|demand)", re.I)


class Costs(NamedTuple):
    """`values` has infinity in the gaps. `remarks` are the words of the lines above the table, in lower case."""

    values: np.ndarray
    rows: list[str] | None
    columns: list[str] | None
    remarks: set[str]
    notes: list[str]
    is_list: bool = False


def read_costs(grid: Grid, options: Options) -> Costs:
    if unfit := sorted(options.given.keys() & {"columns", "label_columns", "keep_rows", "names", "capacity"}):
        raise InputError(f"{unfit[0]} does not apply to a table of costs. Leave it out, and give just the table.")
    if grid.array is not None:
        if np.iscomplexobj(grid.array):
            raise InputError("Its numbers are complex. Give real costs.")
        return Costs(np.where(np.isnan(grid.array), math.inf, grid.array), grid.row_names, grid.titles, set(), [])
    skipped = pick(options.skip_rows, "line", {line.number for line in grid.lines}, grid.line_names)
    lines = [line for line in grid.lines if line.number not in skipped and not line.is_marked]
    if all(len(line.cells) == 1 for line in lines):  # with a currency in every cell, no separator was found
        mark = max("\t;,", key=lambda mark: all(mark in line.cells[0] for line in lines))
        lines = [Line(line.number, [cell.strip() for cell in line.cells[0].split(mark)]) for line in lines]
    lines = [
        Line(line.number, [_CURRENCY.sub("", cell) if _CURRENCY.search(cell) else cell for cell in line.cells])
        for line in lines
    ]
    above = next((at for at, line in enumerate(lines) if line.filled > 1 or not _is_name(line.cells[0])), len(lines))
    if grid.spaced:  # where a title has as many cells as words
        above = max(
            next((at for at, line in enumerate(lines) if any(map(numerals.is_number, line.cells))), 0) - 1, above
        )
    remarks = {word for line in lines[:above] for cell in line.cells for word in re.findall(r"[\w-]+", cell.lower())}
    notes = [*grid.notes, *[f"skipped {text.count(above, 'line')} above the table"] * bool(above)]
    if not (lines := lines[above:]):
        raise InputError("It holds no table. Give a row of numbers for each worker or city.")
    if len(lines[0].cells) == 3 and _PAIRS.fullmatch(",".join(lines[0].cells[:2])):
        return _from_pairs(lines[1:], grid, remarks, notes)
    lines = _without_remarks(lines, notes)
    has_header, has_labels = _margins(lines, options)
    header, body = list(lines[0].cells) * has_header, lines[has_header:]
    width = max((len(line.cells) for line in body), default=0) - has_labels
    width = max(width, len(header) - has_labels)
    titles = (header[has_labels:] if len(header) > width else header) or grid.titles
    labels = [line.cell(0) for line in body] if has_labels else grid.row_names
    if margin := next((name for name in (*(titles or ()), *(labels or ())) if _MARGIN.fullmatch(name)), None):
        raise InputError(f"“{margin}” looks like a margin of the table, not like a part of it. Remove or rename it.")
    if not body or width < 1 or (titles and len(titles) != width):
        raise InputError("Its heading and its rows do not fit together. Give a name and a number for every column.")
    cells = [(line.cell(has_labels + at), f"line {line.number}") for line in body for at in range(width)]
    decimal = grid.decimal or numerals.decimal_mark(cells, grid.usual_decimal)
    values = np.array([_cost(cell, place, decimal) for cell, place in cells]).reshape(len(body), width)
    is_triangle = np.isinf(values[np.triu_indices(len(body), 1, width)]).all()
    if grid.spaced and not is_triangle and (short := [line for line in body if len(line.cells) < has_labels + width]):
        raise InputError(
            f"Line {short[0].number} is short, and blanks cannot show which cell is left out. Put - there."
        )
    notes += [f"line {lines[0].number} holds names"] * has_header
    return Costs(values, labels, titles, remarks, notes)


def _without_remarks(lines: list[Line], notes: list[str]) -> list[Line]:
    """The first column of words goes to the front, as the names, and any others are left out."""
    width, body = len(lines[0].cells), lines[1:]
    columns = [[line.cell(at) for line in body] for at in range(width)]
    wordy = [at for at, cells in enumerate(columns) if any(cells) and all(_is_name(cell) for cell in cells if cell)]
    if wordy in ([], [0]) or len(body) < 2 or any(len(line.cells) > width for line in body):
        return lines
    names = [at for at in wordy if all(columns[at]) and len(set(columns[at])) == len(body)][:1]
    # A lone word in a column of gaps may be a slip, and is better asked about.
    if not (skipped := [at for at in wordy if at not in (0, *names) and sum(map(bool, columns[at])) > 1]) and not names:
        return lines
    notes += [f"skipped column {at + 1}, which holds words" for at in skipped]
    kept = [*names, *(at for at in range(width) if at not in (*names, *skipped))]
    return [Line(line.number, [line.cell(at) for at in kept]) for line in lines]


def _from_pairs(lines: list[Line], grid: Grid, remarks: set[str], notes: list[str]) -> Costs:
    """A line for each pair, with its two names and its cost."""
    cells = [(line.cell(2), f"line {line.number}") for line in lines]
    decimal = grid.decimal or numerals.decimal_mark(cells, grid.usual_decimal)
    rows, columns = (
        {name: at for at, name in enumerate(dict.fromkeys(line.cell(side) for line in lines))} for side in (0, 1)
    )
    limits.check_shape(len(rows), len(columns))
    values = np.full((len(rows), len(columns)), math.inf)
    for line, (cell, place) in zip(lines, cells, strict=True):
        if values[pair := (rows[line.cell(0)], columns[line.cell(1)])] < math.inf or not line.cell(1):
            raise InputError(f"Line {line.number} repeats a pair, or lacks half of it. Give each pair once.")
        values[pair] = _cost(cell, place, decimal)
    return Costs(values, list(rows), list(columns), remarks, [*notes, "read as a list of pairs"], is_list=True)


def _is_name(cell: str) -> bool:
    return not (_GAP.fullmatch(cell) or numerals.is_value(cell))


def _is_numbering(cells: Sequence[str]) -> bool:
    return len(cells) > 1 and any(list(cells) == [str(first + at) for at in range(len(cells))] for first in (0, 1))


def _margins(lines: list[Line], options: Options) -> tuple[bool, bool]:
    """Whether the first line, and the first column, hold names. Numbers do if they count up beside a corner."""
    top, side = lines[0].cells, [line.cell(0) for line in lines[1:]]
    is_named = 2 * sum(map(_is_name, side)) > len(side)
    has_corner = not top[0] or _is_name(top[0])
    is_cornerless = is_named and _is_numbering(top) and all(len(line.cells) > len(top) for line in lines[1:])
    is_numbered = has_corner and _is_numbering(top[1:]) and (is_named or _is_numbering(side))
    has_header = 2 * sum(map(_is_name, top[1:])) >= len(top) - 1 > 0 or is_numbered or is_cornerless
    has_header = has_header if options.header is None else options.header
    is_counted = (
        has_header and _is_numbering(side) and (not top[0] or is_numbered or top[0].lower() in ("id", "no", "#"))
    )
    has_labels = is_named or is_counted or (not side and _is_name(top[0]))
    return has_header, has_labels if options.labels is None else options.labels


def _cost(cell: str, place: str, decimal: str) -> float:
    if _GAP.fullmatch(cell):
        return math.inf
    if not isinstance(value := numerals.parse(cell, decimal), float):
        raise InputError(f"In {place}, {cell[:40]!r} is not a number. Give one, or - to forbid it.")
    return value


def spelled(corner: str, columns: Sequence[str], rows: Sequence[str], values: np.ndarray) -> str:
    """A table as it can be typed, with its columns in line."""
    quoted = [
        [name if re.fullmatch(r'[^,"]*', name) else '"' + name.replace('"', '""') + '"' for name in names]
        for names in ([corner, *columns], rows)
    ]
    numbers = [["-" if math.isinf(value) else f"{value:.15g}" for value in row] for row in values.tolist()]
    table = [quoted[0], *([name, *row] for name, row in zip(quoted[1], numbers, strict=True))]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return "\n".join(", ".join(map(str.rjust, row, widths)) for row in table)
