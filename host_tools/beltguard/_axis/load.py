"""The [load] section and the wheels, taken to the belt line."""

import math
from collections.abc import Iterable

from beltguard import formulas
from beltguard._axis.geometry import Geometry
from beltguard._axis.model import Axis, Mechanics
from beltguard._axis.remarks import Remarks
from beltguard._axis.schema import DriveSection, LoadSection, WheelSection

# Beyond this share of the limit, too little is left to stop a descent.
MAX_STATIC_SHARE = 0.9
LEAST_MASS_KG = 1e-9

_LINEAR_KEYS = (
    "friction",
    "incline_deg",
    "mass_kg",
    "process_force_n",
    "counterweight_kg",
    "counterbalance_n",
)
_LAYOUT_KEYS = {
    "rotary": ("inertia_kgm2", "torque_nm"),
    "corexy": ("mass_kg", "gantry_kg", "friction", "process_force_n"),
}
_REQUIRED_KEYS = {
    "inertia_kgm2": "Give the inertia of all that turns with the driven pulley.",
    "mass_kg": "Give the mass of the carriage or toolhead, and all that it carries.",
    "gantry_kg": "Give the mass of what moves along Y, without the toolhead.",
}


def check_load_keys(load: LoadSection, layout: str, remarks: Remarks) -> None:
    own = _LAYOUT_KEYS.get(layout, _LINEAR_KEYS)
    for key in sorted(load.model_fields_set - {*own, "resonance_hz"}):
        if not (layout == "corexy" and getattr(load, key) == 0):  # incline_deg = 0 only says that it is level
            remarks.wrong(f"load.{key}", f"a {layout} load has {', '.join(own)}. Nothing else is modelled.")
    for key, remedy in _REQUIRED_KEYS.items():
        if key in own and getattr(load, key) is None:
            remarks.missing(f"load.{key}", remedy)


def belt_mass_kg(layout: str, geometry: Geometry, weight_kg_m: float | None, remarks: Remarks) -> float:
    """The mass of the belt that moves. A trolley's belt stands still."""
    if geometry.length_mm is None:
        remarks.missing("belt.length_mm", "Give the belt's whole length.")
    if layout == "trolley":
        return 0.0
    if weight_kg_m is None:
        remarks.missing(
            "belt.weight_kg_m",
            "[load] needs it, and the catalog has none here. "
            "Weigh the belt, or give 0 if it is light beside the load.",
        )
    return (weight_kg_m or 0) * (geometry.length_mm or 0) / 1000


def read_mechanics(
    load: LoadSection, drive: DriveSection, geometry: Geometry, belt_kg: float, wheels: Iterable[WheelSection]
) -> Mechanics:
    if geometry.driven:
        load_kg = formulas.inertia_as_mass_kg(load.inertia_kgm2 or 0, geometry.driven.diameter_mm)
        process_n = formulas.force_from_torque_n(load.torque_nm, geometry.driven.diameter_mm)
    else:
        load_kg, process_n = load.mass_kg or 0, load.process_force_n
    guided_kg = None
    if drive.layout == "corexy":
        # Each motor feels half of the force along X and half of that along Y. It is worst off along Y.
        x_kg, y_kg = load_kg, load_kg + (load.gantry_kg or 0)
        load_kg, guided_kg = y_kg / 2, (x_kg + y_kg) / 2
    moved_kg = formulas.moved_mass_kg(load_kg, belt_kg, *map(_reduced_mass_kg, wheels))
    guided_kg = guided_kg or moved_kg

    # All of the moved mass may have to be lifted, but only the load's weight is sure to help.
    incline_deg = abs(load.incline_deg)
    balance_n = load.counterweight_kg * formulas.GRAVITY_M_S2 + load.counterbalance_n
    drag_n = formulas.tangential_force_n(guided_kg, 0, load.friction) + process_n
    uphill_n = formulas.tangential_force_n(guided_kg, 0, load.friction, incline_deg) + process_n - balance_n
    downhill_n = drag_n - formulas.tangential_force_n(load_kg, 0, 0, incline_deg) + balance_n
    up_n, down_n = (uphill_n, downhill_n) if load.incline_deg >= 0 else (downhill_n, uphill_n)
    weight_n = math.copysign(1, load.incline_deg) * (uphill_n - drag_n)

    mass_kg = moved_kg + load.counterweight_kg
    rotors_kgm2 = drive.motors * (drive.motor_inertia_kgm2 or 0) * drive.gear_ratio**2
    rotors_kg = formulas.inertia_as_mass_kg(rotors_kgm2, geometry.driving.diameter_mm)
    return Mechanics(mass_kg, up_n, down_n, mass_kg + rotors_kg, load_kg, weight_n, drag_n)


def _reduced_mass_kg(wheel: WheelSection) -> float:
    mass_kg = formulas.wheel_mass_kg(wheel.outer_mm, wheel.bore_mm, wheel.width_mm, wheel.density_kg_dm3)
    return formulas.reduced_mass_kg(mass_kg, wheel.outer_mm, wheel.bore_mm)


def check_static_load(axis: Axis, static_n: float, remarks: Remarks) -> None:
    """Refuses a steady load that leaves too little to stop with, and warns of one that leaves no planning."""
    holding_rpm = axis.fastest_carrying_rpm(static_n / MAX_STATIC_SHARE)
    if holding_rpm != axis.top_speed_rpm:
        steady = (
            "the load torque takes" if axis.layout == "rotary" else "weight, friction and process force take"
        )
        cause = f"{steady} {static_n:.0f} N, over {MAX_STATIC_SHARE * 100:g} % of the"
        if holding_rpm and holding_rpm >= 1:
            remarks.wrong(
                "load",
                f"{cause} {axis.force_limit_n(axis.top_speed_rpm):.0f} N that the belt may carry at its top "
                f"speed of {axis.top_speed_rpm:.0f} rpm, so it could run away. "
                f"Set max_speed_rpm = {math.floor(holding_rpm)} in [drive], or use a wider belt.",
            )
        else:
            remedy = "more pretension" if axis.limited_by(0) == "slack" else "a wider belt"
            remarks.wrong(
                "load",
                f"{cause} {axis.force_limit_n(0):.0f} N that the belt may carry even at rest "
                f"({axis.limited_by(0)} limit), so no max_speed_rpm passes. Use {remedy}, or less load.",
            )
        return

    planning_rpm = axis.fastest_carrying_rpm(static_n / axis.gear_efficiency**2)
    if planning_rpm != axis.top_speed_rpm:
        remarks.warn(
            f"with a gear_efficiency of {axis.gear_efficiency:g}, the torque limit leaves no acceleration "
            f"against the load from {planning_rpm or 0:.0f} rpm. Use a wider belt, or a lower max_speed_rpm."
        )
