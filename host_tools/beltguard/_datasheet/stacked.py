"""Tables that a PDF viewer copied with each cell on a line of its own, put back into rows."""

import re
from collections.abc import Iterator
from itertools import groupby, pairwise

from beltguard._datasheet.figures import is_entry, read_figure
from beltguard._datasheet.headings import is_heading, is_speed, rating_meaning
from beltguard._datasheet.lines import Line
from beltguard._datasheet.profiles import profiles_in
from beltguard._datasheet.tables import has_words, is_key
from beltguard._errors import InputError

_MAX_HEADING_LINES = 60
_WIDEST_BELT_MM = 600
_BRACKETED = r"\[.*?\]|\(.*?\)"


def unstacked(lines: list[Line], remarks: list[str]) -> list[Line]:
    result: list[Line] = []
    in_table_across = False
    for is_stack, group in groupby(lines, is_lone_entry):
        run = list(group)
        if not is_stack or len(run) < 2 or not result:
            result += run
            continue
        headings = _take_headings(result)
        rows = _rows_down(headings, run)
        label = headings[-1]
        in_table_across = not rows and (
            is_key(label.text) or (in_table_across and _ends_a_row(result, headings))
        )
        if rows:
            result += rows
            remarks += _order_remarks(rows[-1], run)
        elif in_table_across:
            result += [*headings[:-1], _joined([label, *run])]
        else:
            result += headings + run
    return result


def _order_remarks(last_row: Line, cells: list[Line]) -> Iterator[str]:
    """A PDF may hold its columns in another order than its headings. With two, the keys show it."""
    count = len(last_row.cells)
    if count > 2 and last_row.place != cells[-count].place:
        yield (
            f"{cells[0].place}: this table was copied column by column. "
            "Check that each column came under its own heading."
        )


def is_lone_entry(line: Line) -> bool:
    return sum(map(bool, line.cells)) == 1 and is_entry(line.text)


def _ends_a_row(above: list[Line], headings: list[Line]) -> bool:
    """Whether only this row's label stands between it and the row before."""
    return len(headings) <= 2 and bool(above) and is_entry(above[-1].cells[-1])


def _joined(cells: list[Line]) -> Line:
    return Line(cells[0].place, tuple(cell.text for cell in cells), gridded=False)


def _take_headings(lines: list[Line]) -> list[Line]:
    """Take the last lines of text, with each symbol and unit joined to the words above it."""
    texts = [lines.pop()]
    while lines and len(texts) < _MAX_HEADING_LINES and len(lines[-1].cells) == 1:
        if is_entry(lines[-1].text):
            break
        texts.append(lines.pop())
    headings = [texts.pop()]
    for line in reversed(texts):
        if _continues(headings[-1].text, line.text):
            headings[-1] = Line(headings[-1].place, (f"{headings[-1].text} {line.text}",), gridded=False)
        else:
            headings.append(line)
    return headings


def _continues(above: str, text: str) -> bool:
    # One letter is a symbol here, though M, L and H are profiles too.
    if above.endswith(("]", ")")) or any(len(one) > 1 and profiles_in(one) for one in (above, text)):
        return False
    symbol = re.sub(_BRACKETED, "", text)
    return not symbol or not (has_words(symbol) or is_speed(above) or rating_meaning(above) or is_key(text))


def _rows_down(headings: list[Line], cells: list[Line]) -> list[Line]:
    """The lines of a table whose headings all stand before its cells. Nothing where there is none."""
    counts = []
    for count in range(1, len(headings) + 1):
        text = headings[-count].text
        if not (is_heading(text) or text.endswith(("]", ")"))):
            break
        if count > 1 and any(is_key(heading.text) for heading in headings[-count:]):
            counts.append(count)
    readings = [
        [*headings[:-count], _joined(headings[-count:]), *map(_joined, rows)]
        for count in counts
        for rows in _orders(cells, count)
        if _fits([heading.text for heading in headings[-count:]], rows)
    ]
    if len(readings) == 1:
        return readings[0]
    if not counts or is_key(headings[-1].text):
        return []
    raise InputError(
        f"{cells[0].place}: each cell has a line of its own, and it is not clear which belong together. "
        "Put each row on one line, with - where a figure is missing."
    )


def _orders(cells: list[Line], count: int) -> Iterator[list[list[Line]]]:
    """The rows, had the cells been copied row by row, or column by column."""
    yield [cells[start : start + count] for start in range(0, len(cells), count)]
    height, rest = divmod(len(cells), count)
    if height > 1 and not rest:
        yield [cells[row::height] for row in range(height)]


def _fits(headings: list[str], rows: list[list[Line]]) -> bool:
    """Whether each column of speeds or widths rises, and the last row ends with a block."""
    if len(rows) < 2 or not (len(rows[-1]) == len(headings) or is_key(headings[len(rows[-1])])):
        return False
    for column, heading in enumerate(headings):
        if is_key(heading):
            keys = [_key(row[column].text, heading) for row in rows if column < len(row)]
            if min(keys) < 0 or any(after <= before for before, after in pairwise(keys)):
                return False
    return True


def _key(cell: str, heading: str) -> float:
    """The speed or width in a cell, or -1 where it can be none."""
    figure = read_figure(cell)
    value = figure.value(doubtful_is_decimal=not is_speed(heading)) if figure else None
    if value is None:
        return -1
    return float(value) if (value % 1 == 0 if is_speed(heading) else value <= _WIDEST_BELT_MM) else -1
