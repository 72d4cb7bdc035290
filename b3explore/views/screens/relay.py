"""Batches by way of a notebook's output, for a page that cannot reach the watcher's server, as with a remote kernel."""

import threading
from collections.abc import Callable
from typing import Any

from b3explore.views.feeding.channel import Channel
from b3explore.views.player.notebook import Frame

POST_SECONDS = 0.25


class Relay:
    """Posts the channel's present search to `frame`, whenever no page asks for it directly."""

    def __init__(self, channel: Channel, frame: Frame, has_page: Callable[[], bool], closed: threading.Event) -> None:
        self._channel, self._frame, self._has_page, self._closed = channel, frame, has_page, closed
        self._feed, self._lock = channel.feeds[0], threading.Lock()
        self._count, self._lane = 0, dict[str, Any]()
        threading.Thread(target=self._keep_posting, name="b3explore-post", daemon=True).start()

    def _keep_posting(self) -> None:
        while not self._closed.wait(POST_SECONDS) and self.post():
            pass

    def post(self) -> bool:
        """False once there is nothing more to send."""
        with self._lock:
            if self._has_page():
                return not self._feed.trace.has_ended
            reply = self._channel.reply({"have": {self._feed.key: self._count}})
            (lane,) = reply["status"]["lanes"]
            if lane["key"] != self._feed.key:  # a later search has the channel, and its own frame
                return False
            self._count += _pieces(reply)
            is_last = not (lane["busy"] or lane["searching"]) and self._count == lane["pieces"]
            if reply["news"] or lane != self._lane:
                # A saved notebook keeps only the last message, so that one starts again if it can hold it all.
                whole = self._channel.news({}) if is_last else {"news": []}
                self._frame.post(whole if _pieces(whole) == self._count > 0 else reply)
            self._lane = lane
            return not is_last


def _pieces(reply: dict[str, Any]) -> int:
    return sum(len(part["pieces"]) for part in reply["news"])
