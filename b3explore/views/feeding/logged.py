"""What a page is told of somebody else's search. js/logged/ is the other end."""

import math
from collections.abc import Iterator
from typing import Any, ClassVar, NoReturn

from b3explore import text
from b3explore.search.events import Event, Status
from b3explore.search.logged import BetterEvent, ClosedEvent, MadeEvent
from b3explore.search.result import Result
from b3explore.task.logged import ENDINGS
from b3explore.trace.logged.trace import LoggedTrace
from b3explore.trace.tree import NEVER
from b3explore.views.feeding.presenter import MOST_FINDINGS, Presenter, Record, Told

AT_ONCE = 500
AUDITING = "From the log alone, the audit looks for wrong cuts, wrong bounds and nodes left open. It proves nothing."


class LoggedPresenter(Presenter):
    """The `value` of a closed node is that of the solution found in it."""

    columns: ClassVar = {"value": "f8", "note": "json", "name": "json", "taken": "u1"}
    trace: LoggedTrace

    def __init__(self, trace: LoggedTrace) -> None:
        super().__init__(trace)
        self._tree, self._verdict = trace.tree(0), ""

    def facts(self) -> Record:
        task = self.trace.task
        return super().facts() | {
            "about": task.family.description(task.problem),
            "answer": "solution",
            "measure": "",
            "auditing": AUDITING,
            "takesOptimum": True,
            "labels": [],
            "top": 1,
            "joint": True,
            "infeasible": "infeasible",
        }

    def tell(self, event: Event) -> Told:
        if event.step == len((tree := self._tree).focus):  # an audit may have grown it further
            tree.add(event)
        sentence = self.trace.narrator(tree, event)
        own: tuple[Any, ...] = (0, "", "", tree.entered[event.node] == event.step)
        if isinstance(event, MadeEvent):
            own = (0, text.clipped(event.note, 120), event.name, False)
        elif isinstance(event, BetterEvent):
            own = (event.value, event.note, "", False)
        elif isinstance(event, ClosedEvent):
            at = tree.found[event.node]
            own = (getattr(self.trace.events[at], "value", 0) if at < NEVER else math.nan, "", "", False)
        return Told(sentence, own)

    def unasked_audit(self) -> Record | None:
        report = self._tree.report(self.optimum)
        self._verdict = self._tree.report().verdict if self.optimum is not None else report.verdict
        listed, waste = report[:MOST_FINDINGS], report.waste[:MOST_FINDINGS]
        marks = [(finding.step, finding.node, "waste") for finding in report.waste]
        marks += [(finding.step, finding.node, "wrong") for finding in report if finding.fault != "missed"]
        return {
            "steps": len(self._tree.focus),
            "optimum": self.optimum,
            "verdict": f"{report.verdict.capitalize()}.",
            "coverage": report.coverage,
            "unsound": [finding.step for finding in report],
            "findings": [(finding.step, finding.sentence) for finding in listed],
            "waste": [(finding.step, finding.sentence) for finding in waste],
            "wasted": len(report.waste),
            "marks": marks,
        }

    def audit(self, report: Record) -> Iterator[int]:
        for steps in range(len(self._tree.focus), last := len(self.trace.events), AT_ONCE):
            self.trace.tree(steps)
            yield 0
        self.trace.tree(last)
        report.update(self.unasked_audit() or {})

    def why(self, given: Any) -> NoReturn:
        self.trace.why(given)

    def progress(self, share: float) -> str:
        return text.count(len(self.trace.events), "event")

    def outcome(self, result: Result) -> str:
        if result.status == Status.FINISHED and self._verdict and not self.trace.truncated:
            return f"finished, with {self._verdict}"
        return ENDINGS[result.status]
