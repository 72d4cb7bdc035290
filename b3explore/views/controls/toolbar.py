"""The row of controls above a view, and the drawers that open from it."""

import html
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import panel as pn

from b3explore.problems.family import Family
from b3explore.problems.plant import PlantModel
from b3explore.search.orders import ORDERS
from b3explore.task.textbook import TextbookFamily
from b3explore.textbook.strategy import Textbook
from b3explore.views.controls.builder import StrategyDrawer
from b3explore.views.controls.drawers import OptionsDrawer
from b3explore.views.controls.form import Form
from b3explore.views.controls.own_data import DataDrawer
from b3explore.views.controls.problem_menu import ProblemMenu
from b3explore.views.controls.settings import MOST_LANES, Settings
from b3explore.views.controls.widgets import CARD, EDGE, LOW, MENU, note

CRITERION_TITLES = {
    "MSV rule": "msv",
    "worst-case loss": "worst-loss",
    "average loss": "average-loss",
    "null space": "null-space",
}
_NO_STRATEGY = "(none)"
_BAR = {"position": "relative", "background": CARD, "border-bottom": f"1px solid {EDGE}", "z-index": "20"}
_DRAWER = {
    "position": "absolute", "top": "calc(100% + 4px)", "right": "8px", "z-index": "20", "background": CARD,
    "padding": "10px", "border": f"1px solid {EDGE}", "border-radius": "8px",
    "box-shadow": "0 8px 28px rgba(0, 0, 0, 0.25)",
    "max-height": "min(580px, calc(100vh - 110px))", "overflow-y": "auto",
}  # fmt: skip


class Toolbar(pn.viewable.Viewer):
    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self._settings, self.form = settings, Form(settings)
        self._family: object = None
        self._has_log = False
        self._known: dict[str, Any] = {}  # every strategy that the menus offer, by its title
        self._problem = ProblemMenu(self.form, self._show_data)
        self._criterion = pn.widgets.Select(label="Criterion", width=130, **MENU)
        self._strategies = [pn.widgets.Select(label="Strategy", width=160, **MENU)]
        self._orders = [pn.widgets.Select(label="Order", width=116, **MENU)]
        if settings.racing:  # where the menus of strategies have the orders in them
            self._strategies = [
                pn.widgets.Select(label=f"Strategy {at + 1}", width=114, **MENU) for at in range(MOST_LANES)
            ]
            self._orders = []
        # A drawer is built when it is first opened: most visitors open none, and widgets are slow to make.
        self._makers: dict[str, Callable[[], pn.viewable.Viewer]] = {
            "Options": lambda: OptionsDrawer(self.form),
            "Your data": lambda: DataDrawer(self.form, self.dismiss),
            "Build strategy": lambda: StrategyDrawer(self.form, self.dismiss),
        }
        self.drawers = {title: pn.Column(visible=False, styles=_DRAWER, margin=0) for title in self._makers}
        self._buttons = {title: pn.widgets.Button(label=title, **LOW) for title in self._makers}
        for button in self._buttons.values():
            button.on_click(lambda click: self.toggle(click.obj.label))
        self._alert = note(margin=(2, 10), sizing_mode="stretch_width", visible=False)
        self.row = pn.FlexBox(
            *self._problem.widgets, self._criterion, *self._strategies, *self._orders,
            pn.Spacer(styles={"flex": "1"}, height=1), *self._buttons.values(),
            align_items="flex-end", margin=(2, 4), sizing_mode="stretch_width",
        )  # fmt: skip
        self._layout = pn.Column(
            self.row, self._alert, *self.drawers.values(), sizing_mode="stretch_width", margin=0, styles=_BAR
        )
        self.form.syncers.append(self._sync)
        self.form.sync()
        self.form.on_change([self._criterion], self._pick_criterion)
        self.form.on_change([*self._strategies, *self._orders], self._pick_strategies)
        self.form.param.watch(self._show_message, "message")

    def __panel__(self) -> pn.Column:
        return self._layout

    def toggle(self, title: str | None) -> None:
        if title and not self.drawers[title].objects:
            made = self._makers[title]()
            self.form.sync()
            self.drawers[title].objects = [made]
        for name, drawer in self.drawers.items():
            drawer.visible = name == title and not drawer.visible
            self._buttons[name].color = "primary" if drawer.visible else "default"

    def _show_data(self) -> None:
        if not self.drawers["Your data"].visible:
            self.toggle("Your data")

    def dismiss(self, *_changes: object) -> None:
        self.toggle(None)
        self.form.message = ""

    def _sync(self) -> None:
        settings = self._settings
        if settings.has_log != self._has_log:
            self._has_log = settings.has_log
            for widget in (self._criterion, *self._strategies, *self._orders, *self._buttons.values()):
                widget.visible = not settings.has_log or widget.label == "Your data"
        if settings.has_log:  # which cannot be searched again in another way
            return
        criterion, strategies, family = settings.options.get("criterion"), settings.strategies, settings.tasks[0].family
        menu = family.menu(settings.problem)
        if (family, menu) != self._family:
            self._family, self._known = (family, menu), {entry.title: entry for entry in self._offered(family)}
        self._criterion.visible = isinstance(settings.problem, PlantModel)
        if self._criterion.visible:
            titles = CRITERION_TITLES if isinstance(criterion, str | None) else {criterion.wording.name: criterion}
            self._criterion.param.update(options=titles, value=criterion)
        for select in self._orders:
            own = {strategies[0].order_name: strategies[0].order} if callable(strategies[0].order) else {}
            select.param.update(
                options={title: name for name, title in ORDERS.items()} | own, value=strategies[0].order
            )
            strategies = [replace(strategies[0], order="depth")]
        keys = [self._key(strategy) for strategy in strategies]
        long = {} if settings.racing else {entry.title: title for title, entry in menu.items()}
        short = {"textbook": "depth-first"} if isinstance(family, TextbookFamily) else {}
        titles = {
            (long.get(key) or short.get(key) or key.removeprefix("textbook, " * bool(short))): key
            for key in self._known
        }
        if not settings.racing:
            self._strategies[0].param.update(label=family.varies, visible=len(titles) > 1)
        for at, select in enumerate(self._strategies):
            select.param.update(
                options=titles | ({"none": _NO_STRATEGY} if at > 1 else {}),
                value=keys[at] if at < len(keys) else _NO_STRATEGY,
            )

    def _offered(self, family: Family) -> list[Any]:
        menu, race = list(family.menu(self._settings.problem).values()), family.race(self._settings.problem)
        if not self._settings.racing:
            return menu
        usual = Textbook() if isinstance(family, TextbookFamily) else race[-1]
        unrounded = [replace(usual, rounding=False)] if isinstance(usual, Textbook) else []
        return [*menu, *(replace(usual, order=order) for order in ORDERS), *unrounded, *race]

    def _key(self, strategy: Any) -> str:
        key = strategy.title
        while self._known.setdefault(key, strategy) != strategy:
            key += "′"
        return key

    def _pick_criterion(self) -> None:
        options = {**self._settings.options, "criterion": self._criterion.value}
        if "null-space" in (self._criterion.value, self._settings.options["criterion"]):
            options["size"] = None
        self._settings.change(options=options)

    def _pick_strategies(self) -> None:
        strategies = [self._known[select.value] for select in self._strategies if select.value != _NO_STRATEGY]
        for select in self._orders:
            is_by_hand = select.value is self._settings.strategies[0].order and self._settings.strategies[0].is_driven
            strategies = [replace(strategies[0], order="depth" if is_by_hand else select.value)]
        self._settings.change(strategies=strategies)

    def _show_message(self, _change: object) -> None:
        style = "color:light-dark(#8a1c13,#ffb4ab);background:light-dark(#fdecea,#4a1f1b);padding:5px 10px"
        words = html.escape(self.form.message)
        self._alert.param.update(
            object=f'<div role="alert" style="{style};border-radius:6px">{words}</div>', visible=bool(words)
        )
