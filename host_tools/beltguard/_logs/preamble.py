"""Find the header, and the units under it, among the lines above a log's data."""

import re
from dataclasses import dataclass
from itertools import islice

from beltguard._logs.cells import is_missing, is_value, is_word
from beltguard._logs.headings import parse_heading
from beltguard._logs.units import is_unit
from beltguard._text.cells import split_cells

Row = list[str]

_SEARCH_LINES = 40
_OTHER_UNIT = re.compile(r"[\[(].*[\])]|volts?", re.IGNORECASE)
_ONLY_NUMBERS = re.compile(r"[^a-zA-Z\d]*\d[^a-df-zA-DF-Z]*")


@dataclass(frozen=True)
class Header:
    names: Row
    """Empty where the log has no header."""
    units: Row
    lines_before_data: int


def find_sure_header(lines: list[str]) -> int | None:
    """The first line that names two signals and has the data below it. No number above it is data."""
    worded = (n for n, line in enumerate(lines) if re.search("speed|vel|rpm|dreh|pos", line, re.IGNORECASE))
    for number in islice(worded, _SEARCH_LINES):
        cells = [cell.strip('" ') for cell in re.split("[\t;|,]", lines[number])]
        if _count_signals(cells) > 1 and not any(map(is_value, cells)):
            numeric = [bool(_ONLY_NUMBERS.fullmatch(line)) for line in lines]
            return number if sum(numeric[:number]) < sum(numeric[number:]) else None
    return None


def find_header(
    lines: list[str], rows: list[Row], delimiter: str | None, value_columns: frozenset[int]
) -> Header:
    """`rows` are the cells of the first `lines`, up to and with a full row of data."""
    above = [number for number in reversed(range(len(rows) - 1)) if _is_heading(rows[number], value_columns)]
    named = {n: split_names(lines[n], delimiter, len(rows[-1])) for n in above[:_SEARCH_LINES]}
    unit_rows = [number for number in named if _is_units(named[number])]
    name_rows = [number for number in named if number not in unit_rows] or unit_rows
    if not name_rows:
        first, width = min(value_columns), len(rows[-1])
        return Header(
            [], [], next(n for n, row in enumerate(rows) if len(row) == width and is_value(row[first]))
        )

    header = max(name_rows, key=lambda number: _merit(named[number]))  # the nearest, among equals
    below = [number for number in unit_rows if number > header]
    data = max([header, *below]) + 1
    return Header(named[header], named[below[0]] if below else [], _start_of_data(rows, data, value_columns))


def _merit(names: Row) -> tuple[int, bool, bool]:
    """Unlike a row of channel settings, a header names signals, seldom repeats itself and has no numbers."""
    return _count_signals(names), 2 * len(set(names)) > len(names), not any(map(is_value, names))


def _start_of_data(rows: list[Row], start: int, value_columns: frozenset[int]) -> int:
    """Under the header there may be a rule, or labelled settings that a rule or an empty line closes."""
    first = min(value_columns)
    for number in range(start, len(rows) - 1):
        if not any(map(str.isalnum, "".join(rows[number]))):
            start = number + 1
        elif not any(map(is_word, rows[number][first : first + 1])):
            break
    return start


def _count_signals(names: Row) -> int:
    return len({parse_heading(0, name).signal for name in names} - {None})


def _is_heading(row: Row, value_columns: frozenset[int]) -> bool:
    cells = [row[column] for column in value_columns if column < len(row)]
    if sum(map(is_word, cells)) <= sum(map(is_value, cells)):
        return False
    return 2 * len(cells) > len(value_columns) or _count_signals(cells) > 1


def _is_units(row: Row) -> bool:
    cells = [cell for cell in row if not (is_missing(cell) or is_value(cell))]
    if any(parse_heading(0, cell).signal and not is_unit(cell.strip("[]()")) for cell in cells):
        return False
    # Bare, these are symbols for a speed and a torque more often than units.
    units = [
        cell for cell in cells if cell not in ("n", "M") and (_OTHER_UNIT.fullmatch(cell) or is_unit(cell))
    ]
    return 3 * len(units) >= len(cells) > 0


def split_names(line: str, delimiter: str | None, row_cells: int) -> Row:
    """The cells of a header, which may be a comment."""
    line = re.sub(r"^\ufeff*(#+|%|//)? *(?=[^\t;|,])", "", line)
    if delimiter is not None or '"' in line:
        return split_cells(line, delimiter)
    # Between spaces a name may hold a space too. Names that do not line up with the data are worse than none.
    for gap in (r"\s+", r"\s+(?![\s\[(])", r"\s{2,}"):
        if len(names := re.split(gap, line.strip())) == row_cells:
            return names
    return []
