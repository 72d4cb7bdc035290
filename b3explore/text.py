"""Numbers, counts and lists of names as people read them."""

import math
import sys
from collections.abc import Sequence


def number(value: float, digits: int = 4) -> str:
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    shown = f"{value + 0.0:.{digits}g}"
    if "e" in shown:
        mantissa, exponent = shown.split("e")
        shown = f"{float(shown):.0f}" if 0 < int(exponent) < 6 else f"{mantissa}e{int(exponent)}"
    return shown.replace("-", "−")


def told_apart(first: float, second: float) -> tuple[str, str]:
    """Both numbers, with as many digits as it takes to see that they differ."""
    for digits in (4, 6, 8, 10, 12, 15, 17):
        shown = number(first, digits), number(second, digits)
        if shown[0] != shown[1]:
            return shown
    return number(first), number(second)


def count(total: int, noun: str = "") -> str:
    """A count of any size: C(m, n) can outgrow both a float and `str`."""
    if total < 10**13:
        shown = f"{total:,}"
    else:
        exponent, fraction = divmod(math.log10(total), 1)
        shown = f"{10**fraction:.2f}e{exponent:.0f}"
    return f"{shown} {noun}{'' if total == 1 else 's'}" if noun else shown


def percent(share: float) -> str:
    return f"{100 * share:,.0f} %" if 1 <= share < math.inf else f"{number(100 * share, 3)} %"


def listing(names: Sequence[str], most: int = 6) -> str:
    if len(names) > most:
        return f"{', '.join(names[: most - 1])} and {len(names) - most + 1:,} more"
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def for_stdout(words: str) -> str:
    """The words as `print` can write them. Redirected output on Windows has no Greek letters, nor a real minus."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    try:
        words.encode(encoding)
    except UnicodeError:
        return words.replace("−", "-").replace("∞", "inf").encode(encoding, "namereplace").decode(encoding)
    return words


def inert_cell(text: str) -> str:
    """A CSV cell that a spreadsheet shows as text instead of running it as a formula."""
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text
