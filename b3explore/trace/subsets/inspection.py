"""The audit of a whole trace, and of some of its folds."""

import random
from collections.abc import Iterable, Iterator
from typing import NamedTuple, Protocol, Self

from b3explore import text
from b3explore.search.events import BoundEvent, Event, FoldEvent
from b3explore.search.result import Result
from b3explore.task import Task
from b3explore.trace.log import EventLog
from b3explore.trace.subsets.audit import Auditor
from b3explore.trace.subsets.replay import Situation, replay
from b3explore.trace.subsets.unfolding import ranking_after

SAMPLED_FOLDS = 3


class Unfoldable(Protocol):
    task: Task
    events: EventLog
    opened: dict[int, Self]

    @property
    def result(self) -> Result: ...

    def search_again(self, fold: FoldEvent) -> Self: ...


class Coverage(NamedTuple):
    prunes: int  # that were rechecked
    folds: int  # of the trace itself
    opened: int  # of those
    share: float  # of the subsets settled: those that no unopened fold hides, at any depth

    def __str__(self) -> str:
        checked = f"{text.count(self.prunes, 'prune')} rechecked"
        if not self.folds:
            return checked
        opened = f"with {self.opened:,} of {text.count(self.folds, 'fold')} opened"
        return f"{checked}, {opened}; that covers {text.percent(self.share)} of the subsets"


class Findings(list[Event]):
    """The unsound events. In a trace with folds, `coverage` says how much was looked at."""

    coverage: Coverage

    def __repr__(self) -> str:
        return super().__repr__() + (f" ({self.coverage})" if self.coverage.folds else "")


class Inspector:
    """Opens `sample` folds, the larger the likelier, and one within each of those; and every fold opened before.

    A fold is unsound if a prune in it is, or if it holds a subset that should have been ranked and was not.
    """

    def __init__(self, trace: Unfoldable, sample: float = SAMPLED_FOLDS) -> None:
        self._trace, self._sample, self._inner_prunes = trace, sample, 0
        self.auditor, self.findings = Auditor(trace.task), Findings()
        self.hidden = 0

    @property
    def prunes(self) -> int:
        return self.auditor.prunes + self._inner_prunes

    def examine(self, situations: Iterable[Situation] | None = None) -> Iterator[None]:
        """Fills `findings`, a little at each `next`."""
        trace, folds, updates, settled = self._trace, list[FoldEvent](), list[BoundEvent](), 0

        def noted(situation: Situation) -> Situation:
            nonlocal settled
            settled += (event := situation.event).settled
            if isinstance(event, FoldEvent):
                folds.append(event)
            elif isinstance(event, BoundEvent):
                updates.append(event)
            return situation

        yield from self.auditor.examine(map(noted, situations or replay(trace.task, trace.events)))
        self.findings += self.auditor.unsound
        lots, opened, left = random.Random(0), 0, self._sample
        for fold in sorted(folds, key=lambda fold: lots.expovariate(fold.nodes)):
            if (inside := trace.opened.get(fold.step)) is None and (left := left - 1) < 0:
                self.hidden += fold.settled
                continue
            inside, opened = inside or trace.search_again(fold), opened + 1
            inspector = Inspector(inside, self._sample if self._sample == float("inf") else min(self._sample, 1))
            yield from inspector.examine()
            self._inner_prunes, self.hidden = self._inner_prunes + inspector.prunes, self.hidden + inspector.hidden
            if inspector.findings or self._was_missed(inside, [u for u in updates if u.step <= fold.step + fold.finds]):
                self.findings.append(fold)
        self.findings.sort(key=lambda event: event.step)
        self.findings.coverage = Coverage(self.prunes, len(folds), opened, 1 - self.hidden / max(settled, 1))

    def _was_missed(self, inside: Unfoldable, updates: list[BoundEvent]) -> bool:
        task, ranking = self._trace.task, ranking_after(self._trace.task, updates)
        known, sign = {subset for _, subset in ranking.best}, task.criterion.sign
        limit = sign * task.level(ranking.bound) + task.criterion.tolerance(ranking.bound)
        return any(entry.subset not in known and sign * entry.value > limit for entry in inside.result.ranking)
