"""The drawer for building a strategy, from the parts that the method on screen has."""

from collections.abc import Callable
from typing import Any

import panel as pn
import param

from b3explore.errors import InputError
from b3explore.search.orders import ORDERS
from b3explore.search.strategy import HEURISTICS, Strategy
from b3explore.task.textbook import TextbookTask
from b3explore.textbook.strategy import Textbook
from b3explore.views.controls.form import Form
from b3explore.views.controls.settings import MOST_LANES
from b3explore.views.controls.widgets import FIELD, LOW, drawer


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
    # The textbook loop's.
    branch: Any = param.Selector(label="Branching rule", objects={"the usual one": "usual"})
    side: Any = param.Selector(
        label="Which side goes first", objects={"the left, or lower": "down", "the right, or upper": "up"}
    )
    rounding: Any = param.Selector(
        label="Where values are whole", objects={"round the bound": True, "do not round": False}
    )
    optimality: Any = param.Selector(
        label="When a relaxation is a solution", objects={"close the node": True, "go on to the leaves": False}
    )

    def __init__(self, form: Form, done: Callable[[], None]) -> None:
        super().__init__()
        self._form, self._done, self._built = form, done, 0
        parts = ("prune", "test", "first", "rule", "start", "branch", "side", "rounding", "optimality", "order")
        self._selects = {part: pn.widgets.Select.from_param(self.param[part], width=260, **FIELD) for part in parts}
        form.syncers.append(self._sync)

    def __panel__(self) -> pn.FlexBox:
        racing = self._form.settings.racing
        button = pn.widgets.Button(label="Add to the race" if racing else "Search with it", color="primary", **LOW)
        button.on_click(self._add)
        return drawer(*self._selects.values(), button, width=270)

    def _sync(self) -> None:
        task, shown = self._form.settings.tasks[0], {"prune", "test", "first", "rule", "start"}
        if isinstance(task, TextbookTask):
            rules = {task.guide.rules[0].replace("usual", "the usual one"): "usual"} | {
                rule: rule for rule in task.guide.rules[1:]
            }
            self.param.branch.objects, self.branch = rules, rules.get(self.branch, "usual")
            shown = {"side", "optimality", "branch" * (len(rules) > 1), "rounding" * task.guide.has_whole_values}
        for part, select in self._selects.items():
            select.visible = part in shown or part == "order"

    def _add(self, _click: object) -> None:
        with self._form.attempt():
            settings = self._form.settings
            others = settings.strategies if settings.racing else []
            if len(others) == MOST_LANES:
                raise InputError("The race is full. Set Strategy 3 or 4 to “none” first.")
            settings.change(strategies=[*others, self._strategy(settings.strategies[0])])
            self._built += 1
            self._done()

    def _strategy(self, shown: Strategy | Textbook) -> Strategy | Textbook:
        if isinstance(shown, Textbook):
            rule = None if self.branch == "usual" else self.branch
            return Textbook(self.order, rule, self.side, self.rounding, self.optimality, bound=shown.bound)
        if self.rule == "conflict" and (self.test != "pairs" or len(self.prune) < 2):
            raise InputError("The rule of most conflicts needs pair tests in both directions. Choose those too.")
        return Strategy(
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
