"""The tree screen."""

import secrets
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import param

from b3explore.errors import InputError, one_of
from b3explore.hooks import Hook
from b3explore.problems.examples import example
from b3explore.search.run import Limits
from b3explore.task import AnyStrategy, Size, fresh
from b3explore.task.request import B3
from b3explore.trace.trace import Trace
from b3explore.views.controls.settings import checked_tasks
from b3explore.views.feeding.cockpit import Cockpit
from b3explore.views.feeding.feed import MOST_EVENTS, Feed
from b3explore.views.player.component import MODES
from b3explore.views.screens.screen import Screen, plan


class TreeExplorer(Screen):
    """Watch one search: a recorded `Trace`, or a problem that is searched live.

    In the `mode` "predict" the viewer is asked for each decision, and in "drive" makes the moves.
    `options` are `solve`'s criterion, top, include, exclude and choose. `hooks` hear every event, and the
    search halts where `pause_when(event)` turns true. `controls=False` leaves out the toolbar, and
    `height=None` fills the room that there is. A long search is folded, unless `engine` is "python".
    """

    mode: Any = param.Selector(objects=MODES, doc="Who makes the moves.")

    def __init__(
        self,
        source: Any = None,
        size: Size = None,
        *,
        strategy: AnyStrategy = B3,
        mode: str = "watch",
        step: int = 0,
        hooks: Hook | Iterable[Hook] = (),
        pause_when: Hook | None = None,
        time_limit: float | None = None,
        node_limit: int | None = None,
        max_events: int = MOST_EVENTS,
        engine: str = "auto",
        height: int | None = 680,
        controls: bool = True,
        theme: str = "auto",
        **options: Any,
    ) -> None:
        one_of("mode", mode, MODES)
        how = plan(Limits(time_limit, node_limit), max_events, hooks, pause_when, engine)
        if not isinstance(source, Trace):
            problem = example() if source is None else source
            source = checked_tasks(problem, {"size": size, **options}, [strategy], racing=False)[0]
        elif options or size is not None or strategy != "b3" or how.hooks or pause_when:
            raise InputError("A trace is already searched. To search again with other options, pass trace.problem.")
        elif source.task.family.is_outside and mode != "watch":
            raise InputError("A logged search can only be watched, since its rules are not known. Leave out mode.")
        else:
            source = source.as_it_stands()
        super().__init__([source], how, step, height, controls, theme)
        self.param.watch(lambda change: self.player.param.update(mode=change.new), "mode")
        self.player.param.watch(lambda change: self.param.update(mode=change.new), "mode")
        self.player.param.watch(self._freshen, "fresh")
        self.mode = mode

    @property
    def trace(self) -> Trace:
        """The search on screen. Waits for it to end or pause, and raises whatever it raised.

        In Drive it is the driver's own, as far as it has come.
        """
        return self._traces()[0]

    def audit(self, optimum: float | None = None) -> None:
        """Recheck every prune, and mark the unsound ones in the tree. A known `optimum` helps with a logged search."""
        self.channel.audit(self._wait(encoded=True)[0], optimum)
        self._wait(encoded=True)
        self.player.edition += 1

    def _shown(self) -> list[Feed]:
        assert isinstance(self.channel, Cockpit)
        return [self.channel.driven()] if self.mode == "drive" else super()._shown()

    def _freshen(self, _change: object) -> None:
        with suppress(InputError):  # the browser offers it only where it can be had
            self.settings.adopt([fresh(self.settings.tasks[0], secrets.randbelow(10**6))])
