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
# A sample's flags also say which table judged it: its torque shift, and its place among an axis's images.
SHIFT_LABEL = 16
IMAGE_LABEL = 21
RING_TICKS = 256  # that an estimator or an observer remembers

# A *factor word* is a small float. It stands for gain / 2**GAIN_BITS * 2**(exponent - UNIT_EXPONENT), and
# holds the exponent above the gain.
GAIN_BITS = 15
GAIN_MASK = (1 << GAIN_BITS) - 1
UNIT_EXPONENT = 30

MAX_POSITION_STEP = (1 << 20) - 1  # in one tick
LEAST_GATE = 3  # position counts. An encoder's own steps stay below this
MAX_PLAN_SPEED = (1 << 28) - 1
MAX_TAPS = 32
WEIGHT_BITS = 14  # the weights add up to 2**this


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
    STEP_SHIFT = auto()  # the estimator's sums leave the top speed 19 bits
    SUM_CLIP = auto()
    SUM_GATE = auto()  # a speed that stands out by more than this is wrong

    # The observer's constants, in the order of an image of version 2. Positions are in counts.
    MOTOR = auto()  # 0 for a rigid belt, 1 for a servo and 2 for a stepper
    TOP_STEP = auto()  # counts a tick at top speed; 0 without counts_per_rev
    WINDOW = auto()  # the bend is the distance in so many ticks, less that in as many before
    SPEED_WINDOW = auto()
    STEP_GATE = auto()  # a position that stands out by more than this is wrong
    IMPULSE_SHIFT = auto()  # keeps the sums of a servo's torques within 28 bits
    SPEED_FACTOR = auto()  # from the distance in SPEED_WINDOW to speed counts
    ACCEL_FACTOR = auto()  # from the bend to acceleration counts
    IMPULSE_FACTOR = auto()  # from the torques' sum over the bend's ticks to force units
    INERTIA_FACTOR = auto()  # a servo: from the bend to the force that accelerates the rotor
    SPRING_FACTOR = auto()  # a stepper: from a count of stretch to force units
    RINGING_FACTOR = auto()  # the square of the ringing's radians a tick
    DAMPING_FACTOR = auto()  # the share of the swing's rate that a tick takes away

    PLAN = auto()  # where the plan is, behind the segments; 0 if the image has none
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
    KIND = auto()  # the flag of the limit that binds, and the table's labels
    SEGMENT_WORDS = auto()


class Plan(IntEnum):
    """The planner's constants. The weights follow them, and then the bands. planner.py explains the units."""

    FRACTION_BITS = 0  # of a speed. They depend on the units alone, so all images of an axis agree
    BLOCK_BITS = auto()  # a block has 2**this ticks
    TAPS = auto()  # how many weights there are
    PERIOD = auto()  # of the ringing, in ticks
    DWELL = auto()  # blocks at rest before the motion turns round
    TO_SPEED = auto()  # factor words: to speed counts,
    TO_ACCEL = auto()  # from a block's rise in speed to acceleration counts,
    FROM_SPEED = auto()  # and from speed counts
    CRUISE_SPEED = auto()
    LAST_BRAKE = auto()  # a change of speed that any block may have
    BANDS = auto()
    DISTANCE_BITS = auto()  # the fraction bits of a braking distance
    ROOT_SHIFT = auto()  # leaves a speed 15 bits, so that it can be squared
    SQUARE_EXPONENT = auto()  # turns a band's acceleration into the gain in that square for each distance
    WEIGHTS = auto()


class Band(IntEnum):
    """A range of speeds with one limit for each sign of acceleration. Each limit follows its distance."""

    START = 0  # its lowest speed
    BRAKE_UP = auto()  # the distance in which a positive acceleration stops the axis from that speed
    UP = auto()  # a factor word: the gain in speed each tick
    BRAKE_DOWN = auto()
    DOWN = auto()
    BAND_WORDS = auto()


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
    TRIP_FLAGS = auto()  # of that tick, with its labels. A reset leaves both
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
