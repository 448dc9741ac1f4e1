# The viper form of _source/tick.py, written by `run.py generate`. Do not edit.
# ruff: noqa

import micropython
from micropython import const

from . import _emitter

_TOP_SPEED = const(0)
_OVERSPEED = const(16)
_WARN = const(1)
_STILL_SPEED = const(1)
_MOVED = const(14)
_FINE_TOP = const(27)
_FINE_SHIFT = const(28)
_FINE_INDEX = const(120)
_COARSE_SHIFT = const(29)
_COARSE_INDEX = const(239)
_SEGMENT_WORDS = const(4)
_SEGMENTS = const(124)
_SPEED_SHIFT = const(26)
_SLOPE = const(2)
_SLOPE_BITS = const(4)
_END_LIMIT = const(1)
_KIND = const(3)
_TORQUE_CLIP = const(22)
_TORQUE_SHIFT = const(2)
_TORQUE = const(2)
_CLAMPS = const(12)
_TRIP = const(9)
_ZERO_ON_TRIP = const(13)
_STATIC_DOWN = const(8)
_STATIC_UP = const(7)
_ROTOR_GAIN = const(6)
_ROTOR_CLIP = const(24)
_ROTOR_SHIFT = const(5)
_SHOCK = const(8)
_CRASH = const(32768)
_MASS_CLIP = const(23)
_MASS_SHIFT = const(3)
_MASS_GAIN = const(4)
_ACCEL = const(4)
_DRAG = const(25)
_TICK = const(2)
_TICK_MASK = const(536870911)
_RING_MASK = const(6)
_SAMPLE_WORDS = const(8)
_BANK = const(4)
_PEAK = const(13)
_WARN_1024THS = const(9)
_OVERLOAD = const(30)
_COUNTERS = const(15)
_TRIP_CAUSES = const(11)
_LEVEL = const(11)
_CRASHES = const(12)
_TRIP_LEVEL = const(10)
_CRASH_TICKS = const(3)
_TRIP_TICK = const(10)
_FREEZING = const(8)
_AFTERMATH = const(7)
_BANK_FLIP = const(5)
_AT_SPEED = const(1)
_AT_TORQUE = const(2)
_AT_ACCEL = const(3)
_AT_APPLIED = const(4)
_AT_LOAD = const(5)
_AT_LIMIT = const(6)
_AT_FLAGS = const(7)
_SAMPLE = const(3)
_PLAN_UP = const(16)
_PLAN_GAIN = const(15)
_MAX_COUNT = const(1073741823)
_PLAN_SHIFT = const(14)
_PLAN_DOWN = const(17)


@micropython.viper
def _check(self: ptr32, speed: int, torque: int, accel: int) -> int:
    spare_bits = int(uint(-1) >> 16 >> 16) & 32
    state = self
    table = ptr32(self[1] << 32 | self[0])
    # The limit at this speed, and the tick's first flags.
    if speed < 0:
        size = 0 - speed
    else:
        size = speed
    overspeed = 0
    if size > table[_TOP_SPEED] or size < 0:
        size = table[_TOP_SPEED]
        overspeed = _OVERSPEED | _WARN
    if overspeed or size > table[_STILL_SPEED]:
        state[_MOVED] = 1
    # The index leads to the segment that holds this speed, or to one shortly before it.
    if size <= table[_FINE_TOP]:
        at = (size >> table[_FINE_SHIFT]) + _FINE_INDEX
    else:
        at = (size >> table[_COARSE_SHIFT]) + _COARSE_INDEX
    at = (table[at >> 2] >> ((at & 3) << 3) & 63) * _SEGMENT_WORDS + _SEGMENTS
    while size > table[at]:
        at = at + _SEGMENT_WORDS
    segment = at
    # The limit climbs from the segment's fast end, so that each rounding lowers it.
    steps = table[segment] - size >> table[_SPEED_SHIFT]
    limit = (steps * table[segment + _SLOPE] >> _SLOPE_BITS) + table[segment + _END_LIMIT]
    flags = table[segment + _KIND] | overspeed
    # The force that the torque asks for, and the torque that may be applied.
    if torque < 0:
        one = 0 - torque
    else:
        one = torque
    other = table[_TORQUE_CLIP]
    if other < one:
        min_value = other
    else:
        min_value = one
    asked = min_value << table[_TORQUE_SHIFT]
    allowed = torque
    if asked > limit:
        flags = flags | _TORQUE
        if table[_CLAMPS]:
            allowed = limit >> table[_TORQUE_SHIFT]
            if torque < 0:
                allowed = 0 - allowed
    if flags & _OVERSPEED and table[_CLAMPS] and (speed ^ torque >= 0):
        allowed = 0
    if state[_TRIP] and table[_ZERO_ON_TRIP]:
        allowed = 0
    force = asked
    applied = allowed
    # Raise the belt force to what the acceleration implies. From here on, forward is its direction.
    if accel < 0:
        rate = -1 - accel
        push = 0 - applied
        static = table[_STATIC_DOWN] << spare_bits >> spare_bits
    else:
        rate = accel - 1
        push = applied
        static = table[_STATIC_UP] << spare_bits >> spare_bits
    if table[_ROTOR_GAIN]:
        one = 0 - table[_TORQUE_CLIP]
        other_2 = table[_TORQUE_CLIP]
        if other_2 < push:
            other = other_2
        else:
            other = push
        if other > one:
            push = other
        else:
            push = one
        other = table[_ROTOR_CLIP]
        if other < rate:
            min_value = other
        else:
            min_value = rate
        steps = (min_value >> table[_ROTOR_SHIFT]) + 1
        value = (push << table[_TORQUE_SHIFT]) - steps * table[_ROTOR_GAIN]
        if value < 0:
            shock = 0 - value
        else:
            shock = value
        if shock > limit:
            flags = flags | _SHOCK
            if shock >> 1 >= limit:
                flags = flags | _CRASH
        if shock > force:
            force = shock
    other = table[_MASS_CLIP]
    if other < rate:
        min_value = other
    else:
        min_value = rate
    steps = min_value >> table[_MASS_SHIFT]
    pull = steps * table[_MASS_GAIN] + static
    if pull > limit:
        flags = flags | _ACCEL
        if pull + static >> 1 >= limit:
            flags = flags | _CRASH
    elif pull < table[_DRAG]:
        pull = 2 * table[_DRAG] - pull
    if pull > force:
        force = pull
    applied_2 = applied
    flags_2 = flags
    # Keep the statistics, count towards a trip, record the tick, and give the torque to apply.
    tick = state[_TICK] + 1 & _TICK_MASK
    sample = (tick & state[_RING_MASK]) * _SAMPLE_WORDS + state[_BANK]
    utilisation = force // (limit >> 10)
    if utilisation > state[_PEAK]:
        state[_PEAK] = utilisation
    if utilisation >= table[_WARN_1024THS]:
        flags_2 = flags_2 | _WARN
    if flags_2 & _OVERLOAD:
        counter = ((flags_2 & _OVERLOAD) >> 1) + _COUNTERS
        if state[counter]:
            state[counter] = state[counter] - 1
    if flags_2 & table[_TRIP_CAUSES] and (not state[_TRIP]):
        state[_LEVEL] = state[_LEVEL] + 2
        state[_CRASHES] = state[_CRASHES] + 1 if flags_2 & _CRASH else 0
        if state[_LEVEL] >= table[_TRIP_LEVEL] or state[_CRASHES] >= _CRASH_TICKS:
            state[_TRIP_TICK] = tick
            state[_FREEZING] = state[_AFTERMATH]
            state[_TRIP] = flags_2 & _CRASH - 1
            if table[_ZERO_ON_TRIP]:
                applied_2 = 0
    elif state[_FREEZING]:
        state[_FREEZING] = state[_FREEZING] - 1
        if not state[_FREEZING]:
            state[_BANK] = state[_BANK] ^ state[_BANK_FLIP]
    elif state[_LEVEL]:
        state[_LEVEL] = state[_LEVEL] - 1
        state[_CRASHES] = 0
    state[sample] = tick
    state[sample + _AT_SPEED] = speed
    state[sample + _AT_TORQUE] = torque
    state[sample + _AT_ACCEL] = accel
    state[sample + _AT_APPLIED] = applied_2
    state[sample + _AT_LOAD] = force
    state[sample + _AT_LIMIT] = limit
    state[sample + _AT_FLAGS] = flags_2 & _CRASH - 1
    state[_SAMPLE] = sample
    state[_TICK] = tick
    conclude_value = applied_2
    return conclude_value


@micropython.viper
def _trip(self: ptr32) -> int:
    return self[_TRIP]


@micropython.viper
def _torque_limit(self: ptr32, speed: int) -> int:
    table = ptr32(self[1] << 32 | self[0])
    if speed < 0:
        abs_value = 0 - speed
    else:
        abs_value = speed
    if abs_value > table[_TOP_SPEED]:
        return 0
    # The limit in force units. Above the top speed, it is the top speed's.
    # The size of a speed, or the top speed if that is less.
    if speed < 0:
        size_2 = 0 - speed
    else:
        size_2 = speed
    if size_2 > table[_TOP_SPEED] or size_2 < 0:
        size_2 = table[_TOP_SPEED]
    size = size_2
    # The index leads to the segment that holds this speed, or to one shortly before it.
    if size <= table[_FINE_TOP]:
        at = (size >> table[_FINE_SHIFT]) + _FINE_INDEX
    else:
        at = (size >> table[_COARSE_SHIFT]) + _COARSE_INDEX
    at = (table[at >> 2] >> ((at & 3) << 3) & 63) * _SEGMENT_WORDS + _SEGMENTS
    while size > table[at]:
        at = at + _SEGMENT_WORDS
    segment = at
    # The limit climbs from the segment's fast end, so that each rounding lowers it.
    steps = table[segment] - size >> table[_SPEED_SHIFT]
    limit_at_value = (steps * table[segment + _SLOPE] >> _SLOPE_BITS) + table[segment + _END_LIMIT]
    return limit_at_value >> table[_TORQUE_SHIFT]


@micropython.viper
def _accel_max(self: ptr32, speed: int) -> int:
    spare_bits = int(uint(-1) >> 16 >> 16) & 32
    table = ptr32(self[1] << 32 | self[0])
    if speed > table[_TOP_SPEED]:
        return 0
    # The acceleration that the limit leaves room for, beside the static force of that direction.
    # The limit in force units. Above the top speed, it is the top speed's.
    # The size of a speed, or the top speed if that is less.
    if speed < 0:
        size_2 = 0 - speed
    else:
        size_2 = speed
    if size_2 > table[_TOP_SPEED] or size_2 < 0:
        size_2 = table[_TOP_SPEED]
    size = size_2
    # The index leads to the segment that holds this speed, or to one shortly before it.
    if size <= table[_FINE_TOP]:
        at = (size >> table[_FINE_SHIFT]) + _FINE_INDEX
    else:
        at = (size >> table[_COARSE_SHIFT]) + _COARSE_INDEX
    at = (table[at >> 2] >> ((at & 3) << 3) & 63) * _SEGMENT_WORDS + _SEGMENTS
    while size > table[at]:
        at = at + _SEGMENT_WORDS
    segment = at
    # The limit climbs from the segment's fast end, so that each rounding lowers it.
    steps = table[segment] - size >> table[_SPEED_SHIFT]
    limit_at_value = (steps * table[segment + _SLOPE] >> _SLOPE_BITS) + table[segment + _END_LIMIT]
    spare = limit_at_value - (table[_PLAN_UP] << spare_bits >> spare_bits)
    if spare <= 0:
        headroom_value = 0
    elif not table[_PLAN_GAIN]:
        headroom_value = _MAX_COUNT
    else:
        spare = spare // table[_PLAN_GAIN]
        other = _MAX_COUNT >> table[_PLAN_SHIFT]
        if other < spare:
            min_value = other
        else:
            min_value = spare
        headroom_value = min_value << table[_PLAN_SHIFT]
    return headroom_value


@micropython.viper
def _accel_min(self: ptr32, speed: int) -> int:
    spare_bits = int(uint(-1) >> 16 >> 16) & 32
    table = ptr32(self[1] << 32 | self[0])
    if 0 - speed > table[_TOP_SPEED]:
        return 0
    # The acceleration that the limit leaves room for, beside the static force of that direction.
    # The limit in force units. Above the top speed, it is the top speed's.
    # The size of a speed, or the top speed if that is less.
    if speed < 0:
        size_2 = 0 - speed
    else:
        size_2 = speed
    if size_2 > table[_TOP_SPEED] or size_2 < 0:
        size_2 = table[_TOP_SPEED]
    size = size_2
    # The index leads to the segment that holds this speed, or to one shortly before it.
    if size <= table[_FINE_TOP]:
        at = (size >> table[_FINE_SHIFT]) + _FINE_INDEX
    else:
        at = (size >> table[_COARSE_SHIFT]) + _COARSE_INDEX
    at = (table[at >> 2] >> ((at & 3) << 3) & 63) * _SEGMENT_WORDS + _SEGMENTS
    while size > table[at]:
        at = at + _SEGMENT_WORDS
    segment = at
    # The limit climbs from the segment's fast end, so that each rounding lowers it.
    steps = table[segment] - size >> table[_SPEED_SHIFT]
    limit_at_value = (steps * table[segment + _SLOPE] >> _SLOPE_BITS) + table[segment + _END_LIMIT]
    spare = limit_at_value - (table[_PLAN_DOWN] << spare_bits >> spare_bits)
    if spare <= 0:
        headroom_value = 0
    elif not table[_PLAN_GAIN]:
        headroom_value = _MAX_COUNT
    else:
        spare = spare // table[_PLAN_GAIN]
        other = _MAX_COUNT >> table[_PLAN_SHIFT]
        if other < spare:
            min_value = other
        else:
            min_value = spare
        headroom_value = min_value << table[_PLAN_SHIFT]
    return 0 - headroom_value


@micropython.viper
def _point_at(state: ptr32, target: ptr32):
    state[1] = int(uint(target) >> 16 >> 16)  # 0 on a 32-bit CPU, where one write is the swap
    state[0] = int(target)


class Form(memoryview):
    def link(self, target):
        _point_at(self, getattr(target, "_state", target))

    check = _check
    trip = _trip
    torque_limit = _torque_limit
    accel_max = _accel_max
    accel_min = _accel_min
