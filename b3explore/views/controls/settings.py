"""What a view is asked to show. The controls change it, and the screen follows."""

from collections.abc import Callable, Sequence
from typing import Any

from b3explore.errors import InputError, one_of
from b3explore.problems.family import family_of
from b3explore.task import OPTIONS, AnyStrategy, Request, Task, Usual, prepare, problem_of
from b3explore.task.textbook import TextbookFamily
from b3explore.trace.trace import Trace

MOST_LANES = 4
# Going down first, or testing directly, costs memory or time for every row at every level.
MOST_ROWS_FOR_SLOW_STRATEGIES = 2_000


class Settings:
    """`sources` has a task to search, or a trace to play, for each strategy. It is valid at all times."""

    def __init__(self, sources: Sequence[Request | Trace], racing: bool) -> None:
        self.racing = racing
        self.listeners: list[Callable[[], None]] = []
        self.adopt(sources)

    def change(self, **changes: Any) -> None:
        """Change the problem, options or strategies; if they don't fit together, raise and change nothing."""
        wanted = {"problem": self.problem, "options": self.options, "strategies": self.strategies, **changes}
        old, new = self.tasks[0].family, family_of(problem := problem_of(wanted["problem"]))
        offered = {
            None,
            *(getattr(entry, "bound", None) for entry in [*new.menu(problem).values(), *new.race(problem)]),
        }
        lacks_bound = any(getattr(entry, "bound", None) not in offered for entry in self.strategies)
        is_other_kind = old is not new and (
            old.is_outside or any(isinstance(one, TextbookFamily) for one in (old, new))
        )
        if is_other_kind or (lacks_bound and problem is not self.problem):
            # What was not changed along with the problem was meant for another kind.
            wanted["options"] = {} if wanted["options"] == self.options else wanted["options"]
            if wanted["strategies"] == self.strategies:
                wanted["strategies"] = new.race(problem) if self.racing else [new.picked]
        recorded = {id(source.strategy): source for source in self.sources if isinstance(source, Trace)}
        is_same_search = wanted["problem"] is self.problem and wanted["options"] == self.options
        # Moves made by hand can be played again, but not made again on another problem.
        entrants = [
            (is_same_search and recorded.get(id(entry))) or Usual("b3") if getattr(entry, "is_driven", False) else entry
            for entry in wanted["strategies"]
        ]
        self.adopt(checked_sources(wanted["problem"], wanted["options"], entrants, self.racing))

    def open(self, trace: Trace) -> None:
        """Show a recorded search in place of the first one; any others are run on its problem."""
        if self.racing and trace.task.has_code:
            raise InputError("This trace lacks the code that it searched, so it cannot be raced. Open it as one tree.")
        family = trace.task.family
        strategies = [
            trace.strategy,
            *(self.strategies if family is self.tasks[0].family else family.race(trace.problem))[1:],
        ]
        others = checked_tasks(trace.problem, trace.task.options, strategies, True)[1:] if self.racing else []
        self.adopt([trace, *others])

    def adopt(self, sources: Sequence[Request | Trace]) -> None:
        self.sources = list(sources)
        self.tasks = [source.task if isinstance(source, Trace) else source for source in sources]
        self.has_log = any(task.family.is_outside for task in self.tasks)
        self.problem = self.tasks[0].problem
        self.options = self.tasks[0].options
        self.strategies = [task.strategy for task in self.tasks]
        for listener in self.listeners:
            listener()


def checked_sources(
    problem: Any, options: dict[str, Any], entrants: Sequence[AnyStrategy | Trace], racing: bool = True
) -> list[Request | Trace]:
    _check_count(len(entrants), racing)
    problem, sources = problem_of(problem), list[Request | Trace]()
    for entry in entrants:
        if not isinstance(entry, Trace):
            sources.append(_checked_task(problem, options, entry))
        elif entry.task.family.is_outside or entry.task.is_same_search(_checked_task(problem, options, entry.strategy)):
            sources.append(entry.as_it_stands())  # nothing tells what a log's problem was
        else:
            raise InputError("That trace is of another problem, or has other options. Leave both out to use its own.")
    if len({(source.task if isinstance(source, Trace) else source).wording.minimize for source in sources}) > 1:
        raise InputError("One of these searches minimises and another maximises. Check minimize in b3.log.")
    return sources


def checked_tasks(
    problem: Any, options: dict[str, Any], strategies: Sequence[AnyStrategy], racing: bool
) -> list[Request]:
    _check_count(len(strategies), racing)
    problem = problem_of(problem)
    return [_checked_task(problem, options, strategy) for strategy in strategies]


def _check_count(count: int, racing: bool) -> None:
    if racing and not 2 <= count <= MOST_LANES:
        raise InputError(f"A race takes 2 to {MOST_LANES} strategies, not {count}. Add or remove some.")
    if not racing and count != 1:
        raise InputError("A TreeExplorer shows one strategy. To race several, use Comparison.")


def _checked_task(problem: Any, options: dict[str, Any], strategy: AnyStrategy) -> Request:
    for name in options:
        one_of("option", name, OPTIONS)
    if isinstance(task := prepare(problem, strategy=strategy, **options), Task):
        own = task.strategy
        is_slow = own.first == "down" or own.test == "direct" or (task.size or 0) > MOST_ROWS_FOR_SLOW_STRATEGIES
        if is_slow and task.problem.shape[0] > MOST_ROWS_FOR_SLOW_STRATEGIES:
            raise InputError(
                f"A view cannot show {own.name!r} with this size on more than "
                f"{MOST_ROWS_FOR_SLOW_STRATEGIES:,} rows. Use 'b3', 'b3plus' or 'up' with a smaller size."
            )
    return task
