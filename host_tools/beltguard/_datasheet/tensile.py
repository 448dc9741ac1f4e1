"""Decide whether a force that the sheet does not call allowable is the allowable one.

By "tensile strength" some vendors mean the allowable force, others the breaking load: four times as much.
"""

from collections.abc import Iterator
from dataclasses import replace

from beltguard._datasheet.facts import MOST_TEETH_IN_MESH
from beltguard._datasheet.headings import LOAD, STRENGTH
from beltguard._datasheet.values import Column
from beltguard._errors import shorten
from beltguard.catalog._forces import force_curve

# Times what 12 teeth carry at rest. The catalog's unwelded belts allow 0.8 to 2.6, and so break above 3.
_TOO_LOW_TO_BREAK = 2
_MOST_STRETCH = 0.05  # at the allowable force. Steel has 0.4 %, and aramid under 1 %


def settle_tensile(columns: list[Column], pitch_mm: float | None, remarks: list[str]) -> Iterator[Column]:
    """The columns, with each load or strength either taken as `tensile_n` or left out with a remark."""
    names = {column.name for column in columns}
    for column in columns:
        if column.name not in (LOAD, STRENGTH):
            yield column
            continue
        start = f'{column.place}: "{shorten(column.heading)}"'
        if "tensile_n" in names or (column.name == STRENGTH and LOAD in names):
            remarks.append(f"{start} was left out, since another row gives the allowable force.")
            continue
        is_low = _is_below_breaking(column, columns) or _is_near_tooth_force(column, columns, pitch_mm)
        if column.name == STRENGTH and not is_low:
            remarks.append(
                f"{start} may be the breaking load, and was left out. "
                'If it is the allowable force, add "allowable" to its heading.'
            )
            continue
        if column.name == STRENGTH or not is_low:
            remarks.append(f"{start} was taken as the allowable force. Check that it is no breaking load.")
        yield replace(column, name="tensile_n")


def without_false_stiffness(columns: list[Column], remarks: list[str]) -> Iterator[Column]:
    """A stiffness is the force for 100 % of stretch. Sheets lose its power of ten, or give it for 1 %."""
    forces = [force for one in columns if one.name == "tensile_n" for force in one.figures.values()]
    least_n = min(forces, default=0) / _MOST_STRETCH
    for column in columns:
        if column.name == "stiffness_n" and max(column.figures.values(), default=least_n) < least_n:
            remarks.append(
                f'{column.place}: "{shorten(column.heading)}" is too low for a stiffness, and was left out. '
                "If a power of ten is missing, head it as in [10^6 N]."
            )
        else:
            yield column


def _is_below_breaking(column: Column, columns: list[Column]) -> bool:
    ratios = [
        force / other.figures[width]
        for other in columns
        for width, force in column.figures.items()
        if other.name == "breaking_n" and other.figures.get(width)
    ]
    return max(ratios, default=1) <= 0.5


def _is_near_tooth_force(column: Column, columns: list[Column], pitch_mm: float | None) -> bool:
    curves = [
        force_curve([{"rpm": rpm, one.name: figure} for rpm, figure in one.figures.items()], pitch_mm)
        for one in columns
        if one.by_speed and pitch_mm
    ]
    n_per_cm = min((max(force for _, force in curve) for curve in curves if curve), default=0)
    most_n_per_mm = _TOO_LOW_TO_BREAK * MOST_TEETH_IN_MESH * n_per_cm / 10
    return all(force <= most_n_per_mm * width for width, force in column.figures.items())
