"""A model's parts as they are written on a board. `typed.read` takes them back."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from b3explore import text
from b3explore.families.program.model import Model

ALL = 10**9


def numeral(value: float) -> str:
    """To fifteen digits, or as a fraction if it takes them all."""
    short = f"{value + 0.0:.15g}"
    return ((len(short) > 14 and text.fraction(value)) or short).replace("-", "−")


def total(terms: Iterable[tuple[float, str]], most: int = ALL) -> str:
    """The terms are coefficients with names; a constant has no name."""
    parts = []
    for at, (factor, name) in enumerate(terms):
        if at == most:
            parts.append("+ …")
            break
        size = "" if abs(factor) == 1 and name else numeral(abs(factor))
        gap = " " * bool(
            size and (len(name) > 3 or name[:1].isdigit() or (name[:1] in ("e", "E") and name[1:2].isdigit()))
        )
        parts.append(f"{'−' if factor < 0 else '+'} {size}{gap}{name}")
    joined = " ".join(parts).removeprefix("+ ")
    return f"−{joined[2:]}" if joined.startswith("− ") else joined or "0"


def objective(model: Model, most: int = ALL, with_zeros: bool = False) -> str:
    terms = [(cost, name) for cost, name in zip(model.costs.tolist(), model.names, strict=True) if cost or with_zeros]
    return total([*terms, *[(model.constant, "")] * bool(model.constant)], most)


def row(model: Model, at: int, most: int = ALL) -> str:
    span = slice(*model.rows.indptr[at : at + 2])
    names = (model.names[column] for column in model.rows.indices[span])
    terms = (
        zip(model.rows.data[span].tolist(), names, strict=True) if span.stop > span.start else [(0.0, model.names[0])]
    )
    return between(model.row_low[at], total(terms, most), model.row_high[at])


def between(low: float, middle: str, high: float) -> str:
    if low == high:
        return f"{middle} = {numeral(low)}"
    if math.isinf(low):
        return f"{middle} ≤ {numeral(high).replace('inf', '∞')}"
    return f"{middle} ≥ {numeral(low)}" if math.isinf(high) else f"{numeral(low)} ≤ {middle} ≤ {numeral(high)}"


def statements(model: Model, most: int = ALL) -> Iterator[str]:
    """`most` is the number of terms at which a sum is cut short. Uncut, they can be read back."""
    is_whole = most == ALL
    yield f"{'max' if model.maximize else 'min'} {model.symbol} = {objective(model, most, with_zeros=is_whole)}"
    for number, name in enumerate(model.row_names):
        # Without a name, a row of one variable would be taken for a bound, and could loosen the variable's own.
        is_bare = is_whole and model.rows.indptr[number + 1] - model.rows.indptr[number] == 1
        yield f"{f'{name or number + 1}: ' * bool(name or is_bare)}{row(model, number, most)}"
    is_plain = model.is_binary | ((model.low == 0) & np.isinf(model.high))
    for at in np.flatnonzero(~is_plain):
        low, high, name = model.low[at], model.high[at], model.names[at]
        yield f"−∞ ≤ {name} ≤ {numeral(high).replace('inf', '∞')}" if math.isinf(low) else between(low, name, high)
    kinds = {
        "≥ 0 and integer": is_plain & model.whole & ~model.is_binary,
        "≥ 0": is_plain & ~model.whole,
        "integer": ~is_plain & model.whole,
        "binary": model.is_binary,
    }
    for kind, are_so in kinds.items():
        if names := [model.names[at] for at in np.flatnonzero(are_so)]:
            yield f"{', '.join(names[:most])}{', …' * (len(names) > most)} {kind}"
