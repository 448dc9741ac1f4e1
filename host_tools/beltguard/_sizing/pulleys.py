"""The listed dimensions of an axis's pulleys, which the catalog has for T2.5 alone."""

from beltguard._axis import Axis
from beltguard.catalog import Pulley, t2_5_pulleys

_ORDER_CODE_WIDTH_MM = 16


def stock_pulleys(axis: Axis) -> list[str]:
    """A sentence for each of the axis's pulleys that is listed."""
    if not axis.belt.id.endswith("/T2.5"):
        return []
    teeth = {pulley.teeth for pulley in (axis.geometry.driving, axis.geometry.driven) if pulley}
    return [_describe(pulley, axis.width_mm) for pulley in t2_5_pulleys() if pulley.teeth in teeth]


def _describe(pulley: Pulley, belt_width_mm: float) -> str:
    diameters_mm = {
        "outside": pulley.outside_diameter_mm,
        "flange": pulley.flange_diameter_mm,
        "hub": pulley.hub_diameter_mm,
        "stock bore": pulley.stock_bore_mm,
        "largest bore": pulley.max_bore_mm,
    }
    sizes = ", ".join(f"{name} {mm:g} mm" for name, mm in diameters_mm.items() if mm)
    fits = belt_width_mm < _ORDER_CODE_WIDTH_MM
    order = f"Order code: {pulley.order_code}" if fits else "The listed one is too narrow for this belt"
    return f"T2.5 pulley, {pulley.teeth} teeth: {sizes}. {order}."
