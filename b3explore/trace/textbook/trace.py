"""The trace of a search by the textbook loop."""

from collections.abc import Iterator
from typing import Any, Self, cast, get_args

from b3explore.errors import InputError, one_of, whole_number
from b3explore.search.events import Event
from b3explore.search.result import Ranked, Result
from b3explore.task.textbook import TextbookTask
from b3explore.textbook.events import TEXTBOOK_EVENTS, CloseEvent, Reason, SplitEvent
from b3explore.trace.log import EventLog
from b3explore.trace.storage import Record
from b3explore.trace.textbook import file
from b3explore.trace.textbook.audit import Auditor, Findings
from b3explore.trace.textbook.sentences import Teller
from b3explore.trace.textbook.tree import TextbookTree
from b3explore.trace.trace import Moment, Trace
from b3explore.trace.tree import NEVER


class TextbookTrace(Trace, method=TextbookTask.method):
    kinds, details = tuple(TEXTBOOK_EVENTS), get_args(Reason)
    task: TextbookTask
    narrator: Teller
    _tree: TextbookTree

    def __init__(self, task: TextbookTask, events: EventLog, result: Result | None = None) -> None:
        super().__init__(task, events, result)
        self._tree = TextbookTree(task, events)

    def why(self, subset: Any) -> Event:
        guide, tree = self.task.guide, self.tree()
        solution, vertex, state = guide.read(subset), 0, guide.root()
        while children := tree.children(vertex):
            states = ((child, tree.child_state(guide, state, child)) for child in children)
            if not (holder := next((pair for pair in states if guide.holds(pair[1], solution)), None)):
                break
            vertex, state = holder
        if tree.resolved[vertex] == NEVER:
            raise self._still_open(guide.answer)
        return self.events[tree.resolved[vertex]]

    def score(self, subset: Any) -> Ranked:
        return self.task.ranked(self.task.guide.read(subset))

    def audit(self, folds: int | str = 3) -> Findings:
        auditor = Auditor(self.task, self.tree())
        for _ in auditor.examine():
            pass
        return auditor.findings

    def counterexample(self, moment: Moment) -> Ranked | None:
        if not isinstance(event := self.event_at(moment), CloseEvent):
            raise InputError(f"Step {event.step} is a {event.kind} event. Give a prune, such as one from audit().")
        lost, _ = Auditor(self.task, self.tree()).search(event, self.tree().state(event.node, self.task.guide))
        return lost and self.task.ranked(lost)

    @classmethod
    def from_lines(cls, header: Record, lines: Iterator[Record], code: Any) -> Self:
        return cls(*file.decode(header, lines, code))

    def encoded(self) -> bytes:
        whole = self.as_it_stands()
        return file.encode(self.task, whole.events, whole.result)

    def tree(self, steps: int | None = None) -> TextbookTree:
        return cast(TextbookTree, super().tree(steps))

    def worked_out(self, step: int) -> TextbookTree:
        return self.tree(step + 1)

    def sentences(self, start: int) -> Iterator[str]:
        return (self.sentence(self.events[step]) for step in range(start, len(self.events)))

    def sentence(self, event: Event) -> str:
        words = self.narrator(self.tree(event.step + 1), event)
        return f"{words} {self._result.note}".strip() if event.kind == "finish" and self._result else words

    def decisions(self) -> Iterator[tuple[Event, object]]:
        paths = [0]  # a hash of the labels that lead to each node, since two searches may number them differently
        for event in self.events:
            if isinstance(event, SplitEvent):
                paths += [hash((paths[event.node], label)) for label in event.labels]
                yield event, (paths[event.node], event.labels)
            elif isinstance(event, CloseEvent):
                yield event, (paths[event.node], event.reason)

    def _row(self, row: int | str) -> int:
        names, noun = self.task.subjects, self.task.guide.noun
        if not names:
            raise InputError("These nodes are split on nothing that has a name. Give find a function instead.")
        return (
            names.index(one_of(noun, row, names))
            if isinstance(row, str)
            else whole_number("row", row, 0, len(names) - 1)
        )
