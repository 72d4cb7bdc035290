"""What a search reports as it goes. Everything else in b3explore is a function of these."""

from dataclasses import dataclass, fields
from enum import StrEnum
from typing import ClassVar, Literal

from b3explore import text

Direction = Literal["up", "down"]
Method = Literal["index", "direct", "pairs", "fit", "solved", "relaxed", "copies"]
Subset = tuple[int, ...]


class Status(StrEnum):
    """Why a search ended."""

    OPTIMAL = "optimal"
    TIME_LIMIT = "time_limit"
    NODE_LIMIT = "node_limit"
    STOPPED = "stopped"
    ERROR = "error"
    GAP = "gap"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    FINISHED = "finished"  # somebody else's search, of which nothing is proven here

    def __repr__(self) -> str:
        return repr(self.value)


@dataclass(frozen=True, slots=True, repr=False)
class Event:
    """`step` is its place in the search, `bound` the B in force, and `settled` the exact number
    of subsets that it disposes of."""

    kind: ClassVar[str]
    step: int
    node: int
    bound: float
    settled: int

    @property
    def detail(self) -> str:
        """What tells events of one kind apart, for filters: a direction, or a reason."""
        return ""

    @property
    def touched(self) -> Subset:
        """The rows that it fixes, drops, branches on or scores."""
        return ()

    @property
    def work(self) -> tuple[int, int, int]:
        """The nodes, tests and evaluations that it stands for."""
        return self.kind == "node", self.kind == "test", self.kind == "evaluate"

    def __repr__(self) -> str:
        # Python refuses to print an integer of some thousands of digits, and a count of subsets can be one.
        values = ((part.name, getattr(self, part.name)) for part in fields(self))
        shown = (f"{name}={text.count(v) if isinstance(v, int) and v > 10**100 else repr(v)}" for name, v in values)
        return f"{type(self).__name__}({', '.join(shown)})"


@dataclass(frozen=True, slots=True, repr=False)
class NodeEvent(Event):
    """The node (F, C) is entered; in a `dive` out of its turn, because the list of open nodes is full."""

    kind: ClassVar[str] = "node"
    parent: int | None
    fixed: Subset
    candidates: Subset
    dive: bool = False


@dataclass(frozen=True, slots=True, repr=False)
class TestEvent(Event):
    """One run of Algorithm 1 (up, β) or 2 (down, α). No `values` means that the node itself failed.

    The relaxation's `certificate` is the matrix V, row by row, from which its values follow.
    """

    __test__ = False  # keeps pytest from collecting the class in users' test modules
    kind: ClassVar[str] = "test"
    direction: Direction
    method: Method
    candidates: Subset
    values: tuple[float, ...]
    threshold: float
    certificate: tuple[float, ...] = ()

    @property
    def detail(self) -> str:
        return self.direction


@dataclass(frozen=True, slots=True, repr=False)
class PruneEvent(Event):
    """A downward test fixed `rows`, or an upward test dropped them; `whole_node` if nothing is left."""

    kind: ClassVar[str] = "prune"
    direction: Direction
    method: Method
    rows: Subset
    values: tuple[float, ...]
    threshold: float
    whole_node: bool
    certificate: tuple[float, ...] = ()

    @property
    def detail(self) -> str:
        return self.direction

    @property
    def touched(self) -> Subset:
        return self.rows

    @property
    def work(self) -> tuple[int, int, int]:
        return 0, 0, self.method == "solved"


@dataclass(frozen=True, slots=True, repr=False)
class BranchEvent(Event):
    """`row` splits a node that must still choose `need` of its `free` candidates (None: any number).

    `alpha` and `beta` are that row's indices, where known. In a `last_row` step the first child is a leaf.
    """

    kind: ClassVar[str] = "branch"
    row: int
    first: Direction
    need: int | None
    free: int
    alpha: float | None
    beta: float | None
    last_row: bool

    @property
    def touched(self) -> Subset:
        return (self.row,)


@dataclass(frozen=True, slots=True, repr=False)
class EvaluateEvent(Event):
    """A full subset is scored; if it `improves` the ranking, a bound event follows."""

    kind: ClassVar[str] = "evaluate"
    subset: Subset
    value: float
    improves: bool

    @property
    def touched(self) -> Subset:
        return self.subset


@dataclass(frozen=True, slots=True, repr=False)
class BoundEvent(Event):
    """`subset` enters the ranking and B goes from `old` to `new`. A `guess` was not reached as a leaf: it came
    from a heuristic; if `relaxed`, from a relaxation that took no fraction; if a `copy`, from the subset before;
    if `ahead`, from the compiled engine, or for an opened fold from the search around it."""

    kind: ClassVar[str] = "bound"
    old: float
    subset: Subset
    value: float
    guess: bool
    relaxed: bool = False
    copy: bool = False
    ahead: bool = False

    @property
    def new(self) -> float:
        return self.bound

    @property
    def touched(self) -> Subset:
        return self.subset


@dataclass(frozen=True, slots=True, repr=False)
class FoldEvent(Event):
    """The compiled engine searched the whole node, in `nodes` nodes with this one. Of its subsets it cut `down` by
    downward tests and `up` by upward ones, and scored the rest. The next `finds` events put some of those into the
    ranking; `value` is the best of them, or else B."""

    kind: ClassVar[str] = "fold"
    nodes: int
    branchings: int
    tests: int
    evaluations: int
    down: int
    up: int
    finds: int
    value: float

    @property
    def work(self) -> tuple[int, int, int]:
        return self.nodes - 1, self.tests, self.evaluations  # the node itself was entered before


@dataclass(frozen=True, slots=True, repr=False)
class FinishEvent(Event):
    """The search ended."""

    kind: ClassVar[str] = "finish"
    status: Status


EVENT_TYPES: dict[str, type[Event]] = {
    cls.kind: cls
    for cls in (NodeEvent, TestEvent, PruneEvent, BranchEvent, EvaluateEvent, BoundEvent, FinishEvent, FoldEvent)
}
