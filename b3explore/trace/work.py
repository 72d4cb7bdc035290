"""Where a search's nodes went."""

from collections.abc import Sequence
from typing import Any

from b3explore.search.events import Event, touched_rows
from b3explore.trace.tree import Shape, Tree


def nodes_under(tree: Tree, events: Sequence[Event]) -> list[int]:
    """For each vertex, with those in folds."""
    nodes = [0] * len(tree)
    for step in tree.entries:
        nodes[tree.focus[step]] += 1
    for step in tree.folds:
        nodes[tree.focus[step]] += getattr(events[step], "nodes", 1) - 1
    for vertex in range(len(tree) - 1, 0, -1):
        nodes[tree.parent[vertex]] += nodes[vertex]
    return nodes


def costs(tree: Tree, events: Sequence[Event], labels: Sequence[str], depth: int) -> list[dict[str, Any]]:
    """A record for each part into which the first `depth` branchings split the search, the costliest first."""
    nodes, parts = nodes_under(tree, events), []
    pending: list[tuple[int, list[str]]] = [(0, [])]
    while pending:
        vertex, decisions = pending.pop()
        below = vertex
        while tree.shape[below] == Shape.NARROWED:
            below = max(tree.children(below), key=lambda child: tree.shape[child] not in (Shape.CUT_UP, Shape.CUT_DOWN))
        if tree.shape[below] == Shape.BRANCH and len(decisions) < depth:
            name = labels[touched_rows(events[tree.resolved[below]])[0]]
            sides = zip(tree.children(below), ("without", "with"), strict=True)
            pending += [(child, [*decisions, f"{side} {name}"]) for child, side in sides]
        else:
            shares = {
                "share_of_nodes": nodes[vertex] / max(nodes[0], 1),
                "share_of_subsets": tree.subsets[vertex] / tree.subsets[0],
            }
            parts.append({"decisions": "; ".join(decisions), "nodes": nodes[vertex], **shares})
    return sorted(parts, key=lambda part: -part["nodes"])
