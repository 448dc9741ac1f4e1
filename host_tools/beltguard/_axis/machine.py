"""Machines with more than one belt, motor or weight: what is not modelled, and what to watch for."""

import math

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
    if load and load.counterweight_kg and (rising_m_s2 := _uphill_m_s2(axis, 0)[1]) > GRAVITY_M_S2:
        remarks.warn(
            f"the load may rise at {rising_m_s2:.3g} m/s², but the counterweight can only fall at "
            f"{GRAVITY_M_S2} m/s², so its rope would go slack. Keep the upward acceleration below that."
        )


def is_harder_when_empty(axis: Axis) -> bool:
    """Whether less load than the file's can overload the belt, by leaving it more of the upward pull."""
    load = axis.file.load
    if not (load and any(getattr(load, key) for key in _BALANCE_KEYS)):
        return False
    falling_m_s2 = GRAVITY_M_S2 * math.sin(math.radians(abs(load.incline_deg)))
    return -_uphill_m_s2(axis, axis.top_speed_rpm)[0] < falling_m_s2


def toolhead_accel_m_s2(axis: Axis) -> float | None:
    """What a CoreXY's toolhead may do in any direction. On a diagonal, one motor gives √2 times as much."""
    limits = axis.planner_accel_limits_m_s2(0)
    return limits[1] / math.sqrt(2) if limits and axis.layout == "corexy" else None


def _uphill_m_s2(axis: Axis, motor_rpm: float) -> tuple[float, float]:
    """The planner's lowest and highest acceleration, counted up the slope."""
    lowest, highest = axis.planner_accel_limits_m_s2(motor_rpm) or (0, 0)
    return (-highest, -lowest) if axis.file.load and axis.file.load.incline_deg < 0 else (lowest, highest)
