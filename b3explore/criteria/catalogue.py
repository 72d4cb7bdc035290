"""The criteria of a matrix or a plant, and the checks that a problem suits them."""

import numpy as np

from b3explore import text
from b3explore.criteria.base import EPS, BoundedCriterion
from b3explore.criteria.loss import LocalLoss
from b3explore.criteria.msv import MinimumSingularValue, singular_values
from b3explore.errors import InputError
from b3explore.problems.plant import PlantModel
from b3explore.problems.problem import Items, Problem
from b3explore.search.node import Node

CRITERIA = ("msv", "worst-loss", "average-loss", "null-space")
# The downward loss bound forms a square matrix over the measurements.
MOST_LOSS_ROWS = 2_000


def default_size(name: str, problem: Problem) -> int | None:
    return None if isinstance(problem, Items) else _least_size(name, problem)


def _least_size(name: str, problem: Problem) -> int:
    if name == "null-space" and isinstance(problem, PlantModel):
        return problem.shape[1] + len(problem.disturbances)
    return problem.shape[1]


def build(name: str, problem: Problem, root: Node) -> BoundedCriterion:
    if isinstance(problem, Items):
        raise InputError(
            f"The criterion {name!r} needs a matrix, but these are only names (text). "
            "Say what a subset of them is worth with criterion=b3.Bounded(score, ceiling)."
        )
    if (size := root.size) is None:
        raise InputError(f"The criterion {name!r} compares subsets of one size. Give a number; 'any' needs b3.Bounded.")
    usable = np.zeros(problem.shape[0], bool)
    usable[root.fixed] = usable[root.candidates] = True
    if name == "msv":
        return _msv(problem.gain, problem, root, usable)
    if not isinstance(problem, PlantModel):
        raise InputError(
            f"The criterion {name!r} needs a plant model (Gy, Gyd, Juu, Jud, Wd, Wn), but this is a plain "
            "matrix. Use 'msv', or load a model."
        )
    if size < (least := _least_size(name, problem)):
        raise InputError(f"The criterion {name!r} needs at least {least} measurements, not {size}. Raise size.")
    if name == "null-space":
        return _msv(np.hstack([problem.Gy, problem.Gyd]), problem, root, usable)
    _check_loss(problem, size, usable)
    loss = LocalLoss(problem, size, average=name == "average-loss")
    rank = min(
        _rank(singular_values(loss.gain[usable]), int(usable.sum())), _rank_as_given(problem, problem.Gy[usable])
    )
    if rank < loss.inputs:
        raise InputError(
            f"Gy has rank {rank}, so no measurements can hold all {loss.inputs} inputs and every loss is "
            "infinite. Add a measurement that tells the inputs apart, or remove an input."
        )
    _check_included(loss.gain, problem, root, loss.inputs)
    return loss


def _msv(gain: np.ndarray, problem: Problem, root: Node, usable: np.ndarray) -> MinimumSingularValue:
    criterion = MinimumSingularValue(gain, root.size or 0, usable)
    rank = min(_rank(criterion.spectrum, max(gain.shape)), _rank_as_given(problem, gain[usable]))
    if rank < criterion.rank:
        subject = "The matrix has" if usable.all() else "The rows that are not excluded have"
        remedy = f"Choose fewer (size={rank}), or check" if rank else "Check"
        raise InputError(
            f"{subject} rank {rank}, so every subset of {criterion.size} is singular and scores zero. "
            f"{remedy} for repeated or empty columns and wildly different units."
        )
    _check_included(criterion.gain, problem, root, criterion.rank)
    return criterion


def _rank(spectrum: np.ndarray, length: int) -> int:
    return int((spectrum > min(length, 100) * EPS * spectrum[0]).sum())


def _rank_as_given(problem: Problem, gain: np.ndarray) -> int:
    """What rounding to single precision cannot have made. It is relative to each entry, so units are taken out."""
    if problem.precision <= EPS:
        return min(gain.shape)
    for axis in (0, 1):
        gain = gain / np.maximum(np.abs(gain).max(axis, keepdims=True), 1e-300)
    return int((singular_values(gain) > 2 * problem.precision * np.linalg.norm(gain)).sum())


def _check_included(gain: np.ndarray, problem: Problem, root: Node, wanted: int) -> None:
    if len(root.fixed) and _rank(singular_values(gain[root.fixed]), max(gain.shape)) + (root.need or 0) < wanted:
        raise InputError(
            f"The included rows ({text.listing(problem.names(root.fixed))}) are zero or linearly dependent, "
            "so every subset with them is singular. Include fewer, or raise size."
        )


def _check_loss(model: PlantModel, size: int, usable: np.ndarray) -> None:
    if usable.sum() > MOST_LOSS_ROWS:
        raise InputError(
            f"The exact loss handles up to {MOST_LOSS_ROWS:,} measurements, not {usable.sum():,}. "
            "Exclude some, or screen them with 'msv'."
        )
    exact = np.flatnonzero(usable & (model.Wn == 0))
    if min(size, len(exact)) > len(model.disturbances):
        raise InputError(
            f"Wn is zero for {text.listing(model.names(exact))}. With more error-free measurements than "
            f"disturbances ({len(model.disturbances)}), some combination has no error at all and the loss is "
            "degenerate. Give them a realistic Wn, or use the criterion 'null-space'."
        )
