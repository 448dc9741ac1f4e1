"""Find the lines whose cells may not stand under their headings."""

import re
from itertools import repeat
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from beltguard._errors import InputError
from beltguard._logs.cells import is_word
from beltguard._logs.layout import Layout
from beltguard._text.cells import split_cells

_BARE_THOUSANDS = re.compile(r"(?:^|,) *(-?[1-9]\d{0,2},\d{3}(?:\.\d*)?) *(?=,|$)")


class ShapeCheck:
    """A line of too many or too few cells is given up if its cells have surely moved, and doubted if not."""

    def __init__(self, path: Path, layout: Layout, last_index: int) -> None:
        self._path = path
        self._layout = layout
        self._last_index = last_index
        self._most_cells = max(layout.header_cells, layout.row_cells)
        self._least_cells = min(max(layout.value_columns) + 1, layout.row_cells)
        self.first_doubtful_line: int | None = None

    def is_regular(self, text: str, line_count: int) -> bool:
        """Whether the lines have the usual number of cells, judged from their sum."""
        delimiter, cells = self._layout.delimiter, self._layout.row_cells
        if delimiter is None or cells == 1 or self._layout.ragged:
            return False
        return text.count(delimiter) == line_count * (cells - 1)

    def find_misshapen(
        self, lines: list[str], numbers: NDArray[np.int64], read: NDArray[np.bool_], unfinished: bool
    ) -> list[int]:
        """The rows to give up. `read` marks those that have all their values."""
        layout = self._layout
        if layout.delimiter is None:  # an empty cell leaves no trace there, and shifts the rest
            return [row for row, line in enumerate(lines) if len(split_cells(line, None)) != layout.row_cells]
        cells = 1 + np.fromiter(map(str.count, lines, repeat(layout.delimiter)), int)
        if layout.delimiter == ",":
            extra = (cells > layout.header_cells) & ((cells != layout.row_cells) | layout.ragged)
            for row in np.flatnonzero(extra):
                self._refuse_bare_thousands(lines[row], numbers[row])
        if unfinished and lines and cells[0] < min(layout.row_cells, layout.header_cells):
            return [0]
        if (short := numbers[read & (cells < self._least_cells)]).size:
            self._doubt(int(short[0]))
        long = np.flatnonzero(cells > self._most_cells).tolist()
        return [row for row in long if self._has_moved(lines[row], int(numbers[row]))]

    def _has_moved(self, line: str, number: int) -> bool:
        """A delimiter in a text pushes the text's end into a column of numbers."""
        if '"' in line:
            return False  # what quotes its texts keeps their delimiters inside
        delimiter = self._layout.delimiter
        cells = split_cells(line.rstrip(f"{delimiter} "), delimiter)
        if len(cells) <= self._most_cells:
            return False
        if any(is_word(cells[index]) for index in self._layout.value_columns if index < self._last_index):
            return True
        if not any(map(is_word, cells[self._last_index + 1 :])):  # else the text came after the signals
            self._doubt(number)
        return False

    def _doubt(self, number: int) -> None:
        self.first_doubtful_line = min(number, self.first_doubtful_line or number)

    def _refuse_bare_thousands(self, line: str, number: int) -> None:
        if len(split_cells(line.rstrip(", "), ",")) > self._layout.header_cells and (
            found := _BARE_THOUSANDS.search(line)
        ):
            raise InputError(
                f"{self._path}, line {number}: there are more cells than headings, so {found[1]} may be one"
                " number or two. Export the log without thousands separators, or with its cells in quotes."
            )
