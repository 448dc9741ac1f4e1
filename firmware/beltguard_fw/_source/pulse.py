"""What each poll learns of an axis: whether it ticks, whether it moves, and whether it has tripped."""

from enum import IntEnum, auto
from typing import TYPE_CHECKING

from . import Hot, once_a_tick
from .layout import TICK_MASK, State

if TYPE_CHECKING:
    from .._guard import Guard

SILENT_MS = 1000  # without a tick for this long, the last tick's motion no longer counts
RATE_WINDOW_MS = 1000
LONG_MS = 60_000  # the timers stop here, so that they never wrap
MAX_RATE_TICKS = 1_000_000


class Beat(IntEnum):
    LAST_TICK = 2
    SINCE_TICK_MS = auto()
    SINCE_MOTION_MS = auto()
    WAS_MOVING = auto()
    HAS_MOVED = auto()
    RATE_TICKS = auto()
    RATE_MS = auto()
    TICK_HZ = auto()
    # The trip that the log has dealt with.
    LOGGED_TRIP = auto()
    LOGGED_TICK = auto()
    BEAT_WORDS = auto()


class Pulse(Hot):
    _guard: "Guard"

    @once_a_tick
    def take(self, elapsed_ms: int) -> int:
        """Not 0 if the trip's log is out of date."""
        state = self._state
        guard = self._guard._state
        elapsed_ms = max(0, min(elapsed_ms, LONG_MS))
        tick = guard[State.TICK]
        ticks = tick - state[Beat.LAST_TICK] & TICK_MASK
        state[Beat.LAST_TICK] = tick
        silent_ms = min(state[Beat.SINCE_TICK_MS] + elapsed_ms, LONG_MS)
        state[Beat.SINCE_TICK_MS] = 0 if ticks else silent_ms

        # Between two slow ticks the axis is taken to do what it did at the first.
        if ticks or silent_ms >= SILENT_MS:
            state[Beat.WAS_MOVING] = guard[State.MOVED]
            if state[Beat.WAS_MOVING]:
                guard[State.MOVED] = 0
        still_ms = min(state[Beat.SINCE_MOTION_MS] + elapsed_ms, LONG_MS)
        state[Beat.SINCE_MOTION_MS] = 0 if state[Beat.WAS_MOVING] else still_ms
        state[Beat.HAS_MOVED] |= state[Beat.WAS_MOVING]

        state[Beat.RATE_TICKS] = min(state[Beat.RATE_TICKS] + ticks, MAX_RATE_TICKS)
        state[Beat.RATE_MS] += elapsed_ms
        if silent_ms == LONG_MS:  # as at boot. The time before the first tick says nothing of the rate
            state[Beat.RATE_TICKS] = 0
            state[Beat.RATE_MS] = 0
        elif state[Beat.RATE_MS] >= RATE_WINDOW_MS:
            state[Beat.TICK_HZ] = state[Beat.RATE_TICKS] * 1000 // state[Beat.RATE_MS]
            state[Beat.RATE_TICKS] = 0
            state[Beat.RATE_MS] = 0
        return guard[State.TRIP] ^ state[Beat.LOGGED_TRIP] | guard[State.TRIP_TICK] ^ state[Beat.LOGGED_TICK]
