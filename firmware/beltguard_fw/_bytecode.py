"""The tick in bytecode, for ports without a native emitter and for CPython.

Safe in a hard interrupt. A frame of over 11 words comes from the heap, so the tick is cut into small
functions, which hand their results on in the tick's sample in the ring: `state[at + ...]`.
"""

from ._compat import const
from ._table import find_segment

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

# Flags (_flags.py).
_WARN = const(1)
_TORQUE = const(2)
_ACCEL = const(4)
_SHOCK = const(8)
_OVERLOAD = const(30)
_CRASH = const(1 << 15)  # twice the limit; cleared before the sample is published

# Words of the table, and of a segment in it (_table.py).
_TOP_SPEED = const(0)
_STILL_SPEED = const(1)
_TORQUE_SHIFT = const(2)
_MASS_SHIFT = const(3)
_MASS_GAIN = const(4)
_ROTOR_SHIFT = const(5)
_ROTOR_GAIN = const(6)
_STATIC_UP = const(7)
_STATIC_DOWN = const(8)
_WARN_1024THS = const(9)
_TRIP_LEVEL = const(10)
_TRIP_CAUSES = const(11)
_CLAMPS = const(12)
_ZERO_ON_TRIP = const(13)
_TORQUE_CLIP = const(22)
_MASS_CLIP = const(23)
_ROTOR_CLIP = const(24)
_DRAG = const(25)
_SPEED_SHIFT = const(26)
_PAST_TOP = const(30)
_END_LIMIT = const(1)
_SLOPE = const(2)
_KIND = const(3)
_SLOPE_BITS = const(4)
_BIAS = const(1 << 27)

# Words of the state, and of a sample in its ring (_guard.py).
_TICK = const(0)
_SAMPLE = const(1)
_BANK = const(2)
_BANK_FLIP = const(3)
_RING_MASK = const(4)
_FREEZING = const(5)
_TRIP = const(6)
_TRIP_TICK = const(7)
_LEVEL = const(8)
_CRASHED = const(9)
_PEAK = const(10)
_MOVED = const(11)
_CRASHED_TWICE = const(14)
_AFTERMATH = const(15)
_COUNTERS = const(16)
_AT_SPEED = const(1)
_AT_TORQUE = const(2)
_AT_ACCEL = const(3)
_AT_APPLIED = const(4)
_AT_LOAD = const(5)
_AT_LIMIT = const(6)
_AT_FLAGS = const(7)
_TICK_MASK = const((1 << 29) - 1)


class Tick:
    """The part of a guard that depends on the kind of tick."""

    def __init__(self, state: "array[int]") -> None:
        self._state = state

    def _use(self, table: "array[int]") -> None:
        self._table = table  # a tick reads it once, so this takes effect between two ticks

    def check(self, speed: int, torque: int, accel: int) -> int:
        """Judge one tick, all in counts, and return the torque that may be applied."""
        speed | torque | accel  # a float is a TypeError here, before anything has changed
        table = self._table
        state = self._state
        at = ((state[_TICK] + 1 & state[_RING_MASK]) << 3) + state[_BANK]
        state[at] = state[_TICK] + 1 & _TICK_MASK
        state[at + _AT_SPEED] = speed
        state[at + _AT_TORQUE] = torque
        state[at + _AT_ACCEL] = accel
        state[at + _AT_APPLIED] = 0 if state[_TRIP] and table[_ZERO_ON_TRIP] else torque

        if speed < 0:
            speed = -speed
        if speed > table[_STILL_SPEED]:
            state[_MOVED] = 1
        if speed > table[_TOP_SPEED]:
            # The top speed's limit holds for braking, and no torque may make it go faster.
            if table[_CLAMPS] and state[at + _AT_SPEED] ^ torque >= 0:
                state[at + _AT_APPLIED] = 0
            speed = table[_TOP_SPEED]
            accel = _PAST_TOP  # where the segment is: the frame has no room for another name
        else:
            accel = find_segment(table, speed)
        # The limit climbs from the segment's fast end, so that each rounding lowers it.
        state[at + _AT_LIMIT] = (
            (table[accel] - speed >> table[_SPEED_SHIFT]) * table[accel + _SLOPE] >> _SLOPE_BITS
        ) + table[accel + _END_LIMIT]
        state[at + _AT_FLAGS] = table[accel + _KIND]

        _judge_motor(table, state, at)
        _judge_mass(table, state, at)

        # A tick that does not count towards a trip winds the level down or, after a trip, the ring.
        if not (state[at + _AT_FLAGS] & _OVERLOAD and _count_overload(table, state, at)):
            if state[_FREEZING]:
                state[_FREEZING] -= 1
                if not state[_FREEZING]:
                    state[_BANK] = state[_BANK] ^ state[_BANK_FLIP]  # ^= would need a word more
            elif state[_LEVEL]:
                state[_LEVEL] -= 1
                state[_CRASHED] = state[_CRASHED_TWICE] = 0
        state[_SAMPLE] = at
        state[_TICK] = state[at]
        return state[at + _AT_APPLIED]


def _judge_motor(table: "array[int]", state: "array[int]", at: int) -> None:
    """Clamp the torque. What is applied, less what accelerates the rotor, is the belt's to bear."""
    torque = state[at + _AT_TORQUE]
    force = -torque if torque < 0 else torque
    if force > table[_TORQUE_CLIP]:
        force = table[_TORQUE_CLIP]
    force <<= table[_TORQUE_SHIFT]
    state[at + _AT_LOAD] = force
    limit = state[at + _AT_LIMIT]
    if force > limit:
        state[at + _AT_FLAGS] |= _TORQUE
        if table[_CLAMPS] and state[at + _AT_APPLIED]:
            force = limit >> table[_TORQUE_SHIFT]
            state[at + _AT_APPLIED] = -force if torque < 0 else force
            force <<= table[_TORQUE_SHIFT]
    if not table[_ROTOR_GAIN]:
        return

    rate = state[at + _AT_ACCEL]
    if not state[at + _AT_APPLIED]:
        force = 0
    elif torque ^ rate < 0:
        force = -force
    rate = ~rate if rate < 0 else rate - 1  # its size less one, so that the shift rounds it up
    if rate > table[_ROTOR_CLIP]:
        rate = table[_ROTOR_CLIP]
    force -= ((rate >> table[_ROTOR_SHIFT]) + 1) * table[_ROTOR_GAIN]
    if force < 0:
        force = -force
    if force > state[at + _AT_LOAD]:
        state[at + _AT_LOAD] = force
    if force > limit:
        state[at + _AT_FLAGS] |= _SHOCK
        if force >> 1 >= limit:
            state[at + _AT_FLAGS] |= _CRASH


def _judge_mass(table: "array[int]", state: "array[int]", at: int) -> None:
    """The belt takes inertia and weight, which can cancel, plus drag, which always counts against it."""
    rate = state[at + _AT_ACCEL]
    if rate < 0:
        rate = ~rate
        static = table[_STATIC_DOWN] - _BIAS
    else:
        rate -= 1
        static = table[_STATIC_UP] - _BIAS
    if rate > table[_MASS_CLIP]:
        rate = table[_MASS_CLIP]
    force = (rate >> table[_MASS_SHIFT]) * table[_MASS_GAIN] + static  # `static` holds one more step
    limit = state[at + _AT_LIMIT]
    if force > limit:
        state[at + _AT_FLAGS] |= _ACCEL
        if force + static >> 1 >= limit:  # twice the acceleration limit
            state[at + _AT_FLAGS] |= _CRASH
    elif force < table[_DRAG]:  # the weight outweighs the inertia, so the belt pulls the other way
        force = 2 * table[_DRAG] - force
    if force > state[at + _AT_LOAD]:
        state[at + _AT_LOAD] = force

    # That was the last load. The greatest, in 1024ths of the limit, gives the peak and the warning.
    force = state[at + _AT_LOAD] // (limit >> 10)
    if force > state[_PEAK]:
        state[_PEAK] = force
    if force >= table[_WARN_1024THS]:
        state[at + _AT_FLAGS] |= _WARN


def _count_overload(table: "array[int]", state: "array[int]", at: int) -> bool:
    """Whether it counted towards a trip."""
    crashing = state[at + _AT_FLAGS] & _CRASH
    state[at + _AT_FLAGS] = flags = state[at + _AT_FLAGS] ^ crashing
    counter = ((flags & _OVERLOAD) >> 1) + _COUNTERS
    if state[counter]:
        state[counter] -= 1
    if state[_TRIP] or not flags & table[_TRIP_CAUSES]:
        return False

    state[_LEVEL] += 2
    if state[_CRASHED_TWICE] & crashing or state[_LEVEL] >= table[_TRIP_LEVEL]:
        state[_TRIP_TICK] = state[at]
        state[_FREEZING] = state[_AFTERMATH]
        state[_TRIP] = flags
        if table[_ZERO_ON_TRIP]:
            state[at + _AT_APPLIED] = 0
    state[_CRASHED_TWICE] = state[_CRASHED] & crashing
    state[_CRASHED] = crashing
    return True
