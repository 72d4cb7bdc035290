"""Orders of search: which open node comes next. Depth-first needs only the engine's stack."""

import heapq
from collections.abc import Callable, Sequence
from itertools import count
from typing import Any

from b3explore.errors import InputError
from b3explore.search.node import Node

Order = Callable[[Sequence[Node]], Node]
ORDERS = {"depth": "depth-first", "best": "best-first", "breadth": "breadth-first"}
MOST_OPEN = 10_000


class OpenList:
    """The nodes that wait for their turn. `entries` is a heap, or for a function the nodes from the oldest on."""

    def __init__(self, order: str | Order, sign: int) -> None:
        self.order, self._sign, self._serial = order, sign, count()
        self.entries: list[tuple[float, int, Node]] = []

    def add(self, *nodes: Node) -> None:
        """Where ceilings tie, the one that depth-first would take goes first. Breadth-first reads left to right."""
        for node in sorted(nodes, key=lambda node: len(node.fixed)) if self.order == "breadth" else nodes:
            if self.order == "best":
                heapq.heappush(self.entries, (-self._sign * node.ceiling, -next(self._serial), node))
            else:
                self.entries.append((0, next(self._serial), node))

    def move_next_to(self, stack: list[Node]) -> None:
        """Onto the stack before it leaves the list, so that Ctrl-C can never lose it."""
        place = place_of_choice(self.order, [node for _, _, node in self.entries]) if callable(self.order) else 0
        stack.append(self.entries[place][2])
        if callable(self.order):
            del self.entries[place]
        else:
            heapq.heappop(self.entries)


def place_of_choice(order: Callable[[Any], object], nodes: list[Any]) -> int:
    """Asks an order of one's own."""
    chosen = order(nodes[:])
    for place, node in enumerate(nodes):
        if node is chosen:
            return place
    raise InputError(
        f"The order returned {chosen!r:.60}, which is not an open node. "
        "Return an element of the list that it is given, not a position in it."
    )
