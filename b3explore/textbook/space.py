"""`Space`: the public way to bring a problem of one's own to the textbook loop."""

import math
import reprlib
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from b3explore import text
from b3explore.errors import InputError
from b3explore.search.criterion import Wording
from b3explore.textbook.guide import Guide, Relaxed, Solution
from b3explore.textbook.strategy import Textbook

MOST_CHARACTERS = 200


class Space(ABC):
    """Subclass it, and pass an instance to `solve`, `events`, `record` or a view.

    A state is any object that stands for a part of the problem. Make new states in `branch`; never change one.
    Set `minimize` if smaller is better, and `whole_values` if every solution's value is whole, to allow rounding.
    """

    minimize = False
    whole_values = False
    name = "space"
    origin = ""

    def __init_subclass__(cls) -> None:
        if "name" not in vars(cls):
            cls.name = cls.__name__

    @abstractmethod
    def root(self) -> Any:
        """The state that stands for the whole problem."""

    @abstractmethod
    def bound(self, state: Any) -> float | None:
        """No solution in this state is better. None says that it has no solution."""

    @abstractmethod
    def solution(self, state: Any) -> tuple[Any, float] | None:
        """An answer in this state and its value, if one is at hand. If it is as good as the bound, that settles it."""

    @abstractmethod
    def branch(self, state: Any) -> Mapping[Any, Any]:
        """The states into which this one splits, by the labels of their edges. Together they hold all that it does."""

    def describe(self, state: Any) -> str:
        """A few words for the node's box."""
        return ""


class SpaceGuide(Guide):
    """Checks all that the user's methods return."""

    problem: Space

    def __init__(self, problem: Space, strategy: Textbook) -> None:
        super().__init__(problem, strategy)
        self.wording = Wording("cost", "cost", True) if problem.minimize else Wording("value", "value")
        self.has_whole_values, self._worst, self._sign = bool(problem.whole_values), self.worst, self.wording.sign

    def root(self) -> Any:
        return self.problem.root()

    def relax(self, state: Any) -> Relaxed:
        bound, note = self.problem.bound(state), self.problem.describe(state)
        note = _as_text(note) if note else ""
        if bound is None or (ceiling := _checked(bound, "bound")) == self._worst:
            return Relaxed(self._worst, note=note)
        if (solution := self._solution(state)) is None:
            return Relaxed(ceiling, (), None, False, note)
        is_best = self._sign * (ceiling - solution.value) <= self.margin(solution.value)
        return Relaxed(ceiling, (), solution, is_best, note)

    def _solution(self, state: Any) -> Solution | None:
        if (found := self.problem.solution(state)) is None:
            return None
        if not isinstance(found, tuple | list) or len(found) != 2:
            raise InputError(f"solution returned {found!r:.60}. Return a pair (answer, value), or None.")
        if (value := _checked(found[1], "solution")) == self._worst:
            return None
        if math.isinf(value) or (self.has_whole_values and not value.is_integer()):
            wanted = "finite" if math.isinf(value) else "whole, as whole_values says"
            raise InputError(f"solution returned the value {value}, which is not {wanted}. Mend one or the other.")
        return Solution(value, found[0])

    def candidates(self, state: Any, relaxed: Relaxed) -> Sequence[int]:
        return (-1,)

    def split(self, state: Any, relaxed: Relaxed, subject: int) -> list[tuple[str, float, Any]]:
        return [(_as_text(label), 0.0, child) for label, child in self._children(state).items()]

    def edges(self, state: Any, relaxed: Relaxed, subject: int) -> list[tuple[str, float]]:
        return [(label, key) for label, key, _ in self.split(state, relaxed, subject)]

    def child(self, state: Any, subject: int, place: int, key: float) -> Any:
        if place >= len(children := list(self._children(state).values())):
            raise InputError("branch gives other children now than in the search. It must depend on the state alone.")
        return children[place]

    def _children(self, state: Any) -> Mapping[Any, Any]:
        if not isinstance(children := self.problem.branch(state), (dict, Mapping)):
            raise InputError(f"branch returned {children!r:.60}. Return a dict from each edge's label to its state.")
        return children

    def words(self, answer: Any) -> tuple[str, ...]:
        shortener = reprlib.Repr()
        shortener.maxtuple = shortener.maxlist = shortener.maxset = shortener.maxdict = shortener.maxfrozenset = 40
        shortener.maxother = MOST_CHARACTERS
        return (_as_text(answer if isinstance(answer, str) else shortener.repr(answer)),)

    def point_of(self, answer: Any) -> tuple[float, ...]:
        return ()

    def inside(self, state: Any, level: float) -> Iterator[Solution | None]:
        # Unless even the root has one, a solution marks a leaf, and `branch` need not make sense there.
        pending, are_leaves = [state], self.relax(self.root()).solution is None
        while pending:
            relaxed = self.relax(state := pending.pop())
            yield relaxed.solution
            if relaxed.ceiling != self._worst and not (relaxed.is_solved and are_leaves):
                with suppress(*(Exception,) * relaxed.is_solved):
                    pending += self._children(state).values()


def _checked(given: Any, method: str) -> float:
    if type(given) in (int, float) and -1e300 < given < 1e300:
        return float(given)
    with suppress(TypeError, OverflowError):
        if hasattr(given, "__float__") and not math.isnan(number := float(given)):
            return number
    wanted = "a number, or None if the state is infeasible" if method == "bound" else "the answer, and then a number"
    raise InputError(f"{method} returned {given!r:.60} where a number belongs. Return {wanted}.")


def _as_text(given: object) -> str:
    words = str(given)
    return words if len(words) <= MOST_CHARACTERS and words.isascii() else text.clipped(words, MOST_CHARACTERS)
