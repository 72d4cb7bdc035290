"""Which columns of a table hold the numbers, which the labels, and which remarks."""

import re

from b3explore.errors import InputError
from b3explore.problems.readers.lines import heads_names, heads_remarks, is_value, numbering, whole_share
from b3explore.problems.readers.rows import SAMPLE, Rows

# "1.5 kg" and "<0.1" are numbers gone wrong, which must be reported and not skipped as text.
_STARTS_LIKE_A_NUMBER = re.compile(r"[-+−(<>~$€£]? ?[.,]?\d")


class Columns:
    """Sorts the columns into `label`, `numbers` and `skipped`. `titles` has one entry for each."""

    def __init__(self, rows: Rows, has_labels: bool | None) -> None:
        self._rows = rows
        self.titles = [*(rows.header or ()), *[""] * rows.width]
        used = [at for at in range(rows.width) if self.titles[at] or any(line.cell(at) for line in rows.body)]
        remarks = [at for at in used[1:] if heads_remarks(self.titles[at])]
        worded = [at for at in used if has_labels is not False and self._is_text(at, at == used[0])]
        names = [at for at in worded if at not in remarks]
        counter = []
        if used[0] not in worded and len(used) > 1:
            counter = used[:1] * (self._is_counter(used[0], used[1] in names) if has_labels is None else has_labels)
        self.label = next(iter(names + counter + worded), None)
        self.skipped = sorted({*worded, *remarks, *counter} - {self.label})
        self.numbers = [at for at in used if at != self.label and at not in self.skipped]
        if not self.numbers:
            raise InputError("It holds no numbers beside the labels. Give a row of gains for each candidate.")

    def _is_text(self, at: int, is_first: bool) -> bool:
        cells = [cell for line in self._rows.body[:SAMPLE] if (cell := line.cell(at))]
        words = sum(not is_value(cell) for cell in cells)
        if is_first:
            return words * 2 > len(cells) or (words > 0 and heads_names(self.titles[at]))
        return words > 0 and not any(map(_STARTS_LIKE_A_NUMBER.match, cells))

    def _is_counter(self, at: int, precedes_names: bool) -> bool:
        """Whether a first column of numbers really names the rows."""
        body = self._rows.body
        cells = [line.cell(at) for line in body]
        kind = numbering(cells)
        if self._rows.header and (not self.titles[at] or (heads_names(self.titles[at]) and whole_share(cells) == 1)):
            return True
        if kind and precedes_names:
            return True
        others = [cell for line in body[:SAMPLE] for cell in line.cells[at + 1 :]]
        signs = (kind == "consecutive") + (whole_share(others) < 0.5)
        # The fewer the signs, the more rows it takes to rule out chance.
        if kind and signs and len(body) >= 7 - 2 * signs:
            raise InputError(
                f"The first column ({', '.join(cells[:3])}, …) could be numbers or the names of the rows. "
                "Say which: labels=True (--labels) for names, labels=False (--no-labels) for numbers."
            )
        return False
