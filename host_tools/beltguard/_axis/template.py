"""Write an axis file with a comment on every key, and the keys that are not in use commented out."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any, NamedTuple, get_args

import tomli_w

from beltguard._axis.schema import Layout
from beltguard._axis.wording import printable

Tables = Mapping[str, Mapping[str, Any]]

GUESSED_RESONANCE = "a guess: measure how the load rings on your belt"

_COMMENT_COLUMN = 32
_ROTARY, _COREXY, _STRAIGHT = ("rotary",), ("corexy",), ("slide", "table", "trolley")
_LINEAR = _STRAIGHT + _COREXY


class _Key(NamedTuple):
    name: str
    example: object
    comment: str
    layouts: tuple[str, ...] = get_args(Layout)


_SECTIONS = {
    "belt": (
        _Key("type", "breco-m/AT10", "an id from `beltguard catalog list`, or a belt file's path"),
        _Key("width_mm", 32, ""),
        _Key("length_mm", 6000, "of one whole belt", _LINEAR),
        _Key("length_mm", 1200, "worked out when absent", _ROTARY),
        _Key("order_code", "32 AT10 / 6000 M", "in place of type, width_mm and length_mm", _LINEAR),
        _Key("pretension_n", 150, "in each span, at rest. `beltguard limits` says how to set it"),
        _Key("pluck_hz", 145, "in place of pretension_n: the tone of a plucked span"),
        _Key("pluck_span_mm", 400, "and that span's free length"),
        _Key("cord", "E", "the flexible cord, which allows smaller pulleys", _LINEAR),
        _Key("weight_kg_m", 0.06, "where the catalog has none: weigh a piece"),
        _Key("safety_factor", 1, "divides every force limit"),
        _Key("service_factor", 1.5, "divides the tooth limit. A rubber belt has 1.5 without it"),
        _Key("count", 1, "equal belts that share the load", _STRAIGHT + _ROTARY),
    ),
    "drive": (
        _Key("layout", "slide", "slide, table, trolley, corexy or rotary"),
        _Key("pulley_teeth", 24, "the driving pulley. Flat belts: pulley_diameter_mm"),
        _Key("driven_teeth", 48, "", _ROTARY),
        _Key("centre_mm", 400, "between the shafts", _ROTARY),
        _Key("wrap_deg", 180, "of the belt on the driving pulley", _LINEAR),
        _Key("stroke_mm", 1000, "how far the load travels", _LINEAR),
        _Key("gear_ratio", 1, "motor turns per pulley turn"),
        _Key("gear_efficiency", 1, ""),
        _Key("motor", "servo", '"servo" is given a torque, and "stepper" follows a position'),
        _Key("motors", 1, "equal motors that share the load", _STRAIGHT + _ROTARY),
        _Key("motor_inertia_kgm2", 0.001, "of the rotor, from the motor's datasheet. A servo needs it"),
        _Key("motor_peak_torque_nm", 50, "the planner asks for no more than this"),
        _Key("max_speed_rpm", 2000, "of the motor, where lower than the belt allows"),
    ),
    "load": (
        _Key("mass_kg", 50, "the carriage and all that it carries", _STRAIGHT),
        _Key("mass_kg", 0.5, "the toolhead", _COREXY),
        _Key("gantry_kg", 0.7, "what else moves along Y", _COREXY),
        _Key("friction", 0.02, "coefficient of the guides", _LINEAR),
        _Key("incline_deg", 0, "90 is vertical, with positive speed going up", _STRAIGHT),
        _Key("counterweight_kg", 0, "on a rope of its own", _STRAIGHT),
        _Key("counterbalance_n", 0, "the upward pull of a spring or cylinder", _STRAIGHT),
        _Key("process_force_n", 0, "cutting, pressing, cable drag", _LINEAR),
        _Key("inertia_kgm2", 0.01, "of all that turns with the driven pulley", _ROTARY),
        _Key("torque_nm", 0, "steady, at the driven pulley", _ROTARY),
        _Key("resonance_hz", 20, "at which the load rings on the belt, as measured"),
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
        _Key("counts_per_rev", 4096, "encoder counts or microsteps in one turn of the motor"),
        _Key("speed_divisor", 1, "with a very fine encoder, you pass counts/s divided by this"),
        _Key("accel_divisor", 1, "and counts/s^2 divided by this"),
        _Key("torque_nm", 0.001, "one count of torque. A stepper passes 0, whatever this is"),
        _Key("torque_constant_nm_a", 0.1, "in place of torque_nm: mA. RMS and peak differ by 41 %"),
        _Key("speed_rpm", 1, "these two in place of counts_per_rev, for guard.check alone"),
        _Key("accel_rpm_s", 1, ""),
    ),
    "guard": (
        _Key("action", "clamp", '"monitor" judges and records, and leaves the torque alone'),
        _Key("tick_hz", 1000, "how often your control loop runs"),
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
    "guard": "the commented keys show the defaults",
}


def render_axis(tables: Tables, heading: str, name: str, comments: Mapping[str, str]) -> str:
    """The text of an axis file with these settings. `comments` replaces the usual comment of some keys."""
    lines = [f"# {line}" for line in heading.splitlines()]
    lines.append(_line(f"name = {_literal(printable(name))}", "its name on a controller"))
    for section, keys in _SECTIONS.items():
        given = tables.get(section, {})
        # [guard] stays in force while empty, so that a key below it can be uncommented on its own.
        mark = "" if given or section == "guard" else "# "
        lines += ["", _line(f"{mark}[{section}]", _SECTION_COMMENTS.get(section, ""))]
        for key in keys:
            if tables["drive"]["layout"] in key.layouts:
                setting = f"{key.name} = {_literal(given.get(key.name, key.example))}"
                comment = comments.get(key.name, key.comment)
                lines.append(_line(setting if key.name in given else f"# {setting}", comment))
    return "\n".join(lines) + "\n"


def _line(setting: str, comment: str) -> str:
    return f"{setting:<{_COMMENT_COLUMN - 1}} # {comment}" if comment else setting


def _literal(value: object) -> str:
    if isinstance(value, float):  # 0.00005 and not 5e-05, as in a motor's datasheet
        return f"{Decimal(repr(value)).normalize():f}"
    return tomli_w.dumps({"key": value}).removeprefix("key = ").strip()
