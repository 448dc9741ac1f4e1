"""The dimensions of T2.5 pulleys."""

import csv
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from beltguard._errors import InputError

_TABLE = Path(__file__).with_name("pulleys") / "T2.5.csv"


@dataclass(frozen=True)
class Pulley:
    """Diameters of one pulley. None means that the table has no figure for it, or none that can be placed.

    The flange diameter is approximate, and the hub may vary. Only a pulley held in stock has a stock bore.
    `order_code` is for aluminium, 16 mm wide, with two flanges.
    """

    teeth: int
    order_code: str
    pitch_diameter_mm: float
    outside_diameter_mm: float
    flange_diameter_mm: float
    hub_diameter_mm: float | None = None
    stock_bore_mm: float | None = None
    max_bore_mm: float | None = None


def t2_5_pulley(teeth: int) -> Pulley:
    """The T2.5 pulley with this many teeth."""
    pulleys = _pulleys()
    if teeth not in pulleys:
        raise InputError(
            f"no T2.5 pulley is listed with {teeth} teeth. Choose {min(pulleys)} to {max(pulleys)}."
        )
    return pulleys[teeth]


def t2_5_pulleys() -> list[Pulley]:
    """Every listed T2.5 pulley, smallest first."""
    return list(_pulleys().values())


@cache
def _pulleys() -> dict[int, Pulley]:
    pulleys = {}
    for row in csv.DictReader(_TABLE.read_text(encoding="ascii").splitlines()):
        teeth = int(row.pop("teeth"))
        diameters = {name: float(cell) for name, cell in row.items() if cell}
        pulleys[teeth] = Pulley(teeth, f"AL 16 T2.5 / {teeth}-2", **diameters)
    return pulleys
