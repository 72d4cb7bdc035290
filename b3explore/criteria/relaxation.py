"""The relaxation bound: what a node could reach if it might take fractions of rows.

Take any Z = V Vᵀ, and give each row of a `Form` the weight w = aᵀZa. A subset's level squared is at most the sum of
its weights, over the trace of Z on the inputs. So the fixed rows and the heaviest candidates give a ceiling. A poor Z
only cuts less, and V is a certificate that anyone can check. Weights are sums of squares, and no Gram matrix enters
them, so they are as accurate as an SVD.

To find a good Z, aim it at the directions in which a fractional choice is weakest, shift the fractions toward the
rows that are heavy there, and repeat.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from scipy.linalg import solve_triangular

from b3explore.criteria.form import Form
from b3explore.criteria.indices import adjoint, squared, triangular_factor
from b3explore.search.patience import should_hurry
from b3explore.search.relaxed import Relaxed

STEPS_IN_A_TEST = 8
MOST_STEPS, ROUNDS, SAMPLE = 400, 8, 400
# Multiplications that the gap of a stopped search may take: about half a second.
MOST_WORK = 4e8
# Covers the rounding in a sum of weights, from which the largest may be taken away again.
SAFETY = 1 + 1e-12


class Relaxation:
    """It stands aside at a node with a `doubtful` row, whose numbers in the form are not exact."""

    def __init__(self, form: Form, doubtful: np.ndarray | None = None) -> None:
        self.form, self._doubtful = form, doubtful
        self.pays = form.size > form.inputs  # with fewer rows, β is the better bound

    def applies(self, fixed: np.ndarray, candidates: np.ndarray) -> bool:
        return self._doubtful is None or not (self._doubtful[fixed].any() or self._doubtful[candidates].any())

    def tighten(
        self, fixed: np.ndarray, candidates: np.ndarray, wanted: float, start: Relaxed | None
    ) -> Relaxed | None:
        if not self.applies(fixed, candidates):
            return None
        form, need, target = self.form, self.form.size - len(fixed), self.form.level(wanted)
        held, free = self._held(fixed), form.rows.take(candidates, axis=0)
        shares = np.ones(len(free)) if start is None else start.shares.copy()
        best = None if start is None else _Weighing(form, start.factor, held, free, need)
        if best is None or not best.decides(target):
            for turn, (found, reached) in enumerate(_descent(form, held, free, need, shares, 0, STEPS_IN_A_TEST)):
                best = found if best is None or found.total < best.total else best
                # Once fractions can win, no Z cuts the whole node.
                if best.level <= target or (turn >= 2 and (reached > target or best.decides(target))):
                    break
        if best is None:
            return None
        having, lacking = (form.value(np.sqrt(totals)) for totals in best.sides())
        ceiling, split = float(form.value(np.array(best.level))), int(candidates[(shares * best.weights).argmax()])
        return Relaxed(best.factor, shares, ceiling, having, lacking, split)

    def ceiling(self, certificate: Sequence[float], fixed: np.ndarray, candidates: np.ndarray) -> float:
        rows = self.form.rows
        factor = np.array(certificate, float).view(rows.dtype).reshape(rows.shape[1], -1)
        weighing = _Weighing(self.form, factor, self._held(fixed), rows[candidates], self.form.size - len(fixed))
        is_proof = self.applies(fixed, candidates) and not math.isnan(weighing.level)
        return float(self.form.value(np.array(weighing.level if is_proof else math.inf)))

    def is_certificate(self, numbers: Sequence[float]) -> bool:
        per_column = self.form.rows[0].nbytes // 8
        return len(numbers) % per_column == 0 and any(numbers) and all(abs(number) < 1e100 for number in numbers)

    def polished(self, fixed: np.ndarray, candidates: np.ndarray) -> tuple[float, ...]:
        """The best certificate that many steps find, or none. It is for the root of a search that was cut short."""
        form, need = self.form, self.form.size - len(fixed)
        if not (self.applies(fixed, candidates) and 0 < need < len(candidates)):
            return ()
        held, free = self._held(fixed), form.rows[candidates]
        # Few rows ever get a share. So start with a sample, and round by round add the rows that prove heaviest.
        active = np.arange(0, len(free), max(1, len(free) // (SAMPLE + 2 * need)) if len(free) > ROUNDS * SAMPLE else 1)
        rounds = 1 if len(active) == len(free) else ROUNDS
        affordable = int(MOST_WORK / ((len(held) + len(active)) * free.shape[1] ** 2))
        steps, shares = min(MOST_STEPS, affordable) // rounds, np.ones(len(active))
        best = None
        for done in range(rounds):
            lowest, lower = None, 0.0
            for found, reached in _descent(form, held, free[active], need, shares, done * steps, steps):
                lowest, lower = found if lowest is None or found.total < lowest.total else lowest, max(lower, reached)
                if lowest.level <= 1.001 * lower:
                    break
            if lowest is None:
                break
            whole = _Weighing(form, lowest.factor, held, free, need)
            best = whole if best is None or whole.total < best.total else best
            heavy = np.setdiff1d(np.flatnonzero(whole.weights > lowest.last), active)
            heavy = heavy[np.argsort(-whole.weights[heavy])][:: 1 + len(heavy) // SAMPLE]
            active, shares = np.concatenate((active, heavy)), np.concatenate((shares, np.full(len(heavy), 1 / SAMPLE)))
        return () if best is None else tuple(best.factor.view(float).ravel().tolist())

    def _held(self, fixed: np.ndarray) -> np.ndarray:
        return np.concatenate((self.form.prior, self.form.rows.take(fixed, axis=0)))


class _Weighing:
    """What one V says of a node, in levels squared."""

    def __init__(self, form: Form, factor: np.ndarray, held: np.ndarray, free: np.ndarray, need: int) -> None:
        inputs = factor[form.disturbances :]
        # For the average loss, by Cauchy-Schwarz: tr N⁻¹ · tr VᵀNV ≥ (the sum of V's singular values)².
        norm = np.linalg.svd(inputs, compute_uv=False).sum() ** 2 if form.average else squared(inputs).sum()
        self.factor, self.weights = (
            np.ascontiguousarray(factor),
            squared(free @ factor) @ np.full(factor.shape[1], 1 / norm),
        )
        ranked = np.partition(np.concatenate(([0], self.weights, [math.inf])), len(free) - need)
        heaviest = ranked[len(free) - need + 1 :]
        self.last, self.following = float(heaviest.min()), float(ranked[len(free) - need])
        self.total = float(squared(held @ factor).sum() / norm + heaviest.sum(where=heaviest < math.inf)) * SAFETY
        self.level = math.sqrt(self.total)

    def sides(self) -> tuple[np.ndarray, np.ndarray]:
        """The total with each candidate, and without it."""
        return (
            self.total - np.maximum(self.last - self.weights, 0),
            self.total - np.maximum(self.weights - self.following, 0),
        )

    def decides(self, target: float) -> bool:
        return self.total - max(self.last - self.weights.min(), self.weights.max() - self.following) <= target * target


def _descent(
    form: Form, held: np.ndarray, free: np.ndarray, need: int, shares: np.ndarray, done: int, steps: int
) -> Iterator[tuple[_Weighing, float]]:
    """At each step a weighing, and the level that the fractions reach. It changes `shares` in place."""
    first, blend = form.disturbances, np.zeros((0, free.shape[1]))
    for turn in range(done, done + steps):
        if should_hurry():
            return
        _spread(shares, need, 0.05 / (1 + turn) ** 1.5)
        upper = triangular_factor(np.concatenate((held, free * np.sqrt(shares)[:, None])))
        if len(upper) < upper.shape[1] or not np.isfinite(upper).all():
            return
        _, sigma, right = np.linalg.svd(upper[first:, first:])
        sigma = np.maximum(sigma, 1e-17 * sigma[0] + 1e-150)
        factor = adjoint(right) * (sigma[-1] / sigma) ** (2 if form.average else 8 + 0.2 * turn)
        if first:  # the disturbances that hide those directions best
            hidden = solve_triangular(upper[:first, :first], upper[:first, first:] @ factor, check_finite=False)
            factor = np.concatenate((-hidden, factor))
        factor /= math.sqrt(squared(factor[first:]).sum())
        found = _Weighing(form, factor, held, free, need)
        reached = float((sigma**-2.0).sum() ** -0.5 if form.average else sigma[-1])
        step = 0.5 / (1 + 0.02 * turn)
        last = found.last + 1e-300  # a row of zeros weighs nothing
        change = np.clip(1 + step * (np.minimum(found.weights, 1e6 * last) / last - 1), 0.3, 3)
        if not form.average:  # the best Z spans several directions, among which the fractions swing
            fresh = max(1 / (turn - done + 1), 0.3 / (1 + 0.02 * turn))
            blend = triangular_factor(
                np.concatenate((math.sqrt(1 - fresh) * blend, math.sqrt(fresh) * adjoint(factor)))
            )
            found = _Weighing(form, adjoint(blend), held, free, need) if turn > done else found
        yield found, reached
        shares *= change


def _spread(shares: np.ndarray, need: int, least: float) -> None:
    """Scale the shares to add up to `need`, with none above 1 and none too small to recover."""
    shares += least * need / len(shares)
    shares *= need / shares.sum()
    for _ in range(8):
        if shares.max() <= 1.001 or (count := (is_full := shares >= 1).sum()) >= need:
            break
        shares[is_full] = 0
        shares *= (need - count) / shares.sum()
        shares[is_full] = 1
    np.minimum(shares, 1, out=shares)
