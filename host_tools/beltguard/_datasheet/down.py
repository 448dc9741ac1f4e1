"""Tables whose headings stand above their figures, perhaps in several blocks side by side."""

import re
from collections.abc import Iterator
from itertools import chain, pairwise, takewhile

from beltguard._datasheet.figures import is_dash, is_entry, is_figure, rejoin_thousands
from beltguard._datasheet.lines import Line
from beltguard._datasheet.profiles import profiles_in
from beltguard._datasheet.spans import flowed_headings, splits_at_units, spread
from beltguard._datasheet.tables import Series, Table, caption_above, has_words, is_key, table_figure
from beltguard._errors import InputError, shorten

_MAX_HEADING_LINES = 5
_MAX_INTERRUPTION_LINES = 3  # a page's footer and the next one's header
_MISTYPED = re.compile(r"(?=.*\d)[-−]?[\d.,OoIl]+|\d{3,}\)")
_FOOTER = re.compile(r"\b(page|seite|pagina|p\.|20[1-4]\d\b)|©|www", re.IGNORECASE)


def tables_down(lines: list[Line]) -> Iterator[Table]:
    """One table for each block that has a column of speeds or widths."""
    index = floor = 0
    while index < len(lines):
        is_first_row = _is_row(lines[index]) and not (index and _is_row(lines[index - 1]))
        top, headings = _headings(lines, index, floor) if is_first_row else (index, [])
        key_columns = [column for column, heading in enumerate(headings) if is_key(heading)]
        # Two width columns side by side, as in mm and inches, are one block.
        key_columns = [column for column in key_columns if column - 1 not in key_columns]
        if not key_columns or not is_figure(lines[index].cell(key_columns[0])):
            index += 1
            continue
        rows, end = _rows(lines, index, len(headings))
        for key, columns in zip(key_columns, _blocks(key_columns, headings), strict=True):
            keys, series = _block(rows, headings, key, columns)
            yield Table(keys, series, lines[top:index] + rows, caption_above(lines, top))
        index = floor = end


def _blocks(keys: list[int], headings: list[str]) -> list[range]:
    """The columns of each block. Its key column is its first, unless the headings show otherwise."""
    count, lead = len(headings), keys[0]
    if all(headings[key - lead : key] == headings[:lead] for key in keys):
        inner = [key - lead for key in keys[1:]]
    else:
        inner = [key + 1 for key in keys[:-1]] if keys[-1] == count - 1 else keys[1:]
    return [range(first, stop) for first, stop in pairwise([0, *inner, count])]


def _is_row(line: Line) -> bool:
    cells = [cell for cell in line.cells if cell]
    entries = sum(map(is_entry, cells))
    if not is_figure(cells[0]):  # a row of a table across, unless this is a mistyped figure
        return entries > 0 and bool(_MISTYPED.fullmatch(cells[0])) and not is_key(cells[0])
    return len(cells) > 1 and 2 * entries >= len(cells)


def _headings(lines: list[Line], first_row: int, floor: int) -> tuple[int, list[str]]:
    """The first line of the headings, and the heading of each column, joined from its lines."""
    row = lines[first_row]
    count = max(column for column, cell in enumerate(row.cells) if cell) + 1
    top = first_row
    stacked: list[tuple[str, ...]] = []
    while top > max(floor, first_row - _MAX_HEADING_LINES) and not _is_row(lines[top - 1]):
        cells = _heading_cells(lines[top - 1], row, count)
        if cells is None:
            break
        stacked.insert(0, cells)
        top -= 1
        if sum(map(bool, cells)) == count and any(map(is_key, cells)) and _is_title(lines[top - 1], count):
            break
    headings = [" ".join(filter(None, cells)) for cells in zip(*spread(stacked), strict=True)]
    while headings and not headings[-1]:
        headings.pop()
    if any(map(is_key, headings)):
        return top, headings
    upwards = (lines[index] for index in range(first_row - 1, floor - 1, -1))
    height, headings = flowed_headings(takewhile(lambda line: not _is_row(line), upwards), count)
    return first_row - height, headings


def _is_title(line: Line, count: int) -> bool:
    """Above a full line of headings, only another line in the same columns belongs to them."""
    return not line.gridded and len(line.cells) != count


def _heading_cells(line: Line, row: Line, count: int) -> tuple[str, ...] | None:
    filled = [column for column, cell in enumerate(line.cells) if cell]
    margin = next(column for column, cell in enumerate(row.cells) if cell)
    if len(filled) > 1:
        if is_figure(line.cells[filled[1]]) and not is_key(line.cells[filled[0]]):
            return None  # a name and its value
        if line.gridded or len(line.cells) == count:
            return line.cells
    elif line.gridded and filled[0] > margin:
        return line.cells
    if line.gridded and row.gridded and len(line.cells) > 1 and len(filled) == 1:
        return None
    splits = (*splits_at_units(line.text), line.text.split())
    return next((tuple(cells) for cells in splits if len(cells) == count), None)


def _starts_a_table(line: Line) -> bool:
    return any(map(is_key, chain(line.cells, *splits_at_units(line.text))))


def _rows(lines: list[Line], first: int, columns: int) -> tuple[list[Line], int]:
    """The rows from `first` on, across a page break, and the index after the last."""
    rows: list[Line] = []
    end = first
    for index in range(first, len(lines)):
        line = lines[index]
        if _is_row(line) or (index == end and len(line.cells) > 1 and is_figure(line.text) and line.cells[0]):
            _refuse_skipped_rows(lines[end:index], line)
            if any(map(is_figure, _cells(line, columns)[columns:])):
                raise InputError(
                    f"{line.place} has more cells than its table has headings. "
                    "Is a figure split at a comma or a space? Remove thousands separators."
                )
            rows.append(line)
            end = index + 1
        elif index == end and re.match(r"\d[\d.,]* \S*\d", line.text) and not has_words(line.text):
            raise _no_row(line)
        elif index - end >= _MAX_INTERRUPTION_LINES or _starts_a_table(line):
            break
    return rows, end


def _cells(row: Line, columns: int) -> tuple[str, ...]:
    return row.cells if row.gridded else rejoin_thousands(row.cells, columns)


def _refuse_skipped_rows(between: list[Line], row: Line) -> None:
    """Without one of its rows, a table's straight lines would pass above that row's rating."""
    for line in between:
        is_like_row = 2 * sum(map(is_figure, line.cells[1:])) >= sum(map(bool, row.cells))
        if is_like_row and not _FOOTER.search(line.text):
            raise _no_row(line)


def _no_row(line: Line) -> InputError:
    return InputError(f'{line.place}: "{shorten(line.text)}" is no row of figures. Correct it, or remove it.')


def _block(rows: list[Line], headings: list[str], key: int, columns: range) -> tuple[Series, list[Series]]:
    rows = [Line(row.place, _cells(row, len(headings)), row.gridded) for row in rows]
    others = [
        column for column in columns if column != key and any(is_entry(row.cell(column)) for row in rows)
    ]
    # A profile's name above a block stands in its first column only.
    name = "".join(f"{profile.name} " for profile, _, _ in profiles_in(headings[key].replace("rpm", "")))
    keys, series = Series(headings[key]), [Series(name + headings[column]) for column in others]
    for row in rows:
        if all(not row.cell(column) or is_dash(row.cell(column)) for column in others):
            continue  # the end of a short block, or a row with no figures
        if not is_figure(row.cell(key)) and not any(is_figure(row.cell(column)) for column in others):
            continue  # a remark in a corner of the table
        if not row.gridded and len(row.cells) < columns.stop:
            raise InputError(f"{row.place} has too few figures for its columns. Put - where one is missing.")
        keys.figures.append(table_figure(row.cell(key), row))
        if keys.figures[-1] is None:
            raise InputError(f'{row.place} has figures but no "{headings[key]}". Correct the row.')
        for column, one in zip(others, series, strict=True):
            one.figures.append(table_figure(row.cell(column), row))
    return keys, series
