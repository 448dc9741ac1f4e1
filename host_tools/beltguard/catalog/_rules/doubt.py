"""What a rule reports."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from beltguard.catalog._columns import Row
from beltguard.catalog._forces import Reading
from beltguard.catalog._schema import Correction


@dataclass(frozen=True)
class Doubt:
    """Doubtful figures on the sheet with this index. Harmless: no limit is too high without `fixes`."""

    sheet: int
    rule: str
    message: str
    fixes: Sequence[Correction] = ()
    is_harmless: bool = False


def rating_fix(cell: Reading, force_n_cm: float, reason: str) -> Correction:
    """The correction that makes a cell stand for this force, rounded down to the cell's own digits."""
    per_unit = cell.force / cell.printed
    digit = 2 * cell.rounding / per_unit
    used = round(max(1, math.floor(force_n_cm / per_unit / digit + 1e-6)) * digit, 9)
    return Correction(rpm=cell.rpm, column=cell.column, printed=cell.printed, used=used, reason=reason)


def width_fix(row: Row, column: str, used: float, reason: str) -> Correction:
    return Correction(width_mm=row["width_mm"], column=column, printed=row[column], used=used, reason=reason)
