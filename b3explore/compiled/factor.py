"""α and β, and if wanted all of N and M, from orthogonal factors of the gains.

No Gram matrix is formed, so the diagonals are right at any condition number.
"""

import math

from b3explore.compiled.simd import (
    LANES,
    Pointer,
    dot,
    helper,
    inlined,
    load,
    scaled_copy,
    shifted,
    splat,
    store,
    subtract_multiple,
)
from b3explore.compiled.workspace import (
    DIAGONAL,
    FIXED,
    FREE,
    FULL,
    KNOWN,
    LEAST_GRAM_LEVEL,
    LEVEL,
    NORM,
    UP,
    WORK,
    Frame,
    Space,
    candidates,
    diagonal,
    matrix,
)
from b3explore.criteria.base import EPS


@inlined
def can_keep_matrix(space: Space, frame: Frame) -> bool:
    """Pivoting on M or N has the rounding errors of a Gram matrix."""
    return frame.head[FREE] <= space.stride and space.levels[LEVEL] >= space.levels[LEAST_GRAM_LEVEL]


@helper
def refactor(space: Space, frame: Frame, side: int) -> bool:
    """Bring one side up to date. False if the node itself fails the test."""
    n, fixed, free, level = space.columns, frame.head[FIXED], frame.head[FREE], space.levels[LEVEL]
    pitch = (fixed + free + LANES - 1) // LANES * LANES
    space.counts[WORK] += n * n * (pitch + 4 * n) // 4
    # G_S, transposed, with the candidates first.
    gains, solved = space.wide, shifted(space.wide, n * pitch)
    for column in range(n):
        store(gains, (column + 1) * pitch - LANES, splat(0.0))
    for place in range(free + fixed):
        row = candidates(frame)[place] if place < free else space.fixed[place - free]
        for column in range(n):
            gains[column * pitch + place] = space.gain[row * n + column]
    if side == UP:
        order, added, constant = fixed, n, -level * level
        alive = _project_out_fixed(space, solved, pitch, free, fixed)
    else:
        order, added, constant, solved = n, 0, 1.0, gains
        alive = _orthonormalise(space, pitch)
    if not (alive and _whiten(space, side, solved, pitch, order, free)):
        return False
    # Now the side is  constant·I + gainsᵀ gains (first `added` rows) − solvedᵀ solved.
    out = diagonal(space, frame, side)
    for at in range(0, free, LANES):
        total = splat(constant)
        for k in range(added):
            total = total + load(gains, k * pitch + at) * load(gains, k * pitch + at)
        for k in range(order):
            total = total - load(solved, k * pitch + at) * load(solved, k * pitch + at)
        store(out, at, total)
    frame.head[KNOWN + side] = DIAGONAL
    if can_keep_matrix(space, frame):
        frame.head[KNOWN + side] = FULL
        for i in range(free):
            out = shifted(matrix(space, frame, side), i * space.stride)
            for at in range(0, free, LANES):
                total = splat(0.0)
                for k in range(added):
                    total = total + splat(gains[k * pitch + i]) * load(gains, k * pitch + at)
                for k in range(order):
                    total = total - splat(solved[k * pitch + i]) * load(solved, k * pitch + at)
                store(out, at, total)
            out[i] = math.inf
    return True


@helper
def _project_out_fixed(space: Space, parts: Pointer, pitch: int, free: int, fixed: int) -> bool:
    """Gram-Schmidt on the fixed rows, G_Fᵀ = Q R. Leaves the candidates' residuals, and B R⁻¹ Qᵀ G_Cᵀ in `parts`."""
    n, gains, upper = space.columns, space.wide, space.small
    unit = shifted(upper, n * n)
    for j in range(fixed):
        norm = 0.0
        for column in range(n):
            norm += gains[column * pitch + free + j] ** 2
        norm = math.sqrt(norm)
        if norm <= max(space.levels[LEVEL], EPS * space.levels[NORM]):
            return False
        for column in range(n):
            unit[column] = gains[column * pitch + free + j] / norm
        for at in range(0, pitch, LANES):
            part = splat(0.0)
            for column in range(n):
                part = part + splat(unit[column]) * load(gains, column * pitch + at)
            store(parts, j * pitch + at, part)
            for column in range(n):
                store(gains, column * pitch + at, load(gains, column * pitch + at) - splat(unit[column]) * part)
        for k in range(j, fixed):
            upper[j * n + k] = parts[j * pitch + free + k]
    for j in range(fixed - 1, -1, -1):
        row = shifted(parts, j * pitch)
        scaled_copy(row, space.levels[LEVEL], row, free)
        for k in range(j + 1, fixed):
            subtract_multiple(row, upper[j * n + k], shifted(parts, k * pitch), free)
        scaled_copy(row, 1 / upper[j * n + j], row, free)
    return True


@helper
def _orthonormalise(space: Space, pitch: int) -> bool:
    """Gram-Schmidt on the columns, G_S = Q R, leaving Qᵀ."""
    n, upper = space.columns, space.small
    for j in range(n):
        column = shifted(space.wide, j * pitch)
        upper[j * n + j] = norm = math.sqrt(dot(column, column, pitch))
        if norm <= max(space.levels[LEVEL], EPS * space.levels[NORM]):
            return False
        scaled_copy(column, 1 / norm, column, pitch)
        for k in range(j + 1, n):
            later = shifted(space.wide, k * pitch)
            upper[j * n + k] = part = dot(column, later, pitch)
            subtract_multiple(later, part, column, pitch)
    return True


@helper
def _whiten(space: Space, side: int, rows: Pointer, pitch: int, order: int, free: int) -> bool:
    """Multiply `rows` by L⁻¹, where L Lᵀ = I − T Tᵀ, and T is B R⁻¹ (up) or its transpose (down).

    This matrix is well scaled whatever R is, and positive definite exactly if σ_min(R) > B.
    """
    n, upper = space.columns, space.small
    inverse, lower = shifted(upper, n * n), shifted(upper, 2 * n * n)
    down, across = (n, 1) if side == UP else (1, n)
    for j in range(order):
        for i in range(order - 1, -1, -1):
            total = space.levels[LEVEL] if i == j else 0.0
            for k in range(i + 1, j + 1):
                total -= upper[i * n + k] * inverse[k * down + j * across]
            inverse[i * down + j * across] = total / upper[i * n + i] if i <= j else 0.0
    for i in range(order):
        row = shifted(rows, i * pitch)
        for j in range(i + 1):
            total = 1.0 if i == j else 0.0
            for k in range(i if side == UP else 0, order if side == UP else j + 1):
                total -= inverse[i * n + k] * inverse[j * n + k]
            for k in range(j):
                total -= lower[i * n + k] * lower[j * n + k]
            if j < i:
                lower[i * n + j] = total / lower[j * n + j]
                subtract_multiple(row, lower[i * n + j], shifted(rows, j * pitch), free)
            elif total > 0:
                lower[i * n + i] = math.sqrt(total)
            else:
                return False
        scaled_copy(row, 1 / lower[i * n + i], row, free)
    return True
