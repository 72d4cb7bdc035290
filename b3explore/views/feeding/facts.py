"""What stays the same throughout a search: the first record of its stream."""

from typing import Any, get_args

import numpy as np

from b3explore import text
from b3explore.criteria.packing import Packing
from b3explore.problems.labels import short_labels
from b3explore.problems.plant import PlantModel
from b3explore.problems.problem import Items
from b3explore.search.events import Method
from b3explore.task import OWN_CRITERION, Task
from b3explore.trace import pseudocode
from b3explore.trace.sentences import Narrator

METHODS: tuple[Method, ...] = get_args(Method)
# Smaller problems are rarely folded, so their menus do not speak of it.
FOLDS_OFFERED = 10**8
MOST_CELLS, MOST_COLUMNS = 20_000, 40


def describe(narrator: Narrator) -> dict[str, Any]:
    task, wording = narrator.task, narrator.wording
    problem, strategy = task.problem, task.strategy
    is_matrix = not isinstance(problem, Items)
    return {
        "problem": problem.name,
        "about": problem.description,
        "facts": f"{problem.shape[0]:,} × {problem.shape[1]:,}, condition {text.number(problem.condition, 3)}"
        if is_matrix
        else text.count(problem.shape[0], "item"),
        "noun": problem.noun,
        "labels": problem.labels,
        "short": short_labels(problem.labels),
        "size": task.size,
        "top": task.top,
        "gap": task.gap,
        "folds": task.subsets > FOLDS_OFFERED or task.part is not None,
        "part": task.part and task.part.nodes,
        "include": task.include,
        "exclude": task.exclude,
        "subsets": text.count(task.subsets),
        "strategy": strategy.title,
        "order": strategy.order if isinstance(strategy.order, str) else "driver" if strategy.is_driven else "own",
        "first": strategy.first,
        "rule": strategy.rule if isinstance(strategy.rule, str) else "own",
        "nextNode": pseudocode.next_node(strategy, wording.minimize),
        "branchingRow": pseudocode.branching_row(narrator),
        "algorithm": pseudocode.pseudocode(narrator),
        "prunes": task.directions,
        "relaxes": task.relaxes,
        "method": METHODS.index(strategy.test),
        "criterion": wording.name,
        "symbol": wording.symbol,
        "ceiling": wording.ceiling,
        "level": narrator.level_name,
        "minimize": wording.minimize,
        "determinant": wording.determinant,
        "joint": task.criterion.joint,
        "own": task.criterion_name == OWN_CRITERION,
        "indices": {way: [narrator.index(way, method) for method in METHODS] for way in ("down", "up")},
        "table": _table(task),
        "sack": _sack(task.criterion) if isinstance(task.criterion, Packing) else None,
    }


def _table(task: Task) -> dict[str, Any] | None:
    """The numbers that the criterion reads: as many rows as fit, with complex ones as text."""
    problem, columns, caption = task.problem, list(task.problem.column_labels), ""
    if columns == [""]:
        return None
    if not isinstance(problem, PlantModel):
        numbers = problem.gain
    elif task.criterion_name == "msv":
        numbers, caption = problem.gain, "The scaled gains"
    else:
        numbers, columns, caption = (
            np.hstack([problem.Gy, problem.Gyd]),
            columns + list(problem.disturbances),
            "Gy and Gyd",
        )
    shown = numbers[:, :MOST_COLUMNS]
    shown = shown[: MOST_CELLS // shown.shape[1]]
    cells = [[f"{cell:.3g}" for cell in row] for row in shown.tolist()] if np.iscomplexobj(shown) else shown.tolist()
    is_plane = task.criterion_name in ("msv", "null-space") and shown.shape == numbers.shape and len(columns) == 2
    return {
        "columns": columns[:MOST_COLUMNS],
        "cells": cells,
        "caption": caption,
        "isWhole": shown.shape == numbers.shape,
        "isPlane": is_plane and not np.iscomplexobj(shown),
    }


def _sack(packing: Packing) -> dict[str, Any]:
    queue = packing.queue(np.arange(len(packing.values))).tolist()
    return {"capacity": packing.capacity, "slack": packing.slack, "queue": queue}
