"""The numbers of a linear program in which some variables are whole."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from b3explore.errors import InputError

if TYPE_CHECKING:
    from scipy.sparse import csr_array

MOST_VARIABLES, MOST_ENTRIES = 100_000, 5_000_000
# HiGHS takes a bound this large for none. Beyond the range, it could not tell a row's small terms from zero.
HUGE, WIDEST_RANGE = 1e20, 1e15
# A row may be broken by this share of its terms; and by SLACK too, if an LP chose some of them.
NOISE, SLACK = 1e-12, 1e-6


@dataclass(frozen=True, eq=False)
class Model:
    """The best of constant + costs · x, with row_low ≤ rows x ≤ row_high and low ≤ x ≤ high."""

    costs: np.ndarray
    rows: "csr_array"
    row_low: np.ndarray
    row_high: np.ndarray
    low: np.ndarray
    high: np.ndarray
    whole: np.ndarray
    maximize: bool
    names: tuple[str, ...]
    row_names: tuple[str, ...]  # empty where a row has none
    constant: float = 0.0
    symbol: str = "z"

    def __post_init__(self) -> None:
        count = len(self.names)
        if not 0 < count <= MOST_VARIABLES or self.rows.nnz > MOST_ENTRIES:
            raise InputError(
                f"A program needs from 1 to {MOST_VARIABLES:,} variables and at most {MOST_ENTRIES:,} coefficients, "
                f"and this has {count:,} and {self.rows.nnz:,}. For a large one, use a solver such as HiGHS itself."
            )
        self.rows.sum_duplicates()
        self.rows.eliminate_zeros()
        for what, numbers in (("objective", [*self.costs, self.constant]), ("constraints", self.rows.data)):
            if not (np.abs(numbers) < HUGE).all():
                raise InputError(f"A coefficient of the {what} is missing, infinite or past {HUGE:g}. Give a number.")
        for low, high in ((self.low, self.high), (self.row_low, self.row_high)):
            if not ((low < HUGE) & (high > -HUGE)).all():
                raise InputError(
                    "A bound or a right-hand side is missing, or infinite on the wrong side. Give a number."
                )
            low[low <= -HUGE], high[high >= HUGE] = -math.inf, math.inf
        smallest, largest = self.row_ranges
        if (is_wide := largest > WIDEST_RANGE * smallest).any():
            raise InputError(
                f"The coefficients of {self.row_title(int(is_wide.argmax()))} differ by more than {WIDEST_RANGE:g} "
                "times, which no LP solver can be trusted with. Use other units, or a smaller big M."
            )

    @cached_property
    def row_ranges(self) -> tuple[np.ndarray, np.ndarray]:
        """The smallest and the largest size of a coefficient in each row; 1 for an empty one."""
        ranges, is_used = np.ones((2, self.rows.shape[0])), np.diff(self.rows.indptr) > 0
        for at, end in enumerate((np.minimum, np.maximum) if is_used.any() else ()):
            ranges[at, is_used] = end.reduceat(np.abs(self.rows.data), self.rows.indptr[:-1][is_used])
        return ranges[0], ranges[1]

    @cached_property
    def is_binary(self) -> np.ndarray:
        is_binary: np.ndarray = self.whole & (self.low == 0) & (self.high == 1)
        return is_binary

    @property
    def has_whole_values(self) -> bool:
        return bool(self.whole[self.costs != 0].all() and not (self.costs % 1).any() and not self.constant % 1)

    @cached_property
    def _slack(self) -> np.ndarray:
        slack: np.ndarray = SLACK * np.minimum(abs(self.rows) @ ~self.whole, 1)
        return slack

    def value(self, point: Sequence[float] | np.ndarray) -> float:
        return math.fsum([*(self.costs * point).tolist(), self.constant]) + 0.0

    def broken_rows(self, point: np.ndarray) -> np.ndarray:
        sums, margin = self.rows @ point, NOISE * (abs(self.rows) @ np.abs(point)) + self._slack
        return np.flatnonzero((sums < self.row_low - margin) | (sums > self.row_high + margin))

    def row_title(self, row: int) -> str:
        return f"constraint {self.row_names[row] or row + 1}"
