"""The design figures that the report adds to the limits: elasticity, resonances and the fastest move."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from beltguard import formulas
from beltguard._axis import Axis, LimitKind, stiffness_n_mm

NEAR_RESONANCE = 0.2  # an excitation within this share of the natural frequency is near it
_SPEED_STEPS = 2000
_STROKE_STEPS = 100


class Band(NamedTuple):
    """The speeds over which one limit binds."""

    kind: LimitKind
    from_rpm: float
    to_rpm: float


@dataclass(frozen=True)
class Spring:
    """The belt as a spring, at one position."""

    position_mm: float
    stiffness_n_mm: float
    error_mm: float  # under the force limit at rest
    natural_hz: float | None


@dataclass(frozen=True)
class Resonance:
    """The motor speeds at which a source comes near the natural frequency, somewhere along the stroke."""

    source: str
    top_hz: float
    from_rpm: float
    to_rpm: float
    reached: bool


@dataclass(frozen=True)
class Move:
    """From rest to rest at the planner's limits."""

    distance_mm: float
    time_s: float
    peak_rpm: float
    cruise_s: float


def binding_bands(axis: Axis) -> list[Band]:
    """The tooth limit only falls with speed, so it takes over from the other at most once."""
    first, last = axis.limited_by(0), axis.limited_by(axis.top_speed_rpm)
    if first == last:
        return [Band(first, 0, axis.top_speed_rpm)]
    corner_rpm = axis.fastest_carrying_rpm(axis.cap_force_n) or 0
    return [Band(first, 0, corner_rpm), Band(last, corner_rpm, axis.top_speed_rpm)]


def springs(axis: Axis) -> list[Spring]:
    """Along the stroke, or one for a rotary drive. Empty where the stiffness is not known."""
    positions_mm = np.linspace(0, axis.stroke_mm, _STROKE_STEPS + 1).tolist() if axis.stroke_mm else [0.0]
    return [
        Spring(
            position_mm,
            stiffness,
            formulas.position_error_mm(axis.force_limit_n(0), stiffness),
            formulas.natural_frequency_hz(stiffness, axis.mechanics.mass_kg) if axis.mechanics else None,
        )
        for position_mm in positions_mm
        if (stiffness := stiffness_n_mm(axis, position_mm))
    ]


def resonances(axis: Axis, along_stroke: list[Spring]) -> list[Resonance]:
    natural_hz = [spring.natural_hz for spring in along_stroke if spring.natural_hz]
    if not natural_hz:
        return []
    driving, driven = axis.geometry.driving, axis.geometry.driven
    events_per_turn = {"Tooth mesh": driving.teeth, "Driving pulley's turn": 1.0}
    if driven:
        events_per_turn["Driven pulley's turn"] = driving.diameter_mm / driven.diameter_mm
    found = []
    for source, events in events_per_turn.items():
        if events:
            hz_per_rpm = events / axis.gear_ratio / 60
            from_rpm = min(natural_hz) * (1 - NEAR_RESONANCE) / hz_per_rpm
            to_rpm = max(natural_hz) * (1 + NEAR_RESONANCE) / hz_per_rpm
            top_rpm = axis.top_speed_rpm
            found.append(Resonance(source, top_rpm * hz_per_rpm, from_rpm, to_rpm, from_rpm <= top_rpm))
    return found


def fastest_move(axis: Axis) -> Move | None:
    """Over the stroke, or for a rotary drive to its top speed and back. None if it cannot accelerate.

    Each speed is passed once at each of the two limits, so both directions take the same time.
    """
    distance_mm = time_s = peak_rpm = 0.0
    stroke_mm = axis.stroke_mm or math.inf
    step_rpm = _speed_bound_rpm(axis) / _SPEED_STEPS
    for step in range(1, _SPEED_STEPS + 1):
        lowest, highest = axis.planner_accel_limits_m_s2(step * step_rpm) or (0, 0)
        if not (lowest and highest):
            break
        step_s = sum(formulas.accel_time_s(step_rpm * axis.m_s_per_rpm, a) for a in (-lowest, highest))
        step_mm = formulas.cruise_distance_mm((step - 0.5) * step_rpm * axis.m_s_per_rpm, step_s)
        if distance_mm + step_mm > stroke_mm:
            break
        distance_mm, time_s, peak_rpm = distance_mm + step_mm, time_s + step_s, step * step_rpm
    if not peak_rpm:
        return None
    if axis.stroke_mm is None:
        return Move(distance_mm, time_s, peak_rpm, 0)
    cruise_s = formulas.cruise_time_s(stroke_mm - distance_mm, peak_rpm * axis.m_s_per_rpm)
    return Move(stroke_mm, time_s + cruise_s, peak_rpm, cruise_s)


def _speed_bound_rpm(axis: Axis) -> float:
    """A speed that the move cannot pass, so that a short move gets as many steps as a long one."""
    lowest, highest = axis.planner_accel_limits_m_s2(0) or (0, 0)
    if axis.stroke_mm is None:
        return axis.top_speed_rpm
    reach_m_s = formulas.speed_after_m_s(axis.stroke_mm, min(-lowest, highest))
    return min(axis.top_speed_rpm, reach_m_s / axis.m_s_per_rpm)
