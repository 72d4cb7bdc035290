"""What the LP says at each node, in words."""

import math
from collections.abc import Sequence

import numpy as np

from b3explore import text
from b3explore.families.program import spelling
from b3explore.families.program.guide import ProgramGuide
from b3explore.textbook.events import CloseEvent, RelaxEvent, SplitEvent
from b3explore.trace.textbook.sentences import Teller
from b3explore.trace.textbook.tree import TextbookTree

# With this few variables, a point is written out in full.
FEW = 4


class ProgramTeller(Teller):
    guide: ProgramGuide
    relaxing = "solve its LP: the same program, with fractions allowed"
    when_infeasible = "the LP has no point"
    infeasible_label = "no LP point"
    when_solved = "the LP's point is whole"

    @property
    def branching(self) -> str:  # type: ignore[override]
        return f"branch on {self.rule}: round it down in one child, and up in the other"

    @property
    def rule(self) -> str:
        return "the first variable that is fractional" if self.strategy.rule == "in-order" else super().rule

    def value(self, value: float) -> str:
        """One that is not whole never looks it."""
        is_whole = abs(value - round(value)) <= 1e-9
        return self.guide.number(
            round(value) if is_whole else value, 0, 4 if is_whole else text.digits_apart(value, round(value))
        )

    def caption(self, event: RelaxEvent) -> str:
        if not event.point:
            return ""
        if len(self.guide.subjects) <= FEW:
            return (
                f"({', '.join(self.value(value) for value, _ in zip(event.point, self.guide.subjects, strict=True))})"
            )
        fractional = self.guide.fractional(event.point)
        if len(fractional) == 1:
            return self._assigned(event.point, fractional[0])
        return f"{len(fractional):,} fractional" if fractional else "whole"

    def _assigned(self, point: Sequence[float], at: int) -> str:
        return f"{text.clipped(self.guide.subjects[at], 30)} = {self.value(point[at])}"

    def bound(self, tree: TextbookTree, event: RelaxEvent) -> str:
        word, opening = self.wording.ceiling, "With fractions allowed, its" if event.parent is None else "Its"
        if math.isinf(event.ceiling):
            return f"Its LP is unbounded, so it has no {word}. One of its points is {self._point(event)}."
        if len(self.guide.subjects) <= FEW:
            best = f"{self._point(event)}{self._corner(tree, event)}"
            return f"{opening} LP's best point is {best}. So its {word} is {self._working(event)}{self.limit(event)}."
        state = "is all but whole" if self.guide.fractional(event.point, 0) else "is whole"
        if fractional := self.guide.fractional(event.point):
            named = [self._assigned(event.point, at) for at in fractional[:3]]
            state = f"leaves {text.listing(named + [''] * (len(fractional) - 3), 3)} fractional"
        return f"{opening} LP gives a {word} of {self.limit(event)}, at a point that {state}."

    def _working(self, event: RelaxEvent) -> str:
        model = self.guide.model
        pairs = zip(model.costs.tolist(), event.point, strict=True)
        terms = [(cost, f"×{self._factor(value)}") for cost, value in pairs if cost]
        terms += [(model.constant, "")] * bool(terms and model.constant)
        total = " ".join(f"{'−' if cost < 0 else '+'} {spelling.numeral(abs(cost))}{times}" for cost, times in terms)
        total = f"−{total[2:]}" if total.startswith("−") else total[2:]
        is_exact = all(self.is_exact(value) or abs(value) < 1e-14 for value in (*event.point, event.ceiling))
        return f"{total} {'=' if is_exact else '≈'} " * (0 < len(total) < 60)

    def _factor(self, value: float) -> str:
        return f"({self.value(value)})" if value < -1e-9 else self.value(value)

    def _point(self, event: RelaxEvent) -> str:
        names = self.guide.subjects
        if len(names) > FEW:
            return (
                f"not whole in {text.count(len(found), 'variable')}"
                if (found := self.guide.fractional(event.point))
                else "whole"
            )
        return f"({', '.join(text.clipped(name, 12) for name in names)}) = {self.caption(event)}"

    def _corner(self, tree: TextbookTree, event: RelaxEvent) -> str:
        """The two lines that meet there, from which the point can be worked out by hand."""
        model = self.guide.model
        if len(model.names) != 2 or len(model.row_names) > 20 or tree.digits(event.node) < -10:
            return ""
        point, lines = np.array(event.point), dict[tuple[float, ...], str]()
        low, high = self.guide.ends(tree.state(event.node, self.guide))
        for normal, *ends in (
            *zip(model.rows.toarray(), model.row_low, model.row_high, strict=True),
            *zip(np.eye(2), low, high, strict=True),
        ):
            for end in ends:
                if normal.any() and abs(normal @ point - end) <= 1e-9 * (np.abs(normal) @ np.abs(point)) + 1e-12:
                    terms = [
                        (factor, name) for factor, name in zip(normal.tolist(), model.names, strict=True) if factor
                    ]
                    lines.setdefault(
                        tuple(normal / normal[normal != 0][0]), f"{spelling.total(terms)} = {spelling.numeral(end)}"
                    )
        met = " meets ".join(list(lines.values())[:2])
        return f", where {met}" * (len(lines) > 1 and len(met) < 60)

    def infeasible(self, tree: TextbookTree, event: RelaxEvent) -> str:
        opening = "No" if event.parent is None else "With that, no"
        return f"{opening} point meets all the constraints, not even a fractional one."

    def solved(self, tree: TextbookTree, event: CloseEvent) -> str:
        point = tree.relaxation(event.node)
        if not self.guide.model.whole.any():
            return "no variable has to be whole, so the LP's point is the answer"
        kind = "whole" if self.guide.model.whole.all() else "whole wherever it must be"
        shown = f" {self.caption(point)}" * (len(self.guide.subjects) <= FEW)
        return f"the LP's point{shown} is {kind}{', so nothing in the node is better' * math.isfinite(point.ceiling)}"

    def split(self, tree: TextbookTree, event: SplitEvent) -> str:
        point, (left, right) = tree.relaxation(event.node).point, (text.clipped(label, 40) for label in event.labels)
        if event.subject in self.guide.fractional(point):
            fact = f"{self._assigned(point, event.subject)}, which is not whole"
        else:
            fact = "a point that is whole within the LP's tolerance, but is no solution once it is rounded"
        return f"Node {tree.turn[event.node]} has {fact}, so it is split into {left} and {right}."

    def excluded(self, event: SplitEvent, point: Sequence[float]) -> str:
        left, right = event.labels
        return f"It has {self._assigned(point, event.subject)}, in the strip removed between {left} and {right}."
