"""Section 5 of Cao and Kariwala: four random tests, and a table like their Table 3."""

import math
import sys
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import ExitStack
from dataclasses import asdict
from multiprocessing import get_context
from typing import Any, NamedTuple

import pandas as pd
from threadpoolctl import threadpool_limits
from tqdm import tqdm

from b3explore.api import solve
from b3explore.errors import InputError, one_of, whole_number
from b3explore.experiments.report import Report
from b3explore.problems.examples import example
from b3explore.search.run import Limits
from b3explore.search.strategy import PRESETS, Strategy, as_strategy

COMPILED = "compiled"  # stands for b3plus on the compiled engine
PLANTS = "plants"


class RandomTest(NamedTuple):
    shape: Callable[[int], tuple[int, int]]
    quick_points: Sequence[int]
    full_points: Sequence[int]


RANDOM_TESTS = {
    "n-of-2n": RandomTest(lambda n: (2 * n, n), (4, 6, 8, 10, 12), range(5, 21)),
    "n-of-40": RandomTest(lambda n: (40, n), (2, 4, 8, 20, 34, 38), range(1, 40)),
    "5-of-m": RandomTest(lambda m: (m, 5), (10, 20, 40, 80), range(10, 101, 10)),
    "all-but-5": RandomTest(lambda m: (m, m - 5), (10, 20, 30, 40), range(10, 101, 10)),
}
TESTS = (*RANDOM_TESTS, PLANTS)


class Trial(NamedTuple):
    test: str
    point: int | str
    problem: str
    strategy: Strategy
    engine: str
    limits: Limits


def bench(
    tests: str | Iterable[str] = TESTS,
    *,
    strategies: Iterable[str | Strategy] = tuple(PRESETS),
    matrices: int | None = None,
    points: Sequence[int] | None = None,
    seed: int = 0,
    full: bool = False,
    time_limit: float | None = None,
    node_limit: int | None = None,
    progress: bool = False,
    workers: int = 1,
    executor: Executor | None = None,
) -> Report:
    """Run the paper's experiments: "n-of-2n", "n-of-40", "5-of-m", "all-but-5" and "plants".

    The default is quick: a few points, 3 matrices each and 0.5 s a run. `full` takes the paper's 100
    matrices at every point, and 60 s a run. Every strategy runs on the readable engine, so that times
    compare; the strategy "compiled" adds b3plus on the compiled engine.
    """
    chosen = [one_of("test", test, TESTS) for test in ([tests] if isinstance(tests, str) else tests)]
    count = whole_number("matrices", (100 if full else 3) if matrices is None else matrices, 1)
    seeds = range(whole_number("seed", seed, 0, 10**9), seed + count)
    limits = Limits((60 if full else 0.5) if time_limit is None and node_limit is None else time_limit, node_limit)
    entrants = [
        _entrant(strategy) for strategy in ([strategies] if isinstance(strategies, str | Strategy) else strategies)
    ]
    trials = [
        Trial(test, point, problem, *entrant, limits)
        for test in chosen
        for point, problem in _problems(test, points, full, seeds)
        for entrant in entrants
    ]
    if not trials or len({strategy.name for strategy, _ in entrants}) < len(entrants):
        raise InputError("Give at least one test, point and strategy, and each strategy a name of its own.")
    with ExitStack() as cleanup:
        if executor is None and whole_number("workers", workers, 1, 256) > 1:
            executor = ProcessPoolExecutor(workers, get_context("spawn"))
            cleanup.callback(executor.shutdown, cancel_futures=True)
        outcomes = executor.map(run_trial, trials) if executor else map(run_trial, trials)
        runs = list(tqdm(outcomes, total=len(trials), unit="run", file=sys.stderr, disable=not progress))
    return Report(pd.DataFrame(runs))


def run_trial(trial: Trial) -> dict[str, Any]:
    problem = example(trial.problem)
    limits: dict[str, Any] = {"time_limit": trial.limits.seconds, "node_limit": trial.limits.nodes}
    with threadpool_limits(1):
        result = solve(problem, strategy=trial.strategy, engine=trial.engine, **limits)
    if result.status == "stopped":
        raise KeyboardInterrupt  # solve absorbs Ctrl-C, but here it should end the whole experiment
    return {
        "test": trial.test,
        "point": trial.point,
        "problem": trial.problem,
        "subsets": float(math.comb(*problem.shape)),
        "strategy": trial.strategy.name,
        "finished": result.status == "optimal",
        "value": result.value,
        "gap": result.gap,
        **asdict(result.stats),
    }


def _entrant(strategy: str | Strategy) -> tuple[Strategy, str]:
    if strategy == COMPILED:
        return Strategy(**{**vars(PRESETS["b3plus"]), "name": COMPILED}), "compiled"
    return as_strategy(strategy), "python"


def _problems(test: str, points: Sequence[int] | None, full: bool, seeds: range) -> list[tuple[int | str, str]]:
    if test == PLANTS:
        return [("Tennessee Eastman", "tennessee-eastman"), ("random, the HDA's shape", f"random-129x8-{seeds[0]}")]
    spec, problems = RANDOM_TESTS[test], list[tuple[int | str, str]]()
    for point in (spec.full_points if full else spec.quick_points) if points is None else points:
        rows, columns = spec.shape(whole_number("A point", point, 1, 500))
        if not 1 <= columns <= rows:
            raise InputError(f"In {test}, the point {point} would choose {columns} of {rows} rows. Leave it out.")
        problems += [(point, f"random-{rows}x{columns}-{seed}") for seed in seeds]
    return problems
