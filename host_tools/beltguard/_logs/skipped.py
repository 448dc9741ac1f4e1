"""The account of the rows that could not be judged: how many, why, and where the first one is."""

import math
from collections import Counter
from pathlib import Path

from beltguard._errors import InputError
from beltguard._logs.cells import is_missing, is_value
from beltguard._logs.headings import Heading
from beltguard._logs.layout import Layout
from beltguard._logs.preamble import split_names
from beltguard._logs.rows import Ints, Rows
from beltguard._logs.units import is_unit
from beltguard._text.cells import split_cells

_EXAMPLE_CHARS = 40
_TEXT = "of text"


class SkippedRows:
    def __init__(self, path: Path, layout: Layout, headings: list[Heading]) -> None:
        self._path = path
        self._layout = layout
        self._headings = headings
        self._firsts: dict[str, str] = {}
        self.reasons: Counter[str] = Counter()

    @property
    def count(self) -> int:
        return self.reasons.total()

    @property
    def samples(self) -> int:
        """Those that stood for a moment of the move, as a line of text does not."""
        return self.count - self.reasons[_TEXT]

    def add(self, rows: Rows, skipped: Ints) -> None:
        for number, comment in rows.comments.items():
            self._refuse_other_header(comment, number)
        for row in skipped.tolist():
            reason, example = self._reason(rows, row)
            self.reasons[reason] += 1
            if reason not in self._firsts:
                shown = f": {example[:_EXAMPLE_CHARS]!r}" if example else ""
                self._firsts[reason] = f"line {rows.line_numbers[row]}{shown}"

    def describe(self) -> list[str]:
        return [
            f"{count:,} {reason} ({'first at ' if count > 1 else ''}{self._firsts[reason]})"
            for reason, count in self.reasons.items()
        ]

    def _reason(self, rows: Rows, row: int) -> tuple[str, str]:
        line, values = rows.lines[row], rows.values[: len(self._headings), row].tolist()
        cells = split_cells(line, self._layout.delimiter)
        heading = next(h for h, value in zip(self._headings, values, strict=True) if not math.isfinite(value))
        if not any(map(is_value, cells)):
            self._refuse_other_header(line, rows.line_numbers[row])
            return _TEXT, line
        if heading.index >= len(cells) or rows.line_numbers[row] in rows.misshapen:
            return "with cells missing or out of place", line
        if is_missing(cells[heading.index]):
            return f"with no value in {heading.label}", ""
        return f"with no finite number in {heading.label}", cells[heading.index]

    def _refuse_other_header(self, line: str, number: int) -> None:
        """Logs that were joined repeat their header, and the second may have other columns or units."""
        names = split_names(line, self._layout.delimiter, self._layout.row_cells)
        names = [" ".join(name.split()) for name in names]
        known = any(h.text and h.text in names and not is_unit(h.text) for h in self._layout.headings)
        # What a logger wrote just before it restarted may stand in front of the first name.
        same = all(h.index < len(names) and names[h.index].endswith(h.text) for h in self._headings)
        if known and len(names) >= len(self._headings) and not same:
            raise InputError(
                f"{self._path}, line {number}: a second header gives the columns another order or unit."
                " Split the file there, and replay each part."
            )
