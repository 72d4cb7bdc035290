"""What the statements of a typed program have said, and the model that they make."""

import math
import re
from typing import NamedTuple

import numpy as np

from b3explore.errors import InputError, one_of
from b3explore.families.program.model import Model
from b3explore.families.program.sums import Sum, as_float

EVERY = ""  # in place of a variable's name


class Aim(NamedTuple):
    maximize: bool
    symbol: str  # empty if the objective has no name
    costs: Sum


class Row(NamedTuple):
    title: str
    terms: Sum
    low: float
    high: float


class Trait(NamedTuple):
    """A kind, such as "whole"; or a bound, "low" or "high", with its limit."""

    line: int
    name: str
    kind: str
    limit: float = 0.0


class Draft:
    def __init__(self) -> None:
        self.aim: Aim | None = None
        self.rows: list[Row] = []
        self.uses: dict[str, list[int]] = {}  # the lines in which each variable stands in a sum
        self.traits: list[Trait] = []
        self.after_numbers: set[str] = set()  # the names in right-hand sides such as "6 hours"
        self.notes: list[str] = []  # on whatever might surprise

    def model(self, typed: str) -> Model:
        from scipy.sparse import csr_array

        if not self.aim or not self.uses:
            raise InputError("There is no objective. Begin with a line such as “max 3x + 2y”.")
        self._check_names(typed, self.aim)
        self._check_strangers(self.aim)
        names, costs = _in_order(list(self.uses)), self.aim.costs
        low, high, whole = self._variables(names)
        if not whole.any():
            self.notes.append(f"No variable is declared whole, so this is a plain LP. Add “int {names[0]}” to branch.")
        for name in [name for name, least, most in zip(names, low, high, strict=True) if most <= least == 0][:1]:
            self.notes.append(f"Variables are 0 or more, so {name} has no room. To let it go below, add “{name} free”.")
        column = {name: at for at, name in enumerate(names)}
        factors = np.array([as_float(factor) for row in self.rows for factor in row.terms.values()], float)
        columns = np.array([column[name] for row in self.rows for name in row.terms], int)
        starts = np.cumsum([0, *(len(row.terms) for row in self.rows)])
        return Model(
            costs=np.array([as_float(costs.get(name, 0)) for name in names]),
            rows=csr_array((factors, columns, starts), (len(self.rows), len(names))),
            row_low=np.array([row.low for row in self.rows], float),
            row_high=np.array([row.high for row in self.rows], float),
            low=low,
            high=high,
            whole=whole,
            maximize=self.aim.maximize,
            names=tuple(names),
            row_names=tuple(row.title for row in self.rows),
            constant=as_float(costs.get("", 0)),
            symbol=self.aim.symbol[:12] or ("value" if "z" in column else "z"),
        )

    def _variables(self, names: list[str]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        given: dict[str, dict[str, float]] = {name: {} for name in names}
        for trait in self.traits:
            for own in map(given.__getitem__, self._meant(trait)):
                own[trait.kind] = (max if trait.kind == "low" else min)(trait.limit, own.get(trait.kind, trait.limit))
        low, high, whole = [], [], []
        for own in given.values():
            least = own.get("low", -math.inf if "free" in own else 0.0)
            low.append(max(least, 0.0) if own.keys() & {"binary", "natural", "nonnegative"} else least)
            high.append(min(own.get("high", math.inf), 1.0 if "binary" in own else math.inf))
            whole.append(bool(own.keys() & {"binary", "natural", "whole"}))
        return np.array(low), np.array(high), np.array(whole)

    def _meant(self, trait: Trait) -> list[str]:
        """x1, x2 and so on for "xi" or "x"."""
        if trait.name in self.uses or trait.name == EVERY:
            return [trait.name] if trait.name else list(self.uses)
        stem = re.escape(re.sub(r"(?<=.)_?(?:ij|[ijk])$", "", trait.name))
        if meant := [name for name in self.uses if re.fullmatch(rf"{stem}[\d_\[(][\d_,\])]*", name)]:
            return meant
        try:
            return [one_of("variable", trait.name, self.uses)]
        except InputError as error:
            raise InputError(f"Line {trait.line}: {trait.name} is in no sum. {error}") from None

    def _check_strangers(self, aim: Aim) -> None:
        """Names that are never declared may be units, or stand for the objective."""
        declared = {name for trait in self.traits if trait.name for name in self._meant(trait)}
        for name in [name for name in self.uses if name not in declared]:
            if name in self.after_numbers and name not in aim.costs:
                raise InputError(
                    f"Line {self.uses[name][0]}: “{name}” follows a number like a unit. Remove it; or if it is a "
                    f"variable, add “{name} >= 0”."
                )
            if name not in aim.costs:
                self.notes.append(
                    f"{name}, in line {self.uses[name][0]}, is taken as a variable though it has no cost."
                )
            elif aim.costs == {name: 1} and any(name in row.terms and row.low == row.high for row in self.rows):
                self.traits.append(Trait(0, name, "free"))
                self.notes.append(f"{name} stands for the objective, so it may be negative.")

    def _check_names(self, typed: str, aim: Aim) -> None:
        """A slip of the pen must not become one more variable."""
        lines = [*self.uses.get(aim.symbol, ()), *(trait.line for trait in self.traits if trait.name == aim.symbol)]
        if lines and aim.symbol and aim.symbol not in aim.costs:
            raise InputError(
                f"Line {lines[0]}: {aim.symbol} names the objective, and is no variable. Write out its sum."
            )
        usual = {_loosely(name): name for name in sorted(self.uses, key=lambda name: len(self.uses[name]))}
        for name, lines in self.uses.items():
            place = f"Line {lines[0]}: {name}"
            if len(lines) == 1 and (other := usual[_loosely(name)]) != name:
                raise InputError(f"{place} looks like another spelling of {other}. Spell them alike, or rename one.")
            for first, second in ((name[:at], name[at:]) for at in range(1, min(len(name), 20))):
                if first in self.uses and second in self.uses:
                    raise InputError(
                        f"{place} reads as {first} times {second}, and quadratic terms are not solved. "
                        "If it is a variable of its own, rename it."
                    )
            if re.fullmatch(r"[eE]\d*", name) and re.search(rf"(?<![\w.])[\d.]+(?=[eE][-+]?\d){name}\b", typed):
                raise InputError(f"{place} after a number reads as a power of ten. Put a blank or * between them.")


def _loosely(name: str) -> str:
    return name[0].lower() + name[1:].replace("l", "1").replace("O", "0").replace("_", "").lower()


def _in_order(names: list[str]) -> list[str]:
    """As they are first mentioned, but x1 before x2, and x before y before z."""
    stems: dict[str, int] = {}

    def place(name: str) -> tuple[int, int]:
        stem = name.rstrip("0123456789")
        stem, rank = ("x", "xyz".index(name)) if name in ("x", "y", "z") else (stem, int(name[len(stem) :][:18] or 0))
        return stems.setdefault(stem, len(stems)), rank

    return sorted(names, key=place)
