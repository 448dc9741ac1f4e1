"""A text sheet as lines of cells, whatever separates them: tabs, bars, commas, semicolons or spaces."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, groupby, takewhile

from beltguard._datasheet.figures import is_entry, is_figure
from beltguard._datasheet.headings import is_heading
from beltguard._datasheet.markup import plain
from beltguard._datasheet.profiles import profiles_in
from beltguard._errors import InputError
from beltguard._text.cells import csv_rows

MAX_CHARACTERS = 1_000_000
MAX_LINES = 20_000
MAX_LINE_LENGTH = 5_000
_RULE = re.compile(r"(?=.*[-=─]{3})[-=─+|:\s]+")
_SPACED_CELL = re.compile(r"\S+(?: \S+)*")
_HEADING_OFFSET = 3  # characters by which a centred heading may miss figures that are set to the right
_LINES_SAMPLED = 5_000
_LINES_ABOVE, _LINES_BELOW = 40, 7  # how far a line looks for the columns of its table


@dataclass(frozen=True, eq=False)
class Line:
    """One line or row. In a `gridded` one, empty cells keep the others in their columns."""

    place: str
    cells: tuple[str, ...]
    gridded: bool

    @cached_property
    def text(self) -> str:
        return " ".join(filter(None, self.cells))

    @property
    def is_blank(self) -> bool:
        """Whether it is empty, or only a ruled line."""
        return not self.text or bool(_RULE.fullmatch(self.text))

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


def text_lines(text: str) -> list[Line]:
    raw = text.split("\n")
    if len(text) > MAX_CHARACTERS or len(raw) > MAX_LINES or max(map(len, raw)) > MAX_LINE_LENGTH:
        raise InputError(
            f"it has over {MAX_CHARACTERS} characters or {MAX_LINES} lines, or a line of over "
            f"{MAX_LINE_LENGTH} characters. Save the pages with the belt's tables on their own."
        )
    delimiter = _delimiter(raw[:_LINES_SAMPLED])
    return list(_csv_lines(text, delimiter) if delimiter else _laid_out_lines(raw))


def _delimiter(raw: list[str]) -> str | None:
    """The CSV delimiter, if one splits more lines into figures than tabs, bars and spaces do."""

    def rows_of_figures(lines: list[str], separators: str) -> int:
        rows = (re.split(separators, line) for line in lines)
        return sum(sum(is_figure(cell.strip().strip('"')) for cell in row) > 1 for row in rows)

    laid_out = rows_of_figures([line for line in raw if not re.search(r"\d\s*[;,]\s", line)], r"[\s|]+")
    # Semicolons go first: beside them, decimal commas split lines into figures too.
    # Lone figures such as 0,022 are no rows either: a CSV has commas between its headings too.
    has_headings = any(is_heading(plain(cell)) for line in raw if "," in line for cell in line.split(","))
    delimiters = ";," if has_headings else ";"
    return next((delimiter for delimiter in delimiters if rows_of_figures(raw, delimiter) > laid_out), None)


def _csv_lines(text: str, delimiter: str) -> Iterator[Line]:
    reader = csv_rows(io.StringIO(text), delimiter=delimiter)
    number = 1
    try:
        for cells in reader:
            if sum(cell.count("\n") for cell in cells if delimiter in cell) > 2:
                raise csv.Error("a quote is never closed")
            yield Line(f"line {number}", tuple(map(plain, cells)), gridded=True)
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {number}: {error}. Correct the line.") from None


def _laid_out_lines(raw: list[str]) -> Iterator[Line]:
    def is_spaced(numbered: tuple[int, str]) -> bool:
        return not re.search(r"[\t|│]", numbered[1])

    numbered = [(number, re.sub("[\u00a0\u2007]", " ", line)) for number, line in enumerate(raw, 1)]
    for spaced, run in groupby(numbered, is_spaced):
        if spaced:
            for block in _blocks(list(run)):
                yield from _spaced_lines(block)
        else:
            yield from (Line(f"line {number}", _delimited_cells(line), True) for number, line in run)


def _blocks(lines: list[tuple[int, str]]) -> Iterator[list[tuple[int, str]]]:
    """Empty lines part tables, but not a line of headings from the figures below."""
    block: list[tuple[int, str]] = []
    for number, line in lines:
        if line.strip():
            block.append((number, line))
        elif block:
            cells = _SPACED_CELL.findall(block[-1][1])
            if len(cells) < 2 or any(map(is_entry, cells)):
                yield block
                block = []
    yield block


def _delimited_cells(line: str) -> tuple[str, ...]:
    cells = line.split("\t") if "\t" in line else re.split("[|│]", re.sub(r"^\s*[|│]|[|│]\s*$", "", line))
    return tuple(plain(re.sub(r'^\s*"(.*)"\s*$', r"\1", cell).replace('""', '"')) for cell in cells)


def _spaced_lines(block: list[tuple[int, str]]) -> Iterator[Line]:
    """Runs of spaces part the cells. The fullest row of figures nearby says which column each stands in."""
    spans = [list(_SPACED_CELL.finditer(line)) for _, line in block]
    texts = [[plain(cell[0]) for cell in row] for row in spans]
    figures = [sum(map(is_entry, row)) for row in texts]
    for index, (number, _) in enumerate(block):
        row = texts[index]
        # Among runs of spaces, a single one inside a figure marks its thousands.
        parts = [[cell] if len(row) > 1 and is_figure(cell) else _words_and_figures(cell) for cell in row]
        cells = tuple(chain(*parts))
        nearby = range(max(0, index - _LINES_ABOVE), min(len(block), index + _LINES_BELOW))
        _, _, fullest = max((figures[other], -abs(other - index), other) for other in nearby)
        aligned = (
            _under_columns(spans[index], spans[fullest])
            if figures[fullest] > 1 and len(cells) == len(row)
            else None
        )
        yield Line(f"line {number}", aligned or cells, gridded=aligned is not None)


def _under_columns(row: list[re.Match[str]], columns: list[re.Match[str]]) -> tuple[str, ...] | None:
    """The row's cells in the columns they overlap, or None unless each overlaps its own."""
    cells = [""] * len(columns)
    for cell in row:
        under = _overlapped(cell, columns, 0)
        if not under and not is_entry(cell[0]):
            under = _overlapped(cell, columns, _HEADING_OFFSET)
        if len(under) != 1 or cells[under[0]]:
            return None
        cells[under[0]] = plain(cell[0])
    return tuple(cells)


def _overlapped(cell: re.Match[str], columns: list[re.Match[str]], margin: int) -> list[int]:
    start, end = cell.start() - margin, cell.end() + margin
    return [index for index, column in enumerate(columns) if start < column.end() and column.start() < end]


def _words_and_figures(text: str) -> list[str]:
    """Text with single spaces, as the figures at its start, its words, and the figures at its end."""
    words = re.split(r"(?<![·×]) (?![·×⁰¹²³⁴-⁹*†]|\d\)|\(\d[\d.,]+\))", text)
    start = len(list(takewhile(is_entry, words)))
    if start == len(words):
        return words
    start = start if start > 1 else 0  # one figure before words numbers a heading
    stop = len(words) - len(list(takewhile(is_entry, reversed(words))))
    if stop < len(words) and _is_profile(words[stop - 1], words[stop]):
        stop += 1
    return [*words[:start], " ".join(words[start:stop]), *words[stop:]]


def _is_profile(word: str, figure: str) -> bool:
    """Whether the figure ends a label such as "AT 10", and so is none of the row's."""
    return any(
        one.pitch_mm and start < len(word) < end for one, start, end in profiles_in(f"{word} {figure}")
    )
