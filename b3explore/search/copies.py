"""Rows that are copies of each other. Of subsets that differ only in which copies they take, one is enough to search:
the one that takes the earliest."""

from collections.abc import Iterator
from itertools import combinations, islice, product

import numpy as np

from b3explore.search.criterion import Searchable
from b3explore.search.events import Subset
from b3explore.search.node import Node

ALONE = -1


class Copies:
    """`labels` are equal for rows that are interchangeable. A subset with more than `most` of a kind is singular."""

    def __init__(self, labels: np.ndarray, most: int, root: Node) -> None:
        free = np.sort(root.candidates)
        self._sorted = rows = free[np.argsort(labels[free], kind="stable")]
        is_first = np.concatenate(([True], labels[rows[1:]] != labels[rows[:-1]]))[: len(rows)]
        starts, kinds = np.flatnonzero(is_first), is_first.cumsum() - 1
        self._start, self._count = np.zeros((2, len(labels)), np.intp)
        self._start[rows], self._count[rows] = starts[kinds], np.diff(starts, append=len(rows))[kinds]
        self.originals = np.full(len(labels), ALONE)
        self.originals[rows] = np.where(self._count[rows] > 1, rows[starts[kinds]], ALONE)
        self.surplus = np.zeros(len(labels), bool)
        self.surplus[rows] = np.arange(len(rows)) - starts[kinds] >= most

    def spare(self, node: Node) -> np.ndarray:
        """The candidates that are one too many, or come after a copy that has been dropped."""
        is_gone = np.ones(len(self.originals), bool)
        is_gone[node.fixed] = is_gone[node.candidates] = False
        gaps = np.concatenate(([0], is_gone[self._sorted].cumsum()))
        before = np.zeros(len(is_gone), np.intp)
        before[self._sorted] = gaps[:-1]
        rows = node.candidates
        return self.surplus[rows] | (before[rows] > gaps[self._start[rows]])

    def equals(self, subset: Subset, most: int) -> Iterator[Subset]:
        """Up to `most` subsets that differ from this one only by copies, itself perhaps among them."""
        alone, taken = [], dict[int, int]()
        for row in subset:
            if (original := int(self.originals[row])) == ALONE:
                alone.append(row)
            else:
                taken[original] = taken.get(original, 0) + 1
        kinds = (self._sorted[self._start[row] :][: self._count[row]].tolist() for row in taken)
        ways = [islice(combinations(kind, count), most) for kind, count in zip(kinds, taken.values(), strict=True)]
        for parts in islice(product(*ways), most):
            yield tuple(sorted([*alone, *(row for part in parts for row in part)]))


def copies_of(criterion: Searchable, root: Node) -> Copies | None:
    twins = criterion.twins()
    if twins is None or (twins[0] == np.arange(len(twins[0]))).all():
        return None
    if len(np.unique(twins[0][root.candidates])) == len(root.candidates):
        return None
    return Copies(*twins, root)
