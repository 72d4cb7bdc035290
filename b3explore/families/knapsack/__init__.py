"""The 0/1 knapsack."""

from typing import Any, ClassVar

import numpy as np

from b3explore import text
from b3explore.errors import InputError
from b3explore.families.knapsack.packing import Packing
from b3explore.families.knapsack.problem import Knapsack, random_knapsack
from b3explore.families.knapsack.sentences import PackingNarrator
from b3explore.families.knapsack.textbook import SackGuide, SackTeller
from b3explore.problems.family import Example, Extent, Seeded
from b3explore.problems.problem import Problem
from b3explore.search.node import Node
from b3explore.task.subsets import SubsetFamily, Task
from b3explore.task.take_or_leave import TakeOrLeave
from b3explore.textbook.strategy import Textbook

MOST_LISTED = 10_000
# item: value, weight
_HIKE = {
    "tent": (18, 7),
    "stove": (10, 4),
    "quilt": (13, 6),
    "food": (17, 8),
    "water": (15, 8),
    "rope": (7, 4),
    "book": (8, 5),
}


def _hike() -> Knapsack:
    values, weights = zip(*_HIKE.values(), strict=True)
    origin = "Made up, so that it shows pruning by bound, by infeasibility and by optimality."
    return Knapsack(values, weights, 16, _HIKE, origin=origin)


class Knapsacks(SubsetFamily):
    name, title, holds, criteria = "knapsack", "Knapsacks", Knapsack, ("knapsack",)
    examples: ClassVar = {"knapsack": Example("Knapsack", _hike)}
    seeded = Seeded("knapsack", "Random knapsack", (Extent("item", 7, 8, 500),), random_knapsack)
    guide, picked = SackGuide, Textbook(first="up")  # the books take an item before they leave it
    menu: ClassVar = {"textbook: take first": picked, **SubsetFamily.menu}

    def criterion(self, name: str, problem: Problem, root: Node) -> Packing:
        if not isinstance(problem, Knapsack):
            raise InputError("The criterion 'knapsack' needs a b3.Knapsack(values, weights, capacity), not a matrix.")
        return Packing(problem)

    def narrator(self, task: Task | TakeOrLeave) -> PackingNarrator | SackTeller:
        return PackingNarrator(task) if isinstance(task, Task) else SackTeller(task)

    def to_record(self, problem: Knapsack) -> dict[str, Any]:
        sack = {"values": problem.values.tolist(), "weights": problem.weights.tolist(), "capacity": problem.capacity}
        return {"labels": problem.labels, "column_labels": problem.column_labels, "knapsack": sack}

    def from_record(self, record: dict[str, Any], code: Any, **about: str) -> Knapsack | None:
        sack = record.get("knapsack")
        return sack and Knapsack(sack["values"], sack["weights"], sack["capacity"], record["labels"], **about)

    def like(self, problem: Knapsack, seed: int) -> Knapsack:
        return random_knapsack(problem.shape[0], seed)

    def facts(self, task: Task) -> dict[str, Any]:
        packing, problem = task.criterion, task.problem
        assert isinstance(packing, Packing)
        queue, is_whole = packing.queue(np.arange(problem.shape[0])).tolist(), problem.shape[0] <= MOST_LISTED
        return {
            "shape": text.count(problem.shape[0], "item"),
            "table": {
                "title": "Value and weight",
                "columns": problem.column_labels,
                "cells": problem.gain[:MOST_LISTED].tolist(),
                "isWhole": is_whole,
            },
            "sack": {"capacity": packing.capacity, "slack": packing.slack, "queue": queue},
        }
