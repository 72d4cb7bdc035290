"""A view as a whole page: with its address, and a switch to the other view."""

from typing import Any
from urllib.parse import urlencode

import panel as pn

from b3explore.errors import InputError, one_of
from b3explore.hooks import ENGINES
from b3explore.problems.examples import example
from b3explore.problems.family import family_of
from b3explore.task import Request, strategy_of
from b3explore.task.request import B3
from b3explore.task.textbook import TextbookFamily
from b3explore.textbook.strategy import Textbook
from b3explore.trace.trace import Trace
from b3explore.views.controls import links
from b3explore.views.controls.widgets import INK, LOW, note
from b3explore.views.feeding.cockpit import PILOTS
from b3explore.views.player.component import MODES, PICTURES, THEMES
from b3explore.views.screens import serving
from b3explore.views.screens.comparison import Comparison
from b3explore.views.screens.explorer import TreeExplorer
from b3explore.views.screens.screen import Screen

TITLE = "b3explore"
_LOOKS = {"picture": PICTURES, "mode": MODES, "theme": THEMES}
_NOT_ON_PHONES = "@media (max-width: 900px) { :host { display: none !important; } }"
_SWITCH = {"tree": "Compare →", "compare": "← One tree"}


def _rival(driven: Request) -> Any:
    return PILOTS[driven.method].advisers(driven)[0] if isinstance(driven.strategy, Textbook) else "b3"


class App(pn.viewable.Viewer):
    """Build one per visitor. `source` and `options` are shown unless the URL names a problem."""

    def __init__(self, view: str, source: Any = None, **options: Any) -> None:
        super().__init__()
        serving.welcome()
        self._home = view
        self._layout = pn.Column(sizing_mode="stretch_both", margin=0)
        self._query: dict[str, str] = {}
        query = {key: values[0].decode(errors="replace") for key, values in pn.state.session_args.items() if values}
        self._engine = "auto"
        default: dict[str, Any] = {
            "problem": example() if source is None else source,
            "strategies": [options.pop("strategy")] if "strategy" in options else [],
            "options": options,
        }
        try:
            asked = links.from_query(query, source.problem if isinstance(source, Trace) else source)
            self._engine = one_of("engine", query.get("engine", "auto"), ENGINES)
            if "problem" in asked and isinstance(family_of(asked["problem"]), TextbookFamily):
                asked.setdefault("strategies", [])  # those of the command line were for its own problem
            if "problem" not in asked:
                asked["options"] = options | asked["options"]
                if isinstance(source, Trace) and (asked["options"] or "strategies" in asked):
                    asked["problem"] = source.problem
            self._show(one_of("view", query.get("view", view), _SWITCH), **default | asked)
            for name, known in _LOOKS.items():
                setattr(self.screen.player, name, one_of(name, query.get(name, known[0]), known))
            self.screen.player.present = query.get("present", "0") not in ("0", "false")
        except InputError as error:
            self._show(view, **default)
            assert self.screen.toolbar
            self.screen.toolbar.form.message = (
                f"This link could not be followed, so the opening problem is shown. {error}"
            )

    def __panel__(self) -> pn.Column:
        return self._layout

    def _show(self, view: str, problem: Any, strategies: list[Any], options: dict[str, Any], step: int = 0) -> None:
        screen: Screen
        if view == "tree" or (isinstance(problem, Trace) and problem.task.family.is_outside):
            view = "tree"
            if len(strategies) > 1:
                raise InputError("The tree shows one strategy. To race several, open /compare.")
            chosen = {"strategy": strategies[0]} if strategies else {}
            screen = TreeExplorer(problem, step=step, height=None, engine=self._engine, **chosen, **options)
        else:
            if isinstance(problem, Trace):
                problem, options, strategies = (
                    problem.problem,
                    problem.task.options,
                    [problem, _rival(problem.task)] if problem.strategy.is_driven else [problem.strategy],
                )
            if len(strategies) < 2:
                race, own = family_of(problem).race(problem), strategy_of(strategies[0] if strategies else B3, problem)
                is_usual = own in (*race, family_of(problem).picked, Textbook()) and isinstance(race[0], Textbook)
                strategies = race if is_usual else [*[entry for entry in race if entry != own][:2], own]
            screen = Comparison(problem, strategies, step=step, height=None, engine=self._engine, **options)
        if self._layout.objects:
            self.screen.close()
            screen.player.theme = self.screen.player.theme
        self.screen: Screen = screen
        self._view = view
        switch = pn.widgets.Button(label=_SWITCH[view], **LOW)
        switch.on_click(self._switch)
        self._switcher = switch
        assert screen.toolbar
        brand = note(
            f'<b style="font-size:19px;color:{INK}">{TITLE}</b>', margin=(0, 8, 7, 8), stylesheets=[_NOT_ON_PHONES]
        )
        screen.toolbar.row.objects = [brand, *screen.toolbar.row.objects, switch]
        screen.player.whole_page = True
        screen.settings.listeners.append(self._describe)
        screen.param.watch(self._write_address, "step")
        screen.player.param.watch(self._write_address, [*_LOOKS, "present"])
        self._layout.objects = [screen]
        self._describe()

    def _switch(self, _click: object) -> None:
        screen = self.screen
        assert screen.toolbar
        with screen.toolbar.form.attempt():
            view = "compare" if self._view == "tree" else "tree"
            strategies: list[Any] = screen.settings.strategies[-1:]
            if isinstance(screen, TreeExplorer) and screen.mode == "drive":
                strategies = [screen.trace, _rival(screen.trace.task)]
            elif strategies[0].is_driven:
                strategies = [*screen.settings.sources[: view == "compare"], _rival(screen.settings.tasks[-1])]
            self._show(view, screen.problem, strategies, screen.options)

    def _describe(self) -> None:
        self._switcher.visible = not self.screen.settings.has_log
        self._query = links.to_query(self.screen.settings)
        self._write_address()

    def _write_address(self, *_changes: object) -> None:
        query = {"view": self._view} if self._view != self._home else {}
        if self._query:
            query |= {**self._query, "step": str(self.screen.step)}
        player = self.screen.player
        query |= {name: getattr(player, name) for name, known in _LOOKS.items() if getattr(player, name) != known[0]}
        query |= {"engine": self._engine} if self._engine != "auto" else {}
        query |= {"present": "1"} if player.present else {}
        self.screen.player.address = urlencode(query, safe=",")
