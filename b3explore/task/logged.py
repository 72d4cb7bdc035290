"""Somebody else's search: the little that is known of it beforehand, and what is said of it afterwards."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any, ClassVar, NoReturn

from b3explore import text
from b3explore.errors import InputError
from b3explore.problems.family import Family, family_of
from b3explore.search.criterion import Wording
from b3explore.search.events import Status
from b3explore.search.result import Result
from b3explore.search.run import Limits, Run
from b3explore.task.base import Request

USUAL_NAME, NEARLY_WHOLE = "your search", 1e-6
ENDINGS = {
    Status.FINISHED: "finished",
    Status.STOPPED: "stopped",
    Status.TIME_LIMIT: "stopped at its time limit",
    Status.NODE_LIMIT: "stopped at its node limit",
    Status.ERROR: "failed",
}


@dataclass(frozen=True)
class Outside:
    """It stands for both the problem and the strategy, since neither is at hand."""

    name: str = USUAL_NAME
    minimize: bool = True
    rounding: bool = False
    tolerance: float = text.TIE
    origin: str = ""
    has_every_solution: bool = True  # if not, the true B may be better than the log's

    order: ClassVar[str] = "own"
    first: ClassVar[str] = "down"
    is_driven: ClassVar[bool] = True  # its moves can be played again, but not made again

    def __post_init__(self) -> None:
        for flag in ("minimize", "rounding"):
            if getattr(self, flag) not in (True, False):
                raise InputError(f"{flag} must be true or false, not {getattr(self, flag)!r:.40}.")
            object.__setattr__(self, flag, bool(getattr(self, flag)))
        tolerance: object = self.tolerance
        if not (isinstance(tolerance, Real) and 0 <= float(tolerance) < 1):
            raise InputError(f"tolerance must be a share from 0 to 1, such as 1e-6, not {tolerance!r:.40}.")
        object.__setattr__(self, "tolerance", float(tolerance))
        object.__setattr__(self, "name", text.clipped(str(self.name), 80))

    @property
    def title(self) -> str:
        return self.name


class LoggedResult(Result):
    """`best_possible` and `gap` rest on the search's own bounds."""

    def _verdict(self) -> str:
        ending = f"{ENDINGS[self.status].capitalize()} ({text.count(self.stats.nodes, 'node')})."
        return " ".join(filter(None, [ending, self.error and f"{self.error}.", self.note]))


class LoggedTask(Request):
    method, measure, gap = "logged", "space", 0.0
    problem: Outside

    def __init__(self, outside: Outside) -> None:
        self.problem = self.strategy = outside
        self.sign = -1 if outside.minimize else 1

    @cached_property
    def family(self) -> Family:
        return family_of(self.problem)

    @cached_property
    def wording(self) -> Wording:
        return Wording("value", "z", self.problem.minimize)

    @property
    def has_code(self) -> bool:
        return True

    @property
    def total(self) -> int:
        return 1

    @property
    def subjects(self) -> Sequence[str]:
        return ()

    @property
    def options(self) -> dict[str, Any]:
        return {}

    def level(self, bound: float) -> float:
        return bound

    def margin(self, value: float) -> float:
        return self.problem.tolerance * max(abs(value), 1) if math.isfinite(value) else 0.0

    def hurdle(self, level: float) -> float:
        near = self.sign * level + self.margin(level)
        if self.problem.rounding and math.isfinite(level):
            near = max(near, math.floor(self.sign * level + NEARLY_WHOLE) + 1 - NEARLY_WHOLE)
        return self.sign * near

    def beats(self, ceiling: float, level: float) -> bool:
        """Whether a node with this bound may hold something better."""
        return self.sign * ceiling > self.sign * self.hurdle(level)

    def exceeds(self, value: float, other: float) -> bool:
        """Whether it is better by more than the tolerance."""
        return self.sign * value > self.sign * other + self.margin(other)

    def run(self, limits: Limits, spent: float = 0.0, **pacing: Callable[[], Any]) -> NoReturn:
        raise InputError("A logged search can be played, but not run again here. “Run to” moves the cursor.")

    def result_of(self, run: Run) -> Result:
        return run.engine.result(Status.STOPPED, note="It was still running.")

    def failure(self, run: Run, error: BaseException) -> Result:
        return run.engine.result(Status.ERROR, error)
