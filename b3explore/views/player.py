"""The Panel component around the scripts, and the same scripts as a page of their own."""

import html
import json
from typing import Any, ClassVar

import param
from panel.custom import JSComponent

from b3explore.views import assets

MOST_LANES = 4


class Player(JSComponent):
    mode: Any = param.Selector(objects=["tree", "race"], doc="Which screen to draw.")
    whole_page = param.Boolean(doc="Whether keys and the wheel act without a click on the view first.")
    step = param.Integer(doc="The cursor. The browser reports it whenever it comes to rest.")
    picture: Any = param.Selector(objects=["tree", "icicle"], doc="How the trees are drawn.")
    dismissals = param.Integer(doc="Raised by Escape or a click on the view, which close drawers and messages.")
    address = param.String(None, doc="The query to show in the address bar; None leaves it alone.")
    status = param.Dict({}, doc="What changes often and is small.")
    # One parameter each, so that a batch for one search does not resend the others.
    lane0 = param.Dict({})
    lane1 = param.Dict({})
    lane2 = param.Dict({})
    lane3 = param.Dict({})
    tick = param.Integer(doc="The browser raises it to ask for news.")
    tock = param.Integer(doc="The last tick answered, so that polls never pile up behind a busy kernel.")
    request = param.Dict({})
    reply = param.Dict({})

    _esm = assets.script("panel_host.js")
    _stylesheets: ClassVar = [assets.stylesheet()]


def page(title: str, state: dict[str, Any]) -> str:
    """One file that needs no server. Its policy forbids every request, whatever the labels hold."""
    data = json.dumps(state).replace("<", "\\u003c")
    policy = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:"
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<title>{html.escape(title)}</title><link rel="icon" href="data:,">
<style>html, body {{ height: 100%; margin: 0; }} {assets.stylesheet()}</style></head>
<body><script type="application/json" id="state">{data}</script>
<script type="module">{assets.script("page_host.js")}</script></body></html>
"""
