"""Whether an axis ticks and moves, as the polls see it. The work is done in _source/pulse.py."""

from . import _hot
from ._compat import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._guard import Guard
    from ._source import pulse

# Copied from _source/pulse.py by `run.py generate`.
_SILENT_MS = const(1000)
_LONG_MS = const(60000)
_SINCE_TICK_MS = const(3)
_SINCE_MOTION_MS = const(4)
_WAS_MOVING = const(5)
_HAS_MOVED = const(6)
_TICK_HZ = const(9)
_LOGGED_TRIP = const(10)
_LOGGED_TICK = const(11)
_BEAT_WORDS = const(12)

_SETTLE_MS = const(100)  # longer than a reversal takes to pass through standstill


class Pulse:
    def __init__(self, guard: "Guard") -> None:
        self.state = _hot.words(_BEAT_WORDS)
        self.state[_SINCE_TICK_MS] = _LONG_MS
        self._hot: pulse.Pulse = _hot.attach(self, Pulse, self.state)
        self._hot.link(guard)

    def take(self, elapsed_ms: int) -> int:
        """Once a poll. Not 0 if the guard's trip is another than the one that was last logged."""
        return self._hot.take(elapsed_ms)

    def mark_logged(self, trip: int, trip_tick: int) -> None:
        self.state[_LOGGED_TRIP] = trip
        self.state[_LOGGED_TICK] = trip_tick

    def is_moving(self) -> bool:
        return bool(self.state[_HAS_MOVED]) and self.state[_SINCE_MOTION_MS] < _SETTLE_MS

    def was_moving(self) -> bool:
        """In the ticks that the last poll saw."""
        return bool(self.state[_WAS_MOVING])

    def still_ms(self) -> int:
        return self.state[_SINCE_MOTION_MS]

    def has_ticked(self, within_ms: int = _SILENT_MS) -> bool:
        return self.state[_SINCE_TICK_MS] < within_ms

    def tick_hz(self) -> int:
        """Over the last whole second."""
        return self.state[_TICK_HZ]


_hot.choose(Pulse, "_pulse")
