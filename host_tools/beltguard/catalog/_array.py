"""A belt's ratings as the compact array of integers that goes onto a controller."""

import math
import struct
from dataclasses import dataclass

from beltguard.catalog._belt import Belt
from beltguard.catalog._curves import Curve, Point, never_rising, on_line
from beltguard_fw import _image
from beltguard_fw._image import MAX_ROWS

ROW = struct.Struct(_image.ROW)
_COUNT_BITS = 16


@dataclass(frozen=True)
class BeltArray:
    """Rows of two little-endian uint16, rpm and rating counts. Empty for a belt with no ratings.

    The straight lines between the rows never rise, and are never above the belt's rating.
    """

    data: bytes
    n_cm_per_count: float


def build_array(belt: Belt, pulley_teeth: int | None = None) -> BeltArray:
    """All of a belt's pulleys share one scale, so one between two columns gets the lesser of their rows."""
    curve = belt.curve(pulley_teeth)
    if not curve:
        return BeltArray(b"", 1.0)
    columns = [column.ratings for column in belt.pulley_ratings.columns] if belt.pulley_ratings else [curve]
    # A power of two divides exactly, so the same bytes come out on every machine.
    n_cm_per_count = math.ldexp(1, math.frexp(max(column[0][1] for column in columns))[1] - _COUNT_BITS)
    rows = (ROW.pack(int(rpm), max(0, int(force / n_cm_per_count))) for rpm, force in _thinned(curve))
    return BeltArray(b"".join(rows), n_cm_per_count)


def _thinned(curve: Curve) -> list[Point]:
    """At most MAX_ROWS of the points, lowered until the lines between them are nowhere above the curve."""
    kept = list(range(len(curve)))
    if len(kept) <= MAX_ROWS:
        return list(curve)

    def loss(place: int) -> float:
        gaps = _gaps(curve, kept[place - 1], kept[place + 1])
        return max(map(abs, gaps)) / curve[kept[place + 1]][1]

    losses = [math.inf, *map(loss, range(1, len(kept) - 1)), math.inf]
    while len(kept) > MAX_ROWS:
        dropped = losses.index(min(losses))
        del kept[dropped], losses[dropped]
        for place in (dropped - 1, dropped):
            if 0 < place < len(kept) - 1:
                losses[place] = loss(place)

    excess = [0.0, *(max(_gaps(curve, kept[i], kept[i + 1])) for i in range(len(kept) - 1)), 0.0]
    return never_rising([(curve[k][0], curve[k][1] - max(excess[i : i + 2])) for i, k in enumerate(kept)])


def _gaps(curve: Curve, first: int, last: int) -> list[float]:
    """How far the line from one point to another is above each point from the first on."""
    return [on_line(curve[first], curve[last], x) - y for x, y in curve[first:last]]
