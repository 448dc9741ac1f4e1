"""The guard of one axis: its state, and everything about it except the tick itself.

Every method but the constructor is safe in a hard interrupt. `check` comes from the kind of tick.
"""

from array import array

from . import _table
from ._compat import const
from ._flags import OVERLOAD
from ._table import MAX_COUNT, find_segment

try:
    from ._viper import Tick

    TICK_KIND = "viper"
except (ImportError, SyntaxError, ValueError):  # CPython; no native emitter; a .mpy for another CPU
    from ._bytecode import Tick  # type: ignore[assignment]

    TICK_KIND = "bytecode"

# Words of the table (_table.py).
_TOP_SPEED = const(0)
_TORQUE_SHIFT = const(2)
_PLAN_SHIFT = const(14)
_PLAN_GAIN = const(15)
_PLAN_UP = const(16)
_PLAN_DOWN = const(17)
_SPEED_SHIFT = const(26)
_END_LIMIT = const(1)
_SLOPE = const(2)
_SLOPE_BITS = const(4)

# Words of the state. The ring has two banks: when a trip freezes one, the ticks go on in the other.
_TICK = const(0)  # number of the last tick, modulo 2**29
_SAMPLE = const(1)  # where its sample is
_BANK = const(2)  # where the live bank is
_BANK_FLIP = const(3)  # exclusive-or with this gives the other one
_RING_MASK = const(4)
_FREEZING = const(5)  # ticks until the banks change, after a trip
_TRIP = const(6)
_TRIP_TICK = const(7)
_LEVEL = const(8)  # 2 up on an overload, 1 down otherwise
_CRASHED = const(9)  # the last tick was at twice the limit
_PEAK = const(10)  # in 1024ths of the limit
_MOVED = const(11)  # set by the tick, cleared by whoever watches for standstill
# 12 and 13: the table's address, for the viper tick
_CRASHED_TWICE = const(14)  # and so was the one before it
_AFTERMATH = const(15)  # how many ticks after a trip the ring keeps
_COUNTERS = const(16)  # one for each combination of causes, so that a tick counts only once
_RING = const(32)

# Words of a sample, after its tick number.
_AT_LOAD = const(5)
_AT_LIMIT = const(6)
_AT_FLAGS = const(7)
_SAMPLE_WORDS = const(8)

_MAX_COUNTED = const(1 << 29)  # the counters run down from this, and stop at 0


class Guard(Tick):
    """Judges an axis's torque and acceleration against its belt's limits. All figures are in counts."""

    def __init__(self, image: bytes, ring_ticks: int = 64) -> None:
        """ValueError for a damaged, cut or newer image."""
        if ring_ticks < 4 or ring_ticks & ring_ticks - 1:
            raise ValueError("ring_ticks must be a power of two, 4 or more")
        bank_words = ring_ticks * _SAMPLE_WORDS
        # An array copies a bytearray, so the heap would need two free blocks of this size.
        state = array("i", range(_RING + 2 * bank_words))
        for at in range(len(state)):
            state[at] = 0
        state[_SAMPLE] = state[_BANK] = _RING
        state[_BANK_FLIP] = _RING ^ _RING + bank_words
        state[_RING_MASK] = ring_ticks - 1
        state[_AFTERMATH] = ring_ticks // 4
        super().__init__(state)
        self._use(_table.build(image))
        self.clear_statistics()

    def flags(self) -> int:
        """The flags of the last tick."""
        return self._state[self._state[_SAMPLE] + _AT_FLAGS]

    def trip(self) -> int:
        """0, or the flags of the tick that tripped. Latched until `reset`."""
        return self._state[_TRIP]

    def reset(self) -> None:
        """Clear the trip. An overload that goes on trips again after the full delay."""
        state = self._state
        state[_FREEZING] = state[_LEVEL] = state[_CRASHED] = state[_CRASHED_TWICE] = 0
        state[_TRIP] = 0  # last, so that a tick in between cannot trip on the old level

    def torque_limit(self, speed: int) -> int:
        """The greatest torque at this speed, either way. 0 above the top speed."""
        table = self._table
        if abs(speed | 0) > table[_TOP_SPEED]:
            return 0
        return _limit(table, speed) >> table[_TORQUE_SHIFT]

    def accel_max(self, speed: int) -> int:
        """The greatest acceleration that a planner may ask for at this speed."""
        table = self._table
        return 0 if speed | 0 > table[_TOP_SPEED] else _headroom(table, speed, _PLAN_UP)

    def accel_min(self, speed: int) -> int:
        """The same in the negative direction: 0 or less."""
        table = self._table
        return 0 if -speed | 0 > table[_TOP_SPEED] else -_headroom(table, speed, _PLAN_DOWN)

    def load(self) -> int:
        """The last tick's greatest demand on the belt, on the same scale as `capacity`."""
        return self._state[self._state[_SAMPLE] + _AT_LOAD]

    def capacity(self) -> int:
        """The last tick's limit. Its scale depends on the image: only load / capacity has a meaning."""
        return self._state[self._state[_SAMPLE] + _AT_LIMIT]

    def utilisation(self) -> int:
        """The last tick's load in thousandths of its limit, up to 16,000."""
        state = self._state
        at = state[_SAMPLE]
        unit = state[at + _AT_LIMIT] >> 10
        return _thousandths(state[at + _AT_LOAD] // unit) if unit else 0

    def peak(self) -> int:
        """The highest utilisation since the start or `clear_statistics`."""
        return _thousandths(self._state[_PEAK])

    def overloads(self, causes: int = OVERLOAD) -> int:
        """How many ticks had any of these causes. The count stops at 2**29."""
        total = 0
        for combination in range(1, 16):
            if combination << 1 & causes:
                total += _MAX_COUNTED - max(self._state[_COUNTERS + combination], total)
        return total

    def clear_statistics(self) -> None:
        """Set the peak and the overload counters to 0."""
        self._state[_PEAK] = 0
        for at in range(_COUNTERS, _RING):
            self._state[at] = _MAX_COUNTED


def _limit(table: "array[int]", speed: int) -> int:
    speed = min(abs(speed | 0), table[_TOP_SPEED])  # | 0 makes a float a TypeError
    at = find_segment(table, speed)
    speed = table[at] - speed >> table[_SPEED_SHIFT]
    return (speed * table[at + _SLOPE] >> _SLOPE_BITS) + table[at + _END_LIMIT]


def _headroom(table: "array[int]", speed: int, static_word: int) -> int:
    spare = _limit(table, speed) - table[static_word]
    if spare <= 0:
        return 0
    if not table[_PLAN_GAIN]:
        return MAX_COUNT  # the axis file has no [load]
    return min(spare // table[_PLAN_GAIN], MAX_COUNT >> table[_PLAN_SHIFT]) << table[_PLAN_SHIFT]


def _thousandths(share_1024ths: int) -> int:
    return min(share_1024ths, 16384) * 1000 + 512 >> 10
