# The viper form of _source/sampler.py, written by `run.py generate`. Do not edit.
# ruff: noqa

import micropython
from micropython import const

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


@micropython.viper
def _gather(state: ptr32) -> int:
    # Look at the new ticks. How many samples are ready, plus a frame's if they cannot wait.
    guard = ptr32(state[1] << 32 | state[0])
    budget = _TICKS_A_POLL
    while budget and state[_COUNT] < _SAMPLES_A_FRAME:
        behind = guard[_TICK] - state[_SEEN_TICK] & _TICK_MASK
        if not behind or behind > _TICK_MASK >> 1:
            return state[_COUNT]
        budget = budget - 1
        tick = state[_SEEN_TICK] + 1 & _TICK_MASK
        # Copy a tick from either bank to SCRATCH. 0 if neither holds it.
        place = (tick & guard[_RING_MASK]) * _SAMPLE_WORDS
        bank = guard[_BANK]
        if guard[bank + place] != tick:
            bank = bank ^ guard[_BANK_FLIP]
        start = bank + place
        word = _SAMPLE_WORDS
        while word:
            word = word - 1
            state[_SCRATCH + word] = guard[start + word]
        is_there = 1 if state[_SCRATCH] == tick and state[_SCRATCH + _AT_LIMIT] else 0
        if is_there:
            score = state[_SCRATCH + _AT_LOAD] // (state[_SCRATCH + _AT_LIMIT] >> 10)
            if state[_SCRATCH + _AT_FLAGS] & _OVERLOAD:
                score = score + (_TRIPPED if tick == guard[_TRIP_TICK] else _OVERLOADED)
            if not state[_STRIDE_TICKS] or score >= state[_WORST_SCORE]:
                state[_WORST_SCORE] = score
                place = _KEPT + state[_COUNT] * _SAMPLE_WORDS
                word = _SAMPLE_WORDS
                while word:
                    word = word - 1
                    state[place + word] = state[_SCRATCH + word]
            state[_SEEN_TICK] = tick
            state[_STRIDE_TICKS] = state[_STRIDE_TICKS] + 1
            if state[_STRIDE_TICKS] >= state[_STRIDE]:
                if not state[_COUNT]:
                    state[_FIRST_TICK] = tick
                state[_STRIDE_TICKS] = 0
                state[_COUNT] = state[_COUNT] + 1
        elif state[_COUNT]:
            return state[_COUNT] + _SAMPLES_A_FRAME
        else:
            ticks = behind - (guard[_RING_MASK] >> 1)
            # Give up whole strides, well into the ring, or the ticks would overwrite each sample as it is copied.
            max_value = ticks
            if 1 > max_value:
                max_value = 1
            strides = (max_value + state[_STRIDE_TICKS] - 1) // state[_STRIDE] + 1
            ticks = strides * state[_STRIDE] - state[_STRIDE_TICKS]
            state[_SEEN_TICK] = state[_SEEN_TICK] + ticks & _TICK_MASK
            state[_STRIDE_TICKS] = 0
            one = state[_DROPPED] + strides
            if _MAX_DROPPED < one:
                one = _MAX_DROPPED
            state[_DROPPED] = one
    return state[_COUNT]


@micropython.viper
def _unload(state: ptr32, into: ptr8, offset: int) -> int:
    spare_bits = int(uint(-1) >> 16 >> 16) & 32
    # Pack the samples that are ready, and start a new batch. It returns their torque shift.
    shift = state[_KEPT + _AT_FLAGS] >> _SHIFT_LABEL & 31
    at = _KEPT
    while state[_COUNT]:
        # A sample from another image is brought to this torque shift. The flags end the limit's word.
        flags = state[at + _AT_FLAGS]
        gain = shift - (flags >> _SHIFT_LABEL & 31)
        field = _AT_SPEED
        while field < _AT_FLAGS:
            word = state[at + field] << spare_bits >> spare_bits
            if field >= _AT_LOAD:
                # The value times 2**shift, held within ±most.
                if gain < 0:
                    word = word >> 0 - gain
                else:
                    most = _MAX_COUNT >> gain
                    if word > most:
                        clamp_value = most
                    elif word < 0 - most:
                        clamp_value = 0 - most
                    else:
                        clamp_value = word
                    word = clamp_value << gain
            if field == _AT_LIMIT:
                word = (word | _FLAG_BITS) ^ _FLAG_BITS | flags & _FLAG_BITS
            end = offset + 4 * field
            into[end - 4] = word & 255
            into[end - 3] = word >> 8 & 255
            into[end - 2] = word >> 16 & 255
            into[end - 1] = word >> 24 & 255
            field = field + 1
        offset = offset + _SAMPLE_BYTES
        at = at + _SAMPLE_WORDS
        state[_COUNT] = state[_COUNT] - 1
    if state[_STRIDE_TICKS]:
        word = _SAMPLE_WORDS
        while word:
            word = word - 1
            state[_KEPT + word] = state[at + word]
    return shift


@micropython.viper
def _pack(state: ptr32, place: int, into: ptr8, shift: int) -> bool:
    spare_bits = int(uint(-1) >> 16 >> 16) & 32
    # Pack the tick that SEEN_TICK names. False if the ring no longer holds it.
    guard = ptr32(state[1] << 32 | state[0])
    tick = state[_SEEN_TICK]
    # Copy a tick from either bank to SCRATCH. 0 if neither holds it.
    place_2 = (tick & guard[_RING_MASK]) * _SAMPLE_WORDS
    bank = guard[_BANK]
    if guard[bank + place_2] != tick:
        bank = bank ^ guard[_BANK_FLIP]
    start = bank + place_2
    word = _SAMPLE_WORDS
    while word:
        word = word - 1
        state[_SCRATCH + word] = guard[start + word]
    is_there = 1 if state[_SCRATCH] == tick and state[_SCRATCH + _AT_LIMIT] else 0
    if is_there:
        # A sample from another image is brought to this torque shift. The flags end the limit's word.
        flags = state[_SCRATCH + _AT_FLAGS]
        gain = shift - (flags >> _SHIFT_LABEL & 31)
        field = _AT_SPEED
        while field < _AT_FLAGS:
            word = state[_SCRATCH + field] << spare_bits >> spare_bits
            if field >= _AT_LOAD:
                # The value times 2**shift, held within ±most.
                if gain < 0:
                    word = word >> 0 - gain
                else:
                    most = _MAX_COUNT >> gain
                    if word > most:
                        clamp_value = most
                    elif word < 0 - most:
                        clamp_value = 0 - most
                    else:
                        clamp_value = word
                    word = clamp_value << gain
            if field == _AT_LIMIT:
                word = (word | _FLAG_BITS) ^ _FLAG_BITS | flags & _FLAG_BITS
            end = place + 4 * field
            into[end - 4] = word & 255
            into[end - 3] = word >> 8 & 255
            into[end - 2] = word >> 16 & 255
            into[end - 1] = word >> 24 & 255
            field = field + 1
    return is_there != 0


@micropython.viper
def _point_at(state: ptr32, target: ptr32):
    state[1] = int(uint(target) >> 16 >> 16)  # 0 on a 32-bit CPU, where one write is the swap
    state[0] = int(target)


class Form(memoryview):
    def link(self, target):
        _point_at(self, getattr(target, "_state", target))

    gather = _gather
    unload = _unload
    pack = _pack
