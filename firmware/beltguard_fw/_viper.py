"""The tick as machine code. It gives the same results as _bytecode.py, which explains each step.

Safe in a hard interrupt. It is one function because a call costs more than the whole check.

Viper keeps only the first two arguments in registers, and anything else costs about twice as much. So
those two do the work: `p` points at the words in use, and `x` is the figure being worked on. The cheapest
place for `x` is the right of an operator. `p` starts at the state, which holds the table's address.
The longest path has no instructions to spare: run benchmarks/guard.py after any change.
"""

import micropython
from micropython import const

from . import _emitter  # noqa: F401

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    from ._viper_types import ptr8, ptr32, uint

# Flags (_flags.py).
_WARN = const(1)
_TORQUE = const(2)
_ACCEL = const(4)
_SHOCK = const(8)
_OVERLOAD = const(30)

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
_FINE_TOP = const(27)
_FINE_SHIFT = const(28)
_COARSE_SHIFT = const(29)
_PAST_TOP = const(30)
_FINE_INDEX = const(136)  # in bytes
_COARSE_INDEX = const(255)  # in bytes
_SEGMENTS = const(128)
_END_SPEED = const(0)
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
_TABLE_LOW = const(12)
_TABLE_HIGH = const(13)
_CRASHED_TWICE = const(14)
_AFTERMATH = const(15)
_COUNTERS = const(16)
_AT_TICK = const(0)
_AT_SPEED = const(1)
_AT_TORQUE = const(2)
_AT_ACCEL = const(3)
_AT_APPLIED = const(4)
_AT_LOAD = const(5)
_AT_LIMIT = const(6)
_AT_FLAGS = const(7)
_TICK_MASK = const((1 << 29) - 1)

_SIGN = const(63)  # `x >> _SIGN | 1` is 1 or -1. Every 32-bit CPU with an emitter takes this as 31


@micropython.viper
def _check(p: ptr32, x: int, torque: int, accel: int) -> int:  # noqa: C901
    state = p
    speed = x
    p = table = ptr32(p[_TABLE_HIGH] << 32 | p[_TABLE_LOW])
    way = torque >> _SIGN | 1  # the sign of the torque to apply, or 0 for none
    if not state[_TRIP]:
        trip_causes = p[_TRIP_CAUSES]
    else:
        trip_causes = 0
        if p[_ZERO_ON_TRIP]:
            way = 0

    # The limit at this speed: the index points `p` at a segment, or at one shortly before it.
    # Compared unsigned, even an input out of range stays inside the table.
    x = (x >> _SIGN | 1) * x
    if uint(p[_FINE_TOP]) < uint(x):
        if uint(p[_TOP_SPEED]) >= uint(x):
            state[_MOVED] = x
            p = ptr32((ptr8((x >> p[_COARSE_SHIFT]) + int(p))[_COARSE_INDEX] + _SEGMENTS // 4 << 4) + int(p))
        else:
            state[_MOVED] = 1
            if p[_CLAMPS] and speed ^ torque >= 0:
                way = 0
            x = p[_TOP_SPEED]
            p = ptr32(4 * _PAST_TOP + int(p))
    else:
        if p[_STILL_SPEED] < x:
            state[_MOVED] = x
        p = ptr32((ptr8((x >> p[_FINE_SHIFT]) + int(p))[_FINE_INDEX] + _SEGMENTS // 4 << 4) + int(p))
    while p[_END_SPEED] < x:
        p = ptr32(16 + int(p))
    limit = ((p[_END_SPEED] - x >> table[_SPEED_SHIFT]) * p[_SLOPE] >> _SLOPE_BITS) + p[_END_LIMIT]
    flags = p[_KIND]
    p = table

    # Torque.
    x = torque
    x = (x >> _SIGN | 1) * x
    if p[_TORQUE_CLIP] < x:
        x = p[_TORQUE_CLIP]
    load = x = x << p[_TORQUE_SHIFT]
    if limit < x:
        flags |= _TORQUE | _WARN
        if p[_CLAMPS]:
            x = limit
    x = (x >> p[_TORQUE_SHIFT]) * way
    applied = x
    if not p[_CLAMPS]:
        applied = torque

    # From here on, forward is the way of the acceleration. `rate` is its size less one, and `push`
    # the applied torque, backward. No `~` here: Xtensa viper got it wrong before 1.29.
    if accel < 0:
        push = x << p[_TORQUE_SHIFT]
        rate = x = -1 - accel
        static = p[_STATIC_DOWN] - _BIAS
    else:
        push = 0 - x << p[_TORQUE_SHIFT]
        rate = x = accel - 1
        static = p[_STATIC_UP] - _BIAS
    crashing = 0

    # The rotor's momentum.
    if p[_ROTOR_GAIN]:
        if p[_ROTOR_CLIP] < x:
            x = p[_ROTOR_CLIP]
        x = ((x >> p[_ROTOR_SHIFT]) + 1) * p[_ROTOR_GAIN] + push
        x = (x >> _SIGN | 1) * x
        if load < x:
            load = x
        if limit < x:
            flags |= _SHOCK | _WARN
            crashing = int(2 * limit <= x)
        x = rate

    # The moved mass.
    if p[_MASS_CLIP] < x:
        x = p[_MASS_CLIP]
    x = (x >> p[_MASS_SHIFT]) * p[_MASS_GAIN] + static
    if limit < x:
        flags |= _ACCEL | _WARN
        if 2 * limit - static <= x:
            crashing = 1
    elif p[_DRAG] > x:
        x = 2 * p[_DRAG] - x
    if load < x:
        load = x

    # This tick's place in the ring, its counter and the peak.
    p = state
    x = p[_TICK] + 1 & _TICK_MASK
    p[_TICK] = x
    p[_SAMPLE] = ((p[_RING_MASK] & x) << 3) + p[_BANK]
    x = ((flags & _OVERLOAD) << 1) + int(p)  # a word further on for each combination of causes
    if ptr32(x)[_COUNTERS]:
        ptr32(x)[_COUNTERS] = ptr32(x)[_COUNTERS] - 1
    x = load // (limit >> 10)
    if p[_PEAK] < x:
        p[_PEAK] = x

    # The trip.
    if flags & trip_causes:
        x = p[_LEVEL] + 2
        if (crashing and p[_CRASHED_TWICE]) or table[_TRIP_LEVEL] <= x:
            p[_TRIP_TICK] = p[_TICK]
            p[_FREEZING] = p[_AFTERMATH]
            p[_TRIP] = flags
            if table[_ZERO_ON_TRIP]:
                applied = 0
        else:
            p[_LEVEL] = x
            x = crashing
            p[_CRASHED_TWICE] = p[_CRASHED] & x
            p[_CRASHED] = x
    else:
        if not flags & _WARN and table[_WARN_1024THS] <= x:
            flags |= _WARN
        if p[_FREEZING]:
            p[_FREEZING] = p[_FREEZING] - 1
            if not p[_FREEZING]:
                p[_BANK] = p[_BANK] ^ p[_BANK_FLIP]
        elif p[_LEVEL]:
            p[_LEVEL] = p[_LEVEL] - 1
            p[_CRASHED] = p[_CRASHED_TWICE] = 0

    # The ring.
    p = ptr32((p[_SAMPLE] << 2) + int(p))
    p[_AT_TICK] = state[_TICK]
    p[_AT_SPEED] = speed
    p[_AT_TORQUE] = torque
    p[_AT_ACCEL] = accel
    p[_AT_APPLIED] = applied
    p[_AT_LOAD] = load
    p[_AT_LIMIT] = limit
    p[_AT_FLAGS] = flags
    return applied


@micropython.viper
def _point_at(state: ptr32, table: ptr32):  # noqa: ANN202  (viper has no None type)
    state[_TABLE_HIGH] = int(uint(table) >> 16 >> 16)  # 0 on a 32-bit CPU, where one write is the swap
    state[_TABLE_LOW] = int(table)


class _StateView(memoryview):  # type: ignore[misc]
    """A method of a buffer gets that buffer's address as its first argument."""

    check = _check


class Tick:
    """The part of a guard that depends on the kind of tick."""

    def __init__(self, state: "array[int]") -> None:
        self._state = state
        if type(self).check is Tick.check:  # unless a subclass has its own, skip the detour below
            self.check = _StateView(state).check  # type: ignore[method-assign, misc, assignment]

    def _use(self, table: "array[int]") -> None:
        _point_at(self._state, table)  # type: ignore[arg-type]
        self._table = table  # also keeps it from the garbage collector

    def check(self, speed: int, torque: int, accel: int) -> int:
        return _check(self._state, speed, torque, accel)  # type: ignore[arg-type]
