"""The drawers for a search's options, and for building a strategy."""

from collections.abc import Callable
from typing import Any

import panel as pn
import param

from b3explore.errors import InputError, whole_number
from b3explore.problems.labels import split_labels
from b3explore.search.strategy import HEURISTICS, Strategy
from b3explore.views.controls import limits
from b3explore.views.controls.form import Form
from b3explore.views.controls.settings import MOST_LANES
from b3explore.views.controls.widgets import FIELD, note


class OptionsDrawer(pn.viewable.Viewer):
    def __init__(self, form: Form) -> None:
        super().__init__()
        self._settings = form.settings
        self._shown: object = None
        self._size = pn.widgets.IntInput(label="Rows to choose", width=170, **FIELD)
        self._top = pn.widgets.IntInput(label="Best subsets to find", width=170, **FIELD)
        self._rows = {
            name: pn.widgets.TextInput(label=label, placeholder="labels, separated by commas", width=348, **FIELD)
            for name, label in (("include", "Always include"), ("exclude", "Never include"))
        }
        form.syncers.append(self._sync)
        form.on_change([self._size, self._top, *self._rows.values()], self._apply)

    def __panel__(self) -> pn.Column:
        return pn.Column(pn.Row(self._size, self._top), *self._rows.values(), note("Press Enter to search again."))

    def _sync(self) -> None:
        task = self._settings.tasks[0]
        if task is self._shown:  # a change was refused: leave what was typed, to be corrected
            return
        self._shown = task
        self._size.value, self._top.value = task.size, task.top
        for name, widget in self._rows.items():
            widget.value = ", ".join(task.problem.names(getattr(task, name)))

    def _apply(self) -> None:
        rows = {
            name: split_labels(widget.value or "", self._settings.problem.labels) for name, widget in self._rows.items()
        }
        top = whole_number("The number of best subsets", self._top.value, 1, limits.TOP)
        self._settings.change(options={**self._settings.options, "size": self._size.value, "top": top, **rows})


class StrategyDrawer(pn.viewable.Viewer):
    prune: Any = param.Selector(
        label="Which directions prune",
        objects={"both": ("down", "up"), "upward only (β)": ("up",), "downward only (α)": ("down",), "neither": ()},
    )
    test: Any = param.Selector(
        label="Test", objects={"α and β": "index", "α and β, and pairs": "pairs", "direct, one bound per row": "direct"}
    )
    first: Any = param.Selector(
        label="Which side goes first",
        objects={"the one with fewer subsets": "auto", "up: with the row": "up", "down: without the row": "down"},
    )
    rule: Any = param.Selector(
        label="Decision rule",
        objects={
            "the paper's: smallest α or β": "paper",
            "best first: largest β or α": "best-first",
            "most conflicts (needs pairs)": "conflict",
            "rows in order": "in-order",
        },
    )
    start: Any = param.Selector(
        label="Starting bound", objects={"none": "none", **{title: name for name, title in HEURISTICS.items()}}
    )

    def __init__(self, form: Form, done: Callable[[], None]) -> None:
        super().__init__()
        self._form, self._done, self._built = form, done, 0

    def __panel__(self) -> pn.Column:
        racing = self._form.settings.racing
        button = pn.widgets.Button(
            label="Add to the race" if racing else "Search with it", color="primary", margin=(8, 4)
        )
        button.on_click(self._add)
        parts = ("prune", "test", "first", "rule", "start")
        return pn.Column(
            *(pn.widgets.Select.from_param(self.param[part], width=260, **FIELD) for part in parts), button
        )

    def _add(self, _click: object) -> None:
        with self._form.attempt():
            if self.rule == "conflict" and (self.test != "pairs" or len(self.prune) < 2):
                raise InputError("The rule of most conflicts needs pair tests in both directions. Choose those too.")
            strategy = Strategy(
                name=f"mine {self._built + 1}",
                prune=self.prune,
                test="direct" if self.test == "direct" else "index",
                pairs=self.test == "pairs",
                first=self.first,
                rule=self.rule,
                start=self.start,
            )
            settings = self._form.settings
            others = settings.strategies if settings.racing else []
            if len(others) == MOST_LANES:
                raise InputError("The race is full. Set Strategy 3 or 4 to “none” first.")
            settings.change(strategies=[*others, strategy])
            self._built += 1
            self._done()
