"""The textbook loop's speed: python -m b3explore.experiments.textbook [--plain plain.py] [PROGRAMS]

Each pair takes turns on one core, and must agree. pybnb is a rival if it is installed.
"""

import argparse
import importlib.util
import runpy
import statistics
import time
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from b3explore import api
from b3explore.families.tour import Tour
from b3explore.problems.loading import load
from b3explore.textbook.space import Space
from b3explore.textbook.strategy import Textbook

RIVAL_SECONDS, TURNS, CITIES, SEEDS = 5, 5, 15, 20
Order = tuple[int, ...]


class Lateness(Space):
    """Its methods cost next to nothing, so that the time is the loop's."""

    minimize = True
    hours, due = (4, 2, 7, 3, 5, 6, 1, 8), (9, 5, 14, 20, 11, 25, 30, 18)

    def root(self) -> tuple[Order, int, int]:
        return (), 0, 0

    def bound(self, state: tuple[Order, int, int]) -> int:
        return state[2]

    def solution(self, state: tuple[Order, int, int]) -> tuple[Order, int] | None:
        return (state[0], state[2]) if len(state[0]) == len(self.hours) else None

    def branch(self, state: tuple[Order, int, int]) -> dict[int, tuple[Order, int, int]]:
        order, clock, late = state
        ends = {job: clock + hours for job, hours in enumerate(self.hours) if job not in order}
        return {job: ((*order, job), end, late + max(end - self.due[job], 0)) for job, end in ends.items()}


def _by_pybnb(space: Space, order: str) -> tuple[float, int]:
    import pybnb

    class Adapter(pybnb.Problem):
        state = space.root()

        def sense(self) -> Any:
            return pybnb.minimize

        def objective(self) -> Any:
            return found[1] if (found := space.solution(self.state)) else self.infeasible_objective()

        def bound(self) -> Any:
            return space.bound(self.state)

        def save_state(self, node: Any) -> None:
            node.state = self.state

        def load_state(self, node: Any) -> None:
            self.state = node.state

        def branch(self) -> Iterator[Any]:
            for state in space.branch(self.state).values():
                (child := pybnb.Node()).state = state
                yield child

    found = pybnb.solve(Adapter(), comm=None, log=None, queue_strategy={"best": "bound"}.get(order, order))
    return found.objective, found.nodes


def _by_us(problem: Any, order: str) -> tuple[float, int]:
    result = api.solve(problem, strategy=Textbook(order))
    return result.value, result.stats.nodes


def against_pybnb() -> None:
    for order in ("depth", "best"):
        rates, values = [0.0, 0.0], set()
        for side, search in [*enumerate((_by_us, _by_pybnb))] * TURNS:
            began = time.perf_counter()
            value, nodes = search(Lateness(), order)
            rates[side] = max(rates[side], nodes / (time.perf_counter() - began))
            values.add(value)
        assert len(values) == 1
        print(f"{order}-first: {rates[0]:,.0f} nodes a second, {rates[0] / rates[1]:.1f} times pybnb's", flush=True)


def tours() -> None:
    problems = [Tour.from_points(np.random.default_rng(seed).random((CITIES, 2)), "one-tree") for seed in range(SEEDS)]
    for order in ("depth", "best"):
        times = [api.solve(problem, strategy=Textbook(order)).stats.seconds for problem in problems]
        print(f"{CITIES} cities, {order}-first: median {statistics.median(times):.2f} s, worst {max(times):.2f} s")


def programs(paths: list[str], plain: str | None) -> None:
    import resource  # which Windows lacks

    for path in paths:
        solve = partial(api.solve, load(path), time_limit=30)
        usual = min((solve() for _ in range(TURNS)), key=lambda result: result.stats.seconds)
        tuned, rate = solve(strategy=Textbook("best", "pseudocost")), usual.stats.nodes / usual.stats.seconds
        runs = [
            f"{run.status} {run.value:g}, {run.stats.nodes:,} nodes, {run.stats.seconds:.2f} s"
            for run in (usual, tuned)
        ]
        line = f"{path}: {runs[0]}; with pseudocosts and best-first {runs[1]}; {rate:,.0f} nodes a second"
        if plain:
            value, is_proven, nodes, seconds = runpy.run_path(plain)["search"](path, RIVAL_SECONDS)
            assert not is_proven or np.isclose(value, usual.value)
            line += f", {rate * seconds / nodes:.1f} times the baseline's"
        print(f"{line}; peak {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3:.0f} MB", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plain", help="a script whose search(path, seconds) gives value, proven, nodes and seconds")
    parser.add_argument("programs", nargs="*", help=".lp and .mps files")
    arguments = parser.parse_args()
    programs(arguments.programs, arguments.plain)
    if importlib.util.find_spec("pybnb"):
        against_pybnb()
    tours()
