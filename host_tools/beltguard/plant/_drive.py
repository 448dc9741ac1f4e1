"""A servo or a stepper on the plant, as a control loop sees it: tick by tick, in counts."""

from beltguard._axis import Axis
from beltguard.plant._encoder import counts_per_m
from beltguard.plant._machine import Machine
from beltguard.plant._plant import Plant

# The servo's speed loop is as stiff as these two allow.
_SPEED_ERROR_A_TICK = 0.3  # the share of the rotor's speed error that one tick takes away
_NOISE_SHARE = 0.03  # of the limit, for one encoder count in a tick
_LOOP_RATIO = 5  # each outer loop is so much slower than the one within


class Drive:
    """Call `apply` once a tick for a servo, or `step_to` for a stepper. Position 0 is where it starts.

    Without a `plant` it has the file's machine, at rest in the middle of the stroke.
    """

    def __init__(self, axis: Axis, plant: Plant | None = None) -> None:
        self.plant = plant = plant or Plant(Machine.from_axis(axis))
        self.counts_per_m = counts_per_m(axis)
        self.limit_n = axis.force_limit_n(0)  # at the motor's speed, or at the top speed if it is faster
        self.utilisation = 0.0  # the belt's true force at its peak in the last tick, as a share of the limit
        self.peak_utilisation = 0.0
        self._axis = axis
        self._tick_s = 1 / axis.guard.tick_hz
        self._zero_m = plant.motor_m
        self._m_s2_per_count = axis.units.rpm_s_per_count * axis.m_s_per_rpm

        steady_n_s_m = _SPEED_ERROR_A_TICK * plant.machine.motor_kg / self._tick_s
        quiet_n_s_m = _NOISE_SHARE * axis.force_limit_n(axis.top_speed_rpm) * self.counts_per_m * self._tick_s
        self._speed_gain_n_s_m = min(steady_n_s_m, quiet_n_s_m)
        self._outer_gain_hz = self._speed_gain_n_s_m / plant.machine.total_kg / _LOOP_RATIO
        self._error_m = self._integral_n = 0.0
        self._target = 0

    def position(self) -> int:
        """The encoder's whole counts. It never wraps: take `& 0xFFFF` for a 16-bit counter."""
        return round((self.plant.motor_m - self._zero_m) * self.counts_per_m)

    def servo(self, target: int, accel: int = 0) -> int:
        """This tick's torque command from a position loop round a PI speed loop, tuned to the plant.

        `accel` is the planner's, for feed-forward.
        """
        machine, accel_m_s2 = self.plant.machine, accel * self._m_s2_per_count
        # The acceleration is that which led to this target, so the loop follows the one before.
        due, self._target = self._target, target
        way = (target > due) - (target < due)
        before_m, self._error_m = self._error_m, (due - self.position()) / self.counts_per_m
        speed_error_m_s = (self._error_m - before_m) / self._tick_s + self._outer_gain_hz * self._error_m
        feedback_n = self._speed_gain_n_s_m * speed_error_m_s
        torque_nm = machine.torque_nm(accel_m_s2, machine.load_force_n(accel_m_s2, way), way)
        torque_nm += (feedback_n + self._integral_n) * machine.nm_per_n
        if abs(torque_nm) < self.limit_n * self._axis.nm_per_n:  # it must not wind up behind the clamp
            self._integral_n += feedback_n * self._outer_gain_hz * self._tick_s
        return round(torque_nm / self._axis.units.nm_per_count)

    def apply(self, torque: int) -> None:
        """One tick of a motor that gives this torque."""
        self.plant.drive(torque * self._axis.units.nm_per_count, self._tick_s)
        self._measure()

    def step_to(self, position: int) -> None:
        """One tick of a motor that steps evenly to this position, and loses no step."""
        plant = self.plant
        plant.motor_m_s = (self._zero_m + position / self.counts_per_m - plant.motor_m) / self._tick_s
        plant.follow(0, self._tick_s)
        self._measure()

    def _measure(self) -> None:
        axis = self._axis
        self.limit_n = axis.force_limit_n(
            min(abs(self.plant.motor_m_s) / axis.m_s_per_rpm, axis.top_speed_rpm)
        )
        self.utilisation = self.plant.peak_n / self.limit_n
        self.peak_utilisation = max(self.peak_utilisation, self.utilisation)
