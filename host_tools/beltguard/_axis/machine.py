"""Machines with more than one belt, motor or weight: what is not modelled, and what to watch for."""

import math
from dataclasses import replace

from beltguard._axis.load import MAX_STATIC_SHARE
from beltguard._axis.model import Axis
from beltguard._axis.remarks import Remarks
from beltguard._axis.schema import BeltSection, DriveSection, LoadSection
from beltguard.formulas import GRAVITY_M_S2

_BALANCE_KEYS = ("counterweight_kg", "counterbalance_n")


def check_machine_keys(
    belt: BeltSection | None, drive: DriveSection, load: LoadSection | None, remarks: Remarks
) -> None:
    """Refuses, by name, each combination that the model does not cover."""
    if drive.layout == "corexy":
        for key, number in (("belt.count", belt.count if belt else 1), ("drive.motors", drive.motors)):
            if number > 1:
                remarks.wrong(
                    key,
                    'layout = "corexy" already means two motors with one belt each, and one file serves '
                    "both. More are not modelled. Remove it.",
                )
    if load and not load.incline_deg and remarks.sound("load.incline_deg"):
        for key in _BALANCE_KEYS:
            if getattr(load, key):
                remarks.wrong(
                    f"load.{key}",
                    "it pulls the load up a slope, and is not modelled on a level axis. Give incline_deg "
                    "(90 is vertical), or give the pull as process_force_n.",
                )


def warn_of_machine(axis: Axis, remarks: Remarks) -> None:
    if axis.belt_count > axis.motor_count:
        remarks.warn(
            f"the limits are for {axis.belt_count} belts that share the load equally. With more belts than "
            "motors, a skewed jam loads one belt alone, and the guard cannot see that."
        )
    load = axis.file.load
    if load and load.counterweight_kg and (rising_m_s2 := _rising_m_s2(axis)) > GRAVITY_M_S2:
        remarks.warn(
            f"the load may rise at {rising_m_s2:.3g} m/s², but the counterweight can only fall at "
            f"{GRAVITY_M_S2} m/s², so its rope would go slack. Keep the upward acceleration below that. "
            "A lower motor_peak_torque_nm makes the planner do so."
        )
    lighter = lightened(axis)
    if lighter and lighter.mechanics and lighter.mechanics.static_n > _most_static_n(axis):
        remarks.warn(
            f"with half of mass_kg, the upward pull would take {lighter.mechanics.static_n:.0f} N, which is "
            "more than the belt can stop at its top speed. Move this axis only with its full load."
        )


def lightened(axis: Axis) -> Axis | None:
    """An axis that has a counterweight or a spring, with half of its load. None for any other.

    Only there can less load be harder on the belt, since it leaves the belt more of the upward pull.
    """
    load, full = axis.file.load, axis.mechanics
    if not (load and full and any(getattr(load, key) for key in _BALANCE_KEYS)):
        return None
    missing_kg = full.load_mass_kg / 2
    lift_n = missing_kg * GRAVITY_M_S2 * math.sin(math.radians(load.incline_deg))
    mechanics = replace(
        full,
        mass_kg=full.mass_kg - missing_kg,
        planner_mass_kg=full.planner_mass_kg - missing_kg,
        load_mass_kg=missing_kg,
        static_up_n=full.static_up_n - lift_n,
        static_down_n=full.static_down_n + lift_n,
        weight_n=full.weight_n - lift_n,
    )
    return replace(axis, mechanics=mechanics)


def toolhead_accel_m_s2(axis: Axis) -> float | None:
    """What a CoreXY's toolhead may do in any direction. On a diagonal, one motor gives √2 times as much."""
    limits = axis.planner_accel_limits_m_s2(0)
    return limits[1] / math.sqrt(2) if limits and axis.layout == "corexy" else None


def planning_forces_n(axis: Axis, motor_rpm: float) -> tuple[float, float]:
    """What a planner may ask of the belt, and what the motor can give, both after the gear's losses."""
    belt_n = axis.force_limit_n(motor_rpm) * axis.gear_efficiency**2
    return belt_n, (axis.motor_peak_torque_nm or math.inf) / axis.lever_m * axis.gear_efficiency


def _most_static_n(axis: Axis) -> float:
    return MAX_STATIC_SHARE * axis.force_limit_n(axis.top_speed_rpm)


def _rising_m_s2(axis: Axis) -> float:
    """The highest acceleration up the slope that the belt allows a planner, and that the motor can give."""
    load, mechanics = axis.file.load, axis.mechanics
    assert load and mechanics
    static_n = mechanics.static_down_n if load.incline_deg < 0 else mechanics.static_up_n
    return (min(planning_forces_n(axis, 0)) - static_n) / mechanics.planner_mass_kg
