"""The audit of the textbook loop: a search inside each closed node, for a solution that should not have been lost."""

from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

from b3explore import text
from b3explore.search.events import Event
from b3explore.task.textbook import TextbookTask
from b3explore.textbook.events import CloseEvent
from b3explore.textbook.guide import Solution
from b3explore.trace.textbook.tree import TextbookTree

# The nodes that are looked at, in all and at least for each closed one.
BUDGET, LEAST_EACH = 200_000, 20


class Coverage(NamedTuple):
    prunes: int
    searched: int  # of those, to the end

    def __str__(self) -> str:
        checked = f"{text.count(self.prunes, 'prune')} rechecked"
        rest = self.prunes - self.searched
        return f"{checked}; {rest:,} held too much to search to the end" if rest else checked


class Findings(list[Event]):
    """The unsound prunes. `coverage` says how many were searched to the end."""

    coverage = Coverage(0, 0)

    def __init__(self) -> None:
        super().__init__()
        self.lost: dict[int, Solution | None] = {}


class Auditor:
    def __init__(self, task: TextbookTask, tree: TextbookTree) -> None:
        self._task, self._tree, self._guide, self._sign = task, tree, task.new_guide(), task.wording.sign
        self.findings = Findings()

    def examine(self) -> Iterator[int]:
        """Fills `findings`, yielding the number of prunes checked as it goes."""
        tree, steps, left, checked, searched = self._tree, len(self._tree.focus), BUDGET, 0, 0
        leaves = sum(not count for count in tree.count)
        pending = [(0, self._guide.root())]
        while pending:
            vertex, state = pending.pop()
            pending += [(child, tree.child_state(self._guide, state, child)) for child in tree.children(vertex)]
            if tree.resolved[vertex] < steps and isinstance(event := tree.events[tree.resolved[vertex]], CloseEvent):
                allowed = max(left // max(min(leaves - checked, 4), 1), LEAST_EACH)
                lost, used = self.search(event, state, allowed)
                left, checked, searched = left - used, checked + 1, searched + (used < allowed)
                if lost or (event.reason == "bound" and self._task.standard.beats(event.ceiling, self._level(event))):
                    self.findings.append(event)
                    self.findings.lost[event.step] = lost
                yield checked
        self.findings.sort(key=lambda event: event.step)
        self.findings.coverage = Coverage(checked, searched)

    def search(self, event: CloseEvent, state: Any, allowed: int = BUDGET) -> tuple[Solution | None, int]:
        """The best solution in the node that beats what was known, and how many nodes were looked at."""
        level, lost, used = self._level(event), None, 0
        for solution in islice(self._guide.inside(state, level), allowed):
            used += 1
            if solution and self._beats(solution.value, lost.value if lost else level):
                lost = solution
        return lost, used

    def _level(self, event: CloseEvent) -> float:
        known = [self._task.level(event.bound), *[event.ceiling] * (event.reason == "solved")]
        return self._sign * max(self._sign * value for value in known)

    def _beats(self, value: float, level: float) -> bool:
        return level == self._guide.worst or self._sign * (value - level) > min(2 * self._guide.margin(level), 0.5)
