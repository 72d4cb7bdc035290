"""The textbook loop, and a run of it."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property

from b3explore.search.events import Event, FinishEvent, Status
from b3explore.search.result import Stats
from b3explore.search.run import Run
from b3explore.textbook.guide import HurriedError
from b3explore.textbook.state import State

# With no node_limit, a search that may never end is given up here.
ENDLESS_NODES = 10_000


class Loop(State):
    def visit(self) -> Iterator[Event]:
        """One turn of the loop."""
        is_newborn = bool(self.newborn) and not self.current
        if is_newborn:  # best-first bounds the children as it makes them
            self.current = self.newborn[-1]
            self.newborn.pop()
        if not (node := self.current) or not node.relaxed:
            yield from self.relax(node := node or self.take(), taken=not is_newborn)
        assert node.relaxed
        if reason := self.reason(node.relaxed):
            yield from self.close(node, node.relaxed, reason)
        elif is_newborn:
            self.waiting.add([node])
            self.current = None
        else:
            candidates = tuple(self.guide.candidates(node.state, node.relaxed))
            yield from self.branch(node, node.relaxed, self.chooser(node, node.relaxed, candidates), candidates)


class TextbookRun(Run[Loop]):
    _is_endless: bool | None = None

    def advance(self, until: Callable[[], bool] | None = None) -> Iterator[Event]:
        loop = self.engine
        with suppress(HurriedError):
            while loop.is_unfinished and not self.limit_reached:
                for event in loop.visit():
                    self.settled += event.settled
                    yield event
                    # A solution that was found with a closing must still be reported.
                    if self.must_hurry() and event.kind != "prune":
                        return

    @property
    def limit_reached(self) -> Status | None:
        nodes, limits = self.engine.node_id + 1, self.limits
        if self._stopped_at is not None:
            return Status.STOPPED
        if nodes >= self._most_nodes:
            return Status.NODE_LIMIT
        if nodes >= ENDLESS_NODES and self._is_endless is None and limits.nodes is None:
            self._is_endless = self.engine.guide.may_not_end(self.engine.bound)
        if self._is_endless:
            return Status.NODE_LIMIT
        return Status.TIME_LIMIT if limits.seconds is not None and self.is_late() else None

    @cached_property
    def _most_nodes(self) -> float:
        return min(math.inf if most is None else most for most in (self.limits.nodes, self.limits.unfolded_nodes))

    def finish(self) -> Iterator[Event]:
        loop = self.engine
        if loop.is_unbounded:
            self.status = Status.UNBOUNDED
        elif loop.is_unfinished:
            self.status = self.limit_reached or Status.STOPPED
        elif not loop.best:
            self.status = Status.INFEASIBLE
        else:
            self.status = Status.OPTIMAL if loop.best_possible() == loop.bound else Status.GAP
        yield FinishEvent(*loop.stamp(0), self.status)

    @property
    def note(self) -> str:
        """What the status leaves unsaid."""
        if not (self._is_endless and self.status == Status.NODE_LIMIT):
            return ""
        return (
            f"This search may never end, since whole variables can grow without limit, so it stops at "
            f"{ENDLESS_NODES:,} nodes. Give them upper bounds, or set node_limit."
        )

    @property
    def stats(self) -> Stats:
        loop = self.engine
        return Stats(loop.node_id + 1, loop.branchings, loop.trials, loop.solved, self.seconds, loop.most_open)
