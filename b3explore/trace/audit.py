"""Rechecking prunes from the criterion's plain definition, with none of the search's shortcuts."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import combinations

import numpy as np

from b3explore.criteria import greedy
from b3explore.search.events import Direction, Event, NodeEvent, PruneEvent, Subset, TestEvent
from b3explore.search.node import Node
from b3explore.task import OWN_CRITERION, Task

# A prune of up to this many subsets can be rechecked one subset at a time.
MOST_ENUMERATED = 5_000


def replay(task: Task, events: Iterable[Event]) -> Iterator[tuple[Event, Node]]:
    """Each event with the node (F, C) as it stood when the event happened."""
    node = task.root()
    for event in events:
        if isinstance(event, NodeEvent):
            fixed, candidates = np.array(event.fixed, np.intp), np.array(event.candidates, np.intp)
            node = Node(fixed, candidates, task.size - len(fixed))
        yield event, node
        if isinstance(event, PruneEvent) and not event.whole_node:
            node = _marked(node.fixing if event.direction == "down" else node.dropping, node, event.rows)


def _marked(change: Callable[[np.ndarray], Node], node: Node, rows: Iterable[int]) -> Node:
    wanted = set(rows)
    return change(np.array([row in wanted for row in node.candidates.tolist()], bool))


class Auditor:
    """The bounds of a named criterion are theorems, so recomputing them settles the matter. Those of a
    criterion of one's own are only claims, so the pruned subsets themselves are examined."""

    def __init__(self, task: Task) -> None:
        self.criterion, self.size = task.criterion, task.size
        self._trusted = task.criterion_name != OWN_CRITERION
        self._sign = self.criterion.wording.sign
        self._value = lru_cache(maxsize=100_000)(self.criterion.value)

    def is_sound(self, event: PruneEvent, node: Node) -> bool:
        if self._trusted:
            return self._is_justified(event, node)
        if self.counterexample(event, node) is not None:
            return False
        return event.settled <= MOST_ENUMERATED or self._is_justified(event, node)

    def counterexample(self, event: PruneEvent, node: Node) -> Subset | None:
        """The best pruned subset that beats B: of all of them if they are few, else of a swap search."""
        trials: list[Subset] = []
        for part in _pruned_parts(event, node):
            if event.settled <= MOST_ENUMERATED or not part.is_open:
                fixed = part.fixed.tolist()
                trials += (tuple(sorted([*fixed, *more])) for more in combinations(part.candidates.tolist(), part.need))
            else:
                start = greedy.select(self.criterion, part.fixed, part.candidates, self.size)
                trials.append(greedy.improve(self.criterion, start, part.candidates))
        best = max(trials, key=lambda subset: self._sign * self._value(subset), default=None)
        return best if best is not None and self._beats(self._value(best), event.bound) else None

    def _beats(self, value: float, bound: float) -> bool:
        return self._sign * value > self._sign * bound + self.criterion.tolerance(bound)

    def _is_justified(self, event: PruneEvent, node: Node) -> bool:
        def may_win(*rows: int) -> bool:
            return self._beats(self._bound(event.direction, node, rows), event.bound)

        if not event.rows:
            return not may_win()
        if event.method != "pairs":
            return not any(map(may_win, event.rows))
        needed = (node.need if event.direction == "up" else len(node.candidates) - node.need) - 1
        others = node.candidates.tolist()
        return all(sum(may_win(row, other) for other in others if other != row) < needed for row in event.rows)

    def _bound(self, direction: Direction, node: Node, rows: tuple[int, ...]) -> float:
        kept = list(rows) if direction == "up" else [row for row in node.candidates.tolist() if row not in rows]
        return self.criterion.bound(direction, node.fixed.tolist() + kept)


def _pruned_parts(event: PruneEvent, node: Node) -> Iterator[Node]:
    """Disjoint nodes that together hold exactly the subsets that the event removed."""
    if event.whole_node:
        yield node
        return
    for row in event.rows:
        lacking, having = _marked(node.dropping, node, [row]), _marked(node.fixing, node, [row])
        part, node = (lacking, having) if event.direction == "down" else (having, lacking)
        if part.subsets:
            yield part


def is_near_miss(event: Event, tolerance: float) -> bool:
    """Whether some index of a test was within `tolerance` of its threshold, relatively (α: absolutely)."""
    if not isinstance(event, TestEvent) or event.method == "pairs" or not math.isfinite(event.threshold):
        return False
    is_alpha = event.direction == "down" and event.threshold == 0 and event.method == "index"
    margin = tolerance * (1 if is_alpha else abs(event.threshold))
    return any(abs(value - event.threshold) <= margin for value in event.values)
