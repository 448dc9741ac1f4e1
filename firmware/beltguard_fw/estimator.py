"""Acceleration from the speed, for a drive that has no acceleration signal.

It compares the mean speed of the window's newer half with that of its older half. Against the plain
difference of two speeds, that has the same delay, half a window, and less noise.

`update` and `reset` are safe in a hard interrupt. They are in _source/estimator.py.
"""

from . import _hot
from ._compat import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._guard import Guard
    from ._source.estimator import Estimate

# Copied from _source/layout.py, estimator.py by `run.py generate`.
_RING_TICKS = const(256)
_WINDOW_WORDS = const(263)

MAX_WINDOW_TICKS = _RING_TICKS


class Estimator:
    """Takes its window and units from the guard, and follows it to a new image."""

    def __init__(self, guard: "Guard") -> None:
        self._guard = guard
        self._hot: Estimate = _hot.attach(self, Estimator, _hot.words(_WINDOW_WORDS))
        self._hot.link(guard)

    def update(self, speed: int) -> int:
        """Call once a tick. Returns the acceleration in counts, or 0 until the window has filled."""
        return self._hot.update(speed)

    def reset(self) -> None:
        """Forget the past, after a pause in the ticks."""
        self._hot.reset()


_hot.choose(Estimator, "_estimator")
