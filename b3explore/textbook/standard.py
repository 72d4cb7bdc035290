"""What a ceiling must beat. The loop, the audit and the sentences all ask here."""

import math

from b3explore.search.incumbents import level_of
from b3explore.textbook.guide import Guide

# An LP's ceiling of 36.9999999 may be 37.
NEARLY_WHOLE = 1e-6


class Standard:
    def __init__(self, guide: Guide, gap: float) -> None:
        self._guide, self._gap, self.sign = guide, gap, guide.wording.sign
        self.rounds = guide.has_whole_values and guide.strategy.rounding

    def level(self, bound: float) -> float:
        """B, or more by the gap that is accepted."""
        return level_of(bound, self._gap, self.sign)

    def hurdle(self, level: float) -> float:
        """A ceiling that does not beat this is cut: the level, with the margin for ties or the next whole number."""
        if math.isinf(level):
            return level
        margin = self._guide.margin(level)
        if self.rounds:
            return self.sign * (math.floor(self.sign * level) + 1 - min(max(margin, NEARLY_WHOLE), 0.5))
        return level + self.sign * (min(margin, 0.5) if self._guide.has_whole_values else margin)

    def beats(self, ceiling: float, level: float) -> bool:
        return self.sign * ceiling > self.sign * self.hurdle(level)

    def best_possible(self, ceiling: float, bound: float) -> float:
        """Given the best ceiling of all that is open or was given up."""
        return ceiling if self.beats(ceiling, bound) else bound
