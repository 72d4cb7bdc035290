"""The upper bounds of a recorded search. The search does not pay for them: they are worked out afterwards."""

import heapq
import math
from collections.abc import Mapping, Sequence

import numpy as np

from b3explore.search.ceilings import ceiling_of
from b3explore.search.events import BranchEvent, Direction, EvaluateEvent, FoldEvent, PruneEvent
from b3explore.search.node import Node
from b3explore.task import Task
from b3explore.trace.subsets.replay import Situation
from b3explore.trace.subsets.tree import SubsetTree
from b3explore.trace.tree import Shape

Stored = Mapping[int, Sequence[float]]
# With this many rows left, one more test finds the best of them sooner than a bound for each.
FEW_ROWS = 2


class Ceilings:
    """Fills in the ceilings of the tree: give `add` each situation in order.

    `stored` holds `of_event` for a criterion whose code is not at hand.
    """

    def __init__(self, task: Task, tree: SubsetTree, stored: Stored) -> None:
        self._task, self._tree, self._stored = task, tree, stored
        self._criterion, self._sign, self._directions = task.criterion, task.criterion.sign, task.directions
        self.of_vertex = tree.ceiling
        # Only the user's code may be absent or broken, and then the events still tell something.
        self._excused = (Exception,) if task.has_code else ()
        self._open: list[tuple[float, int]] = []  # a heap, from which settled vertices leave when they surface
        self._conceded = -math.inf  # signed: the best ceiling that was cut for being within the gap
        self._owed = -math.inf  # signed: the best that the latest leaf or fold has found, until B takes it in

    def at(self, step: int) -> float:
        """Of the vertex that a step is about."""
        return self._tree.ceiling_at(self._tree.focus[step], step)

    def of_event(self, step: int) -> list[float]:
        """The new ceilings that a step brought: the root's, both children's, or that of a whole cut."""
        if step == 0:
            return [self.of_vertex[0]]
        for vertex in self._tree.resolved_by(step)[:1]:
            if children := self._tree.children(vertex):
                return [self.of_vertex[child] for child in children]
            return [self.at(step)] if vertex in self._tree.revised else []
        return []

    def add(self, situation: Situation) -> None:
        event, node, tree, sign = situation.event, situation.node, self._tree, self._sign
        stored = self._stored.get(event.step)
        if event.step == 0:
            self._born(stored[0] if stored else self._own(node, None, None, None))
        if isinstance(event, BranchEvent | PruneEvent):
            vertex = tree.resolved_by(event.step)[0]
            found = stored or self._worked_out(event, node, self.of_vertex[vertex])
            if not tree.count[vertex]:
                tree.revised[vertex] = event.step, found[0]  # the ceiling that failed
            else:
                self._born(found[0])
                self._born(found[1])
            if isinstance(event, PruneEvent) and self._task.gap and event.method != "copies":
                self._conceded = max(self._conceded, sign * self.at(event.step))
        if self._criterion.joint and isinstance(event, EvaluateEvent | PruneEvent):
            value = event.value if isinstance(event, EvaluateEvent) else self.at(event.step)
            if value == self._criterion.worst:
                tree.shape[tree.focus[event.step]] = Shape.INFEASIBLE
        while self._open and tree.resolved[self._open[0][1]] <= event.step:
            heapq.heappop(self._open)
        if isinstance(event, FoldEvent) and self._task.gap:
            missed = self._tighter(self.at(event.step), self._task.level(event.value))
            self._conceded = max(self._conceded, sign * missed)
        if isinstance(event, FoldEvent) or (isinstance(event, EvaluateEvent) and event.improves):
            self._owed = sign * event.value
        elif event.kind != "bound":
            self._owed = -math.inf
        best = max(-self._open[0][0] if self._open else -math.inf, self._conceded, self._owed, sign * event.bound)
        tree.possible.append(sign * best)

    def _born(self, ceiling: float) -> None:
        heapq.heappush(self._open, (-self._sign * ceiling, len(self.of_vertex)))
        self.of_vertex.append(ceiling)

    def _worked_out(self, event: BranchEvent | PruneEvent, node: Node, above: float) -> list[float]:
        if isinstance(event, BranchEvent):
            chosen, known = node.marked([event.row]), not self._criterion.wording.determinant
            lacking = self._own(node.dropping(chosen), above, "down", event.alpha if known else None)
            return [lacking, self._own(node.fixing(chosen), above, "up", event.beta if known else None)]
        failed = self._tighter(above, self._failed(event, node))
        if event.whole_node:
            return [failed]
        rest = node.surviving(event.direction, node.marked(event.rows))
        if event.direction == "down":
            return [failed, self._own(rest, above, "up", None)]
        return [self._own(rest, above, "down", None), failed]

    def _own(self, node: Node, above: float | None, changed: Direction | None, reported: float | None) -> float:
        try:
            return ceiling_of(self._criterion, self._directions, node, above, changed)
        except self._excused:
            unbounded = self._sign * math.inf
            return self._tighter(*(unbounded if known is None else known for known in (above, reported)))

    def _failed(self, event: PruneEvent, node: Node) -> float:
        """The best that any subset removed by the prune could have been."""
        if event.method == "fit":
            return self._criterion.worst
        level = self._task.level(event.bound)
        if event.method == "copies":  # they were not cut for what they are worth
            return self._sign * math.inf
        if event.method == "relaxed" and not event.rows:
            return self._own(node, level, None, None)
        if not event.rows:
            return level  # which the node's own ceiling, the one that failed, is tighter than wherever it is known
        if event.method == "pairs":  # the test proves this much, and tells no more
            return level
        if event.method in ("direct", "relaxed") or not self._criterion.wording.determinant:
            return self._sign * max(self._sign * value for value in event.values)
        try:
            return self._best_child(event, node)
        except self._excused:
            return level

    def _best_child(self, event: PruneEvent, node: Node) -> float:
        """α and β say which side of B a child's bound is on, but not what it is."""
        criterion, sign, best = self._criterion, self._sign, -math.inf
        places = np.flatnonzero(node.marked(event.rows))[np.argsort(event.values)]
        while len(places):  # the largest index first, which is nearly always the best
            fixed, others = (
                node.fixed,
                np.concatenate((node.candidates[: places[-1]], node.candidates[places[-1] + 1 :])),
            )
            if event.direction == "up":
                fixed = np.concatenate((fixed, node.candidates[places[-1:]]))
            best, places = max(best, sign * criterion.quick_bound(event.direction, fixed, others)), places[:-1]
            if len(places) < FEW_ROWS:
                continue
            if verdict := criterion.test(event.direction, "index", node.fixed, node.candidates, sign * best):
                places = places[~verdict.hopeless[places]] if len(verdict.values) else places[:0]
        return sign * best

    def _tighter(self, first: float, second: float) -> float:
        return self._sign * min(self._sign * first, self._sign * second)
