"""The belt as a spring: its stiffness along the stroke, and how gently a torque must be applied."""

import math

from beltguard import formulas
from beltguard._axis.geometry import travel_mm
from beltguard._axis.model import Axis

RAMP_OVERSHOOT = 0.05


def span_lengths_mm(axis: Axis, position_mm: float = 0) -> tuple[float, float] | None:
    """The belt between driving pulley and load, each way round. None if the length is not known.

    The position runs from 0 to `axis.stroke_mm`, and the first span grows with it. The stroke is taken to
    lie in the middle of the belt's run, and a position outside it counts as its end. Rotary spans are equal.
    """
    if axis.length_mm is None:
        return None
    if axis.stroke_mm is None:
        return axis.length_mm / 2, axis.length_mm / 2
    start_mm = (travel_mm(axis.layout, axis.length_mm) - axis.stroke_mm) / 2
    first_mm = start_mm + min(max(position_mm, 0), axis.stroke_mm)
    return first_mm, axis.length_mm - first_mm


def stiffness_n_mm(axis: Axis, position_mm: float = 0) -> float | None:
    """The spring rate at the load with the pulley held and both spans tight. None where not known."""
    spans_mm = span_lengths_mm(axis, position_mm)
    return formulas.stiffness_n_mm(axis.stiffness_n, *spans_mm) if axis.stiffness_n and spans_mm else None


def torque_ramp_s(axis: Axis) -> float | None:
    """The time over which to ramp a torque step so that the belt force overshoots by 5 % of it at most.

    An undamped spring overshoots a linear ramp of length T by at most 2/(ωT). Equal spans give the lowest ω
    anywhere on the belt. What rings most slowly is the load against a held pulley, or the rotor against a
    blocked load. None without stiffness or [load].
    """
    if not (axis.stiffness_n and axis.length_mm and axis.mechanics):
        return None
    softest_n_mm = formulas.min_stiffness_n_mm(axis.stiffness_n, axis.length_mm)
    ringing_kg = max(axis.mechanics.mass_kg, axis.mechanics.rotor_mass_kg)
    omega = math.tau * formulas.natural_frequency_hz(softest_n_mm, ringing_kg)
    return 2 / (omega * RAMP_OVERSHOOT)
