"""The evidence that a row or column is not of gains. It rules on nothing: `roles` weighs it.

Most of it is in the numbers and in the pattern of the names, so that it holds in any language. The few words
here are those that pandas, R and English spreadsheets put in such places.
"""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import Any, Literal, NamedTuple

import numpy as np

from b3explore.problems.readers import numerals

_WHOLE = re.compile(r"\d{1,18}")
_UNIT = re.compile(r"units?|\[.*\]|\(.*\)|-|", re.I)
_NAMES = re.compile(
    r"#|unnamed: 0|stage|node|(row|tag|sensor|measurement|variable|output)s?"
    r"|((row|tag|node|sensor|measurement|variable|output)[ _.]?)?(names?|labels?|id|index|idx|no\.?|nr\.?|number)",
    re.I,
)
_REMARKS = re.compile(r"(note|comment|remark|description|unit)s?", re.I)
_COUNT = re.compile(r"\d+(?:[.,]\d+)?(?:st|nd|rd|th)?|(?<=[ _-])(?:[ivx]{2,}|[a-w])$")
_AXIS = re.compile(r"(?<![a-z])[xyz](?![a-z])")
_BRACKETED = re.compile(r" ?[(\[][^(\[]*[)\]]$")
_SPREAD = partial(np.std, ddof=1)
_SUMMARIES: dict[str, Callable[..., Any]] = {
    **dict.fromkeys(("total", "totals", "sum"), np.sum),
    **dict.fromkeys(("mean", "average", "avg"), np.mean),
    **dict.fromkeys(("max", "maximum"), np.max),
    **dict.fromkeys(("min", "minimum"), np.min),
    **dict.fromkeys(("std", "stdev", "std dev", "sd"), _SPREAD),
}
FEWEST_ROWS = 5  # with fewer, any pattern may be chance
_EDGE_ROWS, _EDGE_COLUMNS = 3, 20  # strays stand at a table's edges
_LARGER_COLUMN, _LARGER_ROW = 20, 4


class Sign(NamedTuple):
    """A weight of 1 is common among real gains too; 2 is not."""

    weight: int
    words: str


NONE = Sign(0, "")
IDENTIFIERS, WHOLE = Sign(2, "distinct whole numbers among decimals"), Sign(1, "whole numbers among decimals")


def is_unit(cell: str) -> bool:
    return bool(_UNIT.fullmatch(cell)) and not numerals.is_number(cell)


def heads_names(cell: str) -> bool:
    return bool(_NAMES.fullmatch(cell))


def heads_remarks(cell: str) -> bool:
    return bool(_REMARKS.fullmatch(cell))


def numbering(cells: Sequence[str]) -> Literal["consecutive", "rising"] | None:
    """Whether the cells look like a count from 0 or 1, or like tag numbers."""
    if not cells or not all(map(_WHOLE.fullmatch, cells)):
        return None
    steps = {after - before for before, after in pairwise(map(int, cells))}
    if int(cells[0]) <= 1 and steps <= {1}:
        return "consecutive"
    return "rising" if min(steps, default=1) > 0 else None


def whole_share(cells: Sequence[str]) -> float:
    return sum(bool(_WHOLE.fullmatch(cell.lstrip("-+"))) for cell in cells) / max(len(cells), 1)


def stem(name: str) -> str:
    """A name without what counts it: "mode #" for "Mode 2 (11.8 Hz)"."""
    short = _BRACKETED.sub("", name := name.strip().lower()[:200])
    return _COUNT.sub("#", short if _COUNT.search(short) else name)


class Series:
    """The names that count, as Mode 1, Mode 2 and Mode 3 do. The longest run of them is the `main` one."""

    def __init__(self, names: Sequence[str]) -> None:
        stems = [stem(name) for name in names]
        self.counts = Counter({key: count for key, count in Counter(stems).items() if "#" in key and count > 1})
        self.main = max(reversed(self.counts), key=self.counts.__getitem__, default=None)
        self.members = [at for at, key in enumerate(stems) if key == self.main]
        self.share = self.counts.total() / max(len(names), 1)
        self.example = names[self.members[0]][:30] if self.members else ""
        # FIC101 and FIC205 are tags that happen to be alike, and so may F1 and F2 be.
        self.is_tags = bool(re.search(r"(?<![\d.,])\d{3}(?![\d.,]| ?Hz)", _BRACKETED.sub("", self.example)))
        self.is_worded = bool(re.search(r"[a-z]{3}|[A-Z]{4}|[^\x00-\xff]|Hz", self.example)) and not self.is_tags

    def holds(self, name: str) -> bool:
        return stem(name) in self.counts


def of_columns(values: np.ndarray, titles: Sequence[str], series: Series) -> dict[int, list[Sign]]:
    """What speaks against each column that stands out: its heading first, then its numbers."""
    width = len(titles)
    places = sorted({*range(width)[:_EDGE_COLUMNS], *range(width)[-_EDGE_COLUMNS:]} - set(series.members))
    step, sample, found = max(1, width // 200), values[:: max(1, len(values) // 2000)], {}
    for at in places if width > 1 else ():
        others = sample[:, series.members[::step] or [other for other in range(0, width, step) if other != at]]
        column = values[np.isfinite(values[:, at]), at]
        signs = [_heading(at, titles, series), _axis(at, titles)]
        if len(column) >= 0.8 * len(values) and not column.imag.any():
            signs += [_spelling(column.real, others), _size(column.real, others, bool(signs[0].weight))]
        found[at] = signs
    for at in _joint_key(values, series):
        found[at] = [*found[at][:2], IDENTIFIERS]
    return found


def _heading(at: int, titles: Sequence[str], series: Series) -> Sign:
    if not series.members or series.holds(titles[at]):
        return NONE
    precedes = at < series.members[0] and "#" not in stem(titles[at])  # P1 before T1, T2, T3 is only another tag
    is_telling = len(series.members) > 2 and not series.is_tags and (series.is_worded or precedes)
    return Sign(1 + is_telling, f"a heading outside the pattern of {series.example}")


def _axis(at: int, titles: Sequence[str]) -> Sign:
    """One of X, Y and perhaps Z, with columns of another kind after them."""
    own, *near = (_AXIS.sub("*", title.lower(), 1) for title in (titles[at], *titles[max(at - 2, 0) : at + 3]))
    is_axis = "*" in own and near.count(own) > 1 and not re.search(r"\d", own)
    is_last_alike = re.search(r"(?<![a-z])[a-z]?[xyz](?![a-z])", titles[-1].lower())
    return Sign(1, "the name of a coordinate") if is_axis and not is_last_alike else NONE


def _is_whole(values: np.ndarray) -> np.ndarray:
    return (values == np.round(values.real)) & (np.abs(values) < 1e15)


def _are_decimals(values: np.ndarray) -> bool:
    """Zeros say nothing, since many gains are exactly that."""
    telling = values[np.isfinite(values) & (values != 0)]
    return bool(telling.size) and _is_whole(telling).mean() < 0.3


def _spelling(column: np.ndarray, others: np.ndarray) -> Sign:
    """The strongest of the patterns that identifiers and positions have. They overlap, so only one counts."""
    count, steps, distinct = len(column), np.diff(column), len(np.unique(column))
    if (others == 1).all(axis=0).any() and (steps > 0).all() and not _is_whole(column).all():
        return NONE  # 1, x, x²: a polynomial basis
    is_whole = count > 2 and _is_whole(column).all() and column.min() >= 0 and _are_decimals(others)
    is_count = is_whole and column[0] <= 1 and (steps == 1).all()
    if is_count or (is_whole and distinct == count >= FEWEST_ROWS + (steps <= 0).any()):
        return IDENTIFIERS
    if count < FEWEST_ROWS:
        return NONE
    if _is_even(steps) and _are_decimals(others):
        return Sign(2, "evenly spaced numbers")
    if is_whole and column.max() > 1:
        return WHOLE
    if distinct > 2 and ((steps >= 0).all() or (steps <= 0).all()):
        return Sign(1, "numbers in order")
    filled = column[(column != 0) & (np.abs(column) != 1)]  # a sparse gain repeats those too
    is_gridded = (distinct == 1 or 0 < 2 * len(np.unique(filled)) <= len(filled)) and _are_decimals(others)
    is_gridded = is_gridded and 2 * len(np.unique(others[:, -1])) > len(others)
    return Sign(1, "few different numbers") if is_gridded else NONE


def _is_even(steps: np.ndarray) -> bool:
    return bool(len(steps) > 1 and steps[0] and (np.abs(steps - steps.mean()) <= 0.02 * abs(steps.mean())).all())


def _scales(values: np.ndarray, axis: int) -> np.ndarray:
    """The typical size of each row or column, leaving out zeros."""
    sizes = np.ma.masked_where(~np.isfinite(values) | (values == 0), np.abs(values))
    return np.ma.median(sizes, axis=axis).compressed()


def _size(column: np.ndarray, others: np.ndarray, has_odd_heading: bool) -> Sign:
    """Other units alone make no stray, but prices, positions and nominal values are also all positive."""
    own, rest = _scales(column[:, None], 0), np.sort(_scales(others, 0))
    if column.min() < 0 or not own.size or not rest.size or len(column) < FEWEST_ROWS:
        return NONE
    is_alone = len(column) >= 8 and ((others.real < 0).any(axis=0) & (others.real > 0).any(axis=0)).mean() >= 0.5
    if own[0] >= _LARGER_COLUMN * rest[(len(rest) - 1) // 2]:
        return Sign(2 if is_alone else 1, "far larger numbers, none of them negative")
    is_telling = is_alone and has_odd_heading and len(np.unique(column)) >= 12
    return Sign(1, "no negative numbers") if is_telling else NONE


def _joint_key(values: np.ndarray, series: Series) -> range:
    """First columns of whole numbers that tell the rows apart only together, as a node and a direction do."""
    for width in range(1, min(4, values.shape[1], *(first + 1 for first in series.members[:1]))):
        block = values[:, :width]
        if len(block) <= FEWEST_ROWS or not (_is_whole(block) & (block.real > 0)).all():
            break
        if len(np.unique(block.real, axis=0)) == len(block):
            return range(width if width > 1 and _are_decimals(values[:, width:]) else 0)
    return range(0)


def of_rows(values: np.ndarray, labels: Sequence[str], titles: Sequence[str]) -> dict[int, list[Sign]]:
    """What speaks against each of the first and last rows, as far in as something does."""
    edge = min(_EDGE_ROWS, (len(values) - 3) // 2)
    if len(values) < FEWEST_ROWS:
        return {}
    values = values[:, :2000]
    inner = slice(edge, -edge, max(1, len(values) // 2000))
    series, found = Series(labels[inner]), {}
    for rows in (range(edge), range(len(values) - 1, len(values) - 1 - edge, -1)):
        for row in rows:
            if series.holds(labels[row]):
                break
            odd = _label(labels[row], labels[inner], series)
            found[row] = [odd, *_row_numbers(values[row], values[inner], bool(odd.weight), Series(titles[:200]))]
            if sum(sign.weight for sign in found[row]) < 2 and not odd.weight:
                break
    return found


def _label(label: str, others: Sequence[str], series: Series) -> Sign:
    if series.share >= 0.8 and (len(series.counts) == 1 or "#" not in stem(label)):
        return Sign(1, f"a label outside the pattern of {series.example}")
    if _BRACKETED.search(label) and not any(map(_BRACKETED.search, others)):
        return Sign(1, "a unit in its label")
    return Sign(1, "no label") if not label and all(others) else NONE


def _row_numbers(row: np.ndarray, others: np.ndarray, has_odd_label: bool, columns: Series) -> list[Sign]:
    """Frequencies, damping ratios, masses and nominal values are positive, and mostly of their own size."""
    scales = _scales(others, 1)
    if not (np.isfinite(row) & (row.imag == 0) & (row.real > 0)).all() or not scales.size or len(row) < 2:
        return []
    row, signs, are_modes = row.real, [], columns.is_worded and columns.share == 1
    if np.median(row) >= _LARGER_ROW * scales.max():
        signs.append(Sign(1, "far larger numbers"))
    elif has_odd_label and not are_modes and np.median(row) * _LARGER_COLUMN <= np.median(scales):
        signs.append(Sign(1, "far smaller numbers"))
    steps, is_long = np.diff(row), len(row) > FEWEST_ROWS
    if _is_whole(row).all() and len(np.unique(row)) == len(row) > 2 and _are_decimals(others):
        signs.append(Sign(1 + is_long, IDENTIFIERS.words))
    elif (steps > 0).all() and (len(row) > 2 or are_modes) and (np.diff(others.real) > 0).all(axis=1).mean() < 0.5:
        signs.append(Sign(1, "numbers that rise from column to column"))
    if has_odd_label and are_modes and (others.real < 0).any():
        signs.append(Sign(1, "no negative number"))
    return signs


def summary(values: np.ndarray, labels: Sequence[str]) -> tuple[int, bool]:
    """How many last rows are totals, means or the like of the rest, and whether their labels bear that out."""
    values = np.asfortranarray(values[:, :: max(1, values.size // 500_000)])
    for count in range(min(6, len(values) - 2), 0, -1):
        rest, last, names = values[:-count], values[-count:], labels[-count:]
        named = [_SUMMARIES.get(name.lower().rstrip(":.")) for name in names]
        slack = 1e-3 * np.abs(rest).max(axis=0)
        agree = partial(np.allclose, rtol=1e-2)
        if all(how and agree(how(rest, axis=0), row, atol=slack.max()) for how, row in zip(named, last, strict=True)):
            return count, True
        series = Series(labels[:-count][-200:])
        if len(rest) < FEWEST_ROWS or rest.shape[1] < 2 or any(map(series.holds, names)):
            continue
        if not _are_decimals(rest) and not all(names):
            continue  # small whole numbers add up by chance
        figures = {how: how(rest, axis=0) for how in set(_SUMMARIES.values())}
        kinds = [{how for how in figures if agree(figures[how], row, atol=slack)} for row in last]
        is_telling = (np.abs(last) > 20 * slack).any() and (np.ptp(np.abs(rest), axis=0) > 200 * slack).all()
        if is_telling and all(kinds) and any(found - {np.max, np.min} for found in kinds):
            return count, series.share >= 0.8
    return 0, False
