"""The plant: a motor and a load, joined by a belt whose two spans stretch and can go slack.

Everything is taken to the belt line, so a rotary drive is a mass on a spring too.
"""

import math
import random
from dataclasses import dataclass, replace

from beltguard import formulas
from beltguard._axis import Axis, span_lengths_mm
from beltguard._compiler.resolution import estimator_warnings

__all__ = ["Encoder", "Machine", "Plant", "encoder_of"]

_RADIANS_A_STEP = 0.15  # of the fastest oscillation
_ASSUMED_ROTOR_SHARE = 0.1  # of the moved mass
_LEAST_ROTOR_SHARE = 0.01  # stands for the pulley and shaft, and keeps the steps few
_ASSUMED_RUN_UP_S = 0.3
_ASSUMED_STIFFNESS = 250  # times the admissible tensile load, as is usual for steel cords
_ASSUMED_LENGTH = 20  # times the pulley's circumference
_COARSEST_SPEED_STEP = 0.02  # of the top speed, for one encoder count in a tick
_ENCODER_BITS = range(8, 33)


@dataclass(frozen=True)
class Machine:
    """The plant's constants. `assumptions` lists those that the axis file does not give."""

    motor_kg: float
    load_kg: float  # with the belt and the wheels
    weight_n: float  # pulls the negative way
    drag_n: float  # friction and process force, against the motion
    efficiency: float
    nm_per_n: float  # without the gear's losses
    stiffness_n: float
    pretension_n: float
    length_m: float
    first_span_m: float  # at position 0
    stroke_m: float  # 0 in a rotary drive, whose spans never change
    damping_ratio: float = 0.03  # with the pulley held, at the softest point
    assumptions: tuple[str, ...] = ()

    @classmethod
    def from_axis(cls, axis: Axis) -> "Machine":
        assumptions: list[str] = []

        def assume(value: float, text: str) -> float:
            assumptions.append(text.format(value))
            return value

        length_mm = axis.length_mm or assume(
            max(_ASSUMED_LENGTH * axis.geometry.driving.circumference_mm, 2.5 * (axis.stroke_mm or 0)),
            "a belt of {:.0f} mm",
        )
        spans_mm = span_lengths_mm(replace(axis, geometry=replace(axis.geometry, length_mm=length_mm)))
        assert spans_mm
        if axis.mechanics and axis.file.load:
            load_kg = axis.mechanics.mass_kg
            weight_n = formulas.tangential_force_n(load_kg, 0, 0, axis.file.load.incline_deg)
            drag_n = max(0, axis.mechanics.static_n - abs(weight_n))
        else:
            accel_m_s2 = axis.top_speed_rpm * axis.m_s_per_rpm / _ASSUMED_RUN_UP_S
            load_kg = assume(axis.force_limit_n(0) / accel_m_s2, "a load of {:.3g} kg without friction")
            weight_n = drag_n = 0
        nm_per_n = axis.pulley_radius_m / axis.gear_ratio
        if not axis.motor_inertia_kgm2:
            motor_kg = assume(_ASSUMED_ROTOR_SHARE * load_kg, "a rotor like {:.3g} kg on the belt")
        elif (motor_kg := axis.motor_inertia_kgm2 / nm_per_n**2) < _LEAST_ROTOR_SHARE * load_kg:
            motor_kg = assume(_LEAST_ROTOR_SHARE * load_kg, "a rotor and pulley like {:.3g} kg on the belt")
        return cls(
            motor_kg=motor_kg,
            load_kg=load_kg,
            weight_n=weight_n,
            drag_n=drag_n,
            efficiency=axis.gear_efficiency,
            nm_per_n=nm_per_n,
            stiffness_n=axis.stiffness_n
            or assume(_ASSUMED_STIFFNESS * axis.tensile_n, "a specific stiffness of {:.0f} N"),
            pretension_n=axis.pretension_n or assume(axis.best_pretension_n(), "a pretension of {:.3g} N"),
            length_m=length_mm / 1000,
            first_span_m=spans_mm[0] / 1000,
            stroke_m=(axis.stroke_mm or 0) / 1000,
            assumptions=tuple(assumptions),
        )

    @property
    def total_kg(self) -> float:
        return self.motor_kg + self.load_kg

    @property
    def softest_n_m(self) -> float:
        return 4 * self.stiffness_n / self.length_m

    @property
    def damping_n_s_m(self) -> float:
        return 2 * self.damping_ratio * math.sqrt(self.softest_n_m * self.load_kg)

    def span_rates_n_m(self, position_m: float) -> tuple[float, float]:
        """Of the span behind the load and the one ahead. Beyond the stroke they stay as at its end."""
        first_m = self.first_span_m + min(max(position_m, 0), self.stroke_m)
        return self.stiffness_n / first_m, self.stiffness_n / (self.length_m - first_m)

    def load_force_n(self, accel_m_s2: float, way: float) -> float:
        """What the belt carries while the load accelerates steadily, and moves this `way`: +1, −1 or 0."""
        return self.load_kg * accel_m_s2 + self.weight_n + way * self.drag_n

    def gear_loss_n(self, belt_n: float, way: float) -> float:
        """The gear's friction at the motor. A load that drives the motor loses its share too."""
        return abs(belt_n) * (1 / self.efficiency - 1 if belt_n * way > 0 else 1 - self.efficiency)

    def torque_nm(self, accel_m_s2: float, belt_n: float, way: float) -> float:
        """What the motor needs to accelerate itself against a belt force."""
        return (self.motor_kg * accel_m_s2 + belt_n + way * self.gear_loss_n(belt_n, way)) * self.nm_per_n


class Plant:
    """Starts in steady motion, by default in the middle of the stroke. `stops_m` are its two end stops.

    A load that meets one stops dead. Nothing breaks: the belt goes on past its rating, to show by how much.
    """

    def __init__(self, machine: Machine, speed_m_s: float = 0, position_m: float | None = None) -> None:
        self.machine = machine
        self.stops_m = (-math.inf, math.inf)
        self.load_m = machine.stroke_m / 2 if position_m is None else position_m
        self.load_m_s = self.motor_m_s = speed_m_s
        self.force_n = machine.load_force_n(0, _sign(speed_m_s))
        self.peak_n = abs(self.force_n)  # during the last call of `drive` or `follow`
        self.motor_m = self.load_m + self.force_n / self.stiffness_n_m
        self.spans_n = self._spans_n()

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
        for _ in range(steps):
            speed = self.motor_m_s + (torque_nm / machine.nm_per_n - self.force_n) / machine.motor_kg * step_s
            self.motor_m_s = _slowed(
                speed, machine.gear_loss_n(self.force_n, speed) / machine.motor_kg * step_s
            )
            self._advance(step_s)

    def follow(self, accel_m_s2: float, duration_s: float) -> None:
        """The motor keeps to an acceleration whatever the belt does, as a stepper or a stiff servo does."""
        steps, step_s = self._divide(duration_s, self.machine.load_kg)
        for _ in range(steps):
            self.motor_m_s += accel_m_s2 * step_s
            self._advance(step_s)

    def _divide(self, duration_s: float, ringing_kg: float) -> tuple[int, float]:
        self.peak_n = 0
        rate = max(math.sqrt(self.stiffness_n_m / ringing_kg), self.machine.damping_n_s_m / ringing_kg)
        steps = max(1, math.ceil(duration_s * rate / _RADIANS_A_STEP))
        return steps, duration_s / steps

    def _advance(self, step_s: float) -> None:
        """Speeds first and then positions, which neither feeds nor damps an oscillation."""
        machine = self.machine
        speed = self.load_m_s + (self.force_n - machine.weight_n) / machine.load_kg * step_s
        self.load_m_s = _slowed(speed, machine.drag_n / machine.load_kg * step_s)
        self.load_m += self.load_m_s * step_s
        if not self.stops_m[0] <= self.load_m <= self.stops_m[1]:
            self.load_m, self.load_m_s = min(max(self.load_m, self.stops_m[0]), self.stops_m[1]), 0.0
        self.motor_m += self.motor_m_s * step_s
        self.spans_n = behind_n, ahead_n = self._spans_n()
        self.force_n = ahead_n - behind_n
        self.peak_n = max(self.peak_n, abs(self.force_n))

    def _spans_n(self) -> tuple[float, float]:
        """Each span takes its share of the pull on top of the pretension, and cannot push."""
        machine = self.machine
        behind, ahead = machine.span_rates_n_m(self.load_m)
        stretch_m = self.motor_m - self.load_m
        stretch_m += machine.damping_n_s_m * (self.motor_m_s - self.load_m_s) / (behind + ahead)
        return max(0, machine.pretension_n - behind * stretch_m), max(
            0, machine.pretension_n + ahead * stretch_m
        )


class Encoder:
    """On the motor's shaft. It counts whole steps, and each reading is off by up to `jitter_counts`."""

    def __init__(self, axis: Axis, counts_per_rev: float, jitter_counts: float = 0.5, seed: int = 0) -> None:
        self._counts_per_m = counts_per_rev / (60 * axis.m_s_per_rpm)
        self._rpm_per_step = 60 * axis.guard.tick_hz / counts_per_rev
        self._tick_s = 1 / axis.guard.tick_hz
        self._jitter_counts = jitter_counts
        self._random = random.Random(seed)
        self._count: int | None = None

    def speed_rpm(self, plant: Plant) -> float:
        """Call once a tick. It is the difference of two readings."""
        before = (
            self._read(plant.motor_m - plant.motor_m_s * self._tick_s) if self._count is None else self._count
        )
        self._count = self._read(plant.motor_m)
        return (self._count - before) * self._rpm_per_step

    def _read(self, motor_m: float) -> int:
        return math.floor(motor_m * self._counts_per_m + self._jitter_counts * self._random.uniform(-1, 1))


def encoder_of(axis: Axis) -> float | None:
    """Counts a revolution: the axis's own, or else the fewest that the estimator can work with.

    None if it cannot work with any. The drive then has to supply clean signals.
    """
    own = axis.units.counts_per_rev
    for counts_per_rev in [own] if own else [2.0**bits for bits in _ENCODER_BITS]:
        is_fine = 60 * axis.guard.tick_hz / counts_per_rev <= _COARSEST_SPEED_STEP * axis.top_speed_rpm
        if is_fine and not estimator_warnings(
            replace(axis, units=replace(axis.units, counts_per_rev=counts_per_rev))
        ):
            return counts_per_rev
    return None


def _sign(value: float) -> int:
    return (value > 0) - (value < 0)


def _slowed(speed: float, by: float) -> float:
    """Friction brings a speed to zero, and never past it."""
    return math.copysign(max(0.0, abs(speed) - by), speed)
