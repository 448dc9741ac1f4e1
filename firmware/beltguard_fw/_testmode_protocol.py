"""Test mode's numbers and layouts, for the host and the controller. See docs/hil.md."""

from ._compat import const

# Commands.
LOAD = const(64)
FEED = const(65)
LIMITS = const(66)
AGE = const(67)
STATE = const(68)
TIME = const(69)
HEAP = const(70)
RUN = const(71)
PROGRESS = const(72)
ORDER = const(73)
STEP = const(74)
TIME_STEPS = const(75)
TIME_POLLS = const(76)
FEED_STORED = const(77)

# A result beside those of _protocol.py: the command would hold up a control loop that is in use.
NOT_IDLE = const(64)

MAX_TICKS = const(12)  # in one request
MAX_STEPS = const(6)  # as many as one reply holds
MAX_IMAGE_BYTES = const(2048)
MAX_RUN_US = const(120_000_000)
SCRATCH_AXIS = const(255)  # in the header of its telemetry
SCRATCH_NAME = "hil-scratch"  # of the only stored axis that can be fed

# Requests.
LOAD_REQUEST = "<HH"  # size of the image, offset; then bytes
INPUTS = "<3i"  # speed, torque, accel
RUN_REQUEST = "<IH"  # period in µs, ticks; then inputs
ORDER_REQUEST = "<3i"  # kind, position, speed
STEP_INPUTS = "<2i"  # position, torque

# The kinds of order.
MOVE_TO = const(0)
RUN_AT = const(1)
STOP = const(2)

# Bits of the byte that starts a FEED.
ESTIMATE = const(1)
RESET_EACH = const(2)

# Replies.
VERDICT = "<iiHH"  # applied, accel, flags, trip
LIMITS_REPLY = "<3i"  # torque_limit, accel_min, accel_max
STATE_REPLY = "<IIHI"  # last tick, overloaded ticks, trip, ticks_us
PROGRESS_REPLY = "<6I"  # ticks done, ticks left, elapsed µs, longest pause in µs, ticks and µs to the trip
STEP_REPLY = "<4i3HB"  # applied, speed, next target, its accel, utilisation, flags, trip, is_moving
POLLS_REPLY = "<3I"  # polls, their µs in all, the longest
