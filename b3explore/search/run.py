"""Driving the engine: limits, counting, stopping, and the finish event."""

import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from numbers import Real

from b3explore.errors import InputError, whole_number
from b3explore.search.engine import Engine
from b3explore.search.events import BranchEvent, EvaluateEvent, Event, FinishEvent, Status
from b3explore.search.result import Stats


@dataclass(frozen=True)
class Limits:
    seconds: float | None = None
    nodes: int | None = None

    def __post_init__(self) -> None:
        seconds: object = self.seconds
        if seconds is not None and not (isinstance(seconds, Real) and float(seconds) >= 0):
            raise InputError(f"time_limit must be a number of seconds, 0 or more, not {seconds!r}.")
        if self.nodes is not None:
            whole_number("node_limit", self.nodes, 0)

    def reached(self, nodes: int, seconds: float) -> Status | None:
        if self.nodes is not None and nodes >= self.nodes:
            return Status.NODE_LIMIT
        return Status.TIME_LIMIT if self.is_late(seconds) else None

    def is_late(self, seconds: float) -> bool:
        return self.seconds is not None and seconds >= self.seconds


class Run:
    """One search on the readable engine. Iterate over it for the events.

    `pace` is called during long steps, so that whoever shares the processor can have a turn.
    """

    def __init__(
        self,
        engine: Engine,
        limits: Limits,
        clock: Callable[[], float] = time.perf_counter,
        pace: Callable[[], None] = lambda: None,
    ) -> None:
        self.engine, self.limits, self._clock, self._pace = engine, limits, clock, pace
        self.status: Status | None = None
        self.settled = 0
        self._started = self._clock()
        self._resting_since: float | None = None
        self._counts: Counter[str] = Counter()
        self._stop = False

    def __iter__(self) -> Iterator[Event]:
        self._started = self._clock()
        yield from self.advance()
        yield from self.finish()

    def stop(self) -> None:
        """End the search after the current event."""
        self._stop = True

    @contextmanager
    def resting(self) -> Iterator[None]:
        """The time spent inside counts neither in the statistics nor against the limit."""
        self._resting_since = began = self._clock()
        try:
            yield
        finally:
            self._started += self._clock() - began
            self._resting_since = None

    def must_hurry(self) -> bool:
        self._pace()
        return self._stop or self.limits.is_late(self.seconds)

    def advance(self, until: Callable[[], bool] | None = None) -> Iterator[Event]:
        """Search until the end, a limit or a stop; or pause between two nodes when `until` says so."""
        engine, counts = self.engine, self._counts
        while engine.is_unfinished and not self.limit_reached and not (until and until()):
            for event in engine.visit():
                counts["last row" if type(event) is BranchEvent and event.last_row else event.kind] += 1
                self.settled += event.settled
                yield event
                if self._stop and not (isinstance(event, EvaluateEvent) and event.improves):
                    return

    def finish(self) -> Iterator[Event]:
        if self.engine.is_unfinished and not self.engine.incumbents.best:
            # Stopped before the first leaf: a heuristic's subset is worth more than none.
            yield from self.engine.guess("qr")
        self.status = self._ending()
        yield FinishEvent(*self.engine.stamp(), self.status)

    def _ending(self) -> Status:
        if self.engine.is_unfinished:
            return self.limit_reached or Status.STOPPED
        if not self.engine.incumbents.best:
            return Status.INFEASIBLE
        return Status.OPTIMAL if self.engine.conceded is None else Status.GAP

    @property
    def limit_reached(self) -> Status | None:
        if self._stop:
            return Status.STOPPED
        return self.limits.reached(self._counts["node"], self.seconds)

    @property
    def seconds(self) -> float:
        return (self._resting_since or self._clock()) - self._started

    @property
    def stats(self) -> Stats:
        nodes, branchings, tests, evaluations = (self._counts[kind] for kind in ("node", "branch", "test", "evaluate"))
        return Stats(nodes, branchings, tests, evaluations, self.seconds, self.engine.most_open, self.engine.dives)
