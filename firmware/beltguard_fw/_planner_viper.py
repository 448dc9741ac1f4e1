# The viper form of _source/planner.py, written by `run.py generate`. Do not edit.
# ruff: noqa

import micropython
from micropython import const

_PHASE = const(24)
_NEXT_ORDER = const(2)
_ORDER = const(8)
_PLAN = const(46)
_WEIGHTS = const(14)
_TAPS = const(2)
_SHAPE = const(58)
_RAW_POSITION = const(13)
_POSITION = const(18)
_RAW_FRACTION = const(14)
_FRACTION = const(19)
_FRACTION_BITS = const(0)
_QUIET = const(16)
_MAX_TAPS = const(32)
_NONE = const(0)
_TARGET = const(9)
_NEXT_TARGET = const(3)
_ORDERED_SPEED = const(10)
_NEXT_SPEED = const(4)
_TRIP_SEEN = const(11)
_NEXT_TRIP_TICK = const(5)
_STOPS_SEEN = const(12)
_NEXT_STOPS = const(6)
_TRIP = const(9)
_TRIP_TICK = const(10)
_STOPS = const(7)
_STOP = const(1)
_RAW_SPEEDS = const(26)
_PLACE = const(25)
_TOP_SPEED = const(0)
_FROM_SPEED = const(7)
_GAIN_BITS = const(15)
_UNIT_EXPONENT = const(30)
_GAIN_MASK = const(32767)
_MAX_COUNT = const(1073741823)
_MAX_PLAN_SPEED = const(268435455)
_TO_SPEED = const(5)
_CRUISE_SPEED = const(8)
_RUN = const(2)
_BLOCK_BITS = const(1)
_FAR = const(268435455)
_MAX_TERM = const(536870911)
_BRAKE_DOWN = const(3)
_BRAKE_UP = const(1)
_DISTANCE_BITS = const(11)
_PERIOD = const(3)
_BANDS = const(10)
_BAND_WORDS = const(5)
_START = const(0)
_ROOT_SHIFT = const(12)
_SQUARE_EXPONENT = const(13)
_RAW_WAY = const(15)
_DWELL = const(4)
_UP = const(2)
_DOWN = const(4)
_LAST_BRAKE = const(9)
_RISE = const(22)
_WEIGHT_CARRY = const(17)
_WEIGHT_BITS = const(14)
_WEIGHT_MASK = const(16383)
_START_SPEED = const(21)
_SPEED = const(20)
_RISE_CARRY = const(23)
_TO_ACCEL = const(6)


@micropython.viper
def _step(state: ptr32) -> int:
    spare_bits = int(uint(-1) >> 16 >> 16) & 32
    if not state[_PHASE] and state[_NEXT_ORDER] | state[_ORDER]:
        guard = ptr32(state[1] << 32 | state[0])
        table = ptr32(ptr32(state[1] << 32 | state[0])[1] << 32 | ptr32(state[1] << 32 | state[0])[0])
        plan = table[_PLAN]
        order = state[_NEXT_ORDER]
        if order:
            if not state[_ORDER] and plan:
                # From rest, in the middle of a count, with the shape of the image in use.
                at = _WEIGHTS + table[plan + _TAPS]
                while at:
                    at = at - 1
                    state[_SHAPE + at] = table[plan + at]
                state[_RAW_POSITION] = state[_POSITION]
                state[_RAW_FRACTION] = 0
                state[_FRACTION] = 1 << table[plan + _FRACTION_BITS] >> 1
                state[_QUIET] = _MAX_TAPS + 1
            if state[_ORDER] or plan:
                state[_ORDER] = order
            state[_NEXT_ORDER] = _NONE
            state[_TARGET] = state[_NEXT_TARGET]
            state[_ORDERED_SPEED] = state[_NEXT_SPEED]
            state[_TRIP_SEEN] = state[_NEXT_TRIP_TICK]
            state[_STOPS_SEEN] = state[_NEXT_STOPS]
        has_tripped = guard[_TRIP] | guard[_TRIP_TICK] ^ state[_TRIP_SEEN]
        if state[_ORDER] and (has_tripped or state[_STOPS] != state[_STOPS_SEEN] or (not plan)):
            state[_ORDER] = _STOP
        if state[_ORDER]:
            last = state[_RAW_SPEEDS + state[_PLACE]] << spare_bits >> spare_bits
            if plan:
                # The order's speed, or less where it is time to brake.
                if state[_ORDER] == _STOP:
                    wanted = 0
                else:
                    ordered = state[_ORDERED_SPEED] << spare_bits >> spare_bits
                    most = table[_TOP_SPEED]
                    if ordered > most:
                        speed_2 = most
                    elif ordered < 0 - most:
                        speed_2 = 0 - most
                    else:
                        speed_2 = ordered
                    counts = speed_2
                    # A factor has only 15 bits, so a second pass converts what the first has missed.
                    factor = state[_SHAPE + _FROM_SPEED]
                    # The value times a factor word, rounded to nearest. It saturates somewhere above 2**29.
                    size = (counts >> 63 | 1) * counts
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
                    speed_3 = 0 - size if counts < 0 else size
                    if speed_3 > _MAX_PLAN_SPEED:
                        speed_3 = _MAX_PLAN_SPEED
                    elif speed_3 < 0 - _MAX_PLAN_SPEED:
                        speed_3 = 0 - _MAX_PLAN_SPEED
                    factor = state[_SHAPE + _TO_SPEED]
                    # The value times a factor word, rounded to nearest. It saturates somewhere above 2**29.
                    size = (speed_3 >> 63 | 1) * speed_3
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
                    scale_value = 0 - size if speed_3 < 0 else size
                    counts = counts - scale_value
                    factor = state[_SHAPE + _FROM_SPEED]
                    # The value times a factor word, rounded to nearest. It saturates somewhere above 2**29.
                    size = (counts >> 63 | 1) * counts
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
                    counts = 0 - size if counts < 0 else size
                    if counts > _MAX_PLAN_SPEED:
                        clamp_value = _MAX_PLAN_SPEED
                    elif counts < 0 - _MAX_PLAN_SPEED:
                        clamp_value = 0 - _MAX_PLAN_SPEED
                    else:
                        clamp_value = counts
                    speed_2 = speed_3 + clamp_value
                    most = table[plan + _CRUISE_SPEED]
                    if speed_2 > most:
                        speed_2 = most
                    elif speed_2 < 0 - most:
                        speed_2 = 0 - most
                    if state[_ORDER] == _RUN:
                        wanted = speed_2
                    else:
                        bits_2 = state[_SHAPE + _FRACTION_BITS] - state[_SHAPE + _BLOCK_BITS]
                        # From the raw position to the target, in counts with so many fraction bits. It saturates.
                        target = state[_TARGET] << spare_bits >> spare_bits
                        here = state[_RAW_POSITION] << spare_bits >> spare_bits
                        half = (target >> 1) - (here >> 1)
                        if half > _FAR:
                            clamp_value = _FAR
                        elif half < 0 - _FAR:
                            clamp_value = 0 - _FAR
                        else:
                            clamp_value = half
                        whole = 2 * clamp_value + (target & 1) - (here & 1)
                        shift = bits_2 - state[_SHAPE + _FRACTION_BITS] + state[_SHAPE + _BLOCK_BITS]
                        fraction = state[_RAW_FRACTION]
                        # The value times 2**shift, held within ±most.
                        if bits_2 < 0:
                            rescale_value = whole >> 0 - bits_2
                        else:
                            most = _MAX_TERM >> bits_2
                            if whole > most:
                                clamp_value = most
                            elif whole < 0 - most:
                                clamp_value = 0 - most
                            else:
                                clamp_value = whole
                            rescale_value = clamp_value << bits_2
                        # The value times 2**shift, held within ±most.
                        if shift < 0:
                            rescale_value_2 = fraction >> 0 - shift
                        else:
                            most = _MAX_TERM >> shift
                            if fraction > most:
                                clamp_value = most
                            elif fraction < 0 - most:
                                clamp_value = 0 - most
                            else:
                                clamp_value = fraction
                            rescale_value_2 = clamp_value << shift
                        left = rescale_value - rescale_value_2
                        way = _BRAKE_DOWN if left > 0 else _BRAKE_UP
                        if 1 > speed_2:
                            speed_2 = 1
                        # From which whole blocks of braking end on the target. The speed's square is linear in the distance.
                        bits_3 = table[plan + _DISTANCE_BITS]
                        # From the raw position to the target, in counts with so many fraction bits. It saturates.
                        target = state[_TARGET] << spare_bits >> spare_bits
                        here = state[_RAW_POSITION] << spare_bits >> spare_bits
                        half = (target >> 1) - (here >> 1)
                        if half > _FAR:
                            clamp_value = _FAR
                        elif half < 0 - _FAR:
                            clamp_value = 0 - _FAR
                        else:
                            clamp_value = half
                        whole = 2 * clamp_value + (target & 1) - (here & 1)
                        shift = bits_3 - state[_SHAPE + _FRACTION_BITS] + state[_SHAPE + _BLOCK_BITS]
                        fraction = state[_RAW_FRACTION]
                        # The value times 2**shift, held within ±most.
                        if bits_3 < 0:
                            rescale_value = whole >> 0 - bits_3
                        else:
                            most = _MAX_TERM >> bits_3
                            if whole > most:
                                clamp_value = most
                            elif whole < 0 - most:
                                clamp_value = 0 - most
                            else:
                                clamp_value = whole
                            rescale_value = clamp_value << bits_3
                        # The value times 2**shift, held within ±most.
                        if shift < 0:
                            rescale_value_2 = fraction >> 0 - shift
                        else:
                            most = _MAX_TERM >> shift
                            if fraction > most:
                                clamp_value = most
                            elif fraction < 0 - most:
                                clamp_value = 0 - most
                            else:
                                clamp_value = fraction
                            rescale_value_2 = clamp_value << shift
                        left_2 = rescale_value - rescale_value_2
                        left_2 = (left_2 >> 63 | 1) * left_2
                        value = left_2 - (left_2 >> 6)
                        # Three quarters, for the rest of a move that was shaped for a load which rang faster.
                        if table[plan + _PERIOD] > state[_SHAPE + _PERIOD]:
                            left_2 = value - (value >> 2)
                        else:
                            left_2 = value
                        # The last band whose word in this column is at most the value. The first band's word is 0.
                        bands = plan + _WEIGHTS + table[plan + _TAPS]
                        low = 0
                        high = table[plan + _BANDS]
                        while high - low > 1:
                            middle = low + high >> 1
                            if table[bands + middle * _BAND_WORDS + way] <= left_2:
                                low = middle
                            else:
                                high = middle
                        band = bands + low * _BAND_WORDS
                        brake_2 = table[band + way + 1]
                        root = table[band + _START] >> table[plan + _ROOT_SHIFT]
                        value = left_2 - table[band + way]
                        factor = brake_2 + (
                            table[plan + _SQUARE_EXPONENT] << spare_bits >> spare_bits << _GAIN_BITS
                        )
                        # The value times a factor word, rounded to nearest. It saturates somewhere above 2**29.
                        size = (value >> 63 | 1) * value
                        shift = (factor >> _GAIN_BITS) - _UNIT_EXPONENT
                        gain = factor & _GAIN_MASK
                        if shift >= 0:
                            min_value = size
                            other_2 = _MAX_COUNT >> shift
                            if other_2 < min_value:
                                min_value = other_2
                            size = min_value << shift
                            size = (size >> _GAIN_BITS) * gain + (
                                (size & _GAIN_MASK) * gain + (1 << _GAIN_BITS - 1) >> _GAIN_BITS
                            )
                        else:
                            size = (size >> _GAIN_BITS) * gain + ((size & _GAIN_MASK) * gain >> _GAIN_BITS)
                            size = (size >> -1 - shift) + 1 >> 1
                        gained = 0 - size if value < 0 else size
                        other_2 = _MAX_COUNT - root * root
                        if other_2 < gained:
                            gained = other_2
                        square = root * root + gained
                        # Rounded down.
                        root_2 = 0
                        bit = 1 << 28
                        while bit:
                            if square >= root_2 + bit:
                                square = square - (root_2 + bit)
                                root_2 = root_2 + (bit << 1)
                            root_2 = root_2 >> 1
                            bit = bit >> 2
                        root = root_2
                        # What a band's acceleration gives in one block.
                        value = 1 << state[_SHAPE + _BLOCK_BITS]
                        # The value times a factor word, rounded to nearest. It saturates somewhere above 2**29.
                        size = (value >> 63 | 1) * value
                        shift = (brake_2 >> _GAIN_BITS) - _UNIT_EXPONENT
                        gain = brake_2 & _GAIN_MASK
                        if shift >= 0:
                            min_value = size
                            other_2 = _MAX_COUNT >> shift
                            if other_2 < min_value:
                                min_value = other_2
                            size = min_value << shift
                            size = (size >> _GAIN_BITS) * gain + (
                                (size & _GAIN_MASK) * gain + (1 << _GAIN_BITS - 1) >> _GAIN_BITS
                            )
                        else:
                            size = (size >> _GAIN_BITS) * gain + ((size & _GAIN_MASK) * gain >> _GAIN_BITS)
                            size = (size >> -1 - shift) + 1 >> 1
                        change_2 = 0 - size if value < 0 else size
                        if _MAX_PLAN_SPEED < change_2:
                            change_2 = _MAX_PLAN_SPEED
                        # Three quarters, for the rest of a move that was shaped for a load which rang faster.
                        if table[plan + _PERIOD] > state[_SHAPE + _PERIOD]:
                            change = change_2 - (change_2 >> 2)
                        else:
                            change = change_2
                        other = (root << table[plan + _ROOT_SHIFT]) - (change >> 1)
                        if change > other:
                            other = change
                        if other < speed_2:
                            speed_2 = other
                        if left > speed_2:
                            wanted = speed_2
                        elif left < 0 - speed_2:
                            wanted = 0 - speed_2
                        else:
                            wanted = left
                wanted_2 = wanted
                # The next raw speed: as near to the wanted one as the acceleration limit at its own size allows.
                if (
                    wanted_2 ^ state[_RAW_WAY] << spare_bits >> spare_bits < 0
                    and state[_QUIET] < table[plan + _DWELL]
                ):
                    wanted_2 = 0
                way = 1 if wanted_2 > last else -1
                column = _UP if wanted_2 > last else _DOWN
                reached = (last >> 63 | 1) * last
                # The last band whose word in this column is at most the value. The first band's word is 0.
                bands = plan + _WEIGHTS + table[plan + _TAPS]
                low = 0
                high = table[plan + _BANDS]
                while high - low > 1:
                    middle = low + high >> 1
                    if table[bands + middle * _BAND_WORDS + _START] <= reached:
                        low = middle
                    else:
                        high = middle
                band = bands + low * _BAND_WORDS
                factor = table[band + column]
                # What a band's acceleration gives in one block.
                value = 1 << state[_SHAPE + _BLOCK_BITS]
                # The value times a factor word, rounded to nearest. It saturates somewhere above 2**29.
                size = (value >> 63 | 1) * value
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
                change_2 = 0 - size if value < 0 else size
                if _MAX_PLAN_SPEED < change_2:
                    change_2 = _MAX_PLAN_SPEED
                # Three quarters, for the rest of a move that was shaped for a load which rang faster.
                if table[plan + _PERIOD] > state[_SHAPE + _PERIOD]:
                    change = change_2 - (change_2 >> 2)
                else:
                    change = change_2
                value = last + way * change
                reached = (value >> 63 | 1) * value
                # The last band whose word in this column is at most the value. The first band's word is 0.
                bands = plan + _WEIGHTS + table[plan + _TAPS]
                low = 0
                high = table[plan + _BANDS]
                while high - low > 1:
                    middle = low + high >> 1
                    if table[bands + middle * _BAND_WORDS + _START] <= reached:
                        low = middle
                    else:
                        high = middle
                band = bands + low * _BAND_WORDS
                factor = table[band + column]
                # What a band's acceleration gives in one block.
                value = 1 << state[_SHAPE + _BLOCK_BITS]
                # The value times a factor word, rounded to nearest. It saturates somewhere above 2**29.
                size = (value >> 63 | 1) * value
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
                change_2 = 0 - size if value < 0 else size
                if _MAX_PLAN_SPEED < change_2:
                    change_2 = _MAX_PLAN_SPEED
                # Three quarters, for the rest of a move that was shaped for a load which rang faster.
                if table[plan + _PERIOD] > state[_SHAPE + _PERIOD]:
                    change = change_2 - (change_2 >> 2)
                else:
                    change = change_2
                value = wanted_2 - last
                if value > change:
                    clamp_value = change
                elif value < 0 - change:
                    clamp_value = 0 - change
                else:
                    clamp_value = value
                speed = last + clamp_value
            else:
                wanted = 0
                brake = state[_SHAPE + _LAST_BRAKE]
                if last > brake:
                    clamp_value = brake
                elif last < 0 - brake:
                    clamp_value = 0 - brake
                else:
                    clamp_value = last
                speed = last - clamp_value
            if speed:
                state[_RAW_WAY] = 1 if speed > 0 else -1
                state[_QUIET] = 0
            elif state[_QUIET] <= _MAX_TAPS:
                state[_QUIET] = state[_QUIET] + 1
            if not wanted and state[_QUIET] > state[_SHAPE + _TAPS]:
                state[_RISE] = 0
                at = _MAX_TAPS
                while at:
                    at = at - 1
                    state[_RAW_SPEEDS + at] = 0
                state[_ORDER] = _NONE
            else:
                bits = state[_SHAPE + _FRACTION_BITS] - state[_SHAPE + _BLOCK_BITS]
                distance = speed
                # Add to the position in this word and its fraction in the next. It wraps round at ±2**30.
                distance = distance + state[_RAW_POSITION + 1]
                state[_RAW_POSITION + 1] = distance & (1 << bits) - 1
                distance = distance >> bits
                here = state[_RAW_POSITION] << spare_bits >> spare_bits
                if distance > 0 and here > _MAX_COUNT - distance:
                    here = here - _MAX_COUNT - 2
                    distance = distance - _MAX_COUNT
                elif distance < 0 and here < 0 - _MAX_COUNT - 1 - distance:
                    here = here + _MAX_COUNT + 2
                    distance = distance + _MAX_COUNT
                state[_RAW_POSITION] = here + distance
                speed_2 = speed
                # Aim this block at the weighted mean of the raw speeds. Each is split, so that no product overflows.
                place = state[_PLACE] + 1 & _MAX_TAPS - 1
                state[_PLACE] = place
                state[_RAW_SPEEDS + place] = speed_2
                high = 0
                low = state[_WEIGHT_CARRY]
                tap = state[_SHAPE + _TAPS]
                while tap:
                    tap = tap - 1
                    speed_2 = state[_RAW_SPEEDS + (place - tap & _MAX_TAPS - 1)] << spare_bits >> spare_bits
                    weight = state[_SHAPE + _WEIGHTS + tap]
                    high = high + (speed_2 >> _WEIGHT_BITS) * weight
                    low = low + (speed_2 & _WEIGHT_MASK) * weight
                state[_WEIGHT_CARRY] = low & _WEIGHT_MASK
                state[_START_SPEED] = state[_SPEED]
                state[_RISE] = high + (low >> _WEIGHT_BITS) - (state[_SPEED] << spare_bits >> spare_bits)
    if state[_ORDER]:
        # One tick of the smoothed motion.
        bits = state[_SHAPE + _BLOCK_BITS]
        mask = (1 << bits) - 1
        phase = state[_PHASE] + 1
        rise = state[_RISE] << spare_bits >> spare_bits
        low = (rise & mask) * phase + state[_RISE_CARRY]
        speed = (state[_START_SPEED] << spare_bits >> spare_bits) + (rise >> bits) * phase + (low >> bits)
        state[_RISE_CARRY] = low & mask
        state[_PHASE] = phase & mask
        state[_SPEED] = speed
        distance = speed
        bits_2 = state[_SHAPE + _FRACTION_BITS]
        # Add to the position in this word and its fraction in the next. It wraps round at ±2**30.
        distance = distance + state[_POSITION + 1]
        state[_POSITION + 1] = distance & (1 << bits_2) - 1
        distance = distance >> bits_2
        here = state[_POSITION] << spare_bits >> spare_bits
        if distance > 0 and here > _MAX_COUNT - distance:
            here = here - _MAX_COUNT - 2
            distance = distance - _MAX_COUNT
        elif distance < 0 and here < 0 - _MAX_COUNT - 1 - distance:
            here = here + _MAX_COUNT + 2
            distance = distance + _MAX_COUNT
        state[_POSITION] = here + distance
    return state[_POSITION] << spare_bits >> spare_bits


@micropython.viper
def _speed(state: ptr32) -> int:
    spare_bits = int(uint(-1) >> 16 >> 16) & 32
    speed = state[_SPEED] << spare_bits >> spare_bits
    factor = state[_SHAPE + _TO_SPEED]
    # The value times a factor word, rounded to nearest. It saturates somewhere above 2**29.
    size = (speed >> 63 | 1) * speed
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
    scale_value = 0 - size if speed < 0 else size
    return scale_value


@micropython.viper
def _accel(state: ptr32) -> int:
    spare_bits = int(uint(-1) >> 16 >> 16) & 32
    rise = state[_RISE] << spare_bits >> spare_bits
    factor = state[_SHAPE + _TO_ACCEL]
    # The value times a factor word, rounded to nearest. It saturates somewhere above 2**29.
    size = (rise >> 63 | 1) * rise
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
    scale_value = 0 - size if rise < 0 else size
    return scale_value


@micropython.viper
def _is_moving(state: ptr32) -> bool:
    return state[_NEXT_ORDER] | state[_ORDER] != 0


@micropython.viper
def _point_at(state: ptr32, target: ptr32):
    state[1] = int(uint(target) >> 16 >> 16)  # 0 on a 32-bit CPU, where one write is the swap
    state[0] = int(target)


class Form(memoryview):
    def link(self, target):
        _point_at(self, getattr(target, "_state", target))

    step = _step
    speed = _speed
    accel = _accel
    is_moving = _is_moving
