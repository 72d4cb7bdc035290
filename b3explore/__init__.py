"""Watch, learn and debug bidirectional branch and bound. Start with `solve`, `record` and `TreeExplorer`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from b3explore.api import events, guess, record, solve
from b3explore.criteria.base import BoundedCriterion
from b3explore.criteria.bounded import Bounded
from b3explore.criteria.monotonic import Monotonic
from b3explore.errors import AmbiguousInput, InputError
from b3explore.families.assignment import Assignment, Assignments
from b3explore.families.knapsack import Knapsack, Knapsacks
from b3explore.families.matrix import Matrices
from b3explore.families.outside import Outsiders
from b3explore.families.own import Spaces
from b3explore.families.program import IntegerProgram, Programs
from b3explore.families.tour import Tour, Tours
from b3explore.outside import lines, vbc
from b3explore.problems.examples import example
from b3explore.problems.family import FAMILIES
from b3explore.problems.loading import load
from b3explore.problems.plant import PlantModel
from b3explore.problems.problem import Problem
from b3explore.search.criterion import Criterion, Verdict, Wording
from b3explore.search.events import (
    BoundEvent,
    BranchEvent,
    EvaluateEvent,
    Event,
    FinishEvent,
    FoldEvent,
    NodeEvent,
    PruneEvent,
    TestEvent,
)
from b3explore.search.result import Result
from b3explore.search.strategy import Strategy
from b3explore.textbook.space import Space
from b3explore.textbook.strategy import Textbook
from b3explore.trace.subsets.trace import SubsetTrace  # noqa: F401 (each enters itself under Trace)
from b3explore.trace.textbook.trace import TextbookTrace  # noqa: F401
from b3explore.trace.trace import Trace

FAMILIES += [Matrices(), Knapsacks(), Programs(), Assignments(), Tours(), Spaces(), Outsiders()]
Trace.log_readers.update(lines=lines.read, vbc=vbc.read)

if TYPE_CHECKING:
    from b3explore.experiments.scaling import bench
    from b3explore.views.screens.comparison import Comparison
    from b3explore.views.screens.explorer import TreeExplorer
    from b3explore.views.screens.logs import attach, log
    from b3explore.views.screens.watcher import watch

__all__ = [
    "AmbiguousInput",
    "Assignment",
    "BoundEvent",
    "Bounded",
    "BoundedCriterion",
    "BranchEvent",
    "Comparison",
    "Criterion",
    "EvaluateEvent",
    "Event",
    "FinishEvent",
    "FoldEvent",
    "InputError",
    "IntegerProgram",
    "Knapsack",
    "Monotonic",
    "NodeEvent",
    "PlantModel",
    "Problem",
    "PruneEvent",
    "Result",
    "Space",
    "Strategy",
    "TestEvent",
    "Textbook",
    "Tour",
    "Trace",
    "TreeExplorer",
    "Verdict",
    "Wording",
    "attach",
    "bench",
    "events",
    "example",
    "guess",
    "load",
    "log",
    "record",
    "solve",
    "watch",
]

# These pull in Panel, pandas or a web server, which a plain solve should not wait for.
_LAZY = {
    "TreeExplorer": "views.screens.explorer",
    "Comparison": "views.screens.comparison",
    "watch": "views.screens.watcher",
    "log": "views.screens.logs",
    "attach": "views.screens.logs",
    "bench": "experiments.scaling",
}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'b3explore' has no attribute {name!r}")
    return getattr(import_module(f"b3explore.{_LAZY[name]}"), name)


def __dir__() -> list[str]:
    return __all__
