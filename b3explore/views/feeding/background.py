"""The search that a view runs for itself, in a thread that takes turns with the others."""

import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field

from b3explore.hooks import Hook, Recorder, search
from b3explore.search.run import Limits
from b3explore.task import Request
from b3explore.views.feeding.breakpoints import Breakpoint
from b3explore.views.feeding.feed import MOST_EVENTS, Feed, new_log
from b3explore.views.feeding.gate import Gate
from b3explore.views.feeding.turns import Turns


@dataclass(frozen=True)
class Plan:
    """How a view runs whatever it is given to search."""

    limits: Limits = field(default_factory=Limits)
    max_events: int = MOST_EVENTS
    hooks: tuple[Hook, ...] = ()
    pause_when: Hook | None = None
    engine: str = "auto"

    def start(self, task: Request, breakpoint: Breakpoint | None = None, role: str = "main") -> Feed:
        recorder, gate = Recorder(task, new_log(self.max_events)), Gate(self.pause_when)
        gate.breakpoint = breakpoint
        feed = Feed(recorder, gate, role)
        threading.Thread(target=self._search, args=(recorder, gate, feed), name="b3explore-search", daemon=True).start()
        return feed

    def _search(self, recorder: Recorder, gate: Gate, feed: Feed) -> None:
        turns, task = Turns(), feed.task

        def pace() -> None:
            if turns.is_over:
                turns.leave()
                if not feed.is_closed:
                    feed.attention.sleep_while_absent()
                turns.take()

        with turns, suppress(BaseException):  # the recorder has it: it is shown, and raised to whoever waits
            search(
                task,
                task.run(self.limits, clock=_Stopwatch(), pace=pace),
                [recorder, *self.hooks, gate],
                None,
                self.engine,
            )


class _Stopwatch:
    """The processor time of the thread that makes it, so that searches which share a core are timed fairly."""

    def __init__(self) -> None:
        self._thread, self._seconds = threading.get_ident(), 0.0

    def __call__(self) -> float:
        if threading.get_ident() == self._thread:
            self._seconds = time.thread_time()
        return self._seconds
