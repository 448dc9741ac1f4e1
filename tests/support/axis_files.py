"""Axis files for tests: the example slide and a rotary drive, with some keys changed."""

import copy

import tomli_w

from beltguard._axis import parse_axis

UNITS = {"speed_rpm": 1, "accel_rpm_s": 1, "torque_nm": 0.001}
SLIDE = {
    "name": "x",
    "belt": {"type": "breco-m/AT10", "width_mm": 32, "length_mm": 6000, "pretension_n": 2500},
    "drive": {"layout": "slide", "pulley_teeth": 24},
    "load": {"mass_kg": 50, "friction": 0.02},
    "units": UNITS,
}
ROTARY = {
    "name": "r",
    "belt": {"type": "synchroflex/T5", "width_mm": 16},
    "drive": {"layout": "rotary", "pulley_teeth": 48, "driven_teeth": 16, "centre_mm": 150},
    "units": UNITS,
}


def changed(base, **changes):
    """`base` with each section's changes merged in. None removes a key or a section."""
    spec = copy.deepcopy(base)
    for name, change in changes.items():
        if isinstance(change, dict):
            change = {key: value for key, value in (base.get(name, {}) | change).items() if value is not None}
        spec[name] = change
    return {name: value for name, value in spec.items() if value is not None}


def axis_text(base=SLIDE, **changes):
    return tomli_w.dumps(changed(base, **changes))


def make_axis(base=SLIDE, **changes):
    return parse_axis(axis_text(base, **changes))
