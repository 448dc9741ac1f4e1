"""What a belt is to do: the axis that would do it with a given pulley, and the forces that it would see."""

import math
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import Field, model_validator

from beltguard import formulas
from beltguard._axis import Axis
from beltguard._text.toml import StrictModel

Tables = dict[str, dict[str, Any]]

Positive = Annotated[float, Field(ge=1e-6, le=1e6)]
Distance = Annotated[float, Field(ge=1, le=400_000)]

CARRIAGE_MM = 300  # belt beyond the stroke, for the carriage, its clamps and overrun
_SPEED_HEADROOM = 1.1  # so that a servo's ripple at full speed is no overspeed
_RATIO_TOLERANCE = 0.02


class Demand(NamedTuple):
    """A belt force, at a motor speed."""

    force_n: float
    motor_rpm: float


class _Duty(StrictModel):
    motor_peak_torque_nm: Positive | None = None
    gear_ratio: float = Field(default=1, ge=0.001, le=100_000)
    gear_efficiency: float = Field(default=1, ge=0.01, le=1)
    safety_factor: float = Field(default=1, ge=1, le=100)
    pulley_teeth: Annotated[int, Field(ge=1, le=10_000)] | None = None

    def _tables(self, belt: dict[str, Any], drive: dict[str, Any], motor_rpm: float) -> Tables:
        drive = drive | {"max_speed_rpm": math.ceil(round(motor_rpm * _SPEED_HEADROOM, 6))}
        drive |= self.model_dump(
            include={"gear_ratio", "gear_efficiency", "motor_peak_torque_nm"}, exclude_defaults=True
        )
        return {
            "belt": belt | self.model_dump(include={"safety_factor"}, exclude_defaults=True),
            "drive": drive,
        }


class LinearDuty(_Duty):
    """A mass to move. Speed and acceleration are the move's highest."""

    mass_kg: Positive = Field(description="the mass of the carriage and its load")
    stroke_mm: Distance = Field(description="the length of the move")
    speed_m_s: float = Field(ge=1e-6, le=1000, description="the move's highest speed")
    accel_m_s2: Positive = Field(description="the move's highest acceleration")
    incline_deg: float = Field(default=0, ge=-90, le=90)
    friction: float = Field(default=0, ge=0, le=10)
    process_force_n: float = Field(default=0, ge=0, le=1e7)
    layout: Literal["slide", "table", "trolley"] = "slide"
    length_mm: Distance | None = None
    weight_kg_m: Annotated[float, Field(ge=1e-5, le=20)] | None = None

    @model_validator(mode="after")
    def _belt_covers_stroke(self) -> "LinearDuty":
        if self.length_mm and self.length_mm <= self._runs * self.stroke_mm:
            raise ValueError(f"a {self.layout} needs a length_mm above {self._runs * self.stroke_mm:g}")
        return self

    @property
    def _runs(self) -> int:
        return 2 if self.layout == "slide" else 1

    def tables(self, teeth: int, pitch_mm: float) -> Tables | None:
        """The sections of an axis file for this pulley, but for the belt's type, width and pretension."""
        length_teeth = math.ceil(self._runs * (self.stroke_mm + CARRIAGE_MM) / pitch_mm) + teeth
        belt = {"length_mm": self.length_mm or round(length_teeth * pitch_mm, 1)}
        belt |= self.model_dump(include={"weight_kg_m"}, exclude_none=True)
        drive = {"layout": self.layout, "pulley_teeth": teeth, "stroke_mm": self.stroke_mm}
        pulley_rpm = formulas.pulley_speed_rpm(self.speed_m_s, formulas.pitch_diameter_mm(teeth, pitch_mm))
        load = self.model_dump(
            include={"mass_kg", "friction", "incline_deg", "process_force_n"}, exclude_defaults=True
        )
        return self._tables(belt, drive, pulley_rpm * self.gear_ratio) | {"load": load}

    def demands(self, axis: Axis) -> list[Demand]:
        """The force of the move at its highest speed, in its harder direction."""
        assert axis.mechanics is not None
        force_n = axis.mechanics.mass_kg * self.accel_m_s2 + axis.mechanics.static_n
        return [Demand(force_n, self.speed_m_s / axis.m_s_per_rpm)]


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
        return self

    @property
    def layout(self) -> Literal["rotary"]:
        return "rotary"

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


Duty = LinearDuty | RotaryDuty
