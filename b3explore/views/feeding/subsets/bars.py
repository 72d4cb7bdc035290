"""A test's values, as the bars of a chart."""

import numpy as np

from b3explore.search.events import TestEvent
from b3explore.search.node import Node
from b3explore.trace.subsets.trace import SubsetTrace

# No chart has room for more; the candidates nearest to being cut are kept.
MOST_BARS = 150


def bars(trace: SubsetTrace, test: TestEvent) -> tuple[list[int], list[float]]:
    if len(test.values) <= MOST_BARS:
        return list(test.candidates[: len(test.values)]), list(test.values)
    values = np.array(test.values)
    kept = np.sort(np.argsort(-values if trace.narrator.cuts_high(test.method) else values)[:MOST_BARS])
    return np.array(test.candidates)[kept].tolist(), values[kept].tolist()


def readings(trace: SubsetTrace, test: TestEvent, node: Node, rows: list[int]) -> list[float]:
    """The bound without (down) or with (up) each row, in B's own units."""
    places = np.flatnonzero(node.marked(rows)).tolist()
    return [trace.task.criterion.child_bound(test.direction, node.fixed, node.candidates, at) for at in places]
