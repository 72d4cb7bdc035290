"""Knapsacks in tables, and in the plain files of the public libraries."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from b3explore import text
from b3explore.errors import AmbiguousInput, Choice, InputError
from b3explore.families.knapsack.problem import Knapsack
from b3explore.problems.readers import numerals
from b3explore.problems.readers.grid import Grid, Line
from b3explore.problems.readers.options import Options
from b3explore.problems.readers.table import Onlooker, read_table

# For the values and the weights: the headings that settle it, and those that raise a doubt.
_SURE = r"values?|profits?|worth|utility|benefits?", r"weights?"
_LIKELY = f"{_SURE[0]}|v|p|prices?|scores?|returns?|npv|revenues?", f"{_SURE[1]}|w|wt|sizes?|mass|volumes?|costs?"
_CAPACITY = re.compile(r"\W*(?:capacity|max(?:imum)? weight|budget)\b(?:\s*\(.*?\))?[\s:=]*(.*)", re.I)
_GAIN = re.compile(r"the (?:real )?gain\b")
_AS_GAINS = Choice("It is a matrix of gains", {"kind": "gains"})
_AS_KNAPSACK = Choice("It is a knapsack", {"kind": "knapsack"})
FEWEST_SURE = 4


def from_library(content: str, name: str, options: Options) -> Knapsack | None:
    """The count and the capacity, a value and a weight for each item, and perhaps a line that is a solution."""
    rows = [line.split() for line in content.splitlines() if line.strip()]
    if len(rows) < 2 or not all(re.fullmatch(r"\d{1,18}(?:\.\d*)?", cell) for row in rows for cell in row):
        return None
    head, rows = (rows[0] + rows[1], rows[2:]) if len(rows[0]) == 1 else (rows[0], rows[1:])
    if len(head) != 2 or not head[0].isdecimal() or not rows:
        return None
    count, room = int(head[0]), float(head[1])
    has_solution = len(rows) == count + 1 and len(rows[-1]) == count and set(rows[-1]) <= {"0", "1"}
    if any(len(row) != 2 for row in rows[: len(rows) - has_solution]):
        return None
    values, weights = np.array(rows[: len(rows) - has_solution], float).T
    if len(values) != count:
        is_cut_off = len(values) < count and len(values) >= FEWEST_SURE and room > 2 * weights.max() and count > 2
        if is_cut_off and options.capacity is None:
            question = f"If it is a knapsack, it begins with {count:,} items and has {len(values):,}, so it is cut off."
            raise AmbiguousInput(f"{question} Copy it again.", [_AS_GAINS])
        return None
    signs = (count >= FEWEST_SURE) + bool(np.median(weights) <= room < weights.sum() and weights.all()) + has_solution
    if options.kind is None and options.capacity is None and (signs < 2 or room == 2):
        if not signs or room == 2 or count < 3:  # "5 2" is how the size of a matrix is given
            return None
        question = f"Its first line may be a row of gains, or a knapsack's count and capacity: {count} items, {room:g}."
        raise AmbiguousInput(question, [_AS_KNAPSACK, _AS_GAINS])
    notes = [
        f"read as a knapsack: the count ({count:,}), the capacity ({text.number(room, 15)}), then values and weights"
    ]
    notes += ["skipped the last line, a solution"] * has_solution + ["the capacity is as asked"] * (
        options.capacity is not None
    )
    notes += ["for a matrix of gains, give the kind gains"] * (options.kind is None)
    return Knapsack(
        values, weights, room if options.capacity is None else options.capacity, name=name, origin="; ".join(notes)
    )


def from_table(grid: Grid, name: str, options: Options, onlooker: Onlooker | None) -> Knapsack | None:
    is_asked = options.kind == "knapsack" or options.capacity is not None
    if not grid.bare and len(grid.lines) <= 4 and _columns([line.cells[0] for line in grid.lines], _SURE):
        grid = _transposed(grid)
    headings = [grid.titles] if grid.titles else [] if grid.bare else [line.cells for line in grid.lines[:30]]
    sure, likely = (
        next(filter(None, (_columns(cells, known) for cells in headings)), None) for known in (_SURE, _LIKELY)
    )
    places = sure or likely
    if not (is_asked or places):
        return None
    grid, own = _without_capacity(grid)
    is_asked |= own is not None
    asked = replace(options, columns=options.columns or (places and [at + grid.indent + 1 for at in places]))
    if not (is_asked or sure):
        if sum(map(numerals.is_number, grid.lines[-1].cells)) != 2:
            return None
        raise AmbiguousInput(
            "Its two columns may be gains, or a knapsack's values and weights.", [_AS_KNAPSACK, _AS_GAINS]
        )
    try:
        table = read_table(grid, asked, onlooker)
    except AmbiguousInput as error:
        raise AmbiguousInput(_GAIN.sub("a number", error.question), error.choices) from None
    except InputError as error:
        raise InputError(_GAIN.sub("a number", str(error))) from None
    if table.values.shape[1] != 2 or np.iscomplexobj(table.values):
        raise InputError(
            f"A knapsack needs two columns of real numbers, and this has {table.values.shape[1]}. "
            "Head them “value” and “weight”, or choose them with columns."
        )
    titles = table.column_labels or ["the first column", "the second"]
    is_swapped = _is_called(titles[0], _LIKELY[1]) or _is_called(titles[1], _LIKELY[0])
    (values, weights), (value, weight) = table.values.T[:: -1 if is_swapped else 1], titles[:: -1 if is_swapped else 1]
    if (capacity := own if options.capacity is None else options.capacity) is None:
        raise AmbiguousInput(
            f"It is a knapsack of {text.count(len(values), 'item')}, which weigh "
            f"{text.number(weights.sum(), 8)} in all. What is its capacity? "
            "Give it as capacity=, as --capacity or in the field Capacity.",
            [_AS_GAINS] * (options.kind is None),
        )
    notes = [f"read as a knapsack, with values from {value} and weights from {weight}", *table.notes]
    if options.columns is None:
        notes = [
            note.replace(": as asked", ": this knapsack takes each item once, and has one limit")
            if options.skip_rows is None
            else note
            for note in notes
        ]
    return Knapsack(values, weights, capacity, table.labels, name=name, origin="; ".join(notes))


def _transposed(grid: Grid) -> Grid:
    """The books put the items side by side."""
    grid, room = _without_capacity(grid)
    columns = [[line.cell(at) for line in grid.lines] for at in range(max(len(line.cells) for line in grid.lines))]
    rows = [*columns, *[["capacity", numerals.Native(room)]] * (room is not None)]
    return replace(grid, lines=Grid.of_cells([Line(at + 1, row) for at, row in enumerate(rows)]).lines, indent=0)


def _is_called(title: str, names: str) -> bool:
    """With or without a unit, as in "Weight (kg)" and "item_value"."""
    return bool(
        re.fullmatch(rf"(?:item[ _]?)?(?:{names})(?:[ _]*[(\[].*|[ _/]+(?:in )?\S{{1,3}})?", title.strip(), re.I)
    )


def _columns(cells: Sequence[str], known: tuple[str, str]) -> list[int] | None:
    found = [[at for at, cell in enumerate(cells) if _is_called(cell, names)] for names in known]
    return [places[0] for places in found] if all(len(places) == 1 for places in found) else None


def _without_capacity(grid: Grid) -> tuple[Grid, float | None]:
    """It may stand in a line of its own, or alone in a column."""
    for at, line in enumerate(() if grid.bare else grid.lines):
        filled = [cell for cell in line.cells if cell]
        if (found := _CAPACITY.fullmatch(" ".join(filled))) and (room := _number(found[1], grid)) is not None:
            return replace(
                grid, lines=[*grid.lines[:at], *(Line(*later[:2], 1) for later in grid.lines[at + 1 :])]
            ), room
        for place, cell in enumerate(line.cells if at < 30 else ()):
            if (found := _CAPACITY.fullmatch(cell)) and not found[1] and place:
                rooms = {_number(later.cell(place), grid) for later in grid.lines[at + 1 :] if later.cell(place)}
                return grid, rooms.pop() if len(rooms) == 1 else None
    return grid, None


def _number(cell: str, grid: Grid) -> float | None:
    value = numerals.parse(cell, grid.decimal or numerals.decimal_mark([(cell, "the capacity")], grid.usual_decimal))
    return value if isinstance(value, float) else None
