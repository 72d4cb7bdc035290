"""A grid with a ruling on each of its lines and columns. The notes, the questions and the apps' preview read it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from b3explore import text
from b3explore.problems.readers import numerals
from b3explore.problems.readers.grid import Grid, Line


class Role(StrEnum):
    GAINS = "gains"
    LABELS = "labels"  # for a line, the header
    SKIPPED = "skipped"
    UNCLEAR = "unclear"


class Ruling(NamedTuple):
    """The reason is empty where there is nothing to remark."""

    role: Role
    reason: str = ""


@dataclass
class Sheet:
    """`rows` is keyed by line number and `columns` by position. `values` has a row for each line of `body`,
    with NaN where a cell holds no number; `labels` has an entry for each, and `titles` one for each column."""

    grid: Grid
    rows: dict[int, Ruling] = field(default_factory=dict)
    columns: dict[int, Ruling] = field(default_factory=dict)
    skipped_lines: set[int] = field(default_factory=set)  # by the user, as are those kept
    kept_lines: set[int] = field(default_factory=set)
    faulty: int | None = None  # the line that an error names
    body: list[Line] = field(default_factory=list)
    used: list[int] = field(default_factory=list)  # the columns that are not blank
    titles: list[str] = field(default_factory=list)
    has_titles: bool = False
    labels: list[str] | None = None
    decimal: str = "."
    values: np.ndarray = field(default_factory=lambda: np.empty((0, 0)))

    @property
    def undecided(self) -> list[int]:
        return [at for at in self.used if at not in self.columns]

    @property
    def numeric(self) -> list[int]:
        """The columns that hold gains, or still may."""
        return sorted([*self.undecided, *self.columns_with(Role.GAINS)])

    def read_numbers(self, gains: list[int] | None) -> None:
        if (array := self.grid.array) is not None:
            self.values = array[[line.number - 1 for line in self.body]].astype(np.result_type(array, float))
            return
        numeric, rows = self.numeric, [self.body[row] for row in self.rows_with(Role.GAINS)]
        cells = ((line.cell(at), f"line {line.number}") for line in rows for at in gains or numeric)
        self.decimal = self.grid.decimal or numerals.decimal_mark(cells, self.grid.usual_decimal)
        parsed = ([numerals.parse(line.cell(at), self.decimal) for at in numeric] for line in self.body)
        values = np.array([[np.nan if value is None else value for value in row] for row in parsed])
        self.values = np.full((len(values), len(self.titles)), np.nan, values.dtype)
        self.values[:, numeric] = values

    def columns_with(self, *roles: Role) -> list[int]:
        return sorted(at for at, ruling in self.columns.items() if ruling.role in roles)

    def rows_with(self, *roles: Role) -> list[int]:
        """Positions in `body`. A line that nothing was found against is a candidate."""
        usual = Ruling(Role.GAINS)
        return [row for row, line in enumerate(self.body) if self.rows.get(line.number, usual).role in roles]

    def column_number(self, at: int) -> int:
        """As a spreadsheet counts."""
        return at + self.grid.indent + 1

    def column_name(self, at: int) -> str:
        return self.titles[at][:40] or f"column {self.column_number(at)}"

    def row_name(self, row: int) -> str:
        line = f"line {self.body[row].number}"
        return f"{self.labels[row][:40]} ({line})" if self.labels and self.labels[row] else line

    def notes(self) -> Iterator[str]:
        """Whatever was skipped, taken for labels or is worth a look, with the reason."""
        positions = {line.number: row for row, line in enumerate(self.body)}
        groups: dict[Ruling, list[str]] = {}
        for number, ruling in sorted(self.rows.items()):
            if ruling.reason:
                name = self.row_name(positions[number]) if number in positions else f"line {number}"
                groups.setdefault(ruling, []).append(name)
        for at, ruling in sorted(self.columns.items()):
            if ruling.reason:
                groups.setdefault(ruling, []).append(self.column_name(at))
        openings = {Role.GAINS: "check", Role.LABELS: "labels from", Role.SKIPPED: "skipped"}
        for (role, reason), names in groups.items():
            yield f"{openings[role]} {text.listing(names)}: {reason}"
