"""A trace as the browser wants it: compressed columns, each sent once. js/data/recording.js reads them."""

import base64
import math
import zlib
from contextlib import suppress
from typing import Any

import numpy as np

from b3explore import text
from b3explore.problems.plant import PlantModel
from b3explore.search.events import EVENT_TYPES, BoundEvent, Event, FoldEvent, TestEvent, touched_rows
from b3explore.search.node import Node
from b3explore.trace.replay import Follower
from b3explore.trace.trace import Trace
from b3explore.views.feeding.facts import METHODS

KINDS = {kind: code for code, kind in enumerate(EVENT_TYPES)}
DIRECTIONS = {None: 0, "down": 1, "up": 2}
COLUMNS = (
    "kind:u1 direction:u1 method:u1 flags:u1 focus:i4 bound:f8 level:f8 hurdle:f8 ceiling:f8 possible:f8 share:f8 "
    "number:f8 rowEnd:i4 valueEnd:i4 textEnd:i4"
)
# No chart has room for more; the candidates nearest to being cut are kept.
MOST_BARS = 150
# Unpacked, so that a batch nearly always fits in one message.
BATCH_BYTES = 1_500_000
# Reading α or β as a value takes an SVD. About a second's worth are sent along; the browser asks for the rest.
READING_WORK, WORK_PER_CALL = 4 * 10**8, 25_000
# Past this, and inside a fold, the tree itself is waited for more than the readings.
MANY_SUBSETS = 10**10


def bars(trace: Trace, test: TestEvent) -> tuple[list[int], list[float]]:
    if len(test.values) <= MOST_BARS:
        return list(test.candidates[: len(test.values)]), list(test.values)
    values = np.array(test.values)
    kept = np.sort(np.argsort(-values if trace.narrator.cuts_high(test.method) else values)[:MOST_BARS])
    return np.array(test.candidates)[kept].tolist(), values[kept].tolist()


def readings(trace: Trace, test: TestEvent, node: Node, rows: list[int]) -> list[float]:
    """The bound without (down) or with (up) each row, in B's own units."""
    places = np.flatnonzero(node.marked(rows)).tolist()
    return [trace.task.criterion.child_bound(test.direction, node.fixed, node.candidates, at) for at in places]


class BatchWriter:
    """Takes in a trace's events, and turns those since the last `flush` into one batch."""

    def __init__(self, trace: Trace) -> None:
        self._trace, self._task, self._tree, self._ceilings = trace, trace.task, trace.tree(0), trace.ceilings(-1)
        self._follow, self._total, self._work_left = Follower(trace.task), trace.task.subsets, READING_WORK
        if self._total > MANY_SUBSETS or trace.task.part:
            self._work_left //= 20
        self._shows_losses = isinstance(self._task.problem, PlantModel) and not self._task.criterion.wording.minimize
        self._reset()
        self._born.append(0)

    def _reset(self) -> None:
        self._records: list[tuple[float, ...]] = []
        self._rows: list[int] = []
        self._values: list[float] = []
        self._readings: list[float] = []
        self._text = bytearray()
        self._losses: dict[str, list[str]] = {}
        self._born: list[int] = []
        self._resolved: list[int] = []

    @property
    def is_full(self) -> bool:
        return len(self._text) + 4 * len(self._rows) + 12 * len(self._values) + 80 * len(self._records) > BATCH_BYTES

    def add(self, event: Event) -> None:
        step, tree, ceilings = event.step, self._tree, self._ceilings
        situation = self._follow(event)
        self._trace.take_in(situation)
        for vertex in tree.resolved_by(step):
            self._resolved.append(vertex)
            self._born += tree.children(vertex)
        if isinstance(event, TestEvent):
            self._add_test(event, situation.node)
        elif isinstance(event, FoldEvent):
            self._values += [
                event.nodes,
                event.tests,
                event.evaluations,
                event.down / self._total,
                event.up / self._total,
            ]
            self._readings += [math.nan] * 5
        else:
            self._rows += touched_rows(event)
        if isinstance(event, BoundEvent) and self._shows_losses:
            entry = self._task.ranked(event.subset, event.value)
            losses = entry.worst_loss, entry.average_loss
            self._losses[str(step)] = [text.number(loss) for loss in losses if loss is not None]
        self._text += self._trace.narrator(situation).encode()
        self._records.append(
            (
                KINDS[event.kind],
                DIRECTIONS[getattr(event, "direction", None)],
                METHODS.index(getattr(event, "method", "index")),
                (getattr(event, "first", "") == "up") | getattr(event, "last_row", False) << 1,
                tree.focus[step],
                event.bound,
                level := self._task.level(event.bound),
                self._task.criterion.threshold(level),
                ceilings.at(step),
                ceilings.best_possible[step],
                event.settled / self._total,
                getattr(event, "threshold", getattr(event, "value", 0.0)),
                len(self._rows),
                len(self._values),
                len(self._text),
            )
        )

    def _add_test(self, test: TestEvent, node: Node) -> None:
        rows, values = bars(self._trace, test)
        read = [math.nan] * len(rows)
        if self._work_left > 0 and self._trace.narrator.is_determinant(test.method):
            height = len(node.fixed) + (len(node.candidates) if test.direction == "down" else 1)
            self._work_left -= len(rows) * (WORK_PER_CALL + 10 * height * self._task.problem.shape[1] ** 2)
            with suppress(Exception):  # a criterion of one's own whose code is absent
                read = readings(self._trace, test, node, rows) if self._work_left > 0 else read
        self._rows += rows
        self._values += values
        self._readings += read

    def flush(self) -> dict[str, Any]:
        records = np.array(self._records, [tuple(name.split(":")) for name in COLUMNS.split()])
        columns = {name: records[name] for name in records.dtype.names or ()}
        columns |= {
            "rows": np.array(self._rows, np.int32),
            "values": _shortened(self._values),
            "readings": _shortened(self._readings),
            "text": np.frombuffer(self._text, np.uint8),
        }
        tree, resolved = self._tree, self._resolved
        changes: dict[str, np.ndarray] = {
            "vertex": np.array(resolved, np.int32),
            "left": np.array([tree.left[vertex] for vertex in resolved], np.int32),
            "resolved": np.array([tree.resolved[vertex] for vertex in resolved], np.int32),
            "shape": np.array([tree.shape[vertex] for vertex in resolved], np.uint8),
        }
        births = {
            "digits": np.array([math.log10(tree.subsets[vertex]) for vertex in self._born]),
            "ceiling": np.array([self._ceilings.of_vertex[vertex] for vertex in self._born]),
        }
        losses = self._losses
        self._reset()
        return {"events": _packed(columns), "births": _packed(births), "changes": _packed(changes), "losses": losses}


def _shortened(values: list[float]) -> np.ndarray:
    """Zeroing the last two bytes leaves ten digits, enough to tell a tie, and saves a quarter of what is sent.

    Large numbers stay as they are, since they would look whole.
    """
    exact = np.array(values, float)
    short = (exact.view(np.uint64) >> np.uint64(16) << np.uint64(16)).view(float)
    return np.where(np.abs(exact) < text.MOST_PLAIN, short, exact)


def _packed(columns: dict[str, np.ndarray]) -> dict[str, list[str]]:
    return {
        name: [column.dtype.str[1:], base64.b64encode(zlib.compress(column.tobytes(), 2)).decode()]
        for name, column in columns.items()
    }
