"""The drawers for a search's options, and for building a strategy."""

from collections.abc import Callable
from typing import Any

import panel as pn
import param

from b3explore.errors import InputError, whole_number
from b3explore.problems.labels import split_labels
from b3explore.search.orders import ORDERS
from b3explore.search.strategy import HEURISTICS, Strategy
from b3explore.views.controls import limits
from b3explore.views.controls.form import Form
from b3explore.views.controls.settings import MOST_LANES
from b3explore.views.controls.widgets import FIELD, LOW, drawer, note


class OptionsDrawer(pn.viewable.Viewer):
    def __init__(self, form: Form) -> None:
        super().__init__()
        self._settings = form.settings
        self._shown: object = None
        self._size = pn.widgets.IntInput(placeholder="any", value=None, width=112, **FIELD)
        self._top = pn.widgets.IntInput(label="Best subsets to find", width=112, **FIELD)
        self._gap = pn.widgets.FloatInput(label="Accept a gap of (%)", width=112, **FIELD)
        self._rows = {
            name: pn.widgets.TextInput(label=label, placeholder="labels, separated by commas", width=352, **FIELD)
            for name, label in (("include", "Always include"), ("exclude", "Never include"))
        }
        form.syncers.append(self._sync)
        form.on_change([self._size, self._top, self._gap, *self._rows.values()], self._apply)

    def __panel__(self) -> pn.FlexBox:
        return drawer(
            self._size, self._top, self._gap, *self._rows.values(), note("Press Enter to search again."), width=362
        )

    def _sync(self) -> None:
        task = self._settings.tasks[0]
        if task is self._shown:  # a change was refused: leave what was typed, to be corrected
            return
        self._shown = task
        self._size.param.update(value=task.size, label=f"{task.problem.noun.title()}s to choose")
        self._top.value, self._gap.value = task.top, round(100 * task.gap, 10)
        for name, widget in self._rows.items():
            widget.value = ", ".join(task.problem.names(getattr(task, name)))

    def _apply(self) -> None:
        rows = {
            name: split_labels(widget.value or "", self._settings.problem.labels) for name, widget in self._rows.items()
        }
        top = whole_number("The number of best subsets", self._top.value, 1, limits.TOP)
        numbers = {"size": self._size.value, "top": top, "gap": (self._gap.value or 0) / 100}
        self._settings.change(options={**self._settings.options, **numbers, **rows})


class StrategyDrawer(pn.viewable.Viewer):
    prune: Any = param.Selector(
        label="Which directions prune",
        objects={"both": ("down", "up"), "upward only": ("up",), "downward only": ("down",), "neither": ()},
    )
    test: Any = param.Selector(
        label="Test",
        objects={
            "all candidates at once": "index",
            "at once, and pairs": "pairs",
            "at once, and the relaxation": "relax",
            "direct, one by one": "direct",
        },
    )
    first: Any = param.Selector(
        label="Which side goes first",
        objects={"the one with fewer subsets": "auto", "up: with it": "up", "down: without it": "down"},
    )
    rule: Any = param.Selector(
        label="Decision rule",
        objects={
            "the paper's: hardest to do without": "paper",
            "the most promising": "promising",
            "most conflicts (needs pairs)": "conflict",
            "candidates in order": "in-order",
        },
    )
    start: Any = param.Selector(
        label="Starting bound", objects={"none": "none", **{title: name for name, title in HEURISTICS.items()}}
    )
    order: Any = param.Selector(label="Order of nodes", objects={title: name for name, title in ORDERS.items()})

    def __init__(self, form: Form, done: Callable[[], None]) -> None:
        super().__init__()
        self._form, self._done, self._built = form, done, 0

    def __panel__(self) -> pn.FlexBox:
        racing = self._form.settings.racing
        button = pn.widgets.Button(label="Add to the race" if racing else "Search with it", color="primary", **LOW)
        button.on_click(self._add)
        parts = ("prune", "test", "first", "rule", "start", "order")
        selects = [pn.widgets.Select.from_param(self.param[part], width=260, **FIELD) for part in parts]
        return drawer(*selects, button, width=270)

    def _add(self, _click: object) -> None:
        with self._form.attempt():
            if self.rule == "conflict" and (self.test != "pairs" or len(self.prune) < 2):
                raise InputError("The rule of most conflicts needs pair tests in both directions. Choose those too.")
            strategy = Strategy(
                name=f"mine {self._built + 1}",
                prune=self.prune,
                test="direct" if self.test == "direct" else "index",
                pairs=self.test == "pairs",
                relax=self.test == "relax",
                first=self.first,
                rule=self.rule,
                start=self.start,
                order=self.order,
            )
            settings = self._form.settings
            others = settings.strategies if settings.racing else []
            if len(others) == MOST_LANES:
                raise InputError("The race is full. Set Strategy 3 or 4 to “none” first.")
            settings.change(strategies=[*others, strategy])
            self._built += 1
            self._done()
