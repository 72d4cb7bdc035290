"""Rulings of "unclear", put to the user with the options that answer them."""

from b3explore import text
from b3explore.errors import AmbiguousInput, Choice
from b3explore.problems.readers.options import spans
from b3explore.problems.readers.sheet import Role, Sheet


def about_columns(sheet: Sheet) -> None:
    if not (unclear := sheet.columns_with(Role.UNCLEAR)):
        return
    names, sure = text.listing([sheet.column_name(at) for at in unclear]), sheet.columns_with(Role.GAINS)
    first = unclear[0]
    start = ", ".join(line.cell(first)[:12] for line in sheet.body[:3])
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


def _columns(sheet: Sheet, columns: list[int]) -> list[str]:
    titles = [sheet.titles[at] for at in columns]
    if len(columns) < 5 and all(title and "," not in title and sheet.titles.count(title) == 1 for title in titles):
        return titles
    return spans(map(sheet.column_number, columns), "column")
