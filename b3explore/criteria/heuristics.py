"""Quick guesses at the subset with the largest minimum singular value. None of them is exact."""

import math
from collections.abc import Callable

import numpy as np
import scipy.linalg
from scipy.linalg import lapack

from b3explore.criteria.indices import adjoint, squared, triangular_factor
from b3explore.search.events import Subset
from b3explore.search.patience import should_hurry

# Up to this many numbers, pivoted QR is always worth waiting for.
QUICK_SIZE = 50_000


def pivoted_qr(gain: np.ndarray, fixed: np.ndarray, candidates: np.ndarray, need: int) -> Subset:
    """Businger and Golub: each time, the row that sticks out furthest from those already chosen."""
    while need:
        if gain.size > QUICK_SIZE and should_hurry():
            longest = np.argsort(-squared(gain).sum(axis=1)[candidates], kind="stable")
            return _subset(fixed, candidates[longest[:need]])
        # Once the chosen rows span everything, a new round of pivoting starts.
        spanning = gain[fixed[len(fixed) - len(fixed) % gain.shape[1] :]]
        rows = gain[candidates] @ scipy.linalg.null_space(spanning) if len(spanning) else gain[candidates]
        pivoting = lapack.dgeqp3 if rows.dtype.kind == "f" else lapack.zgeqp3
        order = pivoting(rows.T, lwork=34 * (len(rows) + 1))[1] - 1
        taken = min(need, rows.shape[1])
        fixed, need = np.concatenate((fixed, candidates[order[:taken]])), need - taken
        candidates = candidates[np.sort(order[taken:])]
    return _subset(fixed)


def relative_gain(gain: np.ndarray, fixed: np.ndarray, candidates: np.ndarray, need: int) -> Subset:
    """Cao and Rossiter: the rows with the largest sums in the non-square relative gain array."""
    rows = gain[np.concatenate((fixed, candidates))]
    sums = (rows * np.linalg.pinv(rows).T).sum(axis=1).real[len(fixed) :]
    return _subset(fixed, candidates[np.argsort(-sums, kind="stable")[:need]])


def sequential(gain: np.ndarray, fixed: np.ndarray, candidates: np.ndarray, need: int) -> Subset:
    """Kariwala and Skogestad: each time, the row that leaves the largest least singular value."""
    for left in range(need, 0, -1):
        base = triangular_factor(gain[fixed])
        scores = []
        for batch in np.array_split(candidates, 1 + len(candidates) * (base.size + 1) // 10**5):
            if should_hurry():
                return pivoted_qr(gain, fixed, candidates, left)
            stacks = np.concatenate((np.broadcast_to(base, (len(batch), *base.shape)), gain[batch, None]), axis=1)
            scores.append(np.linalg.svd(stacks, compute_uv=False)[:, -1])
        best = np.concatenate(scores).argmax()
        fixed, candidates = np.append(fixed, candidates[best]), np.delete(candidates, best)
    return _subset(fixed)


def swap_search(gain: np.ndarray, fixed: np.ndarray, candidates: np.ndarray, need: int) -> Subset:
    """Pivoted QR, then swaps; when no swap helps, a few rows change at random and the climb starts again.

    Larger searches get more steps. The random numbers are seeded, so the answer repeats.
    """
    digits = math.log10(math.comb(len(candidates), need))
    affordable = 2e8 / (len(candidates) * gain.shape[1] * (need + gain.shape[1]) + 10 * gain.shape[1] ** 3)
    steps = int(min(2 + 0.4 * digits**3, 600, affordable))
    start = np.isin(candidates, pivoted_qr(gain, fixed, candidates, need))
    inside, outside = candidates[start], candidates[~start]
    best_value, best, previous, rng = -1.0, (inside.copy(), outside.copy()), -1.0, None
    for _ in range(steps + 1 if steps and not should_hurry() else 0):
        value, gains = _swap_gains(gain, fixed, inside, outside)
        if value > best_value:
            best_value, best = value, (inside.copy(), outside.copy())
        if should_hurry():
            break
        leaving, entering = np.unravel_index([gains.argmax()], gains.shape)
        if gains.max() <= 0 or value <= previous:
            rng = rng or np.random.default_rng(0)
            if value < 0.9 * best_value:
                inside, outside = best[0].copy(), best[1].copy()
            moved, value = min(3, len(inside), len(outside)), -1.0
            leaving, entering = (rng.choice(len(side), moved, replace=False) for side in (inside, outside))
        inside[leaving], outside[entering] = outside[entering], inside[leaving]
        previous = value
    return _subset(fixed, best[0])


def _swap_gains(
    gain: np.ndarray, fixed: np.ndarray, inside: np.ndarray, outside: np.ndarray
) -> tuple[float, np.ndarray]:
    """The subset's value, and for each swap a number that is positive if the swap raises it.

    With B just above the value, GᵀG − B²I has one negative eigenvalue too many. A swap is a rank-two
    change, and it mends that if it flips the determinant's sign.
    """
    rows = gain[np.concatenate((fixed, inside))]
    _, found, right = np.linalg.svd(rows, full_matrices=len(rows) < gain.shape[1])
    sigma = np.zeros(gain.shape[1])
    sigma[: len(found)] = found
    level = max(found[-1] * 1.001, 1e-15 * found[0], 1e-100)
    with np.errstate(all="ignore"):
        weights = 1 / ((sigma - level) * (sigma + level))
        leaving, entering = gain[inside] @ adjoint(right), gain[outside] @ adjoint(right)
        ratio = np.outer(1 - squared(leaving) @ weights, 1 + squared(entering) @ weights)
        ratio += squared((leaving * weights) @ adjoint(entering))
    return float(found[-1]), np.where(np.isfinite(ratio), -ratio, 0)


def _subset(*parts: np.ndarray) -> Subset:
    return tuple(sorted(np.concatenate(parts).tolist()))


BY_NAME: dict[str, Callable[[np.ndarray, np.ndarray, np.ndarray, int], Subset]] = {
    "qr": pivoted_qr,
    "rga": relative_gain,
    "greedy": sequential,
    "swaps": swap_search,
}
