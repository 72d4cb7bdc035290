"""B and the best possible value against the steps, for a notebook."""

import zlib
from collections.abc import Sequence
from typing import Any

import numpy as np

# Okabe and Ito's palette. A name always gets the same colour, and the usual names different ones.
PALETTE = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#7B3FBF", "#8C6D1F", "#000000"]
_USUAL = ["b3", "best-first", "breadth-first", "custom", "up", "down", "b3plus"]


def closing_gap(
    bounds: Sequence[float], ceilings: Sequence[float], symbol: str, ceiling: str, label: str, color: str | None
) -> Any:
    """An overlay of two curves and the area between them. Infinite stretches are left blank."""
    import holoviews as hv
    import holoviews.plotting.bokeh  # registers the plot options

    both = np.array([bounds, ceilings])
    changes = np.flatnonzero((both[:, 1:] != both[:, :-1]).any(axis=0)) + 1
    # Each change twice, which draws the stairs with as few points as there are corners.
    steps = np.concatenate(([0], np.repeat(changes, 2), [len(bounds) - 1]))
    bound, best = np.where(np.isfinite(both), both, np.nan)[:, np.repeat(np.concatenate(([0], changes)), 2)]
    known = ~np.isnan(bound + best)
    usual = label.rpartition(", ")[2]
    place = _USUAL.index(usual) if usual in _USUAL else zlib.crc32(label.encode())
    style = {"color": color or PALETTE[place % len(PALETTE)], "backend": "bokeh"}
    x, y = hv.Dimension("step"), hv.Dimension("value", label=symbol)
    layers = [
        hv.Area((steps[known], bound[known], best[known]), x, [y, "limit"]).opts(alpha=0.13, line_alpha=0, **style),
        hv.Curve((steps, bound), x, y, label=f"{label}: B").opts(line_width=2, **style),
        hv.Curve((steps, best), x, y, label=f"{label}: best {ceiling}").opts(line_dash="dashed", **style),
    ]
    layers[1].opts(width=720, height=320, show_grid=True, backend="bokeh")
    return hv.Overlay(layers).opts(width=720, height=320, legend_position="right", backend="bokeh")
