"""All that the search knows of the mathematics."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol, runtime_checkable

import numpy as np

from b3explore.search.events import Direction, Method, Subset
from b3explore.search.relaxed import Relaxed, Relaxer

RowList = Sequence[int] | np.ndarray


@dataclass(frozen=True)
class Wording:
    """How sentences and charts speak of a criterion."""

    name: str  # "minimum singular value"
    symbol: str  # "MSV"
    minimize: bool = False
    # True if the "index" test gives α against 0 and β against B², not bounds on the value against B.
    determinant: bool = False
    beta_threshold: str = "B²"

    @property
    def sign(self) -> int:
        """Multiplying a value by it makes larger better."""
        return -1 if self.minimize else 1

    @property
    def ceiling(self) -> str:
        """What a node's bound is called."""
        return "floor" if self.minimize else "ceiling"


class Verdict(NamedTuple):
    """One test of all the candidates of a node."""

    values: np.ndarray  # one per candidate; empty if the node itself fails
    threshold: float
    hopeless: np.ndarray  # per candidate: it must be fixed (down) or dropped (up)
    merit: np.ndarray  # what decision rules see: the values, signed so that larger is safer


class Certified(Verdict):
    """A relaxation's verdict, with its proof."""

    certificate: tuple[float, ...]


def failed(threshold: float) -> Verdict:
    return Verdict(np.zeros(0), threshold, np.zeros(0, bool), np.zeros(0))


@runtime_checkable
class Criterion(Protocol):
    """Scores subsets of one problem and bounds them. `Monotonic` builds one from a function."""

    wording: Wording
    directions: tuple[Direction, ...]  # those in which `bound` holds
    worst: float  # B before any subset is known

    def value(self, subset: RowList) -> float:
        """The plain definition."""

    def bound(self, direction: Direction, rows: RowList) -> float:
        """No full subset within `rows` (down), or containing them (up), is better than this."""

    def test(
        self, direction: Direction, method: Method, fixed: np.ndarray, candidates: np.ndarray, bound: float
    ) -> Verdict | None:
        """Which candidates cannot be removed (down) or added (up); None if the test can tell nothing here."""

    def ceiling(self, fixed: np.ndarray, candidates: np.ndarray) -> float:
        """No subset of this node is better than this. It proves the gap of an unfinished search."""

    def guess(self, heuristic: str, fixed: np.ndarray, candidates: np.ndarray, size: int | None) -> Subset:
        """A good subset, found without a search."""

    def tolerance(self, bound: float) -> float:
        """By how much a pruned subset may beat `bound` through rounding."""


class Searchable(Criterion, Protocol):
    """A criterion as the engine has it; `BoundedCriterion` supplies the rest.

    A `joint` one bounds a node by F and C together, and its `worst` marks a subset as infeasible.
    """

    joint: bool
    extra_methods: tuple[Method, ...]  # tests that it has beside "index", "direct" and "pairs"

    @property
    def relaxation(self) -> Relaxer | None: ...

    def twins(self) -> tuple[np.ndarray, int] | None:
        """Labels that are equal for interchangeable rows, and the most of one kind that a useful subset can hold."""

    def threshold(self, bound: float) -> float:
        """What a bound has to beat: a little more than B, so that ties are cut."""

    def node_bound(self, direction: Direction, fixed: np.ndarray, candidates: np.ndarray) -> float:
        """The bound on a node that a test in this direction knows."""

    def quick_bound(self, direction: Direction, fixed: np.ndarray, candidates: np.ndarray) -> float:
        """`node_bound` to nine digits, by a shortcut if there is one. It is for ceilings, never for the audit."""

    def solution(self, fixed: np.ndarray, candidates: np.ndarray) -> Subset | None:
        """The node's best subset, if its relaxation happens to be one."""

    def split(self, fixed: np.ndarray, candidates: np.ndarray) -> int | None:
        """The candidate of which the node's relaxation takes a fraction, if there is just one."""


def judged(relaxed: Relaxed, direction: Direction, threshold: float, sign: int) -> Certified:
    values = relaxed.having if direction == "up" else relaxed.lacking
    if sign * relaxed.ceiling <= sign * threshold:
        values = values[:0]
    verdict = Certified(values, threshold, sign * values <= sign * threshold, sign * values)
    verdict.certificate = relaxed.certificate
    return verdict
