"""What the search knows of a relaxation: a bound that has to be looked for, and comes with its proof."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np


class Relaxed(NamedTuple):
    """A node's relaxation. Its children start from the `factor` and the `shares` that it ended with."""

    factor: np.ndarray
    shares: np.ndarray  # the fraction taken of each candidate
    ceiling: float
    having: np.ndarray  # per candidate: the ceiling with it
    lacking: np.ndarray  # and without it
    split: int  # the row that it leans on most

    @property
    def certificate(self) -> tuple[float, ...]:
        return tuple(self.factor.view(float).ravel().tolist())


class Relaxer(Protocol):
    pays: bool  # whether it is worth its cost at this size

    def tighten(
        self, fixed: np.ndarray, candidates: np.ndarray, wanted: float, start: Relaxed | None
    ) -> Relaxed | None:
        """Look for a ceiling that does not beat `wanted`. It is never looser than what `start` gives."""

    def ceiling(self, certificate: Sequence[float], fixed: np.ndarray, candidates: np.ndarray) -> float:
        """What a certificate proves of any node."""

    def is_certificate(self, numbers: Sequence[float]) -> bool: ...

    def polished(self, fixed: np.ndarray, candidates: np.ndarray) -> tuple[float, ...]: ...
