"""Say what was left unread, and why."""

import re
from itertools import groupby, pairwise

from beltguard._datasheet.chapters import Chapter
from beltguard._datasheet.figures import is_figure
from beltguard._datasheet.headings import TENSILE_COLUMNS, is_speed, rating_meaning, width_table_meaning
from beltguard._datasheet.lines import Line
from beltguard._datasheet.meanings import WHOLE_PULLEYS
from beltguard._datasheet.minima import heads_columns
from beltguard._datasheet.stacked import is_lone_entry
from beltguard._datasheet.tables import is_key
from beltguard._errors import InputError, shorten

_NO_TABLE = (
    "no table of ratings or widths was found. One needs a heading for rpm and one with the rating's unit "
    "(N/cm, W/mm...), the other for belt width [mm] and allowable tensile force [N]."
)
_PULLEY_SIZES = re.compile(r"(of (teeth|grooves)|zähnezahl)\D*( \d\d){3}", re.IGNORECASE)
_MANY_LONE_FIGURES = 10


def no_table(lines: list[Line]) -> str:
    """The likeliest reason why these lines gave no belt, and what to do."""
    lone = list(filter(is_lone_entry, lines))
    if len(lone) > max(_MANY_LONE_FIGURES, len(lines) / 4):
        return (
            f"{lone[0].place}: the figures stand one on a line, and cannot be matched to their headings. "
            "Convert the PDF with `pdftotext -layout`, or put each row on one line."
        )
    if line := grid_heading(lines):
        return f"{line.place}: {WHOLE_PULLEYS}"
    for line in lines:
        if _is_figures_for_a_unit_of_width(line):
            return (
                f"{line.place} gives forces for a unit of width, but a narrow belt may carry less. "
                "Use a table with belt width [mm] and allowable tensile force [N]."
            )
    return _NO_TABLE


def grid_heading(lines: list[Line]) -> Line | None:
    """The line that lists pulleys, on a sheet that speaks of speeds."""
    has_speeds = any(is_speed(line.text) for line in lines)
    return next((line for line in lines if has_speeds and _PULLEY_SIZES.search(line.text)), None)


def unread_rows(prose: list[Line]) -> list[str]:
    remarks = []
    runs = [list(run) for _, run in groupby(prose, _is_figures)]
    for above, run in pairwise([[], *runs]):
        if not _is_figures(run[0]) or any(map(heads_columns, above[-1:])):
            continue
        if len(run) > 1 and is_key(run[0].cells[0]):
            remarks.append(
                f"{run[0].place}: this table was left out. "
                "Each row needs a heading with a unit, and a figure or - in each column."
            )
    return remarks


def refuse_lost_ratings(chapter: Chapter) -> None:
    """A belt whose table of speeds went unread would be judged on its tensile limit alone."""
    if any(table.by_speed for table in chapter.tables):
        return
    for line in chapter.prose:
        starts_at_rest = _is_figures(line) and "0" in line.cells[:2]
        has_figure = any(map(is_figure, line.text.split()))
        if starts_at_rest or rating_meaning(line.text) or (is_speed(line.text) and not has_figure):
            raise InputError(
                f'{line.place}: "{shorten(line.text)}" looks like part of a table of ratings, '
                "but none could be read. "
                "Head its columns rpm and the rating's unit (N/cm, W/mm...), with each row on one line."
            )


def _is_figures(line: Line) -> bool:
    figures = sum(map(is_figure, line.cells))
    return figures > 1 and figures >= sum(map(bool, line.cells)) - 1


def _is_figures_for_a_unit_of_width(line: Line) -> bool:
    meaning = width_table_meaning(line.text) if any(map(is_figure, line.cells)) else None
    return bool(meaning and meaning.column in TENSILE_COLUMNS and rating_meaning(line.text))
