"""What speaks against the columns that were chosen, before any row is judged."""

import re
from collections.abc import Iterator
from pathlib import Path

from beltguard._axis import Axis
from beltguard._errors import InputError
from beltguard._logs.columns import Column, option_for
from beltguard._logs.headings import Heading
from beltguard._logs.layout import Layout
from beltguard._logs.options import LogOptions
from beltguard._logs.patterns import clocks_disagree, drive_column, is_row_count, own_clock
from beltguard._logs.picking import motors_add_up, twins
from beltguard._logs.units import parse_unit


def refuse_other_clocks(layout: Layout, columns: list[Column], path: Path) -> None:
    """Where each channel has its own time column, one row need not be one moment."""
    time = next((column.heading for column in columns if column.signal == "time"), None)
    for column in columns:
        clock = (
            None if column.signal == "time" else own_clock(layout, time or layout.headings[0], column.heading)
        )
        time = time or clock
        if clock and time and clocks_disagree(layout, time, clock):
            raise InputError(
                f"{path}: {column.heading.label} has its own time in column {clock.index + 1}, which differs"
                f" from column {time.index + 1}. If all the signals follow that time, give --time"
                f" {clock.index + 1}:UNIT. If not, export them on one time base."
            )


def choice_doubts(layout: Layout, columns: list[Column], options: LogOptions, axis: Axis) -> Iterator[str]:
    if axis.motor == "servo" and not (options.torque or any(c.signal == "torque" for c in columns)):
        yield "the log has no torque, without which a servo's belt force is not known. Record the torque too."
    for column in columns:
        heading = column.heading
        in_seconds = column.signal == "time" and column.unit.size >= 1
        if in_seconds and is_row_count(layout, heading):
            yield f"{heading.label} counts the rows, and a row count is no time. Give --dt SECONDS."


def choice_warnings(layout: Layout, columns: list[Column], options: LogOptions, axis: Axis) -> Iterator[str]:
    signals = {column.signal for column in columns}
    if drives := drive_column(layout):
        yield (
            f"the values in {drives.label} take turns, so the rows seem to be of several drives. They were"
            " judged as one drive's, which spoils derived acceleration and the trip."
            " Keep only the rows of this axis."
        )
    unused = [heading for heading in layout.headings if heading.signal == "accel"]
    if unused and "accel" not in signals and options.accel is None and not axis.motor:
        yield (
            f"the column {unused[0].label} was not used, and acceleration was derived from the speed."
            f" To use a column, add for example {option_for(unused[0], 'accel', layout)}."
        )
    if not signals & {"speed", "position"}:
        yield "without a speed, every row was judged against the limit at top speed. Overspeed goes unseen."
    yield from _torque_warnings(layout, [c for c in columns if c.signal == "torque"], options, axis)
    yield from _motor_warnings(layout, columns, axis)
    for column in columns:
        headed = parse_unit(column.heading.unit, column.signal)
        if headed and headed.basis != "counts" and abs(column.unit.size) != abs(headed.size):
            yield f"{column.heading.label} was read in {column.unit.text}, not in its heading's unit."
    bases = {column.unit.basis for column in columns}
    if options.pole_pairs and "electrical" not in bases:
        yield "--pole-pairs was not used, since no column is in erpm."
    if options.torque_constant_nm_a and "current" not in bases:
        yield "--torque-constant was not used, since no column is in A or mA."


def _torque_warnings(layout: Layout, torques: list[Column], options: LogOptions, axis: Axis) -> Iterator[str]:
    if not torques:
        if not (options.torque or axis.motor):
            yield "the log has no torque column, so it was judged as a stepper's: by speed and acceleration."
        elif options.torque and axis.motor == "servo":
            yield "without its torque, this servo was judged as a stepper, so a jam goes unseen."
        return
    for column in torques:
        heading = column.heading
        if heading.is_supply and (heading.current or column.unit.basis == "current"):
            yield (
                f"{heading.label} seems to be a supply current, which is far below the motor's at low speed,"
                " so an overload may go unseen. Choose the motor's current."
            )
        elif not options.torque and _may_be_the_supplys(heading, layout):
            yield (
                f"{heading.label} was taken for the motor's current, but may be the supply's, which is far"
                f" lower at low speed. If it is the motor's, say so: {option_for(heading, 'torque', layout)}."
            )


def _motor_warnings(layout: Layout, columns: list[Column], axis: Axis) -> Iterator[str]:
    torques = [column for column in columns if column.signal == "torque"]
    # Motors that each have a speed of their own are most likely on other axes.
    has_speeds = any(len(twins(layout, c.heading)) > 1 for c in columns if c.signal in ("speed", "position"))
    if not torques or (has_speeds and axis.motor_count == 1):
        return
    motors = twins(layout, torques[0].heading)
    if left_out := [heading for heading in motors if heading not in [column.heading for column in torques]]:
        remedy = f"Add {option_for(left_out[0], 'torque', layout)} if it is this axis's."
        remedy = remedy if len(torques) < axis.motor_count else motors_add_up(axis, len(motors))
        yield f"{left_out[0].label} seems to be another motor's, and was not judged. {remedy}"


def _may_be_the_supplys(heading: Heading, layout: Layout) -> bool:
    """A current that is not called the motor's, in a log that has a voltage too."""
    return (
        heading.current
        and not re.search("motor|rotor|q", heading.name, re.IGNORECASE)
        and any(other.unit == "V" or "volt" in other.text.lower() for other in layout.headings)
    )
