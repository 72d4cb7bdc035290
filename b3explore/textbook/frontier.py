"""A node of the textbook loop, and the nodes that wait for their turn."""

import heapq
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count, groupby
from typing import Any

from b3explore.search.orders import place_of_choice
from b3explore.textbook.guide import Relaxed
from b3explore.textbook.strategy import Textbook


@dataclass(slots=True, eq=False)
class Node:
    """What an order of one's own sees. Until it is `relaxed`, its `ceiling` is its parent's."""

    state: Any
    number: int
    parent: int | None
    label: str
    depth: int
    share: int
    ceiling: float
    limit: float  # the tightest ceiling of it and all above it
    move: tuple[int, int, float] | None = None  # its subject, its place, and the distance moved
    relaxed: Relaxed | None = None


class Frontier:
    def __init__(self, strategy: Textbook, sign: int) -> None:
        self._order, self._sign, self._serial = strategy.order, sign, count()
        self._entries: Any = deque() if self._order == "breadth" else []
        self._place = 0

    @classmethod
    def of(cls, strategy: Textbook, sign: int, nodes: list[Node]) -> "Frontier":
        """As if the strategy had put them there itself."""
        frontier, side = cls(strategy, sign), -1 if strategy.first == "up" else 1
        for _, siblings in groupby(sorted(nodes, key=lambda node: node.number), lambda node: node.parent):
            frontier.add(list(siblings)[::side])
        return frontier

    def __len__(self) -> int:
        return len(self._entries)

    def nodes(self) -> list[Node]:
        return [entry[-1] for entry in list(self._entries)]

    def add(self, siblings: Sequence[Node]) -> None:
        """They come in the order in which they are to be searched. Of equal ceilings, the deepest goes first."""
        if self._order == "best":
            for node in siblings:
                heapq.heappush(self._entries, (-self._sign * node.ceiling, -node.depth, next(self._serial), node))
        else:
            self._entries += [(node,) for node in (reversed(siblings) if self._order == "depth" else siblings)]

    def peek(self, wanted: Node | None = None) -> Node:
        """The next node, or the one that is wanted. It stays here until `drop`, so that Ctrl-C cannot lose it."""
        if wanted:
            self._place = self.nodes().index(wanted)
        elif callable(self._order):
            self._place = place_of_choice(self._order, self.nodes())
        else:
            self._place = -1 if self._order == "depth" else 0
        node: Node = self._entries[self._place][-1]
        return node

    def drop(self) -> None:
        if self._order == "best":
            heapq.heappop(self._entries)
        else:
            del self._entries[self._place]
