"""A motor and a load, joined by a belt whose two spans stretch and can go slack."""

import math

# The simulator runs this file on MicroPython, so it imports nothing else.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from beltguard.plant._machine import Machine

_RADIANS_A_STEP = 0.15  # of the fastest oscillation


class Plant:
    """Starts in steady motion, by default in the middle of the stroke. `stops_m` are its two end stops.

    A load that meets one stops dead. Nothing breaks: the belt goes on past its rating, to show by how much.
    """

    def __init__(self, machine: "Machine", speed_m_s: float = 0, position_m: float | None = None) -> None:
        self.machine = machine
        self.stops_m = (-math.inf, math.inf)
        self.load_m = machine.stroke_m / 2 if position_m is None else position_m
        self.load_m_s = self.motor_m_s = speed_m_s
        self.force_n = machine.load_force_n(0, (speed_m_s > 0) - (speed_m_s < 0))
        self.peak_n = abs(self.force_n)  # during the last call of `drive` or `follow`
        self.motor_m = self.load_m + self.force_n / self.stiffness_n_m
        self.spans_n = self._spans_n(machine.damping_n_s_m)

    @property
    def stiffness_n_m(self) -> float:
        """Here, with both spans tight."""
        return sum(self.machine.span_rates_n_m(self.load_m))

    @property
    def speed_m_s(self) -> float:
        """Of motor and load as one body, in which their ringing cancels."""
        machine = self.machine
        return (machine.motor_kg * self.motor_m_s + machine.load_kg * self.load_m_s) / machine.total_kg

    def drive(self, torque_nm: float, duration_s: float) -> None:
        """The motor gives a constant torque."""
        machine = self.machine
        steps, step_s = self._divide(duration_s, machine.motor_kg * machine.load_kg / machine.total_kg)
        push_n, m_s_per_n, damping = (
            torque_nm / machine.nm_per_n,
            step_s / machine.motor_kg,
            machine.damping_n_s_m,
        )
        for _ in range(steps):
            speed = self.motor_m_s + (push_n - self.force_n) * m_s_per_n
            if machine.efficiency < 1:
                speed = _slowed(speed, machine.gear_loss_n(self.force_n, speed) * m_s_per_n)
            self.motor_m_s = speed
            self._advance(step_s, damping)

    def follow(self, accel_m_s2: float, duration_s: float) -> None:
        """The motor keeps to an acceleration whatever the belt does, as a stepper or a stiff servo does."""
        steps, step_s = self._divide(duration_s, self.machine.load_kg)
        damping = self.machine.damping_n_s_m
        for _ in range(steps):
            self.motor_m_s += accel_m_s2 * step_s
            self._advance(step_s, damping)

    def _divide(self, duration_s: float, ringing_kg: float) -> tuple[int, float]:
        self.peak_n = 0
        rate = max(math.sqrt(self.stiffness_n_m / ringing_kg), self.machine.damping_n_s_m / ringing_kg)
        steps = max(1, math.ceil(duration_s * rate / _RADIANS_A_STEP))
        return steps, duration_s / steps

    def _advance(self, step_s: float, damping_n_s_m: float) -> None:
        """Speeds first and then positions, which neither feeds nor damps an oscillation."""
        machine, (low_m, high_m) = self.machine, self.stops_m
        m_s_per_n = step_s / machine.load_kg
        speed = self.load_m_s + (self.force_n - machine.weight_n) * m_s_per_n
        self.load_m_s = _slowed(speed, machine.drag_n * m_s_per_n)
        self.load_m += self.load_m_s * step_s
        if not low_m <= self.load_m <= high_m:
            self.load_m, self.load_m_s = min(max(self.load_m, low_m), high_m), 0.0
        self.motor_m += self.motor_m_s * step_s
        self.spans_n = behind_n, ahead_n = self._spans_n(damping_n_s_m)
        self.force_n = force_n = ahead_n - behind_n
        if abs(force_n) > self.peak_n:
            self.peak_n = abs(force_n)

    def _spans_n(self, damping_n_s_m: float) -> tuple[float, float]:
        """Each span takes its share of the pull on top of the pretension, and cannot push."""
        machine = self.machine
        behind, ahead = machine.span_rates_n_m(self.load_m)
        stretch_m = self.motor_m - self.load_m
        stretch_m += damping_n_s_m * (self.motor_m_s - self.load_m_s) / (behind + ahead)
        behind_n, ahead_n = (
            machine.pretension_n - behind * stretch_m,
            machine.pretension_n + ahead * stretch_m,
        )
        return (behind_n if behind_n > 0 else 0.0), (ahead_n if ahead_n > 0 else 0.0)


def _slowed(speed: float, by: float) -> float:
    """Friction brings a speed to zero, and never past it."""
    return speed - by if speed > by else speed + by if speed < -by else 0.0
