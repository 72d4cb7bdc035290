"""The trace of somebody else's search."""

import math
import threading
from collections.abc import Iterator
from dataclasses import replace
from numbers import Real
from typing import Any, NoReturn, Self, cast

from b3explore.errors import InputError
from b3explore.search.events import Event, Status
from b3explore.search.logged import LOGGED_EVENTS, REASONS, ClosedEvent, MadeEvent
from b3explore.search.result import Result
from b3explore.task.logged import LoggedTask
from b3explore.trace.log import EventLog
from b3explore.trace.logged import file
from b3explore.trace.logged.audit import AuditedTree, Report
from b3explore.trace.logged.sentences import Reporter
from b3explore.trace.storage import Record
from b3explore.trace.trace import Moment, Trace


class LoggedTrace(Trace, method=LoggedTask.method):
    kinds, details = tuple(LOGGED_EVENTS), REASONS
    task: LoggedTask
    narrator: Reporter
    _tree: AuditedTree

    def __init__(self, task: LoggedTask, events: EventLog, result: Result | None = None) -> None:
        super().__init__(task, events, result)
        self._tree, self._growing = AuditedTree(task, events), threading.RLock()

    @property
    def result(self) -> Result:
        """The bounds and the audit are worked out only now, so that logging does not pay for them."""
        if not self.has_ended:
            raise InputError("The log has not ended. Wait for the search; or if it is over, call the log's finish().")
        ending, tree = self.ending, self.tree()
        verdict = f"{self.audit().verdict.capitalize()}{' in what was recorded' * self.truncated}."
        is_known = tree.possible and not self.truncated and ending.status != Status.ERROR
        possible = tree.possible[-1] if is_known else tree.unknown
        return replace(ending, best_possible=possible, note=f"{ending.note} {verdict}".strip())

    def audit(self, folds: int | str = 3, *, optimum: float | None = None) -> Report:  # type: ignore[override]
        """What the log contradicts, with a sentence for each. A known `optimum` lets it find more."""
        given: object = optimum
        if given is not None and not (isinstance(given, Real) and math.isfinite(given)):
            raise InputError(f"optimum must be a number, the best value that there is, not {optimum!r:.40}.")
        with self._growing:
            return self.tree().report(None if optimum is None else float(optimum))

    def why(self, subset: Any) -> NoReturn:
        raise InputError("A log does not say which solutions a node holds. Try audit(optimum=...).")

    score = why

    def counterexample(self, moment: Moment) -> NoReturn:
        self.why(moment)

    def _row(self, row: int | str) -> NoReturn:
        raise InputError("A log has no rows. Give find a function instead.")

    def __repr__(self) -> str:
        return f"<Trace of {self.problem.name}: {len(self.events):,} events{' (recording capped)' * self.truncated}>"

    @classmethod
    def from_lines(cls, header: Record, lines: Iterator[Record], code: Any) -> Self:
        return cls(*file.decode(header, lines))

    def encoded(self) -> bytes:
        whole = self.as_it_stands()
        return file.encode(self.task, whole.events, whole.ending)

    def tree(self, steps: int | None = None) -> AuditedTree:
        with self._growing:
            return cast(AuditedTree, super().tree(steps))

    def worked_out(self, step: int) -> AuditedTree:
        return self.tree(step + 1)

    def sentences(self, start: int) -> Iterator[str]:
        return (self.narrator(self.tree(step + 1), self.events[step]) for step in range(start, len(self.events)))

    def decisions(self) -> Iterator[tuple[Event, object]]:
        paths: list[int] = []  # a hash of the labels that lead to each node
        for event in self.events:
            if isinstance(event, MadeEvent):
                paths.append(hash((None if event.parent is None else paths[event.parent], event.label)))
                yield event, paths[-1]
            elif isinstance(event, ClosedEvent):
                yield event, (paths[event.node], event.reason)
