"""What the guard is told of each row, so that it judges the force that the controller would read.

The observer needs a position on every tick, and a log has speeds at any times, with gaps. So its two models
are worked out here for whole batches, and the guard gets the acceleration that stands for their force.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from beltguard._axis import Axis, with_drive
from beltguard._compiler.resolution import rotor_nm_per_rpm_s
from beltguard._compiler.sensing import MIN_PERIOD_TICKS, servo_window_s, speed_window_ticks
from beltguard._logs import Log, Samples
from beltguard._logs.rows import Floats
from beltguard._logs.slope import Slope
from beltguard._logs.timing import GAP_STEPS
from beltguard._replay.swing import Swing

_RANGE = 1000  # times the limits. What lies beyond saturates the guard, and would only swamp the sums


class Rigid:
    """The log's acceleration, or else the estimator's."""

    name = "rigid"

    def __init__(self, axis: Axis, log: Log) -> None:
        self._axis = axis
        self._log = log
        self._slope = Slope(axis.guard.accel_window_ms / 2000)
        self._interval_s = log.interval_s or 1 / axis.guard.tick_hz

    def guarded_axis(self) -> Axis:
        """The axis for which `check` judges these accelerations."""
        return with_drive(self._axis, motor=None)

    def speed_rpm(self, samples: Samples) -> Floats:
        return samples.speed_rpm

    def accel_rpm_s(self, samples: Samples) -> Floats:
        derived = self._slope.of(samples.time_s, self._settled_rpm(samples), samples.speed_rpm)
        if not self._log.has("accel"):
            return derived
        if self._log.has_motion:
            self._log.checks.add_accel(samples.accel_rpm_s, derived)
        return np.where(np.abs(samples.accel_rpm_s) >= 0, samples.accel_rpm_s, derived)

    def warnings(self) -> Iterator[str]:
        yield from ()

    def _settled_rpm(self, samples: Samples) -> Floats:
        most_rpm = _RANGE * self._axis.top_speed_rpm
        return np.clip(samples.settled_rpm, -most_rpm, most_rpm)


class _Elastic(Rigid):
    def __init__(self, axis: Axis, log: Log) -> None:
        super().__init__(axis, log)
        self._period_s = axis.ringing_period_s or MIN_PERIOD_TICKS * axis.guard.accel_window_ms / 2000
        self._is_resolved = self._resolves(self._interval_s)
        # The observer wrote it, and saw every tick even where the record has not.
        self._is_observed = bool(log.is_record and log.has("accel") and axis.units.counts_per_rev)

    def speed_rpm(self, samples: Samples) -> Floats:
        return samples.settled_rpm if self._is_resolved and not self._is_observed else samples.speed_rpm

    def warnings(self) -> Iterator[str]:
        interval_s, settler = self._log.interval_s, self._log.settler
        if interval_s and not self._resolves(interval_s) and not self._is_observed:
            yield (
                f"rows are {interval_s * 1000:.4g} ms apart, too far apart to follow the belt's ringing,"
                " which can double its force unseen. Log a row every"
                f" {1000 * self._period_s / MIN_PERIOD_TICKS:.2g} ms or faster."
            )
        if settler.wrong_count and self._is_resolved and not self._is_observed:
            yield (
                f"the speed stands out from both its neighbours on {settler.wrong_count:,} of the rows,"
                f" first at line {settler.first_wrong_line}. Those were left out as wrong samples."
            )

    def _resolves(self, interval_s: float) -> bool:
        return interval_s * MIN_PERIOD_TICKS <= self._period_s * 1.001

    def _recorded_nm(self, samples: Samples) -> Floats:
        """The controller's own reading, where it was more than the torque."""
        return np.where(samples.recorded_nm > 1.001 * np.abs(samples.torque_nm), samples.recorded_nm, 0)


class Servo(_Elastic):
    """The applied torque less what accelerated the rotor, both over the same stretch of time."""

    name = "servo"

    def __init__(self, axis: Axis, log: Log) -> None:
        super().__init__(axis, log)
        self._nm_per_rpm_s = rotor_nm_per_rpm_s(axis)
        self._force = Slope(servo_window_s(axis))
        # The last rows' times, and the speed that the torque alone had given the rotor by then.
        self._time_s: Floats = np.empty(0)
        self._free_rpm: Floats = np.empty(0)
        self._torque_nm = 0.0
        # A speed from positions is the mean since the row before. The observer's is older still.
        self._lag_s = self._interval_s / 2 if log.has("position") else 0.0
        if self._is_observed:
            self._lag_s = (1 + speed_window_ticks(axis) / 2) / axis.guard.tick_hz

    def guarded_axis(self) -> Axis:
        return replace(super().guarded_axis(), mechanics=None)

    def accel_rpm_s(self, samples: Samples) -> Floats:
        if self._log.has("accel") and not self._is_resolved:
            force_nm = samples.applied_nm - self._nm_per_rpm_s * super().accel_rpm_s(samples)
        else:
            free_rpm = self._free_speed_rpm(samples)
            newest = None if self._is_resolved else free_rpm - samples.speed_rpm
            force_nm = self._force.of(samples.time_s, free_rpm - self._settled_rpm(samples), newest)
            force_nm *= self._nm_per_rpm_s
        if self._is_observed:
            force_nm = np.maximum(np.abs(force_nm), self._recorded_nm(samples))
        # The guard takes the rotor's share from the torque, and so finds this force.
        return np.asarray(samples.torque_nm - force_nm) / self._nm_per_rpm_s

    def _free_speed_rpm(self, samples: Samples) -> Floats:
        most_nm = _RANGE * self._axis.torque_limit_nm(0)
        torque_nm = np.clip(samples.applied_nm, -most_nm, most_nm)
        last_s = self._time_s[-1] if self._time_s.size else samples.time_s[0]
        steps_s = np.clip(np.diff(samples.time_s, prepend=last_s), 0, 1e4)
        # A tick's torque holds until the next. Between slower rows it is taken to change evenly.
        acting_nm = np.concatenate(([self._torque_nm], torque_nm[:-1]))
        if steps_s.max() > (tick_s := 1.5 / self._axis.guard.tick_hz):
            acting_nm = np.where(steps_s > tick_s, (acting_nm + torque_nm) / 2, acting_nm)
            acting_nm = np.where(
                steps_s > GAP_STEPS * max(self._interval_s, self._period_s), torque_nm, acting_nm
            )
        free_rpm: Floats = np.cumsum(acting_nm * steps_s) / self._nm_per_rpm_s + self._free_rpm[-1:].sum()
        self._torque_nm = torque_nm[-1]
        if not self._lag_s:
            self._time_s, self._free_rpm = samples.time_s[-1:], free_rpm[-1:]
            return free_rpm
        clock_s = np.append(self._time_s, last_s + np.cumsum(steps_s))
        free_rpm = np.append(self._free_rpm, free_rpm)
        late_rpm: Floats = np.interp(clock_s[-len(steps_s) :] - self._lag_s, clock_s, free_rpm)
        oldest = max(0, int(np.searchsorted(clock_s, clock_s[-1] - self._lag_s)) - 1)
        self._time_s, self._free_rpm = (
            clock_s[oldest:] + (samples.time_s[-1] - clock_s[-1]),
            free_rpm[oldest:],
        )
        return late_rpm


class Stepper(_Elastic):
    """The acceleration of the load on its spring, whose other end the motor moves."""

    name = "stepper"

    def __init__(self, axis: Axis, log: Log) -> None:
        super().__init__(axis, log)
        self._swing = Swing(self._period_s, self._interval_s)

    def guarded_axis(self) -> Axis:
        return with_drive(super().guarded_axis(), motor_inertia_kgm2=None)

    def accel_rpm_s(self, samples: Samples) -> Floats:
        if self._is_observed:
            return self._of_record(samples)
        if not self._is_resolved:
            return super().accel_rpm_s(samples)
        return self._swing.follow(samples.time_s, self._settled_rpm(samples))

    def _of_record(self, samples: Samples) -> Floats:
        """The greater of the controller's reading and this file's, which may have more mass."""
        axis, mechanics = self._axis, self._axis.mechanics
        assert mechanics
        accel_rpm_s = np.nan_to_num(samples.accel_rpm_s)
        if self._interval_s * axis.guard.tick_hz < 1.5:
            # Once a tick is lost, only the controller knows how the load rings.
            swing_rpm_s = self._swing.follow(samples.time_s, self._settled_rpm(samples))
            accel_rpm_s = np.where(self._swing.is_exact, swing_rpm_s, accel_rpm_s)
        n_per_rpm_s = mechanics.mass_kg * axis.m_s_per_rpm
        static_n = np.where(accel_rpm_s < 0, mechanics.static_down_n, mechanics.static_up_n)
        recorded_rpm_s = (self._recorded_nm(samples) / axis.nm_per_n - static_n) / n_per_rpm_s
        is_more = (recorded_rpm_s > np.abs(accel_rpm_s)) & (samples.recorded_nm > 0)
        return np.where(is_more, np.where(accel_rpm_s < 0, -recorded_rpm_s, recorded_rpm_s), accel_rpm_s)


def choose_reading(axis: Axis, log: Log) -> Rigid:
    """Call it once the log's first rows have shown their interval."""
    if axis.motor and log.has_motion:
        if axis.motor == "servo" and log.has("torque"):
            return Servo(axis, log)
        if axis.ringing_period_s:
            return Stepper(axis, log)
    return Rigid(axis, log)
