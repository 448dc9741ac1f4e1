# The bytecode form of _source/tick.py, written by `run.py generate`. Do not edit.
# ruff: noqa
from ._compat import const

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


def rated_speed(table, speed):
    # The size of a speed, or the top speed if that is less.
    size = abs(speed)
    if size > table[_TOP_SPEED] or size < 0:
        size = table[_TOP_SPEED]
    return size


def limit_at(table, speed):
    # The limit in force units. Above the top speed, it is the top speed's.
    size = rated_speed(table, speed)
    segment = find_segment(table, size)
    return segment_limit(table, segment, size)


def headroom(table, speed, static_word):
    # The acceleration that the limit leaves room for, beside the static force of that direction.
    spare = limit_at(table, speed) - table[static_word]
    if spare <= 0:
        return 0
    if not table[_PLAN_GAIN]:
        return _MAX_COUNT
    spare = spare // table[_PLAN_GAIN]
    return min(spare, _MAX_COUNT >> table[_PLAN_SHIFT]) << table[_PLAN_SHIFT]


class Form:
    def __init__(self, state):
        self._state = state
        self._applied_ = 0
        self._asked_ = 0
        self._flags_ = 0
        self._force_ = 0
        self._limit_ = 0
        self._overspeed_ = 0
        self._pull_ = 0
        self._pull_2_ = 0
        self._push_ = 0
        self._rate_ = 0
        self._sample_ = 0
        self._segment_ = 0
        self._shock_ = 0
        self._size_ = 0
        self._state_ = 0
        self._static_ = 0
        self._steps_ = 0
        self._tick_ = 0

    def link(self, target):
        self._table = target

    def check(self, speed, torque, accel):
        speed | torque | accel | 0
        self._state_ = self._state
        table = self._table
        # The limit at this speed, and the tick's first flags.
        self._size_ = abs(speed)
        self._overspeed_ = 0
        if self._size_ > table[_STILL_SPEED] or self._size_ < 0:
            self._state_[_MOVED] = 1
            if table[_TOP_SPEED] - self._size_ | self._size_ < 0:
                self._size_ = table[_TOP_SPEED]
                self._overspeed_ = _OVERSPEED | _WARN
        self._segment_ = find_segment(table, self._size_)
        self._limit_ = segment_limit(table, self._segment_, self._size_)
        self._flags_ = table[self._segment_ + _KIND] | self._overspeed_
        # The force that the torque asks for, and the torque that may be applied.
        self._asked_ = abs(torque)
        self._applied_ = torque
        if self._asked_ > self._limit_ >> table[_TORQUE_SHIFT]:
            self._flags_ = self._flags_ | _TORQUE
            self._asked_ = min(self._asked_, table[_TORQUE_CLIP])
            if table[_CLAMPS]:
                self._applied_ = self._limit_ >> table[_TORQUE_SHIFT]
                if torque < 0:
                    self._applied_ = -self._applied_
        if self._flags_ & _OVERSPEED and table[_CLAMPS] and (speed ^ torque >= 0):
            self._applied_ = 0
        if self._state_[_TRIP] and table[_ZERO_ON_TRIP]:
            self._applied_ = 0
        self._force_ = self._asked_ << table[_TORQUE_SHIFT]
        # Raise the belt force to what the acceleration implies. From here on, forward is its direction.
        if accel < 0:
            self._rate_ = -1 - accel
            self._push_ = -self._applied_
            self._static_ = table[_STATIC_DOWN]
        else:
            self._rate_ = accel - 1
            self._push_ = self._applied_
            self._static_ = table[_STATIC_UP]
        if table[_ROTOR_GAIN]:
            if self._flags_ & _TORQUE:
                self._push_ = max(min(self._push_, table[_TORQUE_CLIP]), -table[_TORQUE_CLIP])
            self._steps_ = (min(self._rate_, table[_ROTOR_CLIP]) >> table[_ROTOR_SHIFT]) + 1
            self._shock_ = abs((self._push_ << table[_TORQUE_SHIFT]) - self._steps_ * table[_ROTOR_GAIN])
            if self._shock_ > self._limit_:
                self._flags_ = self._flags_ | _SHOCK
                if self._shock_ >> 1 >= self._limit_:
                    self._flags_ = self._flags_ | _CRASH
            self._force_ = max(self._force_, self._shock_)
        self._steps_ = min(self._rate_, table[_MASS_CLIP]) >> table[_MASS_SHIFT]
        self._pull_ = self._steps_ * table[_MASS_GAIN] + self._static_
        self._pull_2_ = self._pull_
        # The belt takes inertia and weight, which can cancel, plus drag, which always counts against it.
        if self._pull_2_ > self._limit_:
            self._flags_ = self._flags_ | _ACCEL
            if self._pull_2_ + self._static_ >> 1 >= self._limit_:
                self._flags_ = self._flags_ | _CRASH
        elif self._pull_2_ < table[_DRAG]:
            self._pull_2_ = 2 * table[_DRAG] - self._pull_2_
        self._force_ = max(self._force_, self._pull_2_)
        self._flags_ = rate_utilisation(self._state_, table, self._force_, self._limit_, self._flags_)
        if self._flags_ & _OVERLOAD | self._state_[_LEVEL]:
            self._applied_ = count_towards_trip(self._state_, table, self._applied_, self._flags_)
        # Put the tick into the ring. Some ticks after a trip, the other bank takes over.
        self._tick_ = self._state_[_TICK] + 1 & _TICK_MASK
        self._sample_ = (self._tick_ & self._state_[_RING_MASK]) * _SAMPLE_WORDS + self._state_[_BANK]
        self._state_[self._sample_ + _AT_TICK] = self._tick_
        self._state_[self._sample_ + _AT_SPEED] = speed
        self._state_[self._sample_ + _AT_TORQUE] = torque
        self._state_[self._sample_ + _AT_ACCEL] = accel
        self._state_[self._sample_ + _AT_APPLIED] = self._applied_
        self._state_[self._sample_ + _AT_LOAD] = self._force_
        self._state_[self._sample_ + _AT_LIMIT] = self._limit_
        self._state_[self._sample_ + _AT_FLAGS] = self._flags_
        self._state_[_SAMPLE] = self._sample_
        self._state_[_TICK] = self._tick_
        if self._state_[_FREEZING]:
            self._state_[_FREEZING] = self._state_[_FREEZING] - 1
            if not self._state_[_FREEZING]:
                self._state_[_BANK] = self._state_[_BANK] ^ self._state_[_BANK_FLIP]
        return self._applied_

    def trip(self):
        return self._state[_TRIP]

    def torque_limit(self, speed):
        speed | 0
        table = self._table
        if abs(speed) > table[_TOP_SPEED]:
            return 0
        return limit_at(table, speed) >> table[_TORQUE_SHIFT]

    def accel_max(self, speed):
        speed | 0
        table = self._table
        if speed > table[_TOP_SPEED]:
            return 0
        return headroom(table, speed, _PLAN_UP)

    def accel_min(self, speed):
        speed | 0
        table = self._table
        if -speed > table[_TOP_SPEED]:
            return 0
        return -headroom(table, speed, _PLAN_DOWN)
