"""Any yes-or-no problem, from two functions."""

import copy
import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from b3explore.criteria.base import BoundedCriterion
from b3explore.errors import InputError
from b3explore.search.criterion import RowList, Wording
from b3explore.search.events import Direction, Subset


class Bounded(BoundedCriterion):
    """`score(subset)` gives a subset's value, and `ceiling(fixed, candidates)` a value that nothing beats
    among the subsets with all of `fixed` and any of the `candidates`. Each gets sorted lists of 0-based
    indices, and returns None for "infeasible". With `minimize`, the ceiling is a floor.

    `ceiling` is never asked about a node without candidates.
    """

    joint = True

    def __init__(
        self,
        score: Callable[[list[int]], float | None],
        ceiling: Callable[[list[int], list[int]], float | None],
        minimize: bool = False,
        *,
        name: str = "score",
    ) -> None:
        if not (callable(score) and callable(ceiling)):
            raise InputError("Bounded takes two functions: score(subset), and ceiling(fixed, candidates).")
        self.wording = Wording(str(name), str(name), bool(minimize))
        self.worst = -self.sign * math.inf
        self._score, self._ceiling = score, ceiling

    def remembering(self) -> "Bounded":
        """A copy for one search, in which a child's ceiling is worked out once, not again when it is entered."""
        twin = copy.copy(self)
        twin._asked = lru_cache(maxsize=4096)(self._asked)  # type: ignore[method-assign]  # noqa: SLF001
        return twin

    def value(self, subset: RowList) -> float:
        return self._asked(_sorted(subset), ())

    def bound(self, direction: Direction, rows: RowList) -> float:
        return self._asked((), _sorted(rows)) if direction == "down" else -self.worst

    def node_bound(self, direction: Direction, fixed: np.ndarray, candidates: np.ndarray) -> float:
        return self._asked(_sorted(fixed), _sorted(candidates))

    def _asked(self, fixed: Subset, candidates: Subset) -> float:
        answer = self._ceiling(list(fixed), list(candidates)) if candidates else self._score(list(fixed))
        return self.worst if answer is None else self.checked(answer, fixed)


def _sorted(rows: RowList) -> Subset:
    return tuple(sorted(map(int, rows)))
