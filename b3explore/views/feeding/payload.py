"""A trace as the browser wants it: compressed columns, each sent once. js/data/recording.js reads them."""

import base64
import json
import zlib
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from b3explore import text
from b3explore.search.events import Event
from b3explore.trace.tree import MARKS
from b3explore.views.feeding.presenter import Presenter

EVENTS = {
    **dict.fromkeys(("kind", "detail"), "json"),
    **dict.fromkeys(("focus", "rowEnd", "valueEnd", "textEnd"), "i4"),
    **dict.fromkeys(("bound", "level", "hurdle", "ceiling", "possible", "share"), "f8"),
    **dict.fromkeys(("nodes", "tests", "evaluations"), "f8"),
}
BIRTHS = {"parent": "i4", "born": "i4", "label": "json", "digits": "f8", "ceiling": "f8"}
CHANGES = {"vertex": "i4", "resolved": "i4", "shape": "json"}
REVISIONS = {"vertex": "i4", "step": "i4"}
# Unpacked, so that a batch nearly always fits in one message.
BATCH_BYTES = 1_500_000


class BatchWriter:
    """Takes in a trace's events, and turns those since the last `flush` into one batch."""

    def __init__(self, presenter: Presenter) -> None:
        self._presenter, self._task, self._tree = presenter, presenter.trace.task, presenter.trace.tree(0)
        self._total = self._task.total
        self._reset()
        self._born.append(0)

    def _reset(self) -> None:
        self._records: list[tuple[Any, ...]] = []
        self._rows: list[int] = []
        self._values: list[float] = []
        self._readings: list[float] = []
        self._text = bytearray()
        self._born: list[int] = []
        self._resolved: list[int] = []
        self._revisions: list[tuple[int, int]] = []

    @property
    def is_full(self) -> bool:
        return len(self._text) + 4 * len(self._rows) + 12 * len(self._values) + 150 * len(self._records) > BATCH_BYTES

    def add(self, event: Event) -> None:
        told, step, tree = self._presenter.tell(event), event.step, self._tree
        self._resolved += (resolved := tree.resolved_by(step))
        self._born += tree.born_by(step, resolved)
        focus, level = tree.focus[step], self._task.level(event.bound)
        if tree.is_revised_by(step):
            self._revisions.append((focus, step))
        self._rows += told.rows
        self._values += told.values
        self._readings += told.readings
        self._text += told.sentence.encode()
        places = focus, len(self._rows), len(self._values), len(self._text)
        bounds = event.bound, level, self._task.hurdle(level), tree.ceiling_at(focus, step), tree.possible[step]
        share = event.settled / self._total
        self._records.append((event.kind, event.detail, *places, *bounds, share, *event.work, *told.own))

    def flush(self) -> dict[str, Any]:
        tree = self._tree
        pools = {
            "rows": _packed("i4", self._rows),
            "values": _packed("f8", _shortened(self._values)),
            "readings": _packed("f8", _shortened(self._readings)),
            "text": _packed("u1", np.frombuffer(self._text, np.uint8)),
        }
        births = [
            (tree.parent[at], tree.born[at], tree.label(at, short=True), tree.known_digits(at), tree.ceiling[at])
            for at in self._born
        ]
        changes = [(at, tree.resolved[at], MARKS[tree.shape[at]]) for at in self._resolved]
        batch = {
            "events": _table(EVENTS | self._presenter.columns, self._records) | pools,
            "births": _table(BIRTHS, births),
            "changes": _table(CHANGES, changes),
            "revisions": _table(REVISIONS, self._revisions),
        }
        self._reset()
        return batch


def _shortened(values: list[float]) -> np.ndarray:
    """Zeroing the last two bytes leaves ten digits, enough to tell a tie, and saves a quarter of what is sent.

    Large numbers stay as they are, since they would look whole.
    """
    exact = np.array(values, float)
    short = (exact.view(np.uint64) >> np.uint64(16) << np.uint64(16)).view(float)
    return np.where(np.abs(exact) < text.MOST_PLAIN, short, exact)


def _table(kinds: Mapping[str, str], records: Sequence[tuple[Any, ...]]) -> dict[str, list[str]]:
    columns = zip(*records, strict=True) if records else [()] * len(kinds)
    return {name: _packed(kind, column) for (name, kind), column in zip(kinds.items(), columns, strict=True)}


def _packed(kind: str, column: Any) -> list[str]:
    data = json.dumps(column).encode() if kind == "json" else np.asarray(column, kind).tobytes()
    return [kind, base64.b64encode(zlib.compress(data, 2)).decode()]
