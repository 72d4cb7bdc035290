"""Rechecking prunes from the criterion's plain definition, with none of the search's shortcuts."""

import math
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from b3explore.criteria.base import BoundedCriterion
from b3explore.criteria.own import Own
from b3explore.search.events import Direction, Event, PruneEvent, Subset, TestEvent
from b3explore.search.node import Node
from b3explore.task import Task
from b3explore.trace.subsets.replay import Situation

# A prune of up to this many subsets can be rechecked one subset at a time.
MOST_ENUMERATED = 5_000
NEAR = 1e-7


class Breach(NamedTuple):
    """In this test, the bound with (up) or without (down) `row` beat the bound of the whole node."""

    test: TestEvent
    row: int
    child: float
    parent: float


class Auditor:
    """The bounds of a named criterion are theorems, so recomputing them settles the matter. Those of a
    criterion of one's own are only claims, so the pruned subsets and the claims themselves are examined."""

    def __init__(self, task: Task) -> None:
        self.criterion, self._level = task.criterion, task.level
        self._task, self.prunes = task, 0
        self.unsound: list[Event] = []
        self.breaches: dict[Direction, Breach] = {}  # the first in each direction
        self._trusted = not isinstance(task.criterion, Own)
        self._sign = self.criterion.wording.sign
        self._value = lru_cache(maxsize=100_000)(self.criterion.value)

    def examine(self, situations: Iterable[Situation]) -> Iterator[None]:
        """Fills `unsound`, a little at each `next`. A prune that rests on a false claim is unsound, even if lucky."""
        verdicts: list[tuple[PruneEvent, bool]] = []
        for event, node, *_ in situations:
            if isinstance(event, PruneEvent):
                self.prunes += 1
                if not (is_sound := self.is_sound(event, node)) or not self._trusted:
                    verdicts.append((event, is_sound))
            elif isinstance(event, TestEvent) and not self._trusted and event.direction not in self.breaches:
                self._check_claim(event, node)
            yield
        self.unsound = [event for event, is_sound in verdicts if not is_sound or event.direction in self.breaches]
        self.unsound = self.unsound or [breach.test for breach in self.breaches.values()]

    def _check_claim(self, test: TestEvent, node: Node) -> None:
        if not test.values or test.method == "pairs" or self.criterion.joint:  # a ceiling makes no such claim
            return
        place = test.values.index((min if self._sign < 0 else max)(test.values))
        parent = self.criterion.node_bound(test.direction, node.fixed, node.candidates)
        child = self.criterion.child_bound(test.direction, node.fixed, node.candidates, place)
        if not self._beats(child, parent):
            return
        assert isinstance(self.criterion, Own)
        if not getattr(self.criterion.given, "claims_monotonic", False):
            # A separate bound may be valid though a child's is looser. Only a subset that beats it shows it false.
            part = (node.fixing if test.direction == "up" else node.dropping)(node.marked([test.candidates[place]]))
            if not any(self._beats(self._value(subset), parent) for subset in self._trials(part, part.subsets)):
                return
        self.breaches[test.direction] = Breach(test, test.candidates[place], child, parent)

    def is_sound(self, event: PruneEvent, node: Node) -> bool:
        if event.method == "copies":
            return self._are_spare(event, node)
        if self._trusted:
            return self._is_justified(event, node)
        if self.counterexample(event, node) is not None:
            return False
        return event.settled <= MOST_ENUMERATED or self._is_justified(event, node)

    def counterexample(self, event: PruneEvent, node: Node) -> Subset | None:
        """The best pruned subset that beats B: of all of them if they are few, else of a swap search."""
        if event.method == "copies" and self._are_spare(event, node):
            return None
        trials = [subset for part in _pruned_parts(event, node) for subset in self._trials(part, event.settled)]
        best = max(trials, key=lambda subset: self._sign * self._value(subset), default=None)
        return best if best is not None and self._beats(self._value(best), self._level(event.bound)) else None

    def _are_spare(self, event: PruneEvent, node: Node) -> bool:
        """Whether each subset that was cut is singular, or has an equal that takes earlier copies."""
        copies = self._task.copies
        return bool(
            copies and event.direction == "up" and event.rows and copies.spare(node)[node.marked(event.rows)].all()
        )

    def _trials(self, part: Node, among: int) -> list[Subset]:
        if among <= MOST_ENUMERATED or not part.is_open:
            return list(part.every_subset())
        return [BoundedCriterion.guess(self.criterion, "swaps", part.fixed, part.candidates, part.size)]

    def _beats(self, value: float, bound: float) -> bool:
        return self._sign * value > self._sign * bound + self.criterion.tolerance(bound)

    def _is_justified(self, event: PruneEvent, node: Node) -> bool:
        def may_win(*rows: int) -> bool:
            part = (node.fixing if event.direction == "up" else node.dropping)(node.marked(rows))
            if event.certificate and (relaxation := self.criterion.relaxation):
                proven = relaxation.ceiling(event.certificate, part.fixed, part.candidates)
                return self._beats(proven, self._level(event.bound))
            # The other direction matters only to a driver, who may cut by whichever bound is at hand.
            directions = sorted(self.criterion.directions, key=lambda direction: direction != event.direction)
            bounds = (self.criterion.node_bound(direction, part.fixed, part.candidates) for direction in directions)
            return all(self._beats(self.criterion.rounded(bound), self._level(event.bound)) for bound in bounds)

        if not event.rows:
            return not may_win()
        if event.method != "pairs":
            return not any(map(may_win, event.rows))
        need, others = node.need or 0, node.candidates.tolist()
        needed = (need if event.direction == "up" else len(others) - need) - 1
        return all(sum(may_win(row, other) for other in others if other != row) < needed for row in event.rows)


def _pruned_parts(event: PruneEvent, node: Node) -> Iterator[Node]:
    """Disjoint nodes that together hold exactly the subsets that the event removed."""
    if event.whole_node:
        yield node
        return
    for row in event.rows:
        lacking, having = node.dropping(marked := node.marked([row])), node.fixing(marked)
        part, node = (lacking, having) if event.direction == "down" else (having, lacking)
        if part.subsets:
            yield part


def is_near_miss(event: Event, tolerance: float) -> bool:
    """Whether some index of a test was within `tolerance` of its threshold, relatively (α: absolutely)."""
    if (
        not isinstance(event, TestEvent)
        or event.method in ("pairs", "fit", "copies")
        or not math.isfinite(event.threshold)
    ):
        return False
    is_alpha = event.direction == "down" and event.threshold == 0 and event.method == "index"
    margin = tolerance * (1 if is_alpha else abs(event.threshold))
    return any(abs(value - event.threshold) <= margin for value in event.values)
