"""The tick as machine code. It gives the same results as _bytecode.py, which explains each step.

Safe in a hard interrupt. It is one function because a call costs more than the whole check. Sizes
are compared unsigned, so that even an input out of range cannot lead outside the table.
"""

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._guard import Guard
    from ._viper_types import ptr8, ptr32, uint

# Flags (_flags.py).
_WARN = const(1)
_TORQUE = const(2)
_ACCEL = const(4)
_SHOCK = const(8)
_OVERSPEED = const(16)
_OVERLOAD = const(30)

# Words of the table (_table.py).
_TOP_SPEED = const(0)
_STILL_SPEED = const(1)
_TORQUE_SHIFT = const(2)
_MASS_SHIFT = const(3)
_MASS_GAIN = const(4)
_ROTOR_SHIFT = const(5)
_ROTOR_GAIN = const(6)
_WEIGHT = const(7)
_DRAG = const(8)
_WARN_1024THS = const(9)
_TRIP_LEVEL = const(10)
_TRIP_CAUSES = const(11)
_CLAMPS = const(12)
_ZERO_ON_TRIP = const(13)
_TORQUE_CLIP = const(22)
_MASS_CLIP = const(23)
_ROTOR_CLIP = const(24)
_BUCKET_SHIFT = const(25)
_SPEED_SHIFT = const(26)
_INDEX = const(27)
_SEGMENTS = const(91)
_SLOPE_BITS = const(4)
_WEIGHT_BIAS = const(1 << 27)

# Words of the state, and of a sample in its ring (_guard.py).
_TICK = const(0)
_SAMPLE = const(1)
_BANK = const(2)
_BANK_FLIP = const(3)
_RING_MASK = const(4)
_FREEZE_TICK = const(5)
_TRIP = const(6)
_TRIP_TICK = const(7)
_LEVEL = const(8)
_CRASH_TICKS = const(9)
_PEAK = const(10)
_MOVED = const(11)
_COUNTERS = const(12)
_AT_SPEED = const(1)
_AT_TORQUE = const(2)
_AT_ACCEL = const(3)
_AT_APPLIED = const(4)
_AT_LOAD = const(5)
_AT_LIMIT = const(6)
_AT_FLAGS = const(7)
_TICK_MASK = const((1 << 29) - 1)
_NEVER = const(1 << 29)
_MAX_PEAK = const((1 << 14) - 1)


@micropython.viper
def check(self, speed: int, torque: int, accel: int) -> int:
    table = ptr32(self._table)
    state = ptr32(self._state)

    # The limit at this speed.
    size = speed
    if speed < 0:
        size = 0 - speed
    if size > table[_STILL_SPEED]:
        state[_MOVED] = 1
    flags = 0
    if uint(size) > uint(table[_TOP_SPEED]):
        size = table[_TOP_SPEED]
        flags = _OVERSPEED
    bucket = ptr8(uint(table) + uint(size >> table[_BUCKET_SHIFT]))
    segment = ptr32(uint(table) + uint((bucket[4 * _INDEX] << 4) + 4 * _SEGMENTS))
    while size > segment[0]:
        segment = ptr32(uint(segment) + uint(16))
    limit = ((segment[0] - size >> table[_SPEED_SHIFT]) * segment[2] >> _SLOPE_BITS) + segment[1]
    flags |= segment[3]

    # Torque.
    size = torque
    if torque < 0:
        size = 0 - torque
    if uint(size) > uint(table[_TORQUE_CLIP]):
        size = table[_TORQUE_CLIP]
    load = size << table[_TORQUE_SHIFT]
    applied = torque
    if load > limit:
        flags |= _TORQUE
        if table[_CLAMPS]:
            size = limit >> table[_TORQUE_SHIFT]
            applied = size
            if torque < 0:
                applied = 0 - size
    if flags & _OVERSPEED and table[_CLAMPS] and speed ^ torque >= 0:
        applied = size = 0
    if table[_ZERO_ON_TRIP] and state[_TRIP]:
        applied = size = 0

    # The rotor's momentum.
    crash_ticks = 0
    rate = accel
    if accel < 0:
        rate = 0 - accel
    if table[_ROTOR_GAIN]:
        inertial = rate
        if uint(rate) > uint(table[_ROTOR_CLIP]):
            inertial = table[_ROTOR_CLIP]
        inertial = ((inertial - 1 >> table[_ROTOR_SHIFT]) + 1) * table[_ROTOR_GAIN]
        force = size << table[_TORQUE_SHIFT]
        if torque ^ accel < 0:
            force += inertial
        elif force < inertial:
            force = inertial - force
        else:
            force -= inertial
        if force > load:
            load = force
        if force > limit:
            flags |= _SHOCK
            if force >> 1 >= limit:
                crash_ticks = state[_CRASH_TICKS] + 1

    # The moved mass.
    if uint(rate) > uint(table[_MASS_CLIP]):
        rate = table[_MASS_CLIP]
    inertial = ((rate - 1 >> table[_MASS_SHIFT]) + 1) * table[_MASS_GAIN]
    force = table[_WEIGHT] - _WEIGHT_BIAS
    if accel < 0:
        force -= inertial
    else:
        force += inertial
    if force < 0:
        force = 0 - force
    force += table[_DRAG]
    if force > load:
        load = force
    if force > limit:
        flags |= _ACCEL
        if force - limit + table[_MASS_GAIN] > inertial >> 1:
            crash_ticks = state[_CRASH_TICKS] + 1

    # Warning and peak.
    unit = limit >> 10
    if load >= unit * table[_WARN_1024THS]:
        flags |= _WARN
    if load - unit >= unit * state[_PEAK]:
        size = load // unit
        if size > _MAX_PEAK:
            size = _MAX_PEAK
        state[_PEAK] = size

    # Counters and trip.
    tick = state[_TICK] + 1 & _TICK_MASK
    if flags & _OVERLOAD:
        counter = ptr32(uint(state) + uint((flags & _OVERLOAD) << 1))
        if counter[_COUNTERS] < _NEVER:
            counter[_COUNTERS] = counter[_COUNTERS] + 1
    if flags & table[_TRIP_CAUSES]:
        level = state[_LEVEL] + 2
        if crash_ticks > 2 or level >= table[_TRIP_LEVEL]:
            level = table[_TRIP_LEVEL]
            crash_ticks = 0
            if state[_TRIP] == 0:
                state[_TRIP] = flags
                state[_TRIP_TICK] = tick
                state[_FREEZE_TICK] = tick + (state[_RING_MASK] + 1 >> 2) & _TICK_MASK
                if table[_ZERO_ON_TRIP]:
                    applied = 0
        state[_LEVEL] = level
    elif state[_LEVEL]:
        state[_LEVEL] = state[_LEVEL] - 1
    state[_CRASH_TICKS] = crash_ticks

    # The ring.
    at = ((tick & state[_RING_MASK]) << 3) + state[_BANK]
    sample = ptr32(uint(state) + uint(at << 2))
    sample[0] = tick
    sample[_AT_SPEED] = speed
    sample[_AT_TORQUE] = torque
    sample[_AT_ACCEL] = accel
    sample[_AT_APPLIED] = applied
    sample[_AT_LOAD] = load
    sample[_AT_LIMIT] = limit
    sample[_AT_FLAGS] = flags
    state[_SAMPLE] = at
    state[_TICK] = tick
    if tick == state[_FREEZE_TICK]:
        state[_FREEZE_TICK] = _NEVER
        state[_BANK] = state[_BANK] ^ state[_BANK_FLIP]
    return applied
