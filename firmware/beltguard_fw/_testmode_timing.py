"""What test mode measures on the board: ticks, polls, the heap, and a loop of ticks. Not for interrupts."""

import gc
import struct
import time

from ._compat import const
from ._testmode_protocol import MAX_RUN_US, POLLS_REPLY, PROGRESS_REPLY

try:
    import micropython
except ImportError:
    micropython = None  # type: ignore[assignment]

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ._guard import Guard
    from .estimator import Estimator
    from .observer import Observer
    from .planner import Planner

    Inputs = list[tuple[int, ...]]

_TIMED_TICKS = const(72)  # as many as one reply holds
_UNKNOWN = const(-1)

# Only mem_total sees a call's frame that is freed again, but few builds have it.
_allocated: "Callable[[], int]" = getattr(micropython, "mem_total", None) or getattr(
    gc, "mem_alloc", lambda: _UNKNOWN
)


def time_ticks(guard: "Guard", estimator: "Estimator", inputs: "Inputs") -> bytes:
    """The bytes allocated by all that an interrupt may call, and the µs of each `check` alone."""
    times_us = [0] * _TIMED_TICKS
    gc.collect()
    before = _allocated()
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
    return _times(before, _allocated(), times_us)


def time_steps(guard: "Guard", observer: "Observer", planner: "Planner") -> bytes:
    """The same for the whole loop, with a motor that is always on its target."""
    times_us = [0] * _TIMED_TICKS
    gc.collect()
    before = _allocated()
    for at in range(_TIMED_TICKS):
        start_us = time.ticks_us()
        observer.step(planner.step(), 0)
        planner.accel()
        guard.trip()
        times_us[at] = min(time.ticks_diff(time.ticks_us(), start_us), 0xFFFF)
        planner.speed()
        planner.is_moving()
        observer.speed()
        observer.force()
    return _times(before, _allocated(), times_us)


def _times(before: int, after: int, times_us: "list[int]") -> bytes:
    # A collection can only have been started by an allocation, so a fall counts too.
    size = _UNKNOWN if before == _UNKNOWN else abs(after - before)
    return struct.pack("<i%dH" % _TIMED_TICKS, size, *times_us)


def live_heap() -> bytes:
    gc.collect()
    return struct.pack("<i", gc.mem_alloc() if hasattr(gc, "mem_alloc") else _UNKNOWN)


class Polls:
    """Times each poll of the link, for up to MAX_RUN_US in all. Never allocates once made."""

    def __init__(self, poll: "Callable[[], None]") -> None:
        self._poll = poll
        self._count = self._total_us = self._longest_us = 0

    def poll(self) -> None:
        start_us = time.ticks_us()
        self._poll()
        took_us = time.ticks_diff(time.ticks_us(), start_us)
        if self._total_us < MAX_RUN_US:
            self._count += 1
            self._total_us += took_us
            self._longest_us = max(self._longest_us, took_us)

    def figures(self) -> bytes:
        return struct.pack(POLLS_REPLY, self._count, self._total_us, self._longest_us)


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
        if pause_us > self._pause_us:
            self._pause_us = pause_us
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
