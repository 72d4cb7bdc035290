"""The tree screen."""

from collections.abc import Iterable
from typing import Any

from b3explore.errors import InputError
from b3explore.hooks import Hook
from b3explore.problems.examples import example
from b3explore.search.run import Limits
from b3explore.search.strategy import Strategy
from b3explore.trace.trace import Trace
from b3explore.views.controls.settings import checked_tasks
from b3explore.views.feeding.feed import MOST_EVENTS
from b3explore.views.screens.screen import Screen, plan


class TreeExplorer(Screen):
    """Watch one search: a recorded `Trace`, or a problem that is searched live.

    `options` are `solve`'s criterion, top, include, exclude and choose. `hooks` hear every event, and the
    search halts where `pause_when(event)` turns true. `controls=False` leaves out the toolbar, and
    `height=None` fills the room that there is.
    """

    def __init__(
        self,
        source: Any = None,
        size: int | None = None,
        *,
        strategy: str | Strategy = "b3",
        step: int = 0,
        hooks: Hook | Iterable[Hook] = (),
        pause_when: Hook | None = None,
        time_limit: float | None = None,
        node_limit: int | None = None,
        max_events: int = MOST_EVENTS,
        height: int | None = 680,
        controls: bool = True,
        **options: Any,
    ) -> None:
        how = plan(Limits(time_limit, node_limit), max_events, hooks, pause_when)
        if not isinstance(source, Trace):
            problem = example() if source is None else source
            source = checked_tasks(problem, {"size": size, **options}, [strategy], racing=False)[0]
        elif options or size is not None or strategy != "b3" or how.hooks or pause_when:
            raise InputError("A trace is already searched. To search again with other options, pass trace.problem.")
        super().__init__([source], how, False, step, height, controls)

    @property
    def trace(self) -> Trace:
        """The search on screen. Waits for it to end or pause, and raises whatever it raised."""
        return self._traces()[0]

    def audit(self) -> None:
        """Recheck every prune, and mark the unsound ones in the tree."""
        self.channel.wait(encoded=True)
        self.channel.audit()
        self.channel.wait(encoded=True)
        self.player.edition += 1
