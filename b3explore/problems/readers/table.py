"""From rows of cells to a matrix: finding the numbers among titles, headers, labels and notes."""

import cmath
import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from b3explore import text
from b3explore.errors import InputError
from b3explore.problems import limits
from b3explore.problems.readers import numerals
from b3explore.problems.readers.options import Options

# What people write above a column of names.
_CORNER = re.compile(
    r"|#|unnamed: 0|(row|tag|sensor|measurement|variable|output)?[ _.]?(s|names?|labels?|id|index|idx|no\.?|nr\.?|number)?"
    r"|stage|node",
    re.I,
)
_UNIT = re.compile(r"units?|\[.*\]|\(.*\)", re.I)
_WHOLE = re.compile(r"\d{1,18}")


class Line(NamedTuple):
    number: int
    cells: list[str]

    @property
    def filled(self) -> int:
        return sum(map(bool, self.cells))


@dataclass
class Table:
    values: np.ndarray
    labels: list[str] | None = None
    column_labels: list[str] | None = None
    notes: list[str] = field(default_factory=list)


def read_table(lines: list[Line], options: Options, spaced: bool = False, usual_decimal: str | None = ".") -> Table:
    """`spaced` says that blanks parted the cells, so that a title falls into cells as well."""
    lines = [line for line in lines if any(line.cells)]
    indent = min((next(at for at, cell in enumerate(line.cells) if cell) for line in lines), default=0)
    lines = [Line(line.number, _trimmed(line.cells[indent:])) for line in lines]
    above, body, below = _find_body(lines, spaced)
    width = Counter(len(line.cells) for line in body).most_common(1)[0][0]
    header, skipped = _find_header(above, body, width, options, spaced)
    if header and len(header) > width and not spaced:
        width = len(header)
    limits.check_shape(len(body), max(1, width - 1))
    is_short_header = header is not None and len(header) == width - 1  # as R writes it
    names = [""] * is_short_header + header + [""] * width if header else None
    label_at, columns, unused = _find_columns(body, names, width, options)
    labels = None if label_at is None else [_cell(line, label_at) or f"y{at + 1}" for at, line in enumerate(body)]
    column_labels = _unique([names[at] or f"u{n + 1}" for n, at in enumerate(columns)]) if names else None
    table = Table(np.zeros(0), labels, column_labels)
    table.values = _numbers(table, body, columns, width, options.decimal, usual_decimal)
    if left_out := [str(line.number) for line in skipped + below]:
        table.notes.append(f"skipped as text: line{'s' * (len(left_out) > 1)} {text.listing(left_out)}")
    if unused:
        table.notes.append(
            f"skipped as text or numbering: column {text.listing([str(at + indent + 1) for at in unused])}"
        )
    return _without_total(table)


def _cell(line: Line, at: int) -> str:
    return line.cells[at] if at < len(line.cells) else ""


def _trimmed(cells: list[str]) -> list[str]:
    while not cells[-1]:
        cells.pop()
    return cells


def _is_value(cell: str) -> bool:
    return numerals.is_number(cell) or numerals.is_missing(cell)


def _is_data(line: Line, spaced: bool) -> bool:
    """Whether numbers fill a fair part of what follows the label."""
    cells = [cell for cell in line.cells[1:41] if cell] or line.cells
    is_units = not line.cells[0] or _UNIT.fullmatch(line.cells[0]) or line.cells[0] == "-"  # where "-" means none
    numbers = sum(map(numerals.is_number if is_units else _is_value, cells))
    return numbers * 2 > len(cells) if spaced and len(cells) != 2 else numbers * 3 >= len(cells)


def _is_comment(line: Line, labelled: bool, spaced: bool) -> bool:
    """%CO2 and #3 are fair labels, so among labelled rows such a line with numbers is data."""
    first = line.cells[0]
    if not first.startswith(("#", "%", "//")) or numerals.is_missing(first):
        return False
    return not labelled or first.startswith(("# ", "//")) or first in ("#", "%") or not _is_data(line, spaced)


def _find_body(lines: list[Line], spaced: bool) -> tuple[list[Line], list[Line], list[Line]]:
    """The lines above the numbers, those with them, and the notes among and below them."""
    sample = [line for line in lines[-300:] if _is_data(line, spaced)] or [
        line for line in lines if _is_data(line, spaced)
    ]
    plain = [line for line in sample if not line.cells[0].startswith(("#", "%"))] or sample
    labelled = sum(not _is_value(line.cells[0]) for line in plain) * 2 > len(plain)
    comments = {line.number for line in lines if _is_comment(line, labelled, spaced)}
    widths = Counter(len(line.cells) for line in sample if line.number not in comments)
    if not widths:
        raise InputError("It holds no numbers. Give a table with a row of gains for each candidate.")
    width, kept = widths.most_common(1)[0][0], [line for line in lines if line.number not in comments]
    start = next(at for at, line in enumerate(kept) if len(line.cells) == width and _is_data(line, spaced))
    is_set_off = start + 1 < len(kept) and kept[start + 1].number > kept[start].number + 1
    if is_set_off and not labelled and not _is_value(kept[start].cells[0]) and len(plain) > 2:
        start += 1  # a title such as "Run 12"
    # A short first row is a fault to report, not a title to skip.
    while start and kept[start - 1].number + 1 == kept[start].number and _is_data(kept[start - 1], spaced):
        start -= 1
    end = len(kept)
    while not _is_data(kept[end - 1], spaced):
        end -= 1
    # Trailing text is a note if a blank line sets it off or it reads like one; otherwise a row lacks its numbers.
    while end < len(kept) and kept[end].number == kept[end - 1].number + 1 and not _is_prose(kept[end], width, spaced):
        end += 1
    first = kept[start].number
    notes = [line for line in lines if line.number > first and line.number in comments] + kept[end:]
    return [line for line in lines if line.number < first], kept[start:end], notes


def _is_prose(line: Line, width: int, spaced: bool) -> bool:
    words = " ".join(line.cells)
    return (":" in words or words.endswith(".") or len(words.split()) > 4) and (
        line.filled < width or (spaced and line.filled != width)
    )


def _find_header(
    above: list[Line], body: list[Line], width: int, options: Options, spaced: bool
) -> tuple[list[str] | None, list[Line]]:
    """The column names and the lines skipped. A header of numbers is moved out of `body`."""

    def names(line: Line) -> list[str]:
        cells = [line.cells[0].lstrip("#% "), *line.cells[1:]]
        return cells[1:] if spaced and not cells[0] else cells

    def fits(line: Line) -> bool:
        cells, filled = names(line), sum(map(bool, body[-1].cells))
        if len(cells) == width - 1 and _is_value(body[-1].cells[0]) and line.cells[0][:1] in "#%":
            return False
        if len(cells) == width - 1 and _is_value(body[-1].cells[0]):  # row numbers, as R writes them?
            return len(body) > 1 and _numbering([_cell(row, 0) for row in body]) == "consecutive"
        if _is_data(line, spaced) and not line.cells[0].startswith(("#", "%")):
            return False
        is_title = sum(map(bool, cells)) == 1 and cells[0] and filled > 1 and not (spaced and width == 2)
        return (
            not is_title
            and cells[-1:] != ["="]
            and (width - 1 <= len(cells) <= width or (len(cells) > width and not spaced and line.filled > width))
        )

    if options.header is False:
        return None, above
    near = [line for line in above[-2:] if fits(line)]
    if near and near[-1] is not above[-1]:
        last = above[-1]
        # pandas puts the name of the index on a line of its own.
        is_index_name = not near[0].cells[0] or len(near[0].cells) < width
        if (
            last.number == near[0].number + 1
            and last.filled == 1
            and not is_index_name
            and last.cells[0][0] not in "#%"
        ):
            body.insert(0, above.pop())
        elif last.filled > 1:
            near = []
    if len(near) == 2 and near[0].number + 1 == near[1].number:
        if _UNIT.fullmatch(near[1].cells[0]) or _UNIT.fullmatch(near[1].cells[-1]) or near[1].cells[0] in ("", "-"):
            near.pop()
        elif not spaced and near[0].filled >= width and near[0].cells[0][:1] not in ("#", "%"):
            raise InputError(
                f"Line {near[1].number} has no numbers ({', '.join(near[1].cells)[:60]!r}), and follows what looks "
                "like the header. Keep one header line, and give every row its numbers."
            )
    if len(body) > 1 and not (near and options.header) and _starts_with_header(body, options, bool(near)):
        return body.pop(0).cells, above
    return (names(near[-1]), [line for line in above if line is not near[-1]]) if near else (None, above)


def _starts_with_header(body: list[Line], options: Options, has_header: bool) -> bool:
    """Whether a first row of numbers really names the columns."""
    first, rest = body[0].cells, body[1:200]
    if options.header or has_header:
        return bool(options.header)
    labelled = not _is_value(rest[0].cells[0])
    if not first[0]:
        return labelled or _numbering([line.cells[0] for line in rest]) is not None
    if len(first) > 1 and first[0].lower() in ("name", "names", "label", "labels", "id", "index", "tag", "sensor"):
        return True
    if len(first) == len(rest[0].cells) - 1 and _numbering(first) == "consecutive":
        return labelled or _numbering([line.cells[0] for line in rest]) == "consecutive"
    names, others = first[labelled:], [cell for line in rest for cell in line.cells[labelled:]]
    if len(names) > 1 and _numbering(names) and _whole_share(others) < (1e-9 if len(names) < 4 else 0.3):
        raise InputError(
            f"The first row ({', '.join(first)[:40]}) could be numbers or the names of the columns. "
            "Say which: header=True (--header) for names, header=False (--no-header) for numbers."
        )
    return False


def _numbering(cells: list[str]) -> str | None:
    if not all(map(_WHOLE.fullmatch, cells)):
        return None
    numbers = list(map(int, cells))
    if numbers[0] <= 1 and all(after == before + 1 for before, after in pairwise(numbers)):
        return "consecutive"
    return "rising" if all(after > before for before, after in pairwise(numbers)) else None


def _whole_share(cells: list[str]) -> float:
    return sum(bool(_WHOLE.fullmatch(cell.lstrip("-+"))) for cell in cells) / max(len(cells), 1)


def _find_columns(
    body: list[Line], names: list[str] | None, width: int, options: Options
) -> tuple[int | None, list[int], list[int]]:
    """The column of labels, those of numbers, and those that are neither."""
    used = [at for at in range(width) if (names and names[at]) or any(_cell(line, at) for line in body)]

    def is_text(at: int) -> bool:
        cells = [cell for line in body[:200] if (cell := _cell(line, at))]
        if at == used[0]:
            return sum(not _is_value(cell) for cell in cells) * 2 > len(cells)
        # "1.5 kg" is a number gone wrong, which must be reported.
        return any(not _is_value(cell) for cell in cells) and not any(
            re.match(r"[-+−(<>~$€£]? ?[.,]?\d", cell) for cell in cells
        )

    worded = [] if options.labels is False else [at for at in used if is_text(at)]
    first = [_cell(line, used[0]) for line in body]
    if used[0] in worded or options.labels is False or len(used) == 1:
        is_numbering = False
    elif options.labels or (
        names
        and _CORNER.fullmatch(names[used[0]])
        and names[used[0]].lower() != "s"
        and not any("." in cell for cell in first if names[used[0]])
    ):
        is_numbering = True
    else:
        kind, others = _numbering(first), [cell for line in body[:200] for cell in line.cells[used[0] + 1 :]]
        is_numbering = kind == "consecutive" and used[1] in worded
        signs = (kind == "consecutive") + (_whole_share(others) < 0.5)
        if kind and not is_numbering and len(body) >= {2: 3, 1: 5, 0: limits.SIDE}[signs]:
            raise InputError(
                f"The first column ({', '.join(first[:3])}, …) could be numbers or the names of the rows. "
                "Say which: labels=True (--labels) for names, labels=False (--no-labels) for numbers."
            )
    label_at = worded[0] if worded else used[0] if is_numbering else None
    unused = sorted({*worded, *used[:is_numbering]} - {label_at})
    if not (columns := [at for at in used if at != label_at and at not in unused]):
        raise InputError("It holds no numbers beside the labels. Give a row of gains for each candidate.")
    return label_at, columns, unused


def _unique(names: list[str]) -> list[str]:
    seen: Counter[str] = Counter()
    return [name if seen.update([name]) or seen[name] == 1 else f"{name} ({seen[name]})" for name in names]


def _numbers(
    table: Table, body: list[Line], columns: list[int], width: int, decimal: str | None, usual: str | None
) -> np.ndarray:
    def row_name(row: int) -> str:
        return f"row {table.labels[row][:40] if table.labels else f'y{row + 1}'} (line {body[row].number})"

    decimal = decimal or numerals.decimal_mark(
        ((_cell(line, at), place) for row, line in enumerate(body) for place in [row_name(row)] for at in columns),
        usual,
    )
    if decimal == ",":
        table.notes.append("decimal comma")
    values = []
    for row, line in enumerate(body):
        if not columns[-1] < len(line.cells) <= width:
            column = table.column_labels[-1] if table.column_labels else f"u{len(columns)}"
            fault = "too long" if len(line.cells) > width else f"short, with nothing in column {column}"
            raise InputError(
                f"The {row_name(row)} is {fault}: it has {text.count(len(line.cells), 'cell')} where {width} are "
                "expected. Give every row one number per column."
            )
        values.append([numerals.parse(line.cells[at], decimal) for at in columns])
        for place, value in enumerate(values[-1]):
            if value is None or not cmath.isfinite(value):
                column = table.column_labels[place][:40] if table.column_labels else f"u{place + 1}"
                raise InputError(f"In {row_name(row)}, column {column}, {_fault(line.cells[columns[place]], value)}")
    return np.array(values)


def _fault(cell: str, value: complex | None) -> str:
    if not cell:
        return "the cell is empty. Enter its number, which may be 0."
    if value is not None or cell.lower().lstrip("+-") in ("nan", "inf", "infinity"):
        return f"{cell[:40]!r} is not finite in double precision. Replace it with the real gain, or delete the row."
    return f"{cell[:40]!r} is not a number. Replace it with the gain, or delete the row."


def _without_total(table: Table) -> Table:
    values, labels = table.values, table.labels
    if labels and len(labels) > 2 and labels[-1].lower().rstrip(":") in ("total", "totals", "sum"):
        with np.errstate(all="ignore"):
            if np.allclose(values[:-1].sum(axis=0), values[-1], rtol=1e-3, atol=0):
                return Table(
                    values[:-1], labels[:-1], table.column_labels, [*table.notes, "skipped: the row of totals"]
                )
    return table
