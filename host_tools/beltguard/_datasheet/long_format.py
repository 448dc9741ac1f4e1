"""A table with a column that names each row's belt, rewritten as one titled table a belt.

A column of order numbers is dropped.
"""

import re
from collections.abc import Iterator
from itertools import islice, takewhile

from beltguard._datasheet.figures import is_entry, is_figure
from beltguard._datasheet.lines import Line
from beltguard._datasheet.profiles import own_names_in, profiles_in
from beltguard._datasheet.tables import is_key
from beltguard._errors import InputError

_MAX_NAMES = 500
_NAMING = re.compile(
    r"((belt|tooth) )?(profil[eo]?|typ[eo]?|name|id|model|series|family|product|cords?|construction|version)"
    r"|belt|riemen(typ)?|vendor|brand|manufacturer|hersteller|ausführung",
    re.IGNORECASE,
)
_PITCH = re.compile(r"(pitch|teilung|passo|pas)\W*mm\W*", re.IGNORECASE)
_ORDER_NUMBER = re.compile(
    r"(order|part|item|art(icle|ikel)?|bestell|product)\W*(no|nr|number|nummer|code)\W*|référence|codice",
    re.IGNORECASE,
)

_Name = tuple[str, ...]  # a row's cells in the naming columns


def one_table_a_belt(lines: list[Line]) -> Iterator[Line]:
    lines = list(_without_order_numbers(lines))
    index = 0
    while index < len(lines):
        head = lines[index]
        rows = _named_rows(lines, index)
        yield from _regrouped(head, rows) if rows else [head]
        index += 1 + len(rows)


def _without_order_numbers(lines: list[Line]) -> Iterator[Line]:
    column, count = None, 0
    for line in lines:
        if not any(map(is_figure, line.cells)):
            is_head = any(map(is_key, line.cells))
            found = (i for i, cell in enumerate(line.cells) if is_head and _ORDER_NUMBER.fullmatch(cell))
            # A line of units under the headings has no cell in that column.
            is_units = column is not None and line.gridded and not line.cell(column)
            column, count = (column, count) if is_units else (next(found, None), len(line.cells))
        if column is not None and (line.gridded or len(line.cells) == count):
            yield Line(line.place, line.cells[:column] + line.cells[column + 1 :], line.gridded)
        else:
            yield line


def _naming_columns(head: Line) -> list[int]:
    return [column for column, cell in enumerate(head.cells) if _NAMING.fullmatch(cell)]


def _named_rows(lines: list[Line], index: int) -> list[Line]:
    """The rows under a line of headings that has a column of names and one of speeds or widths."""
    head = lines[index]
    naming = _naming_columns(head)
    key = next((column for column, cell in enumerate(head.cells) if naming and is_key(cell)), None)
    if key is None or any(map(is_entry, head.cells)):
        return []

    def is_row(line: Line) -> bool:
        return any(map(is_figure, line.cells[key:])) and not any(map(is_key, line.cells))

    rows = list(takewhile(is_row, islice(lines, index + 1, None)))
    names = [row.cell(column) for row in rows[:1] for column in naming]
    return rows if any(names) and not any(map(is_figure, names)) else []


def _regrouped(head: Line, rows: list[Line]) -> Iterator[Line]:
    naming = _naming_columns(head)
    pitches = [column for column, cell in enumerate(head.cells) if _PITCH.fullmatch(cell)]
    groups: dict[_Name, list[Line]] = {}
    name = ("",) * len(naming)
    for row in rows:
        # A spreadsheet may name a belt in its first row only.
        name = tuple(row.cell(column) or above for column, above in zip(naming, name, strict=True))
        groups.setdefault(name, []).append(row)

    if len(groups) > _MAX_NAMES:
        raise InputError(f"{head.place}: this table names over {_MAX_NAMES} belts. Import fewer at a time.")

    def without_names(line: Line, cells: tuple[str, ...]) -> Line:
        kept = (cell for column, cell in enumerate(cells) if column not in naming + pitches)
        return Line(line.place, tuple(kept), line.gridded)

    for name, group in groups.items():
        title, variant = _title_and_variant(name, list(groups))
        variant = variant if len(groups) < len(rows) else ""  # a name for each row is a part number
        yield Line(group[0].place, (title,), gridded=False)
        for column in pitches:
            yield Line(group[0].place, (f"Pitch: {group[0].cell(column)} mm",), gridded=False)
        headings = (f"{variant} {cell}".strip() if cell and not is_key(cell) else cell for cell in head.cells)
        yield without_names(head, tuple(headings))
        yield from (without_names(row, row.cells) for row in group)


def _title_and_variant(name: _Name, names: list[_Name]) -> tuple[str, str]:
    """What differs among the rows of one profile, such as the cord, goes into the headings."""
    at = next((i for i, cell in enumerate(name) if profiles_in(cell) or own_names_in(cell)), None)
    alike = [other for other in names if at is None or other[at] == name[at]]
    differing = [i for i, cell in enumerate(name) if any(other[i] != cell for other in alike)]
    title = [i for i in range(len(name)) if i not in differing]
    title.sort(key=lambda i: i == at)  # the brand stands before the profile
    words = re.sub(r"^\d[\d.,]* ", "", " ".join(name[i] for i in title))  # the width of "16 T10"
    return words or "Belt", " ".join(name[i] for i in differing)
