"""The drawers for a search's options, for building a strategy, and for downloads."""

import io
import re
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import panel as pn
import param

from b3explore.errors import InputError, whole_number
from b3explore.problems.labels import split_labels
from b3explore.search.strategy import HEURISTICS, Strategy
from b3explore.views import limits
from b3explore.views.widgets import FIELD, LOW, note

if TYPE_CHECKING:
    from b3explore.views.toolbar import Toolbar


class OptionsDrawer(pn.viewable.Viewer):
    def __init__(self, toolbar: "Toolbar") -> None:
        super().__init__()
        self._screen = toolbar.screen
        self._shown: object = None
        self._size = pn.widgets.IntInput(label="Rows to choose", width=170, **FIELD)
        self._top = pn.widgets.IntInput(label="Best subsets to find", width=170, **FIELD)
        self._rows = {
            name: pn.widgets.TextInput(label=label, placeholder="labels, separated by commas", width=348, **FIELD)
            for name, label in (("include", "Always include"), ("exclude", "Never include"))
        }
        toolbar.on_change([self._size, self._top, *self._rows.values()], self._apply)

    def __panel__(self) -> pn.Column:
        return pn.Column(pn.Row(self._size, self._top), *self._rows.values(), note("Press Enter to search again."))

    def sync(self) -> None:
        task = self._screen._lanes[0].task
        if task is self._shown:  # a change was refused: leave what was typed, to be corrected
            return
        self._shown = task
        self._size.value, self._top.value = task.size, task.top
        for name, widget in self._rows.items():
            widget.value = ", ".join(task.problem.names(getattr(task, name)))

    def _apply(self) -> None:
        rows = {
            name: split_labels(widget.value or "", self._screen.problem.labels) for name, widget in self._rows.items()
        }
        top = whole_number("The number of best subsets", self._top.value, 1, limits.TOP)
        self._screen._propose(options={**self._screen.options, "size": self._size.value, "top": top, **rows})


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

    def __init__(self, toolbar: "Toolbar") -> None:
        super().__init__()
        self._toolbar, self._built = toolbar, 0

    def __panel__(self) -> pn.Column:
        racing = self._toolbar.screen._mode == "race"
        button = pn.widgets.Button(
            label="Add to the race" if racing else "Search with it", color="primary", margin=(8, 4)
        )
        button.on_click(self._add)
        parts = ("prune", "test", "first", "rule", "start")
        return pn.Column(
            *(pn.widgets.Select.from_param(self.param[part], width=260, **FIELD) for part in parts), button
        )

    def _add(self, _click: object) -> None:
        with self._toolbar.attempt():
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
            self._toolbar.add_strategy(strategy)
            self._built += 1


def save_drawer(toolbar: "Toolbar") -> pn.Column:
    screen = toolbar.screen

    def best_result() -> bytes:
        results = [lane.snapshot().result for lane in screen._lanes]
        return min(results, key=lambda result: result.gap).to_csv().encode("utf-8-sig")  # the mark is for Excel

    def picture() -> bytes:
        lane = screen._lanes[0]
        with lane.lock:
            return lane.trace.to_svg(min(screen.step, len(lane.trace.events) - 1)).encode()

    def download(label: str, suffix: str, content: Callable[[], bytes]) -> pn.widgets.FileDownload:
        def fetch() -> io.BytesIO:
            button.filename = re.sub(r"[^\w-]+", "_", screen.problem.name)[:60] + suffix
            return io.BytesIO(content())

        button = pn.widgets.FileDownload(callback=fetch, filename=f"search{suffix}", label=label, width=280, **LOW)
        return button

    first = " of strategy 1" if screen._mode == "race" else ""
    return pn.Column(
        download("Best subsets (CSV)", "-ranking.csv", best_result),
        download("This view, to play offline (HTML)", ".html", lambda: screen._page().encode()),
        download(f"Tree{first} at the cursor (SVG)", ".svg", picture),
        download(f"Trace{first}, to open again", ".b3trace", lambda: screen._lanes[0].snapshot()._encoded()),
        note("A search that is still running is saved as far as it has come.", width=280),
    )
