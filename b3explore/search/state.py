"""A search under way, and the moves that change it. Each move makes its event, whoever decides on it."""

import copy
import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from b3explore.search import patience
from b3explore.search.ceilings import ceiling_of
from b3explore.search.copies import copies_of
from b3explore.search.criterion import Certified, Searchable, Verdict, failed, judged
from b3explore.search.events import (
    BoundEvent,
    BranchEvent,
    Direction,
    EvaluateEvent,
    Event,
    FoldEvent,
    NodeEvent,
    PruneEvent,
    Subset,
    TestEvent,
)
from b3explore.search.incumbents import Incumbents
from b3explore.search.node import Check, Node
from b3explore.search.orders import OpenList
from b3explore.search.strategy import Strategy


class State:
    """`open_nodes()` always hold every subset not yet settled, so a search may be cut off at any moment.

    The moves act on the node on top of `stack`. Under any order but depth-first, the others are in `waiting`.
    """

    def __init__(self, criterion: Searchable, strategy: Strategy, root: Node, top: int, gap: float) -> None:
        self.criterion, self.strategy, self.root = criterion, strategy, root
        self.directions = strategy.directions(criterion.directions)
        self.stack, self.waiting = [root], OpenList(strategy.order, criterion.wording.sign)
        self.copies = copies_of(criterion, root) if strategy.symmetry else None
        self.incumbents = Incumbents(top, criterion, gap)
        self.step = self.node_id = -1
        self.is_inside = False  # a node has been entered, and is not finished with
        self.owed = 0  # changes to the ranking that are made, but not yet reported
        self.most_open: int | None = 1
        self.dives = 0
        self.conceded: float | None = None  # the highest level above B that was pruned against
        self._is_ordered = strategy.order != "depth"
        self._wants_ceilings = strategy.order not in ("depth", "breadth")

    @property
    def is_unfinished(self) -> bool:
        return bool(self.stack or self.waiting.entries)

    @property
    def bound(self) -> float:
        return self.incumbents.bound

    def open_nodes(self) -> list[Node]:
        entries: list[Any] = [*self.waiting.entries, *self.stack]  # at one stroke: another thread may search
        return [entry if isinstance(entry, Node) else entry[2] for entry in entries]

    def take_over(self, other: "State") -> None:
        """Go on from where another stands, by this strategy. The other is left as it is."""
        nodes = [replace(node, fresh={}, relaxed=None, certificate=()) for node in other.open_nodes()]
        current = [nodes.pop()] if other.is_inside else []
        nodes.sort(key=lambda node: node.parent or 0)
        for node in nodes + current if self._wants_ceilings else ():
            node.ceiling = ceiling_of(self.criterion, self.directions, node)
        for node in nodes if self._is_ordered else ():
            self.waiting.add(node)
        self.stack = current if self._is_ordered else nodes + current
        self.incumbents, self.conceded = copy.deepcopy(other.incumbents), other.conceded
        self.step, self.node_id, self.is_inside, self.most_open = (
            other.step,
            other.node_id,
            other.is_inside,
            other.most_open,
        )

    def enter(self) -> NodeEvent:
        dive = self._is_ordered and bool(self.stack) and self.node_id >= 0
        if not self.stack:
            self.waiting.move_next_to(self.stack)
        node = self.stack[-1]
        node.certificate = ()
        self.node_id, self.is_inside, self.dives = self.node_id + 1, True, self.dives + dive
        return NodeEvent(*self.stamp(), node.parent, tuple(node.fixed.tolist()), tuple(node.candidates.tolist()), dive)

    def verdict(self, check: Check) -> Verdict | None:
        node = self.stack[-1]
        if check[1] == "relaxed":
            verdict = self._relax(check[0], node)
        elif check[1] == "copies":
            verdict = self._find_spares(node)
        else:
            verdict = self.criterion.test(*check, node.fixed, node.candidates, self.incumbents.level)
        node.fresh[check] = verdict if verdict and len(verdict.values) else None
        return verdict

    def _relax(self, direction: Direction, node: Node) -> Verdict | None:
        assert self.criterion.relaxation
        threshold = self.criterion.threshold(self.incumbents.level)
        if ("up", "relaxed") not in node.fresh:  # one Z serves both directions
            node.relaxed = self.criterion.relaxation.tighten(node.fixed, node.candidates, threshold, node.relaxed)
        if node.relaxed is None:
            return None
        verdict = judged(node.relaxed, direction, threshold, self.criterion.wording.sign)
        node.certificate = verdict.certificate
        return verdict

    def _find_spares(self, node: Node) -> Verdict | None:
        """1 for a candidate worth trying, 0 for a spare copy. The test is not reported unless it finds one."""
        if not (self.copies and self.incumbents.may_prune and (spare := self.copies.spare(node)).any()):
            return None
        return Verdict(1.0 - spare, 0.5, spare, 1.0 - spare)

    def report(self, check: Check, verdict: Verdict) -> TestEvent:
        candidates = tuple(self.stack[-1].candidates.tolist())
        values = tuple(verdict.values.tolist())
        return TestEvent(*self.stamp(), *check, candidates, values, verdict.threshold, _proof(verdict))

    def cut(self, check: Check, verdict: Verdict, hit: np.ndarray) -> PruneEvent:
        """Fix (down) or drop (up) the candidates that are `hit`; or if the node itself failed, discard it."""
        node, left = self.stack[-1], 0
        rows: Subset = ()
        values: tuple[float, ...] = ()
        if len(verdict.values):
            rest = node.surviving(check[0], hit)
            rows, values, left = tuple(node.candidates[hit].tolist()), tuple(verdict.values[hit].tolist()), rest.subsets
        if self.incumbents.level != self.incumbents.bound and check[1] not in ("fit", "solved", "copies"):
            self.conceded = self.incumbents.level
        self.stack[-1:] = [self._derived(rest, node, "up" if check[0] == "down" else "down")] if left else []
        self.is_inside = left > 0
        stamp = self.stamp(node.subsets - left)
        return PruneEvent(*stamp, *check, rows, values, verdict.threshold, not left, _proof(verdict))

    def branch(self, position: int, first: Direction) -> BranchEvent:
        node = self.stack[-1]
        chosen = np.zeros(free := len(node.candidates), bool)
        chosen[position] = True
        right = self._derived(node.fixing(chosen, self.node_id), node, "up")
        left = self._derived(node.dropping(chosen, self.node_id), node, "down")
        sooner, later = (right, left) if first == "up" else (left, right)
        sooner.fresh.clear()  # a new call starts Algorithm 3 with every flag raised
        has_room = self._is_ordered and len(self.waiting.entries) + 2 <= self.strategy.max_open
        if has_room:
            self.waiting.add(later, sooner)
        self.stack[-1:], self.is_inside = [] if has_room else [later, sooner], False
        self.most_open = self.most_open and max(self.most_open, len(self.stack) + len(self.waiting.entries))
        verdicts = node.fresh.get(("down", self.strategy.test)), node.fresh.get(("up", self.strategy.test))
        alpha, beta = (float(verdict.values[position]) if verdict else None for verdict in verdicts)
        row = int(node.candidates[position])
        return BranchEvent(*self.stamp(), row, first, node.need, free, alpha, beta, not sooner.is_open)

    def evaluate(self) -> Iterator[Event]:
        subset, old = self.stack[-1].only_subset, self.incumbents.bound
        value = self.criterion.value(subset)
        stamp = self.stamp(1)
        improves = self.incumbents.offer(subset, value)
        self.stack.pop()
        self.is_inside = False
        events: list[Event] = [EvaluateEvent(*stamp, subset, value, improves)]
        if improves:
            events += [BoundEvent(*self.stamp(), old, subset, value, False), *self._offer_equals(subset, value)]
        yield from self.told(events)

    def fold(self, counts: list[int], down: int, finds: list[Subset]) -> Iterator[Event]:
        """Another engine has searched the node, and has had these subsets in its ranking."""
        subsets, incumbents, (nodes, branchings, tests, scored) = self.stack[-1].subsets, self.incumbents, counts
        stamp = self.stamp(subsets)
        updates = [update for subset in finds for update in self._enter_ranking(subset, guess=False)]
        if incumbents.level != incumbents.bound:
            self.conceded = incumbents.level
        self.stack.pop()
        self.is_inside = False
        best = max(
            [stamp[2], *(update.value for update in updates)], key=lambda value: self.criterion.wording.sign * value
        )
        yield FoldEvent(*stamp, nodes, branchings, tests, scored, down, subsets - down - scored, len(updates), best)
        yield from updates

    def hear_of(self, subsets: Iterable[Subset]) -> Iterator[Event]:
        """Subsets that were found elsewhere. Like a guess, they settle nothing."""
        for subset in subsets:
            yield from self._enter_ranking(subset, guess=True, ahead=True)

    def told(self, events: list[Event]) -> Iterator[Event]:
        """Events whose changes are all made already, so that a stop must wait for the last."""
        for count, event in enumerate(events, 1):
            self.owed = len(events) - count
            yield event

    def solution(self) -> Subset | None:
        """The node's best subset, if its relaxation gives that away and it is news. A ranking needs more of a node."""
        node, sign = self.stack[-1], self.criterion.wording.sign
        subset = self.criterion.solution(node.fixed, node.candidates) if self.incumbents.top == 1 else None
        if subset is None or node.size not in (None, len(subset)):
            return None
        return subset if sign * self.criterion.value(subset) > sign * self.incumbents.bound else None

    def solve(self, subset: Subset) -> Iterator[Event]:
        """Pruning by optimality: B rises to the node's own ceiling, which leaves nothing there to beat it."""
        yield from self.offer(subset, relaxed=True)
        yield self.cut((self.directions[-1], "solved"), failed(self.incumbents.bound), np.zeros(0, bool))

    def guess(self, heuristic: str) -> Iterator[Event]:
        """Offer a heuristic's subset. That settles nothing: the search still accounts for it."""
        root = self.root
        with patience.sheltered() as interrupts:
            subset = self.criterion.guess(heuristic, root.fixed, root.candidates, root.size)
            events = list(self.offer(subset, relaxed=False))
        yield from self.told(events)
        if interrupts:
            raise KeyboardInterrupt

    def stamp(self, settled: int = 0) -> tuple[int, int, float, int]:
        """The fields that every event starts with."""
        self.step += 1
        return self.step, max(self.node_id, 0), self.incumbents.bound, settled

    def offer(self, subset: Subset, relaxed: bool) -> Iterator[Event]:
        return self._enter_ranking(subset, guess=True, relaxed=relaxed)

    def _enter_ranking(self, subset: Subset, **origin: bool) -> Iterator[BoundEvent]:
        old = self.incumbents.bound
        if self.incumbents.offer(subset, value := self.criterion.value(subset)):
            yield BoundEvent(*self.stamp(), old, subset, value, **origin)
            yield from self._offer_equals(subset, value)

    def _offer_equals(self, subset: Subset, value: float) -> Iterator[BoundEvent]:
        """The search passes over them, so a longer ranking has to get them here."""
        for equal in self.copies.equals(subset, self.incumbents.top + 1) if self.copies else ():
            old = self.incumbents.bound
            if self.incumbents.offer(equal, value):
                yield BoundEvent(*self.stamp(), old, equal, value, True, copy=True)

    def _derived(self, child: Node, node: Node, changed: Direction) -> Node:
        if self.criterion.joint:
            child.fresh.clear()
        if self._wants_ceilings:
            if math.isnan(node.ceiling):  # the root's
                node.ceiling = ceiling_of(self.criterion, self.directions, node)
            child.ceiling = ceiling_of(self.criterion, self.directions, child, node.ceiling, changed)
        return child


def _proof(verdict: Verdict) -> tuple[float, ...]:
    return verdict.certificate if isinstance(verdict, Certified) else ()
