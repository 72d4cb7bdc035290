"""The best p subsets so far, and the bound B that they give (Remark 8)."""

from bisect import insort

from b3explore.search.criterion import Criterion
from b3explore.search.events import Subset


class Incumbents:
    def __init__(self, top: int, criterion: Criterion) -> None:
        self.top = top
        self.bound = criterion.worst
        self.best: list[tuple[float, Subset]] = []
        self._sign = criterion.wording.sign
        self._members: set[Subset] = set()

    @property
    def may_prune(self) -> bool:
        """Until a longer ranking is full, even a singular subset may earn a place in it."""
        return self.top == 1 or len(self.best) == self.top

    def offer(self, subset: Subset, value: float) -> bool:
        """Take the subset in if it belongs in the ranking, and say whether it did."""
        is_full = len(self.best) == self.top
        if subset in self._members or (is_full and self._sign * value <= self._sign * self.bound):
            return False
        insort(self.best, (value, subset), key=lambda entry: -self._sign * entry[0])
        self._members.add(subset)
        if is_full:
            self._members.remove(self.best.pop()[1])
        if len(self.best) == self.top:
            self.bound = self.best[-1][0]
        return True
