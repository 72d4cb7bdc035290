"""Where in a grid the table lies: its block of numbers, and the header above that."""

from collections import Counter

from b3explore.errors import AmbiguousInput, Choice, InputError
from b3explore.problems.readers import numerals
from b3explore.problems.readers.grid import Line
from b3explore.problems.readers.names import Series, heads_names, is_unit, numbering, whole_share

SAMPLE = 300


class Outline:
    """Finds the `body`, its `width`, the `header` line and its `titles`. Where a line could be a faulty row, it
    counts as one, so that the fault is reported. `spaced` says that blanks parted the cells."""

    def __init__(self, lines: list[Line], has_header: bool | None, spaced: bool) -> None:
        self._spaced = spaced
        data = list(filter(self._is_data, lines[-SAMPLE:])) or list(filter(self._is_data, lines))
        unmarked = [line for line in data if not line.is_marked] or data
        self._labelled = sum(line.is_labelled for line in unmarked) * 2 > len(unmarked)
        widths = Counter(len(line.cells) for line in data if not self.is_comment(line))
        if not widths:
            raise InputError("It holds no numbers. Give a table with a row of gains for each candidate.")
        self.width = widths.most_common(1)[0][0]
        self.body = self._find_body([line for line in lines if not self.is_comment(line)])
        above = [line for line in lines if line.number < self.body[0].number]
        self.header = None if has_header is False else self._find_header(above) or self._late_header()
        if (
            not self.header
            and len(self.body) > 1
            and (self._starts_with_header() if has_header is None else has_header)
        ):
            self.header = self.body.pop(0)
        self.titles = self._names(self.header) if self.header else []
        if self.titles and len(self.titles) == self.width - 1 and not heads_names(self.titles[0]):
            self.titles.insert(0, "")  # R leaves out the corner
        self.width = max(self.width, len(self.titles))

    def _is_data(self, line: Line) -> bool:
        """Whether numbers fill a fair part of what follows the label. Blanks split titles too, so ask more there."""
        cells = [cell for cell in line.cells[1:41] if cell] or line.cells
        # In a row of units, "-" means none, not a missing number.
        numbers = sum(map(numerals.is_number if is_unit(line.cells[0]) else numerals.is_value, cells))
        return numbers * 2 > len(cells) if self._spaced and len(cells) != 2 else numbers * 3 >= len(cells)

    def is_comment(self, line: Line) -> bool:
        """%CO2 and #3 are fair labels, so among labelled rows such a line with numbers is data."""
        first = line.cells[0]
        could_be_label = self._labelled and first not in ("#", "%") and not first.startswith(("# ", "//"))
        return line.is_marked and not (could_be_label and self._is_data(line))

    def _find_body(self, lines: list[Line]) -> list[Line]:
        end = len(lines)
        start = next(at for at, line in enumerate(lines) if len(line.cells) == self.width and self._is_data(line))
        if start + 2 < end and lines[start].is_labelled > self._labelled and not lines[start].adjoins(lines[start + 1]):
            start += 1  # a title such as "Run 12"
        while start and lines[start - 1].adjoins(lines[start]) and self._is_data(lines[start - 1]):
            start -= 1
        while not self._is_data(lines[end - 1]):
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
        if names[-1:] == ["="] or (self._is_data(line) and not line.is_marked):
            return False
        if len(names) == width - 1 and not self._labelled:
            return not line.is_marked and numbering([row.cells[0] for row in self.body]) == "consecutive"
        if len(names) == 1 and width > 1:
            return self._spaced and width == 2
        return width - 1 <= len(names) <= width or (line.filled >= width and not self._spaced)

    def _late_header(self) -> Line | None:
        """Mode 1, Mode 2 … below a few lines of numbers, such as frequencies, which are then no part of the table."""
        for at, line in enumerate(self.body[: min(4, len(self.body) // 3)]):
            if len(line.cells) == self.width and not self._is_data(line) and Series(line.cells).members:
                del self.body[: at + 1]
                return line
        return None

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
        return self._either(before, last) if is_doubtful and not before.is_marked else last

    def _either(self, upper: Line, lower: Line) -> Line:
        """Of two lines of words, the lower may be a second header, or a row whose numbers are missing."""
        labels = Series([line.cells[0] for line in self.body[:SAMPLE]])
        upper_repeats, lower_repeats = (len(set(line.cells)) < len(line.cells) for line in (upper, lower))
        is_header = labels.share >= 0.8 or upper_repeats or lower_repeats or not lower.cells[0]
        if is_header and not labels.holds(lower.cells[0]) and not any(map(numerals.is_number, lower.cells)):
            return lower if upper_repeats > lower_repeats or Series(lower.cells).share > 0.5 else upper
        raise AmbiguousInput(
            f"Line {lower.number} has no numbers, or too few ({', '.join(lower.cells)[:60]!r}), and follows what "
            "looks like the header. If it is a candidate, give it its numbers.",
            [Choice(f"Skip line {line.number}", {"skip_rows": [f"line {line.number}"]}) for line in (lower, upper)],
        )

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
        # pandas counts the columns from 0, which stands out above whole numbers too if those are large.
        sizes = [len(cell.lstrip("-")) for line in rest for cell in line.cells[labelled:]]
        is_count = (
            len(names) > 2 and names[0] == "0" and numbering(names) == "consecutive" and sum(sizes) > 2 * len(sizes)
        )
        if len(names) > 1 and numbering(names) and (share == 0 or (len(names) > 3 and share < 0.3) or is_count):
            raise AmbiguousInput(
                f"The first row ({', '.join(first)[:40]}) could be numbers or the names of the columns.",
                [Choice("It holds names", {"header": True}), Choice("It holds gains", {"header": False})],
            )
        return False
