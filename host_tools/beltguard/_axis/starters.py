"""The axes that `beltguard init` offers to start from."""

from typing import NamedTuple

from beltguard._axis.template import Tables, render_axis
from beltguard._errors import InputError

GUESSED_RESONANCE = "a guess, until you measure how the load rings. Too low is only slower"


class Starter(NamedTuple):
    summary: str
    tables: Tables


_LAYOUTS = ("slide", "table", "trolley", "rotary")
_SERVO_UNITS = {"counts_per_rev": 16384, "torque_nm": 0.001}


def axis_template(layout: str = "slide", name: str = "x") -> str:
    """A commented axis file that compiles as it stands."""
    summary, tables = _for_layout(layout.strip().lower())
    comments = {"resonance_hz": GUESSED_RESONANCE} if "resonance_hz" in tables["load"] else {}
    heading = f"{summary}\nThese figures are an example: put your machine's in their place."
    return render_axis(tables, heading, name, comments)


def _for_layout(layout: str) -> Starter:
    if layout not in _LAYOUTS:
        raise InputError(f"there is no layout {layout!r}. Choose one of {', '.join(_LAYOUTS)}.")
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
