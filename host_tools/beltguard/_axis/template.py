"""Write an axis file with a comment on every key, and the keys that are not in use commented out."""

from collections.abc import Mapping
from typing import Any, NamedTuple, get_args

import tomli_w

from beltguard._axis.schema import Layout
from beltguard._errors import InputError

Tables = Mapping[str, Mapping[str, Any]]

_COMMENT_COLUMN = 32


class _Key(NamedTuple):
    name: str
    example: object
    comment: str
    rotary: bool | None = None  # True: only there. False: only in the linear layouts


_SECTIONS = {
    "belt": (
        _Key("type", "breco-m/AT10", "an id from `beltguard catalog list`, or a belt file's path"),
        _Key("width_mm", 32, ""),
        _Key("length_mm", 6000, "", rotary=False),
        _Key("length_mm", 1200, "worked out when absent", rotary=True),
        _Key("order_code", "32 AT10 / 6000 M", "in place of type, width_mm and length_mm", rotary=False),
        _Key("pretension_n", 150, "in each span, at rest"),
        _Key("pluck_hz", 145, "in place of pretension_n: the tone of a plucked span"),
        _Key("pluck_span_mm", 400, "and that span's free length"),
        _Key("cord", "E", "the flexible cord, which allows smaller pulleys", rotary=False),
        _Key("weight_kg_m", 0.06, "where the catalog has none"),
        _Key("safety_factor", 1, "divides every force limit"),
    ),
    "drive": (
        _Key("layout", "slide", "slide, table, trolley or rotary"),
        _Key("pulley_teeth", 24, "the driving pulley. Flat belts: pulley_diameter_mm"),
        _Key("driven_teeth", 48, "", rotary=True),
        _Key("centre_mm", 400, "between the shafts", rotary=True),
        _Key("wrap_deg", 180, "of the belt on the driving pulley", rotary=False),
        _Key("stroke_mm", 1000, "for the report and the plant model", rotary=False),
        _Key("gear_ratio", 1, "motor turns per pulley turn"),
        _Key("gear_efficiency", 1, ""),
        _Key("motor_inertia_kgm2", 0.001, "lets the guard see a collision (SHOCK)"),
        _Key("motor_peak_torque_nm", 50, "to be told where the motor can overload the belt"),
        _Key("max_speed_rpm", 2000, "of the motor, where lower than the belt allows"),
    ),
    "load": (
        _Key("mass_kg", 50, "the carriage and all that it carries", rotary=False),
        _Key("friction", 0.02, "coefficient of the guides", rotary=False),
        _Key("incline_deg", 0, "90 is vertical, with positive speed going up", rotary=False),
        _Key("process_force_n", 0, "cutting, pressing, cable drag", rotary=False),
        _Key("inertia_kgm2", 0.01, "of all that turns with the driven pulley", rotary=True),
        _Key("torque_nm", 0, "steady, at the driven pulley", rotary=True),
    ),
    "[wheel]": (
        _Key("outer_mm", 75, ""),
        _Key("bore_mm", 20, ""),
        _Key("width_mm", 40, ""),
        _Key("density_kg_dm3", 2.7, "aluminium. Steel is 7.85"),
        _Key("side", "teeth", 'or "back"'),
        _Key("teeth", 24, "leave out for a smooth idler"),
    ),
    "units": (
        _Key("speed_rpm", 1, ""),
        _Key("accel_rpm_s", 1, ""),
        _Key("counts_per_rev", 4096, "in place of those two: counts/s and counts/s^2"),
        _Key("torque_nm", 0.001, ""),
        _Key("torque_constant_nm_a", 0.1, "in place of torque_nm: mA. RMS and peak differ by 41 %"),
    ),
    "guard": (
        _Key("action", "clamp", '"monitor" judges and records, and leaves the torque alone'),
        _Key("tick_hz", 1000, "how often your loop calls check()"),
        _Key("trip_after_ms", 20, "of overload"),
        _Key("warn_at", 0.9, "share of the limit"),
        _Key("trip_on_clamp", True, "false: a command that is only clamped does not count"),
        _Key("accel_window_ms", 8, "of the acceleration estimator"),
        _Key("on_trip", "limit", '"zero" cuts the torque, and drops a vertical load'),
    ),
}
_SECTION_COMMENTS = {
    "load": "without it, torque alone is guarded",
    "[wheel]": "one for each pulley or idler whose mass counts",
    "units": "what one count in your firmware means, at the motor shaft",
    "guard": "these are the defaults",
}
USUAL_UNITS = {"speed_rpm": 1, "accel_rpm_s": 1, "torque_nm": 0.001}


def axis_template(layout: str = "slide") -> str:
    """A commented axis file that compiles as it stands."""
    layout = layout.strip().lower()
    if layout not in get_args(Layout):
        raise InputError(f"there is no layout {layout!r}. Choose one of {', '.join(get_args(Layout))}.")
    tables: Tables
    if layout == "rotary":
        tables = {
            "belt": {"type": "alpha-flex/T10-RF", "width_mm": 25, "pretension_n": 750},
            "drive": {"layout": layout, "pulley_teeth": 24, "driven_teeth": 48, "centre_mm": 420},
            "load": {"inertia_kgm2": 0.05, "torque_nm": 10},
        }
    else:
        tables = {
            "belt": {"type": "breco-m/AT10", "width_mm": 32, "length_mm": 6000, "pretension_n": 2500},
            "drive": {"layout": layout, "pulley_teeth": 24 if layout == "slide" else 25},
            "load": {"mass_kg": 50, "friction": 0.02},
        }
    heading = "An axis for beltguard. These figures are an example: put your machine's in their place."
    return render_axis({**tables, "units": USUAL_UNITS}, heading)


def render_axis(tables: Tables, heading: str) -> str:
    """The text of an axis file with these settings, under a comment."""
    rotary = tables["drive"]["layout"] == "rotary"
    lines = [*(f"# {line}" for line in heading.splitlines()), _line('name = "x"', "its name on a controller")]
    for section, keys in _SECTIONS.items():
        given = tables.get(section, {})
        # [guard] stays in force while empty, so that a key below it can be uncommented on its own.
        mark = "" if given or section == "guard" else "# "
        lines += ["", _line(f"{mark}[{section}]", _SECTION_COMMENTS.get(section, ""))]
        for key in keys:
            if key.rotary in (None, rotary):
                setting = f"{key.name} = {_literal(given.get(key.name, key.example))}"
                lines.append(_line(setting if key.name in given else f"# {setting}", key.comment))
    return "\n".join(lines) + "\n"


def _line(setting: str, comment: str) -> str:
    return f"{setting:<{_COMMENT_COLUMN - 1}} # {comment}" if comment else setting


def _literal(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return tomli_w.dumps({"key": value}).removeprefix("key = ").strip()
