"""An axis's limits at chosen speeds, as `beltguard limits` shows them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from beltguard._axis.crash import crash_speed_m_s
from beltguard._axis.elastic import torque_ramp_s
from beltguard._axis.machine import toolhead_accel_m_s2
from beltguard._axis.model import Axis, LimitKind
from beltguard._axis.motion import motion_profile
from beltguard._axis.pretension import suggested_pretension_n
from beltguard._errors import InputError


@dataclass(frozen=True)
class LimitPoint:
    """The limits at one motor speed. The accelerations are a planner's, and None without [load]."""

    motor_rpm: float
    speed_m_s: float
    force_n: float
    torque_nm: float
    accel_max_m_s2: float | None
    accel_min_m_s2: float | None
    limited_by: LimitKind | Literal["overspeed"]


@dataclass(frozen=True)
class Limits:
    """What an axis may do. None is a figure that does not apply, or is not known."""

    name: str
    belt: str
    layout: str
    width_mm: float
    length_mm: float | None
    teeth_in_mesh: int | None
    moved_mass_kg: float | None
    top_speed_rpm: float
    top_speed_m_s: float
    top_speed_set_by: str
    pretension_n: float | None
    pretension_needed_n: float | None  # for a rotary drive whose file gives none
    torque_ramp_ms: float | None
    motor_overloads_from_rpm: float | None  # where motor_peak_torque_nm exceeds the limit
    not_rated: tuple[str, ...]
    points: tuple[LimitPoint, ...]
    toolhead_accel_m_s2: float | None = None  # of a CoreXY, in any direction
    natural_frequency_hz: float | None = None  # the lowest of the stroke
    stroke_mm: float | None = None
    move_time_s: float | None = None  # of a planned move over the stroke, or one turn of the driven pulley
    crash_speed_m_s: float | None = None  # up to which a crash leaves the belt whole
    pretension_suggested_n: tuple[float, float] | None = None  # the vendor's range


def axis_limits(axis: Axis, at_rpm: Iterable[float] | None = None) -> Limits:
    """The limits at the given motor speeds, or at round ones from rest to the top speed."""
    ramp_s = torque_ramp_s(axis)
    speeds_rpm = list(at_rpm or ()) or _round_speeds_rpm(axis.top_speed_rpm)
    return Limits(
        name=axis.name,
        belt=axis.belt.id,
        layout=axis.layout,
        width_mm=axis.width_mm,
        length_mm=axis.length_mm,
        teeth_in_mesh=axis.teeth_in_mesh,
        moved_mass_kg=axis.mechanics.mass_kg if axis.mechanics else None,
        top_speed_rpm=axis.top_speed_rpm,
        top_speed_m_s=axis.top_speed_rpm * axis.m_s_per_rpm,
        top_speed_set_by=axis.top_speed_set_by,
        pretension_n=axis.pretension_n,
        pretension_needed_n=axis.best_pretension_n() if axis.pretension_n is None else None,
        torque_ramp_ms=None if ramp_s is None else 1000 * ramp_s,
        motor_overloads_from_rpm=_motor_overloads_from_rpm(axis),
        not_rated=axis.belt.not_rated(),
        points=tuple(_point(axis, rpm) for rpm in speeds_rpm),
        toolhead_accel_m_s2=toolhead_accel_m_s2(axis),
        natural_frequency_hz=axis.ringing_period_s and 1 / axis.ringing_period_s,
        stroke_mm=axis.stroke_mm,
        move_time_s=_move_time_s(axis),
        crash_speed_m_s=crash_speed_m_s(axis),
        pretension_suggested_n=suggested_pretension_n(axis),
    )


def _move_time_s(axis: Axis) -> float | None:
    profile, driven = motion_profile(axis), axis.geometry.driven
    distance_mm = driven.circumference_mm if driven else axis.stroke_mm
    return profile.move_time_s(distance_mm / 1000) if profile and distance_mm else None


def _point(axis: Axis, motor_rpm: float) -> LimitPoint:
    if not abs(motor_rpm) < 1e12:
        raise InputError(f"{motor_rpm} is no motor speed. Give one in rpm, up to {axis.top_speed_rpm:.0f}.")
    lowest, highest = axis.planner_accel_limits_m_s2(motor_rpm) or (None, None)
    return LimitPoint(
        motor_rpm=motor_rpm,
        speed_m_s=motor_rpm * axis.m_s_per_rpm,
        force_n=axis.force_limit_n(motor_rpm),
        torque_nm=axis.torque_limit_nm(motor_rpm),
        accel_max_m_s2=highest,
        accel_min_m_s2=lowest,
        limited_by="overspeed" if axis.overspeed(motor_rpm) else axis.limited_by(motor_rpm),
    )


def _round_speeds_rpm(top_rpm: float) -> list[float]:
    decade = 10.0 ** math.floor(math.log10(top_rpm / 10))
    step = next(decade * factor for factor in (1, 2, 2.5, 5, 10) if decade * factor * 10 >= top_rpm)
    return [step * index for index in range(10) if step * (index + 0.05) < top_rpm] + [top_rpm]


def _motor_overloads_from_rpm(axis: Axis) -> float | None:
    peak_nm = axis.file.drive.motor_peak_torque_nm
    if peak_nm is None or peak_nm <= axis.torque_limit_nm(axis.top_speed_rpm):
        return None
    return axis.fastest_carrying_rpm(peak_nm / axis.nm_per_n) or 0.0
