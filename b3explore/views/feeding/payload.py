"""A trace as the browser wants it: compressed columns, each sent once. js/data/recording.js reads them."""

import base64
import math
import zlib
from collections.abc import Iterable
from typing import Any

import numpy as np

from b3explore import text
from b3explore.problems.labels import short_labels
from b3explore.problems.plant import PlantModel
from b3explore.search.events import EVENT_TYPES, BoundEvent, Event, TestEvent
from b3explore.task import Task
from b3explore.trace.sentences import Narrator
from b3explore.trace.trace import Trace, touched_rows

KINDS = {kind: code for code, kind in enumerate(EVENT_TYPES)}
DIRECTIONS = {None: 0, "down": 1, "up": 2}
METHODS = {"index": 0, "direct": 1, "pairs": 2}
# No chart has room for more; the candidates nearest to being cut are kept.
MOST_BARS = 150
# Unpacked, so that a batch nearly always fits in one message.
BATCH_BYTES = 1_500_000


def describe(task: Task) -> dict[str, Any]:
    """What stays the same throughout a search."""
    problem, wording, narrator = task.problem, task.criterion.wording, Narrator(task)
    return {
        "problem": problem.name,
        "about": problem.description,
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


def bars(test: TestEvent, cuts_high: bool) -> tuple[Iterable[int], Iterable[float]]:
    if len(test.values) <= MOST_BARS:
        return test.candidates[: len(test.values)], test.values
    values = np.array(test.values)
    kept = np.sort(np.argsort(-values if cuts_high else values)[:MOST_BARS])
    return np.array(test.candidates)[kept].tolist(), values[kept].tolist()


class BatchWriter:
    """Collects events, and turns those since the last `flush` into one batch with what they did to the tree."""

    def __init__(self, trace: Trace) -> None:
        self._task, self._narrator, self._tree = trace.task, trace.narrator, trace.tree(0)
        self._total = self._task.subsets
        self._shows_losses = isinstance(self._task.problem, PlantModel) and not self._task.criterion.wording.minimize
        self._reset()
        self._born.append(0)

    def _reset(self) -> None:
        self._records: list[tuple[float, ...]] = []
        self._rows: list[int] = []
        self._values: list[float] = []
        self._text = bytearray()
        self._losses: dict[str, list[str]] = {}
        self._born: list[int] = []
        self._resolved: list[int] = []

    @property
    def is_full(self) -> bool:
        return len(self._text) + 4 * len(self._rows) + 8 * len(self._values) + 60 * len(self._records) > BATCH_BYTES

    def add(self, event: Event) -> None:
        tree = self._tree
        if event.step == len(tree.focus):  # else a question has grown the tree already
            tree.add(event)
        focus = tree.focus[event.step]
        for vertex in tree.resolved_by(event.step):
            self._resolved.append(vertex)
            self._born += tree.children(vertex)
        if isinstance(event, TestEvent):
            rows, values = bars(event, self._narrator.cuts_high(event.method))
            self._values += values
        else:
            rows = touched_rows(event)
        if isinstance(event, BoundEvent) and self._shows_losses:
            entry = self._task.ranked(event.subset, event.value)
            losses = entry.worst_loss, entry.average_loss
            self._losses[str(event.step)] = [text.number(loss) for loss in losses if loss is not None]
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
        tree, resolved = self._tree, self._resolved
        changes: dict[str, np.ndarray] = {
            "vertex": np.array(resolved, np.int32),
            "left": np.array([tree.left[vertex] for vertex in resolved], np.int32),
            "resolved": np.array([tree.resolved[vertex] for vertex in resolved], np.int32),
            "shape": np.array([tree.shape[vertex] for vertex in resolved], np.uint8),
        }
        births = {"digits": np.array([math.log10(tree.subsets[vertex]) for vertex in self._born])}
        losses = self._losses
        self._reset()
        return {"events": _packed(columns), "births": _packed(births), "changes": _packed(changes), "losses": losses}


def _packed(columns: dict[str, np.ndarray]) -> dict[str, list[str]]:
    return {
        name: [column.dtype.str[1:], base64.b64encode(zlib.compress(column.tobytes(), 2)).decode()]
        for name, column in columns.items()
    }
