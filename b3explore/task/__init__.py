"""A checked request, from which an engine starts and by which it ends."""

from b3explore.task.base import Request
from b3explore.task.request import OPTIONS, AnyStrategy, Size, Usual, fresh, prepare, problem_of, strategy_of
from b3explore.task.subsets import OWN_CRITERION, Part, Task
from b3explore.task.take_or_leave import subsets_of

__all__ = [
    "OPTIONS", "OWN_CRITERION", "AnyStrategy", "Part", "Request", "Size", "Task", "Usual",
    "fresh", "prepare", "problem_of", "strategy_of", "subsets_of",
]  # fmt: skip
