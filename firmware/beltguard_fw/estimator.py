"""Acceleration from the speed, for a drive that has no acceleration signal.

It compares the mean speed of the window's newer half with that of its older half. Against the plain
difference of two speeds, that has the same delay, half a window, and less noise.

`update` and `reset` are safe in a hard interrupt.
"""

from array import array

from ._compat import const
from ._table import MAX_COUNT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._guard import Guard

# Copied from _source/layout.py by `run.py generate`.
_HALF_WINDOW = const(18)
_SUM_SHIFT = const(19)
_OUT_SHIFT = const(20)
_OUT_GAIN = const(21)
_SPEED_SHIFT = const(26)

MAX_WINDOW_TICKS = const(256)
_WRAP = const((1 << 29) - 1)
_HALF_WRAP = const(1 << 28)
_MAX_STEP = const((1 << 20) - 1)  # over twice the top speed; 256 of them stay below _HALF_WRAP


class Estimator:
    """Takes its window and units from the guard, and follows it to a new image."""

    def __init__(self, guard: "Guard") -> None:
        self._guard = guard
        self._positions = array("i", bytearray(4 * MAX_WINDOW_TICKS))  # running sums of the speed
        self._at = 0
        self._ticks = 0
        self._shift = 0

    def reset(self) -> None:
        """Forget the past, after a pause in the ticks."""
        self._ticks = 0

    def update(self, speed: int) -> int:
        """Call once a tick. Returns the acceleration in counts, or 0 until the window has filled."""
        table = self._guard._table
        speed = self._step(table, speed)
        change = self._advance(speed, table[_HALF_WINDOW])
        if self._ticks < MAX_WINDOW_TICKS:
            self._ticks += 1
        return _scale(table, change) if self._ticks >= 2 * table[_HALF_WINDOW] else 0

    def _step(self, table: "array[int]", speed: int) -> int:
        shift = max(0, table[_SPEED_SHIFT] - 3)  # leaves the top speed 19 bits
        if shift != self._shift:
            self._shift = shift
            self._ticks = 0
        return max(-_MAX_STEP, min(speed >> shift, _MAX_STEP))

    def _advance(self, step: int, half_window: int) -> int:
        """The sum of the newer half's speeds less that of the older half's."""
        positions = self._positions
        step = positions[self._at] + step & _WRAP
        self._at = at = self._at + 1 & MAX_WINDOW_TICKS - 1
        at -= half_window
        change = positions[at - half_window] - positions[at] * 2 + step
        positions[self._at] = step
        return ((change & _WRAP) + _HALF_WRAP & _WRAP) - _HALF_WRAP


def _scale(table: "array[int]", change: int) -> int:
    size = min(abs(change) >> table[_SUM_SHIFT], MAX_COUNT // (table[_OUT_GAIN] or 1))
    size = size * table[_OUT_GAIN] >> table[_OUT_SHIFT]
    return -size if change < 0 else size
