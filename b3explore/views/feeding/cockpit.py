"""The tree screen's channel, which also takes a driver's moves."""

from collections.abc import Sequence
from dataclasses import replace

from b3explore.driving.hints import hint
from b3explore.driving.moves import KINDS, Move, RefusedError
from b3explore.driving.pilot import BUDGET, Pilot
from b3explore.errors import one_of, whole_number
from b3explore.problems.problem import Positions
from b3explore.search.strategy import PRESETS, Strategy
from b3explore.task import Task
from b3explore.trace.trace import Trace
from b3explore.views.feeding.background import Plan
from b3explore.views.feeding.channel import TASKS, Channel, Job, Record
from b3explore.views.feeding.feed import Feed

ADVISERS = [PRESETS["b3"], replace(PRESETS["b3"], order="best"), replace(PRESETS["b3"], order="breadth")]
ADVISERS += [PRESETS[name] for name in ("b3plus", "up", "down")]


class Cockpit(Channel):
    _tasks = (*TASKS, "drive")

    _pilot: Pilot | None = None
    _is_moving = False

    def show(self, sources: Sequence[Task | Trace | Feed]) -> None:
        super().show(sources)
        self._pilot, self._is_moving = None, False

    def driven(self) -> Feed:
        """The driver's search. Asking for it starts one, with B³ beside it to compare with."""
        with self._lock:
            if self._pilot is None:
                task = self.feeds[0].task
                task = replace(task, strategy=replace(PRESETS["b3"], test=task.strategy.test))
                self._pilot = Pilot(task)
                rival = Plan(BUDGET, engine="python").start(task, role="rival")
                self.feeds = [self.feeds[0], Feed(self._pilot.trace, role="yours"), rival]
            return self.feeds[1]

    def _advisers(self) -> dict[str, Strategy]:
        own = self.feeds[0].task.strategy
        first = {} if own.is_driven else {own.title: own}
        return first | {strategy.title: strategy for strategy in ADVISERS} | first

    def _status(self, feeds: list[Feed]) -> Record:
        moves = len(self._pilot.moves) if self._pilot else 0
        return {**super()._status(feeds), "advisers": list(self._advisers()), "moves": moves}

    def _perform(self, ask: str, feed: Feed, question: Record) -> Job:
        if ask != "drive":
            return (yield from super()._perform(ask, feed, question))
        if self._is_moving:
            raise RefusedError("The last move is still being made. Wait a moment.")
        self.driven()
        self._is_moving = True
        try:
            return (yield from self._drive(question))
        finally:
            self._is_moving = False

    def _drive(self, question: Record) -> Job:
        pilot, advisers = self._pilot, self._advisers()
        assert pilot
        kind = one_of("move", question.get("move"), (*KINDS, "start", "undo", "again", "hint", "follow", "finish"))
        if kind in ("undo", "again"):
            self._replace(pilot, Pilot(pilot.task, pilot.moves[:-1] if kind == "undo" else ()))
        elif kind in KINDS:
            rows = pilot.task.problem.rows(Positions(question.get("rows") or ()))
            pilot.make(Move(kind, rows, whole_number("The node", question.get("vertex", 0), 0)))
        elif kind != "start":
            adviser = advisers[one_of("strategy", question.get("adviser"), advisers)]
            if kind == "finish":
                yield from pilot.finish(adviser)
                return {}
            move, words = hint(pilot, adviser)
            if kind == "hint":
                return {"hint": move._asdict(), "text": words}
            pilot.make(move)
        return {}

    def _replace(self, old: Pilot, new: Pilot) -> None:
        with self._lock:
            if self._pilot is old:  # else the problem was changed meanwhile
                main, yours, rival = self.feeds
                self._pilot, self.feeds = new, [main, Feed(new.trace, role="yours"), rival]
                yours.close()
