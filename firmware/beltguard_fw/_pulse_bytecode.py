# The bytecode form of _source/pulse.py, written by `run.py generate`. Do not edit.
# ruff: noqa
from ._compat import const

_LONG_MS = const(60000)
_TICK = const(2)
_LAST_TICK = const(2)
_TICK_MASK = const(536870911)
_SINCE_TICK_MS = const(3)
_SILENT_MS = const(1000)
_WAS_MOVING = const(5)
_MOVED = const(15)
_SINCE_MOTION_MS = const(4)
_HAS_MOVED = const(6)
_RATE_TICKS = const(7)
_MAX_RATE_TICKS = const(1000000)
_RATE_MS = const(8)
_RATE_WINDOW_MS = const(1000)
_TICK_HZ = const(9)
_TRIP = const(9)
_LOGGED_TRIP = const(10)
_TRIP_TICK = const(10)
_LOGGED_TICK = const(11)


class Form:
    def __init__(self, state):
        self._state = state
        self._still_ms_ = 0
        self._tick_ = 0

    def link(self, target):
        self._guard = target

    def take(self, elapsed_ms):
        elapsed_ms | 0
        # Not 0 if the trip's log is out of date.
        state = self._state
        guard = self._guard._state
        elapsed_ms = max(0, min(elapsed_ms, _LONG_MS))
        self._tick_ = guard[_TICK]
        ticks = self._tick_ - state[_LAST_TICK] & _TICK_MASK
        state[_LAST_TICK] = self._tick_
        silent_ms = min(state[_SINCE_TICK_MS] + elapsed_ms, _LONG_MS)
        state[_SINCE_TICK_MS] = 0 if ticks else silent_ms
        if ticks or silent_ms >= _SILENT_MS:
            state[_WAS_MOVING] = guard[_MOVED]
            if state[_WAS_MOVING]:
                guard[_MOVED] = 0
        self._still_ms_ = min(state[_SINCE_MOTION_MS] + elapsed_ms, _LONG_MS)
        state[_SINCE_MOTION_MS] = 0 if state[_WAS_MOVING] else self._still_ms_
        state[_HAS_MOVED] = state[_HAS_MOVED] | state[_WAS_MOVING]
        state[_RATE_TICKS] = min(state[_RATE_TICKS] + ticks, _MAX_RATE_TICKS)
        state[_RATE_MS] = state[_RATE_MS] + elapsed_ms
        if silent_ms == _LONG_MS:
            state[_RATE_TICKS] = 0
            state[_RATE_MS] = 0
        elif state[_RATE_MS] >= _RATE_WINDOW_MS:
            state[_TICK_HZ] = state[_RATE_TICKS] * 1000 // state[_RATE_MS]
            state[_RATE_TICKS] = 0
            state[_RATE_MS] = 0
        return guard[_TRIP] ^ state[_LOGGED_TRIP] | guard[_TRIP_TICK] ^ state[_LOGGED_TICK]
