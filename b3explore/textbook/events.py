"""What the textbook loop reports. Nodes are numbered as they are made, from 0, and siblings from left to right."""

from dataclasses import dataclass
from typing import ClassVar, Literal

from b3explore.search.events import Event, FinishEvent

Reason = Literal["infeasible", "solved", "bound"]


@dataclass(frozen=True, slots=True, repr=False)
class RelaxEvent(Event):
    """A node gets its `ceiling`, which is the worst value there is if it is infeasible.

    `point` is what the relaxation chose, and `note` what `describe` said. Unless it was `taken` from the open nodes,
    it has just been made.
    """

    kind: ClassVar[str] = "node"
    parent: int | None
    label: str
    ceiling: float
    point: tuple[float, ...]
    note: str
    taken: bool


@dataclass(frozen=True, slots=True, repr=False)
class PickEvent(Event):
    """A node that has its ceiling already is taken from the open nodes."""

    kind: ClassVar[str] = "pick"
    ceiling: float


@dataclass(frozen=True, slots=True, repr=False)
class CloseEvent(Event):
    """A node is closed. If it is solved, `ceiling` is the value of its solution."""

    kind: ClassVar[str] = "prune"
    reason: Reason
    ceiling: float

    @property
    def detail(self) -> str:
        return self.reason

    @property
    def work(self) -> tuple[int, int, int]:
        return 0, 0, self.reason == "solved"


@dataclass(frozen=True, slots=True, repr=False)
class SplitEvent(Event):
    """A node gets a child for each of the `labels`, by a decision on `subject`: a variable, say, or −1 for none.

    Each child's key is what was decided, as a number. `sizes` are their counts of solutions, unless those are equal.
    The rule chose among `candidates`, found those in `ties` as good, and worked out `trials` bounds to do so. It
    expects the children's ceilings to be worse by `falls`.
    """

    kind: ClassVar[str] = "branch"
    subject: int
    labels: tuple[str, ...]
    keys: tuple[float, ...]
    sizes: tuple[int, ...]
    candidates: tuple[int, ...]
    ties: tuple[int, ...]
    falls: tuple[float, ...]
    trials: int

    @property
    def touched(self) -> tuple[int, ...]:
        return (self.subject,) * (self.subject >= 0)

    @property
    def work(self) -> tuple[int, int, int]:
        return 0, self.trials, 0


@dataclass(frozen=True, slots=True, repr=False)
class FoundEvent(Event):
    """A better solution takes B from `old` to `new`. `point` is that solution in numbers, and `note` in words."""

    kind: ClassVar[str] = "bound"
    old: float
    point: tuple[float, ...]
    note: str

    @property
    def new(self) -> float:
        return self.bound

    @property
    def value(self) -> float:
        return self.bound


TEXTBOOK_EVENTS: dict[str, type[Event]] = {
    cls.kind: cls for cls in (RelaxEvent, PickEvent, CloseEvent, SplitEvent, FoundEvent, FinishEvent)
}
