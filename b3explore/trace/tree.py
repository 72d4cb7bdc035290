"""The binary tree that the events describe.

A prune that fixes or drops rows splits the subsets just as a branching does, so it too gets two
children: the part cut off and the part that goes on. The left child always lacks the rows in question.
"""

from array import array
from collections.abc import Collection, Iterable, Iterator, Sequence
from enum import IntEnum

from b3explore.search.events import (
    BoundEvent,
    BranchEvent,
    EvaluateEvent,
    Event,
    FoldEvent,
    NodeEvent,
    PruneEvent,
    touched_rows,
)
from b3explore.search.node import subsets_in

NEVER = 2**31 - 1


class Shape(IntEnum):
    """What became of a vertex."""

    OPEN = 0
    BRANCH = 1
    NARROWED = 2  # a prune took part of it
    CUT_DOWN = 3
    CUT_UP = 4
    SCORED = 5
    FOLDED = 6


class Tree:
    """Columns with an entry per vertex, in order of creation. Children are adjacent, the left one first."""

    def __init__(self, subsets: int) -> None:
        self.parent = array("i", [-1])
        self.left = array("i", [-1])
        self.born = array("i", [0])  # the step that created it
        self.resolved = array("i", [NEVER])  # the step that gave it its shape
        self.shape = array("b", [Shape.OPEN])
        self.subsets = [subsets]
        self.focus = array("i")  # per event: the vertex that it is about
        self.updates = array("i")  # the steps of the bound events
        self.entries = array("i")  # the steps of the node events
        self.folds = array("i")  # and of the folds
        self._current = 0
        self._branchings: dict[int, tuple[int, int | None]] = {}  # node: its left child, and the row that it split on

    def __len__(self) -> int:
        return len(self.parent)

    def extend(self, events: Iterable[Event]) -> None:
        for event in events:
            self.add(event)

    def add(self, event: Event) -> None:
        if isinstance(event, NodeEvent):
            self._current = self._entered(event)
            self.entries.append(event.step)
        focus = self._current
        if isinstance(event, BranchEvent):
            left = self._split(event.step, Shape.BRANCH, subsets_in(event.free - 1, event.need))
            self._branchings[event.node] = left, event.row
        elif isinstance(event, BoundEvent):
            self.updates.append(event.step)
        elif isinstance(event, EvaluateEvent):
            self._resolve(focus, event.step, Shape.SCORED)
        elif isinstance(event, FoldEvent):
            self._resolve(focus, event.step, Shape.FOLDED)
            self.folds.append(event.step)
        elif isinstance(event, PruneEvent):
            is_down = event.direction == "down"
            if not event.whole_node:
                lacking = event.settled if is_down else self.subsets[focus] - event.settled
                left = self._split(event.step, Shape.NARROWED, lacking)
                focus, self._current = (left, left + 1) if is_down else (left + 1, left)
            self._resolve(focus, event.step, Shape.CUT_DOWN if is_down else Shape.CUT_UP)
        self.focus.append(0 if event.kind == "finish" else focus)

    def children(self, vertex: int, step: int = NEVER - 1) -> tuple[int, ...]:
        left = self.left[vertex]
        return (left, left + 1) if left >= 0 and self.resolved[vertex] <= step else ()

    def resolved_by(self, step: int) -> list[int]:
        """The vertices that an event gave their shape, the upper one first."""
        vertex = self.focus[step]
        return [own for own in (self.parent[vertex], vertex) if own >= 0 and self.resolved[own] == step]

    def path(self, vertex: int) -> Iterator[int]:
        """From the vertex up to the root."""
        while vertex >= 0:
            yield vertex
            vertex = self.parent[vertex]

    def holder(self, subset: Collection[int], events: Sequence[Event], step: int = NEVER - 1) -> int:
        """The deepest vertex that holds the subset, in the tree as it stood at that step."""
        vertex = 0
        while self.children(vertex, step):
            event = events[self.resolved[vertex]]
            has = [row in subset for row in touched_rows(event)]
            vertex = self.left[vertex] + (any(has) if getattr(event, "direction", None) == "up" else all(has))
        return vertex

    def _entered(self, event: NodeEvent) -> int:
        if event.parent is None:
            return 0
        if self.resolved[self._current] == NEVER:  # a driver left it half done, and may come back as its own child
            self._branchings[event.node - 1] = self._current, None
        left, row = self._branchings[event.parent]
        if row is None:
            return left
        side = row in event.fixed
        if self.resolved[left + 1 - side] != NEVER:  # its sibling is done with
            del self._branchings[event.parent]
        return left + side

    def _resolve(self, vertex: int, step: int, shape: Shape) -> None:
        if self.resolved[vertex] != NEVER:
            raise ValueError("a vertex is settled twice")
        self.resolved[vertex], self.shape[vertex] = step, shape

    def _split(self, step: int, shape: Shape, lacking: int) -> int:
        vertex, left = self._current, len(self)
        self._resolve(vertex, step, shape)
        self.left[vertex] = left
        self.parent.extend((vertex, vertex))
        self.left.extend((-1, -1))
        self.born.extend((step, step))
        self.resolved.extend((NEVER, NEVER))
        self.shape.extend((Shape.OPEN, Shape.OPEN))
        self.subsets += [lacking, self.subsets[vertex] - lacking]
        return left
