"""The one place that rules what each line and column of a table is, and says why.

`decide` goes from what is certain to what is inferred: the user's word, the file's own marks and layout, the
cells' text, and last the numbers. The first ruling on a line or column stands.
"""

import re
from collections import defaultdict
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from b3explore import text
from b3explore.errors import InputError
from b3explore.problems import limits
from b3explore.problems.readers import numerals, questions, signs
from b3explore.problems.readers.grid import Line
from b3explore.problems.readers.options import Options, pick
from b3explore.problems.readers.outline import SAMPLE, Outline
from b3explore.problems.readers.sheet import Role, Ruling, Sheet

# "1.5 kg" and "<0.1" are numbers gone wrong, which must be reported and not skipped as text.
_STARTS_LIKE_A_NUMBER = re.compile(r"[-+−(<>~$€£]? ?[.,]?\d")
GAINS, NAMES = Ruling(Role.GAINS), Ruling(Role.LABELS)
AS_ASKED, HIDDEN = Ruling(Role.SKIPPED, "as asked"), Ruling(Role.SKIPPED, "hidden")
REMARKS = Ruling(Role.SKIPPED, "text")
# The weights of signs at which a column or first row is asked about. A last row is more often a real oddity.
DOUBT, DOUBT_AT_THE_END = 2, 3


class Asked(NamedTuple):
    """The columns that the user chose; None where they did not."""

    labels: list[int] | None
    gains: list[int] | None


def decide(sheet: Sheet, options: Options, is_part: bool = False) -> None:
    """Fill in the sheet, or ask. A part of a larger whole, such as a plant, is checked by its fit with the others."""
    _lines_by_layout(sheet, options)
    asked = _columns_as_asked(sheet, options)
    _columns_by_text(sheet)
    sheet.read_numbers(asked.gains)
    with np.errstate(all="ignore"):
        if not is_part:
            _columns_by_numbers(sheet)
        _first_column_by_count(sheet)
        _settle_columns(sheet, asked)
        questions.about_columns(sheet)
        _rows_by_numbers(sheet, is_part)
    questions.about_rows(sheet)


def _lines_by_layout(sheet: Sheet, options: Options) -> None:
    grid, lines = sheet.grid, list(sheet.grid.lines)
    numbers = {line.number for line in lines} or {1}
    skipped, kept = (
        set(pick(given, "line", numbers, grid.line_names)) for given in (options.skip_rows, options.keep_rows)
    )
    if both := skipped & kept:
        raise InputError(f"Line {min(both)} is both skipped and kept. Name it in one option only.")
    sheet.skipped_lines, sheet.kept_lines = skipped, kept
    sheet.rows |= dict.fromkeys(skipped, AS_ASKED) | dict.fromkeys(kept, GAINS)
    if skipped:
        gone = accumulate(line.number in skipped for line in lines)
        lines = [Line(*line[:2], count) for line, count in zip(lines, gone, strict=True) if line.number not in skipped]
    if grid.array is not None:
        body, width, titles = lines, grid.array.shape[1], []
    else:
        outline = Outline(lines, False if grid.bare else grid.header, grid.spaced)
        if outline.header and outline.header.number in kept:
            outline = Outline(lines, False, grid.spaced)
        wanted, width, titles = kept | {line.number for line in outline.body}, outline.width, outline.titles
        body = [line for line in lines if line.number in wanted]
        for line in lines:
            if line is outline.header:
                sheet.rows[line.number] = NAMES
            elif line.number not in wanted:
                place = "above the numbers" if line.number < body[0].number else "below the numbers"
                sheet.rows[line.number] = Ruling(Role.SKIPPED, "comment" if outline.is_comment(line) else place)
    limits.check_shape(len(body), max(1, width - 1))
    sheet.body, sheet.has_titles = body, bool(titles or grid.titles)
    sheet.titles = [*(grid.titles or titles), *[""] * width][:width]
    for line in body:
        if line.number in grid.hidden_lines:
            sheet.rows.setdefault(line.number, HIDDEN)
    if not sheet.rows_with(Role.GAINS):
        raise InputError("All its rows are hidden or skipped. Show some in a spreadsheet program, or skip fewer.")


def _columns_as_asked(sheet: Sheet, options: Options) -> Asked:
    sheet.used = [at for at, title in enumerate(sheet.titles) if title or any(line.cell(at) for line in sheet.body)]
    positions, names = {sheet.column_number(at): at for at in sheet.used}, defaultdict(list)
    for number, at in positions.items():
        if sheet.titles[at]:
            names[sheet.titles[at]].append(number)
    labels, gains = (
        None if given is None else [positions[number] for number in pick(given, "column", positions, lambda: names)]
        for given in (options.label_columns, options.columns)
    )
    if both := [sheet.column_name(at) for at in labels or () if at in (gains or ())]:
        raise InputError(f"{text.listing(both)} cannot hold both labels and gains. Name it in one option only.")
    sheet.columns |= dict.fromkeys(labels or (), NAMES) | dict.fromkeys(gains or (), GAINS)
    if sheet.grid.labels is not None and len(sheet.used) > 1:
        sheet.columns.setdefault(sheet.used[0], NAMES if sheet.grid.labels else GAINS)
    return Asked(labels, gains)


def _columns_by_text(sheet: Sheet) -> None:
    if sheet.grid.bare:
        return
    first, rows = sheet.used[0], [sheet.body[row] for row in sheet.rows_with(Role.GAINS)]
    worded = {at for at in sheet.used if sheet.grid.labels is not False and _is_text(sheet, rows, at)}
    for at in sheet.undecided:
        if at != first and signs.heads_remarks(sheet.titles[at]):
            sheet.columns[at] = REMARKS
        elif at in worded or (at == first and len(sheet.used) > 1 and _numbers_the_rows(sheet, rows, worded)):
            sheet.columns[at] = NAMES
        elif sheet.column_number(at) in sheet.grid.hidden_columns:
            sheet.columns[at] = HIDDEN


def _is_text(sheet: Sheet, rows: list[Line], at: int) -> bool:
    cells = [cell for line in rows[:SAMPLE] if (cell := line.cell(at))]
    words = sum(not numerals.is_value(cell) for cell in cells)
    if at == sheet.used[0]:
        return words * 2 > len(cells) or (words > 0 and signs.heads_names(sheet.titles[at]))
    return words > 0 and not any(map(_STARTS_LIKE_A_NUMBER.match, cells))


def _numbers_the_rows(sheet: Sheet, rows: list[Line], worded: set[int]) -> bool:
    """Whether a first column of numbers is plainly one of names, by its heading or by the names that follow it."""
    first, second, *rest = sheet.used
    title, cells = sheet.titles[first], [line.cell(first) for line in rows]
    is_whole = signs.whole_share([cell for cell in cells if cell]) == 1
    if sheet.has_titles and (not title or (signs.heads_names(title) and is_whole)):
        return True
    if second not in worded or signs.heads_remarks(sheet.titles[second]):
        return False
    return bool(signs.numbering(cells)) or (is_whole and not worded >= set(rest) and "-" not in "".join(cells))


def _columns_by_numbers(sheet: Sheet) -> None:
    numeric = sheet.numeric
    titles = [sheet.titles[at] for at in numeric]
    series = signs.Series(titles)
    found = signs.of_columns(sheet.values[np.ix_(sheet.rows_with(Role.GAINS), numeric)], titles, series)
    if sum(_weight(against) >= DOUBT for against in found.values()) == len(numeric):
        return  # there is no rest for them to be unlike
    named = sheet.columns_with(Role.LABELS)
    labels_repeat = bool(named) and not _tell_apart(sheet, named)
    for place, against in found.items():
        heading, at = against[0].weight, numeric[place]
        is_apart = heading > 1 or (heading and series.is_worded)
        could_name = signs.IDENTIFIERS in against or (labels_repeat and signs.WHOLE in against)
        if could_name and (is_apart or labels_repeat):
            sheet.columns.setdefault(at, Ruling(Role.LABELS, _words(against)))
        elif is_apart and not any(line.cell(at) for line in sheet.body):
            sheet.columns.setdefault(at, Ruling(Role.SKIPPED, "empty"))
        elif _weight(against) >= DOUBT:
            sheet.columns.setdefault(at, Ruling(Role.UNCLEAR, _words(against)))
        elif heading and len(series.members) > 2:
            sheet.columns.setdefault(at, Ruling(Role.GAINS, f"has {_words(against)}, but is read as gains"))


def _first_column_by_count(sheet: Sheet) -> None:
    """1, 2, 3 … down the side of a typed table is doubtful even among whole numbers, and in a plant's parts."""
    first = sheet.used[0]
    if sheet.grid.bare or len(sheet.used) < 2 or not (kind := signs.numbering([row.cell(first) for row in sheet.body])):
        return
    others = [cell for line in sheet.body[:SAMPLE] for cell in line.cells[first + 1 :]]
    count = (kind == "consecutive") + (signs.whole_share(others) < 0.5)
    # The fewer the signs, the more rows it takes to rule out chance.
    if count and len(sheet.body) >= 7 - 2 * count:
        sheet.columns.setdefault(first, Ruling(Role.UNCLEAR, "rising whole numbers"))


def _settle_columns(sheet: Sheet, asked: Asked) -> None:
    """What nothing spoke against holds gains, unless the user chose others."""
    sheet.columns |= dict.fromkeys(sheet.undecided, GAINS)
    if asked.gains is not None:
        for at in set(sheet.columns_with(Role.GAINS, Role.UNCLEAR)) - set(asked.gains):
            could_name = signs.IDENTIFIERS.words in sheet.columns[at].reason and at < min(asked.gains, default=0)
            sheet.columns[at] = NAMES if could_name else AS_ASKED
    if not sheet.columns_with(Role.GAINS, Role.UNCLEAR):
        raise InputError("It holds no numbers beside the labels. Give a row of gains for each candidate.")
    able, stored = sheet.columns_with(Role.LABELS), sheet.grid.row_names
    naming = asked.labels if asked.labels is not None else [] if stored else _fewest_naming(sheet, able)
    for at in set(able) - set(naming):
        sheet.columns[at] = REMARKS if _is_text(sheet, sheet.body, at) else Ruling(Role.SKIPPED, "it numbers the rows")
    sheet.columns |= dict.fromkeys(set(naming) - set(able), NAMES)
    sheet.labels = _joined(sheet, naming) if naming else stored and [stored[line.number - 1] for line in sheet.body]


def _fewest_naming(sheet: Sheet, able: list[int]) -> list[int]:
    """One column, of text if there is one; or more, where it takes more to tell the rows apart."""
    remarks = [at for at in sheet.columns_with(Role.SKIPPED) if sheet.columns[at] == REMARKS]
    worded, spare = ([at for at in group if _is_text(sheet, sheet.body, at)] for group in (able, remarks))
    best = [*worded, *able, *spare][:1]
    more = (able[:count] for count in range(2, min(len(able), 4) + 1))
    return next((naming for naming in (best, *more) if _tell_apart(sheet, naming)), best)


def _tell_apart(sheet: Sheet, columns: list[int]) -> bool:
    joined = _joined(sheet, columns)
    labels = [joined[row] for row in sheet.rows_with(Role.GAINS) if joined and joined[row]]
    return len(set(labels)) == len(labels)


def _joined(sheet: Sheet, columns: list[int]) -> list[str]:
    """Under a merged cell, such as a node with three directions, the file has blanks."""
    parts = [[line.cell(at) for line in sheet.body] for at in columns]
    for at, part in zip(columns, parts, strict=True):
        for row in range(1, len(part)) if at < max(columns) else ():
            part[row] = part[row] or part[row - 1]
    return [" ".join(filter(None, cells)) for cells in zip(*parts, strict=True)]


def _rows_by_numbers(sheet: Sheet, is_part: bool) -> None:
    rows, columns = sheet.rows_with(Role.GAINS), sheet.columns_with(Role.GAINS)
    values, labels = sheet.values[np.ix_(rows, columns)], [sheet.labels[row] if sheet.labels else "" for row in rows]

    def rule(place: int, role: Role, reason: str) -> None:
        sheet.rows.setdefault(sheet.body[rows[place]].number, Ruling(role, reason))

    count, is_plain = signs.summary(values, labels)
    if is_part and not is_plain:
        count = 0
    for place in range(end := len(rows) - count, len(rows)):
        rule(place, Role.SKIPPED if is_plain else Role.UNCLEAR, "the sums, means or the like of the rows above")
    found = {} if is_part else signs.of_rows(values[:end], labels[:end], [sheet.titles[at] for at in columns])
    for place, against in found.items():
        is_first, cells = place < end / 2, sheet.body[rows[place]].cells
        if (
            is_first
            and against[0].weight
            and not np.isfinite(values[place]).any()
            and numerals.UNCALCULATED not in cells
        ):
            rule(place, Role.SKIPPED, f"no numbers, and {against[0].words}")
        elif _weight(against) >= (DOUBT if is_first else DOUBT_AT_THE_END):
            rule(place, Role.UNCLEAR, _words(against))
        elif _weight(against) >= DOUBT:
            rule(place, Role.GAINS, f"has {_words(against)}, but is read as a candidate")
    gaps = [place for place, (line, later) in enumerate(pairwise(sheet.body)) if not line.adjoins(later)]
    if len(rows) == len(sheet.body) and end - len(gaps) > 2:
        for gap in (gap for gap in gaps if gap < end - 1):
            if gap in (0, end - 2):
                rule(gap and gap + 1, Role.GAINS, "stands apart, but is read as a candidate")
            elif not sheet.labels and len(gaps) < 4:
                rule(gap + 1, Role.GAINS, "starts a new block, but is read as part of the same matrix")


def _weight(against: list[signs.Sign]) -> int:
    return sum(sign.weight for sign in against)


def _words(against: list[signs.Sign]) -> str:
    return text.listing([sign.words for sign in against if sign.weight])
