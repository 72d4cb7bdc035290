"""A line of cells, and the signs by which its part in a table is recognised."""

import re
from itertools import pairwise
from typing import Literal, NamedTuple

from b3explore.problems.readers import numerals

_WHOLE = re.compile(r"\d{1,18}")
_UNIT = re.compile(r"units?|\[.*\]|\(.*\)|-|", re.I)
# What people write above a column of names, and above one of remarks.
_NAMES = re.compile(
    r"#|unnamed: 0|stage|node|(row|tag|sensor|measurement|variable|output)s?"
    r"|((row|tag|sensor|measurement|variable|output)[ _.]?)?(names?|labels?|id|index|idx|no\.?|nr\.?|number)",
    re.I,
)
_REMARKS = re.compile(r"(note|comment|remark|description|unit)s?", re.I)


class Line(NamedTuple):
    """`cells` has no empty ones at its end."""

    number: int
    cells: list[str]

    @property
    def filled(self) -> int:
        return sum(map(bool, self.cells))

    @property
    def is_marked(self) -> bool:
        """Whether it starts as a comment does."""
        return self.cells[0].startswith(("#", "%", "//")) and not numerals.is_missing(self.cells[0])

    @property
    def is_labelled(self) -> bool:
        return not is_value(self.cells[0])

    def cell(self, at: int) -> str:
        return self.cells[at] if at < len(self.cells) else ""

    def adjoins(self, later: "Line") -> bool:
        return self.number + 1 == later.number

    def is_data(self, spaced: bool) -> bool:
        """Whether numbers fill a fair part of what follows the label. Blanks split titles too, so ask more there."""
        cells = [cell for cell in self.cells[1:41] if cell] or self.cells
        # In a row of units, "-" means none, not a missing number.
        numbers = sum(map(numerals.is_number if is_unit(self.cells[0]) else is_value, cells))
        return numbers * 2 > len(cells) if spaced and len(cells) != 2 else numbers * 3 >= len(cells)


def is_value(cell: str) -> bool:
    return numerals.is_number(cell) or numerals.is_missing(cell)


def is_unit(cell: str) -> bool:
    return bool(_UNIT.fullmatch(cell)) and not numerals.is_number(cell)


def heads_names(cell: str) -> bool:
    return bool(_NAMES.fullmatch(cell))


def heads_remarks(cell: str) -> bool:
    return bool(_REMARKS.fullmatch(cell))


def numbering(cells: list[str]) -> Literal["consecutive", "rising"] | None:
    """Whether the cells look like a count from 0 or 1, or like tag numbers."""
    if not cells or not all(map(_WHOLE.fullmatch, cells)):
        return None
    steps = {after - before for before, after in pairwise(map(int, cells))}
    if int(cells[0]) <= 1 and steps <= {1}:
        return "consecutive"
    return "rising" if min(steps, default=1) > 0 else None


def whole_share(cells: list[str]) -> float:
    return sum(bool(_WHOLE.fullmatch(cell.lstrip("-+"))) for cell in cells) / max(len(cells), 1)
