"""What any criterion can do once it has a value and a bound."""

import math
from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from b3explore.criteria import greedy
from b3explore.errors import InputError
from b3explore.search.criterion import RowList, Verdict, Wording, failed
from b3explore.search.events import Direction, Method, Subset
from b3explore.search.node import Node
from b3explore.search.patience import should_hurry
from b3explore.search.relaxed import Relaxer

EPS = float(np.finfo(float).eps)
# Tests run against a B this much better than the incumbent, or ties would keep whole subtrees alive.
TIE = 1e-9
GUARANTEE = 1e-7
# Past this, a float may be whole by chance.
MOST_EXACT = 1e15


class BoundedCriterion(ABC):
    """A full `Criterion` from four parts: `wording`, `worst` (B at the start), `value` and `bound`.

    Override `test` to judge all the candidates of a node at once.
    """

    wording: Wording
    directions: tuple[Direction, ...] = ("down", "up")
    worst: float
    joint = False
    extra_methods: tuple[Method, ...] = ()
    step_seconds = 0.0  # about the longest that one test or score takes, if that is long enough to matter

    @abstractmethod
    def value(self, subset: RowList) -> float: ...

    @abstractmethod
    def bound(self, direction: Direction, rows: RowList) -> float: ...

    @property
    def sign(self) -> int:
        return self.wording.sign

    def test(
        self, direction: Direction, method: Method, fixed: np.ndarray, candidates: np.ndarray, bound: float
    ) -> Verdict | None:
        """The direct test: one bound for the node and one for each candidate."""
        if method not in ("index", "direct"):
            return None
        threshold = self.threshold(bound)
        if self.sign * self.node_bound(direction, fixed, candidates) <= self.sign * threshold:
            return failed(threshold)
        values = np.zeros(len(candidates))
        for place in range(len(candidates)):
            if should_hurry():
                return None
            values[place] = self.child_bound(direction, fixed, candidates, place)
        return self.judge(values, threshold)

    @property
    def relaxation(self) -> Relaxer | None:
        return None

    def loosest_in(self, root: Node) -> float:
        """A ceiling on every subset that takes next to no work."""
        return self.sign * math.inf

    def twins(self) -> tuple[np.ndarray, int] | None:
        return None

    def node_bound(self, direction: Direction, fixed: np.ndarray, candidates: np.ndarray) -> float:
        """The bound on a node that a test in this direction knows."""
        rows = fixed if direction == "up" else np.concatenate((fixed, candidates))
        return self.checked(self.bound(direction, rows), rows)

    def quick_bound(self, direction: Direction, fixed: np.ndarray, candidates: np.ndarray) -> float:
        return self.node_bound(direction, fixed, candidates)

    def child_bound(self, direction: Direction, fixed: np.ndarray, candidates: np.ndarray, place: int) -> float:
        """The bound with one candidate added (up) or removed (down)."""
        others = np.concatenate((candidates[:place], candidates[place + 1 :]))
        if direction == "up":
            fixed = np.concatenate((fixed, candidates[place : place + 1]))
        return self.node_bound(direction, fixed, others)

    def rounded(self, ceiling: float) -> float:
        """A ceiling lowered to the next value that a subset can have, where that is known."""
        return ceiling

    def checked(self, answer: Any, rows: RowList) -> float:
        """NaN fails every comparison, so it would pass for a proof."""
        try:
            value = float(answer)
        except (TypeError, ValueError):
            value = math.nan
        if math.isnan(value):
            raise InputError(
                f"The criterion gave {answer!r:.60} for rows {sorted(map(int, rows))}. Return one number; "
                f"{self.worst} marks a subset that cannot be used."
            )
        return value

    def threshold(self, bound: float) -> float:
        return bound + self.sign * self._margin(bound, TIE) if math.isfinite(bound) else bound

    def grain(self, bound: float) -> float:
        """The least difference between two values that must never pass for a tie. Whole numbers are exact."""
        return 1.0 if float(bound).is_integer() and abs(bound) < MOST_EXACT else math.inf

    def _margin(self, bound: float, share: float) -> float:
        return min(share * abs(bound), self.grain(bound) / 2)

    def judge(self, values: np.ndarray, threshold: float) -> Verdict | None:
        merit = self.sign * values
        if (merit == math.inf).all():
            return None
        return Verdict(values, threshold, merit <= self.sign * threshold, merit)

    def ceiling(self, fixed: np.ndarray, candidates: np.ndarray) -> float:
        bounds = [self.sign * self.node_bound(direction, fixed, candidates) for direction in self.directions]
        return self.sign * min(bounds, default=math.inf)

    def guess(self, heuristic: str, fixed: np.ndarray, candidates: np.ndarray, size: int | None) -> Subset:
        """QR and the RGA need a gain matrix; greedy selection stands in for them."""
        subset = (greedy.dive if self.joint else greedy.select)(self, Node.of(fixed, candidates, size))
        return greedy.improve(self, subset, candidates) if heuristic == "swaps" else subset

    def heuristic_name(self, heuristic: str) -> str:
        """What `guess` really does when it is asked for this one."""
        return "swap search" if heuristic == "swaps" else "greedy selection"

    def solution(self, fixed: np.ndarray, candidates: np.ndarray) -> Subset | None:
        return None

    def split(self, fixed: np.ndarray, candidates: np.ndarray) -> int | None:
        return None

    def tolerance(self, bound: float) -> float:
        return self._margin(bound, GUARANTEE) if math.isfinite(bound) else 0.0
