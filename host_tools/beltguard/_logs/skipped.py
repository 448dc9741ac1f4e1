"""The account of the rows that could not be judged: how many, why, and where the first one is."""

import math
from collections import Counter
from pathlib import Path

from beltguard._errors import InputError
from beltguard._logs.cells import is_missing, is_value, split_cells
from beltguard._logs.headings import Heading
from beltguard._logs.rows import Ints, Rows

_EXAMPLE_CHARS = 40


class SkippedRows:
    def __init__(self, path: Path, delimiter: str | None, headings: list[Heading]) -> None:
        self._path = path
        self._delimiter = delimiter
        self._headings = headings
        self._firsts: dict[str, str] = {}
        self.reasons: Counter[str] = Counter()

    @property
    def count(self) -> int:
        return self.reasons.total()

    def add(self, rows: Rows, skipped: Ints) -> None:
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
        line, values = rows.lines[row], rows.values[:, row].tolist()
        cells = split_cells(line, self._delimiter)
        heading = next(h for h, value in zip(self._headings, values, strict=True) if not math.isfinite(value))
        if not any(map(is_value, cells)):
            self._refuse_new_order(cells, rows.line_numbers[row])
            return "of text", line
        if heading.index >= len(cells) or rows.line_numbers[row] in rows.misshapen:
            return "with cells missing or out of place", line
        if is_missing(cells[heading.index]):
            return f"with no value in {heading.label}", ""
        return f"with no finite number in {heading.label}", cells[heading.index]

    def _refuse_new_order(self, cells: list[str], line: int) -> None:
        """Logs that were joined repeat their header, and the second may have its columns elsewhere."""
        if all(heading.text and heading.text in cells for heading in self._headings) and any(
            cells[heading.index : heading.index + 1] != [heading.text] for heading in self._headings
        ):
            raise InputError(
                f"{self._path}, line {line}: a second header puts the columns in another order."
                " Split the file there, and replay each part."
            )
