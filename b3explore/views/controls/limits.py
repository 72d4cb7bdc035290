"""What a visitor may ask of the server. The browser checks some of it too, but only for a quicker answer."""

import numpy as np

from b3explore.errors import InputError, whole_number
from b3explore.problems.examples import example, is_example, knapsack_shape, random_shape
from b3explore.problems.problem import Problem

UPLOAD_BYTES = 25 * 10**6
TRACE_UNPACKED_BYTES = 250 * 10**6
PASTED_CHARACTERS = 2 * 10**6
SIDE, SHORT_SIDE, CELLS = 50_000, 200, 1_000_000
RANDOM_ROWS, RANDOM_COLUMNS = 500, 100
TOP = 100


def check_problem(problem: Problem) -> Problem:
    rows, columns = problem.shape
    if max(rows, columns) > SIDE or min(rows, columns) > SHORT_SIDE or rows * columns > CELLS:
        raise InputError(
            f"A {rows:,} x {columns:,} matrix is past the apps' limit of {SIDE:,} by {SHORT_SIDE} and {CELLS:,} "
            "numbers in all. Use b3explore solve for it."
        )
    return problem


def checked_example(name: str) -> Problem:
    if shape := random_shape(name):
        whole_number("The number of rows", shape[0], 1, RANDOM_ROWS)
        whole_number("The number of columns", shape[1], 1, RANDOM_COLUMNS)
    if shape := knapsack_shape(name):
        whole_number("The number of items", shape[0], 1, RANDOM_ROWS)
    return example(name)


def is_bundled(problem: Problem) -> bool:
    """By its numbers, since a file or an edited matrix may have any name."""
    try:
        twin = checked_example(problem.name) if is_example(problem.name) else None
    except InputError:
        return False
    return (
        twin is not None
        and type(twin) is type(problem)
        and (twin.labels, twin.column_labels) == (problem.labels, problem.column_labels)
        and getattr(twin, "capacity", None) == getattr(problem, "capacity", None)
        and np.array_equal(twin.gain, problem.gain)
    )
