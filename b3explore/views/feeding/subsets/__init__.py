"""What a page is told of a search of subsets. js/subsets/ is the other end."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, ClassVar

from b3explore import text
from b3explore.criteria.msv import MinimumSingularValue
from b3explore.problems.plant import PlantModel
from b3explore.search.events import BoundEvent, BranchEvent, EvaluateEvent, Event, FoldEvent, PruneEvent, TestEvent
from b3explore.search.node import Node
from b3explore.trace.subsets.replay import Follower
from b3explore.trace.subsets.trace import SubsetTrace
from b3explore.views.feeding.presenter import Presenter, Record, Told
from b3explore.views.feeding.subsets import bars, facts, findings, questions

# Reading α or β as a value takes an SVD. About a second's worth are sent along; the browser asks for the rest.
READING_WORK, WORK_PER_CALL = 4 * 10**8, 25_000
# Past this, and inside a fold, the tree itself is waited for more than the readings.
MANY_SUBSETS = 10**10
# Past this many multiplications, a heuristic would hold up the first batches.
MOST_GREEDY_WORK = 4 * 10**8


class SubsetPresenter(Presenter):
    columns: ClassVar = {
        "method": "json",
        "threshold": "f8",
        "value": "f8",
        "first": "json",
        "lastRow": "u1",
        "losses": "json",
    }
    trace: SubsetTrace

    def __init__(self, trace: SubsetTrace) -> None:
        super().__init__(trace)
        task = self._task = trace.task
        self._follow, self._total, self._work_left = Follower(task), task.subsets, READING_WORK
        if self._total > MANY_SUBSETS or task.part:
            self._work_left //= 20
        self._shows_losses = isinstance(task.problem, PlantModel) and not task.wording.minimize

    def facts(self) -> Record:
        return super().facts() | facts.describe(self.trace.narrator)

    @property
    def has_folds(self) -> bool:
        return bool(self.trace.tree(0).folds)

    def tell(self, event: Event) -> Told:
        situation = self._follow(event)
        self.trace.take_in(situation)
        test = (event.method, event.threshold) if isinstance(event, TestEvent | PruneEvent) else ("", 0)
        value = event.value if isinstance(event, EvaluateEvent | BoundEvent | FoldEvent) else event.bound
        sides = (event.first, event.last_row) if isinstance(event, BranchEvent) else ("", False)
        sentence, own = self.trace.narrator(situation), (*test, value, *sides, self._losses(event))
        if isinstance(event, TestEvent):
            rows, values = bars.bars(self.trace, event)
            return Told(sentence, own, rows, values, self._readings(event, situation.node, rows))
        if isinstance(event, FoldEvent):
            return Told(sentence, own, (), [event.down / self._total, event.up / self._total], [math.nan] * 2)
        return Told(sentence, own, event.touched)

    def _losses(self, event: Event) -> list[str] | None:
        if not (self._shows_losses and isinstance(event, BoundEvent)):
            return None
        entry = self._task.ranked(event.subset, event.value)
        return [text.number(loss) for loss in (entry.worst_loss, entry.average_loss) if loss is not None]

    def _readings(self, test: TestEvent, node: Node, rows: list[int]) -> list[float]:
        if self._work_left > 0 and self.trace.narrator.is_determinant(test.method):
            height = len(node.fixed) + (len(node.candidates) if test.direction == "down" else 1)
            self._work_left -= len(rows) * (WORK_PER_CALL + 10 * height * self._task.problem.shape[1] ** 2)
            with suppress(Exception):  # a criterion of one's own whose code is absent
                if self._work_left > 0:
                    return bars.readings(self.trace, test, node, rows)
        return [math.nan] * len(rows)

    def audit(self, report: Record) -> Iterator[int]:
        return findings.audit(self.trace, report)

    def why(self, given: Any) -> Record:
        return questions.why(self.trace, given)

    def answer(self, ask: str, step: int, question: Record) -> Record:
        if ask == "readings":
            return questions.readings(self.trace, step)
        return questions.what_if(self.trace, step, question.get("bound", math.nan))

    def references(self) -> list[tuple[str, float]]:
        task = self._task
        rows, columns = task.problem.shape
        size = task.size or 1
        names = ["qr", "rga"] if isinstance(task.criterion, MinimumSingularValue) else []
        if rows * size**2 * (size * columns + 1000) < MOST_GREEDY_WORK and rows * size < 20_000:
            names.append("greedy")
        values = []
        with suppress(Exception):  # a faulty criterion of one's own: the searches themselves report it
            values = [
                (task.criterion.heuristic_name(name) or "a quick guess", task.guess(name).value) for name in names
            ]
        return [(name, value) for name, value in values if math.isfinite(value)]
