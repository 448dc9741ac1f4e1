"""Tables whose headings stand left of their figures."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from beltguard._datasheet.figures import is_entry, is_figure, rejoin_thousands
from beltguard._datasheet.headings import is_speed, is_width, rating_meaning, width_table_meaning
from beltguard._datasheet.lines import Line
from beltguard._datasheet.tables import Series, Table, caption_above, has_words, is_key, table_figure
from beltguard._errors import InputError

_MAX_TEXT_LINES_BETWEEN_ROWS = 2
_GARBLED = re.compile(r"\d[\d.,]* ?[/·x×*-] ?\d[\d.,/]*\"?")
_UNIT = re.compile(r"\[?(mm|(da|k)?n|k?g/m|[nw]/[cm]m|rpm|1/min)\]?", re.IGNORECASE)


@dataclass(frozen=True)
class _Row:
    """A line as its label cells and the cells from its first entry on."""

    line: Line
    labels: tuple[str, ...]
    entries: tuple[str, ...]
    lead: str = ""

    @property
    def heading(self) -> str:
        return " ".join(filter(None, self.labels))

    @property
    def filled(self) -> list[str]:
        return [entry for entry in self.entries if entry]


def tables_across(lines: list[Line]) -> Iterator[Table]:
    """One table for each row of speeds or widths that has rows of figures under it."""
    rows = list(map(_split, lines))
    index = 0
    while index < len(rows):
        key = rows[index]
        if not (key.entries and is_key(key.heading) and len(key.filled) >= 1 + is_speed(key.heading)):
            index += 1
            continue
        notes = _mend_layout(rows, index)
        body, end = _body(rows, index)
        if body:
            keys = [table_figure(entry, key.line) for entry in key.filled]
            series = [_series(row, key) for row in body]
            read = {row.line for row in body}
            yield Table(
                Series(rows[index].heading, keys),
                series,
                lines[index:end],
                caption_above(lines, index),
                notes,
                [
                    row.line
                    for row in rows[index + 1 : end]
                    if row.labels + row.entries and row.line not in read
                ],
            )
        index = end


def _split(line: Line) -> _Row:
    cells = line.cells
    start = next(
        (column for column, cell in enumerate(cells) if _is_meant_as_entry(cell, column)), len(cells)
    )
    last = max((column for column, cell in enumerate(cells) if cell), default=0)
    units = (cells[last],) if last > start and _UNIT.fullmatch(cells[last]) else ()  # after the figures
    cells = cells[:last] if units else cells
    # A number that ends the label, as in "Belt weight AT 10", is followed by the unit.
    start = max([start, *(column + 1 for column, cell in enumerate(cells) if cell[:1] + cell[-1:] == "[]")])
    return _Row(line, cells[:start] + units, cells[start:] if any(cells[start:]) else ())


def _is_meant_as_entry(cell: str, column: int) -> bool:
    """A cell such as 1200/600 must stop the import, not pass for part of the label."""
    return is_entry(cell) or bool(column and _GARBLED.fullmatch(cell))


def _mend_layout(rows: list[_Row], index: int) -> list[str]:
    """Undo, in place, two faults that come of turning a PDF into text. Returns a note on each."""
    key, below = rows[index], rows[index + 1 : index + 2]
    if not below or not below[0].labels:
        return []
    if below[0].filled == key.filled and is_key(below[0].heading):
        rows[index + 1] = replace(below[0], labels=(), entries=())
        return [f"The header row of the {_kind(key)} table is doubled. It is read once."]
    if _name_and_symbol(key)[0] or not is_width(_name_and_symbol(below[0])[0]) or is_key(below[0].heading):
        return []
    while index + 1 < len(rows) and rows[index].entries:
        labels = (_name_and_symbol(rows[index + 1])[0], _name_and_symbol(rows[index])[1])
        rows[index] = replace(rows[index], labels=labels)
        index += 1
    return ["The row labels of the width table are off by one row. Each is read with the row above it."]


def _name_and_symbol(row: _Row) -> tuple[str, str]:
    """A label's leading words, and the symbol and unit after them."""
    symbol = re.sub(r"^([^\W\d]{3,} ?|\(\w\) ?)*", "", row.heading)
    return row.heading.removesuffix(symbol).strip(), symbol


def _kind(key: _Row) -> str:
    return "speed" if is_speed(key.heading) else "width"


def _body(rows: list[_Row], key_index: int) -> tuple[list[_Row], int]:
    """The rows that belong under a row of keys, and the index after the last."""
    key = rows[key_index]
    meaning = rating_meaning if is_speed(key.heading) else width_table_meaning
    body: list[_Row] = []
    end = key_index + 1
    for index in range(key_index + 1, len(rows)):
        row, above = rows[index], rows[index - 1]
        if index - end > _MAX_TEXT_LINES_BETWEEN_ROWS:
            break
        is_statement = row.heading.endswith(":") and len(row.filled) == 1 < len(key.filled)
        if not row.entries or not row.heading or is_statement:
            continue
        is_full = len(row.filled) == len(key.filled) > 1
        if is_full and not above.entries and not (has_words(row.heading) and meaning(row.heading)):
            row = replace(row, labels=above.labels + row.labels)  # a label that takes two lines
        elif not above.entries:
            row = replace(row, lead=above.heading)
        if is_key(row.heading) and not _is_pulley_width(row, key):
            break
        if meaning(row.heading) or (index == end and (is_full or _fits_columns(row, key))):
            body.append(replace(row, labels=("Pulley width", *row.labels)) if is_key(row.heading) else row)
            end = index + 1
    return body, end


def _is_pulley_width(row: _Row, key: _Row) -> bool:
    """Catalogs write b for the belt's width and B for the pulley's."""
    return row.heading.startswith("B [") and "b [" in key.heading


def _fits_columns(row: _Row, key: _Row) -> bool:
    columns = {column for column, cell in enumerate(key.line.cells) if is_figure(cell)}
    own = {column for column, cell in enumerate(row.line.cells) if is_entry(cell)}
    return row.line.gridded and key.line.gridded and len(own) > 1 and own <= columns


def _series(row: _Row, key: _Row) -> Series:
    cells = row.filled if row.line.gridded else list(rejoin_thousands(row.filled, len(key.filled)))
    if len(cells) != len(key.filled):
        columns = [column for column, cell in enumerate(key.line.cells) if is_entry(cell)]
        cells = [row.line.cell(column) for column in columns]
        if not (row.line.gridded and key.line.gridded and list(filter(None, cells)) == row.filled):
            raise InputError(
                f"{row.line.place} has {len(row.filled)} figures for {len(key.filled)} {_kind(key)}s. "
                "Put - where one is missing, and remove thousands separators."
            )
    return Series(row.heading, [table_figure(cell, row.line) for cell in cells], row.lead)
