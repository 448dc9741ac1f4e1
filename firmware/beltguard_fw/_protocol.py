"""The serial protocol's numbers and layouts, for the host and the controller. See docs/protocol.md."""

from ._compat import const

VERSION = const(1)

HEADER = "<BIH"  # command or result, session, sequence number
HEADER_BYTES = const(7)
MAX_PAYLOAD = const(150)  # so that a frame fits the smallest receive and transmit buffers, 256 bytes
MAX_AXES = const(8)
MAX_NAME_BYTES = const(32)
MAX_RECORD_BYTES = const(8192)
MAX_CREDIT = const(16)  # frames: fewer bytes than a PC buffers for a program that has stopped reading

# Commands. From EXTENSIONS on they belong to whoever calls Link.extend.
HELLO = const(0)
STATUS = const(1)
AXIS = const(2)
IMAGE = const(3)
READ = const(4)
STAGE = const(5)
COMMIT = const(6)
REMOVE = const(7)
RESET = const(8)
WATCH = const(9)
ECHO = const(10)
EXTENSIONS = const(64)

# Results.
OK = const(0)
NO_SESSION = const(1)
UNKNOWN_COMMAND = const(2)
BAD_REQUEST = const(3)
FAILED = const(4)
MOVING = const(5)
LOCKED = const(6)
UNKNOWN_AXIS = const(7)
FULL = const(8)
BAD_IMAGE = const(9)
UNITS_DIFFER = const(10)
HOLDING = const(11)
SAMPLES = const(128)  # no result, but telemetry

# Requests.
READ_REQUEST = "<BBI"  # axis; image, or TRIP_RECORD; offset
TRIP_RECORD = const(255)
STAGE_REQUEST = "<HH"  # size of the record, offset; then bytes
COMMIT_REQUEST = "<IB"  # CRC-32 of the record, insist on its units
WATCH_REQUEST = "<BBH"  # axis, frames of credit, every how many ticks (0: stop)

# Replies. Those with text end in it.
HELLO_REPLY = "<BBB"  # protocol version, image version, axes; then five lines of text
STATUS_REPLY = "<BBHII"  # bits, axes, errno of a failed save, damaged frames, dropped samples
AXIS_REPLY = "<BBBHHIIII5I"  # see Commands._axis; then the last sample and the name
IMAGE_REPLY = "<BBBHI"  # state, unsaved, torque shift, record's size, checksum; then scales and name
SAMPLES_HEADER = "<BBI"  # axis, torque shift, first tick; then samples
SAMPLE = "<6i"  # speed, torque, accel, applied, load, limit with the flags in its lowest bits
SAMPLE_BYTES = const(24)
FLAG_BITS = const(511)

# Bits of STATUS.
IS_LOCKED = const(1)
IS_SAFE = const(2)
IS_UNSAVED = const(4)
IS_OPEN = const(8)
IS_TEST_MODE = const(16)
IS_FLASH_DAMAGED = const(32)
IS_VIPER_WRONG = const(64)
IS_VIPER_TOO_LARGE = const(128)

# Bits of AXIS.
IS_MOVING = const(1)
IS_TICKING = const(2)
IS_CAPTURING = const(4)
IS_TRIP_UNSAVED = const(8)

# States of an image.
VALID = const(0)
MISSING = const(1)
DAMAGED = const(2)
NEWER = const(3)
WRONG_UNITS = const(4)

# Stored records.
AXIS_RECORD = "<IBH"  # waiver of the units, bytes of name, bytes of image; then name, image, source
AXIS_RECORD_BYTES = const(7)
LATCH = "<IH"  # number of the last trip; its flags, or 0 once it is reset
LATCH_BYTES = const(6)
TRIP_HEADER = "<IHHBI"  # number, flags, place of the trip's sample, torque shift, checksum; scales; samples
TRIP_HEADER_BYTES = const(13)
SCALES_BYTES = const(32)


class Refused(Exception):
    """Raised with a result, and perhaps a text, by a command that has changed nothing."""
