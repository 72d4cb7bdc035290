"""The value of a packed knapsack, bounded by Dantzig's LP relaxation."""

import math
from typing import NamedTuple

import numpy as np

from b3explore.criteria.base import BoundedCriterion
from b3explore.problems.knapsack import Knapsack
from b3explore.search.criterion import RowList, Verdict, Wording, failed
from b3explore.search.events import Direction, Method, Subset

# 0.1 + 0.2 fits in 0.3, though not in floating point.
SLACK = 1e-12


class Filling(NamedTuple):
    """The relaxation of a node: after the fixed items come the `whole` ones, and `part` of the weight of `split`."""

    ceiling: float  # −∞ if the fixed items are too heavy already
    whole: list[int]
    split: int | None
    part: float


class Packing(BoundedCriterion):
    wording = Wording("value", "value")
    worst = -math.inf
    joint = True
    extra_methods = ("fit",)

    def __init__(self, sack: Knapsack) -> None:
        self.values, self.weights, self.capacity = sack.values, sack.weights, sack.capacity
        self._slack = SLACK * sack.capacity
        with np.errstate(all="ignore"):
            density = np.where(self.values > 0, self.values / self.weights, -1)
        self._rank = np.argsort(np.argsort(-density, kind="stable"))

    def room(self, packed: RowList) -> float:
        return self.capacity - math.fsum(self.weights.take(np.asarray(packed, np.intp)))

    def value(self, subset: RowList) -> float:
        fits = self.room(subset) >= -self._slack
        return math.fsum(self.values.take(np.asarray(subset, np.intp))) if fits else self.worst

    def filling(self, fixed: np.ndarray, candidates: np.ndarray) -> Filling:
        """Fill by value per weight, and take a fraction of the first item that does not fit."""
        if (base := self.value(fixed)) == self.worst:
            return Filling(base, [], None, 0.0)
        queue, room = self.queue(candidates), self.room(fixed)
        count = int(np.searchsorted(np.cumsum(self.weights[queue]), room + self._slack, side="right"))
        whole = queue[:count]
        total, left = base + math.fsum(self.values[whole]), room - math.fsum(self.weights[whole])
        if count == len(queue) or left <= self._slack:
            return Filling(total, whole.tolist(), None, 0.0)
        split = int(queue[count])
        return Filling(total + float(self.values[split] * (left / self.weights[split])), whole.tolist(), split, left)

    def node_bound(self, direction: Direction, fixed: np.ndarray, candidates: np.ndarray) -> float:
        return self.filling(fixed, candidates).ceiling

    def bound(self, direction: Direction, rows: RowList) -> float:
        given, every = np.asarray(rows, np.intp), np.arange(len(self.values))
        node = (every[:0], given) if direction == "down" else (given, np.setdiff1d(every, given))
        return self.filling(*node).ceiling

    def solution(self, fixed: np.ndarray, candidates: np.ndarray) -> Subset | None:
        filling = self.filling(fixed, candidates)
        is_whole = filling.split is None and filling.ceiling > self.worst
        return tuple(sorted([*fixed.tolist(), *filling.whole])) if is_whole else None

    def split(self, fixed: np.ndarray, candidates: np.ndarray) -> int | None:
        return self.filling(fixed, candidates).split

    def test(
        self, direction: Direction, method: Method, fixed: np.ndarray, candidates: np.ndarray, bound: float
    ) -> Verdict | None:
        """Speaks only when it has something to go on: "fit" if an item does not, the others once there is a B."""
        threshold = self.threshold(bound)
        is_lost = self.filling(fixed, candidates).ceiling <= threshold
        if method == "fit":
            weights, room = self.weights[candidates], self.room(fixed)
            too_heavy = weights > room + self._slack
            speaks = direction == "up" and not is_lost and too_heavy.any()
            return Verdict(weights, max(room, 0.0), too_heavy, -weights) if speaks else None
        if is_lost:
            return failed(threshold)
        if bound == self.worst:
            return None
        if method == "direct":
            return super().test(direction, method, fixed, candidates, bound)
        ceilings = self._child_ceilings(direction, fixed, candidates)
        for place in np.flatnonzero(ceilings <= threshold).tolist():  # those cancel, so a cut is worked out afresh
            ceilings[place] = self.child_bound(direction, fixed, candidates, place)
        return self.judge(ceilings, threshold)

    def guess(self, heuristic: str, fixed: np.ndarray, candidates: np.ndarray, size: int | None) -> Subset:
        if size is not None:
            return super().guess("greedy", fixed, candidates, size)
        packed, room = fixed.tolist(), self.room(fixed) + self._slack / 2
        for item in self.queue(candidates).tolist():
            if self.weights[item] <= room:
                packed.append(item)
                room -= self.weights[item]
        return tuple(sorted(packed))

    def heuristic_name(self, heuristic: str) -> str:
        return "greedy packing"

    def queue(self, candidates: np.ndarray) -> np.ndarray:
        """Those worth packing, the most value per weight first."""
        useful = candidates[self.values[candidates] > 0]
        return useful[np.argsort(self._rank[useful])]

    def _child_ceilings(self, direction: Direction, fixed: np.ndarray, candidates: np.ndarray) -> np.ndarray:
        """All at once, from the relaxation's value as a function of the room."""
        queue = self.queue(candidates)
        ends, totals = (np.concatenate(([0], np.cumsum(column[queue]))) for column in (self.weights, self.values))
        weights, values = self.weights[candidates], self.values[candidates]
        rooms = self.room(fixed) - (weights if direction == "up" else 0 * weights)
        ahead = ends[np.searchsorted(self._rank[queue], self._rank[candidates])]
        # To pass over an item that the filling reaches, make room for it and take its value off again.
        is_reached = (values > 0) & (ahead <= np.maximum(rooms, 0))
        filled = np.interp(np.maximum(rooms, 0) + is_reached * weights, ends, totals) - is_reached * values
        ceilings = self.value(fixed) + filled + (values if direction == "up" else 0)
        return np.where(rooms >= -self._slack, ceilings, self.worst)
