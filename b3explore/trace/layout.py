"""Where the vertices go: Reingold and Tilford's tidy tree. js/drawing/layout.js does the same."""

from collections.abc import Sequence

# A contour is the outermost x on each level of a subtree, deepest first, to which its shift is added.
Contour = tuple[list[float], float]


def tidy(first: Sequence[int], count: Sequence[int]) -> list[float]:
    """The x of each vertex, given each one's first child and how many follow on from it.

    Parents are centred over their children, and vertices on one level are at least 1 apart.
    """
    x, outlines = [0.0] * len(first), dict[int, tuple[Contour, Contour]]()
    for vertex in range(len(first) - 1, -1, -1):
        if not (children := range(first[vertex], first[vertex] + count[vertex])):
            outlines[vertex] = ([0.0], 0.0), ([0.0], 0.0)
            continue
        left, right = outlines.pop(children[0])
        for child in children[1:]:
            near, far = outlines.pop(child)
            x[child] = max(map(float.__sub__, reversed(right[0]), reversed(near[0]))) + right[1] - near[1] + 1
            left = _continued(left, (near[0], near[1] + x[child]))
            right = _continued((far[0], far[1] + x[child]), right)
        middle = x[children[-1]] / 2
        for child in children:
            x[child] -= middle
        for levels, shift in (left, right):
            levels.append(middle - shift)
        outlines[vertex] = (left[0], left[1] - middle), (right[0], right[1] - middle)
    for vertex, child in enumerate(first):
        for own in range(child, child + count[vertex]):
            x[own] += x[vertex]
    return x


def _continued(outer: Contour, inner: Contour) -> Contour:
    """The outer contour, continued by the inner one where that is deeper."""
    if len(inner[0]) <= len(outer[0]):
        return outer
    inner[0][-len(outer[0]) :] = [x + outer[1] - inner[1] for x in outer[0]]
    return inner
