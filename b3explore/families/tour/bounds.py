"""Three floors on what it costs to get from the end of a path, through the cities that are left, back to the start.

The reduced matrix is Little, Murty, Sweeney and Karel's (1963), and the one-tree is Held and Karp's (1970) without
their multipliers. Each can be added up by hand.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import ClassVar

import numpy as np

MOST_TREES_KEPT = 2**16
Point = tuple[float, ...]


@dataclass(slots=True)
class Path:
    """It starts at city 0. Only the reduced matrix builds on its `parent`, and keeps its `amounts`."""

    cities: tuple[int, ...]
    rest: tuple[int, ...]
    length: float
    parent: "Path | None" = None
    amounts: np.ndarray | None = None


class Bound(ABC):
    needs_symmetry: ClassVar[bool] = True

    def __init__(self, distances: np.ndarray) -> None:
        self.distances, self._rows = distances, distances.tolist()
        self._nearest = np.argsort(distances, kind="stable").tolist()

    @abstractmethod
    def __call__(self, path: Path) -> tuple[float, Point]:
        """The floor on the rest of the way, and the point that shows where it comes from."""

    def completion(self, path: Path, point: Point) -> Sequence[int]:
        """The cities that are left, in order, if the bound's own edges may lead through them all."""
        order, ends = [path.cities[-1]], list(map(int, point))
        edges = list(zip(ends[::2], ends[1::2], strict=True))
        for _ in path.rest:
            onward = (sum(edge) - order[-1] for edge in edges if order[-1] in edge)
            if not (city := next((city for city in onward if city and city not in order), 0)):
                return ()
            order.append(city)
        return order[1:]

    def _closest(self, city: int, among: Sequence[int], count: int) -> list[int]:
        found = []
        for other in self._nearest[city]:
            if other in among and other != city:
                found.append(other)
                if len(found) == count:
                    break
        return found

    def _to_rest(self, path: Path) -> list[int]:
        """The shortest edge from each end of the path to a city that is left, as its two cities."""
        if len(path.cities) == 1:
            return [end for city in self._closest(0, path.rest, 2) for end in (0, city)]
        return [city for end in (path.cities[-1], 0) for city in (end, *self._closest(end, path.rest, 1))]

    def _length(self, ends: Sequence[int]) -> float:
        return math.fsum(self._rows[ends[at]][ends[at + 1]] for at in range(0, len(ends), 2))


class ReducedMatrix(Bound):
    """Its point has what was taken off each row, and then off each column. A child goes on from its parent's matrix."""

    needs_symmetry = False

    def __call__(self, path: Path) -> tuple[float, Point]:
        amounts = self._amounts(path)
        rows, columns = [path.cities[-1], *path.rest], [0, *path.rest]
        floor = math.fsum([*amounts[0, rows].tolist(), *amounts[1, columns].tolist()])
        return floor, tuple(amounts.ravel().tolist()) if math.isfinite(floor) else ()

    def _amounts(self, path: Path) -> np.ndarray:
        unreduced = [path]
        while unreduced[-1].amounts is None and unreduced[-1].parent:
            unreduced.append(unreduced[-1].parent)
        amounts = np.zeros((2, len(self.distances)))
        for own in reversed(unreduced):
            own.amounts = amounts = self._reduced(own, amounts.copy()) if own.amounts is None else own.amounts
        return amounts

    def _reduced(self, path: Path, amounts: np.ndarray) -> np.ndarray:
        rows, columns = [path.cities[-1], *path.rest], [0, *path.rest]
        left = self.distances[rows][:, columns] - amounts[0, rows, None] - amounts[1, columns]
        left[0, 0] = math.inf  # there is no going home yet
        if np.isinf(left).all(axis=0).any() or np.isinf(left).all(axis=1).any():
            return amounts + math.inf
        amounts[0, rows] += (least := left.min(axis=1))
        amounts[1, columns] += (left - least[:, None]).min(axis=0)
        return amounts

    def completion(self, path: Path, point: Point) -> Sequence[int]:
        order, count = [path.cities[-1]], len(self._rows)
        for _ in path.rest:
            row, amount = self._rows[order[-1]], point[order[-1]]
            zeros = (
                city
                for city in path.rest
                if row[city] - amount - point[count + city] <= 1e-12 * abs(row[city]) < math.inf
            )
            if not (city := next((city for city in zeros if city not in order), 0)):
                return ()
            order.append(city)
        return order[1:]


class TwoEdges(Bound):
    """Half of the shortest edges that each city still needs. Its point has the two cities of each."""

    def __call__(self, path: Path) -> tuple[float, Point]:
        ends, reachable = self._to_rest(path), {0, path.cities[-1], *path.rest}
        for city in path.rest:
            for other in self._closest(city, reachable, 2):  # type: ignore[arg-type]
                ends += city, other
        return self._length(ends) / 2, tuple(ends)


class OneTree(Bound):
    """The shortest tree over the cities that are left, joined to both ends of the path. Its point is as above."""

    def __init__(self, distances: np.ndarray) -> None:
        super().__init__(distances)
        self._tree = lru_cache(max(MOST_TREES_KEPT * 15 // len(distances), 1))(self._prim)

    def __call__(self, path: Path) -> tuple[float, Point]:
        (length, ends), joints = self._tree(path.rest), self._to_rest(path)
        return length + self._length(joints), (*joints, *ends)

    def _prim(self, cities: tuple[int, ...]) -> tuple[float, tuple[int, ...]]:
        first = self._rows[cities[0]]
        reach, sources, ends = {city: first[city] for city in cities[1:]}, dict.fromkeys(cities, cities[0]), list[int]()
        while reach:
            del reach[joined := min(reach, key=reach.__getitem__)]
            ends += sources[joined], joined
            row = self._rows[joined]
            for city, distance in reach.items():
                if row[city] < distance:
                    reach[city], sources[city] = row[city], joined
        return self._length(ends), tuple(ends)

    def completion(self, path: Path, point: Point) -> Sequence[int]:
        is_chain = all(point.count(city) == 2 for city in path.rest)
        return super().completion(path, point) if is_chain else ()


BOUNDS: dict[str, type[Bound]] = {"reduced-matrix": ReducedMatrix, "two-edges": TwoEdges, "one-tree": OneTree}
