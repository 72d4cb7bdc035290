"""Lets a long step, such as a starting heuristic, hear that its search is being stopped or paced."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_check: ContextVar[Callable[[float], bool] | None] = ContextVar("check", default=None)
_interrupts: ContextVar[list[int] | None] = ContextVar("interrupts", default=None)


def should_hurry(seconds: float = 0.0) -> bool:
    """Call it often in a long loop, or before a step of so many `seconds`.

    Once it is true, end with the cheapest answer that is still valid.
    """
    check = _check.get()
    return (check is not None and check(seconds)) or bool(_interrupts.get())


@contextmanager
def asking(check: Callable[[float], bool]) -> Iterator[None]:
    token = _check.set(check)
    try:
        yield
    finally:
        _check.reset(token)


@contextmanager
def sheltered() -> Iterator[list[int]]:
    """Inside, a first Ctrl-C only makes `should_hurry` true and is noted in the list. A second one raises."""
    interrupts: list[int] = []
    is_outermost = _interrupts.get() is None and threading.current_thread() is threading.main_thread()
    if not is_outermost or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield interrupts
        return

    def note(number: int, _frame: object) -> None:
        if interrupts:
            raise KeyboardInterrupt
        interrupts.append(number)

    token = _interrupts.set(interrupts)
    signal.signal(signal.SIGINT, note)
    try:
        yield interrupts
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        _interrupts.reset(token)
