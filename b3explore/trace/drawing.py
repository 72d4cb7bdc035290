"""The tree at one step as plain shapes, in pixels from the top left. svg.py and tikz.py write them out."""

import heapq
import math
import textwrap
from typing import NamedTuple

from b3explore.trace.layout import tidy
from b3explore.trace.tree import Shape, Tree

# Okabe and Ito's palette, which stays distinct under colour blindness. The screens use it too.
COLOURS = {
    "down": "#D55E00",
    "up": "#0072B2",
    "cut": "#0072B2",
    "scored": "#009E73",
    "best": "#E69F00",
    "infeasible": "#52606D",
    "closed": "#52606D",
    "ink": "#1F2933",
    "faint": "#9AA5B1",
    "folded": "#6B46C1",
}
MOST_VERTICES, MOST_LABELLED = 2_000, 150
_RARE = {"folded": Shape.FOLDED, "closed": Shape.CLOSED}  # in the legend only if they are in the tree
_STAR = [(0.6 if n % 2 else 1.3, n * math.pi / 5) for n in range(10)]
_CROSS = [(reach, arm * math.pi / 2 + turn) for arm in range(4) for reach, turn in ((0.3, 0), (1, 0.57), (1, 1))]
_CORNERS: dict[str, list[tuple[float, float]]] = {
    "up": [(0, -1), (1, 0.8), (-1, 0.8)],
    "cut": [(0, -1), (1, 0.8), (-1, 0.8)],
    "down": [(0, 1), (1, -0.8), (-1, -0.8)],
    "scored": [(0, -1), (0.85, 0), (0, 1), (-0.85, 0)],
    "infeasible": [(reach * math.cos(angle), reach * math.sin(angle)) for reach, angle in _CROSS],
    "closed": [(-1, -0.35), (1, -0.35), (1, 0.35), (-1, 0.35)],
    "folded": [(-0.3, -0.8), (0.3, -0.8), (1, 1.2), (-1, 1.2)],
    "collapsed": [(-0.8, -0.8), (0.8, -0.8), (0.8, 0.8), (-0.8, 0.8)],
    "best": [(reach * math.sin(angle), -reach * math.cos(angle)) for reach, angle in _STAR],
}


class Edge(NamedTuple):
    start: tuple[float, float]
    end: tuple[float, float]
    colour: str
    thickness: float


class Disc(NamedTuple):
    mark: str
    x: float
    y: float
    radius: float
    fill: str
    stroke: str


class Polygon(NamedTuple):
    mark: str
    corners: list[tuple[float, float]]
    fill: str


class Words(NamedTuple):
    """Those with a patch of white under them hide edges, which would read as a minus between the signs."""

    x: float
    y: float
    words: str
    size: int
    anchor: str = "start"
    has_patch: bool = False


Part = Edge | Disc | Polygon | Words


class Drawing(NamedTuple):
    width: float
    height: float
    parts: list[Part]


def draw(tree: Tree, step: int, sentence: str) -> Drawing:
    best, path = tree.star(step), set(tree.path(tree.focus[step]))
    vertices, first, count = _shown(tree, step, path | set(tree.path(best or 0)))
    labelled = len(vertices) <= MOST_LABELLED
    unit, level = ((150, 104) if tree.has_edge_labels else (112, 62)) if labelled else (14, 26)
    columns, depth = tidy(first, count), [0] * len(vertices)
    edges = [(place, child) for place, start in enumerate(first) for child in range(start, start + count[place])]
    for place, child in edges:
        depth[child] = depth[place] + 1
    legend = {mark: words for mark, words in tree.legend.items() if mark not in _RARE or _RARE[mark] in tree.shape}
    span = (max(columns) - min(columns)) * unit
    width = max(span + 260 + 2 * (unit - 112) * labelled, 30 + sum(40 + 5.9 * len(words) for words in legend.values()))
    lines = textwrap.wrap(sentence, int(width / 8))
    origin = (width - span) / 2 - min(columns) * unit
    points = [(origin + x * unit, 50 + 20 * len(lines) + y * level) for x, y in zip(columns, depth, strict=True)]
    height = max(y for _, y in points) + 92 + 13 * tree.has_edge_labels
    parts: list[Part] = [Words(20, 28 + 20 * n, line, 15) for n, line in enumerate(lines)]
    labels: list[Part] = []
    for place, child in edges:
        (x, y), (to_x, _) = points[place], points[child]
        colour, thickness = (COLOURS["ink"], 2.5) if vertices[child] in path else (COLOURS["faint"], 1)
        parts.append(Edge(points[place], points[child], colour, thickness))
        if labelled and tree.has_edge_labels:
            words = tree.label(vertices[child], short=True)
            labels.append(Words(x + 0.6 * (to_x - x), round(y + 0.6 * level) + 4, words, 13, "middle", True))
    for vertex, (x, y), children in zip(vertices, points, count, strict=True):
        mark = "collapsed" if not children and tree.children(vertex, step) else tree.mark(vertex, step)
        growth = tree.digits(vertex) / (tree.digits(0) + 1e-3) if mark in ("up", "down") else 0.3
        radius = (7 + 7 * growth) * (1 if labelled else 0.45)
        parts.append(_mark("best" if vertex == best and mark == "scored" else mark, x, y, radius))
        if vertex == best and mark != "scored":  # a guess: it is in there, but was not reached
            parts.append(_mark("best", x + radius + 5, y - radius, 6))
        is_left = vertex > 0 and tree.first[tree.parent[vertex]] == vertex
        dx, dy, anchor = (0, 25, "middle") if not children else (-13, -4, "end") if is_left else (13, -4, "start")
        for at, words in enumerate(tree.caption(vertex, step) if labelled else ()):
            labels.append(Words(x + dx, y + dy + 13 * at, words, 11 if at else 12, anchor, True))
    x = 28.0
    for mark, words in legend.items():
        parts += [_mark(mark, x, height - 22, 7), Words(x + 12, height - 18, words, 12)]
        x += 40 + 5.9 * len(words)
    return Drawing(width, height, parts + labels)


def _shown(tree: Tree, step: int, kept: set[int]) -> tuple[list[int], list[int], list[int]]:
    """The vertices to draw, and each one's first child among them and their count. The largest subtrees open first."""
    sizes = [1] * len(tree)
    for vertex in range(len(tree) - 1, 0, -1):
        if tree.born[vertex] <= step:
            sizes[tree.parent[vertex]] += sizes[vertex]
    vertices, first, count, queue = [0], [-1], [0], [(False, 0, 0)]
    while queue and len(vertices) < MOST_VERTICES:
        place = heapq.heappop(queue)[2]
        children = tree.children(vertices[place], step)
        first[place], count[place] = len(vertices), len(children)
        for child in children:
            heapq.heappush(queue, (child not in kept, -sizes[child], len(vertices)))
            vertices.append(child)
            first.append(-1)
            count.append(0)
    return vertices, first, count


def _mark(mark: str, x: float, y: float, radius: float) -> Disc | Polygon:
    if mark in ("open", "branch", "narrowed"):
        fill, size = (COLOURS["ink"], 0.35) if mark == "narrowed" else ("white", 0.85)
        return Disc(mark, x, y, radius * size, fill, COLOURS["faint" if mark == "open" else "ink"])
    corners = [(x + radius * across, y + radius * down) for across, down in _CORNERS[mark]]
    return Polygon(mark, corners, COLOURS.get(mark, COLOURS["faint"]))
