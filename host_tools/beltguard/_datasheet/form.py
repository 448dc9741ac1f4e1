"""A belt file to fill in, for a sheet that could not be imported. It holds what could be read."""

import textwrap
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import groupby
from typing import Any

import tomli_w

from beltguard._datasheet import facts
from beltguard._datasheet.assemble import Given
from beltguard._datasheet.chapters import Chapter, title_profiles
from beltguard._datasheet.drafts import merged_rows
from beltguard._datasheet.errors import UnlikelyRatingError
from beltguard._datasheet.grids import Grid, find_grids
from beltguard._datasheet.lines import Line
from beltguard._datasheet.minima import read_minima
from beltguard._datasheet.profiles import profiles_in
from beltguard._datasheet.pulley_sheets import read_grids
from beltguard._datasheet.sheet import find_tables, notation_of
from beltguard._datasheet.stacked import is_lone_entry
from beltguard._datasheet.tables import Table
from beltguard._datasheet.unread import grid_heading
from beltguard._datasheet.values import Column, Notation, grid_columns, read_columns
from beltguard._errors import InputError
from beltguard.catalog._columns import RATING_COLUMNS, WIDTH_COLUMNS, Row
from beltguard.catalog._write import table_lines

_MOST_COMMENTS = 2000


def belt_form(lines: list[Line], given: Given, decimal_mark: str | None, cause: InputError) -> str:
    """Of a sheet with several profiles it holds no figures, since they could be another belt's."""
    titles = [(line.text, one) for line in lines for one in title_profiles(line.text, profiles_in)]
    is_one_belt = len({profile.base for _, profile in titles}) < 2
    chapter = Chapter(
        [one for _, one in titles[:1] if is_one_belt], titles[0][0] if titles else "", lines, lines
    )
    texts = [line.text for line in lines] if is_one_belt else []
    pitches_mm = facts.stated_pitches_mm(texts) | {one.pitch_mm for one in chapter.profiles if one.pitch_mm}
    pitch_mm = given.pitch_mm or (pitches_mm.pop() if len(pitches_mm) == 1 else None)
    keys = {
        "id": given.belt_id,
        "vendor": given.vendor or "".join(chapter.brand[:1]) or None,
        "product": " ".join([*chapter.brand, chapter.profiles[0].name])[:120] if chapter.profiles else None,
        "pitch_mm": pitch_mm,
        "endless": facts.is_endless(texts, "") if given.endless is None else given.endless,
        "max_teeth_in_mesh": facts.teeth_in_mesh(texts, "", facts.is_welded(texts, "", chapter.title)),
        "max_speed_m_s": None,
        **facts.speed_limits(texts),
    }
    minima = read_minima(lines, pitch_mm) if is_one_belt else []
    is_doubted = isinstance(cause, UnlikelyRatingError)  # those figures must not be taken unseen
    tables = _tables(lines) if is_one_belt else []
    chapter.tables = [table for table in tables if not (is_doubted and table.by_speed)]
    return "\n".join(
        [
            "# A belt file to fill in. The sheet could not be imported:",
            *(
                f"#   {line}"
                for line in textwrap.wrap("".join(filter(str.isprintable, " ".join(str(cause).split()))), 100)
            ),
            "# Check each figure against the sheet, add what is missing, and then remove the next line.",
            "draft = true",
            "",
            *_keys(keys),
            *(line for cord in minima for line in ("", "[[minima]]", *_keys(cord))),
            "",
            *_sheet(chapter, decimal_mark, pitch_mm),
            "",
            "# The sheet's lines, to copy from:",
            *_comments(lines),
            "",
        ]
    )


def _tables(lines: list[Line]) -> list[Table]:
    """What follows each run of figures is tried alone, so that a broken table spoils no other."""
    tables: list[Table] = [*find_grids(lines)]
    in_grids = {line for grid in tables for line in grid.lines}
    rest = [line for line in lines if line not in in_grids]
    starts = [
        at for at in range(1, len(rest)) if _starts_with_figure(rest[at - 1]) > _starts_with_figure(rest[at])
    ]
    for start, end in zip([0, *starts], [*starts, len(rest)], strict=True):
        with suppress(InputError):
            tables += find_tables(rest[start:end], [])[1]
    return tables


def _starts_with_figure(line: Line) -> bool:
    return line.text[0].isdigit()


def _sheet(chapter: Chapter, decimal_mark: str | None, pitch_mm: float | None) -> Iterator[str]:
    notation = notation_of(chapter.tables, decimal_mark)
    columns: list[Column] = []
    for table in chapter.tables:
        with suppress(InputError):
            columns += read_columns(table, notation, chapter.lines, [])
    if not (grid_heading(chapter.lines) or any(find_grids(chapter.lines))):
        yield "[[sheet]]"
        yield "# For each width, the allowable tensile force. The breaking load is about four times as much."
        yield from _table("widths", _rows(columns, "width_mm", WIDTH_COLUMNS), ("width_mm", "tensile_n"))
        yield "# For each speed, the force on ONE tooth for each cm of width."
        yield from _table("ratings", _rows(columns, "rpm", RATING_COLUMNS), ("rpm", "force_n_cm"))
        return
    keys: dict[str, Any] = {}
    with suppress(InputError, ValueError):
        (only,) = read_grids(chapter, columns, notation, pitch_mm, [])
        keys = only.keys()
    yield "[pulley_sheet]"
    yield "# The unit is power_w, power_kw, power_hp, torque_nm, torque_lbf_in or torque_ozf_in."
    yield from _keys({key: keys.get(key) for key in ("unit", "base_width_mm")})
    yield from _table("widths", keys.get("widths", []), ("width_mm", "width_factor"))
    yield from _table("length_factors", [], ("from_mm", "factor"))
    yield "# For each speed, the rating of the whole pulley. z20 is one of 20 teeth."
    yield from _table("ratings", keys.get("ratings") or _bare_grid(chapter, notation), ("rpm", "z20", "z30"))


def _bare_grid(chapter: Chapter, notation: Notation) -> list[Row]:
    """The figures of the only grid, where its unit or width is in doubt."""
    with suppress(InputError, ValueError):
        (grid,) = (table for table in chapter.tables if isinstance(table, Grid))
        columns = grid_columns(grid, notation).items()
        return merged_rows([Column(name, name, grid.place, True, cells) for name, cells in columns], "rpm")
    return []


def _rows(columns: list[Column], key: str, names: tuple[str, ...]) -> list[Row]:
    with suppress(InputError):
        return merged_rows([column for column in columns if column.name in names], key)
    return []


def _keys(keys: dict[str, Any]) -> Iterator[str]:
    for key, value in keys.items():
        yield f"# {key} =" if value is None else tomli_w.dumps({key: value}).rstrip()


def _table(name: str, rows: list[Row], usual: tuple[str, ...]) -> Iterable[str]:
    if rows:
        return table_lines(
            name, rows, tuple(dict.fromkeys((usual[0], *(key for row in rows for key in row))))
        )
    heading = ", ".join(f'"{column}"' for column in usual)
    return f"{name} = [", f"    [{heading}],", "]"


def _comments(lines: list[Line]) -> Iterator[str]:
    """Figures that stand one on a line are put side by side."""
    for is_stack, group in groupby(lines[:_MOST_COMMENTS], is_lone_entry):
        texts = ["  ".join(filter(None, line.cells)) for line in group]
        yield from (f"#   {text}" for text in (["  ".join(texts)] if is_stack else texts))
