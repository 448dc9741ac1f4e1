"""The bits of `Guard.flags()` and `Guard.trip()`. They travel over the link and are stored in flash."""

from ._compat import const

WARN = const(1)

# Overloads.
TORQUE = const(2)
ACCEL = const(4)
SHOCK = const(8)
OVERSPEED = const(16)
OVERLOAD = const(TORQUE | ACCEL | SHOCK | OVERSPEED)

# Which limit binds.
TOOTH = const(32)
TENSION = const(64)
SLACK = const(128)
NO_IMAGE = const(256)
