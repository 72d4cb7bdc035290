"""The bundled problems. docs/examples.md has their equations and sources."""

import re
from importlib.resources import files

import numpy as np

from b3explore.errors import one_of, whole_number
from b3explore.problems import limits
from b3explore.problems.loading import parse
from b3explore.problems.problem import Problem
from b3explore.problems.readers.options import Options

# name: file, title, origin
EXAMPLES = {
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


def example(name: str = "first-steps", m: int = 20, n: int = 10, *, seed: int = 0) -> Problem:
    """A bundled problem: first-steps, six-by-two, evaporator, column-a, tennessee-eastman or random.

    `m`, `n` and `seed` shape the random one, which may also be named as "random-30x15" or "random-30x15-7".
    """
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


def is_example(name: str) -> bool:
    return name in EXAMPLES or name == "random" or bool(_RANDOM.fullmatch(name))
