"""How to set a pretension: what the vendor suggests, how far to stretch the belt, and its tone."""

import math
from dataclasses import dataclass

from beltguard import formulas
from beltguard._axis.model import Axis


@dataclass(frozen=True)
class Tensioning:
    """How to set one pretension, and what it costs."""

    pretension_n: float
    distance_mm: float | None
    pluck_hz: float | None
    shaft_load_n: float


def suggested_pretension_n(axis: Axis) -> tuple[float, float] | None:
    """The vendor's range for one span of a drive that positions a load. None where it suggests nothing."""
    return axis.belt.suggested_pretension_n(axis.width_mm, positioning=True)


def pluck_span_mm(axis: Axis) -> float:
    """The file's span, a rotary drive's free one, or a round length that the carriage can set."""
    geometry = axis.geometry
    if axis.file.belt.pluck_span_mm:
        return axis.file.belt.pluck_span_mm
    if geometry.centre_mm:
        return geometry.centre_mm * math.sin(math.radians(geometry.wrap_deg) / 2)
    stroke_mm = axis.stroke_mm or math.inf
    return next((span_mm for span_mm in (1000, 500, 200, 100) if span_mm <= stroke_mm), stroke_mm)


def tensioning(axis: Axis, pretension_n: float) -> Tensioning:
    distance_mm = pluck_hz = None
    if axis.length_mm and axis.stiffness_n:
        distance_mm = formulas.tensioning_distance_mm(
            pretension_n, axis.length_mm, axis.stiffness_n, axis.layout
        )
    # A neighbouring width's weight would have the belt tuned to another force.
    listed = any(w.width_mm == axis.width_mm and w.weight_kg_m for w in axis.belt.widths)
    if axis.weight_kg_m and (listed or axis.file.belt.weight_kg_m):
        pluck_hz = formulas.pluck_frequency_hz(axis.weight_kg_m, pluck_span_mm(axis), pretension_n)
    shaft_load_n = formulas.shaft_load_n(pretension_n, axis.geometry.wrap_deg)
    return Tensioning(pretension_n, distance_mm, pluck_hz, shaft_load_n)
