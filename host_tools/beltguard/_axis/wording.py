"""Limits as text, for the terminal and the report alike. A printed limit is rounded towards zero."""

from decimal import ROUND_DOWN, ROUND_UP, Decimal

from beltguard._axis.limits import Limits
from beltguard._axis.model import Axis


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
    return (
        f"{axis.layout}, {axis.belt.id}, {axis.width_mm:g} mm{length}, {' driving '.join(sizes)}{mesh}{gear}"
    )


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
    """What else there is to know, a sentence each."""
    sentences = [
        f"Top speed: {at_most(limits.top_speed_rpm)} rpm ({at_most(limits.top_speed_m_s, 3)} m/s), "
        f"set by {limits.top_speed_set_by}."
    ]
    if limits.pretension_needed_n:
        sentences.append(
            f"Pretension needed: {at_least(limits.pretension_needed_n, 4)} N in each span. "
            "Until the file gives one, a slack span is not guarded against."
        )
    elif limits.pretension_n and axis.file.belt.pluck_hz:
        sentences.append(f"Pretension from the pluck frequency: {at_most(limits.pretension_n)} N.")
    if limits.torque_ramp_ms:
        sentences.append(
            f"Torque ramp: spread a step over {at_least(limits.torque_ramp_ms)} ms or more, "
            "and the belt force overshoots by at most 5 % of the step."
        )
    else:
        sentences.append("Torque ramp: not known without both a [load] and the belt's stiffness_n.")
    if peak_nm := axis.file.drive.motor_peak_torque_nm:
        from_rpm = limits.motor_overloads_from_rpm
        where = "at no speed" if from_rpm is None else f"from {from_rpm:.0f} rpm up"
        sentences.append(f"The motor's peak torque of {peak_nm:g} Nm exceeds the limit {where}.")
    return sentences
