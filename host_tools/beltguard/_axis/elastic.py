"""The belt as a spring: its stiffness along the stroke, and what an axis needs to be guarded as one."""

import math

from beltguard import formulas
from beltguard._axis.geometry import travel_mm
from beltguard._axis.model import Axis
from beltguard._axis.remarks import Remarks

RAMP_OVERSHOOT = 0.05

_GIVE_RINGING = (
    "Measure the frequency at which the load rings and give it as resonance_hz in [load], "
    "or give the vendor's stiffness_n in [belt]."
)


def check_motor(axis: Axis, remarks: Remarks) -> None:
    """Refuses a `motor` whose belt force cannot be worked out from what the file gives."""
    if axis.motor == "servo":
        if not axis.motor_inertia_kgm2:
            remarks.missing(
                "drive.motor_inertia_kgm2",
                "A servo's belt force is its torque less what accelerates the rotor. "
                "Give the rotor's inertia from the motor's datasheet (1 kg·cm² is 0.0001 kg·m²).",
            )
        elif axis.mechanics and not axis.ringing_period_s:
            remarks.warn(
                f"the stiffness of this belt is not known, so the planner cannot move it. {_GIVE_RINGING}"
            )
    elif axis.motor == "stepper":
        if not axis.mechanics:
            remarks.missing(
                "load",
                "A stepper tells no torque, so its belt force is worked out from the mass that it moves. "
                "Add a [load] section.",
            )
        elif not axis.ringing_period_s:
            remarks.missing(
                "load.resonance_hz",
                "A stepper's belt force depends on how the load rings, and the catalog has no stiffness "
                f"for this belt. {_GIVE_RINGING}",
            )


def rigid_warnings(axis: Axis) -> list[str]:
    """The warning for an axis without `motor`."""
    if axis.motor:
        return []
    return [
        "the belt is taken as rigid. A real one rings, and a step of acceleration can double its force "
        'unseen. Set motor = "servo" or "stepper" in [drive], and use the observer and the planner.'
    ]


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
    if axis.layout == "corexy":  # along the diagonal, on which X and Y both lengthen the span
        first_mm *= 2
    return first_mm, axis.length_mm - first_mm


def stiffness_n_mm(axis: Axis, position_mm: float = 0) -> float | None:
    """The spring rate at the load with the pulley held and both spans tight. None where not known."""
    spans_mm = span_lengths_mm(axis, position_mm)
    if not (spans_mm and axis.softest_n_m):
        return None
    specific_n = axis.softest_n_m / 1000 * sum(spans_mm) / 4
    return formulas.stiffness_n_mm(specific_n, *spans_mm)


def stiffest_n_m(axis: Axis, inset_m: float = 0) -> float:
    """The greatest spring rate of the stroke, at this distance from its ends or more. 0 where not known."""
    stroke_mm = axis.stroke_mm or 0
    inset_mm = min(1000 * inset_m, stroke_mm / 2)
    rates_n_mm = (stiffness_n_mm(axis, at_mm) or 0 for at_mm in (inset_mm, stroke_mm - inset_mm))
    return max(1000 * max(rates_n_mm), axis.softest_n_m or 0)


def rotor_period_s(axis: Axis) -> float:
    """Of the rotor against a blocked load, where the belt is softest. Infinite where not known."""
    if not (axis.mechanics and axis.softest_n_m):
        return math.inf
    return math.tau * math.sqrt(axis.mechanics.rotor_mass_kg / axis.softest_n_m)


def torque_ramp_s(axis: Axis) -> float | None:
    """The time over which to ramp a torque step so that the belt force overshoots by 5 % of it at most.

    An undamped spring overshoots a linear ramp of length T by at most 2/(ωT). Equal spans give the lowest ω
    anywhere on the belt. What rings most slowly is the load against a held pulley, or the rotor against a
    blocked load. None without stiffness or [load].
    """
    if not (axis.softest_n_m and axis.mechanics):
        return None
    ringing_kg = max(axis.mechanics.mass_kg, axis.mechanics.rotor_mass_kg)
    omega = math.tau * formulas.natural_frequency_hz(axis.softest_n_m / 1000, ringing_kg)
    return 2 / (omega * RAMP_OVERSHOOT)
