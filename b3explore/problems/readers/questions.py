"""Rulings of "unclear", put to the user with the options that answer them."""

import numpy as np

from b3explore import text
from b3explore.errors import AmbiguousInput, Choice, InputError
from b3explore.problems.readers.options import spans
from b3explore.problems.readers.sheet import Role, Sheet


def about_columns(sheet: Sheet) -> None:
    if not (unclear := sheet.columns_with(Role.UNCLEAR)):
        return
    names, sure = text.listing([sheet.column_name(at) for at in unclear]), sheet.columns_with(Role.GAINS)
    first = unclear[0]
    start = ", ".join(f"{value.real:.6g}" for value in sheet.values[sheet.rows_with(Role.GAINS)[:3], first])
    question = (
        f"{'The column' + 's' * (len(unclear) > 1) + ' ' if sheet.titles[first] else 'The numbers in '}{names} may not "
        f"be gains: {sheet.column_name(first)} ({start}, …) has {sheet.columns[first].reason}."
    )
    is_distinct = len({line.cell(first) for line in sheet.body}) == len(sheet.body)
    if unclear == sheet.used[:1] and is_distinct and not sheet.grid.bare:
        choices = [Choice("It names the rows", {"labels": True}), Choice("It holds gains", {"labels": False})]
        raise AmbiguousInput(question, choices)
    readings = {f"Read without {names}": sure, "Read all as gains": sure + unclear}
    raise AmbiguousInput(
        question, [Choice(words, {"columns": _columns(sheet, sorted(kept))}) for words, kept in readings.items()]
    )


def about_rows(sheet: Sheet) -> None:
    if not (unclear := sheet.rows_with(Role.UNCLEAR)):
        return
    found = "; ".join(f"{sheet.row_name(row)} has {sheet.rows[sheet.body[row].number].reason}" for row in unclear)
    lines, them = spans([sheet.body[row].number for row in unclear], "line"), "them" if unclear[1:] else "it"
    raise AmbiguousInput(
        f"{'Some rows may not be candidates' if unclear[1:] else 'A row may not be a candidate'}: {found}.",
        [Choice(f"Skip {them}", {"skip_rows": lines}), Choice(f"Keep {them}", {"keep_rows": lines})],
    )


def about_faults(sheet: Sheet, fault: str, rows: list[int]) -> InputError:
    """Cells that are no numbers may be mistakes, or a footer or a column of remarks, which can be left out."""
    gains, candidates = sheet.columns_with(Role.GAINS), sheet.rows_with(Role.GAINS)
    spoilt = [at for at in gains if np.isfinite(sheet.values[candidates, at]).mean() < 0.5]
    lines = spans([sheet.body[row].number for row in rows], "line")
    if 0 < len(spoilt) < len(gains):
        kept = _columns(sheet, sorted(set(gains) - set(spoilt)))
        choice = Choice(f"Read without {text.listing(list(map(sheet.column_name, spoilt)))}", {"columns": kept})
    elif len(lines) <= 8 and 2 * len(rows) <= len(candidates):
        choice = Choice(f"Skip {text.listing(lines, 8)}", {"skip_rows": lines})
    else:
        return InputError(fault)
    return AmbiguousInput(fault, [choice])


def _columns(sheet: Sheet, columns: list[int]) -> list[str]:
    titles = [sheet.titles[at] for at in columns]
    if len(columns) < 5 and all(title and "," not in title and sheet.titles.count(title) == 1 for title in titles):
        return titles
    return spans(map(sheet.column_number, columns), "column")
