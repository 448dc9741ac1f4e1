"""From a belt file's [pulley_sheet] and [advice] to the figures that hold."""

import math
from collections.abc import Iterator
from itertools import dropwhile, pairwise, takewhile

from beltguard.catalog._advice import Advice, AdvisedPretension, AdvisedPulley, ShorterLife
from beltguard.catalog._columns import MM_PER_INCH, N_PER_LBF, PULLEY_UNITS, TEETH_COLUMNS, Row, quantity_of
from beltguard.catalog._curves import Point, lowest, never_rising
from beltguard.catalog._forces import Precision, Reading
from beltguard.catalog._pulley_ratings import LengthBand, MeshFactor, PulleyColumn, PulleyRatings, WidthFactor
from beltguard.catalog._schema import AdviceSection, PulleySheet

_FULL_MESH = MeshFactor(6, 1.0)  # what such tables assume where they give no factors
_COARSE_POWER = 0.02  # of the figure: half a digit that is more than this is taken off


def read_columns(sheet: PulleySheet, pitch_mm: float, *, corrected: bool = False) -> dict[int, list[Reading]]:
    """By teeth, what each cell says of the pull, in N/cm. A column ends at the first gap in it."""
    precision = Precision.of(cell for row in sheet.ratings for name, cell in row.items() if name != "rpm")
    table = sheet.corrected(sheet.ratings) if corrected else sheet.ratings
    columns = {}
    for name in sorted({name for row in table for name in row} - {"rpm"}, key=TEETH_COLUMNS.__getitem__):
        teeth = TEETH_COLUMNS[name]
        cells = []
        for row in _rated_rows(table, name):
            scale = _n_per_unit(sheet.unit, row["rpm"], teeth * pitch_mm) * 10 / sheet.base_width_mm
            rounding = precision.half_digit_at(row[name]) * scale
            cells.append(Reading(row["rpm"], name, row[name], row[name] * scale, rounding))
        columns[teeth] = cells
    return columns


def make_pulley_ratings(sheet: PulleySheet, pitch_mm: float) -> PulleyRatings:
    columns = []
    for teeth, cells in read_columns(sheet, pitch_mm, corrected=True).items():
        curve = _forces_in_use(cells, sheet.unit)
        columns.append(PulleyColumn(teeth, tuple(never_rising(lowest([curve])))))
    widths = [
        WidthFactor(row["width_mm"], row["width_factor"], row.get("working_tension_n"))
        for row in sheet.corrected(sheet.widths)
    ]
    bands = [LengthBand(row["from_mm"], row.get("to_mm"), row["factor"]) for row in sheet.length_factors]
    meshes = [MeshFactor(math.ceil(row["teeth_in_mesh"]), row["factor"]) for row in sheet.mesh_factors]
    return PulleyRatings(
        columns=tuple(columns),
        base_width_mm=sheet.base_width_mm,
        widths=tuple(widths or [WidthFactor(sheet.base_width_mm, 1.0)]),
        length_bands=tuple(bands),
        mesh_factors=tuple(meshes or [_FULL_MESH]),
        service_factor=sheet.service_factor,
        working_tension_n_mm=min(working_tensions_n_mm(sheet), default=None),
    )


def working_tensions_n_mm(sheet: PulleySheet) -> list[float]:
    """The working tension, once for each unit in which it is printed."""
    printed = (
        (sheet.working_tension_n_per_mm, 1),
        (sheet.working_tension_n_per_in, 1 / MM_PER_INCH),
        (sheet.working_tension_lbf_per_in, N_PER_LBF / MM_PER_INCH),
    )
    return [figure * n_mm for figure, n_mm in printed if figure]


def make_advice(section: AdviceSection) -> Advice:
    return Advice(
        pulleys=tuple(AdvisedPulley(row["max_rpm"], math.ceil(row["teeth"])) for row in section.pulleys),
        toothed_idler_teeth=section.toothed_idler_teeth,
        teeth_idler_mm=section.teeth_idler_mm,
        back_idler_mm=section.back_idler_mm,
        shorter_life=tuple(
            ShorterLife(round(row["teeth"]), row["from_rpm"], row["to_rpm"]) for row in section.shorter_life
        ),
        pretensions=tuple(
            AdvisedPretension(row["width_mm"], pretension_n)
            for row in section.pretensions
            if (pretension_n := row.get("pretension_n") or row.get("pretension_lbf", 0) * N_PER_LBF)
        ),
        positioning_factors=(min(section.positioning_factors), max(section.positioning_factors)),
    )


def pulley_sheet_mistakes(sheet: PulleySheet) -> Iterator[str]:
    """What is wrong between one of its keys and another."""
    names = {name for row in sheet.ratings for name in row} - {"rpm"}
    if not names or not all(_rated_rows(sheet.ratings, name)[-1]["rpm"] for name in names):
        yield 'ratings needs a column for each pulley, as in "z20", with a figure above 0 rpm. Add them.'
    if quantity_of(sheet.unit) == "power" and any(row["rpm"] == 0 and len(row) > 1 for row in sheet.ratings):
        yield "ratings gives a power at 0 rpm, which stands for no force. Remove that row."
    if any(row["width_mm"] == sheet.base_width_mm and row["width_factor"] != 1 for row in sheet.widths):
        yield "base_width_mm must be the width with a width_factor of 1. Check both."
    if any(row["factor"] > 1 for row in sheet.mesh_factors):
        yield "mesh_factors has a factor above 1. Give the share of the rating that is left."
    for key, table in (("length_factors", sheet.length_factors), ("mesh_factors", sheet.mesh_factors)):
        for before, after in pairwise(row["factor"] for row in table):
            if after < before:
                yield f"{key}: {after:g} follows {before:g}, but the factors must not fall. Check both."


def _rated_rows(table: list[Row], name: str) -> list[Row]:
    return list(takewhile(lambda row: name in row, dropwhile(lambda row: name not in row, table)))


def _n_per_unit(unit: str, rpm: float, circumference_mm: float) -> float:
    """The pull that 1 in `unit` stands for, by M = F·r and P = F·v."""
    if quantity_of(unit) == "power":
        return PULLEY_UNITS[unit] * 60_000 / (rpm * circumference_mm)
    return PULLEY_UNITS[unit] * math.tau * 1000 / circumference_mm


def _forces_in_use(cells: list[Reading], unit: str) -> list[Point]:
    """As printed, but for a power with few digits: at a low speed, 0.01 kW may be twice the true figure.

    Such a cell loses half a digit, unless a faster row shows that the belt carries more than that.
    """
    curve, shown = [], 0.0
    for cell in reversed(cells):
        is_coarse = quantity_of(unit) == "power" and cell.rounding > _COARSE_POWER * cell.force
        least = max(cell.force - cell.rounding, cell.force / 2) if is_coarse else cell.force
        shown = max(shown, least)
        curve.append((cell.rpm, min(cell.force, shown)))
    return curve[::-1]
