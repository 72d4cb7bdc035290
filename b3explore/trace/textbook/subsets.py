"""The words of a take-or-leave tree."""

import math

from b3explore import text
from b3explore.search.node import Node
from b3explore.task.take_or_leave import SubsetGuide
from b3explore.textbook.events import CloseEvent, RelaxEvent, SplitEvent
from b3explore.trace.textbook.sentences import Teller
from b3explore.trace.textbook.tree import TextbookTree


class SubsetTeller(Teller):
    guide: SubsetGuide
    relaxing = "work out its bound from what is taken and what is left"
    when_infeasible = "none of its subsets can be used"
    when_solved = "its best subset is known"

    @property
    def branching(self) -> str:  # type: ignore[override]
        return f"branch on {self.rule}: leave it, or take it"

    def bound(self, tree: TextbookTree, event: RelaxEvent) -> str:
        node: Node = tree.state(event.node, self.guide)
        symbol, word = self.wording.symbol, self.wording.ceiling
        if not node.is_open:
            rows = text.listing(self.guide.words(next(node.every_subset())), 8)
            value = self.beside(event.ceiling, event.bound, 0)
            return f"That leaves one subset, {text.clipped(rows, 90)}, whose {symbol} is {value}."
        held = f"It holds {text.count(node.subsets, 'subset')}"
        if math.isinf(event.ceiling):
            return f"{held}, and no {word} is known yet."
        return f"{held}, and in {symbol} none beats its {word}, {self.limit(event)}."

    def infeasible(self, tree: TextbookTree, event: RelaxEvent) -> str:
        return f"None of its subsets has a finite {self.wording.name}."

    def solved(self, tree: TextbookTree, event: CloseEvent) -> str:
        return "its best subset is known" if tree.state(event.node, self.guide).is_open else "no choice is left"

    def split(self, tree: TextbookTree, event: SplitEvent) -> str:
        name = text.clipped(self.guide.subjects[event.subject], 32)
        return f"Node {tree.turn[event.node]} is split on {name}: leave it, or take it."
