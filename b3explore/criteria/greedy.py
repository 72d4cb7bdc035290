"""Greedy selection and swaps for any criterion."""

import numpy as np

from b3explore.search.criterion import Criterion, Searchable
from b3explore.search.events import Subset
from b3explore.search.node import Node
from b3explore.search.patience import should_hurry

# A start must stay cheap beside the search that follows.
MOST_TRIALS = 2_000


def dive(criterion: Searchable, node: Node) -> Subset:
    """Decide the candidates in turn, each the way that leaves the better ceiling."""
    sign = criterion.wording.sign
    while node.is_open:
        if should_hurry():
            return _first_in(node)
        first = np.arange(len(node.candidates)) == 0
        sides = node.fixing(first), node.dropping(first)
        node = max(sides, key=lambda side: sign * criterion.node_bound("up", side.fixed, side.candidates))
    return node.only_subset


def select(criterion: Criterion, node: Node) -> Subset:
    """Add the most promising row or, where the upward bound says nothing, remove the least missed."""
    while node.is_open:
        if should_hurry():
            return _first_in(node)
        chosen = np.zeros(len(node.candidates), bool)
        for direction in sorted(criterion.directions, reverse=True):
            verdict = criterion.test(direction, "index", node.fixed, node.candidates, criterion.worst)
            if verdict and len(verdict.merit):
                # Among very many candidates, several go at once.
                batch = 1 if direction == "up" else max(1, (len(chosen) - (node.need or 0) - 40) // 2)
                chosen[np.argsort(-verdict.merit, kind="stable")[:batch]] = True
                node = node.fixing(chosen) if direction == "up" else node.dropping(chosen)
                break
        else:
            chosen[0] = True
            node = node.fixing(chosen)
    return node.only_subset


def _first_in(node: Node) -> Subset:
    return tuple(sorted([*node.fixed.tolist(), *node.candidates[: node.need or 0].tolist()]))


def improve(criterion: Criterion, subset: Subset, candidates: np.ndarray) -> Subset:
    """Swap one candidate for another for as long as that helps."""
    sign = criterion.wording.sign
    free, best, trials = set(candidates.tolist()), sign * criterion.value(subset), 0
    while True:
        before = subset
        for leaving in sorted(free.intersection(before)):
            kept = [row for row in subset if row != leaving]
            for entering in sorted(free.difference(subset)):
                if (trials := trials + 1) > MOST_TRIALS or should_hurry():
                    return subset
                trial = tuple(sorted([*kept, entering]))
                if (merit := sign * criterion.value(trial)) > best:
                    best, subset = merit, trial
        if subset == before:
            return subset
