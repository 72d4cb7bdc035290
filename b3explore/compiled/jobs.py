"""A slice of a search, as plain arrays that any worker can be sent."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from b3explore.search.node import Node

# A node is one byte per row; a dropped row is 0.
CANDIDATE, IS_FIXED = 1, 2


class Job(NamedTuple):
    gain: np.ndarray
    norm: float
    least_gram_bound: float
    size: int
    top: int
    pairs: bool
    nodes: np.ndarray  # a stack: the last is searched first
    values: np.ndarray  # the ranking so far, best first
    subsets: np.ndarray
    work: int  # when to return, in units of roughly a nanosecond
    node_limit: int
    margin: float = 1.0  # tests run against B times this


class Outcome(NamedTuple):
    nodes: np.ndarray  # those not yet settled
    values: np.ndarray
    subsets: np.ndarray
    counts: np.ndarray  # nodes, branchings, tests, evaluations
    work: int


def pack(nodes: Iterable[Node], rows: int) -> np.ndarray:
    listed = list(nodes)
    states = np.zeros((len(listed), rows), np.int8)
    for state, node in zip(states, listed, strict=True):
        state[node.fixed], state[node.candidates] = IS_FIXED, CANDIDATE
    return states


def unpack(states: np.ndarray, size: int) -> list[Node]:
    return [Node.of(np.flatnonzero(state == IS_FIXED), np.flatnonzero(state == CANDIDATE), size) for state in states]
