"""The knapsack's take-or-leave tree, as the books have it."""

import math
from collections.abc import Sequence

import numpy as np

from b3explore import text
from b3explore.families.knapsack.packing import Packing
from b3explore.search.node import Node
from b3explore.task.subsets import Task
from b3explore.task.take_or_leave import SubsetGuide
from b3explore.textbook.events import CloseEvent, RelaxEvent
from b3explore.textbook.guide import Relaxed
from b3explore.textbook.strategy import Textbook
from b3explore.trace.textbook.subsets import SubsetTeller
from b3explore.trace.textbook.tree import TextbookTree

MOST_NAMED = 3


class SackGuide(SubsetGuide):
    rules = ("usual", "in-order", "most-fractional", "strong")
    criterion: Packing

    def __init__(self, task: Task, strategy: Textbook) -> None:
        super().__init__(task, strategy)
        self.has_whole_values = self.criterion.grain(0) == 1
        self.shows_fractions = self.has_whole_values and not (self.criterion.weights % 1).any()

    def relax(self, state: Node) -> Relaxed:
        packing, strategy = self.criterion, self.strategy
        packed = state.fixed if state.is_open else np.array(next(state.every_subset()), int)
        weight, value = (text.number(math.fsum(column[packed]), 6) for column in (packing.weights, packing.values))
        relaxed, point = super().relax(state), np.zeros(0)
        if strategy.rule not in (None, "in-order") and state.is_open:
            filling, point = packing.filling(state.fixed, state.candidates), np.zeros(len(self.subjects))
            point[[*state.fixed.tolist(), *filling.whole]] = 1
            if filling.split is not None:
                point[filling.split] = filling.part / packing.weights[filling.split]
        return relaxed._replace(point=tuple(point.tolist()), note=f"weight {weight}, worth {value}")

    def candidates(self, state: Node, relaxed: Relaxed) -> Sequence[int]:
        """The most value per weight first."""
        useful = self.criterion.queue(state.candidates).tolist()
        return [*useful, *sorted(set(state.candidates.tolist()) - set(useful))] if state.is_open else ()

    def distances(self, relaxed: Relaxed, subject: int) -> tuple[float, float]:
        return relaxed.point[subject], 1 - relaxed.point[subject]


class SackTeller(SubsetTeller):
    guide: SackGuide
    relaxing = "fill the room that is left by value per weight, with a fraction of the last item"
    when_infeasible = "what is taken is too heavy"
    infeasible_label = "too heavy"

    @property
    def when_solved(self) -> str:  # type: ignore[override]
        return "the filling takes no fraction" if self.strategy.optimality else "every item is decided"

    @property
    def rule(self) -> str:
        own = {
            None: "the undecided item with the most value per weight",
            "most-fractional": "the item of which a fraction is taken",
        }
        return own.get(self.strategy.rule) or super().rule  # type: ignore[arg-type]

    def bound(self, tree: TextbookTree, event: RelaxEvent) -> str:
        node, packing, number = tree.state(event.node, self.guide), self.guide.criterion, self.guide.number
        if not node.is_open:
            return f"Every item is decided: {event.note}."
        filling = packing.filling(node.fixed, node.candidates)
        names = [text.clipped(self.guide.subjects[item], 16) for item in filling.whole]
        terms = [number(packing.value(node.fixed), 0, 6)] * bool(len(node.fixed))
        values = packing.values[filling.whole].tolist()
        terms += [number(value, 0, 6) for value in (values if len(values) <= MOST_NAMED else [math.fsum(values)])]
        if (split := filling.split) is not None:
            share = f"{number(filling.part, 0, 6)}/{number(packing.weights[split], 0, 6)}"
            names = [
                *(names if len(names) <= MOST_NAMED else [f"{len(names):,} items"]),
                f"{share} of {text.clipped(self.guide.subjects[split], 16)}",
            ]
            terms.append(f"{share}×{number(packing.values[split], 0, 6)}")
        left = number(max(packing.room(node.fixed), 0), 0, 6)
        room = f"The room of {left} takes {text.listing(names, 4) or 'nothing more'}"
        is_exact = all(map(self.is_exact, (*values, packing.value(node.fixed), filling.part, event.ceiling)))
        working = f"{' + '.join(terms)} {'=' if is_exact else '≈'} " * (len(terms) > 1)
        return f"{room}, so its ceiling is {working}{self.limit(event)}."

    def infeasible(self, tree: TextbookTree, event: RelaxEvent) -> str:
        node, packing = tree.state(event.node, self.guide), self.guide.criterion
        packed = node.fixed if node.is_open else np.array(next(node.every_subset()), int)
        weight, capacity = text.told_apart(math.fsum(packing.weights[packed]), packing.capacity)
        return f"What is taken weighs {weight}, and the sack holds only {capacity}."

    def solved(self, tree: TextbookTree, event: CloseEvent) -> str:
        is_open = tree.state(event.node, self.guide).is_open
        return "the filling takes no fraction, so nothing in the node is better" if is_open else "every item is decided"
