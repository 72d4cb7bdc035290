"""The comparison screen."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from itertools import combinations
from typing import Any

import pandas as pd

from b3explore.criteria.msv import MinimumSingularValue
from b3explore.errors import InputError
from b3explore.problems.examples import example
from b3explore.search.events import PruneEvent
from b3explore.search.run import Limits
from b3explore.search.strategy import HEURISTICS, Strategy
from b3explore.task import Task
from b3explore.trace.trace import Trace
from b3explore.views.lane import MOST_EVENTS, Lane
from b3explore.views.player import MOST_LANES
from b3explore.views.screen import Screen

# Past this many multiplications, a heuristic would hold up the page.
MOST_GREEDY_WORK = 4 * 10**8


class Comparison(Screen):
    """Race two to four strategies on one problem. Each stops at `node_limit` or `time_limit` with its gap.

    `options`, `controls` and `height` are as for `TreeExplorer`.
    """

    _mode = "race"

    def __init__(
        self,
        problem: Any = None,
        strategies: Sequence[str | Strategy] = ("up", "down", "b3"),
        *,
        step: int = 0,
        time_limit: float | None = 30,
        node_limit: int | None = 20_000,
        height: int | None = 680,
        controls: bool = True,
        **options: Any,
    ) -> None:
        listed = [strategies] if isinstance(strategies, str | Strategy) else list(strategies)
        tasks = self._tasks(example() if problem is None else problem, options, listed)
        super().__init__(tasks, Limits(time_limit, node_limit), MOST_EVENTS, step, height, controls)

    @property
    def traces(self) -> list[Trace]:
        """The searches on screen. Waits for them to end."""
        return [lane.wait() for lane in self._lanes]

    def scoreboard(self) -> pd.DataFrame:
        """A row per strategy: its work, the subsets pruned in each direction, and its result."""
        rows = []
        for trace in self.traces:
            pruned: Counter[str] = Counter(pruned_up=0, pruned_down=0)
            for event in trace.events:
                if isinstance(event, PruneEvent):
                    pruned[f"pruned_{event.direction}"] += event.settled
            result = trace.result
            outcome = {"value": result.value, "status": str(result.status), "gap": result.gap}
            rows.append({"strategy": trace.strategy.name, **asdict(result.stats), **pruned, **outcome})
        return pd.DataFrame(rows).set_index("strategy")

    @classmethod
    def _check_count(cls, count: int) -> None:
        if not 2 <= count <= MOST_LANES:
            raise InputError(f"A race takes 2 to {MOST_LANES} strategies, not {count}. Add or remove some.")

    def _show(self, sources: Sequence[Task | Trace], step: int = 0) -> None:
        self._partings: dict[tuple[int, int], list[int] | None] = {}
        self._references = _references(sources[0]._task if isinstance(sources[0], Trace) else sources[0])
        super()._show(sources, step)

    def _status(self) -> dict[str, Any]:
        status = super()._status()
        partings = [
            {"lanes": pair, "steps": self._parting(pair, status["lanes"])}
            for pair in combinations(range(len(self._lanes)), 2)
        ]
        limits = [f"{self._limits.nodes:,} nodes"] if self._limits.nodes is not None else []
        limits += [f"{self._limits.seconds:g} s"] if self._limits.seconds is not None else []
        return {**status, "partings": partings, "references": self._references, "budget": " or ".join(limits)}

    def _parting(self, pair: tuple[int, int], statuses: list[dict[str, Any]]) -> list[int] | None:
        """The steps at which two searches first decide differently."""
        lanes: list[Lane] = [self._lanes[at] for at in pair]
        has_ended = not any(statuses[at]["busy"] for at in pair)
        # While they run, one look is enough: searches that differ at all nearly always do so early.
        if pair not in self._partings or (self._partings[pair] is None and has_ended):
            with lanes[0].lock, lanes[1].lock:
                found = lanes[0].trace.divergence(lanes[1].trace)
            self._partings[pair] = [event.step for event in found] if found else [] if has_ended else None
        return self._partings[pair]


def _references(task: Task) -> list[tuple[str, float]]:
    """What the heuristics reach without a search."""
    rows, columns = task.problem.shape
    names = ["qr", "rga"] if isinstance(task.criterion, MinimumSingularValue) else []
    if rows * task.size**2 * (task.size * columns + 1000) < MOST_GREEDY_WORK and rows * task.size < 20_000:
        names.append("greedy")
    values = [(HEURISTICS[name], task.guess(name).value) for name in names]
    return [(name, value) for name, value in values if math.isfinite(value)]
