"""What a column's unit is worth at the motor shaft, on this axis."""

from beltguard._axis import Axis
from beltguard._errors import InputError
from beltguard._logs.columns import Column
from beltguard._logs.layout import Layout
from beltguard._logs.options import LogOptions
from beltguard._logs.picking import twins


def scale_of(column: Column, columns: list[Column], layout: Layout, axis: Axis, options: LogOptions) -> float:
    """In s, rpm, turns, Nm or rpm/s."""
    size, basis = column.unit.size, column.unit.basis
    if basis == "belt":
        return size / axis.m_s_per_rpm / (60 if column.signal == "position" else 1)
    if basis == "force":
        # A lone force is that of all the motors together.
        is_one_motors = (
            max(len(twins(layout, column.heading)), sum(c.signal == "torque" for c in columns)) > 1
        )
        return size * axis.nm_per_n * (axis.motor_count if is_one_motors else 1)
    if basis == "counts":
        return size * _count(column, axis)
    if basis == "electrical":
        if not options.pole_pairs:
            raise InputError(f"{column} is electrical. Add the motor's --pole-pairs N (half its magnets).")
        return size / options.pole_pairs
    if basis == "current":
        if not (constant := options.torque_constant_nm_a or axis.units.torque_constant_nm_a):
            raise InputError(
                f"{column} is a current. Add --torque-constant NM_A, in Nm per ampere of that same current"
                " (RMS and peak differ by 41 %). It must be the motor's current, not the supply's."
            )
        return size * constant
    return size


def _count(column: Column, axis: Axis) -> float:
    units = axis.units
    if column.signal != "position":
        counts = {"speed": units.rpm_per_count, "torque": units.nm_per_count, "accel": units.rpm_s_per_count}
        return counts[column.signal]
    if not units.counts_per_rev:
        raise InputError(
            f"{column} needs counts_per_rev in the axis file's [units]. Add it, or give the size of a count"
            " as the unit, such as 0.09deg for 4000 counts a turn."
        )
    return 1 / units.counts_per_rev
