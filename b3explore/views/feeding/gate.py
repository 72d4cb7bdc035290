"""Holding a search at an event, until someone lets it go on."""

import threading
from collections.abc import Callable
from typing import NamedTuple

from b3explore.errors import InputError
from b3explore.hooks import Hook, Observer
from b3explore.search.events import Event
from b3explore.search.node import Node
from b3explore.search.result import Result
from b3explore.search.run import Run
from b3explore.task import Request
from b3explore.views.feeding.breakpoints import Breakpoint


class Pause(NamedTuple):
    step: int
    cause: str


def checked_condition(pause_when: Hook | None) -> Hook | None:
    if pause_when is not None and not callable(pause_when):
        raise InputError("pause_when must be a function of an event, such as lambda event: event.bound > 2.")
    return pause_when


class Gate(Observer):
    """A hook that blocks the search's own thread. Every other method may be called from any thread.

    `pause_when` pauses when it turns true, not for as long as it is: "B > 2" holds from some event to the end.
    """

    def __init__(self, pause_when: Hook | None = None, on_pause: Callable[[Pause], None] = lambda _: None) -> None:
        self.run: Run | None = None
        self.pause: Pause | None = None
        self.breakpoint: Breakpoint | None = None
        self.interrupt_resumes = False
        self._pause_when, self._was_true, self._on_pause = pause_when, False, on_pause
        self._request = ""  # why to pause at the next event, whatever it is
        self._is_stopping = self._is_open = False
        self._changed = threading.Condition()

    def begin(self, task: Request, run: Run) -> None:
        self.run = run
        if self._is_stopping:
            run.stop()

    def begin_again(self, run: Run) -> None:
        """The search goes on after it had ended, perhaps by a stop."""
        self.run, self._is_open, self._is_stopping = run, self._is_open and not self._is_stopping, False

    def end(self, result: Result, error: BaseException | None) -> None:
        self.run = None

    def __call__(self, event: Event) -> None:
        if (self._pause_when or self._request or self.breakpoint) and (cause := self._cause(event)):
            self._hold(Pause(event.step, cause))

    def can_do_without(self, node: Node) -> bool:
        point = self.breakpoint
        return not (self._pause_when or self._request) and (point is None or point.may_fold(node))

    def resume(self) -> None:
        self._release("")

    def step(self) -> None:
        """Go on for one event; a running search pauses at its next."""
        self._release("after one more event" if self.pause else "by hand")

    def stop(self) -> None:
        self._is_stopping = True
        if run := self.run:
            run.stop()
        self.open_for_good()

    def open_for_good(self) -> None:
        self._is_open = True
        self._release("")

    def _release(self, request: str) -> None:
        with self._changed:
            self._request, self.pause = request, None
            self._changed.notify_all()

    def _cause(self, event: Event) -> str:
        cause = self._request
        if self._pause_when:
            was_true, self._was_true = self._was_true, bool(self._pause_when(event))
            cause = "by pause_when" if self._was_true and not was_true else cause
        if (point := self.breakpoint) and self.run and point.fires(event, self.run.engine):
            cause, self.breakpoint = f"at {point.words}", None if point.once else point
        return "" if event.kind == "finish" else cause

    def _hold(self, pause: Pause) -> None:
        assert self.run
        with self.run.resting():
            try:
                with self._changed:
                    if self._is_open:
                        return
                    self._request, self.pause = "", pause
                self._on_pause(pause)
                with self._changed:
                    while self.pause is pause:
                        self._changed.wait(0.2)  # on Windows, Ctrl-C cannot break into an endless wait
            except KeyboardInterrupt:
                self.resume() if self.interrupt_resumes else self.stop()
