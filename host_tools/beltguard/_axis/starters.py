"""The axes that `beltguard init` offers to start from."""

from typing import NamedTuple, get_args

from beltguard._axis.pretension import suggested_pretension_n
from beltguard._axis.reader import build_axis
from beltguard._axis.schema import Layout
from beltguard._axis.template import GUESSED_RESONANCE, Tables, render_axis
from beltguard._errors import InputError


class Starter(NamedTuple):
    summary: str
    tables: Tables


_GT2 = {"type": "sdp-si/2GT", "width_mm": 6, "pretension_n": 25, "weight_kg_m": 0.008}
# A NEMA 17 motor with 200 steps of 16 microsteps each.
_STEPPER = {"pulley_teeth": 20, "motor": "stepper", "motor_inertia_kgm2": 5.4e-6, "motor_peak_torque_nm": 0.3}
_STEPPER_UNITS = {"counts_per_rev": 3200, "torque_nm": 0.00001}
_SERVO_UNITS = {"counts_per_rev": 16384, "torque_nm": 0.001}

EXAMPLES = {
    "gt2": Starter(
        "A small slide with a 6 mm GT2 belt and a stepper.",
        {
            "belt": _GT2 | {"length_mm": 1000},
            "drive": _STEPPER | {"layout": "slide", "stroke_mm": 400, "max_speed_rpm": 600},
            "load": {"mass_kg": 0.5, "friction": 0.05, "resonance_hz": 30},
            "units": _STEPPER_UNITS,
        },
    ),
    "corexy": Starter(
        "A CoreXY printer with 6 mm GT2 belts. This one file serves both steppers.",
        {
            "belt": _GT2 | {"length_mm": 2000},
            "drive": _STEPPER | {"layout": "corexy", "stroke_mm": 300, "max_speed_rpm": 1000},
            "load": {"mass_kg": 0.5, "gantry_kg": 0.7, "friction": 0.05, "resonance_hz": 30},
            "units": _STEPPER_UNITS,
        },
    ),
    "joint": Starter(
        "A robot's joint: a servo turns the arm through a 4:1 reduction with an HTD 5M belt.",
        {
            "belt": {
                "type": "sdp-si/HTD5M",
                "width_mm": 15,
                "length_mm": 600,
                "pretension_n": 170,
                "weight_kg_m": 0.055,
            },
            "drive": {
                "layout": "rotary",
                "pulley_teeth": 24,
                "driven_teeth": 96,
                "motor": "servo",
                "motor_inertia_kgm2": 0.0003,
                "motor_peak_torque_nm": 3,
                "max_speed_rpm": 600,
            },
            "load": {"inertia_kgm2": 0.03, "torque_nm": 2, "resonance_hz": 20},
            "units": _SERVO_UNITS,
        },
    ),
    "lift": Starter(
        "A lift with a counterweight, and a servo behind a 5:1 gearbox. Positive speed goes up.",
        {
            "belt": {"type": "breco-m/AT10", "width_mm": 25, "length_mm": 5000, "pretension_n": 1500},
            "drive": {
                "layout": "slide",
                "pulley_teeth": 24,
                "stroke_mm": 2000,
                "gear_ratio": 5,
                "gear_efficiency": 0.95,
                "motor": "servo",
                "motor_inertia_kgm2": 0.002,
                "motor_peak_torque_nm": 15,
                "max_speed_rpm": 3000,
            },
            "load": {"mass_kg": 80, "friction": 0.02, "incline_deg": 90, "counterweight_kg": 60},
            "units": _SERVO_UNITS,
        },
    ),
}


def axis_template(layout: str = "slide", name: str = "x", example: str | None = None) -> str:
    """A commented axis file that compiles as it stands: the one for a layout, or else a named example."""
    summary, tables = _example(example) if example is not None else _for_layout(layout.strip().lower())
    axis = build_axis(tables)
    comments = {"resonance_hz": GUESSED_RESONANCE} if "resonance_hz" in tables["load"] else {}
    if advised_n := suggested_pretension_n(axis):
        comments["pretension_n"] = "in each span. The handbook suggests {:.0f} to {:.0f} N".format(*advised_n)
    heading = f"{summary}\nThese figures are an example: put your machine's in their place."
    return render_axis(tables, heading, name, comments)


def _example(name: str) -> Starter:
    if starter := EXAMPLES.get(name.strip().lower()):
        return starter
    offers = "".join(f"\n  {key}: {starter.summary}" for key, starter in EXAMPLES.items())
    raise InputError(f"there is no example {name!r}. Choose one of these:{offers}")


def _for_layout(layout: str) -> Starter:
    if layout not in get_args(Layout):
        raise InputError(f"there is no layout {layout!r}. Choose one of {', '.join(get_args(Layout))}.")
    if layout == "corexy":
        return EXAMPLES[layout]
    servo = {"layout": layout, "pulley_teeth": 24, "motor": "servo", "motor_inertia_kgm2": 0.02}
    tables: Tables
    if layout == "rotary":
        tables = {
            "belt": {"type": "alpha-flex/T10-RF", "width_mm": 25, "pretension_n": 750},
            "drive": servo | {"driven_teeth": 48, "centre_mm": 420, "motor_inertia_kgm2": 0.005},
            "load": {"inertia_kgm2": 0.05, "torque_nm": 10, "resonance_hz": 30},
        }
    else:
        tables = {
            "belt": {"type": "breco-m/AT10", "width_mm": 32, "length_mm": 6000, "pretension_n": 2500},
            "drive": servo | {"pulley_teeth": 24 if layout == "slide" else 25},
            "load": {"mass_kg": 50, "friction": 0.02},
        }
    return Starter("An axis for beltguard, driven by a servo.", {**tables, "units": _SERVO_UNITS})
