"""Find the grids of torque or power by speed and teeth, in which rubber belts are rated."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from beltguard._datasheet.figures import is_dash, is_entry, is_figure
from beltguard._datasheet.headings import is_speed
from beltguard._datasheet.lines import Line
from beltguard._datasheet.tables import Series, Table, table_figure

_TEETH = re.compile(r"teeth|groove|zähne|\bdent[ies]|\bz ?[1k]?\b|\bz\d|\dt\b", re.IGNORECASE)
_OTHER_SIZE = re.compile(r"width|breite|length|länge|mesh|eingriff|ratio|\bmm\b", re.IGNORECASE)
_KEY = re.compile(r"(?:z ?=? ?)?(\d{1,5})(?: ?(?:t|teeth|grooves))?", re.IGNORECASE)
_PULLEY_TEETH = range(8, 251)
_CAPTION_LINES = 12
_HEADING_LINES = 3  # above the row of teeth, and again below it for the diameters
_BREAK_LINES = 3  # a page's footer and the next one's header


@dataclass
class Grid(Table):
    """A table by speed with a series for each pulley, headed by its teeth."""


@dataclass(frozen=True)
class _Head:
    """A line that ends in rising whole numbers. `keys` holds each under its column."""

    line: Line
    label: str
    keys: dict[int, str]


def find_grids(lines: list[Line]) -> Iterator[Grid]:
    index = floor = 0
    while index < len(lines):
        grid = _grid_at(lines, index, floor)
        if grid:
            yield grid
            index = floor = lines.index(grid.lines[-1], index) + 1
        else:
            index += 1


def _grid_at(lines: list[Line], index: int, floor: int) -> Grid | None:
    head = _head(lines[index])
    if not head:
        return None
    nearby = range(index + 1, min(len(lines), index + _HEADING_LINES + 2))
    first = next((at for at in nearby if _entries(lines[at], head)), None)
    if first is None:
        return None
    above = lines[max(floor, index - _HEADING_LINES) : index]
    # Of two rows of whole numbers, one may be the diameters. Only a label can tell.
    has_rival = any(_head(line) for line in above[-1:] + lines[index + 1 : first])
    if has_rival and not _TEETH.search(head.line.text):
        return None
    words = [line.text for line in above + lines[index:first]]
    if not (any(map(_TEETH.search, words)) and any(map(is_speed, words))):
        return None
    rows = _rows(lines, first, head)
    table = _by_speed(head, rows) if len(rows) > 1 else None
    if not table:
        return None
    caption = [line.text for line in reversed(lines[max(floor, index - _CAPTION_LINES) : first])]
    return Grid(*table, [head.line, *filter(_is_diameters, lines[index + 1 : first]), *rows], caption)


def _head(line: Line) -> _Head | None:
    filled = [(column, cell) for column, cell in enumerate(line.cells) if cell]
    keys: dict[int, str] = {}
    while filled and (key := _KEY.fullmatch(filled[-1][1])):
        keys = {filled.pop()[0]: key[1]} | keys
    label = " ".join(cell for _, cell in filled)
    is_rising = len(keys) > 1 and all(int(left) < int(right) for left, right in pairwise(keys.values()))
    is_named = not label or _TEETH.search(label) or is_speed(label) or label.lower() == "n"
    is_one_row = not any(is_figure(cell) for _, cell in filled)
    return (
        _Head(line, label, keys)
        if is_rising and is_named and is_one_row and not _OTHER_SIZE.search(label)
        else None
    )


def _is_diameters(line: Line) -> bool:
    return sum(map(is_figure, line.cells)) > 1


def _entries(line: Line, head: _Head) -> list[str] | None:
    """The row's key and a cell for each column. None unless it is certain where each cell belongs."""
    filled = [cell for cell in line.cells if cell]
    if not (is_figure(filled[0]) and len(filled) > 1 and all(map(is_entry, filled))):
        return None
    if len(filled) == len(head.keys) + 1:
        return filled
    placed = [line.cell(column) for column in head.keys]
    is_placed = line.gridded and head.line.gridded and list(filter(None, placed)) == filled[1:]
    return [filled[0], *placed] if is_placed and line.cells.index(filled[0]) < min(head.keys) else None


def _rows(lines: list[Line], first: int, head: _Head) -> list[Line]:
    """Up to the first row that cannot be placed, since a line drawn past it might be too high."""
    rows, end = [], first
    for index in range(first, len(lines)):
        line = lines[index]
        if _entries(line, head) and not (index > end and _head(line)):
            rows.append(line)
            end = index + 1
        elif index - end >= _BREAK_LINES or not _is_page_break(line):
            break
    return rows


def _is_page_break(line: Line) -> bool:
    return bool(
        re.fullmatch(r"(?:\D*\b(?:page|seite|pagina) )?\d{1,3}(?: of \d+)?|(?:©|www).*", line.text.lower())
    )


def _by_speed(head: _Head, rows: list[Line]) -> tuple[Series, list[Series]] | None:
    """The speeds and a series for each pulley, whichever of the two runs across the page."""
    cells = [[(cell, row) for cell in _entries(row, head) or ()] for row in rows]
    across = [(key, head.line) for key in head.keys.values()]
    down = [row[0] for row in cells]
    if _are_teeth(across) and not _are_teeth(down):
        speeds, pulleys, columns = down, across, [list(column) for column in zip(*cells, strict=True)][1:]
    elif _are_teeth(down) and not _are_teeth(across):
        speeds, pulleys, columns = across, down, [row[1:] for row in cells]
    else:
        return None

    def series(heading: str, column: list[tuple[str, Line]]) -> Series:
        return Series(heading, [None if is_dash(cell) else table_figure(cell, line) for cell, line in column])

    named = zip(pulleys, columns, strict=True)
    return series("rpm", speeds), [series(f"z{int(teeth)}", column) for (teeth, _), column in named]


def _are_teeth(keys: list[tuple[str, Line]]) -> bool:
    is_whole = all(key.isdecimal() and int(key) in _PULLEY_TEETH for key, _ in keys)
    return is_whole and len({key for key, _ in keys}) == len(keys)
