"""Where the vertices go: Reingold and Tilford's tidy tree."""

from collections.abc import Sequence

# A contour is the outermost x on each level of a subtree, deepest first, to which its shift is added.
Contour = tuple[list[float], float]


def tidy(left: Sequence[int]) -> list[float]:
    """The x of each vertex, given each one's left child (the right one follows it; -1 for a leaf).

    Parents are centred over their children, and vertices on one level are at least 1 apart.
    """
    count = len(left)
    half_gap = [0.0] * count
    outlines: dict[int, tuple[Contour, Contour]] = {}
    for vertex in range(count - 1, -1, -1):
        if (child := left[vertex]) < 0:
            continue
        outer_left, inner_left = outlines.pop(child) if left[child] >= 0 else _leaf()
        inner_right, outer_right = outlines.pop(child + 1) if left[child + 1] >= 0 else _leaf()
        overlap = max(map(float.__sub__, reversed(inner_left[0]), reversed(inner_right[0])))
        half_gap[vertex] = half = (overlap + inner_left[1] - inner_right[1] + 1) / 2
        outlines[vertex] = _merge(outer_left, inner_right, -half), _merge(outer_right, inner_left, half)
    x = [0.0] * count
    for vertex, child in enumerate(left):
        if child >= 0:
            x[child], x[child + 1] = x[vertex] - half_gap[vertex], x[vertex] + half_gap[vertex]
    return x


def _leaf() -> tuple[Contour, Contour]:
    return ([0.0], 0.0), ([0.0], 0.0)


def _merge(near: Contour, far: Contour, offset: float) -> Contour:
    """One side of a parent: the near child's contour, continued by the far child's if that is deeper."""
    levels, shift = near[0], near[1] + offset
    if len(far[0]) > len(levels):
        change = shift - (far[1] - offset)
        far[0][-len(levels) :] = [x + change for x in levels]
        levels, shift = far[0], far[1] - offset
    levels.append(-shift)
    return levels, shift
