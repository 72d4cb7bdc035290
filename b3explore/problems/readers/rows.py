"""Which lines of a table hold the numbers, which is the header, and which are titles and notes."""

from collections import Counter

from b3explore.errors import InputError
from b3explore.problems.readers import numerals
from b3explore.problems.readers.lines import Line, heads_names, is_unit, numbering, whole_share

SAMPLE = 300


class Rows:
    """Sorts lines into `header`, `body` and `skipped`. Where a line could be a faulty row, it counts as one,
    so that the fault is reported. `spaced` says that blanks parted the cells."""

    def __init__(self, lines: list[Line], has_header: bool | None, spaced: bool) -> None:
        self._spaced = spaced
        data = self._data(lines[-SAMPLE:]) or self._data(lines)
        unmarked = [line for line in data if not line.is_marked] or data
        self._labelled = sum(line.is_labelled for line in unmarked) * 2 > len(unmarked)
        widths = Counter(len(line.cells) for line in data if not self._is_comment(line))
        if not widths:
            raise InputError("It holds no numbers. Give a table with a row of gains for each candidate.")
        self.width = widths.most_common(1)[0][0]
        self.body = self._find_body([line for line in lines if not self._is_comment(line)])
        above = [line for line in lines if line.number < self.body[0].number]
        header = None if has_header is False else self._find_header(above)
        if header is None and len(self.body) > 1 and (self._starts_with_header() if has_header is None else has_header):
            header = self.body.pop(0)
        self.header = None if header is None else self._names(header)
        if self.header and len(self.header) == self.width - 1 and not heads_names(self.header[0]):
            self.header.insert(0, "")  # R leaves out the corner
        self.width = max(self.width, len(self.header or ()))
        used = {line.number for line in [*self.body, *filter(None, [header])]}
        self.skipped = [line.number for line in lines if line.number not in used]

    def _data(self, lines: list[Line]) -> list[Line]:
        return [line for line in lines if line.is_data(self._spaced)]

    def _is_comment(self, line: Line) -> bool:
        """%CO2 and #3 are fair labels, so among labelled rows such a line with numbers is data."""
        first = line.cells[0]
        could_be_label = self._labelled and first not in ("#", "%") and not first.startswith(("# ", "//"))
        return line.is_marked and not (could_be_label and line.is_data(self._spaced))

    def _find_body(self, lines: list[Line]) -> list[Line]:
        spaced, end = self._spaced, len(lines)
        start = next(at for at, line in enumerate(lines) if len(line.cells) == self.width and line.is_data(spaced))
        if start + 2 < end and lines[start].is_labelled > self._labelled and not lines[start].adjoins(lines[start + 1]):
            start += 1  # a title such as "Run 12"
        while start and lines[start - 1].adjoins(lines[start]) and lines[start - 1].is_data(spaced):
            start -= 1
        while not lines[end - 1].is_data(spaced):
            end -= 1
        while end < len(lines) and not self._is_footnote(lines[end], lines[end - 1]):
            end += 1
        return lines[start:end]

    def _is_footnote(self, line: Line, before: Line) -> bool:
        if line.filled >= self.width > 1 and not self._spaced:
            return False
        words = " ".join(line.cells)
        return not before.adjoins(line) or ":" in words or words.endswith(".") or len(words.split()) > 4

    def _names(self, line: Line) -> list[str]:
        cells = [line.cells[0].lstrip("#% "), *line.cells[1:]]
        return cells[1:] if self._spaced and not cells[0] else cells

    def _could_be_header(self, line: Line) -> bool:
        names, width = self._names(line), self.width
        if names[-1:] == ["="] or (line.is_data(self._spaced) and not line.is_marked):
            return False
        if len(names) == width - 1 and not self._labelled:
            return not line.is_marked and numbering([row.cells[0] for row in self.body]) == "consecutive"
        if len(names) == 1 and width > 1:
            return self._spaced and width == 2
        return width - 1 <= len(names) <= width or (line.filled >= width and not self._spaced)

    def _find_header(self, above: list[Line]) -> Line | None:
        """The last line above the numbers, or the one before it if the last holds units or the index's name."""
        last, before = [*above[::-1], None, None][:2]
        last_fits = last is not None and self._could_be_header(last)
        if last is None or before is None or not (before.adjoins(last) and self._could_be_header(before)):
            return last if last_fits else None
        if not last_fits:
            if last.filled > 1 and not is_unit(last.cells[0]) and not last.is_marked:
                return None
            is_index_name = not before.cells[0] or len(before.cells) < self.width  # as pandas prints it
            if last.filled == 1 and not is_index_name and not last.is_marked:
                self.body.insert(0, last)  # a row that has only its label
            return before
        if is_unit(last.cells[0]) or is_unit(last.cells[-1]):
            return before
        is_doubtful = any(map(numerals.is_number, last.cells)) if self._spaced else before.filled >= self.width
        if is_doubtful and not before.is_marked:
            raise InputError(
                f"Line {last.number} has no numbers, or too few ({', '.join(last.cells)[:60]!r}), and follows what "
                "looks like the header. Keep one header line, and give every row its numbers."
            )
        return last

    def _starts_with_header(self) -> bool:
        """Whether a first row of numbers really names the columns."""
        first, rest, labelled = self.body[0].cells, self.body[1:SAMPLE], self._labelled
        row_numbers = numbering([line.cells[0] for line in rest])
        if not first[0]:
            return labelled or row_numbers is not None
        if len(first) > 1 and heads_names(first[0]):
            return True
        if len(first) == len(rest[0].cells) - 1 and numbering(first) == "consecutive":
            return labelled or row_numbers == "consecutive"
        names, share = first[labelled:], whole_share([cell for line in rest for cell in line.cells[labelled:]])
        if len(names) > 1 and numbering(names) and (share == 0 or (len(names) > 3 and share < 0.3)):
            raise InputError(
                f"The first row ({', '.join(first)[:40]}) could be numbers or the names of the columns. "
                "Say which: header=True (--header) for names, header=False (--no-header) for numbers."
            )
        return False
