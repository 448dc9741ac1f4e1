"""Moves an axis as quickly as its belt allows, shaped so that the load does not ring.

Every method but the constructor is safe in a hard interrupt, and the main loop may give orders while an
interrupt steps. The step is in _source/planner.py.
"""

from . import _hot
from ._compat import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._guard import Guard
    from ._source.planner import Move

# Copied from _source/layout.py, planner.py by `run.py generate`.
_MAX_COUNT = const(1073741823)
_TICK_MASK = const(536870911)
_MOTOR = const(33)
_TOP_STEP = const(34)
_PLAN = const(46)
_TRIP_TICK = const(10)
_NONE = const(0)
_RUN = const(2)
_MOVE = const(3)
_NEXT_ORDER = const(2)
_NEXT_TARGET = const(3)
_NEXT_SPEED = const(4)
_NEXT_TRIP_TICK = const(5)
_NEXT_STOPS = const(6)
_STOPS = const(7)
_POSITION = const(18)
_MOTION_WORDS = const(104)


class Planner:
    """Positions are in the counts of `counts_per_rev`. It starts at rest at 0, and follows a new image."""

    def __init__(self, guard: "Guard") -> None:
        guard._count_positions()
        if guard._table[_MOTOR] and not guard._table[_TOP_STEP]:
            raise ValueError("the planner needs counts_per_rev in the axis file's [units]")
        self._guard = guard
        self._state = _hot.words(_MOTION_WORDS)
        self._hot: Move = _hot.attach(self, Planner, self._state)
        self._hot.link(guard)

    def move_to(self, position: int, speed: int = 0) -> bool:
        """Go there, at no more than this speed, of which 0 is the top speed.

        False, and nothing changes, after a trip or with an image that cannot be planned for.
        """
        return self._order(_MOVE, position, abs(speed) or _MAX_COUNT)

    def run_at(self, speed: int) -> bool:
        """Move without end, at this speed or at the top speed if that is less. False as for `move_to`."""
        return self._order(_RUN, 0, speed)

    def stop(self) -> None:
        """Come to rest as quickly as the belt allows."""
        self._state[_STOPS] = self._state[_STOPS] + 1 & _TICK_MASK
        self._state[_NEXT_ORDER] = _NONE

    def set_position(self, position: int) -> bool:
        """Call this place `position`. False, and nothing changes, while the axis moves."""
        if self.is_moving():
            return False
        self._state[_POSITION] = position
        return True

    def step(self) -> int:
        """Call it once a tick. It returns where the motor should be."""
        return self._hot.step()

    def speed(self) -> int:
        """That tick's speed, in speed counts."""
        return self._hot.speed()

    def accel(self) -> int:
        """That tick's acceleration, in acceleration counts."""
        return self._hot.accel()

    def is_moving(self) -> bool:
        """True from an order until the axis is at rest again."""
        return self._hot.is_moving()

    def _order(self, kind: int, target: int, speed: int) -> bool:
        target | speed  # a float raises TypeError here, before anything has changed
        state = self._state
        trip_tick = self._guard._state[_TRIP_TICK]
        stops = state[_STOPS]
        if self._guard.trip() or not self._guard._table[_PLAN]:
            return False
        state[_NEXT_ORDER] = _NONE  # so that no step takes half of this order
        state[_NEXT_STOPS] = stops
        state[_NEXT_TARGET] = target
        state[_NEXT_SPEED] = speed
        state[_NEXT_TRIP_TICK] = trip_tick
        state[_NEXT_ORDER] = kind
        return True


_hot.choose(Planner, "_planner")
