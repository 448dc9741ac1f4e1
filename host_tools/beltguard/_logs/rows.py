"""Turn blocks of lines into numbers: in bulk where they are clean, one by one where they are not."""

import math
import re
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from beltguard._errors import InputError
from beltguard._logs.cells import AmbiguousNumberError, read_number, read_timestamp
from beltguard._logs.columns import Column
from beltguard._logs.layout import Layout
from beltguard._logs.shapes import ShapeCheck
from beltguard._logs.text import Block
from beltguard._text.cells import DecimalMark, split_cells

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

# numpy reads a batch at a time. One that it refuses is split, down to a few lines that are read singly.
_BATCH_LINES = 2048
_SPLIT_WAYS = 8
_FEW_LINES = 4
_AFTER_VALUE = re.compile(r"(?<=\d)(?:\s+(?:#|//).*|[;|]+)$")
_EMPTY_LINE = re.compile(r'[\s,;|"\0\x1a]*')


@dataclass(frozen=True)
class Rows:
    values: Floats
    """One row a column, in the log's own units, with NaN for what could not be read."""
    line_numbers: Ints
    lines: list[str]
    misshapen: set[int]
    """The numbers of the lines whose cells cannot be matched with the columns."""
    comments: dict[int, str]
    """By their line numbers."""


class RowReader:
    """Reads the chosen columns from one block after another."""

    def __init__(self, path: Path, layout: Layout, columns: list[Column], mark: DecimalMark | None) -> None:
        self._path = path
        self._layout = layout
        self._columns = columns
        self._indexes = [column.heading.index for column in columns]
        self._stated = mark is not None
        self._mark = mark or layout.decimal_mark
        self._timestamps = {
            index: partial(read_timestamp, origin_day=day)
            for index, day in layout.origin_days.items()
            if index in self._indexes
        }
        self._lines_read = 0
        self.shapes = ShapeCheck(path, layout, max(self._indexes))

    def read(self, block: Block) -> Rows:
        lines = block.text.split("\n")
        if self._layout.row_end:
            lines = [line.rstrip(self._layout.row_end) for line in lines]
        numbers = np.arange(self._lines_read + 1, self._lines_read + 1 + len(lines))
        self._lines_read += len(lines)
        comments = self._take_comments(block.text, lines, numbers)
        regular = (
            numbers[0] > self._layout.lines_before_data
            and not comments
            and self.shapes.is_regular(block.text, len(lines))
        )
        if not regular:
            keep = np.fromiter(map(bool, lines), bool) & (numbers > self._layout.lines_before_data)
            lines, numbers = (
                [line for line, kept in zip(lines, keep.tolist(), strict=True) if kept],
                numbers[keep],
            )

        values = np.empty((len(self._indexes), len(lines)))
        for start in range(0, len(lines), _BATCH_LINES):
            batch = slice(start, start + _BATCH_LINES)
            self._read_batch(lines[batch], numbers[batch], values[:, batch])
        odd = []
        if not regular:
            read = np.logical_and.reduce(np.isfinite(values))
            odd = self.shapes.find_misshapen(lines, numbers, read, block.unfinished)
        values[:, odd] = math.nan
        misshapen = set(numbers[odd].tolist())

        blank = [
            row for row in np.flatnonzero(np.isnan(values).all(axis=0)) if _EMPTY_LINE.fullmatch(lines[row])
        ]
        if blank:
            rows = np.delete(np.arange(len(lines)), blank)
            return Rows(
                values[:, rows], numbers[rows], [lines[row] for row in rows.tolist()], misshapen, comments
            )
        return Rows(values, numbers, lines, misshapen, comments)

    def _take_comments(self, text: str, lines: list[str], numbers: Ints) -> dict[int, str]:
        """Empties the lines that are comments, and returns those below the header."""
        if not any(mark in text for mark in "#%/"):
            return {}
        comments = {}
        for row in [row for row, line in enumerate(lines) if line[:1] in "#%/ "]:
            if self._layout.is_comment(lines[row]) and numbers[row] > self._layout.lines_before_data:
                comments[int(numbers[row])], lines[row] = lines[row], ""
        return comments

    def _read_batch(self, lines: list[str], numbers: Ints, values: Floats) -> None:
        bulk = self._read_in_bulk(lines)
        if bulk is not None:
            values[:] = bulk.T
        elif len(lines) <= _FEW_LINES:
            for row, line in enumerate(lines):
                values[:, row] = self._read_line(line, numbers[row])
        else:
            step = max(len(lines) // _SPLIT_WAYS, _FEW_LINES)
            for start in range(0, len(lines), step):
                part = slice(start, start + step)
                self._read_batch(lines[part], numbers[part], values[:, part])

    def _read_in_bulk(self, lines: list[str]) -> Floats | None:
        if not lines[0].strip():
            return None  # numpy warns of a batch that is all blank
        if self._mark != ".":
            # numpy knows only decimal points: make it refuse those that may be thousands separators.
            text = "\n".join(lines)
            text = (
                re.sub(r"(?<![:\d.])([1-9]\d{0,2})\.(?=\d{3}(?!\d))", r"\1?", text) if "." in text else text
            )
            if self._mark == "," and self._layout.delimiter != ",":
                text = text.replace(",", ".")
            lines = text.split("\n")
        converters: Any = self._timestamps or None
        try:
            values = np.loadtxt(
                lines,
                delimiter=self._layout.delimiter,
                usecols=self._indexes,
                converters=converters,
                comments=None,
                quotechar='"',
                ndmin=2,
                encoding=None,
            )
        except ValueError:
            return None
        return values if len(values) == len(lines) else None

    def _read_line(self, line: str, number: int) -> list[float]:
        cells = split_cells(line, self._layout.delimiter)
        return [
            self._read_cell(cells[index], column, number) if index < len(cells) else math.nan
            for index, column in zip(self._indexes, self._columns, strict=True)
        ]

    def _read_cell(self, cell: str, column: Column, number: int) -> float:
        if read_time := self._timestamps.get(column.heading.index):
            return read_time(cell)
        cell = _AFTER_VALUE.sub("", cell).removesuffix(column.unit.text).removesuffix("%").rstrip()
        try:
            return read_number(cell, self._mark, stated=self._stated)
        except AmbiguousNumberError:
            point, comma = (read_number(cell, mark, stated=True) for mark in (".", ","))
            raise InputError(
                f"{self._path}, line {number}: {cell} in {column.heading.label} is ambiguous."
                f" Add --decimal point if it means {point:g}, or --decimal comma if it means {comma:g}."
            ) from None
