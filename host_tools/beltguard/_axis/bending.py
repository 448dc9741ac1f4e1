"""Checks that no pulley or idler bends the belt more tightly than the catalog allows."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from beltguard import formulas
from beltguard._axis.geometry import Geometry, Pulley
from beltguard._axis.remarks import Remarks
from beltguard._axis.schema import WheelSection
from beltguard.catalog import Advice, Belt, Minima


@dataclass(frozen=True)
class BendCheck:
    """One pulley or idler against the belt's minimum."""

    key: str
    part: str
    size: float
    minimum: float | None  # None: not rated
    unit: Literal["teeth", "mm"]
    advised: float | None = None  # a smaller one shortens the belt's life, but is allowed


def bends_both_ways(layout: str, wheels: Mapping[int, WheelSection]) -> bool:
    """Whether the belt runs round an idler on its back, so that the contraflexure minima apply."""
    return layout in ("table", "trolley", "corexy") or any(wheel.side == "back" for wheel in wheels.values())


def smallest_pulley(minima: Minima, toothed: bool, contraflexure: bool) -> float | None:
    """In teeth, or in mm for a flat belt. Where contraflexure is not rated, the plain minimum still holds."""
    plain = minima.pulley_teeth if toothed else minima.pulley_diameter_mm
    reverse = minima.pulley_teeth_contraflexure if toothed else minima.pulley_diameter_contraflexure_mm
    return max(filter(None, (plain, reverse if contraflexure else None)), default=None)


def check_bending(
    belt: Belt,
    minima: Minima,
    layout: str,
    geometry: Geometry | None,
    wheels: Mapping[int, WheelSection],
    remarks: Remarks,
) -> tuple[BendCheck, ...]:
    """`wheels` holds each wheel under its number in the file."""
    contraflexure = bends_both_ways(layout, wheels)
    least = smallest_pulley(minima, bool(belt.pitch_mm), contraflexure)
    checks = []
    if geometry:
        pulleys = {"driving pulley": geometry.driving, "driven pulley": geometry.driven}
        advised = belt.advice.pulley_teeth(0) if belt.advice else None
        checks += [_pulley_check(part, pulley, least, advised) for part, pulley in pulleys.items() if pulley]
    checks += [_wheel_check(belt, minima, number, wheel, least, remarks) for number, wheel in wheels.items()]

    for check in checks:
        if check.minimum and check.size < check.minimum and remarks.sound("belt.cord"):
            remarks.wrong(check.key, _too_small(belt, check, contraflexure))
        elif check.advised and check.size < check.advised:
            remarks.warn(_below_advice(belt, check))
    is_rated = minima.pulley_teeth_contraflexure or minima.pulley_diameter_contraflexure_mm
    if contraflexure and not (is_rated or belt.advice):
        remarks.warn(f"the smallest pulley of {belt.id} with a back idler is not rated. Ask the vendor.")
    return tuple(checks)


def _pulley_check(part: str, pulley: Pulley, least: float | None, advised: int | None) -> BendCheck:
    if pulley.teeth:
        return BendCheck(pulley.key, part, pulley.teeth, least, "teeth", advised)
    return BendCheck(pulley.key, part, pulley.diameter_mm, least, "mm")


def _wheel_check(
    belt: Belt, minima: Minima, number: int, wheel: WheelSection, least: float | None, remarks: Remarks
) -> BendCheck:
    key, advice = f"wheel[{number}]", belt.advice or Advice()
    if wheel.bore_mm >= wheel.outer_mm:
        remarks.wrong(f"{key}.bore_mm", "it must be smaller than outer_mm. Check both.")
    if wheel.teeth:
        _check_toothed(belt, key, wheel, wheel.teeth, remarks)
        part = f"wheel {number}, a pulley"
        return BendCheck(f"{key}.teeth", part, wheel.teeth, least, "teeth", advice.toothed_idler_teeth)

    if wheel.side == "back":
        part, minimum = "an idler on the back", minima.back_idler_mm
    elif belt.pitch_mm:
        part, minimum = "a smooth idler on the teeth", minima.teeth_idler_mm
        if not minima.teeth_idler_recommended:
            remarks.warn(f"{key}: the vendor advises against smooth idlers on the teeth of {belt.id}.")
    else:
        part, minimum = "an idler on the inside", max(minima.teeth_idler_mm or 0, least or 0) or None
    advised = advice.back_idler_mm if wheel.side == "back" else advice.teeth_idler_mm
    if minimum is None and advised is None:
        remarks.warn(f"{key}: the smallest size of {part} is not rated for {belt.id}. Ask the vendor.")
    return BendCheck(f"{key}.outer_mm", f"wheel {number}, {part}", wheel.outer_mm, minimum, "mm", advised)


def _check_toothed(belt: Belt, key: str, wheel: WheelSection, teeth: int, remarks: Remarks) -> None:
    if belt.pitch_mm is None or wheel.side == "back":
        remarks.wrong(f"{key}.teeth", "this side of the belt has no teeth. Remove it.")
        return
    diameter_mm = formulas.pitch_diameter_mm(teeth, belt.pitch_mm)
    if wheel.outer_mm < diameter_mm - belt.pitch_mm:
        remarks.wrong(f"{key}.teeth", f"{teeth} teeth need about {diameter_mm:.0f} mm. Check outer_mm.")


def _too_small(belt: Belt, check: BendCheck, contraflexure: bool) -> str:
    is_idler = check.key.endswith("outer_mm")
    why = " where it also bends backwards (contraflexure)" if contraflexure and not is_idler else ""
    message = (
        f"{belt.id} needs at least {check.minimum:g} {check.unit}{why}, not {check.size:g}. "
        "Use a larger one, or a more flexible belt."
    )
    return message + _if_toothed(check)


def _below_advice(belt: Belt, check: BendCheck) -> str:
    return (
        f"{check.key}: the vendor advises at least {check.advised:g} {check.unit} for {belt.id}, "
        f"not {check.size:g}. A smaller one shortens the belt's life.{_if_toothed(check)}"
    )


def _if_toothed(check: BendCheck) -> str:
    return " If this wheel is toothed, give its teeth." if "on the teeth" in check.part else ""
