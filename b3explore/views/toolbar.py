"""The row of controls above a view, and the drawers that open from it."""

import html
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import panel as pn
import param

from b3explore.errors import InputError
from b3explore.problems.examples import EXAMPLES, is_example, random_shape
from b3explore.problems.plant import PlantModel
from b3explore.problems.problem import Problem
from b3explore.search.strategy import PRESETS, Strategy, as_strategy
from b3explore.views import limits
from b3explore.views.drawers import OptionsDrawer, StrategyDrawer, save_drawer
from b3explore.views.own_data import DataDrawer
from b3explore.views.widgets import FIELD, LOW, note

if TYPE_CHECKING:
    from b3explore.views.screen import Screen

PRESET_TITLES = {
    "b3": "b3: the paper's B³",
    "b3plus": "b3plus: B³ with pairs",
    "up": "up: β tests only",
    "down": "down: α tests only",
    "bb2": "bb2: upward, by SVD",
    "bb1": "bb1: downward, by SVD",
    "brute": "brute: try them all",
}
CRITERION_TITLES = {
    "MSV rule": "msv",
    "worst-case loss": "worst-loss",
    "average loss": "average-loss",
    "null space": "null-space",
}
_NO_STRATEGY = "(none)"
_BAR = {"position": "relative", "background": "white", "border-bottom": "1px solid #dde3ea", "z-index": "20"}
_DRAWER = {
    "position": "absolute", "top": "calc(100% + 4px)", "right": "8px", "z-index": "20", "background": "white",
    "padding": "10px", "border": "1px solid #c9d1db", "border-radius": "8px",
    "box-shadow": "0 8px 28px rgba(20, 30, 50, 0.22)",
    "max-height": "min(580px, calc(100vh - 76px))", "overflow-y": "auto",
}  # fmt: skip


class Toolbar(pn.viewable.Viewer):
    """Every control proposes a change to the screen; a refusal is shown, and the controls snap back."""

    message = param.String(doc="Why the last change was refused.")

    def __init__(self, screen: "Screen") -> None:
        super().__init__()
        self.screen = screen
        self._syncing = False
        self._own_problem: Problem | None = None
        self._known: dict[str, Strategy] = {name: PRESETS[name] for name in PRESET_TITLES}
        self._problem = pn.widgets.Select(label="Problem", width=172, **FIELD)
        self._random = [
            pn.widgets.IntInput(label=label, value=value, width=66, **FIELD)
            for label, value in (("Rows", 20), ("Columns", 10), ("Seed", 0))
        ]
        self._criterion = pn.widgets.Select(label="Criterion", width=140, **FIELD)
        self._racing = screen._mode == "race"
        self._strategies = [
            pn.widgets.Select(
                label=f"Strategy {at + 1}" if self._racing else "Strategy", width=92 if self._racing else 190, **FIELD
            )
            for at in range(4 if self._racing else 1)
        ]
        self._options, self._data = OptionsDrawer(self), DataDrawer(self)
        drawers = {
            "Options": self._options,
            "Your data": self._data,
            "Build strategy": StrategyDrawer(self),
            "Save": save_drawer(self),
        }
        self._drawers = {
            title: pn.Column(drawer, visible=False, styles=_DRAWER, margin=0) for title, drawer in drawers.items()
        }
        self._buttons = {title: pn.widgets.Button(label=title, **LOW) for title in drawers}
        for button in self._buttons.values():
            button.on_click(lambda click: self.toggle(click.obj.label))
        self._alert = note(margin=(2, 10), sizing_mode="stretch_width", visible=False)
        self.row = pn.FlexBox(
            self._problem, *self._random, self._criterion, *self._strategies, pn.Spacer(styles={"flex": "1"}, height=1),
            *self._buttons.values(), align_items="flex-end", margin=(2, 4), sizing_mode="stretch_width",
        )  # fmt: skip
        self._layout = pn.Column(
            self.row, self._alert, *self._drawers.values(), sizing_mode="stretch_width", margin=0,
            styles=_BAR,
        )  # fmt: skip
        self.sync()
        self.on_change([self._problem, *self._random], self._pick_problem)
        self.on_change([self._criterion], self._pick_criterion)
        self.on_change(self._strategies, self._pick_strategies)
        self.param.watch(self._show_message, "message")
        screen._player.param.watch(self._dismiss, "dismissals")
        screen._on_show.append(self.sync)

    def __panel__(self) -> pn.Column:
        return self._layout

    def on_change(self, widgets: list[Any], act: Callable[[], None]) -> None:
        def changed(_change: object) -> None:
            if not self._syncing:
                with self.attempt():
                    act()

        for widget in widgets:
            widget.param.watch(changed, "value")

    @contextmanager
    def attempt(self) -> Iterator[None]:
        try:
            yield
            self.message = ""
        except InputError as error:
            self.message = str(error)
        self.sync()

    def toggle(self, title: str | None) -> None:
        for name, drawer in self._drawers.items():
            drawer.visible = name == title and not drawer.visible
            self._buttons[name].color = "primary" if drawer.visible else "default"

    def show_problem(self, problem: Problem, **options: Any) -> None:
        criterion = self.screen.options.get("criterion")
        if isinstance(problem, PlantModel) and isinstance(criterion, str):
            options.setdefault("criterion", criterion)
        self.screen._propose(problem=problem, options=options)

    def add_strategy(self, strategy: Strategy) -> None:
        others = self.screen.strategies if self._racing else []
        if len(others) == len(self._strategies):
            raise InputError("The race is full. Set Strategy 3 or 4 to “none” first.")
        self.screen._propose(strategies=[*others, strategy])
        self.toggle(None)

    def sync(self) -> None:
        """Make the controls say what the screen shows."""
        screen, self._syncing = self.screen, True
        try:
            self._sync_problem(screen.problem)
            criterion = screen.options.get("criterion", "msv")
            titles = CRITERION_TITLES if isinstance(criterion, str) else {criterion.wording.name: criterion}
            self._criterion.param.update(
                options=titles, value=criterion, visible=isinstance(screen.problem, PlantModel)
            )
            keys = [self._key(as_strategy(strategy)) for strategy in screen.strategies]
            titles = {(key if self._racing else PRESET_TITLES.get(key, key)): key for key in self._known}
            for at, select in enumerate(self._strategies):
                select.param.update(
                    options=titles | ({"none": _NO_STRATEGY} if at > 1 else {}),
                    value=keys[at] if at < len(keys) else _NO_STRATEGY,
                )
            self._options.sync()
            self._data.sync()
        finally:
            self._syncing = False

    def _sync_problem(self, problem: Problem) -> None:
        name = problem.name if is_bundled(problem) else "own"
        if name == "own":
            self._own_problem = problem
        titles = {title: key for key, (_, title, _) in EXAMPLES.items()} | {"Random": "random"}
        if self._own_problem:
            titles[f"Yours: {self._own_problem.name[:40]}"] = "own"
        shape = random_shape(name)
        self._problem.param.update(options=titles, value="random" if shape else name)
        for at, widget in enumerate(self._random):
            widget.param.update(visible=bool(shape), value=shape[at] if shape else widget.value)

    def _key(self, strategy: Strategy) -> str:
        key = strategy.name
        while self._known.setdefault(key, strategy) != strategy:
            key += "′"
        return key

    def _pick_problem(self) -> None:
        name = self._problem.value
        if name == "random":
            rows, columns, seed = (widget.value or 0 for widget in self._random)
            if min(rows, columns, seed) < 0 or max(rows, columns, seed) >= 10**9:
                raise InputError("Rows, columns and seed must be whole numbers from 0 to 999,999,999.")
            name = f"random-{rows}x{columns}-{seed}"
        self.show_problem(self._own_problem if name == "own" and self._own_problem else limits.checked_example(name))

    def _pick_criterion(self) -> None:
        options = {**self.screen.options, "criterion": self._criterion.value}
        if "null-space" in (self._criterion.value, self.screen.options.get("criterion")):
            options["size"] = None
        self.screen._propose(options=options)

    def _pick_strategies(self) -> None:
        self.screen._propose(
            strategies=[self._known[select.value] for select in self._strategies if select.value != _NO_STRATEGY]
        )

    def _dismiss(self, _change: object) -> None:
        self.toggle(None)
        self.message = ""

    def _show_message(self, _change: object) -> None:
        style = "color:#8a1c13;background:#fdecea;border-radius:6px;padding:5px 10px"
        self._alert.param.update(
            object=f'<div role="alert" style="{style}">{html.escape(self.message)}</div>', visible=bool(self.message)
        )


def is_bundled(problem: Problem) -> bool:
    """By its numbers, since a file or an edited matrix may have any name."""
    try:
        twin = limits.checked_example(problem.name) if is_example(problem.name) else None
    except InputError:
        return False
    return (
        twin is not None
        and type(twin) is type(problem)
        and twin.labels == problem.labels
        and twin.to_frame().equals(problem.to_frame())
    )
