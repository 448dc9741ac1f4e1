"""Headings that do not stand cell by cell above their columns: they span several, or flow like prose."""

import re
from collections.abc import Iterator
from itertools import pairwise

from beltguard._datasheet.figures import Exact, is_entry, is_figure
from beltguard._datasheet.headings import is_heading, is_width, width_table_meaning
from beltguard._datasheet.lines import Line
from beltguard._datasheet.tables import has_words, is_key

_AFTER_UNIT = r"(?<=[\])]) (?![\[(])|(?:(?<=/[cm]m)|(?<=/min)|(?<=\brpm)) (?![\[(]|n [\[(])"
_AFTER_BARE_UNIT = r"(?:(?<=\bmm)|(?<=\bN)|(?<=\bkN)|(?<=/m)) (?![\[(])"
_MAX_FLOWED_CHARACTERS = 600
_MOST_LABEL_WORDS = 8
_FRACTION = re.compile(r'(?:(\d)[ -])?(\d\d?)/(2|4|8|16|32)"?')


def splits_at_units(text: str) -> list[list[str]]:
    """Ways to part headings that only single spaces separate."""
    patterns = (_AFTER_UNIT, f"{_AFTER_UNIT}|{_AFTER_BARE_UNIT}")
    return [re.split(pattern, text, flags=re.IGNORECASE) for pattern in patterns]


def flowed_headings(upwards: Iterator[Line], count: int) -> tuple[int, list[str]]:
    """How many lines hold `count` headings one after another, broken anywhere, and those headings."""
    text = ""
    for height, line in enumerate(upwards, 1):
        text = f"{line.text} {text}".strip()
        if len(text) > _MAX_FLOWED_CHARACTERS:
            break
        for headings in splits_at_units(text):
            if len(headings) == count and is_key(headings[0]) and all(map(is_heading, headings)):
                return height, headings
    return 0, []


def spread(stacked: list[tuple[str, ...]]) -> list[list[str]]:
    """Text leaves a merged heading in its first column only. It goes on above the sub-headings that recur."""
    count = max(map(len, stacked), default=0)
    grid = [[*cells, *[""] * (count - len(cells))] for cells in stacked]
    for level, (upper, lower) in enumerate(pairwise(grid), 1):
        recurring = [i for i, cell in enumerate(lower) if cell and lower.count(cell) > 1 and not is_key(cell)]
        if not recurring or not upper[recurring[0]]:
            continue  # a centred heading would spread into the next one's columns
        for column in recurring[1:]:
            if not any(cells[column] for cells in grid[:level]) and not is_key(upper[column - 1]):
                upper[column] = upper[column - 1]
    return grid


def apart_from_prose(lines: list[Line]) -> Iterator[Line]:
    """Part a table's row from a paragraph that runs down the page beside it."""
    for line in lines:
        prose, *cells = filter(None, line.cells)
        is_row = len(cells) > 2 and has_words(cells[0]) and is_heading(cells[0]) and is_figure(cells[-1])
        if is_row and len(prose.split()) > _MOST_LABEL_WORDS:
            yield from (Line(line.place, (prose,), False), Line(line.place, tuple(cells), False))
        else:
            yield line


def with_decimal_inches(line: Line) -> Line:
    """A row of widths in inches, with 3/8 as 0.375."""
    label = " ".join(cell for cell in line.cells if not (is_entry(cell) or _FRACTION.fullmatch(cell)))
    meaning = width_table_meaning(label) if "/" in line.text and is_width(label) else None
    if not (meaning and meaning.imperial):
        return line
    parts = ((cell, _FRACTION.fullmatch(cell)) for cell in line.cells)
    cells = (Exact(int(one[1] or 0) + int(one[2]) / int(one[3])) if one else cell for cell, one in parts)
    return Line(line.place, tuple(cells), line.gridded)


def with_keys_beside_their_heading(lines: list[Line]) -> Iterator[Line]:
    """Join a row of widths or speeds to the heading that spans it from above, where named rows follow."""
    index = 0
    while index < len(lines):
        joined = _joined_keys(*lines[index : index + 3]) if index + 2 < len(lines) else None
        yield joined or lines[index]
        index += 2 if joined else 1


def _joined_keys(above: Line, keys: Line, below: Line) -> Line | None:
    figures = list(filter(None, keys.cells))
    if len(figures) < 2 or not all(map(is_figure, figures)) or any(map(is_entry, above.cells)):
        return None
    *corner, heading = dict.fromkeys(filter(None, above.cells))
    label, *entries = filter(None, below.cells)
    is_named_row = not is_entry(label) and sum(map(is_entry, entries)) > 1
    if not (is_named_row and is_key(heading)) or any(map(is_heading, corner)):
        return None
    return Line(keys.place, (heading, *keys.cells[0 if keys.cells[0] else 1 :]), keys.gridded)
