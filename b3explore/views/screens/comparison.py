"""The comparison screen."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from typing import Any, Literal

import pandas as pd

from b3explore.hooks import Hook
from b3explore.problems.examples import example
from b3explore.problems.family import family_of
from b3explore.search.events import FoldEvent, PruneEvent
from b3explore.search.run import Limits
from b3explore.task import AnyStrategy, Task, problem_of
from b3explore.trace.trace import Trace
from b3explore.views.controls.settings import checked_sources
from b3explore.views.feeding.feed import MOST_EVENTS
from b3explore.views.screens.screen import Screen, plan

UNFOLDED_NODES = 20_000
USUAL_RACE = ("up", "down", "b3")  # where those apply; other families have their own


class Comparison(Screen):
    """Race two to four strategies on one problem. Each stops at `node_limit` or `time_limit` with its gap.

    By default that is 20,000 nodes, not counting those in folds.

    A `Trace` of the same problem may stand among the strategies, such as one made in Drive, or a log.
    `options`, `engine`, `controls` and `height` are as for `TreeExplorer`. `hooks` hear the events of every
    search, each from its own thread.
    """

    def __init__(
        self,
        problem: Any = None,
        strategies: Sequence[AnyStrategy | Trace] = USUAL_RACE,
        *,
        step: int = 0,
        hooks: Hook | Iterable[Hook] = (),
        time_limit: float | None = 30,
        node_limit: int | Literal["auto"] | None = "auto",
        engine: str = "auto",
        height: int | None = 680,
        controls: bool = True,
        theme: str = "auto",
        **options: Any,
    ) -> None:
        listed = [strategies] if isinstance(strategies, AnyStrategy | Trace) else list(strategies)
        traces = [entry for entry in listed if isinstance(entry, Trace)]
        recorded = min(traces, key=lambda trace: trace.task.family.is_outside, default=None)
        if recorded and not options and (problem is None or type(problem) is type(recorded.problem)):
            options = recorded.task.options
        problem = (recorded.problem if recorded else example()) if problem is None else problem
        if strategies is USUAL_RACE:
            listed = family_of(problem := problem_of(problem)).race(problem)
        tasks = checked_sources(problem, options, listed)
        limits = Limits(time_limit, None, UNFOLDED_NODES) if node_limit == "auto" else Limits(time_limit, node_limit)
        how = plan(limits, MOST_EVENTS, hooks, None, engine)
        super().__init__(tasks, how, step, height, controls, theme)

    @property
    def traces(self) -> list[Trace]:
        """The searches on screen. Waits for them to end."""
        return self._traces()

    def scoreboard(self) -> pd.DataFrame:
        """A row per strategy: its work, what it pruned in each direction or closed for each reason, and its result."""
        rows = []
        for trace in self.traces:
            pruned: Counter[str] = Counter(
                {f"pruned_{way}": 0 for way in ("up", "down") if isinstance(trace.task, Task)}
            )
            for event in trace.events:
                if isinstance(event, PruneEvent):
                    pruned[f"pruned_{event.direction}"] += event.settled
                elif isinstance(event, FoldEvent):
                    pruned.update(pruned_up=event.up, pruned_down=event.down)
                elif event.kind == "prune":
                    pruned[f"closed_{event.detail or 'otherwise'}"] += 1
            result = trace.result
            outcome = {"value": result.value, "status": str(result.status), "gap": result.gap}
            rows.append({"strategy": trace.strategy.title, **asdict(result.stats), **pruned, **outcome})
        closings = dict.fromkeys((key for row in rows for key in row if key.startswith("closed_")), 0)
        return pd.DataFrame([{**row, **closings, **row} for row in rows]).set_index("strategy")
