"""The tree at one step as a self-contained SVG picture, for slides."""

import heapq
import math
import re
import textwrap
from collections.abc import Sequence
from html import escape
from typing import NamedTuple

from b3explore import text
from b3explore.problems.labels import short_labels
from b3explore.search.events import Event, FoldEvent, touched_rows
from b3explore.task import Task
from b3explore.trace.ceilings import Ceilings
from b3explore.trace.layout import tidy
from b3explore.trace.tree import Shape, Tree

# Okabe and Ito's palette, which stays distinct under colour blindness. The screens use it too.
COLOURS = {
    "down": "#D55E00",
    "up": "#0072B2",
    "scored": "#009E73",
    "best": "#E69F00",
    "infeasible": "#52606D",
    "ink": "#1F2933",
    "faint": "#9AA5B1",
    "folded": "#6B46C1",
}
MOST_VERTICES, MOST_LABELLED = 2_000, 150
LEGEND = {
    "branch": "branch",
    "narrowed": "fix or drop",
    "down": "cut by a downward test",
    "up": "cut by an upward test",
    "infeasible": "infeasible",
    "scored": "scored or solved",
    "best": "best so far",
    "open": "open",
    "collapsed": "collapsed",
    "folded": "folded",
}
_MARKS = dict(zip(Shape, ("open", "branch", "narrowed", "down", "up", "scored", "folded"), strict=True))
_STAR = [(0.6 if n % 2 else 1.3, n * math.pi / 5) for n in range(10)]
_CROSS = [(reach, arm * math.pi / 2 + turn) for arm in range(4) for reach, turn in ((0.3, 0), (1, 0.57), (1, 1))]
_CORNERS: dict[str, list[tuple[float, float]]] = {
    "up": [(0, -1), (1, 0.8), (-1, 0.8)],
    "down": [(0, 1), (1, -0.8), (-1, -0.8)],
    "scored": [(0, -1), (0.85, 0), (0, 1), (-0.85, 0)],
    "infeasible": [(reach * math.cos(angle), reach * math.sin(angle)) for reach, angle in _CROSS],
    "folded": [(-0.3, -0.8), (0.3, -0.8), (1, 1.2), (-1, 1.2)],
    "collapsed": [(-0.8, -0.8), (0.8, -0.8), (0.8, 0.8), (-0.8, 0.8)],
    "best": [(reach * math.sin(angle), -reach * math.cos(angle)) for reach, angle in _STAR],
}


class Scene(NamedTuple):
    task: Task
    events: Sequence[Event]
    tree: Tree
    ceilings: Ceilings
    step: int

    def mark(self, vertex: int) -> str:
        if (step := self.tree.resolved[vertex]) > self.step:
            return "open"
        cause, criterion = self.events[step], self.task.criterion
        if self.tree.left[vertex] < 0 and criterion.joint:
            if getattr(cause, "value", self.ceilings.at(step)) == criterion.worst:
                return "infeasible"
            if getattr(cause, "method", "") == "solved":
                return "scored"
        return _MARKS[Shape(self.tree.shape[vertex])]

    def label(self, vertex: int, names: Sequence[str]) -> list[str]:
        """What was done at a vertex, and its ceiling."""
        mark, ceiling = self.mark(vertex), self.ceilings.of_vertex[vertex]
        cause = None if mark == "open" else self.events[self.tree.resolved[vertex]]
        if cause and mark in ("up", "down"):
            ceiling = self.ceilings.at(cause.step)
        sign, bound = self.task.criterion.sign, (cause or self.events[self.step]).bound
        shown = text.limit(ceiling, sign, self.task.level(bound), 3)
        limit = [f"{'≤' if sign > 0 else '≥'} {shown}"] if math.isfinite(ceiling) else []
        if cause is None:
            return limit
        if isinstance(cause, FoldEvent):
            return [text.count(cause.nodes, "node"), text.count(cause.settled, "subset")]
        if mark == "scored":
            return [text.limit(getattr(cause, "value", cause.bound), 0, bound, 3)]
        if self.tree.left[vertex] < 0:
            return [*limit, text.count(self.tree.subsets[vertex], "subset")]
        rows = touched_rows(cause)
        verb = {"down": "fix ", "up": "drop "}.get(getattr(cause, "direction", ""), "")
        listed = ", ".join(names[row] for row in rows) if len(rows) < 3 else f"{len(rows)} {self.task.problem.noun}s"
        return [verb + listed, *limit]


def draw(scene: Scene, best: int | None, caption: str) -> str:
    """`best` is the vertex that holds the incumbent."""
    tree, step, names = scene.tree, scene.step, short_labels(scene.task.problem.labels)
    path = set(tree.path(tree.focus[step]))
    vertices, left = _shown(tree, step, path | set(tree.path(best or 0)))
    labelled = len(vertices) <= MOST_LABELLED
    unit, level = (112, 62) if labelled else (14, 26)
    columns, depth = tidy(left), [0] * len(vertices)
    for place, child in enumerate(left):
        if child >= 0:
            depth[child] = depth[child + 1] = depth[place] + 1
    span = (max(columns) - min(columns)) * unit
    width = max(span + 260, 1150 if tree.folds else 1060)
    lines = textwrap.wrap(caption, int(width / 8))
    origin = (width - span) / 2 - min(columns) * unit
    points = [(origin + x * unit, 50 + 20 * len(lines) + y * level) for x, y in zip(columns, depth, strict=True)]
    height = max(y for _, y in points) + 92
    parts = [_text(20, 28 + 20 * n, line, 15) for n, line in enumerate(lines)]
    for (x, y), child in zip(points, left, strict=True):
        for place in (child, child + 1) if child >= 0 else ():
            colour, thickness = (COLOURS["ink"], 2.5) if vertices[place] in path else (COLOURS["faint"], 1)
            line = f"M{x:.1f} {y}L{points[place][0]:.1f} {points[place][1]}"
            parts.append(f'<path d="{line}" stroke="{colour}" stroke-width="{thickness}"/>')
    for vertex, (x, y), child in zip(vertices, points, left, strict=True):
        mark = "collapsed" if child < 0 and tree.children(vertex, step) else scene.mark(vertex)
        growth = math.log(tree.subsets[vertex]) / math.log(tree.subsets[0] + 1) if mark in ("up", "down") else 0.3
        radius = (7 + 7 * growth) * (1 if labelled else 0.45)
        parts.append(_mark("best" if vertex == best and mark == "scored" else mark, x, y, radius))
        if vertex == best and mark != "scored":  # a guess: it is in there, but was not reached
            parts.append(_mark("best", x + radius + 5, y - radius, 6))
        is_left = vertex > 0 and tree.left[tree.parent[vertex]] == vertex
        dx, dy, anchor = (0, 25, "middle") if child < 0 else (-13, -4, "end") if is_left else (13, -4, "start")
        for at, words in enumerate(scene.label(vertex, names) if labelled else ()):
            parts.append(_label(x + dx, y + dy + 13 * at, words, 12 - at, anchor))
    x = 28.0
    for mark, words in list(LEGEND.items())[: None if tree.folds else -1]:
        parts += [_mark(mark, x, height - 22, 7), _text(x + 12, height - 18, words, 12)]
        x += 40 + 5.9 * len(words)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height}" '
        f'viewBox="0 0 {width:.0f} {height}" font-family="Helvetica, Arial, sans-serif" '
        'style="max-width:100%;height:auto">'
        f'<rect width="100%" height="100%" fill="white"/>{"".join(parts)}</svg>'
    )


def _shown(tree: Tree, step: int, kept: set[int]) -> tuple[list[int], list[int]]:
    """The vertices to draw, and where each one's left child is among them. The largest subtrees open first."""
    sizes = [1] * len(tree)
    for vertex in range(len(tree) - 1, 0, -1):
        if tree.born[vertex] <= step:
            sizes[tree.parent[vertex]] += sizes[vertex]
    vertices, left, queue = [0], [-1], [(False, 0, 0)]
    while queue and len(vertices) < MOST_VERTICES:
        place = heapq.heappop(queue)[2]
        for turn, child in enumerate(tree.children(vertices[place], step)):
            left[place] = len(vertices) - turn
            heapq.heappush(queue, (child not in kept, -sizes[child], len(vertices)))
            vertices.append(child)
            left.append(-1)
    return vertices, left


def _mark(mark: str, x: float, y: float, radius: float) -> str:
    if mark in ("open", "branch", "narrowed"):
        fill = COLOURS["ink"] if mark == "narrowed" else "white"
        stroke, size = COLOURS["faint" if mark == "open" else "ink"], radius * (0.35 if mark == "narrowed" else 0.85)
        dashes = ' stroke-dasharray="2 2"' if mark == "open" else ""
        paint = f'fill="{fill}" stroke="{stroke}" stroke-width="1.5"{dashes}'
        return f'<circle class="{mark}" cx="{x:.1f}" cy="{y}" r="{size:.1f}" {paint}/>'
    points = " ".join(f"{x + radius * across:.1f},{y + radius * down:.1f}" for across, down in _CORNERS[mark])
    return f'<polygon class="{mark}" points="{points}" fill="{COLOURS.get(mark, COLOURS["faint"])}"/>'


def _label(x: float, y: float, words: str, size: int, anchor: str) -> str:
    """On a patch of white: an edge that showed between the signs would read as a minus."""
    wide = 0.58 * size * len(words)
    left = x - wide * {"start": 0, "middle": 0.5, "end": 1}[anchor]
    patch = f'<rect x="{left:.1f}" y="{y - 0.85 * size:.1f}" width="{wide:.1f}" height="{size}" fill="white"/>'
    return patch + _text(x, y, words, size, anchor)


def _text(x: float, y: float, words: str, size: int, anchor: str = "start") -> str:
    legal = escape(re.sub("[\x00-\x1f\ufffe\uffff]", " ", words))  # XML has no way to hold these
    return f'<text x="{x:.1f}" y="{y}" font-size="{size}" text-anchor="{anchor}" fill="{COLOURS["ink"]}">{legal}</text>'
