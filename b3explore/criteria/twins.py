"""Finding the rows of a matrix that are exact copies of each other, up to their sign."""

import numpy as np


def twin_labels(matrix: np.ndarray) -> np.ndarray:
    """For each row, the first row that it is a copy of, or itself. Rows of zeros do no harm, and are left alone."""
    numbers = np.ascontiguousarray(matrix).view(float)
    labels = np.arange(len(numbers))
    leading = numbers[labels, (numbers != 0).argmax(axis=1)]
    sizes = np.sort(np.abs(leading))
    if not ((sizes[1:] == sizes[:-1]) & (sizes[1:] > 0)).any():
        return labels
    firsts: dict[bytes, int] = {}
    # Adding zero turns −0 into 0.
    for row, signed in enumerate(numbers * np.where(leading < 0, -1, 1)[:, None] + 0.0):
        labels[row] = firsts.setdefault(signed.tobytes(), row) if leading[row] else row
    return labels
