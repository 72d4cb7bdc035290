"""What the toolbar and its drawers share: the settings, and how a refused change is reported."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import param

from b3explore.errors import InputError
from b3explore.problems.family import family_of
from b3explore.problems.plant import PlantModel
from b3explore.views.controls.settings import Settings


class Form(param.Parameterized):
    """Every control proposes a change to the settings; a refusal is shown, and the controls snap back."""

    message = param.String(doc="Why the last change was refused.")

    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self.settings = settings
        self.syncers: list[Callable[[], None]] = []  # each makes some controls say what the settings are
        self._syncing = False
        settings.listeners.append(self.sync)

    def sync(self) -> None:
        self._syncing = True
        try:
            for syncer in self.syncers:
                syncer()
        finally:
            self._syncing = False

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

    def show_problem(self, problem: Any, **options: Any) -> None:
        criterion = self.settings.options.get("criterion")
        if isinstance(problem, PlantModel) and isinstance(criterion, str):
            options.setdefault("criterion", criterion)
        settings, family = self.settings, family_of(problem)
        # A family that is best seen by its own strategy gets it, and gives it back.
        is_other_way = not settings.racing and family.picked != settings.tasks[0].family.picked
        settings.change(
            problem=problem, options=options, strategies=[family.picked] if is_other_way else settings.strategies
        )
