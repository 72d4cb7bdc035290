"""`watch`: a hook that puts anyone's running search on the tree screen."""

import atexit
import sys
import threading
import time
import webbrowser
from contextlib import suppress
from typing import Any

from b3explore.errors import InputError, whole_number
from b3explore.hooks import Hook, Observer, Recorder
from b3explore.search.events import Event
from b3explore.search.node import Node
from b3explore.search.result import Result
from b3explore.search.run import Run
from b3explore.task import Request
from b3explore.trace.trace import Trace
from b3explore.views.feeding.channel import Channel
from b3explore.views.feeding.feed import MOST_EVENTS, Feed, new_log
from b3explore.views.feeding.gate import Gate, Pause, checked_condition
from b3explore.views.feeding.turns import TURN
from b3explore.views.player.notebook import Frame, is_in_kernel
from b3explore.views.player.page import page
from b3explore.views.player.server import PageServer
from b3explore.views.screens.relay import Relay

# A page that has been silent this long is taken to be closed.
SILENCE = 3.0
# How long an ending program waits for its page to open and catch up.
LAST_CALL = 15.0


def watch(
    pause_when: Hook | None = None,
    show: bool = True,
    *,
    keep_open: bool = False,
    port: int = 0,
    height: int = 640,
    max_events: int = MOST_EVENTS,
) -> "Watcher":
    """A hook for `solve` and `record` that shows the search as it runs, on a page of its own.

    The search halts where `pause_when(event)` turns true, and goes on at a click or at `resume()`.
    `show` opens a browser or, in a notebook, displays the page in place. With `keep_open`, a program
    that ends goes on serving the page until Ctrl-C.
    """
    return Watcher(checked_condition(pause_when), show, keep_open, port, height, max_events)


class Watcher(Observer):
    """The page at `url` shows the latest search that was given this hook."""

    def __init__(
        self, pause_when: Hook | None, show: bool, keep_open: bool, port: int, height: int, max_events: int
    ) -> None:
        self._pause_when, self._show, self._keep_open = pause_when, show, keep_open
        self._height, self._max_events = whole_number("height", height, 200), new_log(max_events).max_events
        self._channel, self._closed, self._own = Channel(page), threading.Event(), threading.local()
        self._heard = -SILENCE  # when a page last spoke
        self._is_up_to_date = self._is_expected = False
        self._relay: Relay | None = None
        self._server = PageServer(whole_number("port", port, 0, 65535), self._page, self._reply)
        self.url = self._server.url
        if not is_in_kernel():
            print(f"Watch the search at {self.url}", flush=True)
            if show:
                threading.Thread(target=self._open_browser, daemon=True).start()
        atexit.register(self._linger)

    @property
    def trace(self) -> Trace:
        """The events so far."""
        if not self._channel.feeds:
            raise InputError("No search has been watched yet. Pass the watcher to solve or record, in hooks=[...].")
        return self._channel.feeds[0].trace

    @property
    def paused(self) -> bool:
        return bool((gate := self._gate) and gate.pause)

    def resume(self) -> None:
        """Let a paused search go on."""
        if gate := self._gate:
            gate.resume()

    def step(self) -> None:
        """Let a paused search go on for one event, or pause a running one."""
        if gate := self._gate:
            gate.step()

    def stop(self) -> None:
        """End the search, with the best that it has found."""
        if gate := self._gate:
            gate.stop()

    def wait(self) -> None:
        """Go on serving the page until Ctrl-C or `close`."""
        if not self._closed.is_set():
            _say(f"The page stays open at {self.url} until you press Ctrl-C.")
        with suppress(KeyboardInterrupt):
            while not self._closed.wait(0.2):
                pass
        self.close()

    def close(self) -> None:
        """Stop serving the page. A search goes on to its end, and pauses no more."""
        if not self._closed.is_set():
            self._closed.set()
            atexit.unregister(self._linger)
            self._let_go()
            self._server.close()

    def __enter__(self) -> "Watcher":
        return self

    def __exit__(self, *_error: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Watcher at {self.url}{' (closed)' * self._closed.is_set()}>"

    def begin(self, task: Request, run: Run) -> None:
        recorder, gate = Recorder(task, new_log(self._max_events)), Gate(self._pause_when, self.announce)
        recorder.begin(task, run)
        gate.begin(task, run)
        self._own.hooks = recorder, gate
        self.take_up(recorder, gate)

    def take_up(self, recorder: Recorder, gate: Gate) -> None:
        self._is_up_to_date = False
        self._let_go()
        self._channel.take_up([Feed(recorder, gate)])  # not `show`, which would stop a search that is not ours
        self._channel.worker.rest = 4 * TURN
        if self._closed.is_set():
            self._let_go()
        elif is_in_kernel() and self._show:
            gate.interrupt_resumes = True
            key = self._channel.feeds[0].key
            frame = Frame(self._page(mailbox=key), key, self._height)
            self._relay = Relay(self._channel, frame, lambda: self._has_page, self._closed)
        elif is_in_kernel():
            print(f"Watch the search at {self.url}", flush=True)

    def __call__(self, event: Event) -> None:
        try:
            recorder, gate = self._own.hooks
        except AttributeError:
            raise InputError("A watcher must know what is searched. Put it in hooks=[...] itself.") from None
        recorder(event)
        gate(event)

    def can_do_without(self, node: Node) -> bool:
        return bool(self._own.hooks[1].can_do_without(node))

    def end(self, result: Result, error: BaseException | None) -> None:
        for hook in self._own.hooks:
            hook.end(result, error)
        del self._own.hooks
        self.wind_down()

    def wind_down(self) -> None:
        self._channel.worker.rest = 0
        if self._relay and not self._has_page:
            self._channel.wait(SILENCE, encoded=True)  # so that a notebook run with no browser stores the search
            self._relay.post()

    @property
    def _gate(self) -> Gate | None:
        return feeds[0].gate if (feeds := self._channel.feeds) else None

    @property
    def _has_page(self) -> bool:
        return time.monotonic() - self._heard < SILENCE

    def _let_go(self) -> None:
        for feed in self._channel.feeds:
            if feed.gate:
                feed.gate.open_for_good()

    def _page(self, **settings: Any) -> str:
        live = {"server": self.url, "step": -1, "can_save": True}
        return page("Watching · b3explore", {}, live | settings)

    def _reply(self, message: object) -> dict[str, Any]:
        reply = self._channel.reply(message)
        self._heard, self._is_expected = time.monotonic(), False
        self._is_up_to_date = not (reply["news"] or any(lane["busy"] for lane in reply["status"]["lanes"]))
        return reply

    def _open_browser(self) -> None:
        self._is_expected = True
        with suppress(webbrowser.Error):
            if webbrowser.open(self.url):
                return
        self._is_expected = False

    def announce(self, pause: Pause) -> None:
        if not self._relay and not pause.cause.startswith("after"):
            _say(f"Paused at step {pause.step:,}. Go on at {self.url} or press Ctrl-C to stop the search.")

    def _linger(self) -> None:
        if self._keep_open and not is_in_kernel():
            self.wait()
        deadline = time.monotonic() + LAST_CALL
        with suppress(KeyboardInterrupt):
            while self._channel.feeds and not self._is_up_to_date and (self._has_page or self._is_expected):
                if time.monotonic() > deadline or self._closed.wait(0.05):
                    break
        self.close()


def _say(words: str) -> None:
    print(words, file=sys.stderr, flush=True)
