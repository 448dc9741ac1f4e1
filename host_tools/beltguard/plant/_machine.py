"""An axis file as the constants of two masses and a spring, all taken to the belt line."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from beltguard import formulas
from beltguard._axis import Axis, span_lengths_mm

_DAMPING = 0.03  # of critical
_ASSUMED_ROTOR_SHARE = 0.1  # of the moved mass
_LEAST_ROTOR_SHARE = 0.01  # stands for the pulley and shaft, and keeps the steps few
_ASSUMED_RUN_UP_S = 0.3
_ASSUMED_STIFFNESS = 250  # times the admissible tensile load, as is usual for steel cords
_ASSUMED_LENGTH = 20  # times the pulley's circumference


@dataclass(frozen=True)
class Machine:
    """The plant's constants. `assumptions` lists those that the axis file does not give.

    Several belts count as one, and so do several motors. A torque is that of each motor.
    """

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
    damping_ratio: float = _DAMPING  # with the pulley held, at the softest point
    assumptions: tuple[str, ...] = ()

    @classmethod
    def from_axis(
        cls, axis: Axis, *, stiffness_share: float = 1, load_share: float = 1, damping_ratio: float = _DAMPING
    ) -> "Machine":
        """The shares make a belt softer, and a load lighter, than the file says, as real ones are."""
        assumptions = list(_simplifications(axis))

        def assume(value: float, text: str) -> float:
            assumptions.append(text.format(value))
            return value

        length_mm = axis.length_mm or assume(
            max(_ASSUMED_LENGTH * axis.geometry.driving.circumference_mm, 2.5 * (axis.stroke_mm or 0)),
            "a belt of {:.0f} mm",
        )
        spans_mm = span_lengths_mm(replace(axis, geometry=replace(axis.geometry, length_mm=length_mm)))
        assert spans_mm
        if axis.mechanics:
            moved_kg, weight_n, drag_n = (
                axis.mechanics.mass_kg,
                axis.mechanics.weight_n,
                axis.mechanics.drag_n,
            )
            missing_kg = (1 - load_share) * axis.mechanics.load_mass_kg
        else:
            accel_m_s2 = axis.top_speed_rpm * axis.m_s_per_rpm / _ASSUMED_RUN_UP_S
            moved_kg = assume(axis.force_limit_n(0) / accel_m_s2, "a load of {:.3g} kg without friction")
            weight_n, drag_n, missing_kg = 0, 0, (1 - load_share) * moved_kg
        if load := axis.file.load:  # a counterweight stays as it is, so a lighter load may be the harder one
            weight_n -= formulas.tangential_force_n(missing_kg, 0, 0, load.incline_deg)
            drag_n = max(0, drag_n - formulas.tangential_force_n(missing_kg, 0, load.friction))

        motor_kg = (axis.motor_inertia_kgm2 or 0) / axis.lever_m**2 / axis.motor_count
        if not motor_kg:
            motor_kg = assume(_ASSUMED_ROTOR_SHARE * moved_kg, "a rotor like {:.3g} kg on the belt")
        elif motor_kg < _LEAST_ROTOR_SHARE * moved_kg:
            motor_kg = assume(_LEAST_ROTOR_SHARE * moved_kg, "a rotor and pulley like {:.3g} kg on the belt")

        if axis.softest_n_m:
            stiffness_n = axis.softest_n_m * length_mm / 4000
        else:
            stiffness_n = axis.belt_count * (
                axis.stiffness_n
                or assume(
                    _ASSUMED_STIFFNESS * (axis.tensile_n or axis.tension_limit_n / axis.belt_count),
                    "a specific stiffness of {:.0f} N",
                )
            )
        pretension_n = axis.pretension_n or assume(axis.best_pretension_n(), "a pretension of {:.3g} N")
        return cls(
            motor_kg=motor_kg,
            load_kg=moved_kg - missing_kg,
            weight_n=weight_n,
            drag_n=drag_n,
            efficiency=axis.gear_efficiency,
            nm_per_n=axis.lever_m,
            stiffness_n=stiffness_share * stiffness_n,
            pretension_n=axis.belt_count * pretension_n,
            length_m=length_mm / 1000,
            first_span_m=spans_mm[0] / 1000,
            stroke_m=(axis.stroke_mm or 0) / 1000,
            damping_ratio=damping_ratio,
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


def _simplifications(axis: Axis) -> Iterator[str]:
    """What the machine has, and two masses on one spring cannot show."""
    if axis.belt_count > 1 or axis.motor_count > 1:
        yield "belts and motors that share the force equally, with no skew"
    if axis.file.load and axis.file.load.counterweight_kg:
        yield "a counterweight whose rope neither stretches nor goes slack"
    if axis.layout == "corexy":
        yield "CoreXY moves along Y, in which both motors turn alike and the two belts carry the same force"
