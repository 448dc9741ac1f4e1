"""Work out from a log's first lines how it is laid out: delimiter, headings, decimal mark, start of data."""

import re
from collections import Counter
from contextlib import closing
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from beltguard._errors import InputError
from beltguard._logs.cells import decimal_mark_of, is_value, timestamp_day
from beltguard._logs.headings import Heading, parse_heading
from beltguard._logs.preamble import Row, find_header, find_sure_header
from beltguard._logs.text import read_blocks
from beltguard._text.cells import DecimalMark, split_cells

MAX_PREAMBLE_LINES = 2000

_SAMPLE_ROWS = 60
_DELIMITERS = ("\t", ";", "|", ",", None)  # in order of trust: a comma may also be a decimal mark
# A spreadsheet's errors, such as #N/A and ####, are cells.
_COMMENT = re.compile(r" *(?:#(?!N/A|[A-Z/0]+[!?]|#{2,}[,;\t])|%|//)")
_ROW_ENDS = ";,|"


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
    value_columns: frozenset[int]
    """Those that hold numbers or times."""
    first_rows: tuple[Row, ...]
    """The first few that have all their values."""
    lines_before_data: int
    decimal_mark: DecimalMark | None
    origin_days: dict[int, int]
    """For each column of timestamps, the day from which they count."""
    row_end: str
    """The other delimiters, if rows end in one."""
    has_comments: bool
    """False where every row starts as a comment does, as with the labels #1, #2 and so on."""

    def is_comment(self, line: str) -> bool:
        return self.has_comments and _COMMENT.match(line) is not None


def find_layout(path: Path) -> Layout:
    lines = _first_lines(path)
    preamble = find_sure_header(lines) or 0
    lines[:preamble] = [""] * preamble
    filled = [line for line in lines if re.search(r"\d|nan", line, re.IGNORECASE)]
    has_comments = not all(re.match(r"#\d", line) for line in filled[1:][-_SAMPLE_ROWS:] or [""])
    filled = [line for line in filled if not (has_comments and _COMMENT.match(line))][-_SAMPLE_ROWS:]
    delimiter, value_columns, sample = _find_table(filled, path, len(lines))
    row_end = (
        _row_end(delimiter)
        if any(line.rstrip().endswith((*_row_end(delimiter).strip(),)) for line in filled)
        else ""
    )
    lines = [line.rstrip(row_end) for line in lines]
    widths = Counter(map(len, sample))
    row_cells = widths.most_common(1)[0][0]

    rows: list[Row] = []
    for line in lines:
        rows.append(split_cells(line, delimiter))
        if _value_columns(rows[-1]) >= value_columns and not (has_comments and _COMMENT.match(line)):
            break
    header = find_header(lines, rows, delimiter, value_columns)
    if delimiter == "," and 0 < len(header.names) < row_cells:
        _refuse_bare_decimal_commas(sample, path)
    columns = max(len(header.names), max(value_columns) + 1)
    names, units = ([*row, *[""] * columns] for row in (header.names, header.units))
    data = (split_cells(line, delimiter) for line in lines[header.lines_before_data :])
    return Layout(
        delimiter=delimiter,
        headings=tuple(parse_heading(column, names[column], units[column]) for column in range(columns)),
        header_cells=len(header.names) or row_cells,
        row_cells=row_cells,
        ragged=len(widths) > 1,
        value_columns=value_columns,
        first_rows=tuple(islice((row for row in data if _value_columns(row) >= value_columns), _SAMPLE_ROWS)),
        lines_before_data=header.lines_before_data,
        decimal_mark=_find_decimal_mark(lines[header.lines_before_data :], delimiter),
        origin_days={c: day for c, cell in enumerate(rows[-1]) if (day := timestamp_day(cell)) is not None},
        row_end=row_end,
        has_comments=has_comments,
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


def _row_end(delimiter: str | None) -> str:
    return _ROW_ENDS.replace(delimiter or " ", "") + " "


def _find_table(
    filled: list[str], path: Path, lines_read: int
) -> tuple[str | None, frozenset[int], list[Row]]:
    """The delimiter, the columns that hold values, and rows that show both.

    It is judged on the last lines, as a preamble may be longer than the data and hold numbers too.
    """
    tables = []
    for delimiter in _DELIMITERS:
        # Spaces part cells only where no surer delimiter does.
        lines = (line.rstrip(_row_end(delimiter)) for line in filled)
        split = [split_cells(line, delimiter) for line in lines if delimiter or not re.search("[\t;|]", line)]
        rows = [(row, _value_columns(row)) for row in split]
        shapes = Counter(columns for _, columns in rows if columns)
        if shapes:
            shape = max(shapes, key=lambda columns: (len(columns) > 1, shapes[columns] * len(columns) ** 2))
            tables.append((delimiter, shape, [row for row, columns in rows if columns >= shape]))
    if not tables:
        raise InputError(
            f"{path} has no rows of numbers"
            + (f" in its first {MAX_PREAMBLE_LINES} lines" if lines_read > MAX_PREAMBLE_LINES else "")
            + ". A log is a table of text with one row a sample, such as time_s,speed_rpm,torque_nm."
        )
    wide = [table for table in tables if len(table[1]) > 1] or tables
    most_rows = max(len(rows) for _, _, rows in wide)
    likely = [table for table in wide if 2 * len(table[2]) >= most_rows]
    # "0,5 1,5 2,5" splits at its commas too, but only spaces leave nothing but values.
    spaced = [table for table in likely if table[0] is None and len(table[1]) == len(table[2][0]) > 1]
    if spaced and likely[0][0] == "," and len(likely[0][1]) < len(likely[0][2][0]):
        return likely[0] if any(cell.endswith(",") for cell in spaced[0][2][0]) else spaced[0]
    return likely[0]


def _refuse_bare_decimal_commas(sample: list[Row], path: Path) -> None:
    """Rows of more cells than headings, none with a point and some like 001, were split inside numbers."""
    split = [row for row in sample if any(re.fullmatch(r"0\d+", cell) for cell in row[1:])]
    if split and not any("." in cell for row in sample for cell in row):
        raise InputError(
            f"{path}: commas seem to be both delimiter and decimal mark, as in {','.join(split[0])[:40]!r}."
            " Export the log with semicolons or with decimal points."
        )


def _find_decimal_mark(lines: list[str], delimiter: str | None) -> DecimalMark | None:
    for line in lines:
        if delimiter == "," and '"' not in line and "." in line:
            return "."  # a file that groups thousands with points has decimal commas, and no bare commas
        if "." in line or ("," in line and (delimiter != "," or '"' in line)):
            for cell in split_cells(line, delimiter):
                if mark := decimal_mark_of(cell):
                    return mark
    return "." if delimiter == "," and not any('"' in line for line in lines) else None
