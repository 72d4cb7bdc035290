"""The kernel's memory: a stack of frames, one per level of the search, and some scratch.

A frame has two sides. Side UP holds M, the Schur complement of the fixed rows in GGᵀ − B²I, whose
diagonal is β − B². Side DOWN holds N = I − G (G_SᵀG_S − B²I)⁻¹ Gᵀ, whose diagonal is α. The rows to be
fixed must make a positive definite block of M, and the rows to be dropped one of N, so the same code
serves both: to *take* a row on side UP is to fix it, and on side DOWN to drop it.
"""

from typing import NamedTuple

from b3explore.compiled.simd import Pointer, inlined, shifted

UP, DOWN = 0, 1
# How much of a side is up to date.
STALE, DIAGONAL, FULL = 0, 1, 2
# The integers at the head of a frame; the candidates follow them.
FIXED, FREE, KNOWN, VERSION, PENDING_PLACE, PENDING_SIDE, HEAD = 0, 1, 2, 4, 5, 6, 8
# Places in `Space.counts` and `Space.levels`.
NODES, BRANCHINGS, TESTS, EVALUATIONS, WORK, BOUND_VERSION, RANKED = range(7)
LEVEL, NORM, LEAST_GRAM_LEVEL, MARGIN = range(4)


class Space(NamedTuple):
    gain: Pointer  # m x n
    columns: int
    size: int
    length: int  # m, padded
    stride: int  # of M and N: the most candidates for which they are kept, or 0
    fixed: Pointer  # shared by all frames, since a child only appends to it
    marked: Pointer  # places of the candidates about to be taken, ascending
    wide: Pointer  # scratch: 2n rows of `length`
    small: Pointer  # scratch: three n x n matrices
    conflict: Pointer  # two rows of `length`, and two more of scratch
    levels: Pointer
    counts: Pointer


class Frame(NamedTuple):
    head: Pointer
    numbers: Pointer


@inlined
def candidates(frame: Frame) -> Pointer:
    return shifted(frame.head, HEAD)


@inlined
def diagonal(space: Space, frame: Frame, side: int) -> Pointer:
    return shifted(frame.numbers, side * space.length)


@inlined
def matrix(space: Space, frame: Frame, side: int) -> Pointer:
    """Its own diagonal is kept infinite, so that no row counts as its own partner."""
    return shifted(frame.numbers, 2 * space.length + side * space.stride * space.stride)
