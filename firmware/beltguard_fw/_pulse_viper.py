# The viper form of _source/pulse.py, written by `run.py generate`. Do not edit.
# ruff: noqa

import micropython
from micropython import const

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


@micropython.viper
def _take(state: ptr32, elapsed_ms: int) -> int:
    # Not 0 if the trip's log is out of date.
    guard = ptr32(state[1] << 32 | state[0])
    one = 0
    other = elapsed_ms
    if _LONG_MS < other:
        other = _LONG_MS
    if other > one:
        one = other
    elapsed_ms = one
    tick = guard[_TICK]
    ticks = tick - state[_LAST_TICK] & _TICK_MASK
    state[_LAST_TICK] = tick
    silent_ms = state[_SINCE_TICK_MS] + elapsed_ms
    if _LONG_MS < silent_ms:
        silent_ms = _LONG_MS
    state[_SINCE_TICK_MS] = 0 if ticks else silent_ms
    if ticks or silent_ms >= _SILENT_MS:
        state[_WAS_MOVING] = guard[_MOVED]
        if state[_WAS_MOVING]:
            guard[_MOVED] = 0
    still_ms = state[_SINCE_MOTION_MS] + elapsed_ms
    if _LONG_MS < still_ms:
        still_ms = _LONG_MS
    state[_SINCE_MOTION_MS] = 0 if state[_WAS_MOVING] else still_ms
    state[_HAS_MOVED] = state[_HAS_MOVED] | state[_WAS_MOVING]
    one = state[_RATE_TICKS] + ticks
    if _MAX_RATE_TICKS < one:
        one = _MAX_RATE_TICKS
    state[_RATE_TICKS] = one
    state[_RATE_MS] = state[_RATE_MS] + elapsed_ms
    if silent_ms == _LONG_MS:
        state[_RATE_TICKS] = 0
        state[_RATE_MS] = 0
    elif state[_RATE_MS] >= _RATE_WINDOW_MS:
        state[_TICK_HZ] = state[_RATE_TICKS] * 1000 // state[_RATE_MS]
        state[_RATE_TICKS] = 0
        state[_RATE_MS] = 0
    return guard[_TRIP] ^ state[_LOGGED_TRIP] | guard[_TRIP_TICK] ^ state[_LOGGED_TICK]


@micropython.viper
def _point_at(state: ptr32, target: ptr32):
    state[1] = int(uint(target) >> 16 >> 16)  # 0 on a 32-bit CPU, where one write is the swap
    state[0] = int(target)


class Form(memoryview):
    def link(self, target):
        _point_at(self, getattr(target, "_state", target))

    take = _take
