"""Rules for a table of widths: cords set both strength and stiffness, and a wider belt has more of them."""

import math
from collections.abc import Iterator
from statistics import median_high, median_low

from beltguard.catalog._columns import Row
from beltguard.catalog._rules.doubt import Doubt, width_fix

# Within one catalog belt, the tensile limit for each mm of width stays within a factor of 1.5 of its median.
_TENSILE_SPREAD = 2.0
_STIFFNESS_SPREAD = 3.0
_USUAL_STIFFNESS_PER_N = 250  # steel cords are rated at 0.4 % stretch
_MOST_OF_BREAKING = 0.5


def doubts_in_widths(sheet: int, table: list[Row]) -> Iterator[Doubt]:
    rows = [row for row in table if "tensile_n" in row]
    tensile = list(_tensile(sheet, rows)) if rows else []
    yield from (doubt for _, doubt in tensile)
    yield from _stiffness(sheet, [row for row in rows if all(row is not other for other, _ in tensile)])


def _tensile(sheet: int, rows: list[Row]) -> Iterator[tuple[Row, Doubt]]:
    usual_n_mm = median_low(row["tensile_n"] / row["width_mm"] for row in rows)
    sound = [row for row in rows if row["tensile_n"] * _TENSILE_SPREAD >= usual_n_mm * row["width_mm"]]
    for row in rows:
        width, tensile = row["width_mm"], row["tensile_n"]
        shown = f"{width:g} mm: tensile_n = {tensile:g}"
        wider = [other["tensile_n"] for other in sound if other["width_mm"] > width]
        if row not in sound:
            message = f"{shown} is far below the other widths', for its size. It is used as printed."
            yield row, Doubt(sheet, "tensile", message, is_harmless=True)
            continue
        if tensile > _MOST_OF_BREAKING * row.get("breaking_n", math.inf):
            fault, used = "is over half the breaking strength", row["breaking_n"] / 4
        elif tensile > _TENSILE_SPREAD * usual_n_mm * width:
            fault, used = "is far above the other widths', for its size", _least_n_mm(sound) * width
        elif tensile > min(wider, default=math.inf):
            fault, used = "is above that of a wider belt", min(*wider, _least_n_mm(sound) * width)
        else:
            continue
        fix = width_fix(row, "tensile_n", math.floor(used) or used, f"It {fault}.")
        yield row, Doubt(sheet, "tensile", f"{shown} {fault}.", [fix])


def _least_n_mm(rows: list[Row]) -> float:
    return min(row["tensile_n"] / row["width_mm"] for row in rows)


def _stiffness(sheet: int, rows: list[Row]) -> Iterator[Doubt]:
    rows = [row for row in rows if "stiffness_n" in row]
    ratios = [row["stiffness_n"] / row["tensile_n"] for row in rows]
    for row, ratio in zip(rows, ratios, strict=True):
        # Where the table is split half and half, the side nearer to steel's own ratio is right.
        usual = min(
            median_low(ratios), median_high(ratios), key=lambda r: abs(math.log(r / _USUAL_STIFFNESS_PER_N))
        )
        if 1 / _STIFFNESS_SPREAD < ratio / usual < _STIFFNESS_SPREAD:
            continue
        factor = 10.0 ** round(math.log10(usual / ratio))
        fault = f"is {ratio:.3g} times the tensile limit, where the other widths have {usual:.3g}"
        reason = f"It {fault}: its power of ten is misprinted."
        is_slip = 0.8 < ratio * factor / usual < 1.25
        used = round(row["stiffness_n"] * factor, 6) if is_slip else round(row["tensile_n"] * usual, 6)
        fix = width_fix(row, "stiffness_n", used, reason if is_slip else f"It {fault}.")
        yield Doubt(
            sheet,
            "stiffness",
            f"{row['width_mm']:g} mm: stiffness_n = {row['stiffness_n']:g} {fault}.",
            [fix],
        )
