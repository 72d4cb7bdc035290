"""What somebody else's search reports. Nodes are numbered as they are made, from 0."""

from dataclasses import dataclass
from typing import ClassVar

from b3explore.search.events import Event, FinishEvent

REASONS = ("bound", "infeasible", "solved")


@dataclass(frozen=True, slots=True, repr=False)
class BoundedEvent(Event):
    """`ceiling` is the node's bound, or None if none was given. Some solvers count nodes made, and some entered."""

    ceiling: float | None
    note: str
    counted: bool

    @property
    def work(self) -> tuple[int, int, int]:
        return self.counted, 0, 0


@dataclass(frozen=True, slots=True, repr=False)
class MadeEvent(BoundedEvent):
    """A node is made. A later one without a `parent` is a restart. `name` is what a file calls it."""

    kind: ClassVar[str] = "node"
    parent: int | None
    label: str
    name: str


@dataclass(frozen=True, slots=True, repr=False)
class EnteredEvent(BoundedEvent):
    """A node is taken up; or if it was already, it gets another bound."""

    kind: ClassVar[str] = "enter"


@dataclass(frozen=True, slots=True, repr=False)
class ClosedEvent(Event):
    """A node is closed. The `reason` is empty if it is not known."""

    kind: ClassVar[str] = "prune"
    reason: str
    note: str

    @property
    def detail(self) -> str:
        return self.reason


@dataclass(frozen=True, slots=True, repr=False)
class SeenEvent(Event):
    """A solution that does not beat B. Unless it is known to be `inside` the node, the search only was there."""

    kind: ClassVar[str] = "evaluate"
    value: float
    note: str
    inside: bool


@dataclass(frozen=True, slots=True, repr=False)
class BetterEvent(SeenEvent):
    """A solution takes B from `old` to `new`."""

    kind: ClassVar[str] = "bound"
    old: float

    @property
    def new(self) -> float:
        return self.bound

    @property
    def work(self) -> tuple[int, int, int]:
        return 0, 0, 1


LOGGED_EVENTS: dict[str, type[Event]] = {
    cls.kind: cls for cls in (MadeEvent, EnteredEvent, ClosedEvent, SeenEvent, BetterEvent, FinishEvent)
}
