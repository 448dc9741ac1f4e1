"""A load on a spring whose other end follows a log's speeds, solved exactly between any two rows."""

import math

import numpy as np
from numpy.typing import NDArray

from beltguard._compiler.spring import DAMPING_RATIO
from beltguard._logs.rows import Floats
from beltguard._logs.timing import GAP_STEPS

_MAX_DECAY = 300  # as an exponent, within one sum: far from a float's range
_LONGEST_STEP = 1 / 3  # of the period. Across a longer one, the ringing is lost


class Swing:
    """The load's acceleration is the imaginary part of one complex number, which turns and decays.

    Each change of the motor's speed adds to it, so that a whole batch is one running sum.
    """

    def __init__(self, period_s: float, interval_s: float) -> None:
        self._omega = math.tau / period_s
        self._pole = self._omega * complex(-DAMPING_RATIO, math.sqrt(1 - DAMPING_RATIO**2))
        self._interval_s = interval_s
        self._longest_s = max(_LONGEST_STEP * period_s, GAP_STEPS * interval_s)
        self._start_rows = max(1, round(period_s / 4 / interval_s))
        self._time_s, self._speed_rpm, self._state, self._was_exact = -math.inf, 0.0, 0j, True
        self.is_exact: NDArray[np.bool_] = np.empty(0, bool)
        """For each of the last rows, whether the log began at rest and has lost no row since."""

    def follow(self, time_s: Floats, speed_rpm: Floats) -> Floats:
        """The load's acceleration at each row, in rpm/s."""
        steps_s = np.diff(time_s, prepend=self._time_s)
        changes_rpm = np.diff(speed_rpm, prepend=self._speed_rpm)
        is_lost = (steps_s > 1.5 * self._interval_s) | (steps_s < 0)
        if math.isinf(self._time_s):
            is_lost[0] = speed_rpm[0] != 0
        self.is_exact = ~np.logical_or.accumulate(is_lost) & self._was_exact
        self._time_s, self._speed_rpm, self._was_exact = time_s[-1], speed_rpm[-1], bool(self.is_exact[-1])

        starts = np.flatnonzero((steps_s < 0) | (steps_s > self._longest_s))
        steps_s[starts] = 0
        turns = self._pole * np.maximum(steps_s, 1e-6 / self._omega)
        # The change is spread evenly over its step. The series is exact to 0.1 % at six rows a period.
        spread = 1 + turns * (1 / 2 + turns * (1 / 6 + turns * (1 / 24 + turns * (1 / 120 + turns / 720))))
        kicks = self._omega**2 / self._pole.imag * changes_rpm * spread
        kicks[starts] = self._steady_state(time_s, speed_rpm, starts)

        clock_s = np.cumsum(steps_s)
        pieces = np.flatnonzero(np.diff((clock_s * (-self._pole.real / _MAX_DECAY)).astype(np.int64))) + 1
        is_start = np.zeros(len(time_s), bool)
        is_start[starts] = True
        parts = zip(*(np.split(values, pieces) for values in (steps_s, kicks, is_start)), strict=True)
        return np.concatenate([self._sum(*part) for part in parts])

    def _steady_state(
        self, time_s: Floats, speed_rpm: Floats, starts: NDArray[np.intp]
    ) -> NDArray[np.complex128]:
        """A motor that is already moving is taken to have had its first acceleration for long."""
        ends = np.minimum(starts + self._start_rows, np.append(starts[1:], len(time_s))[: len(starts)] - 1)
        spans_s = np.maximum(time_s[ends] - time_s[starts], self._interval_s)
        accel_rpm_s = (speed_rpm[ends] - speed_rpm[starts]) / spans_s
        accel_rpm_s[np.abs(speed_rpm[starts]) <= np.abs(accel_rpm_s) * self._interval_s] = 0
        return np.asarray(-accel_rpm_s * self._omega**2 / self._pole.imag / self._pole)

    def _sum(self, steps_s: Floats, kicks: NDArray[np.complex128], is_start: NDArray[np.bool_]) -> Floats:
        turned = np.exp(self._pole * np.cumsum(steps_s))
        kicks = kicks / turned
        sums = self._state + np.cumsum(kicks)
        if is_start.any():
            start = np.maximum.accumulate(np.where(is_start, np.arange(len(kicks)), -1))
            sums -= np.where(start >= 0, (sums - kicks)[start], 0)
        sums *= turned
        self._state = complex(sums[-1])
        return np.asarray(sums.imag)
