"""A recorded search, and the questions that can be put to it."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from itertools import islice, zip_longest
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Any

from b3explore.criteria.own import Own
from b3explore.criteria.packing import Packing
from b3explore.errors import InputError, one_of, whole_number
from b3explore.files import PathLike, read_bytes, write_atomically
from b3explore.problems.problem import Problem, Rows
from b3explore.search.criterion import Criterion
from b3explore.search.events import (
    EVENT_TYPES,
    BoundEvent,
    Direction,
    Event,
    FoldEvent,
    PruneEvent,
    TestEvent,
    touched_rows,
)
from b3explore.search.result import Ranked, Result
from b3explore.search.strategy import Strategy
from b3explore.task import Task
from b3explore.trace import plot, storage, svg, unfolding, work
from b3explore.trace.audit import NEAR, Auditor, is_near_miss
from b3explore.trace.ceilings import Ceilings, Stored
from b3explore.trace.inspection import SAMPLED_FOLDS, Findings, Inspector
from b3explore.trace.log import FIELDS, EventLog
from b3explore.trace.packing_sentences import PackingNarrator
from b3explore.trace.replay import Situation, replay
from b3explore.trace.sentences import Narrator
from b3explore.trace.tree import NEVER, Tree

if TYPE_CHECKING:
    import pandas as pd

Moment = Event | int


class Trace:
    """The events of one search. Get one from `b3.record` or `Trace.load`.

    Wherever a method takes a moment, that is an event or its step; -1 is the last. An event from inside a fold
    that has been opened will do for those that ask about one event.
    """

    def __init__(
        self, task: Task, events: EventLog, result: Result | None = None, stored: Stored | None = None
    ) -> None:
        self.task = task
        self.events = events
        self._result = result
        self.result_so_far: Callable[[], Result] | None = None  # while the search goes on
        self._tree = Tree(task.subsets)
        self._stored = stored or {}
        self.opened: dict[int, Trace] = {}  # the insides of folds, by their steps
        self._ceilings = Ceilings(task, self._tree, self._stored)
        self.narrator = (PackingNarrator if isinstance(task.criterion, Packing) else Narrator)(task)

    @property
    def problem(self) -> Problem:
        return self.task.problem

    @property
    def strategy(self) -> Strategy:
        return self.task.strategy

    @property
    def truncated(self) -> bool:
        """Whether the search went on past the cap on recording. `result` covers all of it even so."""
        return self.events.truncated

    @property
    def has_ended(self) -> bool:
        return self._result is not None

    @property
    def result(self) -> Result:
        if self._result is None:
            raise InputError("The search is still running. Wait for it, or stop it.")
        return self._result

    def explain(self, moment: Moment) -> str:
        """What happened, in words."""
        owner = self.owner(moment)
        return owner.narrator(owner.situation(moment))

    def ceiling(self, moment: Moment) -> float:
        """No subset of the node that this moment is about is better; for a prune, of those that it removes.

        It is what the strategy's own tests imply, so it is infinite for one that never tests.
        """
        owner = self.owner(moment)
        step = owner.event_at(moment).step
        return owner.ceilings(step).at(step)

    def best_possible(self, moment: Moment = -1) -> float:
        """The best of B and the ceilings of all the nodes that are open after this moment.

        It limits the subsets that are not ranked yet. So with `top` it ends at B, the worst of the ranking.
        """
        step = self.event_at(moment).step
        return self.ceilings(step).best_possible[step]

    def plot(self, label: str | None = None, color: str | None = None) -> Any:
        """B and `best_possible` against the steps, as a HoloViews overlay: `a.plot() * b.plot()` compares two."""
        best = self.ceilings(self.event_at(-1).step).best_possible
        bounds, wording = [event.bound for event in self.events[: len(best)]], self.task.criterion.wording
        return plot.closing_gap(bounds, best, wording.symbol, wording.ceiling, label or self.strategy.title, color)

    def find(
        self,
        kind: str | Callable[[Event], object] | None = None,
        *,
        direction: Direction | None = None,
        row: int | str | None = None,
        start: Moment | None = None,
        backwards: bool = False,
    ) -> Event | None:
        """The first event after `start` (or before it) that matches; None if there is none.

        `kind` is a kind's name, or a function that says whether an event will do. An event touches a
        `row` if it fixes, drops, branches on or scores it.
        """
        if kind is not None and not callable(kind):
            one_of("kind of event", kind, EVENT_TYPES)
        if direction is not None:
            one_of("direction", direction, ("up", "down"))
        wanted, steps = None if row is None else self.problem.rows(row)[0], range(len(self.events))
        if start is not None:
            step = self.event_at(start).step
            steps = steps[:step] if backwards else steps[step + 1 :]
        for event in map(self.events.__getitem__, reversed(steps) if backwards else steps):
            if (
                direction in (None, getattr(event, "direction", None))
                and (wanted is None or wanted in touched_rows(event))
                and (kind(event) if callable(kind) else kind in (None, event.kind))
            ):
                return event
        return None

    def why(self, subset: Rows) -> Event:
        """The one event that settled this subset: the prune that removed it, or its evaluation. Folds are opened."""
        event = self.settler(subset)
        return self.unfold(event.step).why(subset) if event.kind == "fold" else event

    def settler(self, subset: Rows) -> Event:
        """As `why`, but it stops at a fold."""
        tree = self.tree()
        if (step := tree.resolved[tree.holder(set(self.task.full_subset(subset)), self.events)]) != NEVER:
            return self.events[step]
        if self._result is None:
            raise InputError("That subset is still open. Let the search go on.")
        if self._result.error:
            raise InputError("That subset was still open when the search failed.")
        ended, remedy = ("recording", "max_events") if self.truncated else ("search", "limit")
        raise InputError(f"That subset was still open where the {ended} ends. Record again with a higher {remedy}.")

    def score(self, subset: Rows) -> Ranked:
        """A subset's true value, from the criterion's definition."""
        rows = self.task.full_subset(subset)
        return self.task.ranked(rows, self.task.criterion.value(rows))

    def unfold(self, moment: Moment) -> "Trace":
        """The inside of a fold, searched again from the ranking that stood then. A large one has folds of its own."""
        if (owner := self.owner(moment)) is not self:
            return owner.unfold(moment)
        if not isinstance(fold := self.event_at(moment), FoldEvent):
            raise InputError(f"Step {fold.step} is a {fold.kind} event. Give a fold, such as trace.find('fold').")
        if fold.step not in self.opened:
            self.opened[fold.step] = self.search_again(fold)
        return self.opened[fold.step]

    def work(self, depth: int = 3) -> "pd.DataFrame":
        """Where the nodes went: a row for each part that the first `depth` branchings make, the costliest first."""
        import pandas as pd

        depth = whole_number("depth", depth, 1)
        return pd.DataFrame(work.costs(self.tree(), self.events, self.problem.labels, depth))

    def audit(self, folds: int | str = SAMPLED_FOLDS) -> Findings:
        """The unsound prunes, by the criterion's plain definition. Empty when all is well.

        If a criterion's claim to be monotonic is false but no prune rested on it, the test that shows it instead.
        It opens that many `folds`, or "all", beside those opened already; its `coverage` says how much it saw.
        """
        inspector = Inspector(self, math.inf if folds == "all" else whole_number("folds", folds, 0))
        for _ in inspector.examine():
            pass
        return inspector.findings

    def counterexample(self, moment: Moment) -> Ranked | None:
        """A subset that a prune removed although it beats B, if one can be found."""
        if (owner := self.owner(moment)) is not self:
            return owner.counterexample(moment)
        event = self.event_at(moment)
        if isinstance(event, FoldEvent):
            inside, ranked = self.unfold(event), {update.subset for update in self._updates(event.step + event.finds)}
            lost = [*map(inside.counterexample, inside.audit()), *inside.result.ranking]
            bound = self.task.level(self.events[event.step + event.finds].bound)
            limit = self.task.criterion.sign * bound + self.task.criterion.tolerance(bound)
            return next(
                (e for e in lost if e and e.subset not in ranked and self.task.criterion.sign * e.value > limit), None
            )
        if isinstance(event, TestEvent):
            return None
        if not isinstance(event, PruneEvent):
            raise InputError(f"Step {event.step} is a {event.kind} event. Give a prune, such as one from audit().")
        subset = Auditor(self.task).counterexample(event, self.situation(event).node)
        return None if subset is None else self.score(subset)

    def near_misses(self, tolerance: float = NEAR) -> list[Event]:
        """The tests in which an index was within `tolerance` of its threshold, so that rounding may have decided."""
        return [event for event in self.events if is_near_miss(event, tolerance)]

    def what_if(self, moment: Moment, bound: float) -> list[TestEvent]:
        """The downward and upward tests of the node at that moment, had B been `bound`."""
        if (owner := self.owner(moment)) is not self:
            return owner.what_if(moment, bound)
        event, criterion = self.event_at(moment), self.task.criterion
        if not isinstance(bound, Real) or math.isnan(bound) or (bound < 0 and criterion.worst == 0):
            raise InputError(f"B must be a number that a subset could score, not {bound!r}.")
        node, method, tests = self.situation(event).node, self.strategy.test, []
        for direction in criterion.directions if node.is_open else ():
            if verdict := criterion.test(direction, method, node.fixed, node.candidates, self.task.level(float(bound))):
                found = tuple(node.candidates.tolist()), tuple(verdict.values.tolist()), verdict.threshold
                tests.append(TestEvent(event.step, event.node, float(bound), 0, direction, method, *found))
        return tests

    def divergence(self, other: "Trace") -> tuple[Event, Event] | None:
        """The first decisions (prune, branch, evaluation or bound) in which two searches differ."""
        for ours, theirs in zip_longest(_decisions(self.events), _decisions(other.events)):
            if ours is None or theirs is None:
                break
            if _gist(ours) != _gist(theirs):
                return ours, theirs
        return None

    def to_frame(self) -> "pd.DataFrame":
        """A row per event, with its fields and its sentence."""
        import pandas as pd

        records = [
            {"kind": now.event.kind, "sentence": self.narrator(now)}
            | {key: getattr(now.event, key) for key in FIELDS[now.event.kind]}
            for now in replay(self.task, self.events)
        ]
        frame = pd.DataFrame(records).rename_axis("step")
        if self.task.subsets >= 2**63:
            frame["settled"] = pd.Series([record["settled"] for record in records], dtype=object)
        return frame

    def to_svg(self, moment: Moment = -1) -> str:
        """The tree at that moment, with its sentence and a legend."""
        step, tree, sign = self.event_at(moment).step, self.tree(), self.task.criterion.sign
        updates = [self.events[update] for update in tree.updates if update <= step]
        best = max(updates, key=lambda update: sign * getattr(update, "value", 0), default=None)
        is_inside = best is not None and self.task.root().holds(touched_rows(best))
        star = None if best is None or not is_inside else tree.holder(touched_rows(best), self.events, step)
        scene = svg.Scene(self.task, self.events, tree, self.ceilings(step), step)
        return svg.draw(scene, star, self.explain(step))

    def save(self, path: PathLike) -> None:
        """Write the problem, strategy, events and result to one file, atomically."""
        write_atomically(path, self.encoded())

    @classmethod
    def load(cls, path: PathLike, criterion: Criterion | None = None) -> "Trace":
        """Open a saved trace. One made with a criterion of one's own needs it again to score subsets."""
        return cls(*storage.decode(read_bytes(path, storage.MOST_FILE_BYTES), Path(path).name, criterion))

    def __repr__(self) -> str:
        capped = " (recording capped)" if self.truncated else ""
        return f"<Trace of {self.strategy.title} on {self.problem.name}: {len(self.events):,} events{capped}>"

    # The rest serves b3explore's own packages.

    def conclude(self, result: Result) -> None:
        self._result, self.result_so_far = result, None

    def as_it_stands(self) -> "Trace":
        """Itself, or while the search goes on, a copy of it so far with a result of its own."""
        if so_far := self.result_so_far:
            copy = Trace(self.task, self.events.cut_copy(), so_far())
            copy.opened = self.opened
            return copy
        return self

    def encoded(self) -> bytes:
        whole = self.as_it_stands()
        # Without its code, the ceilings of a criterion of one's own could not be worked out again.
        ceilings = whole.ceilings(len(whole.events) - 1) if isinstance(self.task.criterion, Own) else None
        return storage.encode(self.task, whole.events, whole.result, ceilings)

    def twin(self) -> "Trace":
        """The same events, for another thread to grow a tree from."""
        twin = Trace(self.task, self.events, self._result, self._stored)
        twin.opened = self.opened
        return twin

    def owner(self, moment: Moment) -> "Trace":
        """The opened fold, at any depth, that an event is from; otherwise this trace."""
        pending = [self] if self.opened else []
        for trace in pending:
            if not isinstance(moment, Event) or moment in trace.events[moment.step : moment.step + 1]:
                return trace
            pending += trace.opened.values()
        return self

    def search_again(self, fold: FoldEvent) -> "Trace":
        ranking = unfolding.ranking_after(self.task, self._updates(fold.step))
        return Trace(*unfolding.search_again(self.task, self.situation(fold.step).node, fold, ranking))

    def _updates(self, last: int) -> list[BoundEvent]:
        events = (self.events[step] for step in self.tree(last + 1).updates if step <= last)
        return [event for event in events if isinstance(event, BoundEvent)]

    def ceilings(self, step: int) -> Ceilings:
        """Worked out at least as far as that step."""
        if step >= (known := len(self._ceilings.best_possible)):
            for situation in islice(self._situations(known), step + 1 - known):
                self.take_in(situation)
        return self._ceilings

    def take_in(self, situation: Situation) -> None:
        """Grow the tree and the ceilings by this event, if it is the first that they lack."""
        if situation.event.step == len(self._tree.focus):
            self._tree.add(situation.event)
        if situation.event.step == len(self._ceilings.best_possible):
            self._ceilings.add(situation)

    def tree(self, steps: int | None = None) -> Tree:
        """Grown to at least that many steps; by default, all."""
        known = len(self._tree.focus)
        self._tree.extend(map(self.events.__getitem__, range(known, len(self.events) if steps is None else steps)))
        return self._tree

    def situation(self, moment: Moment) -> Situation:
        return next(self._situations(self.event_at(moment).step))

    def _situations(self, start: int) -> Iterator[Situation]:
        """From a step on. Following the events from the start of its node is enough."""
        tree = self.tree(start + 1)
        entered = bisect_right(tree.entries, start)
        entry = start if self.events[start].kind == "finish" or not entered else tree.entries[entered - 1]
        events = map(self.events.__getitem__, range(entry, len(self.events)))
        return islice(replay(self.task, events, bisect_left(tree.updates, entry)), start - entry, None)

    def event_at(self, moment: Moment) -> Event:
        count = len(self.events)
        return self.events[whole_number("The step", getattr(moment, "step", moment), -count, count - 1)]


def _decisions(events: EventLog) -> Iterator[Event]:
    return (event for event in events if event.kind not in ("node", "test"))


def _gist(event: Event) -> tuple[Any, ...]:
    return event.kind, getattr(event, "direction", None), getattr(event, "first", None), sorted(touched_rows(event))
