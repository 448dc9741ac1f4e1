"""Where each word lies in the guard's two arrays, the table and the state.

Forces are in force units: torque counts shifted left until the limit at standstill has at least 24 bits.
Every term of a tick stays below 2**29, so the sum of two is still a small integer on a 32-bit port.
"""

from enum import IntEnum, auto

MAX_COUNT = 0x3FFFFFFF  # inputs span ±MAX_COUNT
MAX_TERM = (1 << 29) - 1
MAX_SHIFT = 28
TICK_MASK = (1 << 29) - 1  # tick numbers wrap
SLOPE_BITS = 4


class Table(IntEnum):
    """An image, unfolded so that a tick only has to look things up. docs/architecture.md has the details."""

    # The image's constants, in the image's order.
    TOP_SPEED = 0
    STILL_SPEED = auto()
    TORQUE_SHIFT = auto()
    MASS_SHIFT = auto()
    MASS_GAIN = auto()
    ROTOR_SHIFT = auto()
    ROTOR_GAIN = auto()
    STATIC_UP = auto()
    STATIC_DOWN = auto()
    WARN_1024THS = auto()
    TRIP_LEVEL = auto()
    TRIP_CAUSES = auto()
    CLAMPS = auto()
    ZERO_ON_TRIP = auto()
    PLAN_SHIFT = auto()
    PLAN_GAIN = auto()
    PLAN_UP = auto()
    PLAN_DOWN = auto()
    HALF_WINDOW = auto()
    SUM_SHIFT = auto()
    OUT_SHIFT = auto()
    OUT_GAIN = auto()

    # Derived by the loader. A clip is the greatest input that keeps its term within MAX_TERM.
    TORQUE_CLIP = auto()
    MASS_CLIP = auto()
    ROTOR_CLIP = auto()
    DRAG = auto()
    SPEED_SHIFT = auto()
    FINE_TOP = auto()
    FINE_SHIFT = auto()
    COARSE_SHIFT = auto()
    INDEX = auto()


# The index has a byte for each bucket of speeds: the number of the first segment there. Rows are dense at
# low speeds, so the first 17 coarse buckets are split into fine ones, an eighth as wide.
FINE_BUCKETS = 17 * 8
INDEX_BYTES = FINE_BUCKETS + 256 - 16
FINE_INDEX = 4 * Table.INDEX  # in bytes
COARSE_INDEX = FINE_INDEX + FINE_BUCKETS - 17  # in bytes, of where coarse bucket 0 would be
SEGMENTS = Table.INDEX + INDEX_BYTES // 4


class Segment(IntEnum):
    """A straight piece of the limit curve."""

    END_SPEED = 0
    END_LIMIT = auto()
    SLOPE = auto()
    KIND = auto()  # the flag of the limit that binds
    SEGMENT_WORDS = auto()


class State(IntEnum):
    """What a guard remembers. The ring has two banks: a trip freezes one, and ticks go on in the other."""

    TICK = 2  # the number of the last tick. Words 0 and 1 are the link to the table
    SAMPLE = auto()  # where that tick's sample is
    BANK = auto()  # where the live bank is
    BANK_FLIP = auto()  # exclusive-or with this gives the other one
    RING_MASK = auto()
    AFTERMATH = auto()  # how many ticks after a trip the ring keeps
    FREEZING = auto()  # ticks until the banks change, after a trip
    TRIP = auto()
    TRIP_TICK = auto()
    LEVEL = auto()  # 2 up on an overload, 1 down otherwise
    CRASHES = auto()  # ticks in a row at twice the limit
    PEAK = auto()  # in 1024ths of the limit
    MOVED = auto()  # set by the tick, cleared by whoever watches for standstill
    COUNTERS = auto()  # one for each combination of causes, so that a tick counts only once
    RING = COUNTERS + 16  # type: ignore[operator]


class Sample(IntEnum):
    """One tick in the ring."""

    AT_TICK = 0
    AT_SPEED = auto()
    AT_TORQUE = auto()
    AT_ACCEL = auto()
    AT_APPLIED = auto()
    AT_LOAD = auto()  # the belt force
    AT_LIMIT = auto()
    AT_FLAGS = auto()
    SAMPLE_WORDS = auto()
