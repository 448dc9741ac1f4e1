# The bytecode form of _source/observer.py, written by `run.py generate`. Do not edit.
# ruff: noqa
from ._compat import const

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


def shortest(difference, mask):
    # A difference of wrapping numbers, as the shorter way round.
    return ((difference & mask) + (mask >> 1) + 1 & mask) - (mask >> 1) - 1


def median(first, second, third):
    low = min(first, second)
    return max(low, min(max(first, second), third))


def clamp(value, most):
    if value > most:
        return most
    if value < -most:
        return -most
    return value


def past(state, ring, ticks):
    return state[ring + (state[_PLACE] - ticks & _RING_TICKS - 1)]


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


def find_segment(table, size):
    # The index leads to the segment that holds this speed, or to one shortly before it.
    if size <= table[_FINE_TOP]:
        at = (size >> table[_FINE_SHIFT]) + _FINE_INDEX
    else:
        at = (size >> table[_COARSE_SHIFT]) + _COARSE_INDEX
    at = (table[at >> 2] >> ((at & 3) << 3) & 63) * _SEGMENT_WORDS + _SEGMENTS
    while size > table[at]:
        at = at + _SEGMENT_WORDS
    return at


def segment_limit(table, segment, size):
    # The limit climbs from the segment's fast end, so that each rounding lowers it.
    steps = table[segment] - size >> table[_SPEED_SHIFT]
    return (steps * table[segment + _SLOPE] >> _SLOPE_BITS) + table[segment + _END_LIMIT]


def rescale(value, shift, most):
    # The value times 2**shift, held within ±most.
    if shift < 0:
        return value >> -shift
    return clamp(value, most >> shift) << shift


def steady_force(table, speed):
    # The weight, and the drag against the motion.
    weight = table[_STATIC_UP] - table[_STATIC_DOWN] >> 1
    if speed > 0:
        return weight + table[_DRAG]
    if speed < 0:
        return weight - table[_DRAG]
    return weight


def rate_utilisation(state, table, force, limit, flags):
    # Note a new peak, and add WARN to the flags.
    one_1024th = limit >> 10
    if force - one_1024th >= state[_PEAK] * one_1024th:
        state[_PEAK] = min(force // one_1024th, _MAX_PEAK)
    if force >= table[_WARN_1024THS] * one_1024th:
        flags = flags | _WARN
    return flags


def count_towards_trip(state, table, applied, flags):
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
    return applied


def remember_torque(state, table, applied):
    # This torque moves the rotor until the next position, which is two ahead of the trusted one.
    applied = clamp(applied, table[_TORQUE_CLIP]) >> state[_IMPULSE_SCALE]
    free = past(state, _FREE_POSITIONS, -1) + state[_IMPULSE] & _WRAP
    state[_IMPULSE] = state[_IMPULSE] + applied & _WRAP
    free = free + state[_IMPULSE] & _WRAP
    state[_FREE_POSITIONS + (state[_PLACE] + 2 & _RING_TICKS - 1)] = free
    state[_IMPULSE_AGE] = min(state[_IMPULSE_AGE] + 1, _MAX_AGE)


class Form:
    def __init__(self, state):
        self._state = state
        self._accel_ = 0
        self._applied_ = 0
        self._asked_ = 0
        self._before_ = 0
        self._belt_ = 0
        self._bend_ = 0
        self._change_ = 0
        self._distance_ = 0
        self._first_ = 0
        self._flags_ = 0
        self._force_ = 0
        self._free_ = 0
        self._gate_ = 0
        self._guard_ = 0
        self._here_ = 0
        self._is_wrong_ = 0
        self._jolt_ = 0
        self._known_ = 0
        self._limit_ = 0
        self._mask_ = 0
        self._middle_ = 0
        self._newest_ = 0
        self._overspeed_ = 0
        self._plausible_ = 0
        self._position_2_ = 0
        self._pull_ = 0
        self._pull_2_ = 0
        self._pull_3_ = 0
        self._push_ = 0
        self._pushing_ = 0
        self._rate_ = 0
        self._sample_ = 0
        self._second_ = 0
        self._segment_ = 0
        self._shift_ = 0
        self._shock_ = 0
        self._shock_2_ = 0
        self._size_ = 0
        self._speed_ = 0
        self._static_ = 0
        self._static_2_ = 0
        self._step_ = 0
        self._steps_ = 0
        self._swing_ = 0
        self._table_ = 0
        self._tick_ = 0
        self._turning_ = 0
        self._window_ = 0

    def link(self, target):
        self._guard = target

    def step(self, position, torque):
        position | torque | 0
        state = self._state
        self._guard_ = self._guard._state
        self._table_ = self._guard._table
        self._before_ = state[_STEP]
        self._position_2_ = position
        # The step before this position.
        self._mask_ = state[_COUNTER_MASK]
        self._position_2_ = self._position_2_ & self._mask_
        if not state[_AGE]:
            state[_NEWEST] = self._position_2_
            state[_TRUSTED] = self._position_2_
            state[_STEP] = 0
            state[_IMPULSE_AGE] = 0
        state[_AGE] = min(state[_AGE] + 1, _MAX_AGE)
        self._step_ = state[_STEP]
        self._first_ = shortest(state[_NEWEST] - state[_TRUSTED] - self._step_, self._mask_)
        self._second_ = (
            shortest(self._position_2_ - state[_TRUSTED] - 2 * self._step_, self._mask_) - self._first_
        )
        self._plausible_ = median(0, self._first_, self._second_)
        self._gate_ = self._table_[_STEP_GATE] if state[_AGE] > _FIRST_TICKS else 0
        self._is_wrong_ = 0
        if abs(self._first_ - self._plausible_) > self._gate_ and state[_DOUBT] < _MAX_DOUBT:
            self._is_wrong_ = 1
            self._first_ = self._plausible_
            if self._gate_:
                state[_DOUBT] = state[_DOUBT] + _DOUBT_TICKS
        elif state[_DOUBT]:
            state[_DOUBT] = state[_DOUBT] - 1
        self._step_ = shortest(self._step_ + self._first_, self._mask_)
        if self._is_wrong_ > state[_WAS_WRONG]:
            state[_TRUSTED] = state[_TRUSTED] + self._step_ & self._mask_
        else:
            state[_TRUSTED] = state[_NEWEST]
        state[_WAS_WRONG] = self._is_wrong_
        state[_NEWEST] = self._position_2_
        self._step_ = clamp(self._step_, state[_MAX_STEP])
        state[_STEP] = self._step_
        # The speed in counts, and the bend of the positions, which is 0 until its window has filled.
        self._here_ = past(state, _POSITIONS, 0) + self._step_ & _WRAP
        state[_PLACE] = state[_PLACE] + 1 & _RING_TICKS - 1
        self._known_ = state[_AGE] - _FIRST_TICKS
        self._bend_ = 0
        if self._known_ >= 2 * self._table_[_WINDOW]:
            self._newest_ = self._here_
            self._window_ = self._table_[_WINDOW]
            # The distance in the last `window` ticks, less that in as many before.
            self._middle_ = past(state, _POSITIONS, self._window_)
            self._newest_ = (self._newest_ - self._middle_ & _WRAP) - (
                self._middle_ - past(state, _POSITIONS, 2 * self._window_) & _WRAP
            )
            self._bend_ = shortest(self._newest_, _WRAP)
        self._distance_ = self._step_ * self._table_[_SPEED_WINDOW]
        if self._known_ >= self._table_[_SPEED_WINDOW]:
            self._distance_ = self._here_ - past(state, _POSITIONS, self._table_[_SPEED_WINDOW])
            self._distance_ = shortest(self._distance_, _WRAP)
        state[_POSITIONS + state[_PLACE]] = self._here_
        self._speed_ = scale(self._distance_, self._table_[_SPEED_FACTOR])
        if abs(self._step_) == state[_MAX_STEP]:
            self._speed_ = _MAX_COUNT if self._step_ > 0 else -_MAX_COUNT
        self._accel_ = scale(self._bend_, self._table_[_ACCEL_FACTOR])
        # The limit at this speed, and the tick's first flags.
        self._size_ = abs(self._speed_)
        self._overspeed_ = 0
        if self._size_ > self._table_[_STILL_SPEED] or self._size_ < 0:
            self._guard_[_MOVED] = 1
            if self._table_[_TOP_SPEED] - self._size_ | self._size_ < 0:
                self._size_ = self._table_[_TOP_SPEED]
                self._overspeed_ = _OVERSPEED | _WARN
        self._segment_ = find_segment(self._table_, self._size_)
        self._limit_ = segment_limit(self._table_, self._segment_, self._size_)
        self._flags_ = self._table_[self._segment_ + _KIND] | self._overspeed_
        # The force that the torque asks for, and the torque that may be applied.
        self._asked_ = abs(torque)
        self._applied_ = torque
        if self._asked_ > self._limit_ >> self._table_[_TORQUE_SHIFT]:
            self._flags_ = self._flags_ | _TORQUE
            self._asked_ = min(self._asked_, self._table_[_TORQUE_CLIP])
            if self._table_[_CLAMPS]:
                self._applied_ = self._limit_ >> self._table_[_TORQUE_SHIFT]
                if torque < 0:
                    self._applied_ = -self._applied_
        if self._flags_ & _OVERSPEED and self._table_[_CLAMPS] and (self._speed_ ^ torque >= 0):
            self._applied_ = 0
        if self._guard_[_TRIP] and self._table_[_ZERO_ON_TRIP]:
            self._applied_ = 0
        self._force_ = self._asked_ << self._table_[_TORQUE_SHIFT]
        if self._table_[_SPRING_FACTOR]:
            self._change_ = self._step_ - self._before_
            # One tick of the load on its spring, whose other end the motor moves.
            self._swing_ = state[_SWING]
            self._rate_ = state[_SWING_RATE]
            self._shift_ = self._table_[_TORQUE_SHIFT] - state[_SWING_SCALE]
            if self._shift_:
                state[_SWING_SCALE] = self._table_[_TORQUE_SHIFT]
                self._swing_ = rescale(self._swing_, self._shift_, _MAX_SWING)
                self._rate_ = rescale(self._rate_, self._shift_, _MAX_SWING)
            if state[_AGE] <= _FIRST_TICKS:
                self._swing_ = 0
                self._rate_ = 0
                self._change_ = self._step_ if -1 <= self._step_ <= 1 else 0
            self._jolt_ = scale(self._change_, self._table_[_SPRING_FACTOR])
            self._rate_ = self._rate_ - scale(self._rate_, self._table_[_DAMPING_FACTOR])
            self._rate_ = self._rate_ + (
                clamp(self._jolt_, _MAX_SWING) - scale(self._swing_, self._table_[_RINGING_FACTOR])
            )
            self._rate_ = clamp(self._rate_, _MAX_SWING)
            self._swing_ = self._swing_ + self._rate_
            self._swing_ = clamp(self._swing_, _MAX_SWING)
            state[_SWING] = self._swing_
            state[_SWING_RATE] = self._rate_
            self._static_ = self._table_[_STATIC_DOWN if self._swing_ < 0 else _STATIC_UP]
            self._pull_ = abs(self._swing_) + self._static_
            self._pull_2_ = self._pull_
            # The belt takes inertia and weight, which can cancel, plus drag, which always counts against it.
            if self._pull_2_ > self._limit_:
                self._flags_ = self._flags_ | _ACCEL
                if self._pull_2_ + self._static_ >> 1 >= self._limit_:
                    self._flags_ = self._flags_ | _CRASH
            elif self._pull_2_ < self._table_[_DRAG]:
                self._pull_2_ = 2 * self._table_[_DRAG] - self._pull_2_
            self._force_ = max(self._force_, self._pull_2_)
            self._belt_ = self._swing_ + steady_force(self._table_, self._speed_)
        elif self._table_[_INERTIA_FACTOR]:
            # The applied torque less what accelerated the rotor, both with the same weights over the same ticks.
            self._window_ = self._table_[_WINDOW]
            if state[_IMPULSE_SCALE] != self._table_[_IMPULSE_SHIFT]:
                state[_IMPULSE_SCALE] = self._table_[_IMPULSE_SHIFT]
                state[_IMPULSE_AGE] = 0
            if state[_IMPULSE_AGE] < 2 * self._window_ + _FIRST_TICKS:
                self._belt_ = 0
            else:
                self._free_ = past(state, _FREE_POSITIONS, 0)
                self._newest_ = self._free_
                # The distance in the last `window` ticks, less that in as many before.
                self._middle_ = past(state, _FREE_POSITIONS, self._window_)
                self._newest_ = (self._newest_ - self._middle_ & _WRAP) - (
                    self._middle_ - past(state, _FREE_POSITIONS, 2 * self._window_) & _WRAP
                )
                self._free_ = shortest(self._newest_, _WRAP)
                self._pushing_ = scale(self._free_, self._table_[_IMPULSE_FACTOR])
                self._turning_ = scale(self._bend_, self._table_[_INERTIA_FACTOR])
                self._belt_ = clamp(self._pushing_, _MAX_TERM) - clamp(self._turning_, _MAX_TERM)
            self._shock_ = abs(self._belt_)
            if self._shock_ > self._limit_:
                self._flags_ = self._flags_ | _SHOCK
                if self._shock_ >> 1 >= self._limit_:
                    self._flags_ = self._flags_ | _CRASH
            self._force_ = max(self._force_, self._shock_)
        else:
            # Raise the belt force to what the acceleration implies. From here on, forward is its direction.
            if self._accel_ < 0:
                self._rate_ = -1 - self._accel_
                self._push_ = -self._applied_
                self._static_2_ = self._table_[_STATIC_DOWN]
            else:
                self._rate_ = self._accel_ - 1
                self._push_ = self._applied_
                self._static_2_ = self._table_[_STATIC_UP]
            if self._table_[_ROTOR_GAIN]:
                if self._flags_ & _TORQUE:
                    self._push_ = max(
                        min(self._push_, self._table_[_TORQUE_CLIP]), -self._table_[_TORQUE_CLIP]
                    )
                self._steps_ = (min(self._rate_, self._table_[_ROTOR_CLIP]) >> self._table_[_ROTOR_SHIFT]) + 1
                self._shock_2_ = abs(
                    (self._push_ << self._table_[_TORQUE_SHIFT]) - self._steps_ * self._table_[_ROTOR_GAIN]
                )
                if self._shock_2_ > self._limit_:
                    self._flags_ = self._flags_ | _SHOCK
                    if self._shock_2_ >> 1 >= self._limit_:
                        self._flags_ = self._flags_ | _CRASH
                self._force_ = max(self._force_, self._shock_2_)
            self._steps_ = min(self._rate_, self._table_[_MASS_CLIP]) >> self._table_[_MASS_SHIFT]
            self._pull_2_ = self._steps_ * self._table_[_MASS_GAIN] + self._static_2_
            self._pull_3_ = self._pull_2_
            # The belt takes inertia and weight, which can cancel, plus drag, which always counts against it.
            if self._pull_3_ > self._limit_:
                self._flags_ = self._flags_ | _ACCEL
                if self._pull_3_ + self._static_2_ >> 1 >= self._limit_:
                    self._flags_ = self._flags_ | _CRASH
            elif self._pull_3_ < self._table_[_DRAG]:
                self._pull_3_ = 2 * self._table_[_DRAG] - self._pull_3_
            self._force_ = max(self._force_, self._pull_3_)
            self._belt_ = -self._force_ if (torque if torque else self._accel_) < 0 else self._force_
        self._flags_ = rate_utilisation(self._guard_, self._table_, self._force_, self._limit_, self._flags_)
        if self._flags_ & _OVERLOAD | self._guard_[_LEVEL]:
            self._applied_ = count_towards_trip(self._guard_, self._table_, self._applied_, self._flags_)
        # Put the tick into the ring. Some ticks after a trip, the other bank takes over.
        self._tick_ = self._guard_[_TICK] + 1 & _TICK_MASK
        self._sample_ = (self._tick_ & self._guard_[_RING_MASK]) * _SAMPLE_WORDS + self._guard_[_BANK]
        self._guard_[self._sample_ + _AT_TICK] = self._tick_
        self._guard_[self._sample_ + _AT_SPEED] = self._speed_
        self._guard_[self._sample_ + _AT_TORQUE] = torque
        self._guard_[self._sample_ + _AT_ACCEL] = self._accel_
        self._guard_[self._sample_ + _AT_APPLIED] = self._applied_
        self._guard_[self._sample_ + _AT_LOAD] = self._force_
        self._guard_[self._sample_ + _AT_LIMIT] = self._limit_
        self._guard_[self._sample_ + _AT_FLAGS] = self._flags_
        self._guard_[_SAMPLE] = self._sample_
        self._guard_[_TICK] = self._tick_
        if self._guard_[_FREEZING]:
            self._guard_[_FREEZING] = self._guard_[_FREEZING] - 1
            if not self._guard_[_FREEZING]:
                self._guard_[_BANK] = self._guard_[_BANK] ^ self._guard_[_BANK_FLIP]
        remember_torque(state, self._table_, self._applied_)
        state[_SPEED] = self._speed_
        state[_FORCE] = self._belt_ >> self._table_[_TORQUE_SHIFT]
        return self._applied_

    def speed(self):
        return self._state[_SPEED]

    def force(self):
        return self._state[_FORCE]

    def reset(self):
        self._state[_AGE] = 0
