"""The share of the search that is settled, on a bar or to a function."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from b3explore.errors import InputError

Progress = bool | Callable[[float], object]
SECONDS_BETWEEN_REPORTS = 0.1


class Meter:
    def __init__(self, total: int, show: Callable[[float], object]) -> None:
        self._total, self._show = total, show
        self._next = 0.0

    def update(self, settled: Callable[[], int], force: bool = False) -> None:
        """`settled` is called only when a report is due, since counting has a cost."""
        if (now := time.perf_counter()) >= self._next or force:
            self._next = now + SECONDS_BETWEEN_REPORTS
            self._show(settled() / self._total)


@contextmanager
def meter(progress: Progress, total: int, measure: str = "subsets") -> Iterator[Meter | None]:
    if callable(progress):
        yield Meter(total, progress)
    elif progress is True:
        from tqdm import tqdm

        layout = "{percentage:8.4f} % of " + measure + " settled |{bar}| {elapsed}"
        with tqdm(total=1.0, bar_format=layout, file=sys.stderr, miniters=0) as bar:
            yield Meter(total, lambda share: bar.update(share - bar.n))
    elif not progress:
        yield None
    else:
        raise InputError("progress must be True, False or a function that takes the share settled.")
