"""Decision rules: plain functions from a `Choice` to the candidate row to branch on."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from b3explore.search.events import Direction


@dataclass(frozen=True, slots=True)
class Choice:
    """What a rule may look at. The arrays line up with `candidates`; None means that test did not run.

    A small α says that a row is hard to remove, a small β that it is hard to add. The conflicts come
    from pair tests: how much fixing (up) or dropping (down) a row would squeeze the other candidates.
    `split` is the item of which a knapsack's relaxation takes a fraction, or the row that a matrix's leans on most.
    """

    fixed: np.ndarray
    candidates: np.ndarray
    need: int | None
    first: Direction
    alpha: np.ndarray | None
    beta: np.ndarray | None
    up_conflict: np.ndarray | None = None
    down_conflict: np.ndarray | None = None
    split: int | None = None


Rule = Callable[[Choice], int]


def in_order(choice: Choice) -> int:
    """The first candidate."""
    return choice.candidates[0]


def promising(choice: Choice) -> int:
    """Fix the largest β, or drop the largest α: the most promising child goes first."""
    own, other = (choice.beta, choice.alpha) if choice.first == "up" else (choice.alpha, choice.beta)
    if own is not None:
        return choice.candidates[own.argmax()]
    return in_order(choice) if other is None else choice.candidates[other.argmin()]


def paper(choice: Choice) -> int:
    """Steps 12 and 15 of Algorithm 4: fix the smallest α, or drop the smallest β. A split item goes before those."""
    if choice.split is not None:
        return choice.split
    index = choice.alpha if choice.first == "up" else choice.beta
    return promising(choice) if index is None else choice.candidates[index.argmin()]


def conflict(choice: Choice) -> int:
    """The row that squeezes the others most on both sides, so that both children are pruned soon."""
    if choice.up_conflict is None or choice.down_conflict is None:
        return paper(choice)
    return choice.candidates[(choice.up_conflict * choice.down_conflict).argmax()]


RULES: dict[str, Rule] = {
    "paper": paper,
    "promising": promising,
    "best-first": promising,
    "conflict": conflict,
    "in-order": in_order,
}
