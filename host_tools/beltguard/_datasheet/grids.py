"""Find the grids of torque or power by speed and teeth, in which rubber belts are rated."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise

from beltguard._datasheet.figures import NUMBER, is_dash, is_entry, is_figure
from beltguard._datasheet.headings import is_speed
from beltguard._datasheet.lines import Line
from beltguard._datasheet.profiles import profiles_in
from beltguard._datasheet.tables import Series, Table, table_figure

_TEETH = re.compile(r"teeth|groove|zähne|\bdent[ies]|\bz ?[1k]?\b|\bz\d|\dt\b", re.IGNORECASE)
_OTHER_SIZE = re.compile(r"width|breite|length|länge|mesh|eingriff|ratio|\bmm\b", re.IGNORECASE)
_KEY = re.compile(r"(?:z ?=? ?)?(\d{1,5})(?:\.0)?(?: ?(?:t|teeth|grooves|m?xl|l|x?h))?", re.IGNORECASE)
_UNIT_OF_KEY = re.compile(
    r"(?<=\d) ?rpm\b|(?:(?<=\d)|(?<=\dt)|(?<=teeth)) ?[\[(](?:nc?m|k?w)[\])]", re.IGNORECASE
)
_MARGIN = re.compile(r"n|of|faste(r|st)|shaft", re.IGNORECASE)
_PULLEY_TEETH = range(8, 251)
_CAPTION_LINES = 12
_HEADING_LINES = 4  # above the row of teeth, and again below it for the diameters
_BREAK_LINES = 3  # of words between two rows: a margin's, or a page's footer


@dataclass
class Grid(Table):
    """A table by speed with a series for each pulley, headed by its teeth."""


@dataclass(frozen=True)
class _Head:
    """A line that ends in rising whole numbers. `keys` holds each under its column."""

    line: Line
    keys: dict[int, str]
    is_gridded: bool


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
    if first is None or any(_figure_count(line) > len(head.keys) for line in lines[index + 1 : first]):
        return None  # a row that is too long shows that the head lacks a pulley
    above = lines[max(floor, index - _HEADING_LINES) : index]
    # Of two rows of whole numbers, one may be the diameters. Only a label can tell.
    has_rival = any(_head(line) for line in above[-1:] + lines[index + 1 : first])
    if has_rival and not _TEETH.search(head.line.text):
        return None
    rows, end = _rows(lines, first, head)
    names_teeth = any(_TEETH.search(line.text) for line in above + lines[index:first])
    names_speed = any(is_speed(line.text) for line in above + lines[index:end])
    table = _by_speed(head, rows) if names_teeth and names_speed and len(rows) > 1 else None
    if not table:
        return None
    caption = [line.text for line in reversed(lines[max(floor, index - _CAPTION_LINES) : first])]
    read = {head.line, *rows, *(line for line in lines[index:first] if _figure_count(line) >= len(head.keys))}
    return Grid(
        *table, lines[index:end], caption, skipped=[one for one in lines[index:end] if one not in read]
    )


def _head(line: Line) -> _Head | None:
    bare = _without_units(line)
    is_in_cells = any(map(_KEY.fullmatch, bare.cells)) and not _has_joined_figures(bare)
    cells = bare.cells if is_in_cells else bare.text.split()
    filled = [(column, cell) for column, cell in enumerate(cells) if cell]
    keys: dict[int, str] = {}
    while filled and (key := _KEY.fullmatch(filled[-1][1])):
        keys = {filled.pop()[0]: key[1]} | keys
    label = " ".join(cell for _, cell in filled)
    is_rising = len(keys) > 1 and all(int(left) < int(right) for left, right in pairwise(keys.values()))
    is_named = not label or _TEETH.search(label) or is_speed(label) or _MARGIN.fullmatch(label)
    if (
        not (is_rising and is_named)
        or _OTHER_SIZE.search(label)
        or any(is_figure(cell) for _, cell in filled)
    ):
        return None
    return _Head(line, keys, line.gridded and is_in_cells)


def _without_units(line: Line) -> Line:
    """A unit that every column repeats is the whole grid's, as in "20 teeth (Nm)" or "500 rpm"."""
    cells = (line.text,) if "=" in line.text and not line.gridded else line.cells
    cells = tuple(re.sub(r"\bz ?= ?(?=\d)", "z", cell, flags=re.IGNORECASE) for cell in cells)
    units = [unit for cell in cells for unit in _UNIT_OF_KEY.findall(cell)]
    if len(units) > 1 and len(set(units)) == 1:
        cells = tuple(_UNIT_OF_KEY.sub("", cell) for cell in cells)
    return Line(line.place, cells, line.gridded)


def _has_joined_figures(line: Line) -> bool:
    return any(sum(map(bool, map(_KEY.fullmatch, cell.split()))) > 1 for cell in line.cells)


def _figure_count(line: Line) -> int:
    return sum(map(is_figure, line.text.split()))


def _entries(line: Line, head: _Head) -> list[str] | None:
    """The row's key and a cell for each column. None unless it is certain where each cell belongs."""
    if _OTHER_SIZE.search(line.text):
        return None
    if line.gridded and head.is_gridded and len(line.cells) == len(head.line.cells):
        before = [cell for cell in line.cells[: min(head.keys)] if is_entry(cell)]
        placed = [line.cell(column) for column in head.keys]
        if (
            len(before) == 1
            and is_figure(before[0])
            and any(placed)
            and all(map(is_entry, filter(None, placed)))
        ):
            return before + placed
    for cells in (list(filter(None, line.cells)), line.text.split()):
        # Words beside a row are the margin's, as in "rpm of the faster shaft" set down the side.
        runs = [list(run) for is_run, run in groupby(cells, is_entry) if is_run]
        if len(runs) == 1 and len(runs[0]) == len(head.keys) + 1 and is_figure(runs[0][0]):
            return runs[0]
    return None


def _rows(lines: list[Line], first: int, head: _Head) -> tuple[list[Line], int]:
    """The rows, and the index after the last.

    They end at one that cannot be placed, since a line drawn past it might be too high.
    """
    rows, end = [], first
    for index in range(first, len(lines)):
        line = lines[index]
        if _entries(line, head) and not (index > end and _head(line)):
            rows.append(line)
            end = index + 1
        elif index - end >= _BREAK_LINES or len(re.findall(NUMBER, line.text)) > 1 or profiles_in(line.text):
            break
    return rows, end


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
