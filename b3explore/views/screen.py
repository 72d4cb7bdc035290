"""What the tree view and the comparison share: the searches, their player, and saving."""

import sys
import weakref
from abc import abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, ClassVar

import panel as pn
import param

from b3explore.errors import InputError, one_of, whole_number
from b3explore.files import PathLike, write_atomically
from b3explore.problems.problem import Problem, as_problem
from b3explore.search.run import Limits
from b3explore.search.strategy import Strategy, as_strategy
from b3explore.task import OWN_CRITERION, Task, prepare
from b3explore.trace.trace import Trace
from b3explore.views import questions
from b3explore.views.lane import HEAD_START, Lane
from b3explore.views.player import MOST_LANES, Player, page
from b3explore.views.toolbar import Toolbar

OPTIONS = ("size", "criterion", "top", "include", "exclude", "choose")
# Going down first, or testing directly, costs memory or time for every row at every level.
MOST_ROWS_FOR_SLOW_STRATEGIES = 2_000


class Screen(pn.viewable.Viewer):
    problem: Problem = param.ClassSelector(class_=Problem, doc="What is searched. Set it to start afresh.")  # type: ignore[assignment]
    options = param.Dict({}, doc="size, criterion, top, include, exclude and choose, as for solve.")
    strategies = param.List([], doc="A preset's name or a Strategy for each search.")
    step = param.Integer(0, doc="The cursor: the step of the event shown. -1 is the last.")

    _mode: ClassVar[str]

    def __init__(
        self,
        sources: Sequence[Task | Trace],
        limits: Limits,
        max_events: int,
        step: int,
        height: int | None,
        controls: bool,
    ) -> None:
        _load_extension()
        super().__init__(step=whole_number("step", step, -1), **settings_of(sources))
        self._limits, self._max_events = limits, max_events
        self._lanes: list[Lane] = []
        self._on_show: list[Callable[[], None]] = []  # called whenever other searches come on screen
        sizing: dict[str, Any] = (
            {"sizing_mode": "stretch_width", "height": height} if height else {"sizing_mode": "stretch_both"}
        )
        self._player = Player(
            mode=self._mode, step=step, whole_page=not height, margin=0, styles={"position": "relative"}, **sizing
        )
        self._show(sources, step)
        self._player.param.watch(self._refresh, "tick")
        self._player.param.watch(self._answer, "request")
        self._player.param.watch(lambda change: self.param.update(step=change.new), "step")
        self.param.watch(lambda change: self._player.param.update(step=change.new), "step")
        self.param.watch(self._restart, ["problem", "options", "strategies"])
        self._toolbar = Toolbar(self) if controls else None
        parts = [self._toolbar, self._player] if self._toolbar else [self._player]
        self._layout = pn.Column(*parts, sizing_mode=sizing["sizing_mode"], margin=0, styles={"background": "#f3f5f8"})
        weakref.finalize(self, _close, self._lanes)
        if pn.state.curdoc and pn.state.curdoc.session_context:
            lanes = self._lanes
            pn.state.on_session_destroyed(lambda _context: _close(lanes))

    def __panel__(self) -> pn.Column:
        return self._layout

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {self.problem.name}>"

    def save(self, path: PathLike) -> None:
        """Write one HTML file that plays, scrubs and explains with no server. Waits for the searches."""
        for lane in self._lanes:
            lane.wait()
        write_atomically(path, self._page().encode())

    def close(self) -> None:
        """Abandon whatever is still being searched."""
        _close(self._lanes)

    def _propose(self, **changes: Any) -> None:
        """Change the problem, options or strategies; if they don't fit together, raise and change nothing."""
        settings = {"problem": self.problem, "options": self.options, "strategies": self.strategies, **changes}
        self._tasks(**settings)
        self.param.update(**changes)

    def _open(self, trace: Trace) -> None:
        """Show a recorded search in place of the first one; any others are run on its problem."""
        settings = settings_of([trace])
        settings["strategies"] += self.strategies[1:]
        sources: list[Task | Trace] = [trace, *self._tasks(**settings)[1:]]
        if len(sources) > 1 and trace._task.criterion_name == OWN_CRITERION:
            raise InputError("This trace lacks the code of its criterion, so it cannot be raced. Open it as one tree.")
        with param.parameterized.discard_events(self):
            self.param.update(**settings)
        self._show(sources)

    @classmethod
    def _tasks(cls, problem: Any, options: dict[str, Any], strategies: Sequence[str | Strategy]) -> list[Task]:
        for name in options:
            one_of("option", name, OPTIONS)
        cls._check_count(len(strategies))
        problem = as_problem(problem)
        tasks = [prepare(problem, strategy=as_strategy(strategy), **options) for strategy in strategies]
        for task in tasks:
            is_slow = (
                task.strategy.first == "down"
                or task.strategy.test == "direct"
                or task.size > MOST_ROWS_FOR_SLOW_STRATEGIES
            )
            if is_slow and task.problem.shape[0] > MOST_ROWS_FOR_SLOW_STRATEGIES:
                raise InputError(
                    f"A view cannot show {task.strategy.name!r} with this size on more than "
                    f"{MOST_ROWS_FOR_SLOW_STRATEGIES:,} rows. Use 'b3', 'b3plus' or 'up' with a smaller size."
                )
        return tasks

    @classmethod
    @abstractmethod
    def _check_count(cls, count: int) -> None: ...

    def _restart(self, *_changes: object) -> None:
        self._show(self._tasks(self.problem, self.options, self.strategies))

    def _show(self, sources: Sequence[Task | Trace], step: int = 0) -> None:
        fresh: list[Lane] = []
        try:
            fresh += (Lane(source, self._limits, self._max_events, HEAD_START / len(sources)) for source in sources)
        except BaseException:
            _close(fresh)
            raise
        _close(self._lanes)
        self._lanes[:] = fresh
        self._player.param.update(step=step, **self._state())
        self.step = step
        for listener in self._on_show:
            listener()

    def _state(self) -> dict[str, Any]:
        # The status first: if it says that a search has ended, the data read after it are complete.
        status = self._status()
        lanes = [lane.data for lane in self._lanes] + [{}] * MOST_LANES
        return {"status": status, **{f"lane{at}": lanes[at] for at in range(MOST_LANES)}}

    def _status(self) -> dict[str, Any]:
        return {"lanes": [lane.status() for lane in self._lanes]}

    def _refresh(self, *_changes: object) -> None:
        for lane in self._lanes:
            lane.attend()
        state = self._state()
        # Comparing a batch with itself is slow, and param would send it again.
        changed = {name: value for name, value in state.items() if value is not getattr(self._player, name)}
        self._player.param.update(tock=self._player.tick, **changed)

    def _answer(self, change: param.parameterized.Event) -> None:
        request = change.new
        reply = questions.answer(self._lanes[0], request)
        self._refresh()
        self._player.reply = {"id": request.get("id"), **reply}

    def _page(self) -> str:
        state = self._state()
        for status in state["status"]["lanes"]:
            if status["searching"]:
                status["outcome"] = "saved before the search ended"
            status.update(busy=False, searching=False)
        return page(
            f"{self.problem.name} · b3explore",
            {**state, "mode": self._mode, "step": self.step, "picture": self._player.picture},
        )


def settings_of(sources: Sequence[Task | Trace]) -> dict[str, Any]:
    tasks = [source._task if isinstance(source, Trace) else source for source in sources]
    task = tasks[0]
    criterion = task.criterion if task.criterion_name == OWN_CRITERION else task.criterion_name
    options = {
        "size": None if task.has_default_size else task.size,
        "criterion": criterion,
        "top": task.top,
        "include": task.include,
        "exclude": task.exclude,
    }
    return {"problem": task.problem, "options": options, "strategies": [task.strategy for task in tasks]}


def _close(lanes: list[Lane]) -> None:
    for lane in lanes:
        lane.close()


def _load_extension() -> None:
    """In a notebook a view is blank until Panel's scripts are in the page; inline, they need no internet."""
    in_kernel = "ipykernel" in sys.modules and getattr(sys.modules["IPython"].get_ipython(), "kernel", None)
    if in_kernel and not getattr(pn.extension, "_loaded", False):
        pn.extension(inline=True)
