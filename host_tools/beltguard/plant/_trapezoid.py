"""Moves with plain steps of acceleration, as a planner makes them that takes the belt to be rigid."""

import math

from beltguard._axis import Axis
from beltguard.plant._encoder import counts_per_m
from beltguard.plant._machine import Machine


class Trapezoid:
    """Takes the orders of the firmware's `Planner`, to be compared with it. It starts at rest at position 0.

    It accelerates and brakes at `share` of `accel_max` and `accel_min`.
    """

    def __init__(self, axis: Axis, share: float = 1) -> None:
        self._axis = axis
        self._share = share
        self._tick_s = 1 / axis.guard.tick_hz
        self._counts_per_m = counts_per_m(axis)
        self._m_s_per_count = axis.units.rpm_per_count * axis.m_s_per_rpm
        self._top_m_s = axis.top_speed_rpm * axis.m_s_per_rpm
        self._assumed_kg = Machine.from_axis(axis).total_kg  # for an axis without [load]
        self._position_m = self._speed_m_s = self._accel_m_s2 = self._cruise_m_s = 0.0
        self._goal_m = math.inf

    def move_to(self, position: int, speed: int = 0) -> bool:
        self._goal_m = position / self._counts_per_m
        self._cruise_m_s = min(abs(speed) * self._m_s_per_count or math.inf, self._top_m_s)
        return True

    def run_at(self, speed: int) -> bool:
        self._goal_m = math.copysign(math.inf, speed)
        self._cruise_m_s = min(abs(speed) * self._m_s_per_count, self._top_m_s)
        return True

    def stop(self) -> None:
        self.run_at(0)

    def step(self) -> int:
        """Call it once a tick. It returns where the motor should be."""
        lowest, highest = (limit * self._tick_s for limit in self._limits_m_s2())
        left_m = self._goal_m - self._position_m
        braking_m_s = -lowest if left_m > 0 else highest  # in one tick
        wanted_m_s = self._cruise_m_s
        if math.isfinite(left_m):  # the speed from which whole ticks of braking end on the goal
            last_m_s = abs(left_m) / self._tick_s
            stoppable_m_s = math.sqrt(braking_m_s**2 / 4 + 2 * braking_m_s * last_m_s) - braking_m_s / 2
            wanted_m_s = min(wanted_m_s, last_m_s, stoppable_m_s)
        change_m_s = min(max(math.copysign(wanted_m_s, left_m) - self._speed_m_s, lowest), highest)
        self._accel_m_s2 = change_m_s / self._tick_s
        self._speed_m_s += change_m_s
        self._position_m += self._speed_m_s * self._tick_s
        return round(self._position_m * self._counts_per_m)

    def speed(self) -> int:
        return round(self._speed_m_s / self._m_s_per_count)

    def accel(self) -> int:
        return round(self._accel_m_s2 / self._axis.m_s_per_rpm / self._axis.units.rpm_s_per_count)

    def is_moving(self) -> bool:
        is_there = abs(self._goal_m - self._position_m) * self._counts_per_m < 0.5
        return bool(self.speed() or (self._cruise_m_s and not is_there))

    def _limits_m_s2(self) -> tuple[float, float]:
        axis = self._axis
        rpm = min(abs(self._speed_m_s) / axis.m_s_per_rpm, axis.top_speed_rpm)
        limits = axis.planner_accel_limits_m_s2(rpm)
        if limits is None:
            highest = axis.force_limit_n(rpm) * axis.gear_efficiency**2 / self._assumed_kg
            limits = -highest, highest
        return self._share * limits[0], self._share * limits[1]
