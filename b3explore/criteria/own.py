"""The guard around a criterion that the user wrote."""

import threading

import numpy as np

from b3explore.criteria.base import BoundedCriterion
from b3explore.criteria.bounded import Bounded
from b3explore.errors import InputError
from b3explore.search.criterion import Criterion, RowList, Verdict
from b3explore.search.events import Direction, Method, Subset

_PARTS = "wording, directions, worst, value, bound, test, ceiling, guess and tolerance"


class Own(BoundedCriterion):
    """Checks every number, and makes one call at a time: a view asks its questions from another thread."""

    def __init__(self, given: object) -> None:
        if isinstance(given, BoundedCriterion) and not isinstance(given, Criterion):
            raise InputError("A BoundedCriterion needs a `wording` (a b3.Wording) and a `worst` value. Set both.")
        if not isinstance(given, Criterion):
            raise InputError(
                "criterion must be a name or a Criterion. Wrap a function as b3.Monotonic(score, directions), "
                f"subclass b3.BoundedCriterion, or give all of {_PARTS}."
            )
        self.given, self._lock = given, threading.RLock()
        self.joint = isinstance(given, Bounded)
        self._inner: Criterion = given.remembering() if isinstance(given, Bounded) else given
        self.wording, self.directions, self.worst = given.wording, tuple(given.directions), given.worst

    def value(self, subset: RowList) -> float:
        with self._lock:
            return self.checked(self._inner.value(subset), subset)

    def bound(self, direction: Direction, rows: RowList) -> float:
        with self._lock:
            return self.checked(self._inner.bound(direction, rows), rows)

    def node_bound(self, direction: Direction, fixed: np.ndarray, candidates: np.ndarray) -> float:
        if not isinstance(self._inner, Bounded):
            return super().node_bound(direction, fixed, candidates)
        with self._lock:
            return self._inner.node_bound(direction, fixed, candidates)

    def test(
        self, direction: Direction, method: Method, fixed: np.ndarray, candidates: np.ndarray, bound: float
    ) -> Verdict | None:
        with self._lock:
            verdict = self._inner.test(direction, method, fixed, candidates, bound)
        if verdict is None:
            return None
        place = f"{direction}ward test of the candidates {candidates.tolist()}, with {fixed.tolist()} fixed"
        if not isinstance(verdict, Verdict) or {len(verdict.values), len(verdict.hopeless)} - {0, len(candidates)}:
            raise InputError(f"The {place}, must give None or a b3.Verdict with one entry for each candidate.")
        values = np.asarray(verdict.values, float)
        if (unknown := np.isnan(values)).any() or np.isnan(verdict.threshold):
            rows = candidates[unknown].tolist() if unknown.any() else candidates.tolist()
            raise InputError(f"The criterion gave nan for rows {rows} in the {place}. Give a number for each.")
        return Verdict(values, float(verdict.threshold), np.asarray(verdict.hopeless, bool), np.asarray(verdict.merit))

    def ceiling(self, fixed: np.ndarray, candidates: np.ndarray) -> float:
        with self._lock:
            return self.checked(self._inner.ceiling(fixed, candidates), np.concatenate((fixed, candidates)))

    def guess(self, heuristic: str, fixed: np.ndarray, candidates: np.ndarray, size: int | None) -> Subset:
        with self._lock:
            return tuple(sorted(map(int, self._inner.guess(heuristic, fixed, candidates, size))))

    def heuristic_name(self, heuristic: str) -> str:
        return ""

    def tolerance(self, bound: float) -> float:
        return self._inner.tolerance(bound)
