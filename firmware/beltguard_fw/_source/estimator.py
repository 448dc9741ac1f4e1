"""Acceleration as the mean speed of a window's newer half, less that of its older half."""

from enum import IntEnum, auto
from typing import TYPE_CHECKING

from . import Hot, Words, once_a_tick, signed
from .arithmetic import clamp, median
from .layout import RING_TICKS, Table

if TYPE_CHECKING:
    from .._guard import Guard

MAX_STEP = (1 << 20) - 1  # over twice the top speed, in the coarse steps that the sums are made of


class Window(IntEnum):
    """What an estimator remembers. A sample is *settled* once the next one has vouched for it."""

    AGE = 2  # samples so far, up to the ring's length
    NEWEST = auto()  # not yet settled
    PLACE = auto()  # of the last settled sample
    CHANGE = auto()  # the difference of the two halves' sums, up to that sample
    SUMMED_AS = auto()  # the window and the step that CHANGE is for
    SPEEDS = auto()
    WINDOW_WORDS = SPEEDS + RING_TICKS  # type: ignore[operator]


class Estimate(Hot):
    _guard: "Guard"

    @once_a_tick
    def update(self, speed: int) -> int:
        state = self._state
        table = self._guard._table
        half = table[Table.HALF_WINDOW]
        shift = table[Table.STEP_SHIFT]
        if state[Window.SUMMED_AS] != half << 5 | shift:
            sum_afresh(state, half, shift)
        settle(state, table, speed, half, shift)
        if state[Window.AGE] < RING_TICKS:
            state[Window.AGE] += 1
        if state[Window.AGE] < 2 * half:
            return 0
        # The newest sample counts at once. If it is wrong, it is wrong for this one tick alone.
        change = slid(state, speed, half, shift)
        size = min(abs(change) >> table[Table.SUM_SHIFT], table[Table.SUM_CLIP])
        size = size * table[Table.OUT_GAIN] >> table[Table.OUT_SHIFT]
        return -size if change < 0 else size

    def reset(self) -> None:
        self._state[Window.AGE] = 0


def coarse(speed: int, shift: int) -> int:
    return clamp(speed >> shift, MAX_STEP)


def past(state: Words, ticks: int) -> int:
    """The speed so many ticks before the last settled one."""
    return signed(state[Window.SPEEDS + (state[Window.PLACE] - ticks & RING_TICKS - 1)])


def slid(state: Words, speed: int, half: int, shift: int) -> int:
    """CHANGE, if this speed came next."""
    change = signed(state[Window.CHANGE]) + coarse(speed, shift)
    crossing = past(state, half - 1)
    leaving = past(state, 2 * half - 1)
    return change - 2 * coarse(crossing, shift) + coarse(leaving, shift)


def settle(state: Words, table: Words, speed: int, half: int, shift: int) -> None:
    """A sample that stands out from both its neighbours by more than noise gives way to the nearer one."""
    sample = signed(state[Window.NEWEST])
    state[Window.NEWEST] = speed
    before = past(state, 0)
    plausible = median(before, sample, speed)
    if (
        abs(coarse(sample, shift) - coarse(plausible, shift)) > table[Table.SUM_GATE]
        and state[Window.AGE] > 1
    ):
        sample = plausible
    state[Window.CHANGE] = slid(state, sample, half, shift)
    state[Window.PLACE] = state[Window.PLACE] + 1 & RING_TICKS - 1
    state[Window.SPEEDS + state[Window.PLACE]] = sample


def sum_afresh(state: Words, half: int, shift: int) -> None:
    """A new image has another window or step. The speeds are kept in counts, so none is lost."""
    state[Window.SUMMED_AS] = half << 5 | shift
    change = 0
    ticks = 0
    while ticks < half:
        newer = past(state, ticks)
        older = past(state, ticks + half)
        change += coarse(newer, shift) - coarse(older, shift)
        ticks += 1
    state[Window.CHANGE] = change
