"""A tour for the textbook loop: the path grows by one city at each level."""

import math
import re
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

from b3explore import text
from b3explore.errors import InputError, one_of
from b3explore.families.tables import are_whole
from b3explore.families.tour.bounds import BOUNDS, Path
from b3explore.families.tour.problem import Tour
from b3explore.problems.labels import split_labels
from b3explore.search.criterion import Wording
from b3explore.textbook.guide import Guide, Relaxed, Solution, countable
from b3explore.textbook.strategy import Textbook


class TourGuide(Guide):
    bounds = tuple(BOUNDS)
    noun, answer, wording = "city", "tour", Wording("length", "length", True)

    def __init__(self, problem: Tour, strategy: Textbook) -> None:
        super().__init__(problem, strategy)
        self.bound_name = problem.checked(strategy.bound or problem.bound)
        self.bound, self._rows = BOUNDS[self.bound_name](problem.distances), problem.distances.tolist()
        self.subjects, self.total = problem.cities, countable(math.factorial(len(problem.cities) - 1))
        self.has_whole_values = self.shows_fractions = are_whole(problem.distances)

    def root(self) -> Path:
        return Path((0,), tuple(range(1, len(self.subjects))), 0.0)

    def legs(self, cities: Sequence[int]) -> list[float]:
        return [self._rows[here][there] for here, there in pairwise(cities)]

    def relax(self, state: Path) -> Relaxed:
        if state.length == math.inf:
            return Relaxed(math.inf)
        if len(state.rest) < 2:
            return self._closed(state, state.rest, ())
        floor, point = self.bound(state)
        floor += state.length
        if self.strategy.optimality and floor < math.inf and (order := self.bound.completion(state, point)):
            closed = self._closed(state, order, point)
            if closed.ceiling - floor <= self.margin(floor):
                return closed
        return Relaxed(floor, point)

    def _closed(self, state: Path, order: Sequence[int], point: tuple[float, ...]) -> Relaxed:
        length = math.fsum(self.legs((*(tour := (*state.cities, *order)), 0))) + 0.0
        return Relaxed(length) if math.isinf(length) else Relaxed(length, point, Solution(length, tour), True)

    def candidates(self, state: Path, relaxed: Relaxed) -> Sequence[int]:
        return state.cities[-1:] if len(state.rest) > 1 else ()

    def edges(self, state: Path, relaxed: Relaxed, subject: int) -> list[tuple[str, float]]:
        """On a map the nearest goes first, so that depth-first soon has a good tour. A table keeps its own order."""
        onward = state.rest if self.problem.points is None else sorted(state.rest, key=self._rows[subject].__getitem__)
        return [(f"{self.subjects[subject]} → {self.subjects[city]}", city) for city in onward]

    def child(self, state: Path, subject: int, place: int, key: float) -> Path:
        at = state.rest.index(city := int(key))
        rest = state.rest[:at] + state.rest[at + 1 :]
        return Path((*state.cities, city), rest, state.length + self._rows[subject][city], state)

    def words(self, answer: Sequence[int]) -> tuple[str, ...]:
        return tuple(self.subjects[city] for city in (*answer, 0))

    def spelled(self, answer: Sequence[int]) -> str:
        return " → ".join(self.words(answer))

    def answer_at(self, point: Sequence[float]) -> tuple[int, ...]:
        if sorted(point) != list(range(len(self.subjects))):
            raise ValueError("no tour")
        return tuple(map(int, point))

    def read(self, given: Any) -> Solution:
        """The cities in order, by index or by name, from any of them."""
        cities = self.subjects
        listed = split_labels(re.sub("→|->", ",", given), cities) if isinstance(given, str) else given
        order = [
            cities.index(one_of("city", city, cities)) if isinstance(city, str) else city
            for city in (listed if isinstance(listed, Iterable) else ())
        ]
        order = order[:-1] if order[:1] == order[-1:] else order
        if len(order) != len(cities) or set(order) != set(range(len(cities))):
            raise InputError(f"A tour visits each city once. Give all of {text.listing(cities)}, in its order.")
        tour = self.answer_at(order[order.index(0) :] + order[: order.index(0)])
        for (here, there), leg in zip(pairwise((*tour, 0)), legs := self.legs((*tour, 0)), strict=True):
            if math.isinf(leg):
                raise InputError(f"That is no tour: there is no road from {cities[here]} to {cities[there]}.")
        return Solution(math.fsum(legs), tour)

    def holds(self, state: Path, solution: Solution) -> bool:
        return bool(solution.answer[: len(state.cities)] == state.cities)
