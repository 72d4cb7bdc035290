"""The moves that a driver can make, and what every kind of driven search does with them."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from typing import Any, ClassVar, NamedTuple, NoReturn

from b3explore.errors import InputError
from b3explore.search.events import Event, Subset
from b3explore.search.result import Result
from b3explore.search.run import Limits, Run
from b3explore.search.strategy import BY_HAND
from b3explore.task import Request
from b3explore.trace.trace import Trace

KINDS = ("enter", "test down", "test up", "fix", "drop", "cut", "branch", "score")
# "Finish for me" stops where a lane of a race does.
BUDGET = Limits(30, 20_000)


class Move(NamedTuple):
    """`vertex` is the node to enter. `rows` are those to fix, drop or branch on, or to complete a subset with."""

    kind: str
    rows: Subset = ()
    vertex: int = 0


class RefusedError(InputError):
    """The move is not made. The message gives the reason."""


def by_hand(_given: object) -> NoReturn:
    raise InputError("These moves were made by hand, so there is no strategy to run again. Race the trace itself.")


by_hand.__name__ = BY_HAND


class Driving(ABC):
    """It starts inside the root. To undo, make a new one with all the `moves` but the last."""

    kinds: ClassVar[tuple[str, ...]]
    task: Request
    trace: Trace
    moves: list[Move]

    @abstractmethod
    def __init__(self, task: Any, moves: Iterable[Move] = ()) -> None: ...

    @staticmethod
    @abstractmethod
    def advisers(task: Any) -> list[Any]:
        """The strategies that give hints. The first is what the driver is compared with."""

    @abstractmethod
    def hint(self, strategy: Any) -> tuple[Move, str]:
        """What the strategy would do next."""

    def make(self, move: Move) -> None:
        """Raises `RefusedError`, with nothing changed, if the move is unsound or makes no sense here."""
        if self.trace.has_ended:
            raise RefusedError("The search is over. Undo a move, or start again.")
        self._make(move)
        self.moves.append(move)
        if not (run := self._run(Limits())).engine.is_unfinished:
            self._record(run.finish())
            self.trace.conclude(self._result(run))

    def finish(self, strategy: Any) -> Iterator[None]:
        """Let a strategy do the rest, an event at each `next`. It counts as one move."""
        if self.trace.has_ended:
            return
        self._hand_over(strategy)
        self.moves.append(Move("finish"))
        run = self._run(BUDGET)
        try:
            for event in run:
                self._record([event])
                yield
        except Exception as error:
            self.trace.conclude(self.task.failure(run, error))
            raise
        self.trace.conclude(self._result(run))

    @abstractmethod
    def _make(self, move: Move) -> None: ...

    @abstractmethod
    def _hand_over(self, strategy: Any) -> None: ...

    @abstractmethod
    def _run(self, limits: Limits) -> Run: ...

    @abstractmethod
    def _record(self, events: Iterable[Event]) -> None: ...

    @abstractmethod
    def _result(self, run: Run) -> Result: ...
