"""Axis files for tests and benchmarks, built from plain dictionaries."""

import math
from pathlib import Path

from beltguard.catalog import Width, list_belts
from support.axis_files import SLIDE, axis_text, changed

EXAMPLES = Path(__file__).parents[2] / "examples"


def slide_spec(**changes):
    return changed(SLIDE, **changes)


def widths_of(belt):
    """The listed widths. A rubber belt's working tension stands in for the tensile limit."""
    if belt.pulley_ratings:
        return [Width(mm, belt.pulley_ratings.working_tension_n(mm)) for mm in belt.listed_widths_mm]
    return belt.widths


def sprung_spec(motor, **changes):
    """The slide with a motor, and 16,384 counts a turn."""
    drive = {"motor": motor, "motor_inertia_kgm2": 0.01 if motor == "servo" else None}
    units = {"speed_rpm": None, "accel_rpm_s": None, "counts_per_rev": 16384}
    return changed(slide_spec(drive=drive, units=units), **changes)


def belt_spec(belt, width=None):
    """A plain axis for a belt, with a load and a rotor, in which the teeth bind over most speeds."""
    width = width or widths_of(belt)[-1]
    spec = {
        "name": "x",
        "belt": {"type": belt.id, "width_mm": width.width_mm},
        "drive": {"motor_inertia_kgm2": 1e-9 * width.tensile_n * (belt.pitch_mm or 10) ** 2},
        "units": {
            "speed_rpm": 1,
            "accel_rpm_s": 1,
            "torque_nm": 10.0 ** math.floor(math.log10(width.tensile_n) - 7),
        },
    }
    if width.weight_kg_m is None:
        spec["belt"]["weight_kg_m"] = 0.003 * width.width_mm
    if belt.pitch_mm is None:
        spec["drive"]["pulley_diameter_mm"] = 60
    else:
        spec["drive"]["pulley_teeth"] = belt.minima["standard"].pulley_teeth or 20
        spec["units"]["torque_nm"] *= 10 if belt.pitch_mm > 12 else 1
    if not belt.rates_teeth:
        spec["drive"]["max_speed_rpm"] = 3000
    if belt.endless:
        teeth = spec["drive"]["pulley_teeth"]
        spec["drive"] |= {"layout": "rotary", "driven_teeth": teeth, "centre_mm": 900}
        radius_m = teeth * belt.pitch_mm / 2000 / math.pi
        spec["load"] = {
            "inertia_kgm2": width.tensile_n / 200 * radius_m**2,
            "torque_nm": 0.005 * width.tensile_n * radius_m,
        }
    else:
        spec["belt"] |= {"length_mm": 4000, "pretension_n": width.tensile_n / 2}
        spec["drive"]["layout"] = "slide"
        spec["load"] = {"mass_kg": width.tensile_n / 200, "friction": 0.05}
    return spec


def every_belt_axis():
    """One axis file for each belt of the catalog."""
    return [axis_text(belt_spec(belt)) for belt in list_belts()]
