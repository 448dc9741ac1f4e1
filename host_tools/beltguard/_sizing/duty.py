"""What a belt is to do: the axis that would do it with a given pulley, and the forces that it would see."""

import math
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import Field, model_validator

from beltguard import formulas
from beltguard._axis import Axis, Motor, motion_profile, with_drive
from beltguard._axis.geometry import travel_mm
from beltguard._axis.motion import planned_accelerations
from beltguard._text.toml import StrictModel

Tables = dict[str, dict[str, Any]]

Positive = Annotated[float, Field(ge=1e-6, le=1e6)]
Distance = Annotated[float, Field(ge=1, le=400_000)]

CARRIAGE_MM = 300  # belt beyond the stroke, for the carriage, its clamps and overrun
_SPEED_HEADROOM = 1.1  # so that a servo's ripple at full speed is no overspeed
_RATIO_TOLERANCE = 0.02
_BANDING = 0.95  # the planner holds one acceleration over a band of speeds, and loses a little by that
_LEAST_SHARE = 0.25  # stands in where the planner can do nothing, so that a miss still has a margin


class Demand(NamedTuple):
    """A belt force at a motor speed, and what the belt must have to spare for ringing."""

    force_n: float
    motor_rpm: float
    ringing_n: float = 0


class _Duty(StrictModel):
    motor_peak_torque_nm: Positive | None = None
    gear_ratio: float = Field(default=1, ge=0.001, le=100_000)
    gear_efficiency: float = Field(default=1, ge=0.01, le=1)
    safety_factor: float = Field(default=1, ge=1, le=100)
    pulley_teeth: Annotated[int, Field(ge=1, le=10_000)] | None = None
    motor: Motor | None = None
    motor_inertia_kgm2: Annotated[float, Field(gt=0, le=1e6)] | None = None
    service_factor: Annotated[float, Field(ge=1, le=100)] | None = None
    belt_count: int = Field(default=1, ge=1, le=100)
    motor_count: int = Field(default=1, ge=1, le=100)

    def _given(self, *keys: str) -> dict[str, Any]:
        return self.model_dump(include=set(keys), exclude_defaults=True)

    def _tables(self, belt: dict[str, Any], drive: dict[str, Any], motor_rpm: float) -> Tables:
        drive = drive | {"max_speed_rpm": math.ceil(round(motor_rpm * _SPEED_HEADROOM, 6))}
        drive |= self._given("gear_ratio", "gear_efficiency", "motor_peak_torque_nm", "motor_inertia_kgm2")
        belt = belt | self._given("safety_factor", "service_factor")
        if self.belt_count > 1:
            belt["count"] = self.belt_count
        if self.motor_count > 1:
            drive["motors"] = self.motor_count
        return {"belt": belt, "drive": drive}


class LinearDuty(_Duty):
    """A mass to move. Speed and acceleration are the move's highest."""

    mass_kg: Positive = Field(description="the mass of the carriage and its load")
    stroke_mm: Distance = Field(description="the length of the move")
    speed_m_s: float = Field(ge=1e-6, le=1000, description="the move's highest speed")
    accel_m_s2: Positive = Field(description="the move's highest acceleration")
    incline_deg: float = Field(default=0, ge=-90, le=90)
    friction: float = Field(default=0, ge=0, le=10)
    process_force_n: float = Field(default=0, ge=0, le=1e7)
    layout: Literal["slide", "table", "trolley", "corexy"] = "slide"
    length_mm: Distance | None = None
    weight_kg_m: Annotated[float, Field(ge=0, le=20)] | None = None
    counterweight_kg: float = Field(default=0, ge=0, le=1e6)
    counterbalance_n: float = Field(default=0, ge=0, le=1e7)
    gantry_kg: Annotated[float, Field(ge=0, le=1e6)] | None = None

    @model_validator(mode="after")
    def _is_modelled(self) -> "LinearDuty":
        if self.length_mm and self.length_mm <= self._runs * self.stroke_mm:
            raise ValueError(f"a {self.layout} needs a length_mm above {self._runs * self.stroke_mm:g}")
        if self.motor == "servo" and not self.motor_inertia_kgm2:
            raise ValueError("a servo needs motor_inertia_kgm2. Take it from the servo's datasheet")
        if (self.layout == "corexy") != (self.gantry_kg is not None):
            raise ValueError("layout corexy and gantry_kg go together. Give both, or neither")
        if self.layout == "corexy" and (keys := self._given("incline_deg", "belt_count", "motor_count")):
            raise ValueError(f"a CoreXY is level, and has its own two belts. Remove {' and '.join(keys)}")
        if not self.incline_deg and (keys := self._given("counterweight_kg", "counterbalance_n")):
            raise ValueError(
                f"{min(keys)} pulls the load up a slope. Give incline_deg, which is 90 for a lift"
            )
        return self

    @property
    def _runs(self) -> float:
        return 1 / travel_mm(self.layout, 1)

    @property
    def _belt_per_load(self) -> float:
        """On a diagonal, one belt of a CoreXY moves further than the toolhead."""
        return math.sqrt(2) if self.layout == "corexy" else 1

    @property
    def driven_by(self) -> Motor:
        """Without its rotor's inertia, a drive can only be judged as one that follows a position."""
        return self.motor or ("servo" if self.motor_inertia_kgm2 else "stepper")

    def tables(self, teeth: int, pitch_mm: float) -> Tables | None:
        """The sections of an axis file for this pulley, but for the belt's type, width and pretension."""
        length_teeth = math.ceil(self._runs * (self.stroke_mm + CARRIAGE_MM) / pitch_mm) + teeth
        belt = {"length_mm": self.length_mm or round(length_teeth * pitch_mm, 1)} | self._given("weight_kg_m")
        drive = {"layout": self.layout, "pulley_teeth": teeth, "stroke_mm": self.stroke_mm}
        diameter_mm = formulas.pitch_diameter_mm(teeth, pitch_mm)
        pulley_rpm = formulas.pulley_speed_rpm(self._belt_per_load * self.speed_m_s, diameter_mm)
        load = self._given("mass_kg", "gantry_kg", "friction", "incline_deg", "process_force_n")
        load |= self._given("counterweight_kg", "counterbalance_n")
        return self._tables(belt, drive, pulley_rpm * self.gear_ratio) | {"load": load}

    def demands(self, axis: Axis) -> list[Demand]:
        """The force of the move at its highest speed, in its harder direction."""
        assert axis.mechanics is not None
        speed_m_s = self._belt_per_load * self.speed_m_s
        accel_n = axis.mechanics.planner_mass_kg * self._belt_per_load * self.accel_m_s2
        ringing_n = accel_n * (1 / _planned_share(axis, speed_m_s) - 1) if axis.motor else 0
        return [Demand(accel_n + axis.mechanics.static_n, speed_m_s / axis.m_s_per_rpm, ringing_n)]

    def move_time_s(self, axis: Axis) -> float | None:
        """What the planner takes for the stroke, at no more than the duty's speed."""
        profile = motion_profile(axis)
        return profile.move_time_s(self.stroke_mm / 1000, self.speed_m_s) if profile else None


class RotaryDuty(_Duty):
    """A power or a torque to transmit. Speed and torques are those of the driving pulley."""

    speed_rpm: Positive = Field(description="the driving pulley's speed")
    driven_rpm: Positive = Field(description="the driven pulley's speed")
    centre_mm: Distance = Field(description="the distance between the shafts")
    power_kw: Positive | None = None
    torque_nm: Positive | None = None
    start_torque_nm: Positive | None = None

    @model_validator(mode="after")
    def _one_load(self) -> "RotaryDuty":
        if (self.power_kw is None) == (self.torque_nm is None):
            raise ValueError("give either power_kw or torque_nm")
        if self.motor == "stepper":
            raise ValueError(
                "a stepper's axis file needs the load's inertia, which size does not know. "
                "Leave motor out, and then add [load] and the stepper to the file"
            )
        return self

    @property
    def layout(self) -> Literal["rotary"]:
        return "rotary"

    @property
    def driven_by(self) -> Motor:
        return "servo"

    def tables(self, teeth: int, pitch_mm: float) -> Tables | None:
        """As for a linear duty. `teeth` are the smaller pulley's; None if no mate gives the ratio."""
        slow_rpm, fast_rpm = sorted((self.speed_rpm, self.driven_rpm))
        large = round(teeth * fast_rpm / slow_rpm)
        if abs(large / teeth * slow_rpm / fast_rpm - 1) > _RATIO_TOLERANCE and not self.pulley_teeth:
            return None
        driving, driven = (teeth, large) if self.speed_rpm == fast_rpm else (large, teeth)
        drive = {
            "layout": "rotary",
            "pulley_teeth": driving,
            "driven_teeth": driven,
            "centre_mm": self.centre_mm,
        }
        return self._tables({}, drive, self.speed_rpm * self.gear_ratio)

    def demands(self, axis: Axis) -> list[Demand]:
        """The force while running, and the one at the start."""
        torque_nm = self.torque_nm or formulas.nominal_torque_nm(self.power_kw or 0, self.speed_rpm)
        running = Demand(torque_nm / axis.pulley_radius_m, self.speed_rpm * self.gear_ratio)
        return [running, Demand((self.start_torque_nm or torque_nm) / axis.pulley_radius_m, 0)]

    def move_time_s(self, axis: Axis) -> None:
        """It makes no move."""


Duty = LinearDuty | RotaryDuty


def _planned_share(axis: Axis, speed_m_s: float) -> float:
    """The planner's acceleration as a share of what a rigid belt would allow, however strong the motor."""
    lowest, highest = axis.planner_accel_limits_m_s2(speed_m_s / axis.m_s_per_rpm) or (0, 0)
    if not (lowest and highest):
        return _LEAST_SHARE
    unlimited = with_drive(axis, motor_peak_torque_nm=None)
    share = _BANDING * min(planned_accelerations(unlimited)(speed_m_s)) / min(-lowest, highest)
    return share or _LEAST_SHARE
