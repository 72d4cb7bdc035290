"""Small programs that each teach one thing, and seeded ones."""

import numpy as np

from b3explore.errors import whole_number
from b3explore.families.program.problem import IntegerProgram

MOST_SIDE = 1_000
# name: title, program, origin
PROGRAMS = {
    "integer-program": (
        "Tables and chairs",
        "max z = 8x + 5y\nx + y ≤ 6\n9x + 5y ≤ 45\nx, y ≥ 0 and integer",
        "The furniture problem of Winston's Operations Research: a first tree, with every node worked out.",
    ),
    "far-from-rounded": (
        "Rounding misleads",
        "max z = 4x + 9y\n7x + 3y ≤ 37\n2x + 6y ≤ 17\nx, y ≥ 0 and integer",
        "Made up, so that no rounding of the LP's point is the optimum.",
    ),
    "whole-values": (
        "Rounding a bound",
        "max z = 3x + 7y\n4x + y ≤ 22\n2x + 4y ≤ 15\nx, y ≥ 0 and integer",
        "Made up: every solution's value is whole, so rounding a ceiling down saves nodes.",
    ),
    "projects": (
        "Yes-or-no projects",
        "max z = 6a + 15b + 9c + 7d + 10e + 14f\nmoney: 7a + b + 5c + 6d + 4e + 9f ≤ 16\n"
        "staff: 7a + 3b + 6c + d + 7e + 6f ≤ 15\na, b, c, d, e, f binary",
        "Made up: binary variables, and a tree whose size depends on the order and on the branching rule.",
    ),
    "mixed-program": (
        "A mixed minimum",
        "min cost = 7trucks + 3hours\n5trucks + 2hours ≥ 17\ntrucks + 2hours ≥ 6\ntrucks integer",
        "Made up: a minimum, in which only one of the variables must be whole.",
    ),
    "no-whole-point": (
        "No whole point",
        "max z = x + y\n4x − 4y ≥ 1\n4x − 4y ≤ 3\n2x + 2y ≤ 7\nx, y ≥ 0 and integer",
        "Made up, so that the LP is feasible though the program is not.",
    ),
}


def bundled(name: str) -> IntegerProgram:
    return IntegerProgram(PROGRAMS[name][1], name=name, origin=PROGRAMS[name][2])


def random_program(variables: int, constraints: int, seed: int) -> IntegerProgram:
    """A packing problem, so that it is feasible and bounded."""
    count, rows = whole_number("m", variables, 1, MOST_SIDE), whole_number("n", constraints, 1, MOST_SIDE)
    rng = np.random.default_rng(seed)
    uses = rng.integers(1, 10, (rows, count))
    stocks = (uses.sum(axis=1) * rng.uniform(2, 4, rows) * min(1, 4 / count) ** 0.5).astype(int) + 1
    profits = uses.sum(axis=0) // rows + rng.integers(1, 4, count)
    origin = f"Each variable uses 1 to 9 of each resource, and earns a little more than it uses, seed {seed}."
    names = ["x", "y"] if count == 2 else None
    return IntegerProgram(
        profits, uses, stocks, maximize=True, names=names, name=f"program-{count}x{rows}-{seed}", origin=origin
    )
