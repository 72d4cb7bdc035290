"""The bundled problems. docs/examples.md has their equations and sources."""

import re
from importlib.resources import files

import numpy as np

from b3explore.errors import one_of, whole_number
from b3explore.problems import limits
from b3explore.problems.knapsack import Knapsack, random_knapsack
from b3explore.problems.loading import parse
from b3explore.problems.problem import Problem
from b3explore.problems.readers.options import Options

# name: file, title, origin
EXAMPLES = {
    "knapsack": ("", "Knapsack", "Made up, so that it shows pruning by bound, by infeasibility and by optimality."),
    "first-steps": (
        "first_steps.csv",
        "First steps",
        "Made up, so that a small tree shows both kinds of pruning and several new bounds.",
    ),
    "six-by-two": ("six_by_two.csv", "Six by two", "Made up, at the size of the figures in Cao and Kariwala's paper."),
    "evaporator": (
        "evaporator.json",
        "Evaporator",
        "Newell and Lee's evaporator as modified by Kariwala, Cao and Janardhanan (2008), linearised at its optimum.",
    ),
    "column-a": (
        "column_a.json",
        "Column A",
        "Stage temperatures of Skogestad's distillation column A; the cost and weights are this project's set-up.",
    ),
    "tennessee-eastman": (
        "tennessee_eastman.csv",
        "Tennessee Eastman",
        "Steady-state gains of Downs and Vogel's challenge process, each row divided by its sensor's noise.",
    ),
}
_RANDOM = re.compile(r"random-(\d{1,9})x(\d{1,9})(?:-(\d{1,10}))?")
_RANDOM_KNAPSACK = re.compile(r"knapsack-(\d{1,9})(?:-(\d{1,10}))?")
# item: value, weight
_HIKE = {
    "tent": (18, 7),
    "stove": (10, 4),
    "quilt": (13, 6),
    "food": (17, 8),
    "water": (15, 8),
    "rope": (7, 4),
    "book": (8, 5),
}
_HIKE_CAPACITY = 16


def example(name: str = "first-steps", m: int | None = None, n: int = 10, *, seed: int = 0) -> Problem:
    """A bundled problem: knapsack, first-steps, six-by-two, evaporator, column-a, tennessee-eastman or random.

    `m`, `n` and `seed` shape the random one, which may also be named as "random-30x15" or "random-30x15-7".
    With `m` or `seed`, "knapsack" is a random one of m items, also named as "knapsack-12" or "knapsack-12-7".
    """
    if spelled := knapsack_shape(str(name)):
        name, m, seed = "knapsack", spelled[0], spelled[1] or seed
    if name == "knapsack" and (m is not None or seed):
        return random_knapsack(whole_number("m", 7 if m is None else m, 1, limits.SIDE), whole_number("seed", seed, 0))
    if name == "knapsack":
        values, weights = zip(*_HIKE.values(), strict=True)
        return Knapsack(values, weights, _HIKE_CAPACITY, _HIKE, origin=EXAMPLES[name][2])
    m = 20 if m is None else m
    if spelled := random_shape(str(name)):
        name, m, n, seed = "random", spelled[0], spelled[1], spelled[2] or seed
    if one_of("example", name, [*EXAMPLES, "random"]) == "random":
        shape, seed = (whole_number("m", m, 1), whole_number("n", n, 1)), whole_number("seed", seed, 0)
        limits.check_shape(*shape)
        gain = np.random.default_rng(seed).standard_normal(shape)
        return Problem(gain, name=f"random-{m}x{n}-{seed}", origin=f"Standard normal entries, seed {seed}.")
    file, _, origin = EXAMPLES[name]
    problem = parse((files(__package__) / "data" / file).read_bytes(), name, Options())
    problem.origin = origin
    return problem


def random_shape(name: str) -> tuple[int, ...] | None:
    """The m, n and seed in a name like random-30x15-7."""
    spelled = _RANDOM.fullmatch(name)
    return tuple(map(int, spelled.groups("0"))) if spelled else None


def knapsack_shape(name: str) -> tuple[int, ...] | None:
    """The number of items and the seed in a name like knapsack-12-7."""
    spelled = _RANDOM_KNAPSACK.fullmatch(name)
    return tuple(map(int, spelled.groups("0"))) if spelled else None


def is_example(name: str) -> bool:
    return name in EXAMPLES or name == "random" or bool(random_shape(name) or knapsack_shape(name))
