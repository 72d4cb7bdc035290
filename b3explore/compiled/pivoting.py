"""Fixing and dropping rows: Cholesky steps on M and N, which makes them as stable as a factorisation.

Half of all nodes die in the chain of fixes and drops that their first decision sets off. So that chain is followed on
the diagonals alone, and the matrices are brought up to date only for a node that lives.
"""

import math

from b3explore.compiled.simd import LANES, Pointer, helper, inlined, load, scaled_copy, shifted, splat, store
from b3explore.compiled.workspace import (
    DOWN,
    FIXED,
    FREE,
    FULL,
    KNOWN,
    PENDING_SIDE,
    SPLIT,
    STALE,
    TESTS,
    UP,
    WORK,
    Frame,
    Space,
    candidates,
    diagonal,
    fractions,
    matrix,
    tally,
)


@helper
def take(space: Space, frame: Frame, source: Frame, side: int, count: int, is_cut: bool) -> bool:
    """Fix (UP) or drop (DOWN) the marked rows, and whatever that forces. False if no subset is left that could win.

    `source` holds the matrices: the frame itself, or the parent that it has just come from. `is_cut` says
    that a test marked the rows, and no branching.
    """
    head, marked, n, free = frame.head, space.marked, space.columns, frame.head[FREE]
    is_gone, pivots = shifted(marked, 3 * space.length), shifted(marked, 4 * space.length)
    pivots[UP] = pivots[DOWN] = 0
    for place in range(free):
        is_gone[place] = 0
    left, space.counts[SPLIT] = free, -1
    while count:
        need = space.size - head[FIXED]
        if side == UP and is_cut:
            tally(space, left, need, 1)
            tally(space, left - count, need - count, -1)
        if count > (need if side == UP else left - need):
            return False
        left, total = left - count, pivots[side] + count
        if head[KNOWN + side] != FULL or total > n:  # past n pivots, starting afresh is the cheaper
            head[KNOWN + side] = STALE
        for turn in range(count):
            place = marked[turn]
            if head[KNOWN + side] == FULL and not _pivot(space, frame, source, side, place, pivots[side] + turn):
                tally(space, left, need, side == DOWN)
                return False
            is_gone[place], diagonal(space, frame, UP)[place], diagonal(space, frame, DOWN)[place] = (
                1,
                math.nan,
                math.nan,
            )
            if side == UP:
                space.fixed[head[FIXED] + turn] = candidates(frame)[place]
        head[FIXED] += count if side == UP else 0
        pivots[side], count, values = total, 0, diagonal(space, frame, side)
        if not 0 < space.size - head[FIXED] < left:
            head[KNOWN + UP] = head[KNOWN + DOWN] = STALE
        space.counts[TESTS] += head[KNOWN + side] == FULL
        for place in range(free if head[KNOWN + side] == FULL else 0):
            marked[count] = place
            count += values[place] <= 0
        side, is_cut = 1 - side, True
    _close_up(space, frame, source, left, is_gone, pivots)
    return True


@inlined
def _factor(space: Space, side: int, turn: int) -> Pointer:
    """A row of the Cholesky factor that has yet to be taken from the side's matrix."""
    return shifted(space.wide, (side * space.columns + turn) * space.length)


@inlined
def _pivot(space: Space, frame: Frame, source: Frame, side: int, place: int, turn: int) -> bool:
    values, row = diagonal(space, frame, side), shifted(matrix(space, source, side), place * space.stride)
    if not values[place] > 0:
        return False
    scale, first = splat(1 / math.sqrt(values[place])), _factor(space, side, 0)
    for at in range(0, frame.head[FREE], LANES):
        part = load(row, at)
        for earlier in range(turn):
            part = part - splat(first[earlier * space.length + place]) * load(first, earlier * space.length + at)
        part = part * scale
        store(first, turn * space.length + at, part)
        store(values, at, load(values, at) - part * part)
    return True


@inlined
def _close_up(space: Space, frame: Frame, source: Frame, left: int, is_gone: Pointer, pivots: Pointer) -> None:
    """Fill the empty places with the last candidates that stay, and take the pivots from what is left."""
    holes, movers, rows, free = space.marked, shifted(space.marked, space.length), candidates(frame), frame.head[FREE]
    count = 0
    for place in range(left):
        holes[count] = place
        count += is_gone[place]
    count = 0
    for place in range(left, free):
        movers[count] = place
        count += 1 - is_gone[place]
    _fill(rows, holes, movers, count)
    _fill(fractions(space, frame), holes, movers, count if space.relaxes else 0)
    for side in range(2):
        _fill(diagonal(space, frame, side), holes, movers, count)
        if frame.head[KNOWN + side] != FULL:
            continue
        entries, given, stride = matrix(space, frame, side), matrix(space, source, side), space.stride
        space.counts[WORK] += (1 + pivots[side]) * left * left // 8
        if source.head[PENDING_SIDE] != frame.head[PENDING_SIDE]:  # a first child
            for at in range(0, free, LANES):
                for i in range(left):
                    store(entries, i * stride + at, load(given, i * stride + at))
        for hole in range(count):
            scaled_copy(shifted(entries, holes[hole] * stride), 1.0, shifted(given, movers[hole] * stride), free)
        for hole in range(count):
            target, column = shifted(entries, holes[hole]), shifted(entries, movers[hole])
            for i in range(left):
                target[i * stride] = column[i * stride]
        for turn in range(pivots[side]):
            _fill(_factor(space, side, turn), holes, movers, count)
        for turn in range(0, pivots[side], 2):
            has_second = turn + 1 < pivots[side]
            first, second = _factor(space, side, turn), _factor(space, side, turn + has_second)
            for at in range(0, left, LANES):
                one, other = load(first, at), load(second, at) * splat(1.0 if has_second else 0.0)
                for i in range(left):
                    entry = load(entries, i * stride + at) - splat(first[i]) * one
                    store(entries, i * stride + at, entry - splat(second[i]) * other)
    frame.head[FREE] = left


@inlined
def _fill(values: Pointer, holes: Pointer, movers: Pointer, count: int) -> None:
    for hole in range(count):
        values[holes[hole]] = values[movers[hole]]
