"""Algorithm 3 on a frame: single and pair tests, and the pivots that follow a fix or a drop."""

from b3explore.compiled.factor import can_keep_matrix, refactor
from b3explore.compiled.simd import (
    LANES,
    helper,
    inlined,
    is_below,
    load,
    minimum,
    scaled_copy,
    shifted,
    splat,
    store,
)
from b3explore.compiled.workspace import (
    DIAGONAL,
    DOWN,
    FIXED,
    FREE,
    FULL,
    KNOWN,
    LEVEL,
    NORM,
    STALE,
    TESTS,
    UP,
    WORK,
    Frame,
    Space,
    candidates,
    diagonal,
    matrix,
)
from b3explore.criteria.base import EPS

DEAD = -1


@helper
def prune(space: Space, frame: Frame) -> bool:
    """Fix and drop rows until no test finds another. False if nothing is left of the node."""
    head = frame.head
    check = 0
    while check < 5 and 0 < space.size - head[FIXED] < head[FREE]:
        # In turn: α, β, pairs up, α, pairs down. When pairs are tested, the first α is used only if it is
        # at hand, since on tall matrices the upward tests usually settle the node by themselves.
        side = UP if 1 <= check <= 2 else DOWN
        if side == DOWN and space.size < space.columns:
            hits = 0
        elif check == 2 or check == 4:
            hits = _test_pairs(space, frame, side) if head[KNOWN + side] == FULL else 0
        elif check == 0 and space.stride and head[KNOWN + DOWN] != FULL:
            hits = 0
        else:
            hits = _test_singles(space, frame, side)
        if hits == DEAD or (hits > 0 and not take(space, frame, 1 - side, hits)):
            return False
        check = 0 if hits else check + 1
    return True


@inlined
def _test_singles(space: Space, frame: Frame, side: int) -> int:
    """Mark the rows that cannot be taken on this side, and count them."""
    known = frame.head[KNOWN + side]
    if known == STALE or (known == DIAGONAL and can_keep_matrix(space, frame)):
        space.counts[TESTS] += 1
        if not refactor(space, frame, side):
            return DEAD
    threshold = 0.0
    if frame.head[KNOWN + side] == DIAGONAL:
        noise = EPS * space.levels[NORM]
        # α is 1 minus a sum near 1, so only a clearly negative one is believed.
        threshold = max(noise**2 - space.levels[LEVEL] ** 2, 0.0) if side == UP else -8 * noise / space.levels[LEVEL]
    values, hits = diagonal(space, frame, side), 0
    for place in range(frame.head[FREE]):
        space.marked[hits] = place
        hits += values[place] <= threshold
    return hits


@inlined
def _test_pairs(space: Space, frame: Frame, side: int) -> int:
    """Mark the rows with too few partners, and leave each row's conflict for the decision rule."""
    free, need = frame.head[FREE], space.size - frame.head[FIXED]
    if need == 1 or free - need == 1:
        return 0
    space.counts[TESTS] += 1
    space.counts[WORK] += free * free // 4
    entries, values, one = matrix(space, frame, side), diagonal(space, frame, side), splat(1.0)
    inverse, partners = shifted(space.conflict, 2 * space.length), shifted(space.conflict, 3 * space.length)
    for at in range(0, free, LANES):
        store(inverse, at, one / load(values, at))
    for at in range(0, free, LANES):
        own, count, total = load(values, at), splat(0.0), splat(0.0)
        for i in range(free):
            entry = load(entries, i * space.stride + at)
            loss = entry * entry * splat(inverse[i])
            count, total = count + is_below(loss, own), total + minimum(loss, own)
        store(partners, at, count)
        store(space.conflict, side * space.length + at, total * load(inverse, at) + splat(free - 2.0) - count)
    wanted, hits = (need if side == UP else free - need) - 1, 0
    for place in range(free):
        space.marked[hits] = place
        hits += partners[place] < wanted
    return hits


@helper
def take(space: Space, frame: Frame, side: int, count: int) -> bool:
    """Fix (UP) or drop (DOWN) the marked rows. False if that leaves no subset that could win."""
    head, marked, n = frame.head, space.marked, space.columns
    free, need = head[FREE], space.size - head[FIXED]
    if count > (need if side == UP else free - need):
        return False
    left = free - count
    if head[KNOWN + side] == FULL and count * free * free <= n * (left * left + 24 * n * n):
        space.counts[WORK] += count * free * free // 8
        for turn in range(count):
            if not _pivot(space, frame, side, marked[turn]):
                return False
    else:
        head[KNOWN + side] = STALE
    if side == UP:
        for turn in range(count):
            space.fixed[head[FIXED] + turn] = candidates(frame)[marked[turn]]
        head[FIXED] += count
    _close_up(space, frame, count)
    return True


@inlined
def _pivot(space: Space, frame: Frame, side: int, place: int) -> bool:
    """One step of a Cholesky factorisation, which makes it as stable as one."""
    free, entries, values = frame.head[FREE], matrix(space, frame, side), diagonal(space, frame, side)
    if not values[place] > 0:
        return False
    source, inverse = shifted(entries, place * space.stride), splat(1 / values[place])
    for at in range(0, free, LANES):
        part = load(source, at) * inverse
        store(values, at, load(values, at) - part * load(source, at))
        store(space.wide, at, load(source, at))
    for at in range(0, free, LANES):
        part = load(space.wide, at) * inverse
        for i in range(free):
            store(entries, i * space.stride + at, load(entries, i * space.stride + at) - splat(space.wide[i]) * part)
    return True


@inlined
def _close_up(space: Space, frame: Frame, count: int) -> None:
    """Fill the marked places with the last candidates that stay."""
    marked, movers, rows = space.marked, shifted(space.marked, space.length), candidates(frame)
    last, left = frame.head[FREE] - 1, frame.head[FREE] - count
    holes, highest = 0, count - 1
    while holes < count and marked[holes] < left:
        while marked[highest] == last:
            highest, last = highest - 1, last - 1
        movers[holes], rows[marked[holes]] = last, rows[last]
        holes, last = holes + 1, last - 1
    for side in range(2):
        if frame.head[KNOWN + side] != STALE:
            values = diagonal(space, frame, side)
            for hole in range(holes):
                values[marked[hole]] = values[movers[hole]]
        if frame.head[KNOWN + side] == FULL:
            entries, stride = matrix(space, frame, side), space.stride
            for hole in range(holes):
                target, source = shifted(entries, marked[hole] * stride), shifted(entries, movers[hole] * stride)
                scaled_copy(target, 1.0, source, left + count)
            for hole in range(holes):
                target, source = shifted(entries, marked[hole]), shifted(entries, movers[hole])
                for i in range(left):
                    target[i * stride] = source[i * stride]
    frame.head[FREE] = left
