"""A node of the binary tree, with the test results that still hold for it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import combinations
from math import comb, nan

import numpy as np

from b3explore.search.criterion import RowList, Verdict
from b3explore.search.events import Direction, Method
from b3explore.search.relaxed import Relaxed

Check = tuple[Direction, Method]


def subsets_in(free: int, need: int | None) -> int:
    if need is None:
        return 1 << free
    return comb(free, need) if need >= 0 else 0


@dataclass(slots=True, eq=False)
class Node:
    """The subsets that hold all of `fixed` (F) and `need` (r) of the `candidates` (C); None is any number.

    `fresh` plays the part of Algorithm 3's flags: a test that is missing from it must be run.
    """

    fixed: np.ndarray
    candidates: np.ndarray
    need: int | None
    parent: int | None = None
    fresh: dict[Check, Verdict | None] = field(default_factory=dict)
    tested_at: float | None = None  # the B under which `fresh` was found
    depth: int = 0  # the branchings above it
    ceiling: float = nan  # worked out only for an order that looks at it
    relaxed: Relaxed | None = None  # where its relaxation starts from
    certificate: tuple[float, ...] = ()  # the latest one reported since the node was entered

    @classmethod
    def of(cls, fixed: RowList, candidates: RowList, size: int | None) -> "Node":
        need = None if size is None else size - len(fixed)
        return cls(np.asarray(fixed, np.intp), np.asarray(candidates, np.intp), need)

    @property
    def subsets(self) -> int:
        return subsets_in(len(self.candidates), self.need)

    @property
    def is_open(self) -> bool:
        return len(self.candidates) > 0 if self.need is None else 0 < self.need < len(self.candidates)

    @property
    def only_subset(self) -> tuple[int, ...]:
        return tuple(sorted(self.fixed.tolist() + (self.candidates.tolist() if self.need else [])))

    @property
    def size(self) -> int | None:
        return None if self.need is None else len(self.fixed) + self.need

    def every_subset(self) -> Iterator[tuple[int, ...]]:
        fixed, free = self.fixed.tolist(), self.candidates.tolist()
        for count in range(len(free) + 1) if self.need is None else [self.need]:
            yield from (tuple(sorted([*fixed, *more])) for more in combinations(free, count))

    def holds(self, subset: Iterable[int]) -> bool:
        chosen, fixed = set(subset), set(self.fixed.tolist())
        return fixed <= chosen <= fixed.union(self.candidates.tolist())

    def marked(self, rows: Iterable[int]) -> np.ndarray:
        """Which candidates are among `rows`."""
        wanted = set(rows)
        return np.array([row in wanted for row in self.candidates.tolist()], bool)

    def surviving(self, direction: Direction, hopeless: np.ndarray) -> "Node":
        """What a test leaves: going down it fixes rows, and going up it drops them."""
        return self.fixing(hopeless) if direction == "down" else self.dropping(hopeless)

    def fixing(self, chosen: np.ndarray, parent: int | None = None) -> "Node":
        """F grows and S stays, so α survives and β does not (Remark 7, with the two put right)."""
        rows = self.candidates[chosen]
        need = None if self.need is None else self.need - len(rows)
        return self._child(np.concatenate((self.fixed, rows)), ~chosen, need, parent, "down")

    def dropping(self, chosen: np.ndarray, parent: int | None = None) -> "Node":
        """S shrinks and F stays, so β survives and α does not."""
        return self._child(self.fixed, ~chosen, self.need, parent, "up")

    def _child(
        self, fixed: np.ndarray, kept: np.ndarray, need: int | None, parent: int | None, survivor: Direction
    ) -> "Node":
        fresh: dict[Check, Verdict | None] = {}
        for check, verdict in self.fresh.items():
            if check[0] == survivor and check[1] not in ("pairs", "relaxed", "copies") and verdict is not None:
                values = verdict.values[kept]
                merit = values if verdict.merit is verdict.values else verdict.merit[kept]
                fresh[check] = Verdict(values, verdict.threshold, verdict.hopeless[kept], merit)
        return Node(
            fixed,
            self.candidates[kept],
            need,
            parent,
            fresh,
            self.tested_at,
            self.depth + (parent is not None),
            self.ceiling,
            self.relaxed and self.relaxed._replace(shares=self.relaxed.shares[kept]),
            self.certificate,
        )
