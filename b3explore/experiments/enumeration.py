"""The yardstick for small problems: every subset in turn, in machine code, with as little work for each as can be."""

import math

import numpy as np
from numba import njit


@njit
def best_msv(gain: np.ndarray, size: int) -> float:
    """Gram matrices grow a row at a time, and only a subset that passes a Cholesky test against B is scored."""
    rows, n = gain.shape
    grams, lower, chosen = np.zeros((size + 1, n, n)), np.zeros((n, n)), np.full(size, -1)
    depth, best = 0, 0.0
    while depth >= 0:
        chosen[depth] += 1
        row = chosen[depth]
        if row > rows - size + depth:
            depth -= 1
            continue
        for i in range(n):
            for j in range(i + 1):
                grams[depth + 1, i, j] = grams[depth, i, j] + gain[row, i] * gain[row, j]
        if depth + 1 < size:
            depth += 1
            chosen[depth] = row
            continue
        beats = True
        for i in range(n):
            for j in range(i + 1):
                entry = grams[size, i, j] - (best if i == j else 0.0)
                for k in range(j):
                    entry -= lower[i, k] * lower[j, k] / lower[k, k]
                lower[i, j] = entry
            if lower[i, i] <= 0:
                beats = False
                break
        if beats:
            best = np.linalg.eigvalsh(grams[size] + np.tril(grams[size], -1).T)[0] * (1 + 1e-12)
    return math.sqrt(best)
