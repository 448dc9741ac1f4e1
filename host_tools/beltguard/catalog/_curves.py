"""Curves given as points with straight lines between them."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate

Point = tuple[float, float]
Curve = Sequence[Point]


def on_line(left: Point, right: Point, x: float) -> float:
    return left[1] + (right[1] - left[1]) * (x - left[0]) / (right[0] - left[0])


def value_at(curve: Curve, x: float) -> float:
    """The curve at `x`, which is not beyond its end. Before its start, the first value holds."""
    index = bisect_left(curve, x, key=lambda point: point[0])
    if index == 0 or curve[index][0] == x:
        return curve[index][1]
    return on_line(curve[index - 1], curve[index], x)


def never_rising(curve: Curve) -> list[Point]:
    """Each point lowered to the least one before it."""
    return list(zip((x for x, _ in curve), accumulate((y for _, y in curve), min), strict=True))


def lowest(curves: Sequence[Curve]) -> list[Point]:
    """The least of `curves` at 0 and at each of their points, up to the end of the shortest.

    Where two cross between points, the line that joins those points is below both.
    """
    end = min(curve[-1][0] for curve in curves)
    places = sorted({0.0} | {x for curve in curves for x, _ in curve if x <= end})
    return [(x, min(value_at(curve, x) for curve in curves)) for x in places]
