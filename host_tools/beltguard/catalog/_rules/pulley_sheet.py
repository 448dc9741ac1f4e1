"""Rules for a table by whole pulley. It is coarse and may arch, so only a cell that stands out is doubted."""

from collections.abc import Iterator
from itertools import pairwise

from beltguard.catalog._columns import Row, quantity_of
from beltguard.catalog._curves import on_line
from beltguard.catalog._forces import Reading
from beltguard.catalog._pulley_sheet import read_columns, working_tensions_n_mm
from beltguard.catalog._rules.doubt import Doubt, rating_fix, width_fix
from beltguard.catalog._schema import PulleySheet

_SPIKE = 1.25  # times the greater force of the columns on either side
_MOST_N_CM_PER_MM_PITCH = 800  # the built-in belts have up to 132
_WIDTH_BULGE = 1.05
_MOST_OF_PROPORTION = 1.5  # a wide belt has a little more than its share, since its edges carry less
_UNITS_DIFFER = 1.02


def doubts_in_pulley_sheet(index: int, sheet: PulleySheet, pitch_mm: float) -> Iterator[Doubt]:
    columns = list(read_columns(sheet, pitch_mm).values())
    spikes = dict(_spikes(columns))
    for cell, force_n_cm in spikes.items():
        fault = "stands for far more force than the pulleys beside it"
        yield Doubt(
            index, "bulge", f"{_shown(cell)} {fault}.", [rating_fix(cell, force_n_cm, f"It {fault}.")]
        )
    sound = [[cell for cell in cells if cell not in spikes] for cells in columns]
    for cells in sound:
        yield from _rises(index, cells, sheet.unit)
    yield from _wrong_unit(index, [cell for cells in sound for cell in cells], pitch_mm)
    yield from _width_factors(index, sheet)
    yield from _length_factors(index, sheet.length_factors)
    tensions_n_mm = working_tensions_n_mm(sheet)
    if tensions_n_mm and max(tensions_n_mm) > _UNITS_DIFFER * min(tensions_n_mm):
        message = "The working tension differs from one unit to another. The lower holds."
        yield Doubt(index, "columns", message, is_harmless=True)


def _shown(cell: Reading) -> str:
    return f"{cell.rpm:g} rpm: {cell.column} = {cell.printed:g}"


def _spikes(columns: list[list[Reading]]) -> Iterator[tuple[Reading, float]]:
    """Each cell that is far above those on either side of it, with the lesser of their forces."""
    by_rpm = [{cell.rpm: cell for cell in cells} for cells in columns]
    for place, cells in enumerate(columns):
        sides = by_rpm[max(0, place - 1) : place] + by_rpm[place + 1 : place + 2]
        for cell in cells:
            beside = [side[cell.rpm] for side in sides if cell.rpm in side]
            if beside and cell.force - cell.rounding > _SPIKE * max(c.force + c.rounding for c in beside):
                yield cell, min(other.force for other in beside)


def _rises(index: int, cells: list[Reading], unit: str) -> Iterator[Doubt]:
    """Rounding keeps torques in their order, but not the forces that powers stand for."""
    for before, cell in pairwise(cells):
        if cell.force > before.force and (quantity_of(unit) == "torque" or not cell.agrees_with(before)):
            message = f"{_shown(cell)} stands for more force than {before.rpm:g} rpm, and is lowered to that."
            yield Doubt(index, "rise", message, is_harmless=True)


def _wrong_unit(index: int, cells: list[Reading], pitch_mm: float) -> Iterator[Doubt]:
    high = max(cells, key=lambda cell: cell.force)
    if high.force > _MOST_N_CM_PER_MM_PITCH * pitch_mm:
        message = (
            f"{_shown(high)} stands for {high.force:.0f} N/cm, far more than a belt of {pitch_mm:g} mm "
            "pitch carries. Check the unit, the pitch and base_width_mm."
        )
        yield Doubt(index, "unit", message)


def _width_factors(index: int, sheet: PulleySheet) -> Iterator[Doubt]:
    points = [(row["width_mm"], row["width_factor"]) for row in sheet.widths]
    for place, row in enumerate(sheet.widths):
        width_mm, factor = points[place]
        if 0 < place < len(points) - 1:
            left, right = points[place - 1], points[place + 1]
            line = on_line(left, right, width_mm)
            if width_mm != sheet.base_width_mm and factor > _WIDTH_BULGE * line:
                fault = f"bulges above the line from {left[0]:g} to {right[0]:g} mm"
                yield _width_doubt(index, row, fault, line)
                continue
        if factor > _MOST_OF_PROPORTION * width_mm / sheet.base_width_mm:
            yield _width_doubt(index, row, "is far above the width's share", width_mm / sheet.base_width_mm)


def _width_doubt(index: int, row: Row, fault: str, factor: float) -> Doubt:
    fix = width_fix(row, "width_factor", max(0.01, round(factor + 1e-9, 2)), f"It {fault}.")
    message = f"{row['width_mm']:g} mm: width_factor = {row['width_factor']:g} {fault}."
    return Doubt(index, "bulge", message, [fix])


def _length_factors(index: int, bands: list[Row]) -> Iterator[Doubt]:
    for before, band in pairwise(bands):
        if band["factor"] == before["factor"]:
            message = (
                f"From {band['from_mm']:g} mm: the length factor repeats {band['factor']:g}, "
                "so it may be misprinted too low. It is used as printed."
            )
            yield Doubt(index, "dip", message, is_harmless=True)
