"""Find the single wrong samples of a speed, as the firmware's estimator and observer do."""

import math
from dataclasses import replace

import numpy as np

from beltguard._axis import Axis
from beltguard._logs.rows import Floats
from beltguard._logs.samples import Samples

_CURVE_POINTS = 65
_GATE_COUNTS = 2.5  # an encoder's steps make a speed stand out by two counts at most
_SIGHTINGS = 10  # of the smallest change, before it is taken for a count


class Settler:
    """A sample that stands out from both its neighbours gives way to the nearer one.

    It must stand out by more than the belt's limit allows in one row, so that real motion within the limit
    stays as it is. Rows come out late, once the next ones have vouched for them.
    """

    def __init__(self, axis: Axis, *, from_positions: bool) -> None:
        self._speeds_rpm = np.linspace(0, axis.top_speed_rpm, _CURVE_POINTS)
        limits = [_accel_limits_rpm_s(axis, speed_rpm) for speed_rpm in self._speeds_rpm.tolist()]
        self._down_rpm_s, self._up_rpm_s = np.array(limits).T
        self._least_rpm_s = float(np.min(limits))
        self._half_window_s = axis.guard.accel_window_ms / 2000
        # Rows that are a whole trip delay apart each stand for real motion.
        self._longest_s = max(axis.guard.trip_after_ms * 0.999, axis.guard.accel_window_ms) / 1000
        self._from_positions = from_positions
        self._count_rpm, self._sightings = math.inf, 0
        self._held: Samples | None = None
        self._started = False
        self.wrong_count = self.first_wrong_line = 0

    def add(self, samples: Samples | None) -> Samples | None:
        """The rows that are settled now. None for `samples` ends the log."""
        parts = [part for part in (self._held, samples) if part]
        if not parts:
            return None
        rows = Samples.joined(*parts)
        if samples and not self._started and np.count_nonzero(np.isfinite(rows.speed_rpm)) < 3:
            self._held = rows
            return None
        speed_rpm = _filled(rows.speed_rpm) if self._from_positions else rows.speed_rpm
        start, end = int(self._started), len(rows) - bool(samples)
        self._held, self._started = replace(rows, speed_rpm=speed_rpm).part(max(0, end - 1)), True
        settled_rpm = self._settled(rows.time_s, speed_rpm)
        wrong = rows.lines[start:end][(settled_rpm != speed_rpm)[start:end]]
        self.wrong_count += wrong.size
        self.first_wrong_line = self.first_wrong_line or int(wrong[0] if wrong.size else 0)
        if self._from_positions:
            # One wrong position spoils two speeds, and homing one. Only close rows can tell them from motion.
            is_close = np.diff(rows.time_s, prepend=rows.time_s[0]) <= self._half_window_s
            speed_rpm = np.where(is_close, settled_rpm, speed_rpm)
        return replace(rows, speed_rpm=speed_rpm, settled_rpm=settled_rpm).part(start, end)

    def _settled(self, time_s: Floats, speed_rpm: Floats) -> Floats:
        if len(speed_rpm) < 3 or math.isinf(self._least_rpm_s):
            return speed_rpm
        changes, steps_s = np.diff(speed_rpm), np.diff(time_s)
        steps_s[steps_s <= 0] = self._half_window_s
        is_steep = np.abs(changes) > self._least_rpm_s * steps_s
        if not is_steep.any():
            return speed_rpm
        rows = 1 + np.flatnonzero(is_steep[:-1] & (changes[:-1] * changes[1:] < 0))
        before, here, after = speed_rpm[rows - 1], speed_rpm[rows], speed_rpm[rows + 1]
        nearer = np.clip(here, np.minimum(before, after), np.maximum(before, after))
        up, down = (np.interp(np.abs(here), self._speeds_rpm, c) for c in (self._up_rpm_s, self._down_rpm_s))
        is_wrong = np.abs(here - nearer) > np.where(here > nearer, up, down) * steps_s[rows - 1]
        is_wrong &= np.abs(here - nearer) > _GATE_COUNTS * self._resolution_rpm(np.abs(changes))
        is_wrong &= steps_s[rows - 1] < self._longest_s
        settled = speed_rpm.copy()
        settled[rows[is_wrong]] = nearer[is_wrong]
        # The first sample has one neighbour. It is wrong if the motion after it is gentle.
        if is_steep[0] and not is_steep[1] and steps_s[0] <= self._half_window_s:
            settled[0] = speed_rpm[1]
        return settled

    def _resolution_rpm(self, changes_rpm: Floats) -> float:
        """One count of a coarse speed, or 0. Taking its steps for wrong samples would lose distance."""
        changes_rpm = changes_rpm[changes_rpm > 1e-4 * self._speeds_rpm[-1]]
        if (least_rpm := changes_rpm.min(initial=math.inf)) < self._count_rpm / 1.2:
            self._count_rpm, self._sightings = float(least_rpm), 0
        self._sightings += int(np.count_nonzero(changes_rpm < 1.2 * self._count_rpm))
        return self._count_rpm if self._sightings >= _SIGHTINGS else 0.0


def _accel_limits_rpm_s(axis: Axis, speed_rpm: float) -> tuple[float, float]:
    """The sizes, down and up, at which the motor's acceleration alone is an overload."""
    limits_m_s2 = axis.accel_limits_m_s2(speed_rpm)
    if limits_m_s2 and axis.motor != "servo":
        return -limits_m_s2[0] / axis.m_s_per_rpm, limits_m_s2[1] / axis.m_s_per_rpm
    rotor_kgm2 = axis.motor_inertia_kgm2
    limit_rpm_s = axis.torque_limit_nm(speed_rpm) / rotor_kgm2 * 30 / math.pi if rotor_kgm2 else math.inf
    return limit_rpm_s, limit_rpm_s


def _filled(speed_rpm: Floats) -> Floats:
    """A row without a speed has that of the row before, or at the start the first that is known."""
    is_known = np.isfinite(speed_rpm)
    if not is_known.any():
        return np.zeros(len(speed_rpm))
    rows = np.maximum.accumulate(np.where(is_known, np.arange(len(speed_rpm)), is_known.argmax()))
    return speed_rpm[rows]
