"""The local losses in rational arithmetic, straight from their definition. It allows any Wn and any units."""

import math
from fractions import Fraction

import numpy as np

rational = np.vectorize(lambda value: Fraction(float(value)), otypes=[object])


def solve(matrix, right):
    """A solution of a system that may be singular; None if there is none."""
    rows, width, pivots = np.hstack([matrix, right]), matrix.shape[1], []
    for column in range(width):
        top = len(pivots)
        if (pivot := next((row for row in range(top, len(rows)) if rows[row, column]), None)) is None:
            continue
        rows[[top, pivot]] = rows[[pivot, top]]
        rows[top] = rows[top] / rows[top, column]
        for row in range(len(rows)):
            rows[row] = rows[row] - rows[row, column] * rows[top] * (row != top)
        pivots.append(column)
    if rows[len(pivots) :].any():
        return None
    solution = rational(np.zeros((width, right.shape[1])))
    solution[pivots] = rows[: len(pivots), width:]
    return solution


def losses(parts, subset):
    """The worst-case and the average loss, from the H with H Gy = I that lets through the least variance."""
    gy, gyd, juu, jud, wd, wn = (rational(parts[name]) for name in ("Gy", "Gyd", "Juu", "Jud", "Wd", "Wn"))
    rows, inputs = list(subset), len(juu)
    spread = np.hstack([((gy @ solve(juu, jud) - gyd) * wd)[rows], np.diag(wn[rows])])
    system = np.block([[spread @ spread.T, gy[rows]], [gy[rows].T, rational(np.zeros((inputs, inputs)))]])
    found = solve(system, rational(np.eye(len(system))[:, len(rows) :]))
    if found is None:
        return {"worst-loss": math.inf, "average-loss": math.inf}
    errors = spread.T @ found[: len(rows)]
    cost = (errors @ juu @ errors.T).astype(float)
    return {"worst-loss": np.linalg.eigvalsh(cost)[-1] / 2, "average-loss": cost.trace() / (6 * (len(rows) + len(wd)))}
