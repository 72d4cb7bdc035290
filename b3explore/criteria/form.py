"""One form for the MSV and the losses, on which the relaxation and the compiled engine work.

Each row a has a part for the disturbances and a part for the inputs. A subset's *level* is the largest σ for which
Σ aaᵀ + D is positive semidefinite, where D is 1 on the disturbances' diagonal and −σ² on the inputs'. With no
disturbances that is the minimum singular value; for a plant, the worst-case loss is 1 / (2σ²).
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from b3explore.criteria.indices import squared


@dataclass(frozen=True, eq=False)
class Form:
    """A value is `factor` times the level to the `power`. An `average` loss adds up such terms, one per input."""

    rows: np.ndarray
    size: int
    factor: float
    power: int
    disturbances: int = 0
    average: bool = False

    @property
    def inputs(self) -> int:
        return self.rows.shape[1] - self.disturbances

    @cached_property
    def prior(self) -> np.ndarray:
        """The disturbances' part of D, as rows that every subset holds."""
        return np.eye(self.disturbances, self.rows.shape[1])

    def value(self, level: np.ndarray) -> np.ndarray:
        with np.errstate(divide="ignore", over="ignore"):
            return self.factor * level ** float(self.power)

    def level(self, value: float) -> float:
        return (value / self.factor) ** (1 / self.power) if value or self.power > 0 else math.inf

    def norms(self, usable: np.ndarray) -> tuple[float, float]:
        """Of the inputs' columns and of the disturbances'. A level σ has an error of eps·(first + second·σ)."""
        squares = squared(self.rows[usable]).sum(axis=0)
        return math.sqrt(squares[self.disturbances :].sum()), math.sqrt(squares[: self.disturbances].sum())
