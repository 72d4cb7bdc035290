"""The best p subsets so far, and the bound B that they give (Remark 8)."""

import math
from bisect import insort

from b3explore.search.criterion import Searchable
from b3explore.search.events import Subset


def level_of(bound: float, gap: float, sign: int) -> float:
    """What a node must beat to be kept: B, or more by the gap that is accepted."""
    if not gap or not bound or not math.isfinite(bound):
        return bound
    # Never past zero, or a better B could give a lower level.
    level = bound + sign * abs(bound) * (gap if sign * bound > 0 else min(gap, 1))
    while abs(level - bound) / abs(bound) > gap:
        level = math.nextafter(level, bound)
    return level


class Incumbents:
    def __init__(self, top: int, criterion: Searchable, gap: float = 0.0) -> None:
        self.top, self.gap = top, gap
        self.bound = self.level = criterion.worst
        self._infeasible = criterion.worst if criterion.joint else None
        self.best: list[tuple[float, Subset]] = []
        self._sign = criterion.wording.sign
        self._members: set[Subset] = set()

    @property
    def may_prune(self) -> bool:
        """Until a longer ranking is full, even a singular subset may earn a place in it; an infeasible one may not."""
        return self.top == 1 or len(self.best) == self.top or self._infeasible is not None

    def offer(self, subset: Subset, value: float) -> bool:
        """Take the subset in if it belongs in the ranking, and say whether it did."""
        is_full = len(self.best) == self.top
        if subset in self._members or value == self._infeasible:
            return False
        if is_full and self._sign * value <= self._sign * self.bound:
            return False
        insort(self.best, (value, subset), key=lambda entry: -self._sign * entry[0])
        self._members.add(subset)
        if is_full:
            self._members.remove(self.best.pop()[1])
        if len(self.best) == self.top:
            self.bound = self.best[-1][0]
            self.level = level_of(self.bound, self.gap, self._sign)
        return True
