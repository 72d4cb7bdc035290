"""A checked request: which problem, criterion, strategy and constraints. Every engine starts from one."""

import math
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from b3explore import text
from b3explore.criteria import catalogue
from b3explore.criteria.base import BoundedCriterion
from b3explore.criteria.gap import best_open
from b3explore.criteria.loss import LocalLoss
from b3explore.criteria.own import Own
from b3explore.errors import AmbiguousInput, Choice, InputError, describe_error, one_of, whole_number
from b3explore.problems.fresh import like
from b3explore.problems.knapsack import Knapsack
from b3explore.problems.plant import PlantModel
from b3explore.problems.problem import Items, Positions, Problem, Rows, as_problem
from b3explore.search.copies import Copies, copies_of
from b3explore.search.criterion import Criterion
from b3explore.search.engine import Engine
from b3explore.search.events import Direction, Status, Subset
from b3explore.search.incumbents import level_of
from b3explore.search.node import Node, subsets_in
from b3explore.search.result import Ranked, Result, Stats
from b3explore.search.run import Limits, Run
from b3explore.search.strategy import Strategy, as_strategy

MOST_RANKED = 100_000
SAMPLED_LOSSES, SECONDS_TO_RANK = 10, 5e-6
OWN_CRITERION = "own"
OPTIONS = ("size", "criterion", "top", "include", "exclude", "choose", "gap")

Size = int | str | None


class Part(NamedTuple):
    """What makes a task the inside of a fold: the ranking that stood then, and the nodes that the fold took."""

    inherited: tuple[Subset, ...]
    nodes: int


@dataclass(frozen=True)
class Task:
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

    def root(self) -> Node:
        return _root(self.problem, self.size, self.include, self.exclude)

    @property
    def subsets(self) -> int:
        free = self.problem.shape[0] - len(self.include) - len(self.exclude)
        return subsets_in(free, None if self.size is None else self.size - len(self.include))

    @property
    def directions(self) -> list[Direction]:
        """Those in which the search tests."""
        return self.strategy.directions(self.criterion.directions)

    def level(self, bound: float) -> float:
        """What a node had to beat, under this B."""
        return level_of(bound, self.gap, self.criterion.sign)

    @property
    def has_default_size(self) -> bool:
        return self.size == catalogue.default_size(self.criterion_name, self.problem)

    @property
    def options(self) -> dict[str, Any]:
        """What `prepare` needs, beside the problem and the strategy, to make this task again."""
        return {
            "size": None if self.has_default_size else self.size or "any",
            "criterion": self.criterion.given if isinstance(self.criterion, Own) else self.criterion_name,
            "top": self.top,
            "include": self.include,
            "exclude": self.exclude,
            **({"gap": self.gap} if self.gap else {}),
        }

    def is_same_search(self, other: "Task") -> bool:
        """Whether the two differ in their strategies at most."""
        same_problem = self.problem is other.problem or (
            self.problem.description == other.problem.description
            and np.array_equal(self.problem.gain, other.problem.gain)
        )
        return same_problem and self.options == other.options

    def fresh(self, seed: int) -> "Task":
        """The same search on another problem of the same size."""
        if self.criterion_name == OWN_CRITERION:
            raise InputError("A criterion of one's own is tied to its problem, so no other can be made up for it.")
        options = {key: value for key, value in self.options.items() if key not in ("include", "exclude")}
        return prepare(like(self.problem, seed), strategy=self.strategy, **options)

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
        return Run(engine, limits, reserve=lambda: self._reserve(engine.incumbents.best), spent=spent, **pacing)

    def _reserve(self, best: list[tuple[float, Subset]]) -> float:
        if self._losses and len(best) > SAMPLED_LOSSES and not self._seconds_to_rank:
            began = time.perf_counter()
            for value, subset in best[:SAMPLED_LOSSES]:
                self.ranked(subset, value)
            self._seconds_to_rank.append((time.perf_counter() - began) / SAMPLED_LOSSES)
        return self.criterion.step_seconds + len(best) * (self._seconds_to_rank or [SECONDS_TO_RANK])[0]

    @cached_property
    def _seconds_to_rank(self) -> list[float]:
        """For one subset of a plant, once that has been measured."""
        return []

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
        """What a search had found when it raised. The criterion is in doubt, so nothing is claimed of the rest."""
        unbounded = self.criterion.sign * math.inf
        result = self.result(run.engine.incumbents.best, Status.ERROR, unbounded, run.stats, "python")
        return replace(result, error=describe_error(error))


def prepare(
    problem: Any,
    size: Size = None,
    *,
    criterion: str | Criterion = "msv",
    strategy: str | Strategy = "b3",
    top: int = 1,
    include: Rows = (),
    exclude: Rows = (),
    choose: str = "rows",
    gap: float | None = None,
    **unknown: Any,
) -> Task:
    """Check the arguments that `solve`, `events`, `record` and the views share."""
    for option in unknown:
        one_of("option", option, ("strategy", *OPTIONS))
    problem, strategy = as_problem(problem), as_strategy(strategy)
    if one_of("value of choose", choose, ("rows", "columns")) == "columns":
        problem = problem.transposed()
    if isinstance(problem, Knapsack) and isinstance(criterion, str) and criterion == "msv":  # the default
        criterion = "knapsack"
    if gap is not None and (isinstance(gap, bool) or not isinstance(gap, Real) or not 0 <= gap < math.inf):
        raise InputError(f"gap must be a share, 0 or more, such as 0.01 for 1 %, not {gap!r:.40}.")
    own = None if isinstance(criterion, str) else Own(criterion)
    name = OWN_CRITERION if own else one_of("criterion", criterion, catalogue.CRITERIA)
    size = _size(problem, name, size, choose)
    if size is None and own and not own.joint:
        raise InputError("Only b3.Bounded compares subsets of any size. For this criterion, give size as a number.")
    top = whole_number("top", top, 1)
    forced, forbidden = (problem.rows(() if rows is None else rows) for rows in (include, exclude))
    _check_constraints(problem, size, forced, forbidden, choose if choose == "columns" else f"{problem.noun}s")
    root = _root(problem, size, forced, forbidden)
    if (top := min(top, root.subsets)) > MOST_RANKED:
        raise InputError(f"A ranking holds at most {MOST_RANKED:,} subsets. Lower top.")
    built = own or catalogue.build(name, problem, root)
    if strategy.prune and built.directions and not set(strategy.prune) & set(built.directions):
        raise InputError(
            f"The strategy {strategy.name!r} prunes only {strategy.prune[0]}ward, but the criterion is monotonic "
            f"only {built.directions[0]}ward. Use {built.directions[0]!r} or 'b3'."
        )
    if strategy.relax != "auto" and strategy.relax and name not in ("msv", "null-space", "worst-loss", "average-loss"):
        raise InputError("The relaxation bound is for the MSV and the losses. For this criterion, leave out relax.")
    return Task(problem, built, name, strategy, size, top, forced, forbidden, float(gap or 0))


def _size(problem: Problem, criterion: str, size: Size, choose: str) -> int | None:
    if isinstance(size, str) and size == "any":
        return None
    if size is not None:
        return whole_number("size", size, 1)
    rows, columns = problem.shape
    if rows < columns and not isinstance(problem, PlantModel | Items):
        shape, other = ((columns, rows), "rows") if choose == "columns" else ((rows, columns), "columns")
        raise AmbiguousInput(
            f"The matrix has {text.count(shape[0], 'row')} and {text.count(shape[1], 'column')}, but the "
            f"candidates are expected as {choose}, and there must be at least {columns} of them, unless size is "
            f"at most {rows}.",
            [Choice(f"Transpose it, and choose {other}", {"choose": other})],
        )
    return catalogue.default_size(criterion, problem)


def _check_constraints(problem: Problem, size: int | None, include: Subset, exclude: Subset, noun: str) -> None:
    if both := sorted(set(include) & set(exclude)):
        raise InputError(f"Both included and excluded: {text.listing(problem.names(both))}. Remove one mention.")
    if size is None:
        return
    if len(include) > size:
        raise InputError(f"{len(include)} {noun} are included, but size is {size}. Include fewer, or raise size.")
    rows = problem.shape[0]
    if size > rows:
        raise InputError(f"Cannot choose {size:,} of only {rows:,} {noun}. Lower size.")
    if size > rows - len(exclude):
        raise InputError(
            f"With {len(exclude)} of the {rows} {noun} excluded, too few are left: {rows - len(exclude)}, "
            f"and {size} must be chosen. Exclude fewer, or lower size."
        )


def _root(problem: Problem, size: int | None, include: Subset, exclude: Subset) -> Node:
    free = np.ones(problem.shape[0], bool)
    free[[*include, *exclude]] = False
    return Node.of(include, np.flatnonzero(free), size)
