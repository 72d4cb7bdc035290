"""Numbers as people, spreadsheets and Fortran spell them."""

import re
from collections.abc import Iterable

from b3explore.errors import AmbiguousInput, Choice, InputError

_SPELLING = str.maketrans(
    {**dict.fromkeys("−–—‐‑﹣－", "-"), **dict.fromkeys("\u00a0\u2009\u202f", " "), "’": "'", "＋": "+", "．": "."}
    | dict.fromkeys("\u200b\u200e\u200f\ufeff")
)
_PLAIN = re.compile(r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?")
_TIMES_TEN = re.compile(r" ?[×x*·] ?10(?:\^\(?([-+]?\d+)\)?|([⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+))$")
_SUPERSCRIPTS = str.maketrans("⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹", "-+0123456789")
_COMPLEX = re.compile(r"\(?(?:([-+]?[\d.,]+(?:[eE][-+]?\d+)?) ?(?=[-+]))?([-+]?) ?([\d.,]+(?:[eE][-+]?\d+)?)[ij]\)?")
_MISSING = re.compile(r"[-+]?(nan|inf|infinity|∞)|n/?a|n\.a\.?|null|none|-+|\?+|\.+|#[a-z/0]+[!?]|#n/a|#{3,}", re.I)
_LONGEST = 400
NESTED = "#LIST!"  # stands for a list or an object in a JSON table
UNCALCULATED = "#UNCALCULATED!"  # stands in a workbook's cell for a formula that has no value


class Native(str):
    """A number that its file stored as a number, spelled by Python: no decimal mark is in doubt."""

    __slots__ = ()


def _pattern(mark: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{group} ']\d{{3}})+|\d+)"
    return re.compile(rf"([-+]?) ?({whole}(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eEdD]([-+]?\d{{1,9}}))? ?(%?)")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def parse(cell: str, decimal: str) -> float | complex | None:
    """The number in a cell, or None."""
    if isinstance(cell, Native) or (decimal == "." and _PLAIN.fullmatch(cell)):
        return float(cell)
    if len(cell) > _LONGEST:
        return None
    cell = cell.translate(_SPELLING).strip()
    if found := _COMPLEX.fullmatch(cell):
        real, imaginary = parse(found[1] or "0", decimal), parse(found[2] + found[3], decimal)
        return None if real is None or imaginary is None else complex(real, imaginary)
    if cell.startswith("(") and cell.endswith(")"):  # an accountant's minus
        cell = "-" + cell[1:-1]
    elif cell.endswith("-"):
        cell = "-" + cell[:-1]
    cell = _TIMES_TEN.sub(lambda power: "e" + (power[1] or power[2].translate(_SUPERSCRIPTS)), cell)
    if not (found := _PATTERNS[decimal].fullmatch(cell)):
        return None
    sign, digits, exponent, percent = found.groups()
    digits = re.sub(f"[^\\d{decimal}]", "", digits).replace(",", ".")
    return float(f"{sign}{digits}e{int(exponent or 0) - 2 * len(percent)}")


def is_number(cell: str) -> bool:
    return parse(cell, ".") is not None or parse(cell, ",") is not None


def is_missing(cell: str) -> bool:
    """NaN, #DIV/0! and the like: these stand where a number should be, and are no names."""
    return bool(_MISSING.fullmatch(cell.translate(_SPELLING)))


def is_value(cell: str) -> bool:
    return is_number(cell) or is_missing(cell)


def decimal_mark(cells: Iterable[tuple[str, str]], usual: str | None) -> str:
    """The mark that the cells, each with its place, agree on. `usual` settles spellings like 1.234."""
    evidence: dict[str, tuple[str, str]] = {}
    doubtful = None
    for cell, place in cells:
        if ("," in cell or ("." in cell and "." not in evidence)) and not isinstance(cell, Native):
            marks = [mark for mark in ".," if parse(cell, mark) is not None]
            if len(marks) == 1:
                evidence.setdefault(marks[0], (cell, place))
            elif marks and ("," in cell or usual != "."):
                doubtful = doubtful or (cell, place)
    if len(evidence) == 2:
        (point, here), (comma, there) = evidence["."], evidence[","]
        raise InputError(f"Decimal marks are mixed: {point!r} in {here}, but {comma!r} in {there}. Use one throughout.")
    if doubtful and not evidence:
        raise AmbiguousInput(
            f"In {doubtful[0]!r} ({doubtful[1]}) the mark could be a decimal mark or separate thousands.",
            [Choice(f"It is {parse(doubtful[0], mark):.15g}", {"decimal": mark}) for mark in ",."],
        )
    return next(iter(evidence), ".")
