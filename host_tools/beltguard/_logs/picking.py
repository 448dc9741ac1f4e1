"""Decide which column is which signal: from the options, or where there is no doubt.

Whoever follows the advice of a refusal must get the right verdict, so it offers no column that is known to
be something else.
"""

import re
from collections.abc import Iterator
from pathlib import Path

from beltguard._axis import Axis
from beltguard._errors import InputError
from beltguard._logs.columns import (
    MAX_SUGGESTIONS,
    Column,
    DoubtError,
    advice,
    list_columns,
    look_up,
    matches,
    no_unit,
    option_for,
    own_unit,
)
from beltguard._logs.headings import Heading
from beltguard._logs.layout import Layout
from beltguard._logs.options import LogOptions, is_none
from beltguard._logs.patterns import is_row_count, rising_columns
from beltguard._logs.units import Signal

_OWN_NAMES = ("time_s", "speed_rpm", "torque_nm", "accel_rpm_s")
_WHICH_MOTOR = re.compile(
    r"left|right|front|rear|back|upper|lower|top|bottom|inner|outer|near|far|north|south|east|west|head|tail"
    r"|master|slave|leader|follower|primary|secondary|main|aux|first|second|one|two"
    r"|links|rechts|vorne?|hinten|oben|unten|[lrab]|m|motor"
)
_OTHERWISE: dict[Signal, str] = {
    "time": "--dt SECONDS, where the rows are evenly spaced",
    "speed": "--position COL:UNIT, or --speed none to judge against the limit at top speed",
    "torque": "--torque none, for a stepper, which has no torque signal",
}


def choose_columns(layout: Layout, options: LogOptions, axis: Axis, path: Path) -> list[Column]:
    """The columns to read, with several torques where motors share the belt. All doubts are told at once."""
    columns: list[Column] = []
    doubts: dict[Signal, str] = {}
    for signal, given in _wanted(layout, options, axis):
        try:
            columns += [look_up(layout, signal, text) for text in given] or _pick(layout, signal, axis)
        except DoubtError as doubt:
            if signal != "accel" or given:
                doubts[signal] = str(doubt)
    # With every column accounted for, no torque can be hiding in the log.
    if not options.torque and len(columns) == len(layout.headings):
        doubts.pop("torque", None)
    if (count := sum(column.signal == "torque" for column in columns)) > axis.motor_count:
        doubts["torque"] = f"  torque: {count} columns are given. {motors_add_up(axis, count)}"
    if doubts:
        problems = "\n".join(doubts.values())
        raise InputError(f"{path}: say which column is what.\n{problems}\n{list_columns(layout)}")
    if len({column.heading.index for column in columns}) < len(columns):
        chosen = ", ".join(f"{column.signal} is {column}" for column in columns)
        raise InputError(f"{path}: one column is given for two signals ({chosen}).\n{list_columns(layout)}")
    return columns


def twins(layout: Layout, heading: Heading) -> list[Heading]:
    """The columns whose names differ from this one's only in which motor they mean, with itself."""

    def stem(other: Heading) -> list[str]:
        return [word for word in other.words if not _WHICH_MOTOR.fullmatch(word)]

    def mark(other: Heading) -> tuple[str, ...]:
        return (
            *(w for w in other.words if w not in (*stem(other), "m", "motor")),
            *re.findall(r"\d+", other.name),
        )

    def kind(other: Heading) -> Signal | None:
        unit = own_unit(layout, other, "torque")
        return other.signal or (
            "torque" if unit and unit.basis != "current" else None
        )  # "M_a" is in no amperes

    found = [h for h in layout.headings if kind(h) and kind(h) == kind(heading) and stem(h) == stem(heading)]
    return found if heading in found and len(set(map(mark, found))) > 1 else [heading]


def motors_add_up(axis: Axis, count: int) -> str:
    if axis.layout == "corexy":
        return "Each CoreXY motor has a belt of its own: replay the log once for each, with its own columns."
    return (
        f"The torques of {'two' if count == 2 else count} motors on one belt add up: set motors = {count} in"
        " the axis file's [drive], and each column is judged against its share of the limit."
    )


def _wanted(layout: Layout, options: LogOptions, axis: Axis) -> Iterator[tuple[Signal, list[str]]]:
    """Each signal to look for, with the columns that the options give for it."""
    if not options.dt_s:
        yield "time", _listed(options.time)
    if options.position or (
        options.speed is None and not _candidates(layout, "speed") and _candidates(layout, "position")
    ):
        yield "position", _listed(options.position)
    elif not is_none(options.speed):
        yield "speed", _listed(options.speed)
    torques = _listed(options.torque) if isinstance(options.torque, str) else list(options.torque or ())
    if (
        len(torques) == 1
        and not matches(layout, torques[0])
        and not matches(layout, torques[0].rpartition(":")[0])
    ):
        torques = re.split(r"(?<![:\d]),|,(?!\d+[a-zA-Z])", torques[0])  # the comma of "0,5Nm" stays
    # A stepper's current does not tell its torque.
    has_none = axis.motor == "stepper" and all(
        h.current or not h.signal for h in _candidates(layout, "torque")
    )
    if not any(map(is_none, torques)) and (torques or not has_none):
        yield "torque", torques
    if not is_none(options.accel):
        yield "accel", _listed(options.accel)


def _listed(option: str | None) -> list[str]:
    return [] if option is None else [option]


def _is_named(layout: Layout, heading: Heading, signal: Signal) -> bool:
    return heading.signal == signal or (signal == "time" and heading.index in layout.origin_days)


def _is_certain(layout: Layout, heading: Heading, signal: Signal) -> bool:
    is_plain = heading.index in layout.origin_days or (heading.signal == signal and heading.plain)
    return is_plain and own_unit(layout, heading, signal) is not None


def _candidates(layout: Layout, signal: Signal) -> list[Heading]:
    headings = [h for h in layout.headings if not (h.is_aside or (signal == "torque" and h.is_supply))]
    if signal == "time":
        headings = [heading for heading in headings if not is_row_count(layout, heading)]
    named = [heading for heading in headings if _is_named(layout, heading, signal)]
    # A current stands in for the torque only where no column is surely the torque itself.
    direct = [heading for heading in named if not heading.current]
    return (
        [heading for heading in named if heading.text.lower() in _OWN_NAMES]
        or (direct if len(direct) == 1 and _is_certain(layout, direct[0], signal) else named)
        or [heading for heading in headings if own_unit(layout, heading, signal)]
    )


def _pick(layout: Layout, signal: Signal, axis: Axis) -> list[Column]:
    candidates = sorted(_candidates(layout, signal), key=lambda heading: (heading.current, not heading.plain))
    if not candidates:
        raise DoubtError(_none_found(layout, signal, axis))
    if signal == "torque" and len(motors := twins(layout, candidates[0])) > 1:
        return _pick_motors(layout, motors, axis)
    first, unit = candidates[0], own_unit(layout, candidates[0], signal)
    if len(candidates) > 1:
        cause = f"{len(candidates)} columns could be it"
    elif not unit:
        cause = no_unit(first, signal)
    elif _is_certain(layout, first, signal):
        return [Column(signal, first, unit)]
    else:
        cause = f"{first.label} may be something else"
    choices = [option_for(heading, signal, layout) for heading in candidates[:MAX_SUGGESTIONS]]
    if len(candidates) > len(choices):
        choices.append("another of the columns below")
    text = advice(signal, cause, choices, _OTHERWISE["time"] if signal == "time" else "")
    if signal == "torque" and (alike := sum(h.unit == first.unit for h in candidates)) > 1:
        text += "\n    If they are of different motors, repeat --torque for each."
        text += f"\n    {motors_add_up(axis, alike)}" if axis.motor_count == 1 else ""
    raise DoubtError(text)


def _pick_motors(layout: Layout, motors: list[Heading], axis: Axis) -> list[Column]:
    labels = ", ".join(heading.label for heading in motors[:MAX_SUGGESTIONS])
    if len(motors) != axis.motor_count:
        raise DoubtError(
            f"  torque: {labels} seem to be of {len(motors)} motors.\n"
            f"    {motors_add_up(axis, len(motors))}\n"
            "    Only if the others drive other belts, name this belt's column with --torque."
        )
    columns = [Column("torque", h, unit) for h in motors if (unit := own_unit(layout, h, "torque"))]
    if len(columns) < len(motors):
        options = " ".join(option_for(heading, "torque", layout) for heading in motors)
        raise DoubtError(advice("torque", f"{labels} state no unit", [options]))
    return columns


def _none_found(layout: Layout, signal: Signal, axis: Axis) -> str:
    supplies = [h for h in layout.headings if h.is_supply and (h.current or own_unit(layout, h, "torque"))]
    if signal == "torque" and supplies:
        return (
            f"  torque: {supplies[0].label} is a supply current, which does not tell the torque."
            " Log the motor's current or its torque."
        )
    rising = rising_columns(layout) if signal == "time" else []
    counts = [h for h in layout.headings if signal == "time" and is_row_count(layout, h)]
    if counts and not rising:
        cause = f"{counts[0].label} counts the rows, and a row count is no time"
        return advice(signal, cause, [_OTHERWISE["time"]], "--time COL:UNIT, if another column is a clock")
    choices = [option_for(heading, signal, layout) for heading in rising[:MAX_SUGGESTIONS]]
    otherwise = "" if signal == "torque" and axis.motor == "servo" else _OTHERWISE.get(signal, "")
    return advice(signal, "no column is named like it", choices or [f"--{signal} COL:UNIT"], otherwise)
