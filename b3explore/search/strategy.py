"""The independent choices that make a search, and the presets."""

from dataclasses import dataclass
from typing import Literal

from b3explore.errors import InputError, one_of
from b3explore.search.events import Direction
from b3explore.search.rules import RULES, Rule

HEURISTICS = {
    "qr": "pivoted QR",
    "rga": "non-square RGA",
    "greedy": "sequential greedy",
    "swaps": "swap search",
}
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
    first: the side searched first; "auto" takes the one with fewer subsets.
    rule:  a name in `RULES`, or a function from a `Choice` to one of its candidates.
    start: the heuristic that gives the first B.
    """

    name: str = "custom"
    prune: tuple[Direction, ...] = ("down", "up")
    test: Literal["index", "direct"] = "index"
    pairs: bool = False
    first: Literal["auto", "up", "down"] = "auto"
    rule: str | Rule = "paper"
    start: str = "none"

    def __post_init__(self) -> None:
        given = self.prune if isinstance(self.prune, tuple | list | set | frozenset) else [self.prune]
        wanted = {one_of("direction", direction, ("down", "up")) for direction in given}
        object.__setattr__(self, "prune", tuple(sorted(wanted)))
        object.__setattr__(self, "name", str(self.name))
        for part, known in PARTS.items():
            one_of(f"value of {part}", getattr(self, part), known)
        if not callable(self.rule):
            one_of("decision rule", self.rule, RULES)
        if self.pairs and (not wanted or self.test != "index"):
            raise InputError("Pair pruning builds on α and β. Prune in some direction, with test='index'.")

    @property
    def rule_name(self) -> str:
        return self.rule if isinstance(self.rule, str) else getattr(self.rule, "__name__", "own rule")


PRESETS = {
    strategy.name: strategy
    for strategy in (
        Strategy(name="brute", prune=(), rule="in-order"),
        Strategy(name="bb1", prune=("down",), test="direct", first="down", rule="best-first"),
        Strategy(name="bb2", prune=("up",), test="direct", first="up", rule="best-first"),
        Strategy(name="down", prune=("down",), first="down", rule="best-first"),
        Strategy(name="up", prune=("up",), first="up", rule="best-first"),
        Strategy(name="b3"),
        Strategy(name="b3plus", pairs=True, rule="conflict", start="swaps"),
    )
}


def as_strategy(given: str | Strategy) -> Strategy:
    return given if isinstance(given, Strategy) else PRESETS[one_of("strategy", given, PRESETS)]
