"""The planner's tick: the quickest motion that the belt allows, smoothed so that the load does not ring.

The *raw* motion is planned once a *block* of ticks, from the order and the plan's bands. A weighted mean of
its last speeds gives the smoothed speed at the block's end, and each tick takes an even share of the change.
Every remainder is carried, so the smoothed motion covers exactly the raw motion's distance.

Speeds are counts a tick with FRACTION_BITS. The same number is the block's distance, with BLOCK_BITS fewer.
"""

from enum import IntEnum, auto
from typing import TYPE_CHECKING

from . import Hot, Words, once_a_tick, signed
from .arithmetic import clamp, rescale, scale, square_root
from .layout import (
    GAIN_BITS,
    MAX_COUNT,
    MAX_PLAN_SPEED,
    MAX_TAPS,
    MAX_TERM,
    WEIGHT_BITS,
    Band,
    Plan,
    State,
    Table,
)

if TYPE_CHECKING:
    from .._guard import Guard

WEIGHT_MASK = (1 << WEIGHT_BITS) - 1
FAR = (1 << 28) - 1  # half a distance that is beyond any braking


class Order(IntEnum):
    NONE = 0
    STOP = auto()
    RUN = auto()
    MOVE = auto()


class Motion(IntEnum):
    """What a planner remembers."""

    # The next order. Its kind is written last, and cleared by the step that takes it.
    NEXT_ORDER = 2
    NEXT_TARGET = auto()
    NEXT_SPEED = auto()
    NEXT_TRIP_TICK = auto()
    NEXT_STOPS = auto()
    STOPS = auto()  # counts the calls of `stop`. A step only reads it, so none is lost
    ORDER = auto()  # NONE at rest
    TARGET = auto()
    ORDERED_SPEED = auto()  # in speed counts
    TRIP_SEEN = auto()  # the guard's last trip when the order was given
    STOPS_SEEN = auto()
    RAW_POSITION = auto()
    RAW_FRACTION = auto()
    RAW_WAY = auto()  # +1 or -1: the last direction
    QUIET = auto()  # blocks since the raw motion last moved
    WEIGHT_CARRY = auto()
    POSITION = auto()
    FRACTION = auto()
    SPEED = auto()
    START_SPEED = auto()  # of this block
    RISE = auto()  # of the speed, over this block
    RISE_CARRY = auto()
    PHASE = auto()  # ticks of this block that are done
    PLACE = auto()  # of the last raw speed
    RAW_SPEEDS = auto()
    # A copy of the plan's first words, which must not change during a move.
    SHAPE = RAW_SPEEDS + MAX_TAPS  # type: ignore[operator]
    MOTION_WORDS = SHAPE + Plan.WEIGHTS + MAX_TAPS


class Move(Hot):
    _guard: "Guard"

    @once_a_tick
    def step(self) -> int:
        state = self._state
        if not state[Motion.PHASE] and state[Motion.NEXT_ORDER] | state[Motion.ORDER]:
            guard = self._guard._state
            table = self._guard._table
            plan = table[Table.PLAN]
            take_order(state, guard, table, plan)
            if state[Motion.ORDER]:
                plan_block(state, table, plan)
        if state[Motion.ORDER]:
            advance(state)
        return signed(state[Motion.POSITION])

    def speed(self) -> int:
        state = self._state
        speed = signed(state[Motion.SPEED])
        return scale(speed, state[Motion.SHAPE + Plan.TO_SPEED])

    def accel(self) -> int:
        state = self._state
        rise = signed(state[Motion.RISE])
        return scale(rise, state[Motion.SHAPE + Plan.TO_ACCEL])

    def is_moving(self) -> bool:
        return self._state[Motion.NEXT_ORDER] | self._state[Motion.ORDER] != 0


def take_order(state: Words, guard: Words, table: Words, plan: int) -> None:
    order = state[Motion.NEXT_ORDER]
    if order:
        if not state[Motion.ORDER] and plan:
            start(state, table, plan)
        if state[Motion.ORDER] or plan:
            state[Motion.ORDER] = order
        state[Motion.NEXT_ORDER] = Order.NONE  # first, so that an order which comes meanwhile stays
        state[Motion.TARGET] = state[Motion.NEXT_TARGET]
        state[Motion.ORDERED_SPEED] = state[Motion.NEXT_SPEED]
        state[Motion.TRIP_SEEN] = state[Motion.NEXT_TRIP_TICK]
        state[Motion.STOPS_SEEN] = state[Motion.NEXT_STOPS]
    # A trip ends the order, even one that was reset before this block began.
    has_tripped = guard[State.TRIP] | guard[State.TRIP_TICK] ^ state[Motion.TRIP_SEEN]
    if state[Motion.ORDER] and (has_tripped or state[Motion.STOPS] != state[Motion.STOPS_SEEN] or not plan):
        state[Motion.ORDER] = Order.STOP


def start(state: Words, table: Words, plan: int) -> None:
    """From rest, in the middle of a count, with the shape of the image in use."""
    at = Plan.WEIGHTS + table[plan + Plan.TAPS]
    while at:
        at -= 1
        state[Motion.SHAPE + at] = table[plan + at]
    state[Motion.RAW_POSITION] = state[Motion.POSITION]
    state[Motion.RAW_FRACTION] = 0
    state[Motion.FRACTION] = 1 << table[plan + Plan.FRACTION_BITS] >> 1
    state[Motion.QUIET] = MAX_TAPS + 1


def plan_block(state: Words, table: Words, plan: int) -> None:
    last = signed(state[Motion.RAW_SPEEDS + state[Motion.PLACE]])
    if plan:
        wanted = wanted_speed(state, table, plan)
        speed = approach(state, table, plan, last, wanted)
    else:  # the image has gone, so the brake of the last one must do
        wanted = 0
        brake = state[Motion.SHAPE + Plan.LAST_BRAKE]
        speed = last - clamp(last, brake)
    if speed:
        state[Motion.RAW_WAY] = 1 if speed > 0 else -1
        state[Motion.QUIET] = 0
    elif state[Motion.QUIET] <= MAX_TAPS:
        state[Motion.QUIET] += 1
    if not wanted and state[Motion.QUIET] > state[Motion.SHAPE + Plan.TAPS]:
        come_to_rest(state)
    else:
        bits = state[Motion.SHAPE + Plan.FRACTION_BITS] - state[Motion.SHAPE + Plan.BLOCK_BITS]
        travel(state, Motion.RAW_POSITION, speed, bits)
        smooth(state, speed)


def come_to_rest(state: Words) -> None:
    state[Motion.RISE] = 0
    at = MAX_TAPS
    while at:  # the next move may have more taps
        at -= 1
        state[Motion.RAW_SPEEDS + at] = 0
    state[Motion.ORDER] = Order.NONE


def distance_left(state: Words, bits: int) -> int:
    """From the raw position to the target, in counts with so many fraction bits. It saturates."""
    target = signed(state[Motion.TARGET])
    here = signed(state[Motion.RAW_POSITION])
    half = (target >> 1) - (here >> 1)
    whole = 2 * clamp(half, FAR) + (target & 1) - (here & 1)
    shift = bits - state[Motion.SHAPE + Plan.FRACTION_BITS] + state[Motion.SHAPE + Plan.BLOCK_BITS]
    fraction = state[Motion.RAW_FRACTION]
    return rescale(whole, bits, MAX_TERM) - rescale(fraction, shift, MAX_TERM)


def wanted_speed(state: Words, table: Words, plan: int) -> int:
    """The order's speed, or less where it is time to brake."""
    if state[Motion.ORDER] == Order.STOP:
        return 0
    ordered = signed(state[Motion.ORDERED_SPEED])
    speed = clamp(ordered, table[Table.TOP_SPEED])
    speed = from_speed_counts(state, speed)
    speed = clamp(speed, table[plan + Plan.CRUISE_SPEED])
    if state[Motion.ORDER] == Order.RUN:
        return speed
    bits = state[Motion.SHAPE + Plan.FRACTION_BITS] - state[Motion.SHAPE + Plan.BLOCK_BITS]
    left = distance_left(state, bits)
    way = Band.BRAKE_DOWN if left > 0 else Band.BRAKE_UP
    speed = min(max(speed, 1), stoppable_speed(state, table, plan, way))
    return clamp(left, speed)


def from_speed_counts(state: Words, counts: int) -> int:
    """A factor has only 15 bits, so a second pass converts what the first has missed."""
    speed = scale(counts, state[Motion.SHAPE + Plan.FROM_SPEED])
    speed = clamp(speed, MAX_PLAN_SPEED)
    counts -= scale(speed, state[Motion.SHAPE + Plan.TO_SPEED])
    counts = scale(counts, state[Motion.SHAPE + Plan.FROM_SPEED])
    return speed + clamp(counts, MAX_PLAN_SPEED)


def find_band(table: Words, plan: int, column: int, value: int) -> int:
    """The last band whose word in this column is at most the value. The first band's word is 0."""
    bands = plan + Plan.WEIGHTS + table[plan + Plan.TAPS]
    low = 0
    high = table[plan + Plan.BANDS]
    while high - low > 1:
        middle = low + high >> 1
        if table[bands + middle * Band.BAND_WORDS + column] <= value:
            low = middle
        else:
            high = middle
    return bands + low * Band.BAND_WORDS


def derated(state: Words, table: Words, plan: int, value: int) -> int:
    """Three quarters, for the rest of a move that was shaped for a load which rang faster."""
    if table[plan + Plan.PERIOD] > state[Motion.SHAPE + Plan.PERIOD]:
        return value - (value >> 2)
    return value


def speed_change(state: Words, table: Words, plan: int, factor: int) -> int:
    """What a band's acceleration gives in one block."""
    change = scale(1 << state[Motion.SHAPE + Plan.BLOCK_BITS], factor)
    change = min(change, MAX_PLAN_SPEED)
    return derated(state, table, plan, change)


def stoppable_speed(state: Words, table: Words, plan: int, way: int) -> int:
    """From which whole blocks of braking end on the target. The speed's square is linear in the distance."""
    left = distance_left(state, table[plan + Plan.DISTANCE_BITS])
    left = abs(left)
    left = derated(state, table, plan, left - (left >> 6))  # so that braking has a little in hand
    band = find_band(table, plan, way, left)
    brake = table[band + way + 1]
    root = table[band + Band.START] >> table[plan + Plan.ROOT_SHIFT]
    gained = scale(
        left - table[band + way], brake + (signed(table[plan + Plan.SQUARE_EXPONENT]) << GAIN_BITS)
    )
    gained = min(gained, MAX_COUNT - root * root)
    root = square_root(root * root + gained)
    change = speed_change(state, table, plan, brake)
    return max((root << table[plan + Plan.ROOT_SHIFT]) - (change >> 1), change)


def approach(state: Words, table: Words, plan: int, speed: int, wanted: int) -> int:
    """The next raw speed: as near to the wanted one as the acceleration limit at its own size allows."""
    if wanted ^ signed(state[Motion.RAW_WAY]) < 0 and state[Motion.QUIET] < table[plan + Plan.DWELL]:
        wanted = 0  # friction that turns round at full acceleration would set the load ringing
    way = 1 if wanted > speed else -1
    column = Band.UP if wanted > speed else Band.DOWN
    reached = abs(speed)
    band = find_band(table, plan, Band.START, reached)
    change = speed_change(state, table, plan, table[band + column])
    reached = abs(speed + way * change)
    band = find_band(table, plan, Band.START, reached)
    change = speed_change(state, table, plan, table[band + column])
    return speed + clamp(wanted - speed, change)


def smooth(state: Words, speed: int) -> None:
    """Aim this block at the weighted mean of the raw speeds. Each is split, so that no product overflows."""
    place = state[Motion.PLACE] + 1 & MAX_TAPS - 1
    state[Motion.PLACE] = place
    state[Motion.RAW_SPEEDS + place] = speed
    high = 0
    low = state[Motion.WEIGHT_CARRY]
    tap = state[Motion.SHAPE + Plan.TAPS]
    while tap:
        tap -= 1
        speed = signed(state[Motion.RAW_SPEEDS + (place - tap & MAX_TAPS - 1)])
        weight = state[Motion.SHAPE + Plan.WEIGHTS + tap]
        high += (speed >> WEIGHT_BITS) * weight
        low += (speed & WEIGHT_MASK) * weight
    state[Motion.WEIGHT_CARRY] = low & WEIGHT_MASK
    state[Motion.START_SPEED] = state[Motion.SPEED]
    state[Motion.RISE] = high + (low >> WEIGHT_BITS) - signed(state[Motion.SPEED])


def advance(state: Words) -> None:
    """One tick of the smoothed motion."""
    bits = state[Motion.SHAPE + Plan.BLOCK_BITS]
    mask = (1 << bits) - 1
    phase = state[Motion.PHASE] + 1
    rise = signed(state[Motion.RISE])
    low = (rise & mask) * phase + state[Motion.RISE_CARRY]
    speed = signed(state[Motion.START_SPEED]) + (rise >> bits) * phase + (low >> bits)
    state[Motion.RISE_CARRY] = low & mask
    state[Motion.PHASE] = phase & mask
    state[Motion.SPEED] = speed
    travel(state, Motion.POSITION, speed, state[Motion.SHAPE + Plan.FRACTION_BITS])


def travel(state: Words, at: int, distance: int, bits: int) -> None:
    """Add to the position in this word and its fraction in the next. It wraps round at ±2**30."""
    distance += state[at + 1]
    state[at + 1] = distance & (1 << bits) - 1
    distance >>= bits
    here = signed(state[at])
    if distance > 0 and here > MAX_COUNT - distance:
        here = here - MAX_COUNT - 2
        distance -= MAX_COUNT
    elif distance < 0 and here < -MAX_COUNT - 1 - distance:
        here = here + MAX_COUNT + 2
        distance += MAX_COUNT
    state[at] = here + distance
