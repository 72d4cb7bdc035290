"""A drawing as a self-contained SVG picture."""

import re
from html import escape

from b3explore.trace.drawing import COLOURS, Disc, Drawing, Edge, Part, Polygon, Words


def written(drawing: Drawing) -> str:
    width, height, parts = drawing
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height}" '
        f'viewBox="0 0 {width:.0f} {height}" font-family="Helvetica, Arial, sans-serif" '
        'style="max-width:100%;height:auto">'
        f'<rect width="100%" height="100%" fill="white"/>{"".join(map(_element, parts))}</svg>'
    )


def _element(part: Part) -> str:
    match part:
        case Edge((x, y), (to_x, to_y), colour, thickness):
            return f'<path d="M{x:.1f} {y}L{to_x:.1f} {to_y}" stroke="{colour}" stroke-width="{thickness}"/>'
        case Disc(mark, x, y, radius, fill, stroke):
            paint = f'fill="{fill}" stroke="{stroke}" stroke-width="1.5"' + ' stroke-dasharray="2 2"' * (mark == "open")
            return f'<circle class="{mark}" cx="{x:.1f}" cy="{y}" r="{radius:.1f}" {paint}/>'
        case Polygon(mark, corners, fill):
            points = " ".join(f"{x:.1f},{y:.1f}" for x, y in corners)
            return f'<polygon class="{mark}" points="{points}" fill="{fill}"/>'
    return _text(part)


def _text(part: Words) -> str:
    x, y, words, size, anchor, has_patch = part
    wide = 0.58 * size * len(words)
    left = x - wide * {"start": 0, "middle": 0.5, "end": 1}[anchor]
    patch = f'<rect x="{left:.1f}" y="{y - 0.85 * size:.1f}" width="{wide:.1f}" height="{size}" fill="white"/>'
    legal = escape(re.sub("[\x00-\x1f\ufffe\uffff]", " ", words))  # XML has no way to hold these
    look = f'font-size="{size}" text-anchor="{anchor}" fill="{COLOURS["ink"]}"'
    return f'{patch * has_patch}<text x="{x:.1f}" y="{y}" {look}>{legal}</text>'
