"""Limits as text, for the terminal and the report alike. A printed limit is rounded towards zero."""

from collections.abc import Iterator
from decimal import ROUND_DOWN, ROUND_UP, Decimal

from beltguard._axis.crash import missing_for_crash
from beltguard._axis.limits import Limits
from beltguard._axis.model import Axis
from beltguard._axis.pretension import pluck_span_mm, suggested_pretension_n, tensioning


def at_most(value: float, digits: int = 4) -> str:
    """`value` cut to some significant digits, and never to less than its whole part."""
    return _rounded(value, digits, ROUND_DOWN)


def at_least(value: float, digits: int = 3) -> str:
    """`value` rounded away from zero, for what must be reached."""
    return _rounded(value, digits, ROUND_UP)


def _rounded(value: float, digits: int, rounding: str) -> str:
    exact = Decimal(f"{value:.12g}")  # so that 1900.7999999999997 is 1900.8
    if not exact:
        return "0"
    return f"{exact.quantize(Decimal(1).scaleb(min(0, exact.adjusted() + 1 - digits)), rounding):f}"


def printable(text: str) -> str:
    """Users' text without the characters that would steer a terminal."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def describe(axis: Axis) -> str:
    """The belt and drive in one line."""
    pulleys = filter(None, (axis.geometry.driving, axis.geometry.driven))
    sizes = [
        f"{pulley.teeth} teeth" if pulley.teeth else f"Ø {pulley.diameter_mm:g} mm" for pulley in pulleys
    ]
    length = f" × {axis.length_mm:.0f} mm" if axis.length_mm else ""
    mesh = f", {axis.teeth_in_mesh} in mesh" if axis.teeth_in_mesh else ""
    gear = f", gear {axis.gear_ratio:g}:1" if axis.gear_ratio != 1 else ""
    belts = f"{axis.belt_count} belts of " if axis.belt_count > 1 else ""
    motors = f", {axis.motor_count} motors" if axis.motor_count > 1 else ""
    belt = f"{belts}{axis.belt.id}, {axis.width_mm:g} mm{length}"
    return f"{axis.layout}, {belt}, {' driving '.join(sizes)}{mesh}{gear}{motors}"


def points_table(limits: Limits) -> tuple[list[str], list[list[str]]]:
    """Headings and rows."""
    accel = ["accel min m/s²", "accel max m/s²"] if limits.moved_mass_kg else []
    rows = []
    for point in limits.points:
        figures = (point.torque_nm, point.accel_min_m_s2, point.accel_max_m_s2)
        cells = [at_most(figure) for figure in figures if figure is not None]
        rpm = at_most(point.motor_rpm, 5)
        rpm = rpm.rstrip("0").rstrip(".") if "." in rpm else rpm
        rows.append([rpm, f"{point.speed_m_s:.2f}", at_most(point.force_n, 5), *cells, point.limited_by])
    return ["motor rpm", "belt m/s", "force N", "torque Nm", *accel, "limited by"], rows


def notes(axis: Axis, limits: Limits) -> list[str]:
    """What else there is to know, a line for each subject."""
    return [
        *table_notes(axis, limits),
        *_ringing_notes(axis, limits),
        f"Crash: {crash_note(axis, limits)}",
        *pretension_notes(axis),
    ]


def table_notes(axis: Axis, limits: Limits) -> Iterator[str]:
    """What belongs under the table of limits."""
    if limits.toolhead_accel_m_s2:
        yield "The table is for each of the two motors and its belt."
        yield (
            f"Toolhead: {at_most(limits.toolhead_accel_m_s2)} m/s² "
            f"({at_most(1000 * limits.toolhead_accel_m_s2)} mm/s²) in any direction, before any ringing."
        )
    elif axis.belt_count > 1 or axis.motor_count > 1:
        yield "The force is that of all belts together, and the torque is each motor's."
    yield (
        f"Top speed: {at_most(limits.top_speed_rpm)} rpm ({at_most(limits.top_speed_m_s, 3)} m/s), "
        f"set by {limits.top_speed_set_by}."
    )
    if axis.motor_peak_torque_nm:
        from_rpm = limits.motor_overloads_from_rpm
        verdict = (
            "stays within the limit" if from_rpm is None else f"exceeds the limit from {from_rpm:.0f} rpm up"
        )
        yield f"The motor's peak torque of {axis.motor_peak_torque_nm:g} Nm {verdict}."


def pretension_notes(axis: Axis) -> Iterator[str]:
    """What the pretension should be, and how to set it."""
    pretension_n = axis.pretension_n or axis.best_pretension_n()
    if not axis.pretension_n:
        yield (
            f"Pretension needed: {at_least(pretension_n, 4)} N in each span. "
            "Until the file gives one, a slack span is not guarded against."
        )
    if suggested_n := suggested_pretension_n(axis):
        yield "Pretension: for positioning, the handbook suggests {:.0f} to {:.0f} N.".format(*suggested_n)
    if axis.file.belt.pluck_hz:
        yield f"Pretension from the pluck frequency: {at_most(pretension_n)} N."
    elif pluck_hz := tensioning(axis, pretension_n).pluck_hz:
        yield (
            f"To set {pretension_n:.5g} N, pluck a free span of {pluck_span_mm(axis):.0f} mm, "
            f"and tighten the belt until it sounds at {at_least(pluck_hz)} Hz."
        )


def _ringing_notes(axis: Axis, limits: Limits) -> Iterator[str]:
    if not (limits.natural_frequency_hz and limits.torque_ramp_ms):
        missing = "resonance_hz in [load]" if axis.mechanics else "a [load]"
        yield f"Natural frequency and move time: not known without {missing}."
        return
    source = "resonance_hz" if axis.file.load and axis.file.load.resonance_hz else "the belt's stiffness"
    yield f"Natural frequency: {limits.natural_frequency_hz:.1f} Hz at the softest point, from {source}."
    if limits.move_time_s:
        move = f"the stroke of {axis.stroke_mm:.0f} mm" if axis.stroke_mm else "one turn of the driven pulley"
        yield f"Planned move: {move} takes {at_least(limits.move_time_s)} s."
    if axis.motor != "stepper":
        yield (
            f"Torque ramp: without the planner, spread a step over {at_least(limits.torque_ramp_ms)} ms "
            "to keep the overshoot within 5 %."
        )


def crash_note(axis: Axis, limits: Limits) -> str:
    """The end of a sentence that starts "In a crash,"."""
    speed_m_s = limits.crash_speed_m_s
    if speed_m_s is None:
        missing = " and ".join(missing_for_crash(axis))
        return f"the speed that the belt survives is not known without {missing}."
    if not speed_m_s:
        return "the motor's own force can overload the belt, however slowly it moves."
    speed = f"{at_most(speed_m_s, 3)} m/s ({at_most(speed_m_s / axis.m_s_per_rpm, 3)} rpm)"
    proviso = "" if axis.motor == "stepper" else ", if the motor pushes no harder than it did before"
    return f"the belt stays whole up to {speed}{proviso}."
