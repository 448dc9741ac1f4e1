"""The keys of an axis file, and the range of each on its own.

The ranges lie far outside any machine. They catch a wrong unit, and keep the arithmetic finite.
"""

from typing import Annotated, Literal

from pydantic import Field

from beltguard._text.toml import StrictModel, no_thousands_point

Layout = Literal["slide", "table", "trolley", "corexy", "rotary"]
Motor = Literal["servo", "stepper"]

Length = Annotated[float, Field(ge=0.01, le=1e6), no_thousands_point(99_999)]
Size = Annotated[float, Field(ge=0.01, le=10_000)]
Force = Annotated[float, Field(ge=0.001, le=1e7), no_thousands_point(99_999)]
Rate = Annotated[float, no_thousands_point(99_999, usually_whole=True)]
Teeth = Annotated[int, Field(ge=1, le=10_000)]
Scale = Annotated[float, Field(ge=1e-15, le=1e12)]
Inertia = Annotated[float, Field(ge=0, le=1e6)]
Mass = Annotated[float, Field(ge=0, le=1e6), no_thousands_point(5000)]
Number = Annotated[int, Field(ge=1, le=100)]


class BeltSection(StrictModel):
    type: Annotated[str, Field(min_length=1, max_length=4096)] | None = None
    order_code: Annotated[str, Field(max_length=200)] | None = None
    width_mm: Size | None = None
    length_mm: Length | None = None
    pretension_n: Force | None = None
    pluck_hz: Annotated[float, Field(ge=0.1, le=100_000)] | None = None
    pluck_span_mm: Length | None = None
    cord: Literal["standard", "E"] | None = None
    tensile_n: Force | None = None
    weight_kg_m: Annotated[float, Field(ge=0, le=20)] | None = None
    stiffness_n: Annotated[float, Field(ge=1000, le=1e10)] | None = None
    safety_factor: float = Field(default=1, ge=1, le=100)
    count: Number = 1
    service_factor: Annotated[float, Field(ge=1, le=100)] | None = None


class DriveSection(StrictModel):
    layout: Layout = Field(description='"slide", "table", "trolley", "corexy" or "rotary"')
    pulley_teeth: Teeth | None = None
    pulley_diameter_mm: Size | None = None
    driven_teeth: Teeth | None = None
    driven_diameter_mm: Size | None = None
    centre_mm: Length | None = None
    wrap_deg: float = Field(default=180, gt=0, lt=360)
    stroke_mm: Length | None = None
    gear_ratio: float = Field(default=1, ge=0.001, le=100_000)
    gear_efficiency: float = Field(default=1, ge=0.01, le=1)
    motor: Motor | None = None
    motors: Number = 1
    motor_inertia_kgm2: Inertia | None = None
    motor_peak_torque_nm: Annotated[float, Field(gt=0, le=1e7)] | None = None
    max_speed_rpm: Annotated[Rate, Field(ge=0.01, le=1e6)] | None = None


class LoadSection(StrictModel):
    mass_kg: Annotated[float, Field(ge=1e-6, le=1e6), no_thousands_point(5000)] | None = None
    friction: float = Field(default=0, ge=0, le=10)
    incline_deg: float = Field(default=0, ge=-90, le=90)
    process_force_n: Annotated[float, no_thousands_point(99_999)] = Field(default=0, ge=0, le=1e7)
    inertia_kgm2: Inertia | None = None
    torque_nm: float = Field(default=0, ge=0, le=1e7)
    resonance_hz: Annotated[float, Field(ge=0.05, le=10_000)] | None = None
    counterweight_kg: Mass = 0
    counterbalance_n: Annotated[float, no_thousands_point(99_999)] = Field(default=0, ge=0, le=1e7)
    gantry_kg: Mass | None = None


class WheelSection(StrictModel):
    outer_mm: Size = Field(description="the wheel's outside diameter")
    bore_mm: float = Field(default=0, ge=0, le=10_000)
    width_mm: Size = Field(description="the wheel's width")
    density_kg_dm3: float = Field(gt=0, le=25, description="2.7 for aluminium or 7.85 for steel")
    side: Literal["teeth", "back"] = "teeth"
    teeth: Teeth | None = None


class UnitsSection(StrictModel):
    speed_rpm: Scale | None = None
    accel_rpm_s: Scale | None = None
    counts_per_rev: Annotated[Rate, Field(ge=1, le=1e12)] | None = None
    speed_divisor: Scale = 1
    accel_divisor: Scale = 1
    torque_nm: Scale | None = None
    torque_constant_nm_a: Scale | None = None


class GuardSection(StrictModel):
    action: Literal["clamp", "monitor"] = "clamp"
    tick_hz: Rate = Field(default=1000, ge=1, le=1e6)
    trip_after_ms: float = Field(default=20, gt=0, le=60_000)
    warn_at: float = Field(default=0.9, ge=0.01, le=1)
    trip_on_clamp: bool = True
    accel_window_ms: float = Field(default=8, gt=0, le=60_000)
    on_trip: Literal["limit", "zero"] = "limit"
    still_rpm: float = Field(default=1, ge=0, le=1000)


class AxisFile(StrictModel):
    name: Annotated[str, Field(min_length=1, max_length=200)] | None = None
    belt: BeltSection = Field(description="a [belt] section with its type, width, length and pretension")
    drive: DriveSection = Field(description="a [drive] section with its layout and pulley")
    load: LoadSection | None = None
    wheel: tuple[WheelSection, ...] = ()
    units: UnitsSection = Field(description="a [units] section: what one count means is never assumed")
    guard: GuardSection = Field(default_factory=GuardSection)
