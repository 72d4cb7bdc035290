"""A recorded search, and the questions that can be put to it."""

import math
from collections.abc import Iterator
from itertools import zip_longest
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Any

from b3explore import text
from b3explore.errors import InputError, one_of, whole_number
from b3explore.files import PathLike, read_bytes, write_atomically
from b3explore.problems.labels import short_labels
from b3explore.problems.problem import Problem, Rows
from b3explore.search.criterion import Criterion
from b3explore.search.events import (
    EVENT_TYPES,
    BoundEvent,
    BranchEvent,
    Direction,
    EvaluateEvent,
    Event,
    PruneEvent,
    Subset,
    TestEvent,
)
from b3explore.search.node import Node
from b3explore.search.result import Ranked, Result
from b3explore.search.strategy import Strategy
from b3explore.task import Task
from b3explore.trace import storage, svg
from b3explore.trace.audit import Auditor, is_near_miss, replay
from b3explore.trace.log import FIELDS, EventLog
from b3explore.trace.sentences import Narrator
from b3explore.trace.tree import Tree

if TYPE_CHECKING:
    import pandas as pd

Moment = Event | int


class Trace:
    """The events of one search. Get one from `b3.record` or `Trace.load`.

    Wherever a method takes a moment, that is an event or its step; -1 is the last.
    """

    def __init__(self, task: Task, events: EventLog, result: Result | None = None) -> None:
        self._task = task
        self.events = events
        self._result = result
        self._built = Tree(task.subsets)
        self._narrator = Narrator(task)

    @property
    def problem(self) -> Problem:
        return self._task.problem

    @property
    def strategy(self) -> Strategy:
        return self._task.strategy

    @property
    def truncated(self) -> bool:
        """Whether the search went on past the cap on recording. `result` covers all of it even so."""
        return self.events.truncated

    @property
    def result(self) -> Result:
        if self._result is None:
            raise InputError("The search is still running. Wait for it, or stop it.")
        return self._result

    def explain(self, moment: Moment) -> str:
        """What happened, in words."""
        return self._narrator(self._event(moment))

    def find(
        self,
        kind: str | None = None,
        *,
        direction: Direction | None = None,
        row: int | str | None = None,
        start: Moment | None = None,
        backwards: bool = False,
    ) -> Event | None:
        """The first event after `start` (or before it) that matches; None if there is none.

        An event touches a `row` if it fixes, drops, branches on or scores it.
        """
        if kind is not None:
            one_of("kind of event", kind, EVENT_TYPES)
        if direction is not None:
            one_of("direction", direction, ("up", "down"))
        wanted, steps = None if row is None else self.problem.rows(row)[0], range(len(self.events))
        if start is not None:
            step = self._event(start).step
            steps = steps[:step] if backwards else steps[step + 1 :]
        for event in map(self.events.__getitem__, reversed(steps) if backwards else steps):
            if (
                kind in (None, event.kind)
                and direction in (None, getattr(event, "direction", None))
                and (wanted is None or wanted in touched_rows(event))
            ):
                return event
        return None

    def why(self, subset: Rows) -> Event:
        """The one event that settled this subset: the prune that removed it, or its evaluation."""
        chosen, tree, vertex = set(self._full_subset(subset)), self._tree(), 0
        while tree.resolved[vertex] < len(self.events):
            event = self.events[tree.resolved[vertex]]
            if tree.left[vertex] < 0:
                return event
            has = [row in chosen for row in touched_rows(event)]
            goes_right = any(has) if getattr(event, "direction", None) == "up" else all(has)
            vertex = tree.left[vertex] + goes_right
        ended, remedy = ("recording", "max_events") if self.truncated else ("search", "limit")
        raise InputError(f"That subset was still open where the {ended} ends. Record again with a higher {remedy}.")

    def score(self, subset: Rows) -> Ranked:
        """A subset's true value, from the criterion's definition."""
        rows = self._full_subset(subset)
        return self._task.ranked(rows, self._task.criterion.value(rows))

    def audit(self) -> list[PruneEvent]:
        """The unsound prunes, by the criterion's plain definition. Empty when all is well."""
        return [event for event, is_sound in self._audited() if not is_sound]

    def counterexample(self, moment: Moment) -> Ranked | None:
        """A subset that a prune removed although it beats B, if one can be found."""
        event = self._event(moment)
        if not isinstance(event, PruneEvent):
            raise InputError(f"Step {event.step} is a {event.kind} event. Give a prune, such as one from audit().")
        subset = Auditor(self._task).counterexample(event, self._node_at(event))
        return None if subset is None else self.score(subset)

    def near_misses(self, tolerance: float = 1e-7) -> list[Event]:
        """The tests in which an index was within `tolerance` of its threshold, so that rounding may have decided."""
        return [event for event in self.events if is_near_miss(event, tolerance)]

    def what_if(self, moment: Moment, bound: float) -> list[TestEvent]:
        """The downward and upward tests of the node at that moment, had B been `bound`."""
        event, criterion = self._event(moment), self._task.criterion
        if not isinstance(bound, Real) or math.isnan(bound) or (bound < 0 and criterion.worst == 0):
            raise InputError(f"B must be a number that a subset could score, not {bound!r}.")
        node, method, tests = self._node_at(event), self.strategy.test, []
        for direction in criterion.directions if node.is_open else ():
            if verdict := criterion.test(direction, method, node.fixed, node.candidates, float(bound)):
                found = tuple(node.candidates.tolist()), tuple(verdict.values.tolist()), verdict.threshold
                tests.append(TestEvent(event.step, event.node, float(bound), 0, direction, method, *found))
        return tests

    def divergence(self, other: "Trace") -> tuple[Event, Event] | None:
        """The first decisions (prune, branch, evaluation or bound) in which two searches differ."""
        for ours, theirs in zip_longest(self._decisions(), other._decisions()):
            if ours is None or theirs is None:
                break
            if _gist(ours) != _gist(theirs):
                return ours, theirs
        return None

    def to_frame(self) -> "pd.DataFrame":
        """A row per event, with its fields and its sentence."""
        import pandas as pd

        records = [
            {"kind": event.kind, "sentence": self._narrator(event)}
            | {key: getattr(event, key) for key in FIELDS[event.kind]}
            for event in self.events
        ]
        frame = pd.DataFrame(records).rename_axis("step")
        if self._task.subsets >= 2**63:
            frame["settled"] = pd.Series([record["settled"] for record in records], dtype=object)
        return frame

    def to_svg(self, moment: Moment = -1) -> str:
        """The tree at that moment, with its sentence and a legend."""
        event, tree = self._event(moment), self._tree()
        sign = self._task.criterion.wording.sign
        updates = [past for past in map(self.events.__getitem__, range(event.step + 1)) if isinstance(past, BoundEvent)]
        best = max(updates, key=lambda update: sign * update.value, default=None)

        names = short_labels(self.problem.labels)

        def label(vertex: int) -> str:
            cause = self.events[tree.resolved[vertex]]
            if isinstance(cause, EvaluateEvent):
                return text.number(cause.value, 3)
            if tree.left[vertex] < 0:
                return text.count(tree.subsets[vertex])
            first, *more = touched_rows(cause)
            verb = {"down": "fix ", "up": "drop "}.get(getattr(cause, "direction", ""), "")
            return verb + names[first] + (f" +{len(more)}" if more else "")

        star = None if best is None or best.guess else tree.focus[best.step]
        return svg.draw(tree, event.step, star, label, self._narrator(event))

    def save(self, path: PathLike) -> None:
        """Write the problem, strategy, events and result to one file, atomically."""
        write_atomically(path, self._encoded())

    @classmethod
    def load(cls, path: PathLike, criterion: Criterion | None = None) -> "Trace":
        """Open a saved trace. One made with a criterion of one's own needs it again to score subsets."""
        return cls(*storage.decode(read_bytes(path, storage.MOST_FILE_BYTES), Path(path).name, criterion))

    def __repr__(self) -> str:
        capped = " (recording capped)" if self.truncated else ""
        return f"<Trace of {self.strategy.name} on {self.problem.name}: {len(self.events):,} events{capped}>"

    # The rest serves b3explore's own modules.

    def _encoded(self) -> bytes:
        return storage.encode(self._task, self.events, self.result)

    def _tree(self) -> Tree:
        self._built.extend(map(self.events.__getitem__, range(len(self._built.focus), len(self.events))))
        return self._built

    def _audited(self) -> Iterator[tuple[PruneEvent, bool]]:
        auditor = Auditor(self._task)
        for event, node in replay(self._task, self.events):
            if isinstance(event, PruneEvent):
                yield event, auditor.is_sound(event, node)

    def _event(self, moment: Moment) -> Event:
        count = len(self.events)
        return self.events[whole_number("The step", getattr(moment, "step", moment), -count, count - 1)]

    def _node_at(self, event: Event) -> Node:
        if event.kind == "finish":
            return self._task.root()
        entry = event if event.kind == "node" else self.find("node", start=event, backwards=True)
        return list(replay(self._task, self.events[entry.step if entry else 0 : event.step + 1]))[-1][1]

    def _decisions(self) -> Iterator[Event]:
        return (event for event in self.events if event.kind not in ("node", "test"))

    def _full_subset(self, subset: Rows) -> Subset:
        rows, task = self.problem.rows(subset), self._task
        if len(rows) != task.size:
            raise InputError(f"This search chose {task.size} rows, but the subset has {len(rows)}. Give {task.size}.")
        if broken := sorted(set(task.include) - set(rows) | set(task.exclude) & set(rows)):
            names = text.listing(self.problem.names(broken))
            raise InputError(f"That subset was never in the search: it goes against include or exclude ({names}).")
        return rows


def touched_rows(event: Event) -> Subset:
    match event:
        case PruneEvent():
            return event.rows
        case BranchEvent():
            return (event.row,)
        case EvaluateEvent() | BoundEvent():
            return event.subset
    return ()


def _gist(event: Event) -> tuple[Any, ...]:
    return event.kind, getattr(event, "direction", None), getattr(event, "first", None), sorted(touched_rows(event))
