# The bytecode form of _source/planner.py, written by `run.py generate`. Do not edit.
# ruff: noqa
from ._compat import const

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


def start(state, table, plan):
    # From rest, in the middle of a count, with the shape of the image in use.
    at = _WEIGHTS + table[plan + _TAPS]
    while at:
        at = at - 1
        state[_SHAPE + at] = table[plan + at]
    state[_RAW_POSITION] = state[_POSITION]
    state[_RAW_FRACTION] = 0
    state[_FRACTION] = 1 << table[plan + _FRACTION_BITS] >> 1
    state[_QUIET] = _MAX_TAPS + 1


def take_order(state, guard, table, plan):
    order = state[_NEXT_ORDER]
    if order:
        if not state[_ORDER] and plan:
            start(state, table, plan)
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


def clamp(value, most):
    if value > most:
        return most
    if value < -most:
        return -most
    return value


def scale(value, factor):
    # The value times a factor word, rounded to nearest. It saturates somewhere above 2**29.
    size = abs(value)
    shift = (factor >> _GAIN_BITS) - _UNIT_EXPONENT
    gain = factor & _GAIN_MASK
    if shift >= 0:
        size = min(size, _MAX_COUNT >> shift) << shift
        size = (size >> _GAIN_BITS) * gain + (
            (size & _GAIN_MASK) * gain + (1 << _GAIN_BITS - 1) >> _GAIN_BITS
        )
    else:
        size = (size >> _GAIN_BITS) * gain + ((size & _GAIN_MASK) * gain >> _GAIN_BITS)
        size = (size >> -1 - shift) + 1 >> 1
    return -size if value < 0 else size


def from_speed_counts(state, counts):
    # A factor has only 15 bits, so a second pass converts what the first has missed.
    speed = scale(counts, state[_SHAPE + _FROM_SPEED])
    speed = clamp(speed, _MAX_PLAN_SPEED)
    counts = counts - scale(speed, state[_SHAPE + _TO_SPEED])
    counts = scale(counts, state[_SHAPE + _FROM_SPEED])
    return speed + clamp(counts, _MAX_PLAN_SPEED)


def rescale(value, shift, most):
    # The value times 2**shift, held within ±most.
    if shift < 0:
        return value >> -shift
    return clamp(value, most >> shift) << shift


def derated(state, table, plan, value):
    # Three quarters, for the rest of a move that was shaped for a load which rang faster.
    if table[plan + _PERIOD] > state[_SHAPE + _PERIOD]:
        return value - (value >> 2)
    return value


def square_root(square):
    # Rounded down.
    root = 0
    bit = 1 << 28
    while bit:
        if square >= root + bit:
            square = square - (root + bit)
            root = root + (bit << 1)
        root = root >> 1
        bit = bit >> 2
    return root


def speed_change(state, table, plan, factor):
    # What a band's acceleration gives in one block.
    change = scale(1 << state[_SHAPE + _BLOCK_BITS], factor)
    change = min(change, _MAX_PLAN_SPEED)
    return derated(state, table, plan, change)


def come_to_rest(state):
    state[_RISE] = 0
    at = _MAX_TAPS
    while at:
        at = at - 1
        state[_RAW_SPEEDS + at] = 0
    state[_ORDER] = _NONE


def travel(state, at, distance, bits):
    # Add to the position in this word and its fraction in the next. It wraps round at ±2**30.
    distance = distance + state[at + 1]
    state[at + 1] = distance & (1 << bits) - 1
    distance = distance >> bits
    here = state[at]
    if distance > 0 and here > _MAX_COUNT - distance:
        here = here - _MAX_COUNT - 2
        distance = distance - _MAX_COUNT
    elif distance < 0 and here < -_MAX_COUNT - 1 - distance:
        here = here + _MAX_COUNT + 2
        distance = distance + _MAX_COUNT
    state[at] = here + distance


class Form:
    def __init__(self, state):
        self._state = state
        self._band_ = 0
        self._bands_ = 0
        self._bits_ = 0
        self._bits_2_ = 0
        self._bits_3_ = 0
        self._brake_ = 0
        self._brake_2_ = 0
        self._change_ = 0
        self._column_ = 0
        self._fraction_ = 0
        self._gained_ = 0
        self._guard_ = 0
        self._half_ = 0
        self._here_ = 0
        self._high_ = 0
        self._last_ = 0
        self._left_ = 0
        self._left_2_ = 0
        self._mask_ = 0
        self._middle_ = 0
        self._ordered_ = 0
        self._phase_ = 0
        self._place_ = 0
        self._plan_ = 0
        self._reached_ = 0
        self._rise_ = 0
        self._root_ = 0
        self._shift_ = 0
        self._speed_ = 0
        self._speed_2_ = 0
        self._stoppable_speed_value_ = 0
        self._tap_ = 0
        self._target_ = 0
        self._wanted_ = 0
        self._wanted_2_ = 0
        self._way_ = 0
        self._weight_ = 0
        self._whole_ = 0

    def link(self, target):
        self._guard = target

    def step(self):
        state = self._state
        if not state[_PHASE] and state[_NEXT_ORDER] | state[_ORDER]:
            self._guard_ = self._guard._state
            table = self._guard._table
            self._plan_ = table[_PLAN]
            take_order(state, self._guard_, table, self._plan_)
            if state[_ORDER]:
                self._last_ = state[_RAW_SPEEDS + state[_PLACE]]
                if self._plan_:
                    # The order's speed, or less where it is time to brake.
                    if state[_ORDER] == _STOP:
                        self._wanted_ = 0
                    else:
                        self._ordered_ = state[_ORDERED_SPEED]
                        self._speed_2_ = clamp(self._ordered_, table[_TOP_SPEED])
                        self._speed_2_ = from_speed_counts(state, self._speed_2_)
                        self._speed_2_ = clamp(self._speed_2_, table[self._plan_ + _CRUISE_SPEED])
                        if state[_ORDER] == _RUN:
                            self._wanted_ = self._speed_2_
                        else:
                            self._bits_2_ = state[_SHAPE + _FRACTION_BITS] - state[_SHAPE + _BLOCK_BITS]
                            # From the raw position to the target, in counts with so many fraction bits. It saturates.
                            self._target_ = state[_TARGET]
                            self._here_ = state[_RAW_POSITION]
                            self._half_ = (self._target_ >> 1) - (self._here_ >> 1)
                            self._whole_ = (
                                2 * clamp(self._half_, _FAR) + (self._target_ & 1) - (self._here_ & 1)
                            )
                            self._shift_ = (
                                self._bits_2_ - state[_SHAPE + _FRACTION_BITS] + state[_SHAPE + _BLOCK_BITS]
                            )
                            self._fraction_ = state[_RAW_FRACTION]
                            self._left_ = rescale(self._whole_, self._bits_2_, _MAX_TERM) - rescale(
                                self._fraction_, self._shift_, _MAX_TERM
                            )
                            self._way_ = _BRAKE_DOWN if self._left_ > 0 else _BRAKE_UP
                            # From which whole blocks of braking end on the target. The speed's square is linear in the distance.
                            self._bits_3_ = table[self._plan_ + _DISTANCE_BITS]
                            # From the raw position to the target, in counts with so many fraction bits. It saturates.
                            self._target_ = state[_TARGET]
                            self._here_ = state[_RAW_POSITION]
                            self._half_ = (self._target_ >> 1) - (self._here_ >> 1)
                            self._whole_ = (
                                2 * clamp(self._half_, _FAR) + (self._target_ & 1) - (self._here_ & 1)
                            )
                            self._shift_ = (
                                self._bits_3_ - state[_SHAPE + _FRACTION_BITS] + state[_SHAPE + _BLOCK_BITS]
                            )
                            self._fraction_ = state[_RAW_FRACTION]
                            self._left_2_ = rescale(self._whole_, self._bits_3_, _MAX_TERM) - rescale(
                                self._fraction_, self._shift_, _MAX_TERM
                            )
                            self._left_2_ = abs(self._left_2_)
                            self._left_2_ = derated(
                                state, table, self._plan_, self._left_2_ - (self._left_2_ >> 6)
                            )
                            # The last band whose word in this column is at most the value. The first band's word is 0.
                            self._bands_ = self._plan_ + _WEIGHTS + table[self._plan_ + _TAPS]
                            low = 0
                            self._high_ = table[self._plan_ + _BANDS]
                            while self._high_ - low > 1:
                                self._middle_ = low + self._high_ >> 1
                                if (
                                    table[self._bands_ + self._middle_ * _BAND_WORDS + self._way_]
                                    <= self._left_2_
                                ):
                                    low = self._middle_
                                else:
                                    self._high_ = self._middle_
                            self._band_ = self._bands_ + low * _BAND_WORDS
                            self._brake_2_ = table[self._band_ + self._way_ + 1]
                            self._root_ = table[self._band_ + _START] >> table[self._plan_ + _ROOT_SHIFT]
                            self._gained_ = scale(
                                self._left_2_ - table[self._band_ + self._way_],
                                self._brake_2_ + (table[self._plan_ + _SQUARE_EXPONENT] << _GAIN_BITS),
                            )
                            self._gained_ = min(self._gained_, _MAX_COUNT - self._root_ * self._root_)
                            self._root_ = square_root(self._root_ * self._root_ + self._gained_)
                            self._change_ = speed_change(state, table, self._plan_, self._brake_2_)
                            self._stoppable_speed_value_ = max(
                                (self._root_ << table[self._plan_ + _ROOT_SHIFT]) - (self._change_ >> 1),
                                self._change_,
                            )
                            self._speed_2_ = min(max(self._speed_2_, 1), self._stoppable_speed_value_)
                            self._wanted_ = clamp(self._left_, self._speed_2_)
                    self._wanted_2_ = self._wanted_
                    # The next raw speed: as near to the wanted one as the acceleration limit at its own size allows.
                    if self._wanted_2_ ^ state[_RAW_WAY] < 0 and state[_QUIET] < table[self._plan_ + _DWELL]:
                        self._wanted_2_ = 0
                    self._way_ = 1 if self._wanted_2_ > self._last_ else -1
                    self._column_ = _UP if self._wanted_2_ > self._last_ else _DOWN
                    self._reached_ = abs(self._last_)
                    # The last band whose word in this column is at most the value. The first band's word is 0.
                    self._bands_ = self._plan_ + _WEIGHTS + table[self._plan_ + _TAPS]
                    low = 0
                    self._high_ = table[self._plan_ + _BANDS]
                    while self._high_ - low > 1:
                        self._middle_ = low + self._high_ >> 1
                        if table[self._bands_ + self._middle_ * _BAND_WORDS + _START] <= self._reached_:
                            low = self._middle_
                        else:
                            self._high_ = self._middle_
                    self._band_ = self._bands_ + low * _BAND_WORDS
                    self._change_ = speed_change(
                        state, table, self._plan_, table[self._band_ + self._column_]
                    )
                    self._reached_ = abs(self._last_ + self._way_ * self._change_)
                    # The last band whose word in this column is at most the value. The first band's word is 0.
                    self._bands_ = self._plan_ + _WEIGHTS + table[self._plan_ + _TAPS]
                    low = 0
                    self._high_ = table[self._plan_ + _BANDS]
                    while self._high_ - low > 1:
                        self._middle_ = low + self._high_ >> 1
                        if table[self._bands_ + self._middle_ * _BAND_WORDS + _START] <= self._reached_:
                            low = self._middle_
                        else:
                            self._high_ = self._middle_
                    self._band_ = self._bands_ + low * _BAND_WORDS
                    self._change_ = speed_change(
                        state, table, self._plan_, table[self._band_ + self._column_]
                    )
                    self._speed_ = self._last_ + clamp(self._wanted_2_ - self._last_, self._change_)
                else:
                    self._wanted_ = 0
                    self._brake_ = state[_SHAPE + _LAST_BRAKE]
                    self._speed_ = self._last_ - clamp(self._last_, self._brake_)
                if self._speed_:
                    state[_RAW_WAY] = 1 if self._speed_ > 0 else -1
                    state[_QUIET] = 0
                elif state[_QUIET] <= _MAX_TAPS:
                    state[_QUIET] = state[_QUIET] + 1
                if not self._wanted_ and state[_QUIET] > state[_SHAPE + _TAPS]:
                    come_to_rest(state)
                else:
                    self._bits_ = state[_SHAPE + _FRACTION_BITS] - state[_SHAPE + _BLOCK_BITS]
                    travel(state, _RAW_POSITION, self._speed_, self._bits_)
                    self._speed_2_ = self._speed_
                    # Aim this block at the weighted mean of the raw speeds. Each is split, so that no product overflows.
                    self._place_ = state[_PLACE] + 1 & _MAX_TAPS - 1
                    state[_PLACE] = self._place_
                    state[_RAW_SPEEDS + self._place_] = self._speed_2_
                    self._high_ = 0
                    low = state[_WEIGHT_CARRY]
                    self._tap_ = state[_SHAPE + _TAPS]
                    while self._tap_:
                        self._tap_ = self._tap_ - 1
                        self._speed_2_ = state[_RAW_SPEEDS + (self._place_ - self._tap_ & _MAX_TAPS - 1)]
                        self._weight_ = state[_SHAPE + _WEIGHTS + self._tap_]
                        self._high_ = self._high_ + (self._speed_2_ >> _WEIGHT_BITS) * self._weight_
                        low = low + (self._speed_2_ & _WEIGHT_MASK) * self._weight_
                    state[_WEIGHT_CARRY] = low & _WEIGHT_MASK
                    state[_START_SPEED] = state[_SPEED]
                    state[_RISE] = self._high_ + (low >> _WEIGHT_BITS) - state[_SPEED]
        if state[_ORDER]:
            # One tick of the smoothed motion.
            self._bits_ = state[_SHAPE + _BLOCK_BITS]
            self._mask_ = (1 << self._bits_) - 1
            self._phase_ = state[_PHASE] + 1
            self._rise_ = state[_RISE]
            low = (self._rise_ & self._mask_) * self._phase_ + state[_RISE_CARRY]
            self._speed_ = (
                state[_START_SPEED] + (self._rise_ >> self._bits_) * self._phase_ + (low >> self._bits_)
            )
            state[_RISE_CARRY] = low & self._mask_
            state[_PHASE] = self._phase_ & self._mask_
            state[_SPEED] = self._speed_
            travel(state, _POSITION, self._speed_, state[_SHAPE + _FRACTION_BITS])
        return state[_POSITION]

    def speed(self):
        state = self._state
        speed = state[_SPEED]
        return scale(speed, state[_SHAPE + _TO_SPEED])

    def accel(self):
        state = self._state
        rise = state[_RISE]
        return scale(rise, state[_SHAPE + _TO_ACCEL])

    def is_moving(self):
        return self._state[_NEXT_ORDER] | self._state[_ORDER] != 0
