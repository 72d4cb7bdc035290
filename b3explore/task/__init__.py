"""A checked request, from which an engine starts and by which it ends."""

from b3explore.task.request import OPTIONS, Size, fresh, prepare
from b3explore.task.subsets import OWN_CRITERION, Part, Task

__all__ = ["OPTIONS", "OWN_CRITERION", "Part", "Size", "Task", "fresh", "prepare"]
