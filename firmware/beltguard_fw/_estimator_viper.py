# The viper form of _source/estimator.py, written by `run.py generate`. Do not edit.
# ruff: noqa

import micropython
from micropython import const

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


@micropython.viper
def _update(state: ptr32, speed: int) -> int:
    spare_bits = int(uint(-1) >> 16 >> 16) & 32
    table = ptr32(ptr32(state[1] << 32 | state[0])[1] << 32 | ptr32(state[1] << 32 | state[0])[0])
    half = table[_HALF_WINDOW]
    shift = table[_STEP_SHIFT]
    if state[_SUMMED_AS] != half << 5 | shift:
        # A new image has another window or step. The speeds are kept in counts, so none is lost.
        state[_SUMMED_AS] = half << 5 | shift
        change_2 = 0
        ticks = 0
        while ticks < half:
            # The speed so many ticks before the last settled one.
            newer = state[_SPEEDS + (state[_PLACE] - ticks & _RING_TICKS - 1)] << spare_bits >> spare_bits
            ticks_2 = ticks + half
            # The speed so many ticks before the last settled one.
            older = state[_SPEEDS + (state[_PLACE] - ticks_2 & _RING_TICKS - 1)] << spare_bits >> spare_bits
            value = newer >> shift
            if value > _MAX_STEP:
                coarse_value = _MAX_STEP
            elif value < 0 - _MAX_STEP:
                coarse_value = 0 - _MAX_STEP
            else:
                coarse_value = value
            value = older >> shift
            if value > _MAX_STEP:
                coarse_value_2 = _MAX_STEP
            elif value < 0 - _MAX_STEP:
                coarse_value_2 = 0 - _MAX_STEP
            else:
                coarse_value_2 = value
            change_2 = change_2 + (coarse_value - coarse_value_2)
            ticks = ticks + 1
        state[_CHANGE] = change_2
    # A sample that stands out from both its neighbours by more than noise gives way to the nearer one.
    sample = state[_NEWEST] << spare_bits >> spare_bits
    state[_NEWEST] = speed
    # The speed so many ticks before the last settled one.
    before = state[_SPEEDS + (state[_PLACE] - 0 & _RING_TICKS - 1)] << spare_bits >> spare_bits
    low = before
    if sample < low:
        low = sample
    plausible = low
    other = before
    if sample > other:
        other = sample
    if speed < other:
        other = speed
    if other > plausible:
        plausible = other
    value_2 = sample >> shift
    if value_2 > _MAX_STEP:
        coarse_value = _MAX_STEP
    elif value_2 < 0 - _MAX_STEP:
        coarse_value = 0 - _MAX_STEP
    else:
        coarse_value = value_2
    value_2 = plausible >> shift
    if value_2 > _MAX_STEP:
        coarse_value_2 = _MAX_STEP
    elif value_2 < 0 - _MAX_STEP:
        coarse_value_2 = 0 - _MAX_STEP
    else:
        coarse_value_2 = value_2
    value = coarse_value - coarse_value_2
    abs_value = (value >> 63 | 1) * value
    if abs_value > table[_SUM_GATE] and state[_AGE] > 1:
        sample = plausible
    # CHANGE, if this speed came next.
    value = sample >> shift
    if value > _MAX_STEP:
        coarse_value = _MAX_STEP
    elif value < 0 - _MAX_STEP:
        coarse_value = 0 - _MAX_STEP
    else:
        coarse_value = value
    change_2 = (state[_CHANGE] << spare_bits >> spare_bits) + coarse_value
    ticks = half - 1
    # The speed so many ticks before the last settled one.
    crossing = state[_SPEEDS + (state[_PLACE] - ticks & _RING_TICKS - 1)] << spare_bits >> spare_bits
    ticks = 2 * half - 1
    # The speed so many ticks before the last settled one.
    leaving = state[_SPEEDS + (state[_PLACE] - ticks & _RING_TICKS - 1)] << spare_bits >> spare_bits
    value = crossing >> shift
    if value > _MAX_STEP:
        coarse_value = _MAX_STEP
    elif value < 0 - _MAX_STEP:
        coarse_value = 0 - _MAX_STEP
    else:
        coarse_value = value
    value = leaving >> shift
    if value > _MAX_STEP:
        coarse_value_2 = _MAX_STEP
    elif value < 0 - _MAX_STEP:
        coarse_value_2 = 0 - _MAX_STEP
    else:
        coarse_value_2 = value
    state[_CHANGE] = change_2 - 2 * coarse_value + coarse_value_2
    state[_PLACE] = state[_PLACE] + 1 & _RING_TICKS - 1
    state[_SPEEDS + state[_PLACE]] = sample
    if state[_AGE] < _RING_TICKS:
        state[_AGE] = state[_AGE] + 1
    if state[_AGE] < 2 * half:
        return 0
    # CHANGE, if this speed came next.
    value = speed >> shift
    if value > _MAX_STEP:
        coarse_value = _MAX_STEP
    elif value < 0 - _MAX_STEP:
        coarse_value = 0 - _MAX_STEP
    else:
        coarse_value = value
    change_2 = (state[_CHANGE] << spare_bits >> spare_bits) + coarse_value
    ticks = half - 1
    # The speed so many ticks before the last settled one.
    crossing = state[_SPEEDS + (state[_PLACE] - ticks & _RING_TICKS - 1)] << spare_bits >> spare_bits
    ticks = 2 * half - 1
    # The speed so many ticks before the last settled one.
    leaving = state[_SPEEDS + (state[_PLACE] - ticks & _RING_TICKS - 1)] << spare_bits >> spare_bits
    value = crossing >> shift
    if value > _MAX_STEP:
        coarse_value = _MAX_STEP
    elif value < 0 - _MAX_STEP:
        coarse_value = 0 - _MAX_STEP
    else:
        coarse_value = value
    value = leaving >> shift
    if value > _MAX_STEP:
        coarse_value_2 = _MAX_STEP
    elif value < 0 - _MAX_STEP:
        coarse_value_2 = 0 - _MAX_STEP
    else:
        coarse_value_2 = value
    change = change_2 - 2 * coarse_value + coarse_value_2
    abs_value = (change >> 63 | 1) * change
    size = abs_value >> table[_SUM_SHIFT]
    other = table[_SUM_CLIP]
    if other < size:
        size = other
    size = size * table[_OUT_GAIN] >> table[_OUT_SHIFT]
    return 0 - size if change < 0 else size


@micropython.viper
def _reset(state: ptr32):
    state[_AGE] = 0


@micropython.viper
def _point_at(state: ptr32, target: ptr32):
    state[1] = int(uint(target) >> 16 >> 16)  # 0 on a 32-bit CPU, where one write is the swap
    state[0] = int(target)


class Form(memoryview):
    def link(self, target):
        _point_at(self, getattr(target, "_state", target))

    update = _update
    reset = _reset
