"""A node's ceiling, as a strategy's own tests imply it."""

import math
from collections.abc import Sequence

from b3explore.search.criterion import Searchable
from b3explore.search.events import Direction
from b3explore.search.node import Node


def ceiling_of(
    criterion: Searchable,
    directions: Sequence[Direction],
    node: Node,
    above: float | None = None,
    changed: Direction | None = None,
) -> float:
    """Never looser than the ceiling `above` it. Fixing rows changes only the upward bound, and dropping only the
    downward one, so `changed` saves working out the other."""
    sign = criterion.wording.sign
    tightest = math.inf if above is None else sign * above
    for direction in directions[:1] if criterion.joint else directions:
        if criterion.joint or changed in (None, direction):
            tightest = min(tightest, sign * criterion.quick_bound(direction, node.fixed, node.candidates))
    if node.certificate and criterion.relaxation:
        tightest = min(tightest, sign * criterion.relaxation.ceiling(node.certificate, node.fixed, node.candidates))
    return sign * tightest
