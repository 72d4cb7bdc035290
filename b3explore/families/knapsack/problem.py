"""The 0/1 knapsack: a problem small enough to work in one's head."""

import math
from collections.abc import Iterable, Mapping
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from b3explore import text
from b3explore.errors import InputError, whole_number
from b3explore.problems import limits
from b3explore.problems.problem import Items, as_array, as_labels


class Knapsack(Items):
    """Pack the items with the largest total value whose weights add up to `capacity` at most.

    `values` and `weights` are lists, or dicts or Series whose keys name the items.

    >>> Knapsack([6, 5, 4], [4, 3, 2], 5, ["tent", "stove", "rope"])
    knapsack: 3 items (tent, stove and rope) for a sack that holds 5
    """

    def __init__(
        self,
        values: Any,
        weights: Any,
        capacity: float,
        labels: Iterable[Any] | None = None,
        *,
        name: str = "knapsack",
        origin: str = "",
    ) -> None:
        keys = _keys(values) or _keys(weights)
        self.values, self.weights = _column("values", values, keys), _column("weights", weights, keys)
        if len(self.values) != len(self.weights):
            raise InputError(
                f"There are {len(self.values)} values but {len(self.weights)} weights. Give one of each for every item."
            )
        names = as_labels(keys if labels is None else labels, len(self.values), "item", "item")
        for what, column, least in (("value", self.values, -math.inf), ("weight", self.weights, 0)):
            if (wrong := ~np.isfinite(column) | (column < least)).any():
                remedy = "Give a finite number" + (", 0 or more" if least == 0 else "")
                raise InputError(f"The {what} of {names[wrong.argmax()]} is {column[wrong.argmax()]:g}. {remedy}.")
            if np.abs(column).max(initial=0) > 1e300 / max(len(column), 1):
                raise InputError(f"The {what}s are too large to add up. Give them in a larger unit.")
        if not isinstance(capacity, Real | Decimal) or not 0 <= (room := _as_typed(capacity)) < math.inf:
            raise InputError(f"The capacity must be a finite number, 0 or more, not {capacity!r:.40}.")
        self.capacity: float = room
        super().__init__(names, {"value": self.values, "weight": self.weights}, name=name, origin=origin)

    def edited(self, gain: np.ndarray, name: str) -> "Knapsack":
        return Knapsack(gain[:, 0], gain[:, 1], self.capacity, self.labels, name=name)

    def _summary(self) -> str:
        return f"{super()._summary()} for a sack that holds {text.number(self.capacity, 8)}"


def random_knapsack(count: int, seed: int) -> Knapsack:
    """Values that follow the weights loosely, so that the order of packing is not obvious."""
    rng, count = np.random.default_rng(seed), whole_number("m", count, 1, limits.SIDE)
    weights = rng.integers(2, 10, count)
    values = weights + rng.integers(1, 7, count)
    labels = [chr(ord("A") + at % 26) + str(at // 26 or "") for at in range(count)]
    origin = f"Weights from 2 to 9 and values 1 to 6 above them, seed {seed}; the sack holds half of all the weight."
    return Knapsack(values, weights, int(weights.sum()) // 2, labels, name=f"knapsack-{count}-{seed}", origin=origin)


def _keys(given: Any) -> list[Any] | None:
    keys = list(given.keys()) if hasattr(given, "keys") else None
    return None if keys is None or (keys == list(range(len(keys))) and not isinstance(given, Mapping)) else keys


def _column(what: str, given: Any, keys: list[Any] | None) -> np.ndarray:
    if keys and (own := _keys(given)):
        if odd := [str(key) for key in (*keys, *own) if key not in keys or key not in own]:
            raise InputError(f"Only one of values and weights has {text.listing(odd)}. Name the same items in both.")
        given = [given[key] for key in keys]
    column = as_array(given, f"The list of {what}")
    if column.ndim != 1 or np.iscomplexobj(column):
        raise InputError(f"The {what} must be a flat list of real numbers, one for each item.")
    numbers = given.to_numpy() if hasattr(given, "to_numpy") else given
    is_short = isinstance(numbers, Iterable) and any(isinstance(number, np.float32 | np.float16) for number in numbers)
    return as_array(list(map(_as_typed, numbers)), what) if is_short else column


def _as_typed(number: Any) -> float:
    """0.1 in single precision is 0.10000000149, and three of those would not fit in 0.3."""
    try:
        return float(str(number) if isinstance(number, np.float32 | np.float16) else number)
    except (OverflowError, ValueError):
        return math.nan
