"""The common look of the toolbar's widgets."""

from typing import Any

import panel as pn

FIELD: dict[str, Any] = {"margin": (2, 4), "stylesheets": ["label { font-size: 11px; color: #52606d; }"]}
LOW: dict[str, Any] = {"margin": (2, 4), "align": "end"}


def note(markup: str = "", **params: Any) -> pn.pane.HTML:
    """`markup` is HTML: escape whatever a user supplied."""
    return pn.pane.HTML(markup, disable_math=True, **{"margin": (4, 4), "styles": {"color": "#52606d"}, **params})
