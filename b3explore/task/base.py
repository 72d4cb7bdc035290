"""What every checked request has, whichever method searches it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, ClassVar

from b3explore.problems.family import Family
from b3explore.search.criterion import Wording
from b3explore.search.result import Result
from b3explore.search.run import Limits, Run


class Request(ABC):
    method: ClassVar[str]
    measure: ClassVar[str]  # what its events settle
    problem: Any
    strategy: Any
    gap: float

    @property
    @abstractmethod
    def family(self) -> Family: ...

    @property
    @abstractmethod
    def wording(self) -> Wording: ...

    @property
    @abstractmethod
    def has_code(self) -> bool:
        """Whether the user's own code says what is searched, which no link or file can hold."""

    @property
    @abstractmethod
    def total(self) -> int:
        """What the events' `settled` adds up to."""

    @property
    @abstractmethod
    def subjects(self) -> Sequence[str]:
        """The names of what nodes are split on."""

    @property
    @abstractmethod
    def options(self) -> dict[str, Any]:
        """What `prepare` needs, beside the problem and the strategy, to make this task again."""

    @property
    def query(self) -> dict[str, str]:
        """Those options as a link spells them. The usual ones are empty."""
        return {"gap": repr(self.gap) * (self.gap > 0)}

    @abstractmethod
    def level(self, bound: float) -> float:
        """What a node had to beat, under this B."""

    @abstractmethod
    def hurdle(self, level: float) -> float:
        """A ceiling that does not beat this is cut: the level, and the margin for ties."""

    @abstractmethod
    def run(self, limits: Limits, spent: float = 0.0, **pacing: Callable[[], Any]) -> Run: ...

    @abstractmethod
    def result_of(self, run: Run) -> Result: ...

    @abstractmethod
    def failure(self, run: Run, error: BaseException) -> Result:
        """What a search had found when it raised. Its bounds are in doubt, so nothing is claimed of the rest."""

    def is_same_search(self, other: "Request") -> bool:
        """Whether the two differ in their strategies at most."""
        is_same = self.problem is other.problem or (
            type(self.problem) is type(other.problem) and self.family.is_same(self.problem, other.problem)
        )
        return is_same and self.options == other.options
