"""Judges the force in a belt that stretches and rings, from the motor's position and torque.

Every method but the constructor is safe in a hard interrupt. They are in _source/observer.py.
"""

from . import _hot
from ._compat import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._guard import Guard
    from ._source.observer import Observe

# Copied from _source/layout.py, observer.py by `run.py generate`.
_MAX_POSITION_STEP = const(1048575)
_TOP_STEP = const(34)
_COUNTER_MASK = const(2)
_MAX_STEP = const(3)
_WATCH_WORDS = const(531)


class Observer:
    """Works the guard, whose flags, trips, statistics and records it keeps up. It follows a new image."""

    def __init__(self, guard: "Guard", position_bits: int = 16) -> None:
        """Positions may wrap at 2**position_bits. ValueError where they could not be followed."""
        guard._count_positions()
        top_step = guard._table[_TOP_STEP]
        if not top_step:
            raise ValueError("the observer needs counts_per_rev in the axis file's [units]")
        bits = min(max(position_bits, 2), 29)
        max_step = min(7 << bits >> 4, _MAX_POSITION_STEP)  # a little short of half way round
        if top_step >= max_step:
            raise ValueError(
                "a counter of %d bits wraps within a tick at top speed: "
                "give more position_bits, a higher tick_hz or a lower max_speed_rpm" % position_bits
            )
        state = _hot.words(_WATCH_WORDS)
        state[_COUNTER_MASK] = (1 << bits) - 1
        state[_MAX_STEP] = max_step
        self._guard = guard
        self._hot: Observe = _hot.attach(self, Observer, state)
        self._hot.link(guard)

    def step(self, position: int, torque: int) -> int:
        """Call it once a tick in place of `guard.check`. It returns the torque that may be applied."""
        return self._hot.step(position, torque)

    def speed(self) -> int:
        """The motor's speed, in speed counts."""
        return self._hot.speed()

    def force(self) -> int:
        """The belt force with its sign, as torque counts at the motor."""
        return self._hot.force()

    def reset(self) -> None:
        """Forget the past, after a pause in the ticks."""
        self._hot.reset()


_hot.choose(Observer, "_observer")
