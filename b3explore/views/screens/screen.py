"""What the tree view and the comparison share: settings, a channel and a player, wired together."""

import secrets
import weakref
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any

import panel as pn
import param

from b3explore.errors import one_of, whole_number
from b3explore.files import PathLike, write_atomically
from b3explore.hooks import ENGINES, Hook, as_hooks
from b3explore.problems.family import FAMILIES
from b3explore.search.run import Limits
from b3explore.task import Request
from b3explore.trace.log import MOST_EVENTS
from b3explore.trace.trace import Trace
from b3explore.views.controls.settings import Settings
from b3explore.views.controls.toolbar import Toolbar
from b3explore.views.feeding.background import Plan
from b3explore.views.feeding.cockpit import Cockpit
from b3explore.views.feeding.feed import Feed
from b3explore.views.feeding.gate import checked_condition
from b3explore.views.feeding.race import Race
from b3explore.views.player.component import THEMES, Player
from b3explore.views.player.notebook import is_in_kernel
from b3explore.views.player.page import page

# Seconds that a notebook waits before it displays a view, so that a small search is stored with it whole.
HEAD_START = 0.5
_SETTINGS = ["problem", "options", "strategies"]


def plan(limits: Limits, max_events: int, hooks: Hook | Iterable[Hook], pause_when: Hook | None, engine: str) -> Plan:
    most = whole_number("max_events", max_events, 1, MOST_EVENTS)
    return Plan(limits, most, tuple(as_hooks(hooks)), checked_condition(pause_when), one_of("engine", engine, ENGINES))


class Screen(pn.viewable.Viewer):
    problem: Any = param.ClassSelector(
        class_=tuple(family.holds for family in FAMILIES), doc="What is searched. Set it to start afresh."
    )
    options = param.Dict({}, doc="size, criterion, top, include and exclude, as for solve.")
    strategies = param.List([], doc="A preset's name or a Strategy for each search.")
    step = param.Integer(0, doc="The cursor: the step of the event shown. -1 is the last.")

    def __init__(
        self, sources: Sequence[Request | Trace], plan: Plan, step: int, height: int | None, controls: bool, theme: str
    ) -> None:
        racing = len(sources) > 1
        _load_extension()
        settings = Settings(sources, racing)
        super().__init__(step=whole_number("step", step, -1), **{name: getattr(settings, name) for name in _SETTINGS})
        self.settings, self._is_following = settings, False
        self.channel = channel = (Race if racing else Cockpit)(page, plan)
        sizing: dict[str, Any] = (
            {"sizing_mode": "stretch_width", "height": height} if height else {"sizing_mode": "stretch_both"}
        )
        self.player = Player(
            channel.reply, screen="race" if racing else "tree", step=step, can_save=controls,
            theme=one_of("theme", theme, THEMES),
            identity=secrets.token_hex(6), margin=0, styles={"position": "relative"}, **sizing,
        )  # fmt: skip
        self.player.param.watch(lambda change: self.param.update(step=change.new), "step")
        self.param.watch(lambda change: self.player.param.update(step=change.new), "step")
        self.param.watch(self._restart, _SETTINGS)
        settings.listeners.append(self._follow)
        self.toolbar = Toolbar(settings) if controls else None
        if self.toolbar:
            self.player.param.watch(self.toolbar.dismiss, "dismissals")
        parts = [self.toolbar, self.player] if self.toolbar else [self.player]
        self._layout = pn.Column(*parts, sizing_mode=sizing["sizing_mode"], margin=0, css_classes=["b3-frame"])
        channel.show(settings.sources)
        weakref.finalize(self, channel.close)
        if _is_served():
            pn.state.on_session_destroyed(lambda _context: channel.close())

    def __panel__(self) -> pn.Column:
        if not _is_served():
            self.channel.wait(HEAD_START, encoded=True)
            self.player.opening = self.channel.news({})
        return self._layout

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {self.problem.name}>"

    @property
    def paused(self) -> bool:
        """Whether a search stands at a breakpoint."""
        return any(feed.gate and feed.gate.pause for feed in self.channel.feeds)

    def resume(self) -> None:
        """Let a paused search go on."""
        for feed in self.channel.feeds:
            if feed.gate:
                feed.gate.resume()
        self.player.edition += 1

    def save(self, path: PathLike) -> None:
        """Write one HTML file that plays, scrubs and explains with no server. Waits for the searches."""
        feeds = self._wait(encoded=True)
        settings = {name: getattr(self.player, name) for name in ("step", "picture", "mode", "theme")}
        write_atomically(path, self.channel.page(settings, feeds[0]).encode())

    def close(self) -> None:
        """Abandon whatever is still being searched."""
        self.channel.close()

    def _shown(self) -> list[Feed]:
        return [feed for feed in self.channel.feeds if feed.role == "main"]

    def _wait(self, encoded: bool = False) -> list[Feed]:
        self.channel.wait(encoded=encoded, feeds=(feeds := self._shown()))
        return feeds

    def _traces(self) -> list[Trace]:
        feeds = self._wait()
        for feed in feeds:
            if feed.error:
                raise feed.error
        return [feed.trace for feed in feeds]

    def _restart(self, *_changes: object) -> None:
        family = type(self.settings.tasks[0].family)
        with self._one_way() as is_first:
            if is_first:
                self.settings.change(**{name: getattr(self, name) for name in _SETTINGS})
                if type(self.settings.tasks[0].family) is not family:  # which brings its own strategies
                    self.param.update(options=self.settings.options, strategies=self.settings.strategies)

    def _follow(self) -> None:
        self.channel.show(self.settings.sources)
        with self._one_way() as is_first:
            if is_first:
                self.param.update(**{name: getattr(self.settings, name) for name in _SETTINGS})
        self.step = 0
        self.player.edition += 1

    @contextmanager
    def _one_way(self) -> Iterator[bool]:
        """The parameters and the settings follow each other, and a change must not come back round."""
        was_following, self._is_following = self._is_following, True
        try:
            yield not was_following
        finally:
            self._is_following = was_following


def _is_served() -> bool:
    return bool(pn.state.curdoc and pn.state.curdoc.session_context)


@cache
def _load_extension() -> None:
    """In a notebook a view is blank until Panel's scripts are in the page; inline, they need no internet.

    Only a private flag tells that the user has loaded them. Should Panel drop it, they are loaded one more time.
    """
    if is_in_kernel() and not getattr(pn.extension, "_loaded", False):
        pn.extension(inline=True)
