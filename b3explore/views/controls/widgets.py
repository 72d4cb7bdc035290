"""The common look of the toolbar's widgets.

Colours are `light-dark` pairs: the player sets `color-scheme` on the whole view, whatever Panel's own theme is.
"""

from typing import Any

import panel as pn

INK, SOFT = "light-dark(#1f2933, #e6ebf1)", "light-dark(#52606d, #a9b4c2)"
CARD, EDGE = "light-dark(#fff, #1c222a)", "light-dark(#c3ccd6, #4a5563)"
_ARROW = f"linear-gradient(45deg, transparent 50%, {SOFT} 50%), linear-gradient(135deg, {SOFT} 50%, transparent 50%)"
_CONTROL = f"""
:host label {{ font-size: 11px; color: {SOFT}; white-space: nowrap; }}
:host .bk-input, :host select:not([multiple]).bk-input, :host textarea.bk-input, :host option {{
  color: {INK}; background-color: {CARD}; border-color: {EDGE}; }}
:host select:not([multiple]).bk-input {{ padding: 0 20px 0 8px; background-image: {_ARROW};
  background-size: 5px 5px; background-position: right 12px center, right 7px center; }}
:host .bk-input::placeholder {{ color: {SOFT}; }}
:host .bk-spin-btn {{ display: none !important; }}
:host .bk-btn.bk-btn-default {{ color: {INK} !important; background: {CARD} !important; border-color: {EDGE}; }}
:host .bk-btn.bk-btn-primary {{ color: {CARD} !important; background: {INK} !important; border-color: {INK}; }}
:host .bk-btn:focus-visible {{ outline: 2px solid {INK}; outline-offset: 1px; }}
@media (max-width: 900px) {{ :host .bk-btn {{ padding: 6px !important; }} }}
"""
FIELD: dict[str, Any] = {"margin": (2, 4), "stylesheets": [_CONTROL]}
LOW: dict[str, Any] = {"align": "end", **FIELD}
# On a phone or tablet the toolbar's menus share a line.
MENU: dict[str, Any] = {
    **FIELD,
    "stylesheets": [
        _CONTROL + "@media (max-width: 900px) { :host { flex: 1 1 108px !important; min-width: 0 !important; } }"
    ],
}
_FITS = ":host { max-width: calc(100vw - 48px) !important; min-width: 0 !important; }"


def note(markup: str = "", **params: Any) -> pn.pane.HTML:
    """`markup` is HTML: escape whatever a user supplied."""
    return pn.pane.HTML(markup, disable_math=True, **{"margin": (4, 4), "styles": {"color": SOFT}, **params})


def drawer(*parts: Any, width: int) -> pn.FlexBox:
    """Its parts wrap where the screen is narrower than `width`."""
    for part in parts:
        part.stylesheets = [*part.stylesheets, _FITS]
    return pn.FlexBox(*parts, sizing_mode=None, styles={"width": f"min({width}px, 100vw - 40px)"})
