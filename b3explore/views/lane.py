"""One search behind a view: run in the background, recorded, and made ready for the browser."""

import itertools
import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from b3explore import text
from b3explore.errors import InputError
from b3explore.search.events import Event, Status
from b3explore.search.result import Result
from b3explore.search.run import Limits, Run
from b3explore.task import Task
from b3explore.trace.log import EventLog
from b3explore.trace.trace import Trace
from b3explore.views import payload

MOST_EVENTS = 300_000
MOST_BYTES = 100 * 10**6
# Seconds of work: before the first picture, so that small searches arrive whole; and in one turn.
HEAD_START, TURN = 0.3, 0.01
# With no word from a browser for this many seconds, a search sleeps.
PATIENCE = 10.0
# After this many seconds a search stops waiting for one that is stuck in a slow step.
LONGEST_WAIT = 1.0

_keys = itertools.count()
_floor = threading.Lock()


class Lane:
    """The worker thread touches no Bokeh model: a view fetches `data` and `status()` when its browser asks.

    Hold `lock` to read `trace` while the search may be running.
    """

    def __init__(self, source: Task | Trace, limits: Limits, max_events: int, head_start: float = HEAD_START) -> None:
        if isinstance(source, Trace):  # a twin, since the thread builds its tree
            self.trace = Trace(source._task, source.events, source.result)
        else:
            self.trace = Trace(source, EventLog(max_events, MOST_BYTES))
        self.task = self.trace._task
        self.lock = threading.RLock()
        self.error: Exception | None = None
        self.data: dict[str, Any] = {"key": next(_keys), "meta": payload.describe(self.task), "chunks": []}
        self._clock = _Stopwatch()
        self._run = None if isinstance(source, Trace) else Run(source.engine(), limits, self._clock.read)
        self._writer = payload.ChunkWriter(self.task)
        self._encoded = self._published = 0
        self._published_at = 0.0
        self._audit: dict[str, Any] | None = None
        self._jobs: deque[Iterator[None]] = deque([self._record()])  # each does a little per `next`
        self._thread: threading.Thread | None = None
        self._wake, self._heard = threading.Event(), time.monotonic()
        self._take_turn(head_start)
        if self.error:
            raise self.error
        self._publish()
        self._ensure_thread()

    def attend(self) -> None:
        """Someone is still watching."""
        self._heard = time.monotonic()
        self._wake.set()

    def stop(self) -> None:
        """End the search, and keep what it has found."""
        if self._run:
            self._run.stop()

    def close(self) -> None:
        with self.lock:
            self._jobs.clear()
        self._wake.set()

    def wait(self) -> Trace:
        try:
            while thread := self._thread:
                self.attend()
                thread.join(0.1)
        except KeyboardInterrupt:
            self.stop()
            return self.wait()
        if self.error:
            raise self.error
        return self.trace

    def snapshot(self) -> Trace:
        """The trace as it stands, fit to be saved even while the search goes on."""
        with self.lock:
            if self.trace._result or not self._run:
                return self.trace
            if not self._run.engine.incumbents.best:
                self.stop()
                while self._jobs:
                    self._take_turn(TURN)
                return self.trace
            return Trace(self.task, self.trace.events.cut_copy(), self.task.result_of(self._run))

    def audit(self) -> None:
        with self.lock:
            if self._audit is None or self._audit["events"] < len(self.trace.events):
                self._audit = {"done": False, "prunes": 0, "events": len(self.trace.events)}
                self._jobs.appendleft(self._recheck(self._audit))
                self._take_turn(HEAD_START)
                self._ensure_thread()

    def status(self) -> dict[str, Any]:
        """Takes no lock, so that the server never waits for a search."""
        is_busy, run, result = bool(self._jobs), self._run, self.trace._result
        stats = result.stats if result else run.stats if run else None
        return {
            "key": self.data["key"],
            "busy": is_busy,
            "searching": is_busy and result is None,
            "seconds": stats.seconds if stats else 0,
            "outcome": self._outcome(result),
            "best": text.listing(result.labels, 12) if result else "",
            "capped": len(self.trace.events) if self.trace.truncated else 0,
            "audit": dict(self._audit) if self._audit else None,
        }

    def _outcome(self, result: Result | None) -> str:
        if self.error:
            return f"failed: {self.error}"
        if result is None:
            share = self._run.settled / self.task.subsets if self._run else 0
            return f"searching, {text.percent(share)} settled"
        value = text.number(result.value, 8)
        if result.status == Status.OPTIMAL:
            return f"proven: {value}"
        cause = "stopped" if result.status == Status.STOPPED else "out of budget"
        return f"{cause}: {value}, gap {text.percent(result.gap)}"

    def _record(self) -> Iterator[None]:
        tree = self.trace._built
        for event in self._search() if self._run else self.trace.events:
            if event.step < len(self.trace.events):
                if event.step == len(tree.focus):
                    tree.add(event)
                self._writer.add(event, tree.focus[event.step])
                self._encoded += 1
            yield
        self._publish()

    def _search(self) -> Iterator[Event]:
        assert self._run
        events = iter(self._run)
        while True:
            with self._clock:
                event = next(events, None)
            if event is None:
                break
            self.trace.events.append(event)
            yield event
        self.trace._result = self.task.result_of(self._run)

    def _recheck(self, report: dict[str, Any]) -> Iterator[None]:
        try:
            yield from self._find_faults(report)
        except InputError as error:  # a saved trace without the code of its criterion
            report["error"] = str(error)

    def _find_faults(self, report: dict[str, Any]) -> Iterator[None]:
        unsound, trace = [], self.trace
        for event, is_sound in trace._audited():
            report["prunes"] += 1
            if not is_sound:
                unsound.append(event)
            yield
        witnesses = {}
        for event in unsound[:20]:
            if witness := trace.counterexample(event):
                witnesses[str(event.step)] = payload.ranked(witness)
            yield
        near = [event.step for event in trace.near_misses()]
        report.update(unsound=[event.step for event in unsound], witnesses=witnesses, near=near, done=True)

    def _publish(self) -> None:
        if self._encoded > self._published:
            chunks = [*self.data["chunks"], self._writer.flush()]
            self.data = {**self.data, "chunks": chunks, "tree": payload.tree_columns(self.trace._built)}
            self._published, self._published_at = self._encoded, time.monotonic()

    def _take_turn(self, seconds: float) -> None:
        deadline = time.thread_time() + seconds
        try:
            while self._jobs:
                if next(self._jobs[0], self) is self:
                    self._jobs.popleft()
                elif time.thread_time() > deadline:
                    break
        except Exception as error:  # from a rule or criterion of one's own: shown, and raised by `wait`
            self.error = error
            self._jobs.clear()

    def _ensure_thread(self) -> None:
        if self._jobs and not self._thread:
            self._thread = threading.Thread(target=self._work, name="b3explore-search", daemon=True)
            self._thread.start()

    def _work(self) -> None:
        while True:
            self._wake.clear()
            if time.monotonic() - self._heard > PATIENCE and self._jobs:
                self._wake.wait()
            with _turn(), self.lock:
                if not self._jobs:
                    self._thread = None
                    return
                self._take_turn(TURN)
                # The whole tree is laid out and sent each time, so batches grow as it does.
                waited = time.monotonic() - self._published_at
                if waited > (0.4 if self._encoded > 1.25 * self._published else 10):
                    self._publish()


@contextmanager
def _turn() -> Iterator[None]:
    """Searches run one at a time: many threads fighting over the interpreter would starve the server."""
    is_ours = _floor.acquire(timeout=LONGEST_WAIT)
    try:
        yield
        time.sleep(TURN / 5)  # the server's turn
    finally:
        if is_ours:
            _floor.release()
    time.sleep(TURN / 20)  # the next lane's


class _Stopwatch:
    """Processor time spent on the search itself, so that lanes sharing a core are timed fairly."""

    def __init__(self) -> None:
        self._seconds = self._began = 0.0

    def read(self) -> float:
        return self._seconds

    def __enter__(self) -> None:
        self._began = time.thread_time()

    def __exit__(self, *_: object) -> None:
        self._seconds += time.thread_time() - self._began
