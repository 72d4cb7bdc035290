"""Background work takes turns, since many threads fighting over the interpreter would starve a server."""

import threading
import time
from collections import deque
from collections.abc import Iterator

TURN = 0.01
# A turn this long is stuck in a slow step or at a breakpoint, and the others go on without it.
OVERDUE = 0.05
# Work that has had less than this goes first: a small search or a question should not queue behind a long one.
YOUNG = 0.3
# With no word from a browser for this many seconds, a view's search sleeps.
PATIENCE = 10.0

clock = time.monotonic  # tests set another


class _Floor:
    def __init__(self) -> None:
        self.quiet_until = 0.0
        self._changed = threading.Condition()
        self._holder: Turns | None = None
        self._waiting: list[Turns] = []

    def take(self, who: "Turns") -> None:
        with self._changed:
            self._waiting.append(who)
            while not self._is_due(who):
                self._changed.wait(OVERDUE)
            self._waiting.remove(who)
            self._holder, who.began = who, clock()

    def leave(self, who: "Turns") -> None:
        with self._changed:
            if self._holder is who:
                self._holder = None
                self._changed.notify_all()

    def _is_due(self, who: "Turns") -> bool:
        now = clock()
        if self._holder and now - self._holder.began < OVERDUE:
            return False
        first = next((other for other in self._waiting if other.used < YOUNG), self._waiting[0])
        return first is who and (who.used < YOUNG or now >= self.quiet_until)


_floor = _Floor()


def make_way(seconds: float) -> None:
    """Hold back long work, while the server builds a page."""
    _floor.quiet_until = clock() + seconds


class Turns:
    """One piece of work's share of the processor. Each `with` is a turn."""

    def __init__(self) -> None:
        self.used = self.began = 0.0

    @property
    def is_over(self) -> bool:
        return clock() - self.began > TURN

    def take(self) -> None:
        _floor.take(self)

    def leave(self, *_error: object) -> None:
        self.used += clock() - self.began
        if self.used > YOUNG:
            time.sleep(TURN / 8)  # the server's turn
        _floor.leave(self)

    __enter__, __exit__ = take, leave


class Attention:
    """Whether anyone is still looking."""

    def __init__(self) -> None:
        self._heard, self._woken = clock(), threading.Event()
        self.is_asleep = False

    def renew(self) -> None:
        self._heard = clock()
        self._woken.set()

    def sleep_while_absent(self) -> None:
        self._woken.clear()
        if clock() - self._heard > PATIENCE:
            self.is_asleep = True
            self._woken.wait()
            self.is_asleep = False


class Worker:
    """Runs jobs, each a generator that does a little at every `next`, in a thread that lasts while there are any."""

    def __init__(self) -> None:
        self.rest = 0.0  # seconds after each turn, which a search in the user's own thread gets to itself
        self._jobs: deque[tuple[Iterator[None], Turns]] = deque()
        self._lock = threading.Lock()
        self._is_running = False

    def add(self, job: Iterator[None]) -> None:
        with self._lock:
            self._jobs.appendleft((job, Turns()))
            if not self._is_running:
                self._is_running = True
                threading.Thread(target=self._work, name="b3explore-feed", daemon=True).start()

    def _work(self) -> None:
        while True:
            with self._lock:
                if not self._jobs:
                    self._is_running = False
                    return
                job, turns = self._jobs.popleft()
            with turns:
                has_more = any(turns.is_over for _ in job)
            if has_more:
                with self._lock:
                    self._jobs.append((job, turns))
                time.sleep(self.rest)
