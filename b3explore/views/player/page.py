"""The scripts as a page of their own."""

import html
import json
from typing import Any

from b3explore.views.player import assets


def as_script(data: object) -> str:
    """JSON that cannot close the script element around it."""
    return json.dumps(data).replace("<", "\\u003c")


def page(title: str, opening: dict[str, Any], settings: dict[str, Any]) -> str:
    """One file. Its policy forbids every request, whatever the labels hold, but to `settings["server"]`."""
    policy = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:"
    if "server" in settings:
        policy += f"; connect-src 'self' {settings['server']}"
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<title>{html.escape(title)}</title><link rel="icon" href="data:,">
<style>html, body {{ height: 100%; margin: 0; }} {assets.stylesheet()}</style></head>
<body><script type="application/json" id="state">{as_script({**settings, "opening": opening})}</script>
<script type="module">{assets.script("hosts/page_host.js")}</script></body></html>
"""
