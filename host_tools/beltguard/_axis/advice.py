"""Warnings where an axis runs at speeds that its belt's vendor rates, but advises against."""

import math

from beltguard._axis.model import Axis
from beltguard._axis.remarks import Remarks


def advised_pulley_teeth(axis: Axis) -> int:
    """The fewest that the vendor advises for the rated pulley at top speed. 0 where it gives no advice."""
    advice, top_rpm = axis.belt.advice, axis.top_speed_rpm * axis.table_rpm_per_motor_rpm
    return (advice.pulley_teeth(top_rpm) or 0) if advice else 0


def warn_of_advice(axis: Axis, remarks: Remarks) -> None:
    advice, teeth = axis.belt.advice, axis.geometry.rated.teeth
    if not (advice and teeth):
        return
    top_rpm = axis.top_speed_rpm * axis.table_rpm_per_motor_rpm
    advised_teeth = advised_pulley_teeth(axis)
    # A pulley that is too small at every speed has its warning from the checks on bending.
    if teeth < advised_teeth and (advised_rpm := advice.fastest_rpm(teeth)):
        remarks.warn(
            f"the vendor advises a pulley of {teeth} teeth up to {advised_rpm:g} rpm, and this one may reach "
            f"{top_rpm:.0f} rpm. For the belt's full life, use {advised_teeth} teeth, or set "
            f"max_speed_rpm = {math.floor(advised_rpm / axis.table_rpm_per_motor_rpm)} in [drive]."
        )
    columns = axis.belt.pulley_ratings.columns_beside(teeth) if axis.belt.pulley_ratings else ()
    if spans := advice.shorter_life_rpm([column.teeth for column in columns], top_rpm):
        speeds = " and ".join(
            f"at {slow:g} rpm" if slow == fast else f"from {slow:g} to {fast:.0f} rpm" for slow, fast in spans
        )
        remarks.warn(
            f"the vendor expects a shorter life of a belt that works at its rating on {teeth} teeth "
            f"{speeds}. If the axis works hard there for long, raise belt.service_factor."
        )
