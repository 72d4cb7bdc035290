"""Branching rules: what to split a node on.

Strong branching and pseudocosts score a candidate by the product of what its children lose, as in Achterberg's
"Constraint Integer Programming" (2007).
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from b3explore.errors import InputError
from b3explore.textbook.frontier import Node
from b3explore.textbook.guide import Guide, Relaxed

MOST_TRIED = 30
TIE = 1e-9
# A child that loses nothing, or everything, must not hide what its sibling loses. These are shares of the ceiling.
LEAST_FALL, MOST_FALL = 1e-6, 1e6


class Choice(NamedTuple):
    """What a rule of one's own is given. `names` and `point` have an entry for every variable or item."""

    candidates: Sequence[int]
    names: Sequence[str]
    point: Sequence[float]
    ceiling: float
    depth: int


class Pick(NamedTuple):
    subject: int
    ties: tuple[int, ...] = ()
    falls: tuple[float, ...] = ()
    trials: int = 0


class Chooser:
    """Applies a rule. For pseudocosts it remembers what each subject has cost so far."""

    def __init__(self, guide: Guide, rule: Any) -> None:
        self._guide, self._sign = guide, guide.wording.sign
        self._rule: Any = rule or guide.rules[0]
        self.learns = self._rule == "pseudocost"
        self._costs: dict[tuple[int, int], tuple[float, int]] = {}  # subject and side: the total, and the count

    def __call__(self, node: Node, relaxed: Relaxed, candidates: Sequence[int]) -> Pick:
        if callable(self._rule):
            return Pick(self._asked(Choice(candidates, self._guide.subjects, relaxed.point, node.ceiling, node.depth)))
        if len(candidates) == 1:
            return Pick(candidates[0])
        if self._rule == "in-order":
            return Pick(min(candidates))
        if self._rule not in ("most-fractional", "strong", "pseudocost"):  # the guide's own order
            return Pick(candidates[0])
        nearness = {subject: min(self._guide.distances(relaxed, subject)) for subject in candidates}
        if self._rule == "most-fractional" or math.isinf(node.ceiling):
            return Pick(*_best(nearness))
        return self._by_falls(node, relaxed, sorted(candidates, key=lambda subject: -nearness[subject]))

    def learn(self, move: tuple[int, int, float], fall: float) -> None:
        subject, side, distance = move
        if math.isfinite(fall) and distance > 0:
            total, seen = self._costs.get((subject, side), (0.0, 0))
            self._costs[subject, side] = total + max(fall, 0) / distance, seen + 1

    def _by_falls(self, node: Node, relaxed: Relaxed, candidates: list[int]) -> Pick:
        """Pseudocosts start from strong branching: a subject is tried until both its sides have a record."""
        falls, tried = dict[int, tuple[float, ...]](), 0
        for subject in candidates:
            distances = self._guide.distances(relaxed, subject)
            if (subject, 0) in self._costs and (subject, 1) in self._costs:
                records = self._costs[subject, 0], self._costs[subject, 1]
                falls[subject] = tuple(
                    far * total / seen for far, (total, seen) in zip(distances, records, strict=True)
                )
            elif tried < MOST_TRIED:
                ceilings = [
                    self._guide.relax(child).ceiling for *_, child in self._guide.split(node.state, relaxed, subject)
                ]
                falls[subject] = tuple(max(self._sign * (node.ceiling - ceiling), 0) for ceiling in ceilings)
                tried += 1
                for side, fall in enumerate(falls[subject] if self.learns else ()):
                    self.learn((subject, side, distances[side]), fall)
        unit = abs(node.ceiling) or 1
        scores = {
            subject: math.prod(min(max(fall / unit, LEAST_FALL), MOST_FALL) for fall in falls[subject])
            for subject in sorted(falls)
        }
        subject, ties = _best(scores)
        return Pick(subject, ties, falls[subject], 2 * tried)

    def _asked(self, choice: Choice) -> int:
        chosen = self._rule(choice)
        subject = choice.names.index(chosen) if isinstance(chosen, str) and chosen in choice.names else chosen
        if not isinstance(subject, int | np.integer) or subject not in choice.candidates:
            raise InputError(
                f"The branching rule returned {chosen!r:.60}, which is not a candidate. "
                "Return an element of choice.candidates, not a position in it."
            )
        return int(subject)


def _best(scores: dict[int, float]) -> tuple[int, tuple[int, ...]]:
    """The first of the best, and the others."""
    least = max(scores.values()) * (1 - TIE)
    first, *others = sorted(subject for subject, score in scores.items() if score >= least)
    return first, tuple(others)
