"""Turn the figures of a table into columns of a belt file."""

import re
from dataclasses import dataclass
from decimal import Decimal
from itertools import dropwhile

from beltguard._datasheet.errors import OptionNeededError
from beltguard._datasheet.figures import NUMBER, Figure, decimal_marks, small_number
from beltguard._datasheet.grids import Grid
from beltguard._datasheet.headings import (
    TENSILE_COLUMNS,
    Meaning,
    rating_meaning,
    speed_meaning,
)
from beltguard._datasheet.lines import Line
from beltguard._datasheet.markup import SUPERSCRIPTS, lowered
from beltguard._datasheet.meanings import (
    own_meaning,
    refuse_several_teeth,
    series_meanings,
    without_imperial_twins,
)
from beltguard._datasheet.tables import Series, Table
from beltguard._errors import InputError, shorten
from beltguard._text.cells import other_mark
from beltguard.catalog._columns import LARGE_COLUMNS, RATING_FACTORS, quantity_of

_FOOTNOTE = re.compile(
    rf"(?:^| )([{SUPERSCRIPTS}]+|\d(?=\))|\*+)[)⁾]?[^\d{SUPERSCRIPTS}]*({NUMBER})"
    rf"(?= ?N/[cm]m|[;,]? (?:[{SUPERSCRIPTS}*]|\d\))|\.?$)",
    re.IGNORECASE,
)
FOOTNOTES = "footnotes"  # the heading of a column that was read from them
_CORE_COLUMNS = ("width_mm", "tensile_n")


@dataclass(frozen=True)
class Column:
    """A column's figures by speed or width.

    `captioned` means that its heading is only a name. `lead` is the line of text just above it.
    """

    name: str
    heading: str
    place: str
    by_speed: bool
    figures: dict[float, float]
    captioned: bool = False
    lead: str = ""


@dataclass(frozen=True)
class Notation:
    """The decimal marks that the whole sheet proves, and the one that the user gave."""

    proven: set[str]
    given: str | None


def read_columns(table: Table, notation: Notation, lines: list[Line], remarks: list[str]) -> list[Column]:
    """The columns that are understood. What is not goes to `remarks`."""
    if isinstance(table, Grid):
        return []
    if table.by_speed:
        refuse_several_teeth(table)
    else:
        table = without_imperial_twins(table)
    key_meaning = speed_meaning(table.keys.heading) if table.by_speed else own_meaning(table.keys, table)
    assert key_meaning
    keys = _values(table.keys, key_meaning, table, notation)
    columns: list[Column] = []
    for series, meaning, captioned in series_meanings(table):
        if meaning is None or (
            meaning.factor is None and not table.by_speed and meaning.column not in _CORE_COLUMNS
        ):
            remarks.append(f'{table.place}: "{shorten(series.heading)}" is not understood, and was left out.')
        elif meaning.column != key_meaning.column:
            figures = _by_key(keys, _values(series, meaning, table, notation), series, table)
            lead = series.lead or ("" if columns else "".join(table.caption[:1]))
            columns.append(
                Column(meaning.column, series.heading, table.place, table.by_speed, figures, captioned, lead)
            )
    if table.by_speed and table.series:
        if not columns:
            raise InputError(
                f"{table.place}: this table of speeds has no rating for one tooth and a unit of width. "
                "Head its column with the unit: N/cm, N/mm, Ncm/cm, W/cm or W/mm."
            )
        columns += _footnote_forces(table, keys, lines, remarks)
    return columns


def grid_columns(grid: Grid, notation: Notation) -> dict[str, dict[float, float]]:
    """Each pulley's figures by speed. A power that is rounded to nothing says nothing."""
    speeds = _values(grid.keys, Meaning("rpm"), grid, notation)
    columns = {
        series.heading: _by_key(
            speeds, _values(series, Meaning(series.heading), grid, notation), series, grid
        )
        for series in grid.series
    }
    return {name: {rpm: cell for rpm, cell in cells.items() if cell} for name, cells in columns.items()}


def _values(series: Series, meaning: Meaning, table: Table, notation: Notation) -> list[float | None]:
    if meaning.factor is None:
        example = {"width_mm": "mm", "rpm": "rpm"}.get(meaning.column, "N/cm" if table.by_speed else "N")
        raise InputError(
            f'{table.place}: "{shorten(series.heading)}" has no unit that is understood. '
            f"Give the figures in a plain one, and head them with it, as in [{example}]."
        )
    values: list[float | None] = []
    for figure in series.figures:
        if figure is None:
            values.append(None)
            continue
        value = figure.value(
            not figure.doubtful_mark or _is_decimal(figure, series, meaning, table, notation)
        )
        if value is None:
            raise InputError(f'{figure.place}: "{figure.digits}" is no figure. Correct it.')
        values.append(float(value * meaning.factor))
    return values


def _is_decimal(figure: Figure, series: Series, meaning: Meaning, table: Table, notation: Notation) -> bool:
    """Whether 1.250 is one and a quarter. The nearest figures that prove a mark decide, if plausible."""
    mark = figure.doubtful_mark or "."
    if notation.given:
        return mark == notation.given
    in_column = decimal_marks(series.figures)
    if len(in_column) == 1:
        return mark in in_column
    if meaning.column == "rpm":
        return False  # speeds are whole numbers
    in_table = decimal_marks(cell for one in (table.keys, *table.series) for cell in one.figures)
    if meaning.column in RATING_FACTORS and (in_table or notation.proven) != {other_mark(mark)}:
        return True  # no tooth carries thousands, and this is the lower reading
    runs_to_thousands = meaning.column in LARGE_COLUMNS + TENSILE_COLUMNS and (meaning.factor or 1) < Decimal(
        10
    )
    if (in_table or notation.proven) == {other_mark(mark) if runs_to_thousands else mark}:
        return not runs_to_thousands
    raise OptionNeededError(
        f"{figure.place}: {figure.digits} is ambiguous, as its {'point' if mark == '.' else 'comma'} "
        "could mark decimals or thousands. Say which is the decimal mark: --decimal point or --decimal comma."
    )


def _by_key(
    keys: list[float | None], values: list[float | None], series: Series, table: Table
) -> dict[float, float]:
    listed = [key for key in keys if key is not None]
    if listed not in (sorted(set(listed)), sorted(set(listed), reverse=True)):
        index = next(i for i in range(1, len(listed)) if listed[i] <= listed[i - 1])
        place = [figure.place for figure in table.keys.figures if figure][index]
        raise InputError(
            f"{place}: {listed[index]:g} follows {listed[index - 1]:g} "
            f'under "{shorten(table.keys.heading)}". '
            "Correct the misprint, or put the rows in order."
        )
    pairs = zip(keys, values, strict=True)
    return {key: value for key, value in pairs if key is not None and value is not None}


def _footnote_forces(
    table: Table, keys: list[float | None], lines: list[Line], remarks: list[str]
) -> list[Column]:
    """Some sheets print the force at a few speeds in footnotes to a table of power."""
    marked = {
        figure.mark: key
        for series in (table.keys, *table.series)
        for key, figure in zip(keys, series.figures, strict=True)
        if figure and figure.mark and key is not None
    }
    columns = []
    meaning = None
    for line in dropwhile(lambda line: line is not table.lines[0], lines if marked else []):
        notes = {lowered(mark): small_number(digits) for mark, digits in _FOOTNOTE.findall(line.text)}
        meaning = (rating_meaning(line.text) or meaning) if notes else None
        if meaning and meaning.factor == 1 and quantity_of(meaning.column) == "force":
            forces = {marked.pop(mark): force for mark, force in notes.items() if mark in marked}
            columns.append(Column(meaning.column, FOOTNOTES, line.place, True, forces))
    if marked:
        speeds = ", ".join(f"{rpm:g}" for rpm in marked.values())
        remarks.append(f"{table.place}: the footnotes at {speeds} rpm give no force. Read them on the sheet.")
    return columns
