"""The readable engine: Algorithms 3 and 4 of Cao and Kariwala, as a stream of events.

A stack replaces the paper's recursion, and the second half of each branching (steps 14 and 17)
becomes a node of its own. The criterion supplies Algorithms 1 and 2.
"""

from collections.abc import Generator, Iterator

import numpy as np

from b3explore.errors import InputError
from b3explore.search import rules
from b3explore.search.criterion import Criterion, Verdict
from b3explore.search.events import (
    BoundEvent,
    BranchEvent,
    Direction,
    EvaluateEvent,
    Event,
    NodeEvent,
    PruneEvent,
    Subset,
    TestEvent,
)
from b3explore.search.incumbents import Incumbents
from b3explore.search.node import Check, Node
from b3explore.search.strategy import Strategy


class Engine:
    """`stack` always holds every subset not yet settled, so a search may be cut off at any moment."""

    def __init__(self, criterion: Criterion, strategy: Strategy, root: Node, top: int) -> None:
        self.criterion, self.strategy = criterion, strategy
        self.stack = [root]
        self.incumbents = Incumbents(top, criterion)
        self.step = self.node_id = -1
        self._root = root
        self._pending: tuple[Node, Direction, Verdict] | None = None  # a test that is reported but not yet acted on
        self._rule = rules.RULES[strategy.rule] if isinstance(strategy.rule, str) else strategy.rule
        directions = [direction for direction in strategy.prune if direction in criterion.directions]
        self._checks: list[Check] = [(direction, strategy.test) for direction in directions]
        if strategy.pairs:  # upward first, since that more often ends a node by itself
            self._checks = [(direction, method) for direction in directions[::-1] for method in ("index", "pairs")]

    def visit(self) -> Iterator[Event]:
        """Algorithm 4 for the node on top of the stack."""
        node = self.stack[-1]
        self.node_id += 1
        yield NodeEvent(*self.stamp(), node.parent, tuple(node.fixed.tolist()), tuple(node.candidates.tolist()))
        if self.node_id == 0 and self.strategy.start != "none":
            yield from self.guess(self.strategy.start)
        survivor = yield from self._prune(node)  # steps 3 and 4
        if survivor is None:
            return
        if survivor.is_open:
            yield self._branch(survivor)  # steps 6 to 17
        else:
            yield from self._evaluate(survivor)  # steps 19 and 20

    def _prune(self, node: Node) -> Generator[Event, None, Node | None]:
        """Algorithm 3: run stale tests until none is left. Returns what remains of the node."""
        bound = self.incumbents.bound
        if node.tested_at != bound:
            node.fresh, node.tested_at = {}, bound
        while node.is_open and (check := self._stale(node)):
            verdict = self.criterion.test(*check, node.fixed, node.candidates, bound)
            node.fresh[check] = verdict if verdict and len(verdict.values) else None
            if verdict is None:
                continue
            candidates, values = tuple(node.candidates.tolist()), tuple(verdict.values.tolist())
            self._pending = node, check[0], verdict
            yield TestEvent(*self.stamp(), *check, candidates, values, verdict.threshold)
            self._pending = None
            if not self.incumbents.may_prune:
                continue
            if not values:
                self.stack.pop()
                yield PruneEvent(*self.stamp(node.subsets), *check, (), (), verdict.threshold, True)
                return None
            if (hit := verdict.hopeless).any():  # Proposition 3: all of them at once
                rest = node.surviving(check[0], hit)
                left = rest.subsets
                self.stack[-1:] = [rest] if left else []
                rows, values = tuple(node.candidates[hit].tolist()), tuple(verdict.values[hit].tolist())
                yield PruneEvent(*self.stamp(node.subsets - left), *check, rows, values, verdict.threshold, not left)
                if not left:
                    return None
                node = rest
        return node

    def _stale(self, node: Node) -> Check | None:
        for check in self._checks:
            if check not in node.fresh:
                return check
        return None

    def _branch(self, node: Node) -> BranchEvent:
        need, free = node.need, len(node.candidates)
        down, up = node.fresh.get(("down", self.strategy.test)), node.fresh.get(("up", self.strategy.test))
        first: Direction
        if need == 1 and up:  # step 6
            first, position = "up", up.merit.argmax()
        elif free - need == 1 and down:  # step 9
            first, position = "down", down.merit.argmax()
        else:  # steps 12 and 15
            smaller: Direction = "up" if 2 * need <= free else "down"
            first = smaller if self.strategy.first == "auto" else self.strategy.first
            position = self._decide(node, first, down, up)
        chosen = np.zeros(free, bool)
        chosen[position] = True
        right, left = node.fixing(chosen, self.node_id), node.dropping(chosen, self.node_id)
        self.stack[-1:] = [left, right] if first == "up" else [right, left]
        self.stack[-1].fresh.clear()  # a new call starts Algorithm 3 with every flag raised
        alpha, beta = (float(verdict.values[position]) if verdict else None for verdict in (down, up))
        row, last_row = int(node.candidates[position]), not self.stack[-1].is_open
        return BranchEvent(*self.stamp(), row, first, need, free, alpha, beta, last_row)

    def _decide(self, node: Node, first: Direction, down: Verdict | None, up: Verdict | None) -> np.intp:
        verdicts = down, up, node.fresh.get(("up", "pairs")), node.fresh.get(("down", "pairs"))
        merits = [verdict.merit if verdict else None for verdict in verdicts]
        row = self._rule(rules.Choice(node.fixed, node.candidates, node.need, first, *merits))
        if not isinstance(row, int | np.integer) or not (found := node.candidates == row).any():
            raise InputError(
                f"The decision rule returned {row!r}, which is not a candidate row. "
                "Return an element of choice.candidates, not a position in it."
            )
        return found.argmax()

    def _evaluate(self, node: Node) -> Iterator[Event]:
        subset, old = node.only_subset, self.incumbents.bound
        value = self.criterion.value(subset)
        stamp = self.stamp(1)
        improves = self.incumbents.offer(subset, value)
        self.stack.pop()
        yield EvaluateEvent(*stamp, subset, value, improves)
        if improves:
            yield BoundEvent(*self.stamp(), old, subset, value, False)

    def guess(self, heuristic: str) -> Iterator[Event]:
        """Offer a heuristic's subset. That settles nothing: the search still accounts for it."""
        root, old = self._root, self.incumbents.bound
        subset = self.criterion.guess(heuristic, root.fixed, root.candidates, len(root.fixed) + root.need)
        if self.incumbents.offer(subset, value := self.criterion.value(subset)):
            yield BoundEvent(*self.stamp(), old, subset, value, True)

    def threatens(self, subset: Subset) -> bool:
        """Whether the next event will be the prune that removes this subset."""
        if self._pending is None or not self.incumbents.may_prune:
            return False
        node, direction, verdict = self._pending
        return node.holds(subset) and not (
            len(verdict.values) and node.surviving(direction, verdict.hopeless).holds(subset)
        )

    def stamp(self, settled: int = 0) -> tuple[int, int, float, int]:
        """The fields that every event starts with."""
        self.step += 1
        return self.step, max(self.node_id, 0), self.incumbents.bound, settled
