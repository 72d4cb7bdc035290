"""The tree screen."""

from typing import Any

from b3explore.errors import InputError
from b3explore.problems.examples import example
from b3explore.search.run import Limits
from b3explore.search.strategy import Strategy
from b3explore.trace.trace import Trace
from b3explore.views.lane import MOST_EVENTS
from b3explore.views.screen import Screen


class TreeExplorer(Screen):
    """Watch one search: a recorded `Trace`, or a problem that is searched live.

    `options` are `solve`'s criterion, top, include, exclude and choose. `controls=False` leaves out the
    toolbar, and `height=None` fills the page.
    """

    _mode = "tree"

    def __init__(
        self,
        source: Any = None,
        size: int | None = None,
        *,
        strategy: str | Strategy = "b3",
        step: int = 0,
        time_limit: float | None = None,
        node_limit: int | None = None,
        max_events: int = MOST_EVENTS,
        height: int | None = 680,
        controls: bool = True,
        **options: Any,
    ) -> None:
        if not isinstance(source, Trace):
            source = self._tasks(example() if source is None else source, {"size": size, **options}, [strategy])[0]
        elif options or size is not None or strategy != "b3":
            raise InputError("A trace is already searched. To search again with other options, pass trace.problem.")
        super().__init__([source], Limits(time_limit, node_limit), max_events, step, height, controls)

    @property
    def trace(self) -> Trace:
        """The search on screen. Waits for it to end."""
        return self._lanes[0].wait()

    def audit(self) -> None:
        """Recheck every prune, and mark the unsound ones in the tree."""
        self._lanes[0].wait()
        self._lanes[0].audit()
        self._lanes[0].wait()
        self._refresh()

    @classmethod
    def _check_count(cls, count: int) -> None:
        if count != 1:
            raise InputError("A TreeExplorer shows one strategy. To race several, use Comparison.")
