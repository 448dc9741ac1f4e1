# The viper form of _source/observer.py, written by `run.py generate`. Do not edit.
# ruff: noqa

import micropython
from micropython import const

_STEP = const(7)
_COUNTER_MASK = const(2)
_AGE = const(4)
_NEWEST = const(5)
_TRUSTED = const(6)
_IMPULSE_AGE = const(13)
_MAX_AGE = const(512)
_FIRST_TICKS = const(4)
_STEP_GATE = const(37)
_DOUBT = const(9)
_MAX_DOUBT = const(16)
_DOUBT_TICKS = const(4)
_WAS_WRONG = const(8)
_MAX_STEP = const(3)
_POSITIONS = const(19)
_PLACE = const(18)
_RING_TICKS = const(256)
_WRAP = const(536870911)
_WINDOW = const(35)
_SPEED_WINDOW = const(36)
_SPEED_FACTOR = const(39)
_GAIN_BITS = const(15)
_UNIT_EXPONENT = const(30)
_GAIN_MASK = const(32767)
_MAX_COUNT = const(1073741823)
_ACCEL_FACTOR = const(40)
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
_SPRING_FACTOR = const(43)
_SWING = const(15)
_SWING_RATE = const(16)
_SWING_SCALE = const(17)
_MAX_SWING = const(268435455)
_DAMPING_FACTOR = const(45)
_RINGING_FACTOR = const(44)
_STATIC_DOWN = const(8)
_STATIC_UP = const(7)
_ACCEL = const(4)
_CRASH = const(32768)
_DRAG = const(25)
_INERTIA_FACTOR = const(42)
_IMPULSE_SCALE = const(14)
_IMPULSE_SHIFT = const(38)
_FREE_POSITIONS = const(275)
_IMPULSE_FACTOR = const(41)
_MAX_TERM = const(536870911)
_SHOCK = const(8)
_ROTOR_GAIN = const(6)
_ROTOR_CLIP = const(24)
_ROTOR_SHIFT = const(5)
_MASS_CLIP = const(23)
_MASS_SHIFT = const(3)
_MASS_GAIN = const(4)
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
_IMPULSE = const(12)
_SPEED = const(10)
_FORCE = const(11)


@micropython.viper
def _step(state: ptr32, position: int, torque: int) -> int:
    spare_bits = int(uint(-1) >> 16 >> 16) & 32
    guard = ptr32(state[1] << 32 | state[0])
    table = ptr32(ptr32(state[1] << 32 | state[0])[1] << 32 | ptr32(state[1] << 32 | state[0])[0])
    before = state[_STEP] << spare_bits >> spare_bits
    position_2 = position
    # The step before this position.
    mask = state[_COUNTER_MASK]
    position_2 = position_2 & mask
    if not state[_AGE]:
        state[_NEWEST] = position_2
        state[_TRUSTED] = position_2
        state[_STEP] = 0
        state[_IMPULSE_AGE] = 0
    one = state[_AGE] + 1
    if _MAX_AGE < one:
        one = _MAX_AGE
    state[_AGE] = one
    step = state[_STEP] << spare_bits >> spare_bits
    difference = state[_NEWEST] - state[_TRUSTED] - step
    # A difference of wrapping numbers, as the shorter way round.
    first = ((difference & mask) + (mask >> 1) + 1 & mask) - (mask >> 1) - 1
    difference = position_2 - state[_TRUSTED] - 2 * step
    # A difference of wrapping numbers, as the shorter way round.
    shortest_value = ((difference & mask) + (mask >> 1) + 1 & mask) - (mask >> 1) - 1
    second = shortest_value - first
    low = 0
    if first < low:
        low = first
    plausible = low
    other = 0
    if first > other:
        other = first
    if second < other:
        other = second
    if other > plausible:
        plausible = other
    gate = table[_STEP_GATE] if state[_AGE] > _FIRST_TICKS else 0
    is_wrong = 0
    value = first - plausible
    abs_value = (value >> 63 | 1) * value
    if abs_value > gate and state[_DOUBT] < _MAX_DOUBT:
        is_wrong = 1
        first = plausible
        if gate:
            state[_DOUBT] = state[_DOUBT] + _DOUBT_TICKS
    elif state[_DOUBT]:
        state[_DOUBT] = state[_DOUBT] - 1
    difference = step + first
    # A difference of wrapping numbers, as the shorter way round.
    step = ((difference & mask) + (mask >> 1) + 1 & mask) - (mask >> 1) - 1
    if is_wrong > state[_WAS_WRONG]:
        state[_TRUSTED] = state[_TRUSTED] + step & mask
    else:
        state[_TRUSTED] = state[_NEWEST]
    state[_WAS_WRONG] = is_wrong
    state[_NEWEST] = position_2
    most = state[_MAX_STEP]
    if step > most:
        step = most
    elif step < 0 - most:
        step = 0 - most
    state[_STEP] = step
    # The speed in counts, and the bend of the positions, which is 0 until its window has filled.
    past_value = state[_POSITIONS + (state[_PLACE] - 0 & _RING_TICKS - 1)]
    here = past_value + step & _WRAP
    state[_PLACE] = state[_PLACE] + 1 & _RING_TICKS - 1
    known = state[_AGE] - _FIRST_TICKS
    bend = 0
    if known >= 2 * table[_WINDOW]:
        newest = here
        window = table[_WINDOW]
        # The distance in the last `window` ticks, less that in as many before.
        middle = state[_POSITIONS + (state[_PLACE] - window & _RING_TICKS - 1)]
        ticks = 2 * window
        past_value = state[_POSITIONS + (state[_PLACE] - ticks & _RING_TICKS - 1)]
        newest = (newest - middle & _WRAP) - (middle - past_value & _WRAP)
        # A difference of wrapping numbers, as the shorter way round.
        bend = ((newest & _WRAP) + (_WRAP >> 1) + 1 & _WRAP) - (_WRAP >> 1) - 1
    distance = step * table[_SPEED_WINDOW]
    if known >= table[_SPEED_WINDOW]:
        ticks = table[_SPEED_WINDOW]
        past_value = state[_POSITIONS + (state[_PLACE] - ticks & _RING_TICKS - 1)]
        distance = here - past_value
        # A difference of wrapping numbers, as the shorter way round.
        distance = ((distance & _WRAP) + (_WRAP >> 1) + 1 & _WRAP) - (_WRAP >> 1) - 1
    state[_POSITIONS + state[_PLACE]] = here
    factor = table[_SPEED_FACTOR]
    # The value times a factor word, rounded to nearest. It saturates somewhere above 2**29.
    size = (distance >> 63 | 1) * distance
    shift = (factor >> _GAIN_BITS) - _UNIT_EXPONENT
    gain = factor & _GAIN_MASK
    if shift >= 0:
        min_value = size
        other = _MAX_COUNT >> shift
        if other < min_value:
            min_value = other
        size = min_value << shift
        size = (size >> _GAIN_BITS) * gain + (
            (size & _GAIN_MASK) * gain + (1 << _GAIN_BITS - 1) >> _GAIN_BITS
        )
    else:
        size = (size >> _GAIN_BITS) * gain + ((size & _GAIN_MASK) * gain >> _GAIN_BITS)
        size = (size >> -1 - shift) + 1 >> 1
    speed = 0 - size if distance < 0 else size
    abs_value = (step >> 63 | 1) * step
    if abs_value == state[_MAX_STEP]:
        speed = _MAX_COUNT if step > 0 else 0 - _MAX_COUNT
    factor = table[_ACCEL_FACTOR]
    # The value times a factor word, rounded to nearest. It saturates somewhere above 2**29.
    size = (bend >> 63 | 1) * bend
    shift = (factor >> _GAIN_BITS) - _UNIT_EXPONENT
    gain = factor & _GAIN_MASK
    if shift >= 0:
        min_value = size
        other = _MAX_COUNT >> shift
        if other < min_value:
            min_value = other
        size = min_value << shift
        size = (size >> _GAIN_BITS) * gain + (
            (size & _GAIN_MASK) * gain + (1 << _GAIN_BITS - 1) >> _GAIN_BITS
        )
    else:
        size = (size >> _GAIN_BITS) * gain + ((size & _GAIN_MASK) * gain >> _GAIN_BITS)
        size = (size >> -1 - shift) + 1 >> 1
    accel = 0 - size if bend < 0 else size
    # The limit at this speed, and the tick's first flags.
    size = (speed >> 63 | 1) * speed
    overspeed = 0
    if size > table[_STILL_SPEED] or size < 0:
        guard[_MOVED] = 1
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
    if guard[_TRIP] and table[_ZERO_ON_TRIP]:
        applied = 0
    force = asked << table[_TORQUE_SHIFT]
    if table[_SPRING_FACTOR]:
        change = step - before
        # One tick of the load on its spring, whose other end the motor moves.
        swing = state[_SWING] << spare_bits >> spare_bits
        rate = state[_SWING_RATE] << spare_bits >> spare_bits
        shift = table[_TORQUE_SHIFT] - state[_SWING_SCALE]
        if shift:
            state[_SWING_SCALE] = table[_TORQUE_SHIFT]
            # The value times 2**shift, held within ±most.
            if shift < 0:
                swing = swing >> 0 - shift
            else:
                most = _MAX_SWING >> shift
                if swing > most:
                    clamp_value = most
                elif swing < 0 - most:
                    clamp_value = 0 - most
                else:
                    clamp_value = swing
                swing = clamp_value << shift
            # The value times 2**shift, held within ±most.
            if shift < 0:
                rate = rate >> 0 - shift
            else:
                most = _MAX_SWING >> shift
                if rate > most:
                    clamp_value = most
                elif rate < 0 - most:
                    clamp_value = 0 - most
                else:
                    clamp_value = rate
                rate = clamp_value << shift
        if state[_AGE] <= _FIRST_TICKS:
            swing = 0
            rate = 0
            change = step if -1 <= step and step <= 1 else 0
        factor = table[_SPRING_FACTOR]
        # The value times a factor word, rounded to nearest. It saturates somewhere above 2**29.
        size = (change >> 63 | 1) * change
        shift_2 = (factor >> _GAIN_BITS) - _UNIT_EXPONENT
        gain = factor & _GAIN_MASK
        if shift_2 >= 0:
            min_value = size
            other = _MAX_COUNT >> shift_2
            if other < min_value:
                min_value = other
            size = min_value << shift_2
            size = (size >> _GAIN_BITS) * gain + (
                (size & _GAIN_MASK) * gain + (1 << _GAIN_BITS - 1) >> _GAIN_BITS
            )
        else:
            size = (size >> _GAIN_BITS) * gain + ((size & _GAIN_MASK) * gain >> _GAIN_BITS)
            size = (size >> -1 - shift_2) + 1 >> 1
        jolt = 0 - size if change < 0 else size
        factor = table[_DAMPING_FACTOR]
        # The value times a factor word, rounded to nearest. It saturates somewhere above 2**29.
        size = (rate >> 63 | 1) * rate
        shift_2 = (factor >> _GAIN_BITS) - _UNIT_EXPONENT
        gain = factor & _GAIN_MASK
        if shift_2 >= 0:
            min_value = size
            other = _MAX_COUNT >> shift_2
            if other < min_value:
                min_value = other
            size = min_value << shift_2
            size = (size >> _GAIN_BITS) * gain + (
                (size & _GAIN_MASK) * gain + (1 << _GAIN_BITS - 1) >> _GAIN_BITS
            )
        else:
            size = (size >> _GAIN_BITS) * gain + ((size & _GAIN_MASK) * gain >> _GAIN_BITS)
            size = (size >> -1 - shift_2) + 1 >> 1
        scale_value = 0 - size if rate < 0 else size
        rate = rate - scale_value
        if jolt > _MAX_SWING:
            clamp_value = _MAX_SWING
        elif jolt < 0 - _MAX_SWING:
            clamp_value = 0 - _MAX_SWING
        else:
            clamp_value = jolt
        factor = table[_RINGING_FACTOR]
        # The value times a factor word, rounded to nearest. It saturates somewhere above 2**29.
        size = (swing >> 63 | 1) * swing
        shift_2 = (factor >> _GAIN_BITS) - _UNIT_EXPONENT
        gain = factor & _GAIN_MASK
        if shift_2 >= 0:
            min_value = size
            other = _MAX_COUNT >> shift_2
            if other < min_value:
                min_value = other
            size = min_value << shift_2
            size = (size >> _GAIN_BITS) * gain + (
                (size & _GAIN_MASK) * gain + (1 << _GAIN_BITS - 1) >> _GAIN_BITS
            )
        else:
            size = (size >> _GAIN_BITS) * gain + ((size & _GAIN_MASK) * gain >> _GAIN_BITS)
            size = (size >> -1 - shift_2) + 1 >> 1
        scale_value = 0 - size if swing < 0 else size
        rate = rate + (clamp_value - scale_value)
        if rate > _MAX_SWING:
            rate = _MAX_SWING
        elif rate < 0 - _MAX_SWING:
            rate = 0 - _MAX_SWING
        swing = swing + rate
        if swing > _MAX_SWING:
            swing = _MAX_SWING
        elif swing < 0 - _MAX_SWING:
            swing = 0 - _MAX_SWING
        state[_SWING] = swing
        state[_SWING_RATE] = rate
        static = table[_STATIC_DOWN if swing < 0 else _STATIC_UP] << spare_bits >> spare_bits
        abs_value = (swing >> 63 | 1) * swing
        pull = abs_value + static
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
        # The weight, and the drag against the motion.
        weight = (table[_STATIC_UP] << spare_bits >> spare_bits) - (
            table[_STATIC_DOWN] << spare_bits >> spare_bits
        ) >> 1
        if speed > 0:
            steady_force_value = weight + table[_DRAG]
        elif speed < 0:
            steady_force_value = weight - table[_DRAG]
        else:
            steady_force_value = weight
        belt = swing + steady_force_value
    elif table[_INERTIA_FACTOR]:
        # The applied torque less what accelerated the rotor, both with the same weights over the same ticks.
        window = table[_WINDOW]
        if state[_IMPULSE_SCALE] != table[_IMPULSE_SHIFT]:
            state[_IMPULSE_SCALE] = table[_IMPULSE_SHIFT]
            state[_IMPULSE_AGE] = 0
        if state[_IMPULSE_AGE] < 2 * window + _FIRST_TICKS:
            belt = 0
        else:
            free = state[_FREE_POSITIONS + (state[_PLACE] - 0 & _RING_TICKS - 1)]
            newest = free
            # The distance in the last `window` ticks, less that in as many before.
            middle = state[_FREE_POSITIONS + (state[_PLACE] - window & _RING_TICKS - 1)]
            ticks = 2 * window
            past_value = state[_FREE_POSITIONS + (state[_PLACE] - ticks & _RING_TICKS - 1)]
            newest = (newest - middle & _WRAP) - (middle - past_value & _WRAP)
            # A difference of wrapping numbers, as the shorter way round.
            free = ((newest & _WRAP) + (_WRAP >> 1) + 1 & _WRAP) - (_WRAP >> 1) - 1
            factor = table[_IMPULSE_FACTOR]
            # The value times a factor word, rounded to nearest. It saturates somewhere above 2**29.
            size = (free >> 63 | 1) * free
            shift = (factor >> _GAIN_BITS) - _UNIT_EXPONENT
            gain = factor & _GAIN_MASK
            if shift >= 0:
                min_value = size
                other = _MAX_COUNT >> shift
                if other < min_value:
                    min_value = other
                size = min_value << shift
                size = (size >> _GAIN_BITS) * gain + (
                    (size & _GAIN_MASK) * gain + (1 << _GAIN_BITS - 1) >> _GAIN_BITS
                )
            else:
                size = (size >> _GAIN_BITS) * gain + ((size & _GAIN_MASK) * gain >> _GAIN_BITS)
                size = (size >> -1 - shift) + 1 >> 1
            pushing = 0 - size if free < 0 else size
            factor = table[_INERTIA_FACTOR]
            # The value times a factor word, rounded to nearest. It saturates somewhere above 2**29.
            size = (bend >> 63 | 1) * bend
            shift = (factor >> _GAIN_BITS) - _UNIT_EXPONENT
            gain = factor & _GAIN_MASK
            if shift >= 0:
                min_value = size
                other = _MAX_COUNT >> shift
                if other < min_value:
                    min_value = other
                size = min_value << shift
                size = (size >> _GAIN_BITS) * gain + (
                    (size & _GAIN_MASK) * gain + (1 << _GAIN_BITS - 1) >> _GAIN_BITS
                )
            else:
                size = (size >> _GAIN_BITS) * gain + ((size & _GAIN_MASK) * gain >> _GAIN_BITS)
                size = (size >> -1 - shift) + 1 >> 1
            turning = 0 - size if bend < 0 else size
            if pushing > _MAX_TERM:
                clamp_value = _MAX_TERM
            elif pushing < 0 - _MAX_TERM:
                clamp_value = 0 - _MAX_TERM
            else:
                clamp_value = pushing
            if turning > _MAX_TERM:
                clamp_value_2 = _MAX_TERM
            elif turning < 0 - _MAX_TERM:
                clamp_value_2 = 0 - _MAX_TERM
            else:
                clamp_value_2 = turning
            belt = clamp_value - clamp_value_2
        shock = (belt >> 63 | 1) * belt
        if shock > limit:
            flags = flags | _SHOCK
            if shock >> 1 >= limit:
                flags = flags | _CRASH
        if shock > force:
            force = shock
    else:
        # Raise the belt force to what the acceleration implies. From here on, forward is its direction.
        if accel < 0:
            rate = -1 - accel
            push = 0 - applied
            static_2 = table[_STATIC_DOWN] << spare_bits >> spare_bits
        else:
            rate = accel - 1
            push = applied
            static_2 = table[_STATIC_UP] << spare_bits >> spare_bits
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
            shock_2 = (value >> 63 | 1) * value
            if shock_2 > limit:
                flags = flags | _SHOCK
                if shock_2 >> 1 >= limit:
                    flags = flags | _CRASH
            if shock_2 > force:
                force = shock_2
        min_value = rate
        other = table[_MASS_CLIP]
        if other < min_value:
            min_value = other
        steps = min_value >> table[_MASS_SHIFT]
        pull_2 = steps * table[_MASS_GAIN] + static_2
        pull_3 = pull_2
        # The belt takes inertia and weight, which can cancel, plus drag, which always counts against it.
        if pull_3 > limit:
            flags = flags | _ACCEL
            if pull_3 + static_2 >> 1 >= limit:
                flags = flags | _CRASH
        elif pull_3 < table[_DRAG]:
            pull_3 = 2 * table[_DRAG] - pull_3
        if pull_3 > force:
            force = pull_3
        belt = 0 - force if (torque if torque else accel) < 0 else force
    # Note a new peak, and add WARN to the flags.
    one_1024th = limit >> 10
    if force - one_1024th >= guard[_PEAK] * one_1024th:
        one = force // one_1024th
        if _MAX_PEAK < one:
            one = _MAX_PEAK
        guard[_PEAK] = one
    if force >= table[_WARN_1024THS] * one_1024th:
        flags = flags | _WARN
    if flags & _OVERLOAD | guard[_LEVEL]:
        # The torque to apply, which a trip on this very tick can take away.
        counter = ((flags & _OVERLOAD) >> 1) + _COUNTERS
        if flags & _OVERLOAD and guard[counter]:
            guard[counter] = guard[counter] - 1
        if flags & table[_TRIP_CAUSES] and (not guard[_TRIP]):
            guard[_LEVEL] = guard[_LEVEL] + 2
            guard[_CRASHES] = guard[_CRASHES] + 1 if flags & _CRASH else 0
            if guard[_LEVEL] >= table[_TRIP_LEVEL] or guard[_CRASHES] >= _CRASH_TICKS:
                guard[_TRIP_FLAGS] = flags
                guard[_TRIP_TICK] = guard[_TICK] + 1 & _TICK_MASK
                guard[_FREEZING] = guard[_AFTERMATH] + 1
                guard[_TRIP] = flags & _CRASH - 1
                if table[_ZERO_ON_TRIP]:
                    applied = 0
        elif guard[_LEVEL] and (not guard[_FREEZING]):
            guard[_LEVEL] = guard[_LEVEL] - 1
            guard[_CRASHES] = 0
    # Put the tick into the ring. Some ticks after a trip, the other bank takes over.
    tick = guard[_TICK] + 1 & _TICK_MASK
    sample = (tick & guard[_RING_MASK]) * _SAMPLE_WORDS + guard[_BANK]
    sample_words = ptr32(int(guard) + (sample << 2))
    sample_words[_AT_TICK] = tick
    sample_words[_AT_SPEED] = speed
    sample_words[_AT_TORQUE] = torque
    sample_words[_AT_ACCEL] = accel
    sample_words[_AT_APPLIED] = applied
    sample_words[_AT_LOAD] = force
    sample_words[_AT_LIMIT] = limit
    sample_words[_AT_FLAGS] = flags
    guard[_SAMPLE] = sample
    guard[_TICK] = tick
    if guard[_FREEZING]:
        guard[_FREEZING] = guard[_FREEZING] - 1
        if not guard[_FREEZING]:
            guard[_BANK] = guard[_BANK] ^ guard[_BANK_FLIP]
    applied_2 = applied
    # This torque moves the rotor until the next position, which is two ahead of the trusted one.
    most = table[_TORQUE_CLIP]
    if applied_2 > most:
        clamp_value = most
    elif applied_2 < 0 - most:
        clamp_value = 0 - most
    else:
        clamp_value = applied_2
    applied_2 = clamp_value >> state[_IMPULSE_SCALE]
    ticks = -1
    past_value = state[_FREE_POSITIONS + (state[_PLACE] - ticks & _RING_TICKS - 1)]
    free = past_value + state[_IMPULSE] & _WRAP
    state[_IMPULSE] = state[_IMPULSE] + applied_2 & _WRAP
    free = free + state[_IMPULSE] & _WRAP
    state[_FREE_POSITIONS + (state[_PLACE] + 2 & _RING_TICKS - 1)] = free
    one = state[_IMPULSE_AGE] + 1
    if _MAX_AGE < one:
        one = _MAX_AGE
    state[_IMPULSE_AGE] = one
    state[_SPEED] = speed
    state[_FORCE] = belt >> table[_TORQUE_SHIFT]
    return applied


@micropython.viper
def _speed(state: ptr32) -> int:
    spare_bits = int(uint(-1) >> 16 >> 16) & 32
    return state[_SPEED] << spare_bits >> spare_bits


@micropython.viper
def _force(state: ptr32) -> int:
    spare_bits = int(uint(-1) >> 16 >> 16) & 32
    return state[_FORCE] << spare_bits >> spare_bits


@micropython.viper
def _reset(state: ptr32):
    state[_AGE] = 0


@micropython.viper
def _point_at(state: ptr32, target: ptr32):
    state[1] = int(uint(target) >> 16 >> 16)  # 0 on a 32-bit CPU, where one write is the swap
    state[0] = int(target)


class Form(memoryview):
    def link(self, target):
        _point_at(self, getattr(target, "_state", target))

    step = _step
    speed = _speed
    force = _force
    reset = _reset
