"""A criterion of one's own, from a function that scores a subset."""

import math
from collections.abc import Callable, Iterable

from b3explore.criteria.base import BoundedCriterion
from b3explore.errors import InputError, one_of
from b3explore.search.criterion import RowList, Wording
from b3explore.search.events import Direction


class Monotonic(BoundedCriterion):
    """`score(rows)` gets a sorted list of 0-based rows, of any length.

    `directions` holds "down" if removing a row never improves the score, and "up" if adding one never
    does. For a score that is not monotonic itself, `bound(direction, rows)` may give the best score of
    any full subset within `rows` (down) or containing them (up).
    """

    def __init__(
        self,
        score: Callable[[list[int]], float],
        directions: str | Iterable[str],
        *,
        minimize: bool = False,
        name: str = "score",
        bound: Callable[[Direction, list[int]], float] | None = None,
    ) -> None:
        if not callable(score):
            raise InputError("score must be a function from a list of rows to a number.")
        given = [directions] if isinstance(directions, str) else list(directions)
        wanted = {one_of("direction", direction, ("down", "up")) for direction in given}
        self.directions = tuple(direction for direction in BoundedCriterion.directions if direction in wanted)
        self.wording = Wording(name, name, bool(minimize))
        self.worst = -self.sign * math.inf
        self._score, self._bound = score, bound
        self.claims_monotonic = bound is None

    def value(self, subset: RowList) -> float:
        rows = sorted(map(int, subset))
        return self.checked(self._score(rows), rows)

    def bound(self, direction: Direction, rows: RowList) -> float:
        if not len(rows) or direction not in self.directions:
            return -self.worst
        if self._bound is None:
            return self.value(rows)
        listed = sorted(map(int, rows))
        return self.checked(self._bound(direction, listed), listed)
