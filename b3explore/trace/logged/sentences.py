"""A log's events in words. They say what was logged, and what follows from its numbers."""

import math
from functools import lru_cache

from b3explore import text
from b3explore.search.events import Event, FinishEvent
from b3explore.search.logged import BetterEvent, BoundedEvent, ClosedEvent, MadeEvent, SeenEvent
from b3explore.task.logged import ENDINGS, LoggedTask
from b3explore.trace.logged.tree import LoggedTree
from b3explore.trace.tree import NEVER, Shape

DIGITS = 6
figure = lru_cache(4096)(text.number)


@lru_cache(4096)
def pair(value: float, other: float, toward: int = 0) -> tuple[str, str]:
    digits = DIGITS if text.is_tie(value, other) else text.digits_apart(value, other, toward, DIGITS)
    return figure(value, digits, 0 if text.is_tie(value, other) else toward), figure(other, digits)


class Reporter:
    level_name = "B"

    def __init__(self, task: LoggedTask) -> None:
        self._task, self._ceiling = task, task.wording.ceiling

    def __call__(self, tree: LoggedTree, event: Event) -> str:
        if isinstance(event, FinishEvent):
            best = f"with B = {figure(event.bound, 10)}" if math.isfinite(event.bound) else "with no solution logged"
            return f"The search has {ENDINGS[event.status]}, {best}."
        if isinstance(event, SeenEvent):
            return self._found(tree, event)
        assert isinstance(event, BoundedEvent | ClosedEvent)
        words = self._closed(tree, event) if isinstance(event, ClosedEvent) else self._bounded(tree, event)
        return f"{words} Note: {event.note}" if event.note else words

    def against(self, ceiling: float, bound: float) -> str:
        """As in "ceiling of 36.9 cannot beat B = 36, since values are whole"."""
        task, (shown, level) = self._task, pair(ceiling, bound, self._task.sign)
        if not math.isfinite(bound):
            return f"{self._ceiling} is {shown}, and there is no B yet"
        if task.beats(ceiling, bound):
            return f"{self._ceiling} of {shown} beats B = {level}"
        why = ""
        if task.sign * ceiling > task.sign * bound and shown != level:
            why = ", since values are whole" if task.exceeds(ceiling, bound) else " by more than the tolerance"
        return f"{self._ceiling} of {shown} cannot beat B = {level}{why}"

    def _bounded(self, tree: LoggedTree, event: BoundedEvent) -> str:
        if not isinstance(event, MadeEvent):
            is_first = tree.entered[event.node] == event.step
            opening = f"Node {tree.name(event.node)} is {'taken up' if is_first else 'worked on further'}."
        elif event.parent is None:
            opening = f"The search starts {'again ' * (event.node > 0)}at node {event.name or event.node}."
        else:
            edge = f", by “{event.label}”" if event.label else ""
            was_closed = tree.shape[event.parent] != Shape.BRANCH
            parent = f"{'the closed ' * was_closed}node {tree.name(event.parent)}"
            opening = f"Node {event.name or event.node} is made under {parent}{edge}."
        if event.ceiling is None:
            return opening
        if not math.isfinite(event.bound):
            return f"{opening} Its {self._ceiling} is {figure(event.ceiling, DIGITS, self._task.sign)}."
        return f"{opening} Its {self.against(event.ceiling, event.bound)}."

    def _closed(self, tree: LoggedTree, event: ClosedEvent) -> str:
        node, ceiling = f"Node {tree.name(event.node)}", tree.ceiling_at(event.node, event.step)
        if tree.resolved[event.node] < event.step:
            return f"{node} is closed, after it was {'branched' if tree.count[event.node] else 'closed once'}."
        if event.reason in ("infeasible", "solved"):
            return f"{node} is closed as {event.reason}."
        is_known, is_hopeless = ceiling != tree.unknown, not self._task.beats(ceiling, event.bound)
        if not event.reason:
            hint = f" Its {self.against(ceiling, event.bound)}." if is_hopeless and math.isfinite(event.bound) else ""
            return f"{node} is closed{'' if event.note else ', and the log does not say why'}.{hint}"
        if not is_known:
            return f"{node} is cut by a bound that was not logged."
        return f"{node} is cut{':' if is_hopeless else ', although'} its {self.against(ceiling, event.bound)}."

    def _found(self, tree: LoggedTree, event: SeenEvent) -> str:
        place = f" {'in' if event.inside else 'while the search is at'} node {tree.name(event.node)}"
        if tree.made[0] == NEVER or tree.made[0] > event.step:
            place = " before the first node"
        value, old = pair(event.value, event.old if isinstance(event, BetterEvent) else event.bound)
        if not isinstance(event, BetterEvent):
            change = f"It does not beat B = {old}."
        elif math.isfinite(event.old):
            change = f"B {'rises' if self._task.sign > 0 else 'falls'} from {old} to {value}."
        else:
            change = f"It is the first, so B = {value}."
        return f"A solution of value {value} is found{place}. {change}" + f" Solution: {event.note}" * bool(event.note)
