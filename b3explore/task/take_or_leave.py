"""A search of subsets by the textbook loop: each candidate in turn is left or taken, under the criterion's ceiling."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar

from b3explore.errors import InputError
from b3explore.problems.family import Family
from b3explore.problems.labels import split_labels
from b3explore.problems.problem import Positions
from b3explore.search.events import Status, Subset
from b3explore.search.node import Node
from b3explore.search.result import Ranked, Result, Stats
from b3explore.task.base import Request
from b3explore.task.subsets import Task
from b3explore.task.textbook import TextbookTask
from b3explore.textbook.guide import WHOLE_SPACE, Guide, Relaxed, Solution, countable
from b3explore.textbook.strategy import Textbook


class SubsetGuide(Guide):
    rules: ClassVar[tuple[str, ...]] = ("in-order", "strong")
    answer = "subset"

    def __init__(self, task: Task, strategy: Textbook) -> None:
        super().__init__(task.problem, strategy)
        self.task, self.criterion, self.wording = task, task.criterion, task.wording
        self.subjects, self.noun = task.problem.labels, task.problem.noun
        self.total = countable(task.subsets)

    @cached_property
    def names(self) -> Sequence[str]:
        """On the edges. An item that has only a number is called by it, as in the books."""
        numbers = [str(at + 1) for at in range(len(self.subjects))]
        return numbers if list(self.subjects) == [f"item{number}" for number in numbers] else self.subjects

    def root(self) -> Node:
        return self.task.root()

    def relax(self, state: Node) -> Relaxed:
        criterion = self.criterion
        if not state.is_open:
            return self._scored(next(state.every_subset()))
        whole = criterion.solution(state.fixed, state.candidates) if self.strategy.optimality else None
        if whole is not None and self.task.size in (None, len(whole)):
            return self._scored(whole)
        return Relaxed(float(criterion.ceiling(state.fixed, state.candidates)))

    def _scored(self, rows: Subset) -> Relaxed:
        subset = Positions(sorted(map(int, rows)))
        value = self.criterion.checked(self.criterion.value(subset), subset)
        return Relaxed(value) if value == self.worst else Relaxed(value, (), Solution(value, subset), True)

    def candidates(self, state: Node, relaxed: Relaxed) -> Sequence[int]:
        return sorted(state.candidates.tolist()) if state.is_open else ()

    def edges(self, state: Node, relaxed: Relaxed, subject: int) -> list[tuple[str, float]]:
        return [(f"leave {self.names[subject]}", 0.0), (f"take {self.names[subject]}", 1.0)]

    def child(self, state: Node, subject: int, place: int, key: float) -> Node:
        return (state.fixing if place else state.dropping)(state.marked([subject]))

    def sizes(self, children: Sequence[Node]) -> tuple[int, ...]:
        return tuple(child.subsets for child in children) if self.task.size and self.total != WHOLE_SPACE else ()

    def margin(self, level: float) -> float:
        return abs(self.criterion.threshold(level) - level)

    def words(self, answer: Subset) -> tuple[str, ...]:
        return self.task.problem.names(answer) or ("nothing",)

    def answer_at(self, point: Sequence[float]) -> Subset:
        return self.task.full_subset(Positions(map(int, point)))

    def read(self, given: Any) -> Solution:
        subset = self.task.full_subset(split_labels(given, self.subjects) if isinstance(given, str) else given)
        return Solution(self.criterion.value(subset), subset)

    def holds(self, state: Node, solution: Solution) -> bool:
        return state.holds(solution.answer)


@dataclass(frozen=True)
class TakeOrLeave(TextbookTask):
    subsets: Task = field(kw_only=True)  # the same question, as B³ would take it

    def __post_init__(self) -> None:
        if self.subsets.top > 1:
            raise InputError("The textbook loop finds one best subset. Leave out top, or use the strategy 'b3'.")
        super().__post_init__()

    def new_guide(self) -> Guide:
        guide: Guide = self.family.guide(self.subsets, self.strategy)
        return guide

    @property
    def family(self) -> Family:
        return self.subsets.family

    @property
    def has_code(self) -> bool:
        return self.subsets.has_code

    @property
    def options(self) -> dict[str, Any]:
        return self.subsets.options

    @property
    def query(self) -> dict[str, str]:
        return self.subsets.query

    def ranked(self, solution: Solution) -> Ranked:
        return self.subsets.ranked(solution.answer, solution.value)

    def result(self, best: Solution | None, status: Status, best_possible: float, stats: Stats) -> Result:
        return self.subsets.result([best[:2]] if best else [], status, best_possible, stats, "python")


def subsets_of(request: Request) -> Task | None:
    """Its criterion, size and constraints, if it is a search of subsets by either method."""
    return request.subsets if isinstance(request, TakeOrLeave) else request if isinstance(request, Task) else None
