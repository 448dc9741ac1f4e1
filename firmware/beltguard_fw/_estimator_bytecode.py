# The bytecode form of _source/estimator.py, written by `run.py generate`. Do not edit.
# ruff: noqa
from ._compat import const

_HALF_WINDOW = const(18)
_STEP_SHIFT = const(30)
_SUMMED_AS = const(6)
_SPEEDS = const(7)
_PLACE = const(4)
_RING_TICKS = const(256)
_MAX_STEP = const(1048575)
_CHANGE = const(5)
_NEWEST = const(3)
_SUM_GATE = const(32)
_AGE = const(2)
_SUM_SHIFT = const(19)
_SUM_CLIP = const(31)
_OUT_GAIN = const(21)
_OUT_SHIFT = const(20)


def past(state, ticks):
    # The speed so many ticks before the last settled one.
    return state[_SPEEDS + (state[_PLACE] - ticks & _RING_TICKS - 1)]


def clamp(value, most):
    if value > most:
        return most
    if value < -most:
        return -most
    return value


def coarse(speed, shift):
    return clamp(speed >> shift, _MAX_STEP)


def median(first, second, third):
    low = min(first, second)
    return max(low, min(max(first, second), third))


class Form:
    def __init__(self, state):
        self._state = state
        self._before_ = 0
        self._change_ = 0
        self._change_2_ = 0
        self._crossing_ = 0
        self._leaving_ = 0
        self._newer_ = 0
        self._older_ = 0
        self._plausible_ = 0
        self._sample_ = 0
        self._size_ = 0
        self._ticks_ = 0

    def link(self, target):
        self._guard = target

    def update(self, speed):
        speed | 0
        state = self._state
        table = self._guard._table
        half = table[_HALF_WINDOW]
        shift = table[_STEP_SHIFT]
        if state[_SUMMED_AS] != half << 5 | shift:
            # A new image has another window or step. The speeds are kept in counts, so none is lost.
            state[_SUMMED_AS] = half << 5 | shift
            self._change_2_ = 0
            self._ticks_ = 0
            while self._ticks_ < half:
                self._newer_ = past(state, self._ticks_)
                self._older_ = past(state, self._ticks_ + half)
                self._change_2_ = self._change_2_ + (
                    coarse(self._newer_, shift) - coarse(self._older_, shift)
                )
                self._ticks_ = self._ticks_ + 1
            state[_CHANGE] = self._change_2_
        # A sample that stands out from both its neighbours by more than noise gives way to the nearer one.
        self._sample_ = state[_NEWEST]
        state[_NEWEST] = speed
        self._before_ = past(state, 0)
        self._plausible_ = median(self._before_, self._sample_, speed)
        if (
            abs(coarse(self._sample_, shift) - coarse(self._plausible_, shift)) > table[_SUM_GATE]
            and state[_AGE] > 1
        ):
            self._sample_ = self._plausible_
        # CHANGE, if this speed came next.
        self._change_2_ = state[_CHANGE] + coarse(self._sample_, shift)
        self._crossing_ = past(state, half - 1)
        self._leaving_ = past(state, 2 * half - 1)
        state[_CHANGE] = self._change_2_ - 2 * coarse(self._crossing_, shift) + coarse(self._leaving_, shift)
        state[_PLACE] = state[_PLACE] + 1 & _RING_TICKS - 1
        state[_SPEEDS + state[_PLACE]] = self._sample_
        if state[_AGE] < _RING_TICKS:
            state[_AGE] = state[_AGE] + 1
        if state[_AGE] < 2 * half:
            return 0
        # CHANGE, if this speed came next.
        self._change_2_ = state[_CHANGE] + coarse(speed, shift)
        self._crossing_ = past(state, half - 1)
        self._leaving_ = past(state, 2 * half - 1)
        self._change_ = self._change_2_ - 2 * coarse(self._crossing_, shift) + coarse(self._leaving_, shift)
        self._size_ = min(abs(self._change_) >> table[_SUM_SHIFT], table[_SUM_CLIP])
        self._size_ = self._size_ * table[_OUT_GAIN] >> table[_OUT_SHIFT]
        return -self._size_ if self._change_ < 0 else self._size_

    def reset(self):
        self._state[_AGE] = 0
