"""How much input is accepted. docs/input.md states these figures."""

from b3explore.errors import InputError

FILE_BYTES = 100 * 10**6
UNPACKED_BYTES = 400 * 10**6
SIDE = 200_000
SHORT_SIDE = 2_000
CELLS = 5_000_000
DISTURBANCES = 20_000


def check_shape(rows: int, columns: int) -> None:
    if max(rows, columns) > SIDE or min(rows, columns) > SHORT_SIDE or rows * columns > CELLS:
        raise InputError(
            f"A {rows:,} x {columns:,} matrix is past the limit of {SIDE:,} by {SHORT_SIDE:,} and "
            f"{CELLS:,} numbers in all. Leave out rows or columns that you would never choose."
        )


def check_unpacked(size: int) -> None:
    if size > UNPACKED_BYTES:
        raise InputError(
            f"The file unpacks to more than the limit of {UNPACKED_BYTES // 10**6} MB. "
            "Save the matrix in a file of its own."
        )
