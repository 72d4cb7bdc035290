"""The choices that the textbook loop leaves open."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from b3explore.errors import InputError, one_of
from b3explore.search.orders import ORDERS
from b3explore.search.strategy import BY_HAND


@dataclass(frozen=True)
class Textbook:
    """The textbook loop. The preset "textbook" has these defaults.

    order: which open node comes next: "depth", "best", "breadth", or a function from the open nodes to one of them.
    rule:  what to branch on: "in-order", "most-fractional", "strong", "pseudocost", or a function from a `Choice`
           to one of its candidates. None is the usual rule for the problem.
    first: the side searched first: "down", the lower one, or "up".
    rounding: where every solution's value is whole, a ceiling of 36.9 cannot beat 36.
    optimality: close a node as soon as its relaxation is a solution. False goes on to the leaves.
    bound: for a problem that has several bounds, the one to use in place of its own.
    """

    order: str | Callable[[Sequence[Any]], Any] = "depth"
    rule: str | Callable[[Any], Any] | None = None
    first: str = "down"
    rounding: bool = True
    optimality: bool = True
    _: KW_ONLY
    bound: str | None = None
    name: str = "textbook"

    def __post_init__(self) -> None:
        one_of("value of first", self.first, ("down", "up"))
        if not callable(self.order):
            short = {title: name for name, title in ORDERS.items()}.get(str(self.order), self.order)
            object.__setattr__(self, "order", one_of("order", short, ORDERS))
        if not (self.rule is None or callable(self.rule)):
            one_of("branching rule", self.rule, ("in-order", "most-fractional", "strong", "pseudocost"))
        for part in ("rounding", "optimality"):
            if getattr(self, part) not in (True, False):
                raise InputError(f"{part} must be True or False, not {getattr(self, part)!r:.40}.")
            object.__setattr__(self, part, bool(getattr(self, part)))
        object.__setattr__(self, "name", str(self.name))

    @property
    def rule_name(self) -> str:
        return getattr(self.rule, "__name__", "own rule") if callable(self.rule) else self.rule or ""

    @property
    def order_name(self) -> str:
        return self.order if isinstance(self.order, str) else getattr(self.order, "__name__", "own order")

    @property
    def title(self) -> str:
        """Its name, with what sets it apart from the preset unless the name is its own."""
        if self.name != "textbook":
            return self.name
        order = "" if self.order == "depth" else ORDERS.get(self.order_name, self.order_name)
        switches = {
            "up first": self.first == "up",
            "no rounding": not self.rounding,
            "to the leaves": not self.optimality,
        }
        parts = [self.bound, self.rule_name, order, *(words for words, is_on in switches.items() if is_on)]
        return ", ".join(filter(None, [self.name, *parts]))

    @property
    def is_driven(self) -> bool:
        """Whether a person made the moves, so that no rule or order accounts for them."""
        return callable(self.rule) and self.rule_name == BY_HAND

    @property
    def bounds_at_birth(self) -> bool:
        """An order that goes by ceilings needs them before it can choose."""
        return self.order not in ("depth", "breadth") and not self.is_driven
