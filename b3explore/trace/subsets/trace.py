"""The trace of a search of subsets."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import islice
from numbers import Real
from typing import Any, Self, cast

from b3explore.errors import InputError, whole_number
from b3explore.problems.problem import Rows
from b3explore.search.events import EVENT_TYPES, BoundEvent, BranchEvent, Event, FoldEvent, PruneEvent, TestEvent
from b3explore.search.result import Ranked, Result
from b3explore.task import Task
from b3explore.trace.log import EventLog
from b3explore.trace.storage import Record
from b3explore.trace.subsets import file, unfolding
from b3explore.trace.subsets.audit import NEAR, Auditor, is_near_miss
from b3explore.trace.subsets.ceilings import Ceilings, Stored
from b3explore.trace.subsets.inspection import SAMPLED_FOLDS, Findings, Inspector
from b3explore.trace.subsets.replay import Situation, replay
from b3explore.trace.subsets.sentences import Narrator
from b3explore.trace.subsets.tree import SubsetTree
from b3explore.trace.trace import Moment, Trace
from b3explore.trace.tree import NEVER


class SubsetTrace(Trace, method=Task.method):
    kinds = tuple(EVENT_TYPES)
    task: Task
    narrator: Narrator
    opened: dict[int, Self]
    _tree: SubsetTree

    def __init__(
        self, task: Task, events: EventLog, result: Result | None = None, stored: Stored | None = None
    ) -> None:
        super().__init__(task, events, result)
        self._tree, self._stored = SubsetTree(task, events), stored or {}
        self._ceilings = Ceilings(task, self._tree, self._stored)

    def why(self, subset: Rows) -> Event:
        event = self.settler(subset)
        return self.unfold(event.step).why(subset) if event.kind == "fold" else event

    def settler(self, subset: Rows) -> Event:
        """As `why`, but it stops at a fold."""
        tree = self.tree()
        if (step := tree.resolved[tree.holder(set(self.task.full_subset(subset)))]) != NEVER:
            return self.events[step]
        raise self._still_open("subset")

    def score(self, subset: Rows) -> Ranked:
        rows = self.task.full_subset(subset)
        return self.task.ranked(rows, self.task.criterion.value(rows))

    def unfold(self, moment: Moment) -> Self:
        if (owner := self.owner(moment)) is not self:
            return owner.unfold(moment)
        if not isinstance(fold := self.event_at(moment), FoldEvent):
            raise InputError(f"Step {fold.step} is a {fold.kind} event. Give a fold, such as trace.find('fold').")
        if fold.step not in self.opened:
            self.opened[fold.step] = self.search_again(fold)
        return self.opened[fold.step]

    def audit(self, folds: int | str = SAMPLED_FOLDS) -> Findings:
        inspector = Inspector(self, math.inf if folds == "all" else whole_number("folds", folds, 0))
        for _ in inspector.examine():
            pass
        return inspector.findings

    def counterexample(self, moment: Moment) -> Ranked | None:
        if (owner := self.owner(moment)) is not self:
            return owner.counterexample(moment)
        event = self.event_at(moment)
        if isinstance(event, FoldEvent):
            inside, ranked = self.unfold(event), {update.subset for update in self._updates(event.step + event.finds)}
            lost = [*map(inside.counterexample, inside.audit()), *inside.result.ranking]
            bound = self.task.level(self.events[event.step + event.finds].bound)
            limit = self.task.criterion.sign * bound + self.task.criterion.tolerance(bound)
            return next(
                (e for e in lost if e and e.subset not in ranked and self.task.criterion.sign * e.value > limit), None
            )
        if isinstance(event, TestEvent):
            return None
        if not isinstance(event, PruneEvent):
            raise InputError(f"Step {event.step} is a {event.kind} event. Give a prune, such as one from audit().")
        subset = Auditor(self.task).counterexample(event, self.situation(event).node)
        return None if subset is None else self.score(subset)

    def near_misses(self, tolerance: float = NEAR) -> list[Event]:
        return [event for event in self.events if is_near_miss(event, tolerance)]

    def what_if(self, moment: Moment, bound: float) -> list[TestEvent]:
        if (owner := self.owner(moment)) is not self:
            return owner.what_if(moment, bound)
        event, criterion = self.event_at(moment), self.task.criterion
        if not isinstance(bound, Real) or math.isnan(bound) or (bound < 0 and criterion.worst == 0):
            raise InputError(f"B must be a number that a subset could score, not {bound!r}.")
        node, method, tests = self.situation(event).node, self.strategy.test, []
        for direction in criterion.directions if node.is_open else ():
            if verdict := criterion.test(direction, method, node.fixed, node.candidates, self.task.level(float(bound))):
                found = tuple(node.candidates.tolist()), tuple(verdict.values.tolist()), verdict.threshold
                tests.append(TestEvent(event.step, event.node, float(bound), 0, direction, method, *found))
        return tests

    @classmethod
    def from_lines(cls, header: Record, lines: Iterator[Record], code: Any) -> Self:
        return cls(*file.decode(header, lines, code))

    def encoded(self) -> bytes:
        whole = self.as_it_stands()
        # Without its code, the ceilings of a criterion of one's own could not be worked out again.
        ceilings = whole.ceilings(len(whole.events) - 1) if self.task.has_code else None
        return file.encode(self.task, whole.events, whole.result, ceilings)

    def twin(self) -> Self:
        twin = type(self)(self.task, self.events, self._result, self._stored)
        twin.opened = self.opened
        return twin

    def tree(self, steps: int | None = None) -> SubsetTree:
        return cast(SubsetTree, super().tree(steps))

    def worked_out(self, step: int) -> SubsetTree:
        self.ceilings(step)
        return self._tree

    def sentences(self, start: int) -> Iterator[str]:
        return map(self.narrator, self._situations(start))

    def decisions(self) -> Iterator[tuple[Event, object]]:
        for event in self.events:
            if event.kind not in ("node", "test"):
                side = event.first if isinstance(event, BranchEvent) else event.detail
                yield event, (event.kind, side, sorted(event.touched))

    def search_again(self, fold: FoldEvent) -> Self:
        ranking = unfolding.ranking_after(self.task, self._updates(fold.step))
        return type(self)(*unfolding.search_again(self.task, self.situation(fold.step).node, fold, ranking))

    def _updates(self, last: int) -> list[BoundEvent]:
        events = (self.events[step] for step in self.tree(last + 1).updates if step <= last)
        return [event for event in events if isinstance(event, BoundEvent)]

    def ceilings(self, step: int) -> Ceilings:
        """Worked out at least as far as that step."""
        if step >= (known := len(self._tree.possible)):
            for situation in islice(self._situations(known), step + 1 - known):
                self.take_in(situation)
        return self._ceilings

    def take_in(self, situation: Situation) -> None:
        """Grow the tree and the ceilings by this event, if it is the first that they lack."""
        if situation.event.step == len(self._tree.focus):
            self._tree.add(situation.event)
        if situation.event.step == len(self._tree.possible):
            self._ceilings.add(situation)

    def situation(self, moment: Moment) -> Situation:
        return next(self._situations(self.event_at(moment).step))

    def _situations(self, start: int) -> Iterator[Situation]:
        """From a step on. Following the events from the start of its node is enough."""
        tree = self.tree(start + 1)
        entered = bisect_right(tree.entries, start)
        entry = start if self.events[start].kind == "finish" or not entered else tree.entries[entered - 1]
        events = map(self.events.__getitem__, range(entry, len(self.events)))
        return islice(replay(self.task, events, bisect_left(tree.updates, entry)), start - entry, None)

    def _row(self, row: int | str) -> int:
        return self.task.problem.rows(row)[0]
