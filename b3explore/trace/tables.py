"""The tree as tables: its nodes, and where the work went."""

from typing import Any

from b3explore.trace.tree import OUTCOMES, Shape, Tree


def nodes(tree: Tree) -> dict[str, list[Any]]:
    vertices, last = range(len(tree)), len(tree.focus)
    return {
        "node": list(vertices),
        "parent": [None, *tree.parent[1:]],
        "label": [tree.label(vertex) for vertex in vertices],
        "ceiling": [tree.ceiling_at(vertex, last) for vertex in vertices],
        "outcome": [OUTCOMES[shape] for shape in tree.shape],
    }


def costs(tree: Tree, depth: int, measure: str) -> list[dict[str, Any]]:
    """A record for each part into which the first `depth` branchings split the search, the costliest first."""
    spent, parts = [0] * len(tree), []
    for vertex, event in zip(tree.focus, tree.events, strict=False):
        spent[vertex] += event.work[0]
    for vertex in range(len(tree) - 1, 0, -1):
        spent[tree.parent[vertex]] += spent[vertex]
    pending: list[tuple[int, list[str]]] = [(0, [])]
    while pending:
        vertex, decisions = pending.pop()
        below = vertex
        while tree.shape[below] == Shape.NARROWED:
            below = max(tree.children(below), key=tree.resolved.__getitem__)  # the part that goes on
        if tree.shape[below] == Shape.BRANCH and len(decisions) < depth:
            pending += [(child, [*decisions, tree.label(child)]) for child in tree.children(below)]
        else:
            shares = {
                "share_of_nodes": spent[vertex] / max(spent[0], 1),
                f"share_of_{measure}": 10 ** (tree.digits(vertex) - tree.digits(0)),
            }
            parts.append({"decisions": "; ".join(decisions), "nodes": spent[vertex], **shares})
    return sorted(parts, key=lambda part: -part["nodes"])
