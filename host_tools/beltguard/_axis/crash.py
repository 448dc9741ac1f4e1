"""The speed up to which an axis may run into something solid, and leave its belt whole."""

import math

from beltguard._axis.elastic import stiffest_n_m
from beltguard._axis.model import Axis


def missing_for_crash(axis: Axis) -> list[str]:
    """What the axis file must give before a crash can be worked out."""
    known = {
        "[load]": axis.mechanics,
        "resonance_hz": axis.softest_n_m,
        "motor_inertia_kgm2": axis.motor_inertia_kgm2,
        "motor_peak_torque_nm": axis.motor != "stepper" or axis.motor_peak_torque_nm,
    }
    return [key for key, figure in known.items() if not figure]


def crash_speed_m_s(axis: Axis) -> float | None:
    """0 where the motor's own force is too much already, and None where a figure is missing.

    The belt stops the rotor, which adds v·√(c·m) to the motor's own force. A stepper pushes until it
    stalls. A servo is taken to push only as hard as it did to keep the load moving.
    """
    if not axis.mechanics or missing_for_crash(axis):
        return None
    own_n = axis.mechanics.static_n / axis.gear_efficiency
    if axis.motor == "stepper":
        own_n = max(own_n, (axis.motor_peak_torque_nm or 0) / axis.lever_m)
    n_per_rpm = math.sqrt(stiffest_n_m(axis) * axis.mechanics.rotor_mass_kg) * axis.m_s_per_rpm
    return (axis.fastest_carrying_rpm(own_n, n_per_rpm) or 0) * axis.m_s_per_rpm
