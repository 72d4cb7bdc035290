"""What stood when each event happened: the events say only what changed."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from b3explore.search.events import BoundEvent, Direction, Event, NodeEvent, PruneEvent, TestEvent
from b3explore.search.node import Node
from b3explore.task import Task


class Situation(NamedTuple):
    """An event, with the node (F, C) and the number of subsets ranked just before it.

    `paired` are the directions in which pairs have been tested on the node as it stands.
    """

    event: Event
    node: Node
    ranked: int
    paired: tuple[Direction, ...]


class Follower:
    """Give it the events in order, from the start of any node; `offered` counts the bound events before that."""

    def __init__(self, task: Task, offered: int = 0) -> None:
        self._task, self._node, self._offered = task, task.root(), offered
        self._paired: tuple[Direction, ...] = ()

    def __call__(self, event: Event) -> Situation:
        if isinstance(event, NodeEvent):
            self._node, self._paired = Node.of(event.fixed, event.candidates, self._task.size), ()
        if isinstance(event, TestEvent | PruneEvent) and event.certificate:
            self._node = replace(self._node, certificate=event.certificate)
        situation = Situation(event, self._node, min(self._offered, self._task.top), self._paired)
        if isinstance(event, BoundEvent):
            self._offered += 1
        elif isinstance(event, TestEvent) and event.method == "pairs":
            self._paired += (event.direction,)
        elif isinstance(event, PruneEvent) and not event.whole_node:
            self._node, self._paired = self._node.surviving(event.direction, self._node.marked(event.rows)), ()
        return situation


def replay(task: Task, events: Iterable[Event], offered: int = 0) -> Iterator[Situation]:
    return map(Follower(task, offered), events)
