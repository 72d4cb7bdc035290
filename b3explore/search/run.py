"""Driving the engine: limits, counting, stopping, and the finish event."""

import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from numbers import Real
from typing import Any, Generic, TypeVar

from b3explore.errors import InputError, whole_number
from b3explore.search import patience
from b3explore.search.events import BranchEvent, Event, FinishEvent, FoldEvent, Status
from b3explore.search.result import Stats

# Of the second and the 10 % that a call may run over its limit, this much goes to a last guess and to the gap.
GRACE_SECONDS, GRACE_SHARE = 0.7, 0.04
E = TypeVar("E", bound=Any)


@dataclass(frozen=True)
class Limits:
    seconds: float | None = None
    nodes: int | None = None
    unfolded_nodes: int | None = None

    def __post_init__(self) -> None:
        seconds: object = self.seconds
        if seconds is not None and not (isinstance(seconds, Real) and float(seconds) >= 0):
            raise InputError(f"time_limit must be a number of seconds, 0 or more, not {seconds!r}.")
        if self.nodes is not None:
            whole_number("node_limit", self.nodes, 0)


class Run(Generic[E]):
    """One search on a readable engine; as it stands, on that of B³. Iterate over it for the events.

    `pace` is called after each event and during long steps, so that whoever shares the processor can have a turn.
    `reserve` says how many seconds it would take to finish the step at hand and make a result. `spent` seconds have
    gone already.
    """

    def __init__(
        self,
        engine: E,
        limits: Limits,
        clock: Callable[[], float] = time.perf_counter,
        pace: Callable[[], None] = lambda: None,
        reserve: Callable[[], float] = float,
        spent: float = 0.0,
    ) -> None:
        self._reserve = reserve
        self.engine, self.limits, self._clock, self._pace = engine, limits, clock, pace
        self.status: Status | None = None
        self.settled = 0
        self._started = self._clock() - spent
        self._resting_since: float | None = None
        self._counts: Counter[str] = Counter()
        self._stopped_at: float | None = None

    def __iter__(self) -> Iterator[Event]:
        self._started = self._clock()
        stream = self.advance()
        while True:
            with patience.asking(self.must_hurry):  # not across a yield, which would leak it to the caller
                event = next(stream, None)
            if event is None:
                break
            yield event
        yield from self.finish()

    def stop(self) -> None:
        """End the search after the current event."""
        if self._stopped_at is None:
            self._stopped_at = self.seconds

    @property
    def is_stopped(self) -> bool:
        return self._stopped_at is not None

    @contextmanager
    def resting(self) -> Iterator[None]:
        """The time spent inside counts neither in the statistics nor against the limit."""
        self._resting_since = began = self._clock()
        try:
            yield
        finally:
            self._started += self._clock() - began
            self._resting_since = None

    def must_hurry(self, ahead: float = 0.0) -> bool:
        self._pace()
        return self._stopped_at is not None or self.is_late(ahead)

    def is_late(self, ahead: float = 0.0) -> bool:
        return self.limits.seconds is not None and self.seconds + ahead + self._reserve() >= self.limits.seconds

    @contextmanager
    def closing(self) -> Iterator[None]:
        """For the work after the search: it is hurried only when its own time is up, and Ctrl-C cannot undo it."""

        def is_overdue(ahead: float) -> bool:
            self._pace()
            if self._stopped_at is not None and self.seconds + ahead > self._stopped_at + 2 * GRACE_SECONDS:
                return True
            return self.is_late(ahead - GRACE_SECONDS - GRACE_SHARE * (self.limits.seconds or 0))

        with patience.asking(is_overdue), patience.sheltered():
            yield

    def advance(self, until: Callable[[], bool] | None = None) -> Iterator[Event]:
        """Search until the end, a limit or a stop; or pause between two nodes when `until` says so."""
        engine, counts = self.engine, self._counts
        while engine.is_unfinished and not self.limit_reached and not (until and until()):
            for event in engine.visit():
                counts["last row" if type(event) is BranchEvent and event.last_row else event.kind] += 1
                self.settled += event.settled
                if type(event) is FoldEvent:
                    self.count(event.nodes - 1, event.branchings, event.tests, event.evaluations)
                yield event
                if self.must_hurry() and not engine.owed:
                    return

    def finish(self) -> Iterator[Event]:
        if self.engine.is_unfinished and not self.engine.incumbents.best:
            # Stopped before the first leaf: a heuristic's subset is worth more than none.
            with self.closing():
                events = list(self.engine.guess("qr"))
            yield from events
        self.status = self._ending()
        stamp: tuple[int, int, float, int] = self.engine.stamp()
        yield FinishEvent(*stamp, self.status)

    def _ending(self) -> Status:
        if self.engine.is_unfinished:
            return self.limit_reached or Status.STOPPED
        if not self.engine.incumbents.best:
            return Status.INFEASIBLE
        return Status.OPTIMAL if self.engine.conceded is None else Status.GAP

    @property
    def limit_reached(self) -> Status | None:
        if self._stopped_at is not None:
            return Status.STOPPED
        for limit, nodes in (
            (self.limits.nodes, self._counts["node"]),
            (self.limits.unfolded_nodes, self.engine.node_id + 1),
        ):
            if limit is not None and nodes >= limit:
                return Status.NODE_LIMIT
        return Status.TIME_LIMIT if self.is_late() else None

    @property
    def has_folded(self) -> bool:
        return self._counts["fold"] > 0

    def count(self, nodes: int, branchings: int, tests: int, evaluations: int) -> None:
        """Work that another engine did for this search."""
        self.engine.most_open = None  # which it does not count
        self._counts.update(node=nodes, branch=branchings, test=tests, evaluate=evaluations)

    @property
    def seconds(self) -> float:
        return (self._resting_since or self._clock()) - self._started

    @property
    def stats(self) -> Stats:
        nodes, branchings, tests, evaluations = (self._counts[kind] for kind in ("node", "branch", "test", "evaluate"))
        return Stats(nodes, branchings, tests, evaluations, self.seconds, self.engine.most_open, self.engine.dives)
