"""What a visitor may ask of the server. The browser checks some of it too, but only for a quicker answer."""

from typing import Any

from b3explore.errors import InputError, whole_number
from b3explore.problems.examples import example, is_example, spelled_as
from b3explore.problems.family import family_of
from b3explore.problems.problem import Problem

UPLOAD_BYTES = 25 * 10**6
TRACE_UNPACKED_BYTES = 250 * 10**6
PASTED_CHARACTERS = 2 * 10**6
SIDE, SHORT_SIDE, CELLS = 50_000, 200, 1_000_000
TOP = 100
ADDRESS_CHARACTERS = 2_000


def check_problem(problem: Any) -> Any:
    if not isinstance(problem, Problem):  # the other families have limits of their own
        return problem
    rows, columns = problem.shape
    if max(rows, columns) > SIDE or min(rows, columns) > SHORT_SIDE or rows * columns > CELLS:
        raise InputError(
            f"A {rows:,} x {columns:,} matrix is past the apps' limit of {SIDE:,} by {SHORT_SIDE} and {CELLS:,} "
            "numbers in all. Use b3explore solve for it."
        )
    return problem


def checked_example(name: str) -> Any:
    if spelled := spelled_as(name):
        for extent, size in zip(spelled[0].extents, spelled[1], strict=False):
            whole_number(f"The number of {extent.noun}s", size, 1, extent.most)
    return example(name)


def is_bundled(problem: Any) -> bool:
    """By its numbers, since a file or an edited matrix may have any name."""
    try:
        twin = checked_example(problem.name) if is_example(str(problem.name)) else None
    except InputError:
        return False
    return type(twin) is type(problem) and family_of(twin).is_same(twin, problem)
