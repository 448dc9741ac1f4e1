"""The tooth force that a table of force, torque or power stands for."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from beltguard.catalog._columns import RATING_FACTORS, Row, quantity_of
from beltguard.catalog._curves import Point


@dataclass(frozen=True)
class Precision:
    """How finely a column is printed: to so many decimals, or fewer where a figure has no digits left."""

    decimals: int
    digits: int

    @classmethod
    def of(cls, figures: Iterable[float]) -> "Precision":
        printed = [Decimal(repr(figure)).normalize() for figure in figures]
        decimals = [max(0, -int(figure.as_tuple().exponent)) for figure in printed]
        digits = (figure.adjusted() + 1 + count for figure, count in zip(printed, decimals, strict=True))
        return cls(max(decimals, default=0), max(digits, default=1))

    def decimals_at(self, figure: float) -> int:
        if figure == 0:
            return self.decimals
        return max(0, min(self.decimals, self.digits - 1 - Decimal(repr(figure)).adjusted()))

    def half_digit_at(self, figure: float) -> float:
        return 0.5 * 10.0 ** -self.decimals_at(figure)


@dataclass(frozen=True)
class Reading:
    """What one cell says of the tooth force, in N/cm: `force`, give or take `rounding`."""

    rpm: float
    column: str
    printed: float
    force: float
    rounding: float

    @property
    def is_derived(self) -> bool:
        return quantity_of(self.column) != "force"

    @property
    def safe_force(self) -> float:
        """A printed force holds as it stands. One derived from torque or power loses half a digit."""
        return self.force - self.rounding if self.is_derived else self.force

    def agrees_with(self, other: "Reading", tolerance: float = 0.0) -> bool:
        return abs(self.force - other.force) <= self.rounding + other.rounding + tolerance * self.force


def _n_cm_per_unit(column: str, rpm: float, pitch_mm: float) -> float:
    """The tooth force that 1 in `column` stands for, by M = F·t/2π and P = F·n·t/60000."""
    quantity = quantity_of(column)
    if quantity == "torque":
        return RATING_FACTORS[column] * 20 * math.pi / pitch_mm
    if quantity == "power":
        return RATING_FACTORS[column] * 60_000 / (rpm * pitch_mm)
    return RATING_FACTORS[column]


def column_precisions(table: list[Row]) -> dict[str, Precision]:
    columns = {column for row in table for column in row}
    return {column: Precision.of(row[column] for row in table if column in row) for column in columns}


def read_forces(table: list[Row], pitch_mm: float, printed: list[Row] | None = None) -> list[list[Reading]]:
    """For each row that says anything of the force, what its cells say.

    `printed` is the table before its corrections, whose extra decimals do not make the other cells finer.
    """
    precisions = column_precisions(printed or table)
    rows = []
    for row in table:
        readings = []
        for column, figure in row.items():
            if column in RATING_FACTORS and figure > 0 and (row["rpm"] > 0 or quantity_of(column) != "power"):
                scale = _n_cm_per_unit(column, row["rpm"], pitch_mm)
                rounding = precisions[column].half_digit_at(figure) * scale
                readings.append(Reading(row["rpm"], column, figure, round(figure * scale, 12), rounding))
        if readings := [reading for reading in readings if reading.safe_force > 0]:
            rows.append(readings)
    return rows


def decisive(readings: list[Reading]) -> Reading:
    """The cell that sets a row's force: a printed force, else the finer of two that agree, else the lower."""
    candidates = [reading for reading in readings if not reading.is_derived] or readings
    lowest = min(candidates, key=lambda reading: reading.safe_force)
    finest = min(candidates, key=lambda reading: reading.rounding)
    return finest if finest.is_derived and finest.agrees_with(lowest) else lowest


def force_curve(table: list[Row], pitch_mm: float, printed: list[Row] | None = None) -> list[Point]:
    """(rpm, N/cm) for each row that gives a force."""
    return [(cell.rpm, cell.safe_force) for cell in map(decisive, read_forces(table, pitch_mm, printed))]
