"""How a tour's floors are added up, in words."""

import math
from itertools import pairwise

from b3explore import text
from b3explore.families.tour.bounds import Path
from b3explore.families.tour.guide import TourGuide
from b3explore.task.textbook import TextbookTask
from b3explore.textbook.events import CloseEvent, RelaxEvent, SplitEvent
from b3explore.trace.textbook.sentences import Teller
from b3explore.trace.textbook.tree import TextbookTree

_RELAXING = {
    "reduced-matrix": "add to the path what can be taken off each row and column that is left",
    "two-edges": "add to the path half of the shortest edges that each city still needs",
    "one-tree": "add to the path the shortest tree over the cities left, joined to both its ends",
}


class TourTeller(Teller):
    guide: TourGuide
    when_infeasible = "it needs a road that is not there"
    infeasible_label = "no road"
    branching = "go on to each city that is left, in turn"

    def __init__(self, task: TextbookTask) -> None:
        super().__init__(task)
        self.relaxing = _RELAXING[self.guide.bound_name]
        self.when_solved = "the bound's edges make a tour" if self.strategy.optimality else "only one city is left"

    def caption(self, event: RelaxEvent) -> str:
        return "at " + event.label.rpartition(" → ")[2] if event.label else f"from {self.guide.subjects[0]}"

    def bound(self, tree: TextbookTree, event: RelaxEvent) -> str:
        path, guide, point = tree.state(event.node, self.guide), self.guide, event.point
        if len(path.rest) < 2:
            legs = guide.legs((*path.cities, *path.rest, 0))
            return f"Only {self._names(path.rest)} is left, and then home, so its floor is {self.working(legs, event)}."
        if guide.bound_name == "reduced-matrix":
            rows = math.fsum(point[city] for city in (path.cities[-1], *path.rest))
            columns = math.fsum(point[len(guide.subjects) + city] for city in (0, *path.rest))
            parts = {"what comes off the rows": rows, "off the columns": columns}
        else:
            edges = guide.legs(list(map(int, point)))[::2]
            parts = {"half of the shortest edges that each city still needs": math.fsum(edges) / 2}
            if guide.bound_name == "one-tree":
                ends = "its two shortest edges to the start" if len(path.cities) == 1 else "its edges to both ends"
                parts = {"the shortest tree over the other cities": math.fsum(edges[2:]), ends: math.fsum(edges[:2])}
        parts = {"the path": path.length, **parts} if event.parent is not None else parts
        return f"Its floor is {text.listing(list(parts))}: {self.working(list(parts.values()), event)}."

    def _names(self, cities: tuple[int, ...]) -> str:
        return text.listing([text.clipped(self.guide.subjects[city], 20) for city in cities], 5)

    def infeasible(self, tree: TextbookTree, event: RelaxEvent) -> str:
        path: Path = tree.state(event.node, self.guide)
        cities = (*path.cities, *path.rest, 0) if len(path.rest) < 2 else path.cities
        for (here, there), leg in zip(pairwise(cities), self.guide.legs(cities), strict=True):
            if math.isinf(leg):
                return f"There is no road from {self._names((here,))} to {self._names((there,))}."
        return "Too few roads are left to reach every other city and get home."

    def solved(self, tree: TextbookTree, event: CloseEvent) -> str:
        if not tree.relaxation(event.node).point:
            return "no choice is left"
        parts = "zeros of its matrix" if self.guide.bound_name == "reduced-matrix" else "edges of its bound"
        return f"the {parts} make a tour"

    def split(self, tree: TextbookTree, event: SplitEvent) -> str:
        here, rest = self._names((event.subject,)), self._names(tuple(map(int, event.keys)))
        order = ", the nearest first" * (self.task.problem.points is not None)
        return f"Node {tree.turn[event.node]} is split on where to go from {here}: a child for each of {rest}{order}."
