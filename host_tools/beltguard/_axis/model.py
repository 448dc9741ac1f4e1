"""A checked axis, and the force, torque and acceleration that its belt may carry at each speed."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from beltguard import formulas
from beltguard._axis.bending import BendCheck
from beltguard._axis.geometry import Geometry
from beltguard._axis.schema import AxisFile, Layout, Motor
from beltguard._axis.settings import GuardSettings, Units
from beltguard.catalog import Belt, Minima
from beltguard.catalog._curves import value_at

LimitKind = Literal["tooth", "tension", "slack"]

_FLOAT_SLOP = 1 + 1e-12  # the top speed, converted to another unit and back, is still the top speed


@dataclass(frozen=True)
class Mechanics:
    """What acceleration costs, at the belt line."""

    mass_kg: float  # load, belts, wheels and counterweight
    static_up_n: float  # a_max = (F_limit - static_up_n) / mass_kg
    static_down_n: float  # a_min = -(F_limit - static_down_n) / mass_kg; negative where weight helps
    planner_mass_kg: float  # with the motors' rotors
    load_mass_kg: float  # the load alone
    # The same steady forces as a simulation needs them, without the static figures' lean to the safe side.
    weight_n: float = 0  # pulls the negative way
    drag_n: float = 0  # friction and process force, against the motion

    @property
    def static_n(self) -> float:
        """The steady force in the harder direction."""
        return max(self.static_up_n, self.static_down_n)

    @property
    def rotor_mass_kg(self) -> float:
        return self.planner_mass_kg - self.mass_kg


@dataclass(frozen=True)
class Axis:
    """One belt drive. Speeds are the motor's, in either direction; above the top speed every limit is 0.

    Force limits, masses and spring rates are those of all its belts together, as if they were one.
    Torques and the rotor's inertia are each motor's. `lever_m` and `nm_per_n` lead from one to the other.
    The pretension, `tensile_n`, `stiffness_n` and `weight_kg_m` are one belt's. A CoreXY is one of its two
    motors, with the most mass that this motor can meet.
    """

    name: str
    text: str
    file: AxisFile
    belt: Belt
    minima: Minima  # of the chosen cord
    units: Units
    guard: GuardSettings
    warnings: tuple[str, ...]

    geometry: Geometry
    bend_checks: tuple[BendCheck, ...]
    mechanics: Mechanics | None
    width_mm: float
    teeth_in_mesh: int | None  # None: a flat belt
    pretension_n: float | None
    tensile_n: float | None  # None: the force in a span is not rated
    stiffness_n: float | None  # specific: the force that would double the length
    weight_kg_m: float | None

    top_speed_rpm: float
    top_speed_set_by: str
    # These three are after the safety factor.
    tooth_cm: float | None  # tooth force = rating · tooth_cm
    tension_limit_n: float
    slack_limit_n: float | None
    service_factor: float = 1  # the tooth limit is already divided by it

    @cached_property
    def ratings(self) -> tuple[tuple[float, float], ...]:
        """The belt's (rpm, N/cm) on the rated pulley. Empty where tooth force is not rated."""
        return self.belt.curve(self.geometry.rated.teeth)

    @property
    def layout(self) -> Layout:
        return self.file.drive.layout

    @property
    def length_mm(self) -> float | None:
        """None only for a linear axis with no [load] whose file leaves it out."""
        return self.geometry.length_mm

    @property
    def stroke_mm(self) -> float | None:
        return self.geometry.stroke_mm

    @property
    def gear_ratio(self) -> float:
        return self.file.drive.gear_ratio

    @property
    def gear_efficiency(self) -> float:
        return self.file.drive.gear_efficiency

    @property
    def belt_count(self) -> int:
        return self.file.belt.count

    @property
    def motor_count(self) -> int:
        """The motors that share the belt force. In a CoreXY, each has a belt of its own."""
        return self.file.drive.motors

    @property
    def motor(self) -> Motor | None:
        """What drives the belt's spring. None where the belt is taken as rigid."""
        return self.file.drive.motor

    @property
    def motor_peak_torque_nm(self) -> float | None:
        return self.file.drive.motor_peak_torque_nm

    @property
    def motor_inertia_kgm2(self) -> float | None:
        return self.file.drive.motor_inertia_kgm2 or None

    @property
    def pulley_radius_m(self) -> float:
        return self.geometry.driving.diameter_mm / 2000

    @property
    def m_s_per_rpm(self) -> float:
        """Belt speed per motor rpm, and so also m/s² per rpm/s."""
        return self.geometry.m_s_per_rpm / self.gear_ratio

    @property
    def table_rpm_per_motor_rpm(self) -> float:
        """The speed of the pulley at which the rating table is read."""
        return self.geometry.rated_rpm_per_rpm / self.gear_ratio

    @property
    def lever_m(self) -> float:
        """One motor's torque per newton of belt force, without the gear's losses."""
        return self.pulley_radius_m / self.gear_ratio / self.motor_count

    @property
    def nm_per_n(self) -> float:
        """Motor torque limit per newton of force limit. A braking motor has the gear's losses on its side."""
        return self.pulley_radius_m * self.gear_efficiency / self.gear_ratio / self.motor_count

    @property
    def softest_n_m(self) -> float | None:
        """The spring rate at the load where it is least, with the motor held. None where not known.

        A measured `resonance_hz` comes before the catalog's stiffness, since real belts are softer.
        """
        if self.mechanics and self.file.load and self.file.load.resonance_hz:
            return self.mechanics.mass_kg * (math.tau * self.file.load.resonance_hz) ** 2
        if self.stiffness_n and self.length_mm:
            return 1000 * self.belt_count * formulas.min_stiffness_n_mm(self.stiffness_n, self.length_mm)
        return None

    @property
    def ringing_period_s(self) -> float | None:
        """The longest period with which the load rings on the belt. None where not known."""
        if not (self.mechanics and self.softest_n_m):
            return None
        return 1 / formulas.natural_frequency_hz(self.softest_n_m / 1000, self.mechanics.mass_kg)

    @property
    def cap_kind(self) -> Literal["tension", "slack"]:
        """The lesser of the two limits that do not depend on speed."""
        return "slack" if self.cap_force_n == self.slack_limit_n else "tension"

    @property
    def cap_force_n(self) -> float:
        if self.slack_limit_n is None:
            return self.tension_limit_n
        return min(self.tension_limit_n, self.slack_limit_n)

    @property
    def has_level_limit(self) -> bool:
        """Whether the top speed's limit holds at every speed: a slow CoreXY motor feels the fast one."""
        return self.layout == "corexy"

    def overspeed(self, motor_rpm: float) -> bool:
        return not abs(motor_rpm) <= self.top_speed_rpm * _FLOAT_SLOP

    def tooth_limit_n(self, motor_rpm: float) -> float | None:
        """What the teeth in mesh may carry, or None where that is not rated."""
        if self.tooth_cm is None:
            return None
        if self.overspeed(motor_rpm):
            return 0.0
        if self.has_level_limit:
            motor_rpm = self.top_speed_rpm
        table_rpm = min(abs(motor_rpm) * self.table_rpm_per_motor_rpm, self.ratings[-1][0])
        return value_at(self.ratings, table_rpm) * self.tooth_cm

    def force_limit_n(self, motor_rpm: float) -> float:
        """The force that the belt may carry."""
        if self.overspeed(motor_rpm):
            return 0.0
        tooth_n = self.tooth_limit_n(motor_rpm)
        return self.cap_force_n if tooth_n is None else min(tooth_n, self.cap_force_n)

    def limited_by(self, motor_rpm: float) -> LimitKind:
        """The limit that binds, or above the top speed the one that binds there."""
        tooth_n = self.tooth_limit_n(min(abs(motor_rpm), self.top_speed_rpm))
        return "tooth" if tooth_n is not None and tooth_n < self.cap_force_n else self.cap_kind

    def torque_limit_nm(self, motor_rpm: float) -> float:
        """The torque that the motor may apply."""
        return self.force_limit_n(motor_rpm) * self.nm_per_n

    def accel_limits_m_s2(self, motor_rpm: float) -> tuple[float, float] | None:
        """The lowest and highest acceleration that the belt bears. None without [load]."""
        if self.mechanics is None:
            return None
        return _accel_range(self.mechanics, self.force_limit_n(motor_rpm), self.mechanics.mass_kg)

    def planner_accel_limits_m_s2(self, motor_rpm: float) -> tuple[float, float] | None:
        """The lowest and highest acceleration that also stay clear of the torque limit."""
        if self.mechanics is None:
            return None
        force_n = self.force_limit_n(motor_rpm) * self.gear_efficiency**2
        return _accel_range(self.mechanics, force_n, self.mechanics.planner_mass_kg)

    def fastest_carrying_rpm(self, force_n: float, n_per_rpm: float = 0) -> float | None:
        """The highest speed at which the belt may carry a force, or None if it may not at rest.

        `n_per_rpm` is for a force that grows with the speed.
        """

        def carries(motor_rpm: float) -> bool:
            return self.force_limit_n(motor_rpm) >= force_n + n_per_rpm * motor_rpm

        slow, fast = 0.0, self.top_speed_rpm
        if not carries(slow):
            return None
        if carries(fast):
            return fast
        while slow < (middle := (slow + fast) / 2) < fast and fast - slow > 1e-9:
            slow, fast = (middle, fast) if carries(middle) else (slow, middle)
        return slow

    def best_pretension_n(self) -> float:
        """The lowest pretension that gives the highest limits. More would only load the bearings."""
        one_belt_n = (self.tooth_limit_n(0) or 0) / self.belt_count
        pull_n = one_belt_n * self.file.belt.safety_factor or math.inf
        if self.belt.pulley_ratings:
            pull_n = min(pull_n, self.belt.pulley_ratings.greatest_pull_n(self.width_mm))
        return min(pull_n / 2 if self.layout == "rotary" else pull_n, (self.tensile_n or math.inf) / 2)


def with_drive(axis: Axis, **keys: object) -> Axis:
    """A copy with other keys in [drive]. What was worked out from them, such as `mechanics`, stays."""
    drive = axis.file.drive.model_copy(update=keys)
    return replace(axis, file=axis.file.model_copy(update={"drive": drive}))


def _accel_range(mechanics: Mechanics, force_n: float, mass_kg: float) -> tuple[float, float]:
    if force_n == 0:
        return 0.0, 0.0
    lowest = (mechanics.static_down_n - force_n) / mass_kg
    highest = (force_n - mechanics.static_up_n) / mass_kg
    return min(0.0, lowest), max(0.0, highest)
