"""The drawer for a search's options."""

import panel as pn

from b3explore.errors import whole_number
from b3explore.problems.labels import split_labels
from b3explore.task import subsets_of
from b3explore.views.controls import limits
from b3explore.views.controls.form import Form
from b3explore.views.controls.widgets import FIELD, drawer, note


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
        self._gap.value, subsets = round(100 * task.gap, 10), subsets_of(task)
        for widget in (self._size, self._top, *self._rows.values()):
            widget.visible = bool(subsets)
        if not subsets:
            return
        task = subsets
        self._size.param.update(value=task.size, label=f"{task.problem.noun.title()}s to choose")
        self._top.value = task.top
        for name, widget in self._rows.items():
            widget.value = ", ".join(task.problem.names(getattr(task, name)))

    def _apply(self) -> None:
        if not subsets_of(self._settings.tasks[0]):
            self._settings.change(options={"gap": (self._gap.value or 0) / 100})
            return
        rows = {
            name: split_labels(widget.value or "", self._settings.problem.labels) for name, widget in self._rows.items()
        }
        top = whole_number("The number of best subsets", self._top.value, 1, limits.TOP)
        numbers = {"size": self._size.value, "top": top, "gap": (self._gap.value or 0) / 100}
        self._settings.change(options={**self._settings.options, **numbers, **rows})
