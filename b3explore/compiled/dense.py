"""Small symmetric matrices, in rows of `padded(n)`. They only steer: no cut relies on their accuracy."""

import math

from b3explore.compiled.simd import (
    LANES,
    Pointer,
    dot,
    helper,
    load,
    padded,
    scaled_copy,
    shifted,
    store,
    subtract_multiple,
)
from b3explore.compiled.workspace import Space, line
from b3explore.criteria.base import EPS


@helper
def add_gram(space: Space, out: Pointer, columns: Pointer, pitch: int, shares: Pointer, length: int) -> None:
    """Add Σ share·aaᵀ over `length` rows, which are given transposed."""
    n, side, weighted = space.columns, padded(space.columns), line(space, 5)
    for i in range(n):
        for at in range(0, length, LANES):
            store(weighted, at, load(shares, at) * load(columns, i * pitch + at))
        for j in range(i + 1):
            out[j * side + i] = out[i * side + j] = out[i * side + j] + dot(
                weighted, shifted(columns, j * pitch), length
            )


@helper
def factorise(space: Space, upper: Pointer, gram: Pointer, shift: float) -> bool:
    """Cholesky's factor of `gram`, less `shift` on the inputs' diagonal. False if that is not positive definite."""
    n, side = space.columns, padded(space.columns)
    scaled_copy(upper, 1.0, gram, n * side)
    for j in range(n):
        row = shifted(upper, j * side)
        pivot = row[j] - (shift if j >= space.disturbances else 0.0)
        if not pivot > 0:
            return False
        scale = 1 / math.sqrt(pivot)
        scaled_copy(row, scale, row, n)
        for i in range(j + 1, n):
            skip = i & -LANES
            subtract_multiple(shifted(upper, i * side + skip), row[i], shifted(row, skip), n - skip)
        row[j] = scale  # its reciprocal is all that is ever wanted
    return True


@helper
def invert(space: Space, entries: Pointer) -> None:
    """Gauss-Jordan in place. A singular matrix gives its null space, magnified."""
    n, side, least = space.columns, padded(space.columns), line(space, 5)
    for j in range(n):
        least[j] = EPS * entries[j * side + j] + 1e-120
    for j in range(n):
        row = shifted(entries, j * side)
        inverse = 1 / max(row[j], least[j])
        scaled_copy(row, inverse, row, n)
        for i in range(n):
            if i != j:
                factor = entries[i * side + j]
                subtract_multiple(shifted(entries, i * side), factor, row, n)
                entries[i * side + j] = -factor * inverse
        row[j] = inverse
