"""All that the textbook loop knows of a problem."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import Any, ClassVar, NamedTuple

from b3explore import text
from b3explore.errors import InputError
from b3explore.search.criterion import Wording
from b3explore.textbook.strategy import Textbook

# What is shared out where solutions cannot be counted.
WHOLE_SPACE = 2**62


def countable(total: int) -> int:
    return total if total < 10**300 else WHOLE_SPACE


class Solution(NamedTuple):
    value: float
    answer: Any


class Relaxed(NamedTuple):
    """A node's bound. It may come with a solution, and if that is the best in the node, the node `is_solved`."""

    ceiling: float
    point: tuple[float, ...] = ()
    solution: Solution | None = None
    is_solved: bool = False
    note: str = ""


class HurriedError(Exception):
    """A bound was broken off, because the search is out of time or is being stopped."""


class Guide(ABC):
    """Each search has its own, so it may keep a solver warm. States are its own affair, and are never changed.

    A node is split on a subject, such as a variable or an item. Each child's edge has a label, and a key that says
    what was decided.
    """

    rules: ClassVar[tuple[str, ...]] = ("in-order",)  # the first is the usual one
    bounds: ClassVar[tuple[str, ...]] = ()  # if there are several to choose from
    noun = "decision"  # what a subject is called
    answer = "solution"  # and what a solution is
    subjects: Sequence[str] = ()
    wording: Wording
    total = WHOLE_SPACE  # or the count of the solutions
    has_whole_values = False
    shows_fractions = False  # ceilings are short fractions, since the data are whole
    # Whether a root with no ceiling, and one solution, prove that solutions get better without end.
    has_rays = False

    def __init__(self, problem: Any, strategy: Textbook) -> None:
        self.problem, self.strategy = problem, strategy

    @abstractmethod
    def root(self) -> Any: ...

    @abstractmethod
    def relax(self, state: Any) -> Relaxed: ...

    @abstractmethod
    def candidates(self, state: Any, relaxed: Relaxed) -> Sequence[int]:
        """The subjects that the node can be split on."""

    @abstractmethod
    def edges(self, state: Any, relaxed: Relaxed, subject: int) -> list[tuple[str, float]]:
        """The label and the key of each child, from left to right."""

    @abstractmethod
    def child(self, state: Any, subject: int, place: int, key: float) -> Any: ...

    @abstractmethod
    def words(self, answer: Any) -> tuple[str, ...]:
        """A solution in parts, as a result lists it."""

    def spelled(self, answer: Any) -> str:
        return ", ".join(self.words(answer))

    def split(self, state: Any, relaxed: Relaxed, subject: int) -> list[tuple[str, float, Any]]:
        """The edges, each with its child."""
        edges = enumerate(self.edges(state, relaxed, subject))
        return [(label, key, self.child(state, subject, place, key)) for place, (label, key) in edges]

    @property
    def worst(self) -> float:
        return -self.wording.sign * math.inf

    def margin(self, level: float) -> float:
        """By how much rounding may lift a ceiling that ties with this level."""
        return 1e-12 * abs(level)

    def sizes(self, children: Sequence[Any]) -> tuple[int, ...]:
        """The counts of their solutions, if those are known and may differ."""
        return ()

    def distances(self, relaxed: Relaxed, subject: int) -> tuple[float, float]:
        """How far the lower and the upper child must move the subject from where the relaxation has it."""
        return 1.0, 1.0

    def may_not_end(self, level: float) -> bool:
        """Whether endlessly many nodes could beat this level."""
        return False

    def point_of(self, answer: Any) -> tuple[float, ...]:
        """An answer in numbers, for pictures and files. Empty if it cannot be put so."""
        return tuple(map(float, answer))

    def answer_at(self, point: Sequence[float]) -> Any:
        """Undoes `point_of`."""
        return tuple(map(int, point))

    def read(self, given: Any) -> Solution:
        """What a user means by `given`, as data or as typed text. If it is no solution, the error says why."""
        raise InputError("Only your own code knows which node holds a solution. Use find or audit instead.")

    def holds(self, state: Any, solution: Solution) -> bool:
        raise NotImplementedError

    def inside(self, state: Any, level: float) -> Iterator[Solution | None]:
        """For the audit: the solutions in a node that may beat the level. Each None is a node without one."""
        pending = [state]
        while pending:
            relaxed = self.relax(state := pending.pop())
            yield relaxed.solution
            if relaxed.ceiling != self.worst and (candidates := self.candidates(state, relaxed)):
                pending += [child for *_, child in self.split(state, relaxed, candidates[0])]

    def number(self, value: float, toward: int = 0, digits: int = 4) -> str:
        """As the screens print it."""
        return (self.shows_fractions and text.fraction(value)) or text.number(value, digits, toward)
