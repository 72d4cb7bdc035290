"""`log` and `attach`: somebody else's search on the page of a watcher."""

from collections.abc import Callable
from types import TracebackType
from typing import Any, Self

from b3explore import text
from b3explore.errors import InputError, whole_number
from b3explore.hooks import Hook
from b3explore.outside.logger import MOST_NODES, USUAL_NODES, Logger
from b3explore.outside.scip import Tap
from b3explore.search.events import Event, Status
from b3explore.task.logged import USUAL_NAME, Outside
from b3explore.trace.logged.trace import LoggedTrace
from b3explore.views.feeding.gate import Gate, Pause, checked_condition
from b3explore.views.screens.watcher import Watcher, watch


def log(
    minimize: bool = True,
    rounding: bool = False,
    show: bool = True,
    *,
    name: str = USUAL_NAME,
    pause_when: Hook | None = None,
    tolerance: float = text.TIE,
    max_nodes: int = USUAL_NODES,
    keep_open: bool = False,
    port: int = 0,
    height: int = 640,
) -> "Log":
    """Watch and audit a search of your own: `with b3.log() as tree`, and call `tree.node`, `found` and `prune`.

    With `rounding`, every solution's value is whole, so 36.9 cannot beat 36. Values within `tolerance` of each
    other, relatively, tie. Recording stops after `max_nodes`. The other options are those of `watch`.
    """
    return Log(Outside(name, minimize, rounding, tolerance), pause_when, show, max_nodes, keep_open, port, height)


def attach(
    model: Any,
    show: bool = True,
    *,
    pause_when: Hook | None = None,
    max_nodes: int = USUAL_NODES,
    keep_open: bool = False,
    port: int = 0,
    height: int = 640,
) -> "Attached":
    """Watch the search of a PySCIPOpt model. Call it before `model.optimize()`. The options are those of `log`."""
    return Attached(model, pause_when, show, max_nodes, keep_open, port, height)


class Viewing:
    """The page and the pauses of the latest logger. With `show=False`, no page is served until one is needed."""

    def __init__(
        self, pause_when: Hook | None, show: bool, max_nodes: int, keep_open: bool, port: int, height: int
    ) -> None:
        self._pause_when, self._max_nodes = (
            checked_condition(pause_when),
            whole_number("max_nodes", max_nodes, 1, MOST_NODES),
        )
        self._open: Callable[[], Watcher] = lambda: watch(None, show, keep_open=keep_open, port=port, height=height)
        self._is_wanted = bool(show or keep_open or port)
        self._watcher: Watcher | None = None
        self._logger: Logger | None = None
        self._gate = Gate()

    @property
    def trace(self) -> LoggedTrace:
        """The events so far."""
        if not self._logger:
            raise InputError("No search has started yet. Call model.optimize() first.")
        return self._logger.trace

    @property
    def url(self) -> str:
        return self.serve().url

    @property
    def paused(self) -> bool:
        return bool(self._gate.pause)

    def resume(self) -> None:
        """Let a paused search go on."""
        self._gate.resume()

    def step(self) -> None:
        """Let a paused search go on for one event, or pause a running one."""
        self._gate.step()

    def stop(self) -> None:
        """Interrupt the search at its next event, as Ctrl-C would."""
        self._gate.stop()

    def wait(self) -> None:
        """Go on serving the page until Ctrl-C or `close`."""
        self.serve().wait()

    def close(self) -> None:
        """Stop serving the page. A search goes on, and pauses no more."""
        self._gate.open_for_good()
        if self._watcher:
            self._watcher.close()

    def __repr__(self) -> str:
        return f"<{type(self).__name__}{f' at {self.url}' if self._watcher else ''}>"

    def start(self, outside: Outside, counts_entries: bool = False) -> Logger:
        self._logger = logger = Logger(outside, self._max_nodes, counts_entries)
        logger.on_turn = self._follow_logger
        logger.listener = self._gate = Gate(self._pause_when, self._announce)
        self._gate.begin(logger.task, logger.run)
        if self._watcher:
            self._watcher.take_up(logger.recorder, self._gate)
        elif self._is_wanted:
            self.serve()
        return logger

    def _follow_logger(self) -> None:
        """The logger has ended, or been opened again."""
        if self._logger and not self._logger.trace.has_ended:
            self._gate.begin_again(self._logger.run)
        elif self._watcher:
            self._watcher.wind_down()

    def serve(self) -> Watcher:
        if not self._watcher:
            self._watcher = self._open()
            if self._logger:
                self._watcher.take_up(self._logger.recorder, self._gate)
                if self._logger.trace.has_ended:
                    self._watcher.wind_down()
        return self._watcher

    def _announce(self, pause: Pause) -> None:
        self.serve().announce(pause)


class Log(Viewing):
    """`node`, `enter`, `found` and `prune` are the calls. Leaving its `with` block ends the log, not the page."""

    def __init__(self, outside: Outside, *viewing: Any) -> None:
        super().__init__(*viewing)
        self._own = logger = self.start(outside)
        self.node, self.enter, self.found, self.prune = logger.node, logger.enter, logger.found, logger.prune
        logger.listener = self._hear

    def finish(self, stopped: bool = False) -> None:
        """End a log that is in no `with` block. A search that is `stopped` early may leave nodes open."""
        self._own.finish(Status.STOPPED if stopped else Status.FINISHED)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, _kind: type | None, error: BaseException | None, _traceback: TracebackType | None) -> None:
        if isinstance(error, Exception):
            self._own.finish(Status.ERROR, error)
        self.finish(stopped=error is not None)

    def _hear(self, event: Event) -> None:
        self._gate(event)
        if self._own.run.is_stopped:
            raise KeyboardInterrupt("The search was stopped.")


class Attached(Viewing):
    def __init__(self, model: Any, *viewing: Any) -> None:
        super().__init__(*viewing)
        self._tap = Tap(model, lambda outside: self.start(outside, counts_entries=True))

    @property
    def trace(self) -> LoggedTrace:
        """The events so far."""
        self._tap.settle()
        return super().trace

    def close(self) -> None:
        """Stop logging, and serving the page. SCIP goes on."""
        self._gate.open_for_good()
        self._tap.detach()
        super().close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self.close()
