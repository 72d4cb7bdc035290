"""The best that a search may have missed, when it was cut short."""

import math
from collections.abc import Iterable

from b3explore.criteria.base import BoundedCriterion
from b3explore.search.node import Node
from b3explore.search.patience import should_hurry


def best_open(criterion: BoundedCriterion, root: Node, unsettled: Iterable[Node], found: float) -> float:
    """The best of `found` and the open nodes' ceilings. When time is short, looser ones stand in."""
    sign, relaxation = criterion.sign, criterion.relaxation
    best, cap, certificate = sign * found, None, tuple[float, ...]()
    for node in unsettled:
        if cap is None:
            cap = sign * criterion.loosest_in(root)
            if relaxation and (certificate := relaxation.polished(root.fixed, root.candidates)):
                cap = min(cap, sign * relaxation.ceiling(certificate, root.fixed, root.candidates))
        known = cap if math.isnan(node.ceiling) else min(cap, sign * node.ceiling)
        for proof in (certificate, node.relaxed.certificate if node.relaxed else ()):
            if known > best and relaxation and proof and not should_hurry():
                known = min(known, sign * relaxation.ceiling(proof, node.fixed, node.candidates))
        if known > best and not should_hurry():
            known = min(known, sign * criterion.ceiling(node.fixed, node.candidates))
        if (best := max(best, known)) >= cap:
            break
    return sign * best
