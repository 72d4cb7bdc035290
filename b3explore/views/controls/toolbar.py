"""The row of controls above a view, and the drawers that open from it."""

import html

import panel as pn

from b3explore.errors import InputError
from b3explore.problems.examples import EXAMPLES, random_shape
from b3explore.problems.plant import PlantModel
from b3explore.problems.problem import Problem
from b3explore.search.strategy import PRESETS, Strategy
from b3explore.views.controls import limits
from b3explore.views.controls.drawers import OptionsDrawer, StrategyDrawer
from b3explore.views.controls.form import Form
from b3explore.views.controls.own_data import DataDrawer
from b3explore.views.controls.settings import MOST_LANES, Settings
from b3explore.views.controls.widgets import FIELD, LOW, note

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
    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self._settings, self.form = settings, Form(settings)
        self._own_problem: Problem | None = None
        self._known: dict[str, Strategy] = {name: PRESETS[name] for name in PRESET_TITLES}
        self._problem = pn.widgets.Select(label="Problem", width=172, **FIELD)
        self._random = [
            pn.widgets.IntInput(label=label, value=value, width=66, **FIELD)
            for label, value in (("Rows", 20), ("Columns", 10), ("Seed", 0))
        ]
        self._criterion = pn.widgets.Select(label="Criterion", width=140, **FIELD)
        self._strategies = [
            pn.widgets.Select(label=f"Strategy {at + 1}", width=92, **FIELD) for at in range(MOST_LANES)
        ] if settings.racing else [pn.widgets.Select(label="Strategy", width=190, **FIELD)]  # fmt: skip
        drawers = {
            "Options": OptionsDrawer(self.form),
            "Your data": DataDrawer(self.form),
            "Build strategy": StrategyDrawer(self.form, self.dismiss),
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
        self.form.syncers.append(self._sync)
        self.form.sync()
        self.form.on_change([self._problem, *self._random], self._pick_problem)
        self.form.on_change([self._criterion], self._pick_criterion)
        self.form.on_change(self._strategies, self._pick_strategies)
        self.form.param.watch(self._show_message, "message")

    def __panel__(self) -> pn.Column:
        return self._layout

    def toggle(self, title: str | None) -> None:
        for name, drawer in self._drawers.items():
            drawer.visible = name == title and not drawer.visible
            self._buttons[name].color = "primary" if drawer.visible else "default"

    def dismiss(self, *_changes: object) -> None:
        self.toggle(None)
        self.form.message = ""

    def _sync(self) -> None:
        settings = self._settings
        self._sync_problem(settings.problem)
        criterion = settings.options["criterion"]
        titles = CRITERION_TITLES if isinstance(criterion, str) else {criterion.wording.name: criterion}
        self._criterion.param.update(options=titles, value=criterion, visible=isinstance(settings.problem, PlantModel))
        keys = [self._key(strategy) for strategy in settings.strategies]
        titles = {(key if settings.racing else PRESET_TITLES.get(key, key)): key for key in self._known}
        for at, select in enumerate(self._strategies):
            select.param.update(
                options=titles | ({"none": _NO_STRATEGY} if at > 1 else {}),
                value=keys[at] if at < len(keys) else _NO_STRATEGY,
            )

    def _sync_problem(self, problem: Problem) -> None:
        name = problem.name if limits.is_bundled(problem) else "own"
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
        self.form.show_problem(
            self._own_problem if name == "own" and self._own_problem else limits.checked_example(name)
        )

    def _pick_criterion(self) -> None:
        options = {**self._settings.options, "criterion": self._criterion.value}
        if "null-space" in (self._criterion.value, self._settings.options.get("criterion")):
            options["size"] = None
        self._settings.change(options=options)

    def _pick_strategies(self) -> None:
        self._settings.change(
            strategies=[self._known[select.value] for select in self._strategies if select.value != _NO_STRATEGY]
        )

    def _show_message(self, _change: object) -> None:
        style = "color:#8a1c13;background:#fdecea;border-radius:6px;padding:5px 10px"
        self._alert.param.update(
            object=f'<div role="alert" style="{style}">{html.escape(self.form.message)}</div>',
            visible=bool(self.form.message),
        )
