"""The independent choices that make a search, and the presets."""

from dataclasses import dataclass
from typing import Literal

from b3explore.errors import InputError, one_of, whole_number
from b3explore.search.events import Direction
from b3explore.search.orders import MOST_OPEN, ORDERS, Order
from b3explore.search.relaxed import Relaxer
from b3explore.search.rules import RULES, Rule

HEURISTICS = {
    "qr": "pivoted QR",
    "rga": "non-square RGA",
    "greedy": "sequential greedy",
    "swaps": "swap search",
}
BY_HAND = "by hand"
PARTS = {
    "test": ("index", "direct"),
    "first": ("auto", "up", "down"),
    "start": ("none", *HEURISTICS),
}


@dataclass(frozen=True, kw_only=True)
class Strategy:
    """How to search. The defaults are the paper's Algorithm 4.

    prune: the directions that are tested.
    test:  "index" (α and β) or "direct" (one bound per candidate, from the definition).
    pairs: also test pairs of candidates.
    relax: also test with the relaxation bound; "auto" does so if more rows are chosen than there are columns.
    symmetry: of rows that are copies of each other, try only the earliest.
    first: the side searched first; "auto" takes the one with fewer subsets.
    rule:  a name in `RULES`, or a function from a `Choice` to one of its candidates.
    start: the heuristic that gives the first B.
    order: which open node comes next: "depth", "best", "breadth", or a function from the open nodes to one of them.
    max_open: with this many nodes open, any other order dives depth-first until there is room again.
    """

    name: str = "custom"
    prune: tuple[Direction, ...] = ("down", "up")
    test: Literal["index", "direct"] = "index"
    pairs: bool = False
    first: Literal["auto", "up", "down"] = "auto"
    rule: str | Rule = "paper"
    start: str = "none"
    order: str | Order = "depth"
    max_open: int = MOST_OPEN
    relax: bool | Literal["auto"] = False
    symmetry: bool = False

    def __post_init__(self) -> None:
        given = self.prune if isinstance(self.prune, tuple | list | set | frozenset) else [self.prune]
        wanted = {one_of("direction", direction, ("down", "up")) for direction in given}
        object.__setattr__(self, "prune", tuple(sorted(wanted)))
        object.__setattr__(self, "name", str(self.name))
        for part, known in PARTS.items():
            one_of(f"value of {part}", getattr(self, part), known)
        if not callable(self.rule):
            one_of("decision rule", self.rule, RULES)
        if not callable(self.order):
            short = {title: name for name, title in ORDERS.items()}.get(str(self.order), self.order)
            object.__setattr__(self, "order", one_of("order", short, ORDERS))
        object.__setattr__(self, "max_open", whole_number("max_open", self.max_open, 2))
        if self.pairs and (not wanted or self.test != "index"):
            raise InputError("Pair pruning builds on α and β. Prune in some direction, with test='index'.")
        if self.relax not in (True, False, "auto"):
            raise InputError(f"relax must be True, False or 'auto', not {self.relax!r:.40}.")
        if self.relax != "auto" and self.relax and not wanted:
            raise InputError("The relaxation is a test, and this strategy prunes in no direction. Give it one.")

    @property
    def rule_name(self) -> str:
        return self.rule if isinstance(self.rule, str) else getattr(self.rule, "__name__", "own rule")

    @property
    def order_name(self) -> str:
        return self.order if isinstance(self.order, str) else getattr(self.order, "__name__", "own order")

    @property
    def title(self) -> str:
        """Its name, with the order if that is not the usual one and the name does not say so."""
        order = ORDERS[self.order] if isinstance(self.order, str) else self.order_name
        if self.order == "depth" or self.name not in ("custom", *PRESETS):
            return self.name
        return order if self.name == "custom" else f"{self.name}, {order}"

    @property
    def is_driven(self) -> bool:
        """Whether a person made the moves, so that no rule or order accounts for them."""
        return callable(self.rule) and self.rule_name == BY_HAND

    def directions(self, monotonic: tuple[Direction, ...]) -> list[Direction]:
        """Those in which it tests a criterion whose bounds hold in `monotonic`."""
        return [direction for direction in self.prune if direction in monotonic]

    def relaxes(self, relaxation: Relaxer | None) -> bool:
        return bool(relaxation and self.prune and (relaxation.pays if self.relax == "auto" else self.relax))


PRESETS = {
    strategy.name: strategy
    for strategy in (
        Strategy(name="brute", prune=(), rule="in-order"),
        Strategy(name="bb1", prune=("down",), test="direct", first="down", rule="best-first"),
        Strategy(name="bb2", prune=("up",), test="direct", first="up", rule="best-first"),
        Strategy(name="down", prune=("down",), first="down", rule="best-first"),
        Strategy(name="up", prune=("up",), first="up", rule="best-first"),
        Strategy(name="b3"),
        Strategy(name="b3plus", pairs=True, rule="conflict", start="swaps", relax="auto", symmetry=True),
    )
}


def as_strategy(given: str | Strategy) -> Strategy:
    return given if isinstance(given, Strategy) else PRESETS[one_of("strategy", given, PRESETS)]
