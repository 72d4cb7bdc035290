"""Algorithm 4 in machine code: search some nodes for a set amount of work, and hand back what is left."""

import hashlib
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numba import njit

from b3explore.compiled.jobs import CANDIDATE, IS_FIXED, Job, Outcome
from b3explore.compiled.pruning import prune, take
from b3explore.compiled.simd import LANES, Pointer, helper, inlined, load, pointer_to, shifted, store
from b3explore.compiled.workspace import (
    BOUND_VERSION,
    BRANCHINGS,
    DOWN,
    EVALUATIONS,
    FIXED,
    FREE,
    FULL,
    HEAD,
    KNOWN,
    LEVEL,
    MARGIN,
    NODES,
    PENDING_PLACE,
    PENDING_SIDE,
    RANKED,
    STALE,
    UP,
    VERSION,
    WORK,
    Frame,
    Space,
    candidates,
    diagonal,
    matrix,
)
from b3explore.criteria.base import EPS
from b3explore.criteria.msv import MOST_PAIRED


def run(job: Job) -> Outcome:
    (rows, n), size = job.gain.shape, job.size
    length = -(-rows // LANES) * LANES
    stride = min(length, MOST_PAIRED) if job.pairs else 0
    if stride and stride % 32 == 0:
        stride += LANES  # rows a power of two apart evict each other from the cache
    # The first child is the one with fewer subsets, which limits how deep first children go.
    depth = 2 * min(size, rows - size) + 2
    heads = np.empty((depth, HEAD + length), np.int64)
    frames = _aligned(depth * 2 * (length + stride * stride)).reshape(depth, -1)
    scratch = _aligned((2 * n + 4) * length + 3 * n * n)
    stack = np.zeros((len(job.nodes) + depth, rows), np.int8)
    stack[: len(job.nodes)] = job.nodes
    values, subsets = np.zeros(job.top), np.zeros((job.top, size), np.int64)
    counts = np.zeros(RANKED + 1, np.int64)
    counts[RANKED] = known = len(job.values)
    values[:known], subsets[:known] = job.values, job.subsets
    levels = np.array([values[-1] * job.margin, job.norm, job.least_gram_bound, job.margin])
    places = np.empty(3 * length + 1, np.int64)
    budget = job.work, job.node_limit
    memory = heads, frames, scratch, places, np.empty((size, n))
    left = _explore(job.gain, stride, stack, len(job.nodes), values, subsets, levels, counts, budget, memory)
    known = counts[RANKED]
    return Outcome(stack[:left].copy(), values[:known], subsets[:known], counts[:WORK], int(counts[WORK]))


def _aligned(count: int) -> np.ndarray:
    """Vectors that straddle two cache lines cost double."""
    spare = np.zeros(count + LANES)
    skip = -spare.ctypes.data // 8 % LANES
    return spare[skip : skip + count]


def _entry_point(sources: str) -> Callable[..., int]:
    """Numba's disk cache watches only this file; `sources`, as a closure, makes it watch the rest."""

    def explore(
        gain: np.ndarray,
        stride: int,
        stack: np.ndarray,
        waiting: int,
        values: np.ndarray,
        subsets: np.ndarray,
        levels: np.ndarray,
        counts: np.ndarray,
        budget: tuple[int, int],
        memory: tuple[np.ndarray, ...],
    ) -> int:
        _ = sources
        heads, frames, scratch, places, leaf = memory
        rows, n = gain.shape
        length, top = heads.shape[1] - HEAD, len(values)
        conflict = shifted(pointer_to(scratch), 2 * n * length)
        space = Space(
            pointer_to(gain), n, subsets.shape[1], length, stride,
            pointer_to(places), shifted(pointer_to(places), length),
            pointer_to(scratch), shifted(conflict, 4 * length), conflict, pointer_to(levels), pointer_to(counts),
        )  # fmt: skip
        stacks = pointer_to(heads), heads.shape[1], pointer_to(frames), frames.shape[1]
        depth = -1
        while (depth >= 0 or waiting) and space.counts[WORK] < budget[0] and space.counts[NODES] < budget[1]:
            space.counts[NODES] += 1
            if depth < 0:
                depth, waiting = 0, waiting - 1
                _load(space, _frame(stacks, depth), shifted(pointer_to(stack), waiting * rows), rows)
            frame = _frame(stacks, depth)
            if not _enter(space, frame, top == 1 or space.counts[RANKED] == top):
                depth -= 1
            elif 0 < space.size - frame.head[FIXED] < frame.head[FREE]:
                depth += 1
                _branch(space, frame, _frame(stacks, depth))
            else:
                depth -= 1
                _gather_leaf(space, frame, pointer_to(leaf))
                _offer(space, np.linalg.norm(leaf, -2), pointer_to(values), pointer_to(subsets), top)
        for level in range(depth + 1):
            _unload(space, _frame(stacks, level), shifted(pointer_to(stack), (waiting + level) * rows), rows)
        return waiting + depth + 1

    return njit(cache=True, nogil=True, error_model="numpy")(explore)


@inlined
def _frame(stacks: tuple[Pointer, int, Pointer, int], depth: int) -> Frame:
    return Frame(shifted(stacks[0], depth * stacks[1]), shifted(stacks[2], depth * stacks[3]))


@helper
def _load(space: Space, frame: Frame, states: Pointer, rows: int) -> None:
    head = frame.head
    head[FIXED] = head[FREE] = 0
    head[VERSION] = head[PENDING_PLACE] = -1
    for row in range(rows):
        if states[row] == IS_FIXED:
            space.fixed[head[FIXED]] = row
            head[FIXED] += 1
        elif states[row] == CANDIDATE:
            candidates(frame)[head[FREE]] = row
            head[FREE] += 1


@helper
def _unload(space: Space, frame: Frame, states: Pointer, rows: int) -> None:
    head = frame.head
    for row in range(rows):
        states[row] = 0
    for place in range(head[FIXED]):
        states[space.fixed[place]] = IS_FIXED
    for place in range(head[FREE]):
        states[candidates(frame)[place]] = CANDIDATE
    if head[PENDING_PLACE] >= 0:
        states[candidates(frame)[head[PENDING_PLACE]]] = IS_FIXED if head[PENDING_SIDE] == UP else 0


@inlined
def _enter(space: Space, frame: Frame, may_prune: bool) -> bool:
    """Make the decision that leads to this node, then prune it. False if nothing is left."""
    head = frame.head
    space.counts[WORK] += 100 + head[FREE]
    if head[VERSION] != space.counts[BOUND_VERSION]:
        head[VERSION] = space.counts[BOUND_VERSION]
        head[KNOWN + UP] = head[KNOWN + DOWN] = STALE
    space.marked[0] = head[PENDING_PLACE]
    decisions = int(head[PENDING_PLACE] >= 0)
    if decisions and not take(space, frame, head[PENDING_SIDE], decisions):
        return False
    return prune(space, frame) if may_prune else True


@helper
def _branch(space: Space, frame: Frame, child: Frame) -> None:
    """The first child gets a copy of the frame; the second will reuse the frame itself."""
    head, free = frame.head, frame.head[FREE]
    need = space.size - head[FIXED]
    first = UP if 2 * need <= free else DOWN
    space.counts[BRANCHINGS] += 1 < need < free - 1
    head[PENDING_PLACE], head[PENDING_SIDE] = _decide(space, frame, first), 1 - first
    for at in range(HEAD + free):
        child.head[at] = head[at]
    child.head[PENDING_SIDE] = first
    for side in range(2):
        if head[KNOWN + side] != FULL:
            child.head[KNOWN + side] = STALE
            continue
        source, target = matrix(space, frame, side), matrix(space, child, side)
        for at in range(0, free, LANES):
            store(diagonal(space, child, side), at, load(diagonal(space, frame, side), at))
            for i in range(free):
                store(target, i * space.stride + at, load(source, i * space.stride + at))


@inlined
def _decide(space: Space, frame: Frame, first: int) -> int:
    """The rules `conflict`, `paper` and `promising`, each where the one before lacks its numbers."""
    head, free = frame.head, frame.head[FREE]
    need = space.size - head[FIXED]
    is_last = need == 1 or free - need == 1
    if not is_last and head[KNOWN + UP] == FULL and head[KNOWN + DOWN] == FULL:
        scores, sign = space.conflict, 1.0
        for at in range(0, free, LANES):
            store(scores, at, load(scores, at) * load(scores, space.length + at))
    elif head[KNOWN + first] != STALE and (is_last or head[KNOWN + 1 - first] == STALE):
        scores, sign = diagonal(space, frame, first), 1.0
    elif head[KNOWN + 1 - first] != STALE:
        scores, sign = diagonal(space, frame, 1 - first), -1.0
    else:
        return 0
    best = 0
    for place in range(free):
        if sign * scores[place] > sign * scores[best]:
            best = place
    return best


@helper
def _gather_leaf(space: Space, frame: Frame, leaf: Pointer) -> None:
    """The node's one subset: sorted into `marked`, and its gains into `leaf`."""
    fixed, subset, n = frame.head[FIXED], space.marked, space.columns
    for place in range(space.size):
        row = space.fixed[place] if place < fixed else candidates(frame)[place - fixed]
        while place and subset[place - 1] > row:
            subset[place] = subset[place - 1]
            place -= 1
        subset[place] = row
    for place in range(space.size):
        for column in range(n):
            leaf[place * n + column] = space.gain[subset[place] * n + column]
    space.counts[EVALUATIONS] += 1
    space.counts[WORK] += 4000 + 4 * space.size * n * n


@helper
def _offer(space: Space, value: float, values: Pointer, subsets: Pointer, top: int) -> None:
    size, known = space.size, space.counts[RANKED]
    if known == top and value <= values[top - 1]:
        return
    for rank in range(known):
        same = 0
        while same < size and subsets[rank * size + same] == space.marked[same]:
            same += 1
        if same == size:
            return
    rank = min(known, top - 1)
    space.counts[RANKED] = rank + 1
    while rank and values[rank - 1] < value:
        values[rank] = values[rank - 1]
        for place in range(size):
            subsets[rank * size + place] = subsets[(rank - 1) * size + place]
        rank -= 1
    values[rank] = value
    for place in range(size):
        subsets[rank * size + place] = space.marked[place]
    space.levels[LEVEL] = values[top - 1] * space.levels[MARGIN]
    space.counts[BOUND_VERSION] += 1


_SOURCES = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
_explore = _entry_point(f"{hashlib.sha256(_SOURCES).hexdigest()} {EPS}")
