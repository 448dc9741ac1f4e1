"""The guard of one axis: its state, and everything about it except the tick itself.

Every method but the constructor is safe in a hard interrupt. The tick is in _source/tick.py.
"""

from . import _hot, _table
from ._compat import const
from ._flags import OVERLOAD

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    from ._source.tick import Tick

# Copied from _source/layout.py by `run.py generate`.
_SAMPLE = const(3)
_BANK = const(4)
_BANK_FLIP = const(5)
_RING_MASK = const(6)
_AFTERMATH = const(7)
_TRIP = const(9)
_LEVEL = const(12)
_CRASHES = const(13)
_PEAK = const(14)
_COUNTERS = const(16)
_RING = const(32)
_AT_LOAD = const(5)
_AT_LIMIT = const(6)
_AT_FLAGS = const(7)
_SAMPLE_WORDS = const(8)

_FLAG_BITS = const(511)
_MAX_COUNTED = const(1 << 29)  # the counters run down from this, and stop at 0


class Guard:
    """Judges an axis's torque and acceleration against its belt's limits. All figures are in counts."""

    def __init__(self, image: bytes, ring_ticks: int = 64) -> None:
        """ValueError for a damaged, cut or newer image."""
        if ring_ticks < 4 or ring_ticks & ring_ticks - 1:
            raise ValueError("ring_ticks must be a power of two, 4 or more")
        bank_words = ring_ticks * _SAMPLE_WORDS
        state = _hot.words(_RING + 2 * bank_words)
        state[_SAMPLE] = state[_BANK] = _RING
        state[_BANK_FLIP] = _RING ^ _RING + bank_words
        state[_RING_MASK] = ring_ticks - 1
        state[_AFTERMATH] = ring_ticks // 4
        self._state = state
        self._hot: Tick = _hot.attach(self, Guard, state)
        self._use(_table.build(image))
        self.clear_statistics()

    def _use(self, table: "array[int]") -> None:
        self._hot.link(table)
        self._table = table  # also keeps it from the garbage collector

    def _count_positions(self) -> None:
        """An observer or a planner calls this first. A controller's axis puts its own in its place."""

    def check(self, speed: int, torque: int, accel: int) -> int:
        """Judge one tick, and return the torque that may be applied."""
        return self._hot.check(speed, torque, accel)

    def flags(self) -> int:
        """The flags of the last tick."""
        return self._state[self._state[_SAMPLE] + _AT_FLAGS] & _FLAG_BITS

    def trip(self) -> int:
        """0, or the flags of the tick that tripped. Latched until `reset`."""
        return self._hot.trip()

    def reset(self) -> None:
        """Clear the trip. An overload that goes on trips again after the full delay."""
        state = self._state
        state[_LEVEL] = state[_CRASHES] = 0
        state[_TRIP] = 0  # last, so that a tick in between cannot trip on the old level

    def torque_limit(self, speed: int) -> int:
        """The greatest torque at this speed, either way. 0 above the top speed."""
        return self._hot.torque_limit(speed)

    def accel_max(self, speed: int) -> int:
        """The greatest acceleration that a planner may ask for at this speed."""
        return self._hot.accel_max(speed)

    def accel_min(self, speed: int) -> int:
        """The same in the negative direction: 0 or less."""
        return self._hot.accel_min(speed)

    def load(self) -> int:
        """The last tick's belt force, on the same scale as `capacity`."""
        return self._state[self._state[_SAMPLE] + _AT_LOAD]

    def capacity(self) -> int:
        """The last tick's limit. Its scale depends on the image: only load / capacity has a meaning."""
        return self._state[self._state[_SAMPLE] + _AT_LIMIT]

    def utilisation(self) -> int:
        """The last tick's belt force in thousandths of its limit, up to 16,000."""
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


def _thousandths(share_1024ths: int) -> int:
    return min(share_1024ths, 16384) * 1000 + 512 >> 10


TICK_KIND = _hot.choose(Guard, "")
