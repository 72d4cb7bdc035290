"""The menu of problems, with a group for each family, and the sizes and seed of a random one."""

from collections.abc import Callable
from typing import Any

import panel as pn

from b3explore.errors import InputError
from b3explore.problems.examples import seeded_kinds, spelled_as
from b3explore.problems.family import FAMILIES, family_of
from b3explore.views.controls import limits
from b3explore.views.controls.form import Form
from b3explore.views.controls.widgets import FIELD, MENU

OWN = "own"


class ProblemMenu:
    def __init__(self, form: Form, open_editor: Callable[[], None]) -> None:
        self._form, self._open_editor = form, open_editor
        self._typings = {family.typing.title: family for family in FAMILIES if family.typing}
        self._own_problem: Any = None
        self._kinds = {kind.title: kind for kind in seeded_kinds()}
        self._menu = pn.widgets.Select(label="Problem", width=148, **MENU)
        self._sizes = [pn.widgets.IntInput(width=60, **FIELD) for _ in range(2)]
        self._seed = pn.widgets.IntInput(label="Seed", value=0, width=60, **FIELD)
        self.widgets = [self._menu, *self._sizes, self._seed]
        form.syncers.append(self._sync)
        form.on_change(self.widgets, self._pick)

    def _sync(self) -> None:
        problem = self._form.settings.problem
        name = problem.name if limits.is_bundled(problem) else OWN
        if name == OWN:
            self._own_problem = problem
        elif self._own_problem is not None and family_of(self._own_problem).is_outside:
            self._own_problem = None  # it could not be searched again
        groups: dict[str, Any] = {
            family.title: {entry.title: key for key, entry in family.examples.items()}
            | {entry.title: entry.title for entry in (family.seeded, family.typing) if entry and entry.title}
            for family in FAMILIES
            if family.examples
        }
        if self._own_problem is not None:
            groups["Yours"] = {f"Yours: {str(self._own_problem.name)[:40]}": OWN}
        kind, numbers = spelled_as(name) or (None, ())
        self._menu.param.update(groups=groups, value=kind.title if kind else name)
        for at, widget in enumerate(self._sizes):
            widget.visible = at < len(numbers) - 1
            if kind and widget.visible:
                widget.param.update(label=f"{kind.extents[at].noun.title()}s", value=numbers[at])
        self._seed.param.update(visible=bool(kind), value=numbers[-1] if kind else self._seed.value)

    def _pick(self) -> None:
        name = self._menu.value
        if (family := self._typings.get(name)) and family.typing:
            if self._form.settings.tasks[0].family is not family:
                self._form.show_problem(limits.checked_example(family.typing.example))
            self._form.sync()
            self._open_editor()
            return
        if kind := self._kinds.get(name):
            is_shown = kind.numbers(str(self._form.settings.problem.name))
            sizes = zip(self._sizes, kind.extents, strict=False)
            numbers = [(widget.value or 0) if is_shown else extent.offered for widget, extent in sizes]
            numbers.append(self._seed.value or 0)
            if min(numbers) < 0 or max(numbers) >= 10**9:
                raise InputError("Sizes and the seed must be whole numbers from 0 to 999,999,999.")
            name = kind.name(*numbers)
        self._form.show_problem(self._own_problem if name == OWN else limits.checked_example(name))
