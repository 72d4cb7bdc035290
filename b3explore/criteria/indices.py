"""The pruning indices α (equation 36) and β (equation 32), each in two forms.

The Cholesky forms are the paper's Algorithms 1 and 2. They square the condition number, so the SVD
forms take over when B is small beside the gains; those also serve subsets that are not square.
"""

from typing import Literal

import numpy as np
from scipy.linalg import blas, lapack

from b3explore.search.patience import should_hurry

Indices = np.ndarray | Literal["failed", "silent"]

# Below this size an α is the difference of two numbers near 1, and its sign may be noise.
DOUBTFUL_ALPHA = 1e-7


def whiten(gram: np.ndarray, bound: float, columns: np.ndarray) -> np.ndarray | None:
    """R⁻ᵀ columns, where RᵀR = gram − B²I; None if that is not positive definite. Overwrites `gram`."""
    if not len(gram):
        return columns
    is_real = gram.dtype.kind == "f"
    gram.ravel()[:: len(gram) + 1] -= bound * bound
    factor, not_definite = (lapack.dpotrf if is_real else lapack.zpotrf)(gram, lower=1, clean=0)
    # Not LAPACK's trtrs: OpenBLAS threads it at any size, which crawls when the cores are busy.
    return None if not_definite else (blas.dtrsm if is_real else blas.ztrsm)(1, factor, columns, lower=1)


def squared(matrix: np.ndarray) -> np.ndarray:
    return matrix * matrix if matrix.dtype.kind == "f" else matrix.real**2 + matrix.imag**2


def adjoint(matrix: np.ndarray) -> np.ndarray:
    return matrix.T if matrix.dtype.kind == "f" else matrix.T.conj()


def triangular_factor(matrix: np.ndarray) -> np.ndarray:
    """The R of a QR factorisation: it has the same singular values, in at most n rows."""
    return np.asarray(np.linalg.qr(matrix, mode="r"))


def alpha_by_svd(rows: np.ndarray, fixed: int, bound: float, rank: int, noise: float) -> Indices:
    """α for `rows[fixed:]`, where a subset needs `rank` singular values above B."""
    left, sigma, _ = np.linalg.svd(rows, full_matrices=False)
    sigma[sigma <= noise] = 0
    if (above := (sigma > bound).sum()) != rank:
        return "failed" if above < rank else "silent"
    alpha = 1 - squared(left[fixed:]) @ _ratio(sigma**2, (sigma - bound) * (sigma + bound))
    for place in np.flatnonzero(np.abs(alpha) < DOUBTFUL_ALPHA):
        if should_hurry():
            return "silent"
        # The same α from the other rows alone, with no cancellation: 1 / (1 + g (A − B²I)⁻¹ gᵀ).
        others = np.delete(rows, fixed + place, axis=0)
        sigma, parts = _coordinates(others, rows[[fixed + place]], noise)
        total = 1 + float(parts[0] @ _ratio(np.ones_like(sigma), (sigma - bound) * (sigma + bound)))
        size = 1 / abs(total) if total else 0.0
        alpha[place] = size if (sigma > bound).sum() >= rank else -size if bound else 0.0
    return alpha


def beta_by_svd(fixed: np.ndarray, candidates: np.ndarray, bound: float, rank: int, noise: float) -> Indices:
    """β for `candidates`, where the fixed rows need `rank` singular values above B, and one more with a candidate."""
    sigma, parts = _coordinates(fixed, candidates, noise)
    if (above := (sigma > bound).sum()) != rank:
        return "failed" if above < rank else "silent"
    weights = _ratio(np.full_like(sigma, bound * bound), (bound - sigma) * (bound + sigma))
    weights[sigma == 0] = 1
    beta = parts @ weights
    beta[np.abs(beta) <= noise * noise] = 0
    return beta


def _coordinates(rows: np.ndarray, others: np.ndarray, noise: float) -> tuple[np.ndarray, np.ndarray]:
    """All n singular values of `rows`, and the squared parts of `others` along their directions."""
    sigma = np.zeros(rows.shape[1])
    if not len(rows):
        return sigma, squared(others)
    _, found, right = np.linalg.svd(rows, full_matrices=len(rows) < len(sigma))
    sigma[: len(found)] = np.where(found > noise, found, 0)
    return sigma, squared(others @ adjoint(right))


def _ratio(top: np.ndarray, bottom: np.ndarray) -> np.ndarray:
    return np.divide(top, bottom, out=np.zeros_like(top), where=bottom != 0)
