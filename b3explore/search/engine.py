"""The readable engine: Algorithms 3 and 4 of Cao and Kariwala, as a stream of events.

A stack replaces the paper's recursion, and the second half of each branching (steps 14 and 17)
becomes a node of its own. The criterion supplies Algorithms 1 and 2, and `State` does the bookkeeping.
"""

from collections.abc import Generator, Iterator, Sequence
from itertools import product
from typing import Protocol

import numpy as np

from b3explore.errors import InputError
from b3explore.search import rules
from b3explore.search.criterion import Searchable, Verdict
from b3explore.search.events import BranchEvent, Direction, Event, Subset
from b3explore.search.node import Check, Node
from b3explore.search.state import State
from b3explore.search.strategy import Strategy


class Folding(Protocol):
    """Gives some nodes to another engine: if its events settle the node, this one moves on."""

    @property
    def is_waiting(self) -> bool: ...

    def __call__(self, node: Node) -> Iterator[Event]: ...


class Engine(State):
    """Decides, by a strategy, which move to make next."""

    def __init__(self, criterion: Searchable, strategy: Strategy, root: Node, top: int, gap: float = 0.0) -> None:
        super().__init__(criterion, strategy, root, top, gap)
        self._rule = rules.RULES[strategy.rule] if isinstance(strategy.rule, str) else strategy.rule
        self._pending: tuple[Node, Direction, Verdict] | None = None  # a test that is reported but not acted on
        self.checks = self._checks()
        self.folder: Folding | None = None
        self.inherited: Sequence[Subset] | None = None  # the ranking to start from, if the root is part of a search

    def _checks(self) -> list[Check]:
        """The tests of a node, in order. With more than the paper's, upward goes first: it more often ends a node."""
        strategy, upward_first = self.strategy, self.directions[::-1]
        checks: list[Check] = [("up", "copies")] if self.copies else []
        if self.criterion.joint:
            checks += product(upward_first, (*self.criterion.extra_methods, strategy.test))
        elif strategy.pairs:
            checks += [(way, method) for way in upward_first for method in ("index", "pairs")]
        else:
            checks += product(self.directions, [strategy.test])
        if strategy.relaxes(self.criterion.relaxation):
            checks += [(way, "relaxed") for way in upward_first]
        return checks

    def visit(self) -> Iterator[Event]:
        """Algorithm 4 for the next node."""
        if not self.is_inside:
            yield self.enter()
            if self.node_id == 0 and self.inherited is not None:
                yield from self.told(list(self.hear_of(self.inherited)))
            elif self.node_id == 0 and self.strategy.start != "none":
                yield from self.guess(self.strategy.start)
            if self.folder:
                yield from self.folder(self.stack[-1])
                if not self.is_inside:
                    return
        survivor = yield from self._prune(self.stack[-1])  # steps 3 and 4
        if survivor is None:
            return
        if survivor.is_open:
            yield self._branch(survivor)  # steps 6 to 17
        else:
            yield from self.evaluate()  # steps 19 and 20

    def _prune(self, node: Node) -> Generator[Event, None, Node | None]:
        """Algorithm 3: run stale tests until none is left. Returns what remains of the node."""
        if node.tested_at != self.incumbents.bound:
            node.fresh, node.tested_at = {}, self.incumbents.bound
        while node.is_open and (check := self._stale(node)):
            if self.criterion.joint and not node.fresh and (subset := self.solution()) is not None:
                yield from self.solve(subset)
                return None
            if (verdict := self.verdict(check)) is None:
                continue
            self._pending = node, check[0], verdict
            yield self.report(check, verdict)
            self._pending = None
            if self.incumbents.may_prune and (not len(verdict.values) or verdict.hopeless.any()):
                yield self.cut(check, verdict, verdict.hopeless)  # Proposition 3: all of them at once
                if not self.is_inside:
                    return None
                node = self.stack[-1]
        return node

    def _stale(self, node: Node) -> Check | None:
        for check in self.checks:
            if check not in node.fresh:
                return check
        return None

    def _branch(self, node: Node) -> BranchEvent:
        need, free = node.need, len(node.candidates)
        down, up = node.fresh.get(("down", self.strategy.test)), node.fresh.get(("up", self.strategy.test))
        if need == 1 and up:  # step 6
            return self.branch(int(up.merit.argmax()), "up")
        if need == free - 1 and down:  # step 9
            return self.branch(int(down.merit.argmax()), "down")
        smaller: Direction = "up" if need is None or 2 * need <= free else "down"  # steps 12 and 15
        first = smaller if self.strategy.first == "auto" else self.strategy.first
        return self.branch(self._decide(node, first, down, up), first)

    def _decide(self, node: Node, first: Direction, down: Verdict | None, up: Verdict | None) -> int:
        verdicts = down, up, node.fresh.get(("up", "pairs")), node.fresh.get(("down", "pairs"))
        alpha, beta, up_conflict, down_conflict = (verdict.merit if verdict else None for verdict in verdicts)
        split = self.criterion.split(node.fixed, node.candidates) if self.directions else None
        if node.relaxed and node.certificate:
            split = node.relaxed.split
        choice = rules.Choice(
            node.fixed, node.candidates, node.need, first, alpha, beta, up_conflict, down_conflict, split
        )
        row = self._rule(choice)
        if not isinstance(row, int | np.integer) or not (found := node.candidates == row).any():
            raise InputError(
                f"The decision rule returned {row!r}, which is not a candidate row. "
                "Return an element of choice.candidates, not a position in it."
            )
        return int(found.argmax())

    def threatens(self, subset: Subset) -> bool:
        """Whether the next event will be the prune that removes this subset."""
        if self._pending is None or not self.incumbents.may_prune:
            return False
        node, direction, verdict = self._pending
        survives = len(verdict.values) > 0 and node.surviving(direction, verdict.hopeless).holds(subset)
        return node.holds(subset) and not survives
