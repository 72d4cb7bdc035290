"""Speed and memory of the engines, as ratios within one run.

python -m b3explore.experiments.speed [--baseline FILE.py] [--long] [matrix files]
"""

import argparse
import math
import runpy
import time
import tracemalloc
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from b3explore.api import record, solve
from b3explore.problems.examples import example
from b3explore.problems.loading import load

Solver = Callable[[np.ndarray], Any]
READABLE_B3 = partial(solve, strategy="b3", engine="python")
READABLE_PLUS = partial(solve, engine="python")
COMPILED = partial(solve, engine="compiled")


def gaussians(rows: int, columns: int, seeds: Sequence[int] = (0, 1, 2)) -> list[np.ndarray]:
    return [example("random", rows, columns, seed=seed).gain for seed in seeds]


def best_times(solvers: dict[str, Solver], gains: list[np.ndarray], rounds: int = 3) -> dict[str, float]:
    """The solvers take turns, so that a busy spell of the machine hits them alike. All must agree."""
    times, values = {name: [math.inf] * len(gains) for name in solvers}, {}
    for _ in range(rounds):
        for at, gain in enumerate(gains):
            for name, solver in solvers.items():
                began = time.perf_counter()
                values[name] = solver(gain).value
                times[name][at] = min(times[name][at], time.perf_counter() - began)
            if not np.allclose(list(values.values()), values[name], rtol=1e-6, atol=0):
                raise ArithmeticError(f"The solvers disagree: {values}")
    return {name: sum(seconds) for name, seconds in times.items()}


def against_baseline(problems: dict[str, list[np.ndarray]], baseline: Solver) -> Iterator[dict[str, Any]]:
    solvers: dict[str, Solver] = {
        "baseline": baseline,
        "b3": READABLE_B3,
        "b3plus": READABLE_PLUS,
        "compiled": COMPILED,
    }
    for name, gains in problems.items():
        seconds = best_times(solvers, gains)
        paper, plus = (sum(solver(gain).stats.branchings for gain in gains) for solver in (READABLE_B3, READABLE_PLUS))
        yield {
            "problem": name,
            "baseline s": seconds["baseline"],
            **{f"{key} speed-up": seconds["baseline"] / seconds[key] for key in ("b3", "b3plus", "compiled")},
            "b3 branchings": paper,
            "b3plus branchings": plus,
            "share": plus / paper,
        }


def on_two_cores(problems: dict[str, list[np.ndarray]]) -> Iterator[dict[str, Any]]:
    for name, gains in problems.items():
        seconds = best_times({"one": COMPILED, "two": partial(COMPILED, workers=2)}, gains, 5 if len(gains) > 1 else 2)
        yield {
            "problem": name,
            "first optimum": f"{COMPILED(gains[0], workers=2).value:.9g}",
            "1 worker s": seconds["one"],
            "2 workers s": seconds["two"],
            "speed-up": seconds["one"] / seconds["two"],
        }


def peak_megabytes(action: Callable[[], object]) -> float:
    tracemalloc.start()
    try:
        action()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def memory(long: bool) -> Iterator[dict[str, Any]]:
    gain = gaussians(70, 35)[0]
    cases: dict[str, tuple[Callable[..., object], str, tuple[int, int]]] = {
        "readable b3": (partial(READABLE_B3, gain), "node_limit", (2_000, 20_000)),
        "compiled": (partial(COMPILED, gain), "time_limit", (2, 20)),
    }
    if long:
        cases["record 70x35"] = partial(record, gain), "node_limit", (22_000, 220_000)
    for name, (run, limit, sizes) in cases.items():
        small, large = (peak_megabytes(partial(run, **{limit: size})) for size in sizes)
        yield {
            "run": name,
            "limit": f"{limit} {sizes[0]:,}",
            "peak MB": small,
            "at 10 times the limit": large,
            "ratio": large / small,
        }


def show(rows: Iterator[dict[str, Any]]) -> None:
    print(pd.DataFrame(list(rows)).to_string(index=False, float_format="{:.3g}".format), end="\n\n", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", help="more matrices to time")
    parser.add_argument(
        "--baseline", help="a script with a class Baseline(gain) that sets .value (default: readable b3)"
    )
    parser.add_argument("--long", action="store_true", help="add 60x30 and a recording of a million events")
    arguments = parser.parse_args()
    baseline = runpy.run_path(arguments.baseline)["Baseline"] if arguments.baseline else READABLE_B3
    problems = {f"{rows}x{columns}": gaussians(rows, columns) for rows, columns in ((30, 15), (40, 20), (129, 8))}
    problems |= {
        problem.name: [problem.gain] for problem in (example("tennessee-eastman"), *map(load, arguments.files))
    }
    large = {"50x25": gaussians(50, 25)} | ({"60x30": gaussians(60, 30, [0])} if arguments.long else {})
    COMPILED(example().gain)
    with threadpool_limits(1):
        for rows in (against_baseline(problems, baseline), on_two_cores(large), memory(arguments.long)):
            show(rows)


if __name__ == "__main__":
    main()
