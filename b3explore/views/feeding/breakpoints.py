"""The conditions at which a page may ask a search to pause."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from b3explore import text
from b3explore.errors import InputError, one_of, whole_number
from b3explore.problems.labels import split_labels
from b3explore.search.engine import Engine
from b3explore.search.events import BoundEvent, EvaluateEvent, Event
from b3explore.search.node import Node
from b3explore.task import Request, Task
from b3explore.task.textbook import TextbookTask
from b3explore.textbook.loop import Loop

KINDS = {
    "bound": "a bound update",
    "prune up": "an upward prune",
    "prune down": "a downward prune",
    "prune bound": "a node cut by its bound",
    "prune infeasible": "an infeasible node",
    "prune solved": "a solved node",
    "prune": "a prune",
    "branch": "a branching",
    "evaluate": "a scored subset",
    "test": "a test",
    "node": "a node",
    "enter": "a node that is taken up",
    "fold": "a fold",
}


class Breakpoint(NamedTuple):
    words: str
    fires: Callable[[Event, Any], bool]
    once: bool = False
    may_fold: Callable[[Node], bool] = lambda _: False  # whether it would still fire if this node were one event


def build(task: Request, at: object, value: object, engine: Any) -> Breakpoint:
    """`at` is a kind, "row N", "passes" or "subset". `engine` is that of the search, if it is under way."""
    if at == "passes":
        return _passing(task, str(value), engine)
    if at == "subset" and isinstance(task, Task | TextbookTask):
        return _cutting(task, str(value), engine) if isinstance(task, Task) else _closing(task, str(value), engine)
    word, _, detail = str(at).partition(" ")
    if word == "row":
        number = int(detail) if detail.isdecimal() and len(detail) < 9 else detail
        row = whole_number("The row", number, 0, len(task.subjects) - 1)
        return Breakpoint(f"an event that touches {task.subjects[row]}", lambda e, _: row in e.touched)
    return Breakpoint(
        KINDS[one_of("breakpoint", at, KINDS)],
        lambda event, _: event.kind == word and detail in ("", event.detail),
        may_fold=lambda _: word in ("bound", "fold"),
    )


def typed_number(typed: str, meaning: str) -> float:
    try:
        level = float(typed.replace("−", "-"))
    except ValueError:
        level = math.nan
    if not math.isfinite(level):
        raise InputError(f"{typed[:40]!r} is not a number. Type {meaning}, such as 2.5.")
    return level


def _passing(task: Request, typed: str, engine: Engine | Loop | None) -> Breakpoint:
    level, sign = typed_number(typed, "the value that B should pass"), task.wording.sign
    if engine and sign * (bound := engine.bound) > sign * level:
        raise InputError(f"B is already {text.number(bound, 8)}. Give a value that it has yet to pass.")
    return Breakpoint(
        f"B passing {text.number(level, 8)}", lambda event, _: sign * event.bound > sign * level, True, lambda _: True
    )


def _cutting(task: Task, typed: str, engine: Engine | None) -> Breakpoint:
    subset = task.full_subset(split_labels(typed, task.problem.labels))
    if engine and not any(node.holds(subset) for node in engine.open_nodes()):
        raise InputError("That subset is already settled. “Why not these?” shows where.")

    def fires(event: Event, engine: Engine) -> bool:
        if isinstance(event, EvaluateEvent):
            return event.subset == subset
        if isinstance(event, BoundEvent) and event.relaxed:  # its node is cut next, with no test
            return engine.stack[-1].holds(subset)
        return engine.threatens(subset)

    names = text.listing(task.problem.names(subset))
    return Breakpoint(
        f"the test that is about to cut {names}, or else their scoring",
        fires,
        True,
        lambda node: not node.holds(subset),
    )


def _closing(task: TextbookTask, typed: str, loop: Loop | None) -> Breakpoint:
    guide, solution = task.guide, task.guide.read(typed)
    if loop and loop.node_id >= 0 and not any(guide.holds(node.state, solution) for node in loop.open_nodes()):
        raise InputError(f"That {guide.answer} is already settled. “Why not?” shows where.")

    def fires(event: Event, loop: Loop) -> bool:
        if event.kind == "branch":  # it may lie between the children
            return not any(guide.holds(node.state, solution) for node in loop.open_nodes())
        node = loop.current
        return bool(node and node.relaxed and loop.reason(node.relaxed) and guide.holds(node.state, solution))

    return Breakpoint(
        f"the node that is about to be closed with {text.clipped(guide.spelled(solution.answer), 80)}", fires, True
    )
