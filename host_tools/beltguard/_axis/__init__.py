"""An axis: its file, the checks on it, and the limits that follow from it."""

from beltguard._axis.elastic import rigid_warnings, span_lengths_mm, stiffness_n_mm, torque_ramp_s
from beltguard._axis.limits import LimitPoint, Limits, axis_limits
from beltguard._axis.model import Axis, LimitKind, Mechanics, with_drive
from beltguard._axis.motion import motion_profile
from beltguard._axis.reader import load_axis, parse_axis
from beltguard._axis.schema import Layout, Motor
from beltguard._axis.settings import GuardSettings, Units
from beltguard._axis.starters import axis_template

__all__ = [
    "Axis",
    "GuardSettings",
    "Layout",
    "LimitKind",
    "LimitPoint",
    "Limits",
    "Mechanics",
    "Motor",
    "Units",
    "axis_limits",
    "axis_template",
    "load_axis",
    "motion_profile",
    "parse_axis",
    "rigid_warnings",
    "span_lengths_mm",
    "stiffness_n_mm",
    "torque_ramp_s",
    "with_drive",
]
