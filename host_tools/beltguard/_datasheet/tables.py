"""Find the tables of speeds and of widths, whether they run down the page or across it."""

import re
from dataclasses import dataclass, field

from beltguard._datasheet.figures import Figure, is_dash, read_figure
from beltguard._datasheet.headings import is_speed, is_width
from beltguard._datasheet.lines import Line
from beltguard._errors import InputError, shorten

_CAPTION_LINES = 3


@dataclass
class Series:
    """A heading and its figures: one for each key of the table, None where it is missing.

    `lead` is a line of text between this row and the one before, such as a cord's name.
    """

    heading: str
    figures: list[Figure | None] = field(default_factory=list)
    lead: str = ""


@dataclass
class Table:
    """Figures by speed or by width. `caption` is the text above it, nearest line first.

    `skipped` holds those of its lines that stand between its rows, and are none of them.
    """

    keys: Series
    series: list[Series]
    lines: list[Line]
    caption: list[str]
    layout_notes: list[str] = field(default_factory=list)
    skipped: list[Line] = field(default_factory=list)

    @property
    def by_speed(self) -> bool:
        return is_speed(self.keys.heading)

    @property
    def place(self) -> str:
        return self.lines[0].place


def is_key(heading: str) -> bool:
    return is_speed(heading) or is_width(heading)


def caption_above(lines: list[Line], index: int) -> list[str]:
    return [line.text for line in reversed(lines[max(0, index - _CAPTION_LINES) : index])]


def table_figure(cell: str, line: Line) -> Figure | None:
    """The figure in a table's cell, or None for a missing one. Anything else is an error."""
    figure = read_figure(cell, line.place)
    if figure is None and cell and not is_dash(cell):
        raise InputError(
            f'{line.place}: "{shorten(cell)}" is no figure. Correct it, or put - if it is missing.'
        )
    return figure


def has_words(heading: str) -> bool:
    """Whether there is more to a heading than a symbol and a unit."""
    return bool(re.search(r"[^\W\d]{3}", re.sub(r"\[.*?\]", "", heading)))
