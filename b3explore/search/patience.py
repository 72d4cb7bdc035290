"""Lets a long step, such as a starting heuristic, hear that its search is being stopped or paced."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_check: ContextVar[Callable[[], bool] | None] = ContextVar("check", default=None)


def should_hurry() -> bool:
    """Call it often in a long loop. Once it is true, end with the cheapest answer that is still valid."""
    check = _check.get()
    return check is not None and check()


@contextmanager
def asking(check: Callable[[], bool]) -> Iterator[None]:
    token = _check.set(check)
    try:
        yield
    finally:
        _check.reset(token)
