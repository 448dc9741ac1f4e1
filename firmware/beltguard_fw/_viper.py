# The viper form of _source/tick.py, written by `run.py generate`. Do not edit.
# ruff: noqa

import micropython
from micropython import const

_STILL_SPEED = const(1)
_MOVED = const(15)
_TOP_SPEED = const(0)
_OVERSPEED = const(16)
_WARN = const(1)
_FINE_TOP = const(27)
_FINE_SHIFT = const(28)
_FINE_INDEX = const(188)
_COARSE_SHIFT = const(29)
_COARSE_INDEX = const(307)
_SEGMENT_WORDS = const(4)
_SEGMENTS = const(141)
_SPEED_SHIFT = const(26)
_SLOPE = const(2)
_SLOPE_BITS = const(4)
_END_LIMIT = const(1)
_KIND = const(3)
_TORQUE_SHIFT = const(2)
_TORQUE = const(2)
_TORQUE_CLIP = const(22)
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
_PEAK = const(14)
_MAX_PEAK = const(16384)
_WARN_1024THS = const(9)
_OVERLOAD = const(30)
_LEVEL = const(12)
_COUNTERS = const(16)
_TRIP_CAUSES = const(11)
_CRASHES = const(13)
_TRIP_LEVEL = const(10)
_CRASH_TICKS = const(3)
_TRIP_FLAGS = const(11)
_TRIP_TICK = const(10)
_TICK = const(2)
_TICK_MASK = const(536870911)
_FREEZING = const(8)
_AFTERMATH = const(7)
_RING_MASK = const(6)
_SAMPLE_WORDS = const(8)
_BANK = const(4)
_AT_TICK = const(0)
_AT_SPEED = const(1)
_AT_TORQUE = const(2)
_AT_ACCEL = const(3)
_AT_APPLIED = const(4)
_AT_LOAD = const(5)
_AT_LIMIT = const(6)
_AT_FLAGS = const(7)
_SAMPLE = const(3)
_BANK_FLIP = const(5)
_PLAN_UP = const(16)
_PLAN_GAIN = const(15)
_MAX_COUNT = const(1073741823)
_PLAN_SHIFT = const(14)
_PLAN_DOWN = const(17)


@micropython.viper
def _check(state: ptr32, speed: int, torque: int, accel: int) -> int:
    spare_bits = int(uint(-1) >> 16 >> 16) & 32
    table = ptr32(state[1] << 32 | state[0])
    # The limit at this speed, and the tick's first flags.
    size = (speed >> 63 | 1) * speed
    overspeed = 0
    if size > table[_STILL_SPEED] or size < 0:
        state[_MOVED] = 1
        if table[_TOP_SPEED] - size | size < 0:
            size = table[_TOP_SPEED]
            overspeed = _OVERSPEED | _WARN
    # The index leads to the segment that holds this speed, or to one shortly before it.
    if size <= table[_FINE_TOP]:
        segment = (size >> table[_FINE_SHIFT]) + _FINE_INDEX
    else:
        segment = (size >> table[_COARSE_SHIFT]) + _COARSE_INDEX
    segment = (table[segment >> 2] >> ((segment & 3) << 3) & 63) * _SEGMENT_WORDS + _SEGMENTS
    while size > table[segment]:
        segment = segment + _SEGMENT_WORDS
    # The limit climbs from the segment's fast end, so that each rounding lowers it.
    steps = table[segment] - size >> table[_SPEED_SHIFT]
    limit = (steps * table[segment + _SLOPE] >> _SLOPE_BITS) + table[segment + _END_LIMIT]
    flags = table[segment + _KIND] | overspeed
    # The force that the torque asks for, and the torque that may be applied.
    asked = (torque >> 63 | 1) * torque
    applied = torque
    if asked > limit >> table[_TORQUE_SHIFT]:
        flags = flags | _TORQUE
        other = table[_TORQUE_CLIP]
        if other < asked:
            asked = other
        if table[_CLAMPS]:
            applied = limit >> table[_TORQUE_SHIFT]
            if torque < 0:
                applied = 0 - applied
    if flags & _OVERSPEED and table[_CLAMPS] and (speed ^ torque >= 0):
        applied = 0
    if state[_TRIP] and table[_ZERO_ON_TRIP]:
        applied = 0
    force = asked << table[_TORQUE_SHIFT]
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
        if flags & _TORQUE:
            other_2 = table[_TORQUE_CLIP]
            if other_2 < push:
                push = other_2
            other = 0 - table[_TORQUE_CLIP]
            if other > push:
                push = other
        min_value = rate
        other = table[_ROTOR_CLIP]
        if other < min_value:
            min_value = other
        steps = (min_value >> table[_ROTOR_SHIFT]) + 1
        value = (push << table[_TORQUE_SHIFT]) - steps * table[_ROTOR_GAIN]
        shock = (value >> 63 | 1) * value
        if shock > limit:
            flags = flags | _SHOCK
            if shock >> 1 >= limit:
                flags = flags | _CRASH
        if shock > force:
            force = shock
    min_value = rate
    other = table[_MASS_CLIP]
    if other < min_value:
        min_value = other
    steps = min_value >> table[_MASS_SHIFT]
    pull = steps * table[_MASS_GAIN] + static
    pull_2 = pull
    # The belt takes inertia and weight, which can cancel, plus drag, which always counts against it.
    if pull_2 > limit:
        flags = flags | _ACCEL
        if pull_2 + static >> 1 >= limit:
            flags = flags | _CRASH
    elif pull_2 < table[_DRAG]:
        pull_2 = 2 * table[_DRAG] - pull_2
    if pull_2 > force:
        force = pull_2
    # Note a new peak, and add WARN to the flags.
    one_1024th = limit >> 10
    if force - one_1024th >= state[_PEAK] * one_1024th:
        one = force // one_1024th
        if _MAX_PEAK < one:
            one = _MAX_PEAK
        state[_PEAK] = one
    if force >= table[_WARN_1024THS] * one_1024th:
        flags = flags | _WARN
    if flags & _OVERLOAD | state[_LEVEL]:
        # The torque to apply, which a trip on this very tick can take away.
        counter = ((flags & _OVERLOAD) >> 1) + _COUNTERS
        if flags & _OVERLOAD and state[counter]:
            state[counter] = state[counter] - 1
        if flags & table[_TRIP_CAUSES] and (not state[_TRIP]):
            state[_LEVEL] = state[_LEVEL] + 2
            state[_CRASHES] = state[_CRASHES] + 1 if flags & _CRASH else 0
            if state[_LEVEL] >= table[_TRIP_LEVEL] or state[_CRASHES] >= _CRASH_TICKS:
                state[_TRIP_FLAGS] = flags
                state[_TRIP_TICK] = state[_TICK] + 1 & _TICK_MASK
                state[_FREEZING] = state[_AFTERMATH] + 1
                state[_TRIP] = flags & _CRASH - 1
                if table[_ZERO_ON_TRIP]:
                    applied = 0
        elif state[_LEVEL] and (not state[_FREEZING]):
            state[_LEVEL] = state[_LEVEL] - 1
            state[_CRASHES] = 0
    # Put the tick into the ring. Some ticks after a trip, the other bank takes over.
    tick = state[_TICK] + 1 & _TICK_MASK
    sample = (tick & state[_RING_MASK]) * _SAMPLE_WORDS + state[_BANK]
    sample_words = ptr32(int(state) + (sample << 2))
    sample_words[_AT_TICK] = tick
    sample_words[_AT_SPEED] = speed
    sample_words[_AT_TORQUE] = torque
    sample_words[_AT_ACCEL] = accel
    sample_words[_AT_APPLIED] = applied
    sample_words[_AT_LOAD] = force
    sample_words[_AT_LIMIT] = limit
    sample_words[_AT_FLAGS] = flags
    state[_SAMPLE] = sample
    state[_TICK] = tick
    if state[_FREEZING]:
        state[_FREEZING] = state[_FREEZING] - 1
        if not state[_FREEZING]:
            state[_BANK] = state[_BANK] ^ state[_BANK_FLIP]
    return applied


@micropython.viper
def _trip(state: ptr32) -> int:
    return state[_TRIP]


@micropython.viper
def _torque_limit(state: ptr32, speed: int) -> int:
    table = ptr32(state[1] << 32 | state[0])
    abs_value = (speed >> 63 | 1) * speed
    if abs_value > table[_TOP_SPEED]:
        return 0
    # The limit in force units. Above the top speed, it is the top speed's.
    # The size of a speed, or the top speed if that is less.
    size = (speed >> 63 | 1) * speed
    if size > table[_TOP_SPEED] or size < 0:
        size = table[_TOP_SPEED]
    # The index leads to the segment that holds this speed, or to one shortly before it.
    if size <= table[_FINE_TOP]:
        segment = (size >> table[_FINE_SHIFT]) + _FINE_INDEX
    else:
        segment = (size >> table[_COARSE_SHIFT]) + _COARSE_INDEX
    segment = (table[segment >> 2] >> ((segment & 3) << 3) & 63) * _SEGMENT_WORDS + _SEGMENTS
    while size > table[segment]:
        segment = segment + _SEGMENT_WORDS
    # The limit climbs from the segment's fast end, so that each rounding lowers it.
    steps = table[segment] - size >> table[_SPEED_SHIFT]
    limit_at_value = (steps * table[segment + _SLOPE] >> _SLOPE_BITS) + table[segment + _END_LIMIT]
    return limit_at_value >> table[_TORQUE_SHIFT]


@micropython.viper
def _accel_max(state: ptr32, speed: int) -> int:
    spare_bits = int(uint(-1) >> 16 >> 16) & 32
    table = ptr32(state[1] << 32 | state[0])
    if speed > table[_TOP_SPEED]:
        return 0
    # The acceleration that the limit leaves room for, beside the static force of that direction.
    # The limit in force units. Above the top speed, it is the top speed's.
    # The size of a speed, or the top speed if that is less.
    size = (speed >> 63 | 1) * speed
    if size > table[_TOP_SPEED] or size < 0:
        size = table[_TOP_SPEED]
    # The index leads to the segment that holds this speed, or to one shortly before it.
    if size <= table[_FINE_TOP]:
        segment = (size >> table[_FINE_SHIFT]) + _FINE_INDEX
    else:
        segment = (size >> table[_COARSE_SHIFT]) + _COARSE_INDEX
    segment = (table[segment >> 2] >> ((segment & 3) << 3) & 63) * _SEGMENT_WORDS + _SEGMENTS
    while size > table[segment]:
        segment = segment + _SEGMENT_WORDS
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
        min_value = spare
        other = _MAX_COUNT >> table[_PLAN_SHIFT]
        if other < min_value:
            min_value = other
        headroom_value = min_value << table[_PLAN_SHIFT]
    return headroom_value


@micropython.viper
def _accel_min(state: ptr32, speed: int) -> int:
    spare_bits = int(uint(-1) >> 16 >> 16) & 32
    table = ptr32(state[1] << 32 | state[0])
    if 0 - speed > table[_TOP_SPEED]:
        return 0
    # The acceleration that the limit leaves room for, beside the static force of that direction.
    # The limit in force units. Above the top speed, it is the top speed's.
    # The size of a speed, or the top speed if that is less.
    size = (speed >> 63 | 1) * speed
    if size > table[_TOP_SPEED] or size < 0:
        size = table[_TOP_SPEED]
    # The index leads to the segment that holds this speed, or to one shortly before it.
    if size <= table[_FINE_TOP]:
        segment = (size >> table[_FINE_SHIFT]) + _FINE_INDEX
    else:
        segment = (size >> table[_COARSE_SHIFT]) + _COARSE_INDEX
    segment = (table[segment >> 2] >> ((segment & 3) << 3) & 63) * _SEGMENT_WORDS + _SEGMENTS
    while size > table[segment]:
        segment = segment + _SEGMENT_WORDS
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
        min_value = spare
        other = _MAX_COUNT >> table[_PLAN_SHIFT]
        if other < min_value:
            min_value = other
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
