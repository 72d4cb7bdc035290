"""A search of subsets: which problem, criterion, strategy and constraints, and what came of it."""

import math
from abc import abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np

from b3explore import text
from b3explore.criteria import catalogue
from b3explore.criteria.base import BoundedCriterion
from b3explore.criteria.gap import best_open
from b3explore.criteria.loss import LocalLoss
from b3explore.criteria.own import Own
from b3explore.errors import InputError, describe_error
from b3explore.problems.family import FAMILIES, Family
from b3explore.problems.plant import PlantModel
from b3explore.problems.problem import Positions, Problem, Rows
from b3explore.search.copies import Copies, copies_of
from b3explore.search.criterion import Wording
from b3explore.search.engine import Engine
from b3explore.search.events import Direction, Status, Subset
from b3explore.search.incumbents import level_of
from b3explore.search.node import Node, subsets_in
from b3explore.search.result import Ranked, Result, Stats
from b3explore.search.run import Limits, Run
from b3explore.search.strategy import PRESETS, Strategy
from b3explore.task.base import Request
from b3explore.task.reserve import Reserve
from b3explore.textbook.strategy import Textbook

OWN_CRITERION = "own"
_MENU = {
    "b3": "both tests",
    "b3plus": "our best",
    "up": "upward tests only",
    "down": "downward only",
    "bb2": "up, one by one",
    "bb1": "down, one by one",
    "textbook": "one bound",
    "brute": "try them all",
}


class SubsetFamily(Family):
    """Problems whose candidates are each taken or left, for B³ or the textbook loop."""

    criteria: ClassVar[tuple[str, ...]]  # the first is the default
    picked: ClassVar[Any] = PRESETS["b3"]

    def menu(self, problem: Problem) -> dict[str, Any]:
        return {f"{name}: {words}": PRESETS.get(name, Textbook()) for name, words in _MENU.items()}

    def race(self, problem: Problem) -> list[Any]:
        return [PRESETS[name] for name in ("up", "down", "b3")]

    @abstractmethod
    def criterion(self, name: str, problem: Problem, root: Node) -> BoundedCriterion: ...


class Part(NamedTuple):
    """What makes a task the inside of a fold: the ranking that stood then, and the nodes that the fold took."""

    inherited: tuple[Subset, ...]
    nodes: int


@dataclass(frozen=True)
class Task(Request):
    problem: Problem
    criterion: BoundedCriterion
    criterion_name: str
    strategy: Strategy
    size: int | None  # None: any
    top: int
    include: Subset
    exclude: Subset
    gap: float = 0.0
    part: Part | None = None

    method: ClassVar[str] = "subsets"
    measure: ClassVar[str] = "subsets"

    @property
    def family(self) -> SubsetFamily:
        """That of its criterion. One of the user's own makes any problem a plain list of candidates."""
        return named_criteria()["msv" if self.has_code else self.criterion_name]

    @property
    def wording(self) -> Wording:
        return self.criterion.wording

    @property
    def has_code(self) -> bool:
        return self.criterion_name == OWN_CRITERION

    def root(self) -> Node:
        return root_of(self.problem, self.size, self.include, self.exclude)

    @property
    def subsets(self) -> int:
        free = self.problem.shape[0] - len(self.include) - len(self.exclude)
        return subsets_in(free, None if self.size is None else self.size - len(self.include))

    @property
    def total(self) -> int:
        return self.subsets

    @property
    def subjects(self) -> tuple[str, ...]:
        return self.problem.labels

    @property
    def directions(self) -> list[Direction]:
        """Those in which the search tests."""
        return self.strategy.directions(self.criterion.directions)

    def level(self, bound: float) -> float:
        return level_of(bound, self.gap, self.criterion.sign)

    def hurdle(self, level: float) -> float:
        return self.criterion.threshold(level)

    @property
    def has_default_size(self) -> bool:
        return self.size == catalogue.default_size(self.criterion_name, self.problem)

    @property
    def options(self) -> dict[str, Any]:
        return {
            "size": None if self.has_default_size else self.size or "any",
            "criterion": self.criterion.given if isinstance(self.criterion, Own) else self.criterion_name,
            "top": self.top,
            "include": self.include,
            "exclude": self.exclude,
            **({"gap": self.gap} if self.gap else {}),
        }

    @property
    def query(self) -> dict[str, str]:
        return {
            "criterion": self.criterion_name * (self.criterion_name != self.family.criteria[0]),
            "size": str(self.size) * (not self.has_default_size),
            "top": str(self.top) * (self.top > 1),
            **super().query,
            "include": ",".join(self.problem.names(self.include)),
            "exclude": ",".join(self.problem.names(self.exclude)),
        }

    @cached_property
    def copies(self) -> Copies | None:
        """Those that the strategy passes over."""
        return copies_of(self.criterion, self.root()) if self.strategy.symmetry else None

    @property
    def relaxes(self) -> bool:
        return self.strategy.relaxes(self.criterion.relaxation)

    def engine(self) -> Engine:
        engine = Engine(self.criterion, self.strategy, self.root(), self.top, self.gap)
        engine.inherited = self.part and self.part.inherited
        return engine

    def inside(self, node: Node, part: Part) -> "Task":
        gone = np.ones(self.problem.shape[0], bool)
        gone[node.fixed] = gone[node.candidates] = False
        include, exclude = Positions(sorted(node.fixed.tolist())), Positions(np.flatnonzero(gone).tolist())
        return replace(self, include=include, exclude=exclude, part=part)

    def run(self, limits: Limits, spent: float = 0.0, **pacing: Callable[[], Any]) -> Run:
        engine = self.engine()
        reserve = Reserve(engine, self.criterion.step_seconds, self.ranked if self._losses else None)
        return Run(engine, limits, reserve=reserve, spent=spent, **pacing)

    @cached_property
    def _losses(self) -> LocalLoss | None:
        if isinstance(self.problem, PlantModel) and self.size and self.size >= self.problem.shape[1]:
            return (
                self.criterion if isinstance(self.criterion, LocalLoss) else LocalLoss(self.problem, self.size, False)
            )
        return None

    def full_subset(self, subset: Rows) -> Subset:
        """The indices of a subset that this search could choose."""
        rows = self.problem.rows(subset)
        if self.size not in (None, len(rows)):
            chosen = text.count(self.size or 0, self.problem.noun)
            raise InputError(f"This search chose {chosen}, but the subset has {len(rows)}. Give {self.size}.")
        if broken := sorted(set(self.include) - set(rows) | set(self.exclude) & set(rows)):
            names = text.listing(self.problem.names(broken))
            raise InputError(f"That subset was never in the search: it goes against include or exclude ({names}).")
        return rows

    def ranked(self, subset: Subset, value: float) -> Ranked:
        losses = self._losses.losses(subset) if self._losses else ()
        return Ranked(Positions(subset), self.problem.names(subset), value, *losses)

    def guess(self, heuristic: str) -> Ranked:
        root = self.root()
        subset = self.criterion.guess(heuristic, root.fixed, root.candidates, self.size)
        return self.ranked(subset, self.criterion.value(subset))

    def result(
        self, best: list[tuple[float, Subset]], status: Status, best_possible: float, stats: Stats, engine: str
    ) -> Result:
        combination = None
        if best and isinstance(self.criterion, LocalLoss):
            combination = self.criterion.combination(best[0][1])
        elif best and self.criterion_name == "null-space" and isinstance(self.problem, PlantModel) and best[0][0] > 0:
            combination = self.problem.null_space(best[0][1])
        ranking = tuple(self.ranked(subset, value) for value, subset in best)
        return Result(ranking, status, best_possible, stats, self.criterion.wording, engine, combination)

    def result_of(self, run: Run) -> Result:
        # Copied in this order, so that nothing is missed even if another thread is still searching.
        unsettled, best = run.engine.open_nodes(), list(run.engine.incumbents.best)
        engine = "compiled" if run.has_folded else "python"
        return self.conclude(run, best, unsettled, run.engine.conceded, run.status or Status.STOPPED, engine)

    def conclude(
        self,
        run: Run,
        best: list[tuple[float, Subset]],
        unsettled: Iterable[Node],
        conceded: float | None,
        status: Status,
        engine: str,
    ) -> Result:
        """The result with its gap, and with all the time that those took."""
        found = best[0][0] if best else self.criterion.worst
        if conceded is not None:
            found = max(found, conceded, key=lambda value: self.criterion.sign * value)
        with run.closing():
            best_possible = best_open(self.criterion, run.engine.root, unsettled, found)
            result = self.result(best, status, best_possible, run.stats, engine)
            return replace(result, stats=replace(result.stats, seconds=run.seconds))

    def failure(self, run: Run, error: BaseException) -> Result:
        unbounded = self.criterion.sign * math.inf
        result = self.result(run.engine.incumbents.best, Status.ERROR, unbounded, run.stats, "python")
        return replace(result, error=describe_error(error))


def root_of(problem: Problem, size: int | None, include: Subset, exclude: Subset) -> Node:
    free = np.ones(problem.shape[0], bool)
    free[[*include, *exclude]] = False
    return Node.of(include, np.flatnonzero(free), size)


def named_criteria() -> dict[str, SubsetFamily]:
    return {name: family for family in FAMILIES if isinstance(family, SubsetFamily) for name in family.criteria}
