"""What speaks against the columns that were chosen, before any row is judged."""

import re
from collections.abc import Iterator
from pathlib import Path

from beltguard._errors import InputError
from beltguard._logs.columns import Column, option_for
from beltguard._logs.headings import Heading
from beltguard._logs.layout import Layout
from beltguard._logs.options import LogOptions
from beltguard._logs.patterns import clocks_disagree, drive_column, own_clock
from beltguard._logs.units import Signal, parse_unit


def refuse_other_clocks(layout: Layout, columns: dict[Signal, Column], path: Path) -> None:
    """Where each channel has its own time column, one row need not be one moment."""
    time = columns["time"].heading if "time" in columns else None
    for signal, column in columns.items():
        clock = None if signal == "time" else own_clock(layout, time or layout.headings[0], column.heading)
        time = time or clock
        if clock and time and clocks_disagree(layout, time, clock):
            raise InputError(
                f"{path}: {column.heading.label} has its own time in column {clock.index + 1}, which differs"
                f" from column {time.index + 1}. If all the signals follow that time, give --time"
                f" {clock.index + 1}:UNIT. If not, export them on one time base."
            )


def choice_warnings(layout: Layout, columns: dict[Signal, Column], options: LogOptions) -> Iterator[str]:
    if drives := drive_column(layout):
        yield (
            f"the values in {drives.label} take turns, so the rows seem to be of several drives. They were"
            " judged as one drive's, which spoils derived acceleration and the trip."
            " Keep only the rows of this axis."
        )
    unused = [heading for heading in layout.headings if heading.signal == "accel"]
    if unused and "accel" not in columns and options.accel is None:
        yield (
            f"the column {unused[0].label} was not used, and acceleration was derived from the speed."
            f" To use a column, add for example {option_for(unused[0], 'accel', layout)}."
        )
    if options.torque is None:
        if "torque" not in columns:
            yield "the log has no torque column, so it was judged as a stepper's: by speed and acceleration."
        elif _may_be_the_supplys(current := columns["torque"].heading, layout):
            yield (
                f"{current.label} was taken for the motor's current, but may be the supply's, which is far"
                f" lower at low speed. If it is the motor's, say so: {option_for(current, 'torque', layout)}."
            )
    for signal, column in columns.items():
        headed = parse_unit(column.heading.unit, signal)
        if headed and headed.basis != "counts" and abs(column.unit.size) != abs(headed.size):
            yield f"{column.heading.label} was read in {column.unit.text}, not in its heading's unit."
    bases = {column.unit.basis for column in columns.values()}
    if options.pole_pairs and "electrical" not in bases:
        yield "--pole-pairs was not used, since no column is in erpm."
    if options.torque_constant_nm_a and "current" not in bases:
        yield "--torque-constant was not used, since no column is in A or mA."


def _may_be_the_supplys(heading: Heading, layout: Layout) -> bool:
    """A current that is not called the motor's, in a log that has a voltage too."""
    return (
        heading.current
        and not re.search("motor|rotor|q", heading.name, re.IGNORECASE)
        and any(other.unit == "V" or "volt" in other.text.lower() for other in layout.headings)
    )
