"""What test mode measures on the board: single ticks, the heap, and a loop of ticks. Not for interrupts."""

import gc
import struct
import time

from ._compat import const
from ._testmode_protocol import MAX_RUN_US, PROGRESS_REPLY

try:
    import micropython
except ImportError:
    micropython = None  # type: ignore[assignment]

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._guard import Guard
    from .estimator import Estimator

    Inputs = list[tuple[int, ...]]

_TIMED_TICKS = const(72)  # as many as one reply holds
_UNKNOWN = const(-1)


def time_ticks(guard: "Guard", estimator: "Estimator", inputs: "Inputs") -> bytes:
    """The bytes allocated by all that an interrupt may call, and the µs of each `check` alone."""
    times_us = [0] * _TIMED_TICKS
    # Only mem_total sees a call's frame that is freed again, but few builds have it.
    allocated = getattr(micropython, "mem_total", None) or getattr(gc, "mem_alloc", None)
    gc.collect()
    before = allocated() if allocated else 0
    for at in range(_TIMED_TICKS):
        speed, torque, accel = inputs[at % len(inputs)]
        start_us = time.ticks_us()
        guard.check(speed, torque, accel)
        times_us[at] = min(time.ticks_diff(time.ticks_us(), start_us), 0xFFFF)
        estimator.update(speed)
        guard.flags()
        guard.trip()
        guard.torque_limit(speed)
        guard.accel_min(speed)
        guard.accel_max(speed)
    # A collection can only have been started by an allocation, so a fall counts too.
    size = abs(allocated() - before) if allocated else _UNKNOWN
    return struct.pack("<i%dH" % _TIMED_TICKS, size, *times_us)


def live_heap() -> bytes:
    gc.collect()
    return struct.pack("<i", gc.mem_alloc() if hasattr(gc, "mem_alloc") else _UNKNOWN)


class Run:
    """A number of ticks, one every `period_us`. Late ones are made up for. Never allocates once made."""

    def __init__(self, guard: "Guard", inputs: "Inputs", period_us: int, ticks: int) -> None:
        self.ticks_left = ticks
        self._guard = guard
        self._inputs = inputs
        self._period_us = period_us
        self._ticks = self._elapsed_us = self._pause_us = self._trip_ticks = self._trip_us = 0
        self._last_us = time.ticks_us()

    def step(self) -> None:
        """Run the next tick if it is due."""
        now_us = time.ticks_us()
        pause_us = time.ticks_diff(now_us, self._last_us) if self._ticks else 0
        self._last_us = now_us
        self._pause_us = max(self._pause_us, pause_us)
        self._elapsed_us += pause_us
        if self._elapsed_us >= self._ticks * self._period_us:
            self._tick()
        if self._elapsed_us > 2 * MAX_RUN_US:
            self.ticks_left = 0

    def progress(self) -> bytes:
        figures = self._elapsed_us, self._pause_us, self._trip_ticks, self._trip_us
        return struct.pack(PROGRESS_REPLY, self._ticks, self.ticks_left, *figures)

    def _tick(self) -> None:
        speed, torque, accel = self._inputs[self._ticks % len(self._inputs)]
        self._guard.check(speed, torque, accel)
        self._ticks += 1
        self.ticks_left -= 1
        if self._guard.trip() and not self._trip_ticks:
            self._trip_ticks = self._ticks
            self._trip_us = self._elapsed_us + time.ticks_diff(time.ticks_us(), self._last_us)
