"""The time that a search must keep back from its limit, to finish its step and make its result."""

import time
from collections.abc import Callable

from b3explore.search.engine import Engine
from b3explore.search.events import Subset

SAMPLED, SECONDS_TO_RANK = 10, 5e-6


class Reserve:
    """`rank` is given where ranking a subset takes work, as a plant's losses do. It is timed on a few."""

    def __init__(self, engine: Engine, step_seconds: float, rank: Callable[[Subset, float], object] | None) -> None:
        self._engine, self._step_seconds, self._rank = engine, step_seconds, rank
        self._seconds_to_rank = SECONDS_TO_RANK

    def __call__(self) -> float:
        best = self._engine.incumbents.best
        if (rank := self._rank) and len(best) > SAMPLED:
            began, self._rank = time.perf_counter(), None
            for value, subset in best[:SAMPLED]:
                rank(subset, value)
            self._seconds_to_rank = (time.perf_counter() - began) / SAMPLED
        return self._step_seconds + len(best) * self._seconds_to_rank
