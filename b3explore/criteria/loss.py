"""The exact local loss of self-optimizing control (Halvorsen et al. 2003; Kariwala and Cao, Parts II and III).

Both losses fall as the eigenvalues of N(X) = G̃ᵀ (Y Yᵀ)⁻¹ G̃ rise, and adding a row to X adds a
rank-one term to N. Interlacing then bounds them in both directions.
"""

import math

import numpy as np
import scipy.linalg
from scipy.linalg import blas

from b3explore.criteria.base import EPS, TIE, BoundedCriterion
from b3explore.criteria.heuristics import pivoted_qr
from b3explore.criteria.indices import triangular_factor
from b3explore.problems.plant import PlantModel
from b3explore.search.criterion import RowList, Verdict, Wording, failed
from b3explore.search.events import Direction, Method, Subset

# Error-free rows this close to depending on each other are taken to do so: data hold no more digits than that.
DEPENDENT = 1e-12


def _balanced(matrix: np.ndarray) -> np.ndarray:
    """With each column and each row scaled to a largest entry of 1, so that no units decide a rank."""
    for axis in (0, 1):
        matrix = matrix / np.maximum(np.abs(matrix).max(axis=axis, keepdims=True), 1e-300)
    return matrix


class LocalLoss(BoundedCriterion):
    worst = math.inf

    def __init__(self, model: PlantModel, size: int, average: bool) -> None:
        self.size, self.average = size, average
        self.wording = Wording("average loss" if average else "worst-case loss", "loss", minimize=True)
        self.inputs, self.disturbances = model.Jud.shape
        # Scaling a measurement changes no loss; equal spans keep the factorisations accurate.
        self._span = np.hypot(np.linalg.norm(model.sensitivity, axis=1), model.Wn)
        # Where F cancels, what is left of it is rounding, and must not be scaled up to drown the other rows.
        terms = np.linalg.norm(np.hstack([model.cost_gain * EPS**0.5, model.Gyd * model.Wd]), axis=1)
        self._span = np.maximum(self._span, 1e-4 * terms)
        self._span[self._span == 0] = 1
        self.gain = model.cost_gain / self._span[:, None]
        self._drift, self._noise = model.sensitivity / self._span[:, None], model.Wn / self._span
        # The fast tests divide by the noise. Where this floor bites, `test` rechecks every cut exactly.
        self._weighted = np.hstack([self._drift, self.gain]) / np.maximum(self._noise, 1e-7)[:, None]
        self._is_exact = model.Wn == 0
        self._responses = _balanced(np.hstack([model.Gy, model.Gyd * model.Wd]) / self._span[:, None])
        self._prior = np.eye(self.disturbances, self.disturbances + self.inputs)

    def value(self, subset: RowList) -> float:
        found = self._combine(subset)
        if found is None:
            return math.inf
        errors = np.linalg.svd(found @ self._uncertainty(subset), compute_uv=False)
        return float(self._loss(errors**2))

    def combination(self, subset: RowList) -> np.ndarray | None:
        """The H with the least loss, scaled so that H Gy = Juu^(1/2)."""
        found = self._combine(subset)
        return None if found is None else found / self._span.take(subset)

    def bound(self, direction: Direction, rows: RowList) -> float:
        if direction == "down":
            return self.value(rows)
        known = self.inputs - (self.size - len(rows))
        if known < 1:
            return 0.0
        left, spread, _ = np.linalg.svd(self._uncertainty(rows), full_matrices=False)
        if spread[-1] <= 1e-7 * spread[0]:
            return 0.0  # nearly noise-free rows: N is too large to compute, and 0 is always safe
        sigma = np.linalg.svd(left.T @ self.gain.take(rows, axis=0) / spread[:, None], compute_uv=False)
        return float(self._loss_of_eigenvalues((sigma[:known] + 8 * EPS * sigma[0]) ** 2))

    def test(
        self, direction: Direction, method: Method, fixed: np.ndarray, candidates: np.ndarray, bound: float
    ) -> Verdict | None:
        """The least loss with each candidate removed (down) or added (up), from one factorisation."""
        known = self.inputs if direction == "down" else self.inputs - (self.size - len(fixed) - 1)
        if method == "pairs" or known < 1:
            return None
        if method == "direct":
            return super().test(direction, method, fixed, candidates, bound)
        rows = fixed if direction == "up" else np.concatenate((fixed, candidates))
        information, steps, error = self._rank_one_steps(direction, rows, candidates)
        terms = steps[:, :, None] * steps[:, None, :]
        spectra = np.linalg.eigvalsh(information + (terms if direction == "up" else -terms))[:, ::-1]
        values, threshold = self._loss_of_eigenvalues(spectra[:, :known]), self.threshold(bound)
        cut = values >= threshold
        scale = np.maximum(spectra[:, 0], information.trace())
        for place in np.flatnonzero(cut & (error * scale >= TIE * spectra[:, known - 1])).tolist():
            values[place] = self.child_bound(direction, fixed, candidates, place)
        if cut.all() and self.bound(direction, rows) >= threshold:
            return failed(threshold)
        return self.judge(values, threshold)

    def _rank_one_steps(
        self, direction: Direction, rows: np.ndarray, candidates: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """N(rows); each candidate's t, where N changes by ±ttᵀ; and the relative error of that.

        N is the information left about the inputs once the disturbances are estimated, so one QR
        factorisation as wide as the inputs and disturbances gives it, however many rows there are.
        """
        split = self.disturbances
        stacked = np.concatenate((self._weighted.take(rows, axis=0), self._prior))
        factor = triangular_factor(stacked)
        own = self._weighted.take(candidates, axis=0)
        explained = blas.dtrsm(1, factor[:split, :split], own[:, :split], side=1)
        leverage = (explained * explained).sum(axis=1)
        spread = 1 + leverage if direction == "up" else np.maximum(1 - leverage, EPS)
        steps = (own[:, split:] - explained @ factor[:split, split:]) / np.sqrt(spread)[:, None]
        least_noise = min(self._noise.take(rows).min(initial=1), self._noise.take(candidates).min())
        error = 4 * EPS / max(least_noise, EPS) / np.minimum(spread, 1)
        return factor[split:, split:].T @ factor[split:, split:], steps, error

    def _uncertainty(self, rows: RowList) -> np.ndarray:
        """Y = [F, Wn] for these rows."""
        return np.hstack([self._drift.take(rows, axis=0), np.diag(self._noise.take(rows))])

    def _combine(self, rows: RowList) -> np.ndarray | None:
        """The H with H G̃ = I and the least H Y. It needs no inverse of Y Yᵀ, so Wn may be zero."""
        given = np.asarray(rows, np.intp)
        if not self._is_exact[given].any():
            return self._combine_independent(given)
        kept = self._informative(given)
        if (found := self._combine_independent(given[kept])) is None:
            return None
        whole = np.zeros((self.inputs, len(given)))
        whole[:, kept] = found
        return whole

    def _informative(self, rows: np.ndarray) -> np.ndarray:
        """An error-free row that is zero, or that others determine, adds nothing and would be fitted to rounding."""
        exact = np.flatnonzero(self._is_exact[rows])
        factor, order = scipy.linalg.qr(self._responses[rows[exact]].T, mode="r", pivoting=True, check_finite=False)
        kept = np.ones(len(rows), bool)
        kept[exact[order[(np.abs(factor.diagonal()) > DEPENDENT).sum() :]]] = False
        return kept

    def _combine_independent(self, rows: np.ndarray) -> np.ndarray | None:
        if len(rows) < self.inputs:
            return None
        left, sigma, right = np.linalg.svd(self.gain.take(rows, axis=0))
        if sigma[-1] <= 4 * EPS * sigma[0]:
            return None
        found, spare = (right.T / sigma) @ left[:, : self.inputs].T, left[:, self.inputs :].T
        if len(spare):
            uncertainty = self._uncertainty(rows)
            found -= np.linalg.lstsq((spare @ uncertainty).T, (found @ uncertainty).T)[0].T @ spare
        return found

    def _loss_of_eigenvalues(self, eigenvalues: np.ndarray) -> np.ndarray:
        with np.errstate(divide="ignore", over="ignore"):
            return self._loss(1 / np.maximum(eigenvalues, 0))

    def _loss(self, variances: np.ndarray) -> np.ndarray:
        if self.average:
            return variances.sum(axis=-1) / (6 * (self.size + self.disturbances))
        return variances.max(axis=-1) / 2

    def guess(self, heuristic: str, fixed: np.ndarray, candidates: np.ndarray, size: int | None) -> Subset:
        if heuristic == "qr":
            return pivoted_qr(self.gain, fixed, candidates, self.size - len(fixed))
        return super().guess(heuristic, fixed, candidates, size)

    def heuristic_name(self, heuristic: str) -> str:
        return "pivoted QR" if heuristic == "qr" else super().heuristic_name(heuristic)
