"""Turn a chapter's grids into the [pulley_sheet] of a belt file: one for each width that has a grid."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from beltguard._datasheet.chapters import Chapter
from beltguard._datasheet.factors import length_factors, mesh_factors
from beltguard._datasheet.figures import NUMBER, small_number
from beltguard._datasheet.grids import Grid
from beltguard._datasheet.lines import Line
from beltguard._datasheet.namesakes import refuse_other_belts
from beltguard._datasheet.values import Column, Notation, grid_columns
from beltguard._errors import InputError
from beltguard.catalog._columns import MM_PER_INCH, Row, quantity_of

_JOIN = r"[ ·•⋅∙*.×-]{0,3}"
# Where a belt has grids in two units, the first of these is used.
_UNITS = {
    "torque_nm": rf"n{_JOIN}m|newton.met(?:er|re)s?",
    "torque_ncm": rf"n{_JOIN}cm",
    "torque_nmm": rf"n{_JOIN}mm",
    "torque_lbf_in": rf"lb[fs]?{_JOIN}in(?:ch)?|in(?:ch)?{_JOIN}(?:lb[fs]?|pounds?)",
    "torque_ozf_in": rf"ozf?{_JOIN}in(?:ch)?|in(?:ch)?{_JOIN}(?:ozf?|ounces?)",
    "power_w": r"w(?! ?=)|watts?",
    "power_kw": r"kw|kilowatts?",
    "power_hp": r"(?<=[\[(])hp|(?<=in )hp|hp(?= rating)|horsepower",
}
_SIZE = rf"(?<![\w.,/])(?P<size>\d+/\d+|{NUMBER}|one)"
_UNIT = r"[ -]?(?P<unit>mm|cm|inch|in\b\.?|\")"
_WIDE = r"(?:wide|width|breite?|riemenbreite|larghezza|largeur)"
_WIDTHS = (
    rf"{_SIZE}{_UNIT}(?: ?\([^)]*\))? (?:of |di |de )?(?:belt |base |top )?{_WIDE}",
    rf"{_WIDE}(?: of| b)?[ :=(]*{_SIZE}{_UNIT}(?! ?[,/]? ?\d| pitch)",
    rf"(?:per |pro |je |(?<=[wm])/ ?)(?:{_SIZE})?{_UNIT}",
)
_BELT_OF_SIZE = rf"for (?:an? )?{_SIZE}{_UNIT} belts?"  # which may be its pitch
_FOR_ONE_TOOTH = re.compile(
    r"(per|each|one) (\w+ )?tooth|/ ?tooth|(pro|je) (\w+ )?zahn|specific\b|spezifisch"
)
_SAME_WIDTH = 0.01
_MOST_TORQUE_RISE = 1.2


@dataclass(frozen=True)
class PulleySheet:
    """`lines` gave its factors. `captions` holds, by line, the widths as printed above its grids."""

    unit: str
    base_width_mm: float
    ratings: list[Row]
    captions: dict[str, list[float]]
    factors: dict[str, list[Row]] = field(default_factory=dict)
    lines: list[Line] = field(default_factory=list)

    def keys(self) -> dict[str, Any]:
        return {
            "unit": self.unit,
            "base_width_mm": self.base_width_mm,
            "ratings": self.ratings,
            **self.factors,
        }


def read_pulley_sheets(
    chapter: Chapter, columns: list[Column], notation: Notation, pitch_mm: float | None, remarks: list[str]
) -> list[PulleySheet]:
    sheets = read_grids(chapter, columns, notation, pitch_mm, remarks)
    if not sheets:
        return []
    prose = chapter.introduction + chapter.prose
    length, mesh = length_factors(prose, chapter.sheet, pitch_mm), mesh_factors(prose)
    factors = {"length_factors": length.rows, "mesh_factors": mesh.rows}
    return [replace(one, factors=one.factors | factors, lines=length.lines + mesh.lines) for one in sheets]


def read_grids(
    chapter: Chapter, columns: list[Column], notation: Notation, pitch_mm: float | None, remarks: list[str]
) -> list[PulleySheet]:
    """With the width factors alone. Grids of one width and unit are parts of one table."""
    grids = [table for table in chapter.tables if isinstance(table, Grid)]
    if len(grids) > 1:
        refuse_other_belts(chapter, grids)
    factors = _width_factors(columns) if grids else {}
    base_mm = next((mm for mm, factor in factors.items() if factor == 1), None)
    by_width: dict[float, dict[str, list[Grid]]] = {}
    captions: dict[str, list[float]] = {}
    for grid in grids:
        caption = re.sub(r"\bsee [^.;)]*", "", " ; ".join(grid.caption).lower())  # that is another table
        if _FOR_ONE_TOOTH.search(caption):
            raise InputError(
                f"{grid.place}: this grid seems to be for one tooth, but a grid must rate the whole pulley. "
                "Use the vendor's table of force by speed alone."
            )
        stated = dict(_stated_widths_mm(caption, pitch_mm))
        captions |= {text: list(dict(_stated_widths_mm(text.lower(), pitch_mm))) for text in grid.caption}
        width_mm = _base_width_mm(
            grid, list(stated.values()), base_mm if len(grids) == 1 or not stated else None
        )
        by_width.setdefault(width_mm, {}).setdefault(_unit(grid, caption), []).append(grid)
    sheets = []
    for width_mm, by_unit in by_width.items():
        unit, *others = sorted(by_unit, key=list(_UNITS).index)
        remarks += [
            f"{by_unit[other][0].place}: this grid was left out for one in another unit." for other in others
        ]
        is_base = len(by_width) == 1 and base_mm and math.isclose(base_mm, width_mm, rel_tol=_SAME_WIDTH)
        if factors and not is_base:
            remarks.append(
                f"the width factors were left out, since they are not for the grid of {width_mm:g} mm."
            )
        widths = [{"width_mm": mm, "width_factor": factor} for mm, factor in factors.items() if is_base]
        ratings = _ratings(by_unit[unit], unit, notation)
        sheets.append(PulleySheet(unit, width_mm, ratings, captions, {"widths": widths}))
    return sheets


def _width_factors(columns: list[Column]) -> dict[float, float]:
    tables = [column for column in columns if column.name == "width_factor"]
    if any(table.figures != tables[0].figures for table in tables):
        raise InputError(
            f"{tables[-1].place}: there are several sets of width factors. Keep this belt's alone."
        )
    return tables[0].figures if tables else {}


def _stated_widths_mm(caption: str, pitch_mm: float | None) -> Iterator[tuple[float, float]]:
    """Each as printed and in mm."""
    for pattern in (*_WIDTHS, _BELT_OF_SIZE):
        for match in re.finditer(pattern, caption):
            upper, _, lower = (match["size"] or "1").replace("one", "1").partition("/")
            size = small_number(upper) / (int(lower or 1) or 1)
            width_mm = round(size * {"mm": 1, "cm": 10}.get(match["unit"], MM_PER_INCH), 4)
            if pattern != _BELT_OF_SIZE or not math.isclose(width_mm, pitch_mm or 0, rel_tol=0.01):
                yield size, width_mm


def _base_width_mm(grid: Grid, stated_mm: list[float], with_factor_1_mm: float | None) -> float:
    widths_mm = [*filter(None, [with_factor_1_mm]), *stated_mm]
    if not widths_mm:
        raise InputError(
            f"{grid.place}: this grid does not say which width it rates. "
            'Add that above it, as in "for a belt 9 mm wide".'
        )
    if not math.isclose(min(widths_mm), max(widths_mm), rel_tol=_SAME_WIDTH):
        raise InputError(
            f"{grid.place}: this grid could be for a width of {min(widths_mm):g} or {max(widths_mm):g} mm. "
            "Leave only its own width above it, and check which width has a factor of 1."
        )
    return widths_mm[0]


def _unit(grid: Grid, caption: str) -> str:
    units = [unit for unit, words in _UNITS.items() if re.search(rf"(?<![\w-])(?:{words})(?![\w-])", caption)]
    is_scaled = re.search(r"[x×·*] ?10|10 ?[⁻^]|10[-−–]\d\b|\b1/100|\b100+ ?(rpm|min)\b ?[\])]", caption)
    if len(units) != 1 or is_scaled:
        raise InputError(
            f"{grid.place}: this grid has no single, plain unit. "
            "Name one above it: W, kW, hp, Nm, Ncm, lbf in or ozf in."
        )
    return units[0]


def _ratings(grids: list[Grid], unit: str, notation: Notation) -> list[Row]:
    rows: dict[float, Row] = {}
    for grid in grids:
        for name, figures in grid_columns(grid, notation).items():
            _refuse_other_quantity(grid, unit, [figures[rpm] for rpm in sorted(figures)])
            for rpm, figure in figures.items():
                if rows.setdefault(rpm, {"rpm": rpm}).setdefault(name, figure) != figure:
                    raise InputError(
                        f"{grid.place}: this grid differs from an earlier one at {rpm:g} rpm and {name[1:]} "
                        "teeth. Put each belt's name and width above its grid."
                    )
    return [rows[rpm] for rpm in sorted(rows)]


def _refuse_other_quantity(grid: Grid, unit: str, figures: list[float]) -> None:
    """Power rises with speed at first, and torque never does."""
    if len(figures) < 2:
        return
    rises = max(figures[1:]) > figures[0] * (_MOST_TORQUE_RISE if quantity_of(unit) == "torque" else 1)
    if rises != (quantity_of(unit) == "power"):
        raise InputError(
            f"{grid.place}: this grid is headed as a {quantity_of(unit)}, but its figures "
            f"{'rise' if rises else 'fall'} with speed. Check the unit above it, and look for a misprint."
        )
