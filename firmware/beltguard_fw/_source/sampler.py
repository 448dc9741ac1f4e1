"""Takes ticks out of a guard's ring, in the packed form of telemetry and trip records.

A tick may come at any moment, so each sample is copied first and then checked. Of each *stride* of ticks,
the worst one stands for all, so that thinning hides neither an overload nor a trip.
"""

from enum import IntEnum, auto
from typing import TYPE_CHECKING

from .._flags import OVERLOAD
from .._protocol import FLAG_BITS, MAX_PAYLOAD, SAMPLE_BYTES
from . import Hot, Words, once_a_tick, signed
from .arithmetic import rescale
from .layout import MAX_COUNT, SHIFT_LABEL, TICK_MASK, Sample, State

if TYPE_CHECKING:
    from .._guard import Guard

SAMPLES_A_FRAME: int = (MAX_PAYLOAD - 6) // SAMPLE_BYTES
TICKS_A_POLL = 64  # at most
MAX_DROPPED = 1 << 29
OVERLOADED = 1 << 25  # among scores, above any utilisation
TRIPPED = 1 << 26


class Batch(IntEnum):
    """The samples for the next frame."""

    STRIDE = 2
    SEEN_TICK = auto()
    STRIDE_TICKS = auto()  # seen of the present stride
    WORST_SCORE = auto()  # of those
    COUNT = auto()  # of finished strides
    FIRST_TICK = auto()  # the last tick of the first of them
    DROPPED = auto()  # strides that left the ring before they were seen
    SCRATCH = auto()
    KEPT = SCRATCH + Sample.SAMPLE_WORDS  # type: ignore[operator]
    BATCH_WORDS = KEPT + SAMPLES_A_FRAME * Sample.SAMPLE_WORDS


class Sampler(Hot):
    _guard: "Guard"

    @once_a_tick
    def gather(self) -> int:
        """Look at the new ticks. How many samples are ready, plus a frame's if they cannot wait."""
        state = self._state
        guard = self._guard._state
        budget = TICKS_A_POLL
        while budget and state[Batch.COUNT] < SAMPLES_A_FRAME:
            behind = guard[State.TICK] - state[Batch.SEEN_TICK] & TICK_MASK
            if not behind or behind > TICK_MASK >> 1:
                return state[Batch.COUNT]
            budget -= 1
            tick = state[Batch.SEEN_TICK] + 1 & TICK_MASK
            is_there = fetch(state, guard, tick)
            if is_there:
                consider(state, guard, tick)
            elif state[Batch.COUNT]:  # the samples of a frame have no gap between them
                return state[Batch.COUNT] + SAMPLES_A_FRAME
            else:
                skip(state, behind - (guard[State.RING_MASK] >> 1))
        return state[Batch.COUNT]

    @once_a_tick
    def unload(self, into: bytearray, offset: int) -> int:
        """Pack the samples that are ready, and start a new batch. It returns their torque shift."""
        state = self._state
        shift = state[Batch.KEPT + Sample.AT_FLAGS] >> SHIFT_LABEL & 31
        at: int = Batch.KEPT
        while state[Batch.COUNT]:
            pack_words(state, at, shift, into, offset)
            offset += SAMPLE_BYTES
            at += Sample.SAMPLE_WORDS
            state[Batch.COUNT] -= 1
        if state[Batch.STRIDE_TICKS]:
            copy(state, at, state, Batch.KEPT)
        return shift

    @once_a_tick
    def pack(self, place: int, into: bytearray, shift: int) -> bool:
        """Pack the tick that SEEN_TICK names. False if the ring no longer holds it."""
        state = self._state
        guard = self._guard._state
        tick = state[Batch.SEEN_TICK]
        is_there = fetch(state, guard, tick)
        if is_there:
            pack_words(state, Batch.SCRATCH, shift, into, place)
        return is_there != 0


def copy(source: Words, start: int, target: Words, place: int) -> None:
    word: int = Sample.SAMPLE_WORDS
    while word:  # the tick's number comes last, so that it vouches for the rest
        word -= 1
        target[place + word] = source[start + word]


def fetch(state: Words, guard: Words, tick: int) -> int:
    """Copy a tick from either bank to SCRATCH. 0 if neither holds it."""
    place = (tick & guard[State.RING_MASK]) * Sample.SAMPLE_WORDS
    bank = guard[State.BANK]
    if guard[bank + place] != tick:
        bank ^= guard[State.BANK_FLIP]
    copy(guard, bank + place, state, Batch.SCRATCH)
    return 1 if state[Batch.SCRATCH] == tick and state[Batch.SCRATCH + Sample.AT_LIMIT] else 0


def consider(state: Words, guard: Words, tick: int) -> None:
    score = state[Batch.SCRATCH + Sample.AT_LOAD] // (state[Batch.SCRATCH + Sample.AT_LIMIT] >> 10)
    if state[Batch.SCRATCH + Sample.AT_FLAGS] & OVERLOAD:
        score += TRIPPED if tick == guard[State.TRIP_TICK] else OVERLOADED
    if not state[Batch.STRIDE_TICKS] or score >= state[Batch.WORST_SCORE]:
        state[Batch.WORST_SCORE] = score
        place = Batch.KEPT + state[Batch.COUNT] * Sample.SAMPLE_WORDS
        copy(state, Batch.SCRATCH, state, place)
    state[Batch.SEEN_TICK] = tick
    state[Batch.STRIDE_TICKS] += 1
    if state[Batch.STRIDE_TICKS] >= state[Batch.STRIDE]:
        if not state[Batch.COUNT]:
            state[Batch.FIRST_TICK] = tick
        state[Batch.STRIDE_TICKS] = 0
        state[Batch.COUNT] += 1


def skip(state: Words, ticks: int) -> None:
    """Give up whole strides, well into the ring, or the ticks would overwrite each sample as it is copied."""
    strides = (max(ticks, 1) + state[Batch.STRIDE_TICKS] - 1) // state[Batch.STRIDE] + 1
    ticks = strides * state[Batch.STRIDE] - state[Batch.STRIDE_TICKS]
    state[Batch.SEEN_TICK] = state[Batch.SEEN_TICK] + ticks & TICK_MASK
    state[Batch.STRIDE_TICKS] = 0
    state[Batch.DROPPED] = min(state[Batch.DROPPED] + strides, MAX_DROPPED)


def pack_words(state: Words, start: int, shift: int, into: bytearray, offset: int) -> None:
    """A sample from another image is brought to this torque shift. The flags end the limit's word."""
    flags = state[start + Sample.AT_FLAGS]
    gain = shift - (flags >> SHIFT_LABEL & 31)
    field: int = Sample.AT_SPEED
    while field < Sample.AT_FLAGS:
        word = signed(state[start + field])
        if field >= Sample.AT_LOAD:
            word = rescale(word, gain, MAX_COUNT)
        if field == Sample.AT_LIMIT:
            word = (word | FLAG_BITS) ^ FLAG_BITS | flags & FLAG_BITS
        end = offset + 4 * field
        into[end - 4] = word & 255
        into[end - 3] = word >> 8 & 255
        into[end - 2] = word >> 16 & 255
        into[end - 1] = word >> 24 & 255
        field += 1
