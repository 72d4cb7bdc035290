"""Searches of every kind, each with an oracle that scores any subset by its plain definition."""

import math
from itertools import combinations

import numpy as np

import b3explore as b3
from tests import oracle

ORDERS = ["depth", "best", "breadth", lambda nodes: nodes[len(nodes) // 2]]


def packing(values, weights, capacity):
    return lambda rows: sum(values[at] for at in rows) if sum(weights[at] for at in rows) <= capacity else None


def case(kind, seed):
    """The problem, the options, and a function from a subset to its value or None."""
    rng = np.random.default_rng(seed)
    if kind in ("worst-loss", "average-loss"):
        parts = oracle.plant_parts(seed)
        return (
            b3.PlantModel(**parts),
            {"size": 2 + seed % 3, "criterion": kind},
            lambda rows: oracle.loss(parts, rows, kind),
        )
    if kind.startswith("knapsack"):
        values, weights = rng.integers(-1, 12, 7).tolist(), rng.integers(0, 9, 7).tolist()
        size = {"size": 3} if kind == "knapsack-of-3" else {}
        return b3.Knapsack(values, weights, 11), size, packing(values, weights, 11)
    if kind == "cover":
        costs, gains = rng.uniform(1, 5, 7), rng.uniform(0, 3, 7)

        def score(rows):
            return costs[list(rows)].sum() if gains[list(rows)].sum() >= 5 else None

        def floor(fixed, candidates):
            return costs[fixed].sum() if gains[fixed + candidates].sum() >= 5 else None

        return list("abcdefg"), {"size": "any", "criterion": b3.Bounded(score, floor, minimize=True)}, score
    gain = oracle.matrix("gaussian" if kind == "monotonic" else kind, seed, 8, 4)
    options = {"size": (4, 2, 6)[seed % 3]}
    if kind == "monotonic":
        options = {"size": 4, "criterion": b3.Monotonic(lambda rows: oracle.msv(gain, rows), ["up", "down"])}
    return gain, options, lambda rows: oracle.msv(gain, rows)


KINDS = [
    "gaussian", "ties", "duplicates", "zeros", "complex", "cond-8", "worst-loss", "average-loss", "monotonic",
    "knapsack", "knapsack-of-3", "cover",
]  # fmt: skip


class Truth:
    """Every subset's merit: its value, signed so that larger is better, and −∞ if it is infeasible."""

    def __init__(self, trace, score):
        self.sign, count, size = trace.result.wording.sign, trace.problem.shape[0], trace.task.size
        every = [rows for k in ([size] if size else range(count + 1)) for rows in combinations(range(count), k)]
        self.merit = {rows: -math.inf if (value := score(rows)) is None else self.sign * value for rows in every}

    def under(self, fixed, candidates):
        return [rows for rows in self.merit if set(fixed) <= set(rows) <= {*fixed, *candidates}]

    def best(self, subsets):
        return max((self.merit[rows] for rows in subsets), default=-math.inf)

    def follow(self, trace):
        """Each event, with the subsets of its node and those that it removes."""
        held = []
        for event in trace.events:
            held = self.under(event.fixed, event.candidates) if event.kind == "node" else held
            removed = held if event.kind == "evaluate" or getattr(event, "whole_node", False) else []
            if event.kind == "prune" and not event.whole_node:
                is_up, rows = event.direction == "up", set(event.rows)
                removed = [subset for subset in held if (rows & set(subset) if is_up else rows - set(subset))]
            yield event, held, removed
            held = [subset for subset in held if subset not in removed]


def at_most(merit, limit):
    return merit <= limit or merit <= limit + 2e-7 * abs(limit) + 1e-13
