# The bytecode form of _source/sampler.py, written by `run.py generate`. Do not edit.
# ruff: noqa
from ._compat import const

_TICKS_A_POLL = const(64)
_COUNT = const(6)
_SAMPLES_A_FRAME = const(6)
_TICK = const(2)
_SEEN_TICK = const(3)
_TICK_MASK = const(536870911)
_RING_MASK = const(6)
_SAMPLE_WORDS = const(8)
_BANK = const(4)
_BANK_FLIP = const(5)
_SCRATCH = const(9)
_AT_LIMIT = const(6)
_AT_LOAD = const(5)
_AT_FLAGS = const(7)
_OVERLOAD = const(30)
_TRIP_TICK = const(10)
_TRIPPED = const(67108864)
_OVERLOADED = const(33554432)
_STRIDE_TICKS = const(4)
_WORST_SCORE = const(5)
_KEPT = const(17)
_STRIDE = const(2)
_FIRST_TICK = const(7)
_DROPPED = const(8)
_MAX_DROPPED = const(536870912)
_SHIFT_LABEL = const(16)
_AT_SPEED = const(1)
_MAX_COUNT = const(1073741823)
_FLAG_BITS = const(511)
_SAMPLE_BYTES = const(24)


def copy(source, start, target, place):
    word = _SAMPLE_WORDS
    while word:
        word = word - 1
        target[place + word] = source[start + word]


def fetch(state, guard, tick):
    # Copy a tick from either bank to SCRATCH. 0 if neither holds it.
    place = (tick & guard[_RING_MASK]) * _SAMPLE_WORDS
    bank = guard[_BANK]
    if guard[bank + place] != tick:
        bank = bank ^ guard[_BANK_FLIP]
    copy(guard, bank + place, state, _SCRATCH)
    return 1 if state[_SCRATCH] == tick and state[_SCRATCH + _AT_LIMIT] else 0


def consider(state, guard, tick):
    score = state[_SCRATCH + _AT_LOAD] // (state[_SCRATCH + _AT_LIMIT] >> 10)
    if state[_SCRATCH + _AT_FLAGS] & _OVERLOAD:
        score = score + (_TRIPPED if tick == guard[_TRIP_TICK] else _OVERLOADED)
    if not state[_STRIDE_TICKS] or score >= state[_WORST_SCORE]:
        state[_WORST_SCORE] = score
        place = _KEPT + state[_COUNT] * _SAMPLE_WORDS
        copy(state, _SCRATCH, state, place)
    state[_SEEN_TICK] = tick
    state[_STRIDE_TICKS] = state[_STRIDE_TICKS] + 1
    if state[_STRIDE_TICKS] >= state[_STRIDE]:
        if not state[_COUNT]:
            state[_FIRST_TICK] = tick
        state[_STRIDE_TICKS] = 0
        state[_COUNT] = state[_COUNT] + 1


def skip(state, ticks):
    # Give up whole strides, well into the ring, or the ticks would overwrite each sample as it is copied.
    strides = (max(ticks, 1) + state[_STRIDE_TICKS] - 1) // state[_STRIDE] + 1
    ticks = strides * state[_STRIDE] - state[_STRIDE_TICKS]
    state[_SEEN_TICK] = state[_SEEN_TICK] + ticks & _TICK_MASK
    state[_STRIDE_TICKS] = 0
    state[_DROPPED] = min(state[_DROPPED] + strides, _MAX_DROPPED)


def clamp(value, most):
    if value > most:
        return most
    if value < -most:
        return -most
    return value


def rescale(value, shift, most):
    # The value times 2**shift, held within ±most.
    if shift < 0:
        return value >> -shift
    return clamp(value, most >> shift) << shift


class Form:
    def __init__(self, state):
        self._state = state
        self._at_ = 0
        self._end_ = 0
        self._flags_ = 0
        self._gain_ = 0
        self._guard_ = 0
        self._is_there_ = 0
        self._shift_ = 0
        self._tick_ = 0

    def link(self, target):
        self._guard = target

    def gather(self):
        # Look at the new ticks. How many samples are ready, plus a frame's if they cannot wait.
        state = self._state
        guard = self._guard._state
        budget = _TICKS_A_POLL
        while budget and state[_COUNT] < _SAMPLES_A_FRAME:
            behind = guard[_TICK] - state[_SEEN_TICK] & _TICK_MASK
            if not behind or behind > _TICK_MASK >> 1:
                return state[_COUNT]
            budget = budget - 1
            tick = state[_SEEN_TICK] + 1 & _TICK_MASK
            self._is_there_ = fetch(state, guard, tick)
            if self._is_there_:
                consider(state, guard, tick)
            elif state[_COUNT]:
                return state[_COUNT] + _SAMPLES_A_FRAME
            else:
                skip(state, behind - (guard[_RING_MASK] >> 1))
        return state[_COUNT]

    def unload(self, into, offset):
        offset | 0
        # Pack the samples that are ready, and start a new batch. It returns their torque shift.
        state = self._state
        self._shift_ = state[_KEPT + _AT_FLAGS] >> _SHIFT_LABEL & 31
        self._at_ = _KEPT
        while state[_COUNT]:
            # A sample from another image is brought to this torque shift. The flags end the limit's word.
            self._flags_ = state[self._at_ + _AT_FLAGS]
            self._gain_ = self._shift_ - (self._flags_ >> _SHIFT_LABEL & 31)
            field = _AT_SPEED
            while field < _AT_FLAGS:
                word = state[self._at_ + field]
                if field >= _AT_LOAD:
                    word = rescale(word, self._gain_, _MAX_COUNT)
                if field == _AT_LIMIT:
                    word = (word | _FLAG_BITS) ^ _FLAG_BITS | self._flags_ & _FLAG_BITS
                self._end_ = offset + 4 * field
                into[self._end_ - 4] = word & 255
                into[self._end_ - 3] = word >> 8 & 255
                into[self._end_ - 2] = word >> 16 & 255
                into[self._end_ - 1] = word >> 24 & 255
                field = field + 1
            offset = offset + _SAMPLE_BYTES
            self._at_ = self._at_ + _SAMPLE_WORDS
            state[_COUNT] = state[_COUNT] - 1
        if state[_STRIDE_TICKS]:
            copy(state, self._at_, state, _KEPT)
        return self._shift_

    def pack(self, place, into, shift):
        place | shift | 0
        # Pack the tick that SEEN_TICK names. False if the ring no longer holds it.
        state = self._state
        self._guard_ = self._guard._state
        self._tick_ = state[_SEEN_TICK]
        self._is_there_ = fetch(state, self._guard_, self._tick_)
        if self._is_there_:
            # A sample from another image is brought to this torque shift. The flags end the limit's word.
            self._flags_ = state[_SCRATCH + _AT_FLAGS]
            self._gain_ = shift - (self._flags_ >> _SHIFT_LABEL & 31)
            field = _AT_SPEED
            while field < _AT_FLAGS:
                word = state[_SCRATCH + field]
                if field >= _AT_LOAD:
                    word = rescale(word, self._gain_, _MAX_COUNT)
                if field == _AT_LIMIT:
                    word = (word | _FLAG_BITS) ^ _FLAG_BITS | self._flags_ & _FLAG_BITS
                self._end_ = place + 4 * field
                into[self._end_ - 4] = word & 255
                into[self._end_ - 3] = word >> 8 & 255
                into[self._end_ - 2] = word >> 16 & 255
                into[self._end_ - 1] = word >> 24 & 255
                field = field + 1
        return self._is_there_ != 0
