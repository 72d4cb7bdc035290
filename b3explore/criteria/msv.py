"""The minimum singular value: the smallest of the min(k, n) singular values of the k chosen rows."""

import math
import time
from functools import cached_property

import numpy as np
from scipy.linalg import lapack

from b3explore.criteria import heuristics
from b3explore.criteria.base import EPS, GUARANTEE, TIE, BoundedCriterion
from b3explore.criteria.form import Form
from b3explore.criteria.indices import Indices, adjoint, alpha_by_svd, beta_by_svd, squared, triangular_factor, whiten
from b3explore.criteria.relaxation import Relaxation
from b3explore.criteria.twins import twin_labels
from b3explore.search.criterion import RowList, Verdict, Wording, failed
from b3explore.search.events import Direction, Method, Subset
from b3explore.search.node import Node
from b3explore.search.strategy import HEURISTICS

# Pair tests form a square matrix over the candidates, which pays only while they are few.
MOST_PAIRED = 128
# Past 2^±this, squares of the gains would overflow or vanish.
LARGEST_EXPONENT = 150


def singular_values(matrix: np.ndarray) -> np.ndarray:
    """Straight from LAPACK: for small matrices NumPy's checks cost more than the SVD."""
    sigma, status = (lapack.dgesdd if matrix.dtype.kind == "f" else lapack.zgesdd)(matrix, compute_uv=0)[1::2]
    return np.linalg.svd(matrix, compute_uv=False) if status else sigma


class MinimumSingularValue(BoundedCriterion):
    worst = 0.0

    def __init__(self, gain: np.ndarray, size: int, usable: np.ndarray) -> None:
        """`usable` marks the rows that are not excluded: only they set the scale."""
        self._given = gain
        gain = np.where(usable[:, None], gain, 0)
        exponent = math.frexp(max(np.abs(gain.real).max(), np.abs(gain.imag).max()))[1]
        # A power of two scales without rounding.
        self.scale = 2.0 ** max(-1000, min(exponent, 1000)) if abs(exponent) > LARGEST_EXPONENT else 1.0
        self.gain = gain / self.scale
        if gain.shape[1] > len(gain):
            # Rotating a wide matrix onto m columns keeps the singular values of every subset of rows.
            self.gain = np.ascontiguousarray(triangular_factor(self.gain.T).T)
        self.size, self.rank = size, min(size, gain.shape[1])
        began = time.perf_counter()
        self.spectrum = singular_values(self.gain)
        if self.gain.size * min(self.gain.shape) > 5e7:
            self.step_seconds = 3 * (time.perf_counter() - began)  # a test may want the singular vectors too
        self.noise = EPS * float(self.spectrum[0])
        # From here up, the error of a Gram matrix, eps·(‖G‖/B)², is below the tie margin.
        self.least_gram_bound = float(self.spectrum[0]) * math.sqrt(EPS / TIE)
        self._norms = squared(self.gain).sum(axis=1)
        threshold = "B²" if self.scale == 1 else f"(B/{self.scale:.3g})²"
        self.wording = Wording("minimum singular value", "MSV", determinant=True, beta_threshold=threshold)

    @cached_property
    def form(self) -> Form:
        return Form(self.gain, self.size, self.scale, 1)

    @cached_property
    def relaxation(self) -> Relaxation | None:
        return Relaxation(self.form) if self.size >= self.gain.shape[1] else None

    def loosest_in(self, root: Node) -> float:
        return float(self.spectrum[self.rank - 1]) * self.scale

    def grain(self, bound: float) -> float:
        return math.inf  # an SVD is never exact

    def twins(self) -> tuple[np.ndarray, int]:
        return twin_labels(self._given), self.size - self.rank + 1

    def value(self, subset: RowList) -> float:
        is_whole = len(subset) == len(self.gain)
        sigma = self.spectrum if is_whole else singular_values(self.gain.take(subset, axis=0))
        return float(sigma[-1]) * self.scale if sigma[-1] > EPS * sigma[0] else 0.0

    def bound(self, direction: Direction, rows: RowList) -> float:
        """By interlacing, each row still to be added can lift one more singular value."""
        place = self.rank if direction == "down" else self.rank - (self.size - len(rows))
        if place < 1:
            return math.inf
        return float(singular_values(self.gain.take(rows, axis=0))[place - 1]) * self.scale

    def quick_bound(self, direction: Direction, fixed: np.ndarray, candidates: np.ndarray) -> float:
        """From the smaller Gram matrix, where that is accurate enough."""
        rows = self.gain.take(fixed if direction == "up" else np.concatenate((fixed, candidates)), axis=0)
        place = self.rank if direction == "down" else self.rank - (self.size - len(rows))
        if place > 3 and rows.dtype.kind == "f":
            squares, _, status = lapack.dsyev(
                rows @ rows.T if len(rows) < rows.shape[1] else rows.T @ rows, compute_v=0
            )
            if not status and squares[-place] >= self.least_gram_bound**2:
                return math.sqrt(squares[-place]) * self.scale
        return self.node_bound(direction, fixed, candidates)

    def test(
        self, direction: Direction, method: Method, fixed: np.ndarray, candidates: np.ndarray, bound: float
    ) -> Verdict | None:
        if method == "direct":
            return super().test(direction, method, fixed, candidates, bound)
        level = bound / self.scale * (1 + TIE)
        if method == "pairs":
            return self._pairs(direction, fixed, candidates, level)
        if direction == "down":
            values, threshold = self._alpha(fixed, candidates, level), 0.0
        else:
            values, threshold = self._beta(fixed, candidates, level), level * level
        if isinstance(values, str):
            return failed(threshold) if values == "failed" else None
        return Verdict(values, threshold, values <= threshold, values)

    def _alpha(self, fixed: np.ndarray, candidates: np.ndarray, level: float) -> Indices:
        if not self._gram_serves("down", level):
            rows = self.gain.take(np.concatenate((fixed, candidates)), axis=0)
            return alpha_by_svd(rows, len(fixed), level, self.rank, self.noise)
        solved = self._solve("down", fixed, candidates, level)
        return "failed" if solved is None else 1 - squared(solved).sum(axis=0)

    def _beta(self, fixed: np.ndarray, candidates: np.ndarray, level: float) -> Indices:
        if not self._gram_serves("up", level):
            rank = self.rank - (self.size - len(fixed))
            if rank < 0:
                return "silent"
            return beta_by_svd(self.gain[fixed], self.gain[candidates], level, rank, self.noise)
        solved = self._solve("up", fixed, candidates, level)
        return "failed" if solved is None else self._norms[candidates] - squared(solved).sum(axis=0)

    def _gram_serves(self, direction: Direction, level: float) -> bool:
        columns = self.gain.shape[1]
        return level >= self.least_gram_bound and (
            self.size >= columns if direction == "down" else self.size <= columns
        )

    def _solve(
        self, direction: Direction, fixed: np.ndarray, candidates: np.ndarray, level: float
    ) -> np.ndarray | None:
        """Steps 1 to 3 of Algorithm 2 (down) or Algorithm 1 (up): the vector x of each candidate."""
        if direction == "down":
            rows = self.gain.take(np.concatenate((fixed, candidates)), axis=0)
            return whiten(adjoint(rows) @ rows, level, adjoint(rows[len(fixed) :]))
        rows = self.gain.take(fixed, axis=0)
        return whiten(rows @ adjoint(rows), level, rows @ adjoint(self.gain.take(candidates, axis=0)))

    def _pairs(self, direction: Direction, fixed: np.ndarray, candidates: np.ndarray, level: float) -> Verdict | None:
        """Count each candidate's partners: the rows that can be added (up) or removed (down) along with it.

        The rows added, or removed, must give a positive definite block of a matrix whose diagonal is
        β − B², or α. So must any two of them.
        """
        free, need = len(candidates), self.size - len(fixed)
        wanted = (need if direction == "up" else free - need) - 1
        if need == 1 or free - need == 1 or free > MOST_PAIRED or not self._gram_serves(direction, level):
            return None
        if (solved := self._solve(direction, fixed, candidates, level)) is None:
            return None
        if direction == "up":
            rows = self.gain.take(candidates, axis=0)
            matrix = rows @ adjoint(rows) - level * level * np.eye(free) - adjoint(solved) @ solved
        else:
            matrix = np.eye(free) - adjoint(solved) @ solved
        diagonal = matrix.diagonal().real
        if diagonal.min() <= 0:
            return None
        clash = np.minimum(squared(matrix) / np.outer(diagonal, diagonal), 1)
        clash.ravel()[:: free + 1] = 1
        partners = (clash < 1).sum(axis=0).astype(float)
        # A row that could not come along at all counts double.
        conflict = clash.sum(axis=0) + (free - partners) - 2
        return Verdict(partners, wanted - 0.5, partners < wanted, conflict)

    def ceiling(self, fixed: np.ndarray, candidates: np.ndarray) -> float:
        need, best = self.size - len(fixed), super().ceiling(fixed, candidates) / self.scale
        if need and self.size <= self.gain.shape[1]:
            # No subset is better than its shortest row.
            best = min(best, math.sqrt(np.partition(self._norms[candidates], -need)[-need]))
        if need and self.size >= self.gain.shape[1]:
            # Nor than its length along any one direction.
            basis = self.gain[fixed if len(fixed) else candidates]
            directions = np.linalg.eigh(adjoint(basis) @ basis)[1]
            reach = np.partition(squared(self.gain[candidates] @ directions), -need, axis=0)[-need:].sum(axis=0)
            best = min(best, math.sqrt((reach + squared(self.gain[fixed] @ directions).sum(axis=0)).min()))
        return best * self.scale

    def guess(self, heuristic: str, fixed: np.ndarray, candidates: np.ndarray, size: int | None) -> Subset:
        if not 0 < self.size - len(fixed) < len(candidates):
            return tuple(sorted(np.concatenate((fixed, candidates))[: self.size].tolist()))
        return heuristics.BY_NAME[heuristic](self.gain, fixed, candidates, self.size - len(fixed))

    def heuristic_name(self, heuristic: str) -> str:
        return HEURISTICS[heuristic]

    def tolerance(self, bound: float) -> float:
        return max(GUARANTEE * bound, 8 * self.noise * self.scale)
