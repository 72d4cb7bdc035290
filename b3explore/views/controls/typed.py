"""The problem on screen as text, to be edited and searched again."""

import html
from collections.abc import Callable

import panel as pn

from b3explore.views.controls import limits
from b3explore.views.controls.form import Form
from b3explore.views.controls.widgets import FIELD, LOW, note

_TYPE = ":host textarea.bk-input { font: 14px/1.45 ui-monospace, Menlo, Consolas, monospace; white-space: pre; }"


class TypedEditor:
    def __init__(self, form: Form, done: Callable[[], None], width: int) -> None:
        self._form, self._done, self._shown = form, done, object()
        self._text = pn.widgets.TextAreaInput(
            label="The problem on screen", max_length=limits.PASTED_CHARACTERS, width=width, height=190,
            margin=FIELD["margin"], stylesheets=[*FIELD["stylesheets"], _TYPE],
        )  # fmt: skip
        self._help = note(width=width - 128)
        self._search = pn.widgets.Button(label="Search this", color="primary", width=120, **LOW)
        self._search.on_click(self._apply)
        self.parts = [self._text, self._help, self._search]

    def show(self, is_wanted: bool) -> bool:
        """Returns whether it is shown. Text that was refused stays, to be corrected."""
        problem, family = self._form.settings.problem, self._form.settings.tasks[0].family
        if problem is not self._shown:
            self._shown, self._typed = problem, family.typed(problem)
            self._text.param.update(value=self._typed, value_input=self._typed)
            self._help.object = html.escape(family.typing.help if family.typing else "")
        for part in self.parts:
            part.visible = is_wanted and bool(self._typed)
        return bool(self._text.visible)

    def _apply(self, _click: object) -> None:
        typed = None
        with self._form.attempt():
            typed = self._form.settings.tasks[0].family.from_typed(self._text.value_input or "")
            self._form.show_problem(limits.check_problem(typed))
            self._done()
        if self._form.settings.problem is typed and typed:
            self._form.message = typed.origin  # what might surprise
