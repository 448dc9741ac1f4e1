"""What a log's first rows show and its header does not: which columns are clocks, and which take turns."""

import math
import re
from itertools import pairwise

from beltguard._logs.cells import is_word, read_number
from beltguard._logs.headings import Heading
from beltguard._logs.layout import Layout
from beltguard._logs.units import parse_unit

_IDENTIFIER = re.compile(
    r"(?:\w+[ _.])?id|(?:axis|device|drive|joint|motor|node|servo)[ _.]?(?:id|index|no|nr)?"
)
_MIN_ROUNDS = 3
_MIN_SHARE_OF_CHANGES = 0.8


def rising_columns(layout: Layout) -> list[Heading]:
    """Those that rise from each row to the next as a clock does, and seem to be nothing else."""
    return [
        heading
        for heading in layout.headings
        if not (heading.signal or heading.unit or heading.is_counter or counts_rows(layout, heading))
        and _step(_numbers(layout, heading))
    ]


def counts_rows(layout: Layout, heading: Heading) -> bool:
    numbers = _numbers(layout, heading)
    return len(numbers) > 1 and numbers[0].is_integer() and all(b - a == 1 for a, b in pairwise(numbers))


def is_row_count(layout: Layout, heading: Heading) -> bool:
    """Whether a column that is offered or given as the time only numbers the rows."""
    if heading.index in layout.origin_days or parse_unit(heading.unit or heading.name, "time"):
        return False
    if heading.signal == "time":  # a bare "time" may well be in whole seconds or milliseconds
        return (heading.is_counter or bool(heading.unit)) and counts_rows(layout, heading)
    has_header = any(other.text for other in layout.headings)
    return heading.is_counter or (has_header and counts_rows(layout, heading))


def own_clock(layout: Layout, time: Heading, heading: Heading) -> Heading | None:
    """The time column of `heading`, in a log that repeats `time` before each channel."""
    clocks = [other for other in layout.headings[: heading.index] if other.text == time.text]
    return clocks[-1] if clocks and time.text else None


def clocks_disagree(layout: Layout, one: Heading, other: Heading) -> bool:
    """Whether both are clocks, and on some row more than a step apart."""
    times, other_times = _numbers(layout, one), _numbers(layout, other)
    step = min(_step(times), _step(other_times))
    return step > 0 and any(abs(a - b) > step for a, b in zip(times, other_times, strict=True))


def drive_column(layout: Layout) -> Heading | None:
    """A column in which a few names or addresses take turns, as where each row is of another joint."""
    for heading in layout.headings:
        cells = _cells(layout, heading)
        changes = sum(a != b for a, b in pairwise(cells))
        take_turns = changes > _MIN_SHARE_OF_CHANGES * len(cells) >= _MIN_ROUNDS * len(set(cells))
        if take_turns and (
            _IDENTIFIER.fullmatch(heading.name.lower())
            or (all(map(is_word, cells)) and {cell.lower() for cell in cells} != {"true", "false"})
        ):
            return heading
    return None


def _cells(layout: Layout, heading: Heading) -> list[str]:
    return [row[heading.index] if heading.index < len(row) else "" for row in layout.first_rows]


def _numbers(layout: Layout, heading: Heading) -> list[float]:
    return [read_number(cell, layout.decimal_mark or ".", stated=True) for cell in _cells(layout, heading)]


def _step(values: list[float]) -> float:
    """The mean step of values that rise throughout, and 0 for any others."""
    rising = len(values) > 1 and all(a < b < math.inf for a, b in pairwise(values))
    return (values[-1] - values[0]) / (len(values) - 1) if rising else 0.0
