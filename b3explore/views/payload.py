"""A trace as the browser wants it: compressed columns, sent once. js/recording.js reads them."""

import base64
import math
import zlib
from collections.abc import Iterable
from typing import Any

import numpy as np

from b3explore import text
from b3explore.problems.labels import short_labels
from b3explore.problems.plant import PlantModel
from b3explore.problems.problem import Problem
from b3explore.search.events import EVENT_TYPES, BoundEvent, Event, TestEvent
from b3explore.search.result import Ranked
from b3explore.task import Task
from b3explore.trace.layout import tidy
from b3explore.trace.sentences import Narrator
from b3explore.trace.trace import touched_rows
from b3explore.trace.tree import Tree

KINDS = {kind: code for code, kind in enumerate(EVENT_TYPES)}
DIRECTIONS = {None: 0, "down": 1, "up": 2}
METHODS = {"index": 0, "direct": 1, "pairs": 2}
# No chart has room for more; the candidates nearest to being cut are kept.
MOST_BARS = 150


def describe_problem(problem: Problem) -> str:
    return f"{problem!r}. {problem.origin[:1].upper()}{problem.origin[1:]}"


def describe(task: Task) -> dict[str, Any]:
    """What stays the same throughout a search."""
    problem, wording, narrator = task.problem, task.criterion.wording, Narrator(task)
    return {
        "problem": problem.name,
        "about": describe_problem(problem),
        "shape": problem.shape,
        "condition": text.number(problem.condition, 3),
        "labels": problem.labels,
        "short": short_labels(problem.labels),
        "size": task.size,
        "top": task.top,
        "include": task.include,
        "exclude": task.exclude,
        "subsets": text.count(task.subsets),
        "strategy": task.strategy.name,
        "prunes": [direction for direction in task.strategy.prune if direction in task.criterion.directions],
        "method": METHODS[task.strategy.test],
        "criterion": wording.name,
        "symbol": wording.symbol,
        "minimize": wording.minimize,
        "indices": {
            direction: [narrator.index(direction, method) for method in METHODS]  # type: ignore[arg-type]
            for direction in ("down", "up")
        },
    }


def ranked(entry: Ranked) -> dict[str, Any]:
    losses = [text.number(loss) for loss in (entry.worst_loss, entry.average_loss) if loss is not None]
    return {"rows": entry.subset, "value": text.number(entry.value, 8), "losses": losses}


def bars(test: TestEvent, cuts_high: bool) -> tuple[Iterable[int], Iterable[float]]:
    if len(test.values) <= MOST_BARS:
        return test.candidates[: len(test.values)], test.values
    values = np.array(test.values)
    kept = np.sort(np.argsort(-values if cuts_high else values)[:MOST_BARS])
    return np.array(test.candidates)[kept].tolist(), values[kept].tolist()


class ChunkWriter:
    """Collects events, and turns those since the last call into one chunk."""

    def __init__(self, task: Task) -> None:
        self._task, self._narrator, self._total = task, Narrator(task), task.subsets
        self._shows_losses = isinstance(task.problem, PlantModel) and not task.criterion.wording.minimize
        self._reset()

    def _reset(self) -> None:
        self._records: list[tuple[float, ...]] = []
        self._rows: list[int] = []
        self._values: list[float] = []
        self._text = bytearray()
        self._losses: dict[str, list[str]] = {}

    def add(self, event: Event, focus: int) -> None:
        if isinstance(event, TestEvent):
            rows, values = bars(event, self._narrator.cuts_high(event.method))
            self._values += values
        else:
            rows = touched_rows(event)
        if isinstance(event, BoundEvent) and self._shows_losses:
            self._losses[str(event.step)] = ranked(self._task.ranked(event.subset, event.value))["losses"]
        self._rows += rows
        self._text += self._narrator(event).encode()
        self._records.append(
            (
                KINDS[event.kind],
                DIRECTIONS[getattr(event, "direction", None)],
                METHODS[getattr(event, "method", "index")],
                focus,
                event.bound,
                event.settled / self._total,
                getattr(event, "threshold", getattr(event, "value", 0.0)),
                len(self._rows),
                len(self._values),
                len(self._text),
            )
        )

    def flush(self) -> dict[str, Any]:
        names = "kind:u1 direction:u1 method:u1 focus:i4 bound:f8 share:f8 number:f8 rowEnd:i4 valueEnd:i4 textEnd:i4"
        records = np.array(self._records, [tuple(name.split(":")) for name in names.split()])
        # Zeroing the last three bytes leaves eight digits, and halves what is sent.
        values = (np.array(self._values, float).view(np.uint64) >> np.uint64(24) << np.uint64(24)).view(float)
        columns = {name: records[name] for name in records.dtype.names or ()}
        columns |= {
            "rows": np.array(self._rows, np.int32),
            "values": values,
            "text": np.frombuffer(self._text, np.uint8),
        }
        chunk = {"columns": _packed(columns), "losses": self._losses}
        self._reset()
        return chunk


def tree_columns(tree: Tree) -> dict[str, list[str]]:
    return _packed(
        {
            "left": np.array(tree.left, np.int32),
            "resolved": np.array(tree.resolved, np.int32),
            "shape": np.array(tree.shape, np.uint8),
            "x": np.array(tidy(tree.left)),
            "digits": np.array(list(map(math.log10, tree.subsets))),
        }
    )


def _packed(columns: dict[str, np.ndarray]) -> dict[str, list[str]]:
    return {
        name: [column.dtype.str[1:], base64.b64encode(zlib.compress(column.tobytes(), 2)).decode()]
        for name, column in columns.items()
    }
