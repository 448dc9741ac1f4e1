"""Work out from a log's first lines how it is laid out: delimiter, headings, decimal mark, start of data."""

import re
from collections import Counter
from contextlib import closing
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path

from beltguard._errors import InputError
from beltguard._logs.cells import (
    DecimalMark,
    decimal_mark_of,
    is_missing,
    is_value,
    split_cells,
    timestamp_day,
)
from beltguard._logs.headings import Heading, parse_heading
from beltguard._logs.text import read_blocks
from beltguard._logs.units import is_unit

MAX_PREAMBLE_LINES = 2000

_SAMPLE_ROWS = 60
_DELIMITERS = ("\t", ";", "|", ",", None)  # in order of trust: a comma may also be a decimal mark
_HEADER_SEARCH_LINES = 40
_BRACKETED = re.compile(r"[\[(].*[\])]")

Row = list[str]


@dataclass(frozen=True)
class Layout:
    delimiter: str | None
    """None for runs of spaces."""
    headings: tuple[Heading, ...]
    """One a column; their names are empty where the log has no header."""
    header_cells: int
    row_cells: int
    """How many cells most rows have."""
    ragged: bool
    lines_before_data: int
    decimal_mark: DecimalMark | None
    origin_days: dict[int, int]
    """For each column of timestamps, the day from which they count."""


def find_layout(path: Path) -> Layout:
    lines = _first_lines(path)
    delimiter, value_columns, sample = _find_table(lines, path)
    widths = Counter(map(len, sample))
    row_cells = widths.most_common(1)[0][0]

    rows: list[Row] = []
    for line in lines:
        rows.append(split_cells(line, delimiter))
        if _value_columns(rows[-1]) >= value_columns and len(rows[-1]) >= min(widths):
            break
    names, units, lines_before_data = _find_header(rows, value_columns, lines, delimiter)
    cells = zip_longest(range(max(len(names), *(c + 1 for c in value_columns))), names, units, fillvalue="")
    headings = tuple(parse_heading(c, name, unit) for c, name, unit in cells if isinstance(c, int))
    return Layout(
        delimiter=delimiter,
        headings=headings,
        header_cells=len(names) or row_cells,
        row_cells=row_cells,
        ragged=len(widths) > 1,
        lines_before_data=lines_before_data,
        decimal_mark=_find_decimal_mark(lines[lines_before_data:], delimiter),
        origin_days={c: day for c, cell in enumerate(rows[-1]) if (day := timestamp_day(cell)) is not None},
    )


def _first_lines(path: Path) -> list[str]:
    """Enough lines to hold the longest preamble and a sample of the data."""
    wanted = MAX_PREAMBLE_LINES + 2 * _SAMPLE_ROWS
    lines: list[str] = []
    with closing(read_blocks(path)) as blocks:
        for block in blocks:
            lines += block.text.split("\n", wanted)
            if len(lines) >= wanted:
                break
    return lines[:wanted]


def _value_columns(row: Row) -> frozenset[int]:
    return frozenset(column for column, cell in enumerate(row) if is_value(cell))


def _find_table(lines: list[str], path: Path) -> tuple[str | None, frozenset[int], list[Row]]:
    """The delimiter, the columns that hold values, and rows that show both.

    It is judged on the last lines, as a preamble may be longer than the data and hold numbers too.
    """
    filled = [line for line in lines if re.search(r"\d|nan", line, re.IGNORECASE)][-_SAMPLE_ROWS:]
    tables = []
    for delimiter in _DELIMITERS:
        # Spaces part cells only where no surer delimiter does.
        split = [
            split_cells(line, delimiter) for line in filled if delimiter or not re.search("[\t;|]", line)
        ]
        rows = [(row, _value_columns(row)) for row in split]
        shapes = Counter(columns for _, columns in rows if columns)
        if shapes:
            shape = max(shapes, key=lambda columns: (len(columns) > 1, shapes[columns] * len(columns) ** 2))
            tables.append((delimiter, shape, [row for row, columns in rows if columns >= shape]))
    if not tables:
        raise InputError(
            f"{path} has no rows of numbers"
            + (f" in its first {MAX_PREAMBLE_LINES} lines" if len(lines) > MAX_PREAMBLE_LINES else "")
            + ". A log is a table of text with one row a sample, such as time_s,speed_rpm,torque_nm."
        )
    wide = [table for table in tables if len(table[1]) > 1] or tables
    most_rows = max(len(rows) for _, _, rows in wide)
    likely = [table for table in wide if 2 * len(table[2]) >= most_rows]
    # "0,5 1,5 2,5" splits at its commas too, but only spaces leave nothing but values.
    spaced = [table for table in likely if table[0] is None and len(table[1]) == len(table[2][0]) > 1]
    if spaced and likely[0][0] == "," and len(likely[0][1]) < len(likely[0][2][0]):
        return spaced[0]
    return likely[0]


def _find_header(
    rows: list[Row], value_columns: frozenset[int], lines: list[str], delimiter: str | None
) -> tuple[Row, Row, int]:
    """The names, the units under them, and the number of lines before the data. `rows` ends with data."""
    above = [number for number in reversed(range(len(rows) - 1)) if _is_heading(rows[number], value_columns)]
    above = above[:_HEADER_SEARCH_LINES]
    named = {n: _names(lines[n], delimiter, len(rows[-1])) for n in above}
    unit_rows = [number for number in above if _is_units(named[number])]
    name_rows = [number for number in above if number not in unit_rows] or unit_rows
    if not name_rows:
        return [], [], next(number for number, row in enumerate(rows) if _is_like(row, rows[-1]))

    def signals(number: int) -> int:
        return len({parse_heading(0, name).signal for name in named[number]} - {None})

    header = max(name_rows, key=signals)  # the nearest, among equals
    below = [number for number in unit_rows if number > header]
    data = max([header, *below]) + 1
    while not any(map(str.isalnum, lines[data])) and data < len(rows) - 1:  # a rule under the header
        data += 1
    return named[header], named[below[0]] if below else [], data


def _is_like(row: Row, data: Row) -> bool:
    return len(row) == len(data) and all(
        is_value(a) or is_missing(a) or not is_value(b) for a, b in zip(row, data, strict=True)
    )


def _is_heading(row: Row, value_columns: frozenset[int]) -> bool:
    cells = [row[column] for column in value_columns if column < len(row)]
    words = sum(any(map(str.isalpha, cell)) and not (is_value(cell) or is_missing(cell)) for cell in cells)
    return 2 * len(cells) > len(value_columns) and words > sum(map(is_value, cells))


def _is_units(row: Row) -> bool:
    cells = [cell for cell in row if not is_missing(cell)]
    if any(parse_heading(0, cell).signal and not is_unit(cell.strip("[]()")) for cell in cells):
        return False
    return 3 * sum(bool(_BRACKETED.fullmatch(cell)) or is_unit(cell) for cell in cells) >= len(cells) > 0


def _names(line: str, delimiter: str | None, row_cells: int) -> Row:
    line = re.sub(r"^\ufeff*(#+|%|//)? *(?=[^\t;|,])", "", line)
    if delimiter is not None or '"' in line:
        return split_cells(line, delimiter)
    # Between spaces a name may hold a space too. Names that do not line up with the data are worse than none.
    for gap in (r"\s+", r"\s+(?![\s\[(])", r"\s{2,}"):
        if len(names := re.split(gap, line.strip())) == row_cells:
            return names
    return []


def _find_decimal_mark(lines: list[str], delimiter: str | None) -> DecimalMark | None:
    for line in lines:
        if delimiter == "," and '"' not in line and "." in line:
            return "."  # a file that groups thousands with points has decimal commas, and no bare commas
        if "." in line or ("," in line and (delimiter != "," or '"' in line)):
            for cell in split_cells(line, delimiter):
                if mark := decimal_mark_of(cell):
                    return mark
    return "." if delimiter == "," and not any('"' in line for line in lines) else None
