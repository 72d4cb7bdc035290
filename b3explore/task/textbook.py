"""A search by the textbook loop: which problem and strategy, and what came of it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar

from b3explore.errors import InputError, describe_error
from b3explore.problems.family import Family, family_of
from b3explore.search.criterion import Wording
from b3explore.search.events import Status
from b3explore.search.orders import ORDERS
from b3explore.search.result import Ranked, Result, Stats
from b3explore.search.run import Limits, Run
from b3explore.task.base import Request
from b3explore.textbook.guide import Guide, Solution
from b3explore.textbook.loop import Loop, TextbookRun
from b3explore.textbook.standard import Standard
from b3explore.textbook.strategy import Textbook


class TextbookFamily(Family):
    """Problems that only the textbook loop searches. Its narrator is a `Teller`."""

    kind: ClassVar[str]  # as in "top does not apply to an integer program"
    picked = Textbook()

    def menu(self, problem: Any) -> dict[str, Textbook]:
        return {"textbook": Textbook()}

    def race(self, problem: Any) -> list[Any]:
        return [Textbook(order) for order in ORDERS]


@dataclass(frozen=True)
class TextbookTask(Request):
    problem: Any
    strategy: Textbook
    gap: float = 0.0

    method: ClassVar[str] = "textbook"
    measure: ClassVar[str] = "space"

    def __post_init__(self) -> None:
        guide, strategy = self.guide, self.strategy
        takes_functions = len(guide.rules) > 1 or strategy.is_driven
        if strategy.rule and not (takes_functions if callable(strategy.rule) else strategy.rule in guide.rules):
            known = [rule for rule in guide.rules if rule != "usual"]
            remedy = (
                f"Choose from: {', '.join(known)}." if takes_functions else "It branches in one way: leave out rule."
            )
            raise InputError(f"The rule {strategy.rule_name!r} does not apply to {self.problem.name}. {remedy}")
        if strategy.bound and not guide.bounds:
            raise InputError(f"{self.problem.name} has one bound, so there is none to choose. Leave out bound.")

    def new_guide(self) -> Guide:
        guide: Guide = self.family.guide(self.problem, self.strategy)
        return guide

    @cached_property
    def guide(self) -> Guide:
        """For facts and words. Whoever needs bounds makes a new one, since threads cannot share a solver."""
        return self.new_guide()

    @cached_property
    def standard(self) -> Standard:
        return Standard(self.guide, self.gap)

    @property
    def family(self) -> Family:
        return family_of(self.problem)

    @property
    def wording(self) -> Wording:
        return self.guide.wording

    @property
    def has_code(self) -> bool:
        return self.family.has_code

    @property
    def total(self) -> int:
        return self.guide.total

    @property
    def subjects(self) -> Sequence[str]:
        return self.guide.subjects

    @property
    def options(self) -> dict[str, Any]:
        return {"gap": self.gap} if self.gap else {}

    def level(self, bound: float) -> float:
        return self.standard.level(bound)

    def hurdle(self, level: float) -> float:
        return self.standard.hurdle(level)

    def run(self, limits: Limits, spent: float = 0.0, **pacing: Callable[[], Any]) -> TextbookRun:
        return TextbookRun(Loop(self.new_guide(), self.gap), limits, spent=spent, **pacing)

    def ranked(self, solution: Solution) -> Ranked:
        return Ranked((), self.guide.words(solution.answer), solution.value, solution=solution.answer)

    def result(self, best: Solution | None, status: Status, best_possible: float, stats: Stats) -> Result:
        ranking = (self.ranked(best),) if best and status != Status.UNBOUNDED else ()
        return Result(ranking, status, best_possible, stats, self.wording, noun=self.guide.answer)

    def result_of(self, run: Run) -> Result:
        assert isinstance(run, TextbookRun)
        best_possible = run.engine.best_possible()  # first, so that nothing is missed if another thread searches on
        result = self.result(run.engine.best, run.status or Status.STOPPED, best_possible, run.stats)
        return replace(result, note=run.note)

    def failure(self, run: Run, error: BaseException) -> Result:
        result = self.result(run.engine.best, Status.ERROR, -self.guide.worst, run.stats)
        return replace(result, error=describe_error(error))
