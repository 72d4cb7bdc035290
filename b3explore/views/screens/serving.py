"""What a process that serves many visitors needs."""

import logging
import sys
from functools import cache

import panel as pn
from bokeh.settings import settings
from panel.io.resources import LOCAL_DIST
from threadpoolctl import threadpool_limits
from tornado.websocket import WebSocketClosedError

from b3explore.views.feeding import turns

SECONDS_TO_BUILD = 0.5


def welcome() -> None:
    """Call before building a visitor's page."""
    turns.make_way(SECONDS_TO_BUILD)
    _set_up_process()
    # Panel says so only when it sends a page, so a session made anew for a reconnecting one would turn to its CDN.
    if pn.state.curdoc and settings.resources(default="server") == "server":
        local = f"{pn.state.rel_path}/{LOCAL_DIST}" if pn.state.rel_path else LOCAL_DIST
        pn.state.curdoc.template_variables.setdefault("dist_url", local)


@cache
def _set_up_process() -> None:
    threadpool_limits(1)  # left alone, one visitor's linear algebra would keep every core spinning
    for name in ("asyncio", "bokeh.server.views.ws", "panel.io.document"):
        logging.getLogger(name).addFilter(_is_news)


def _is_news(record: logging.LogRecord) -> bool:
    """A reply to a visitor who has just left is no fault, though Panel leaves its failure for asyncio to report."""
    error = record.exc_info[1] if record.exc_info else sys.exception()  # a warning comes from inside the handler
    return not isinstance(error, WebSocketClosedError)
