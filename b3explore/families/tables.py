"""What the families that are typed and read as tables share."""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from b3explore.errors import InputError
from b3explore.problems.family import Family
from b3explore.problems.loading import parse
from b3explore.problems.problem import as_array, is_frame
from b3explore.problems.readers.options import Options
from b3explore.search.result import json_value

MOST_TYPED_ROWS, MOST_SHOWN_SIDE = 200, 40


class Tabular(Family):
    """`spelled` gives the text that `from_grid` reads."""

    is_table = True

    def spelled(self, problem: Any) -> str:
        raise NotImplementedError

    def typed(self, problem: Any) -> str:
        with suppress(InputError):  # as where an item is called "total"
            if max(problem.shape) <= MOST_TYPED_ROWS and self.is_same(
                self.from_typed(written := self.spelled(problem)), problem
            ):
                return written
        return ""

    def from_typed(self, written: str) -> Any:
        separator = "," if ", " in written and "\t" not in written and ";" not in written else None
        problem = parse(
            written.encode(errors="replace"), f"your {self.name}", Options(kind=self.name, separator=separator)
        )
        problem.origin = ""
        return problem


def as_costs(given: Any, what: str, most: int) -> tuple[np.ndarray, Any, Any]:
    """A matrix, with NaN where it had None; and the names of its rows and columns, if it has any."""
    rows = columns = None
    if isinstance(given, Mapping):
        import pandas as pd

        given = pd.DataFrame(list(given.values()), list(given))
    if is_frame(given):
        rows, columns = (None if list(axis) == list(range(len(axis))) else list(axis) for axis in given.axes)
    with suppress(TypeError, ValueError, OverflowError):
        given = given.filled(math.nan) if np.ma.isMaskedArray(given) and given.dtype.kind == "f" else given
        given = np.array(given, float) if np.asarray(given).dtype.kind == "O" else given
    costs = as_array(given, what)
    if costs.ndim != 2 or np.iscomplexobj(costs) or not 0 < min(costs.shape) <= max(costs.shape) <= most:
        raise InputError(
            f"{what} must be a table of real numbers, with 1 to {most:,} rows and columns, "
            f"not of the shape {costs.shape}."
        )
    if np.abs(costs[np.isfinite(costs)]).max(initial=0) > 1e300 / most:
        raise InputError(f"{what} is too large to add up. Give it in a larger unit.")
    return costs.copy(), rows, columns


def are_whole(costs: np.ndarray) -> bool:
    finite = costs[np.isfinite(costs)]
    return not (finite % 1).any() and float(np.abs(finite).max(initial=0)) * max(costs.shape) < 2**52


def shown(costs: np.ndarray) -> list[list[float | None]] | None:
    """For a picture, if it is small enough for one."""
    return json_value(costs) if max(costs.shape) <= MOST_SHOWN_SIDE else None
