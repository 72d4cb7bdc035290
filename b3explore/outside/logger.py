"""The four calls that turn anybody's search into a trace."""

import copy
import math
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from numbers import Integral
from typing import Any

from b3explore import text
from b3explore.errors import InputError, describe_error, one_of, whole_number
from b3explore.hooks import Recorder
from b3explore.search.events import Event, FinishEvent, Status
from b3explore.search.logged import REASONS, BetterEvent, ClosedEvent, EnteredEvent, MadeEvent, SeenEvent
from b3explore.search.result import Ranked, Result, Stats
from b3explore.search.run import Limits, Run
from b3explore.task.logged import LoggedResult, LoggedTask, Outside
from b3explore.trace.logged.file import MOST_EVENTS, new_log
from b3explore.trace.logged.trace import LoggedTrace

USUAL_NODES, MOST_NODES, MOST_BYTES = 1_000_000, 4_000_000, 400 * 10**6
MOST_LABEL, MOST_NOTE = 200, 600


class Logger:
    """Its calls may come from any thread. `listener` hears each event in the caller's, and may block it.

    It is also the engine of its `run`, which is what pausing, stopping and the clock work on.
    """

    folder, dives = None, 0

    def __init__(self, outside: Outside, max_nodes: int = USUAL_NODES, counts_entries: bool = False) -> None:
        self._max_nodes, self._counts_entries = whole_number("max_nodes", max_nodes, 1, MOST_NODES), counts_entries
        self.task = LoggedTask(outside)
        self._events = new_log(MOST_BYTES, min(10 * max_nodes + 1000, MOST_EVENTS))
        self.recorder, self.run = Recorder(self.task, self._events), Run(self, Limits())
        self.recorder.begin(self.task, self.run)
        self.listener: Callable[[Event], None] | None = None
        self.on_turn: Callable[[], None] = lambda: None  # when it ends, or is opened again
        self.bound = -self.task.sign * math.inf
        self._best: tuple[Ranked, ...] = ()
        self._lock = threading.RLock()
        self._steps = self._made = self._counted = self._solutions = self._current = 0
        self._entered = bytearray()
        self._has_ended = self._has_warned = False

    @property
    def trace(self) -> LoggedTrace:
        """The events so far."""
        assert isinstance(self.recorder.trace, LoggedTrace)
        return self.recorder.trace

    def node(
        self, parent: int | None = None, label: Any = "", bound: Any = None, *, note: Any = "", name: Any = ""
    ) -> int:
        """Make a node, and return its number. `label` is the decision that leads to it from `parent`."""
        words = _words(note, MOST_NOTE), not self._counts_entries
        ceiling, label, name = _number("bound", bound), _words(label, MOST_LABEL), _words(name, 40)
        with self._lock:
            parent, node = None if parent is None else self._known(parent, "parent"), self._made
            event = MadeEvent(self._next_step(), node, self.bound, 0, ceiling, *words, parent, label, name)
            self._made += 1
            self._counted += event.counted
            if node < self._max_nodes:
                self._entered.append(0)
            else:
                self._events.truncated = True
            self._current = self._current if self._counts_entries and parent is not None else node
            self._emit(event)
        return node

    def enter(self, node: int, bound: Any = None, *, note: Any = "") -> None:
        """The search takes up a node, or has another bound for it."""
        ceiling, note = _number("bound", bound), _words(note, MOST_NOTE)
        with self._lock:
            step, node = self._next_step(), self._known(node)
            if counted := self._counts_entries and self._is_first_entry(node):
                self._counted += 1
            self._current = node
            self._emit(EnteredEvent(step, node, self.bound, 0, ceiling, note, counted))

    def found(self, node: int | None, value: Any, solution: Any = None) -> None:
        """A solution in a node; or with None, one from anywhere, such as a first guess. B is the best of them."""
        if (worth := _number("value", value)) == -self.task.sign * math.inf:  # the usual B to start with
            return
        if worth is None or math.isinf(worth):
            raise InputError(f"The value of a solution must be a finite number, not {value!r}.")
        is_named = isinstance(solution, dict)
        note = _words(", ".join(f"{k} = {v}" for k, v in solution.items()) if is_named else solution, MOST_NOTE)
        with self._lock:
            step, place, old = self._next_step(), self._current if node is None else self._known(node), self.bound
            self._solutions += 1
            if self.task.sign * worth <= self.task.sign * old:
                self._emit(SeenEvent(step, place, old, 0, worth, note, node is not None))
                return
            with suppress(Exception):  # a search often goes on to change the list that it gave
                solution = copy.deepcopy(solution)
            self.bound, self._best = worth, (Ranked((), (note or "(not logged)",), worth, solution=solution),)
            self._emit(BetterEvent(step, place, worth, 0, worth, note, node is not None, old))

    def prune(self, node: int, reason: str | None = None, *, note: Any = "") -> None:
        """Close a node: by its "bound", as "infeasible" or as "solved"."""
        if reason not in (*REASONS, None, ""):
            one_of("reason", reason, REASONS)
        note = _words(note, MOST_NOTE)
        with self._lock:
            self._emit(ClosedEvent(self._next_step(), self._known(node), self.bound, 0, reason or "", note))

    def finish(self, status: Status = Status.FINISHED, error: BaseException | str = "", note: str = "") -> None:
        with self._lock:
            if not self._has_ended:
                self._has_ended = True
                self._events.append(FinishEvent(self._steps, 0, self.bound, 0, status))
                self._steps += 1
                self.recorder.end(self.result(status, error, note), error if isinstance(error, Exception) else None)
                self.on_turn()

    def reopen(self) -> None:
        """The search goes on after all, as a solver does that is given more time."""
        with self._lock:
            self._has_ended, self.run = False, Run(self, Limits(), spent=self.trace.ending.stats.seconds)
            self.trace.conclude(None)
            self.recorder.begin(self.task, self.run)
            self.on_turn()

    def result(self, status: Status, error: BaseException | str = "", note: str = "") -> Result:
        stats = Stats(self._counted, evaluations=self._solutions, seconds=self.run.seconds)
        ending = LoggedResult(self._best, status, self.task.sign * math.inf, stats, self.task.wording, "outside")
        words = error if isinstance(error, str) else describe_error(error)
        return replace(ending, error=words, note=note, noun="solution")

    def _is_first_entry(self, node: int) -> bool:
        if node >= len(self._entered):  # past the cap, where nothing is remembered
            return node != self._current
        was_entered, self._entered[node] = self._entered[node], 1
        return not was_entered

    def _known(self, node: Any, role: str = "node") -> int:
        if (type(node) is int or isinstance(node, Integral)) and 0 <= int(node) < self._made:
            return int(node)
        raise InputError(f"The {role} {node!r:.40} is not in this log. Give what an earlier call of node returned.")

    def _next_step(self) -> int:
        if self._has_ended:
            raise InputError("This log has ended. Make the calls inside its `with` block, or start another log.")
        return self._steps

    def _emit(self, event: Event) -> None:
        self._events.append(event)
        self._steps += 1
        if self._events.truncated and not self._has_warned:
            self._has_warned, kept = True, text.count(min(self._made, self._max_nodes), "node")
            print(f"b3explore: recording stops after {kept} (see max_nodes). The search goes on.", file=sys.stderr)
        if self.listener:
            self.listener(event)


def _number(role: str, given: Any) -> float | None:
    if given is None:
        return None
    try:
        if not math.isnan(number := float(given)):
            return number
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"A {role} must be a number, not {given!r:.40}. Check what computes it.")


def _words(given: Any, most: int) -> str:
    if type(given) is str and len(given) <= most and given.isascii():
        return given
    return "" if given is None else text.clipped(str(given), most)
