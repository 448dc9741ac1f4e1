"""Timers and the watchdog, which the unix port lacks.

A thread has MicroPython's scheduler break into the program, so a callback runs between two bytecodes and to
its end, as an interrupt does. A PC is no real-time machine, so the board's clock is kept honest instead:
no reading of it passes a tick that is due, a callback takes no time on it, and it leaves out the PC's pauses.
"""

import _thread
import sys
import time

import micropython
import sim_clock

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_BEAT_US = 1000
_LONGEST_LAPSE_US = 20_000  # more than this between two looks at the clock is a pause of the PC


class _Board:
    def __init__(self) -> None:
        self.timers: list[Timer] = []
        self.are_masked = self.is_beating = self.is_scheduled = False
        self.served_us = self.watchdog_us = self.unfed_us = 0


_board = _Board()


class Timer:
    ONE_SHOT = 0
    PERIODIC = 1

    def __init__(self, id: int = -1, **settings: object) -> None:
        if settings:
            self.init(**settings)  # type: ignore[arg-type]

    def init(
        self,
        *,
        mode: int = PERIODIC,
        freq: "float | None" = None,
        period: int = 1000,
        tick_hz: int = 1000,
        callback: "Callable[[Timer], None] | None" = None,
        hard: bool = False,
    ) -> None:
        self.deinit()
        self._period_us = max(1, round(1e6 / freq if freq else 1e6 * period / tick_hz))
        self._mode, self._callback, self._is_hard = mode, callback, hard
        _board.served_us = sim_clock.uptime_us()
        self._due_us = _board.served_us + self._period_us
        _board.timers.append(self)
        sim_clock.before_reading = _serve
        _start_beating()

    def deinit(self) -> None:
        if self in _board.timers:
            _board.timers.remove(self)

    def _fire(self) -> None:
        """As on a board, a hard callback cannot allocate, and an exception ends it for good."""
        sim_clock.stand_at(self._due_us)
        self._due_us += self._period_us
        if self._mode == Timer.ONE_SHOT:
            self.deinit()
        try:
            try:
                if self._is_hard:
                    micropython.heap_lock()
                if self._callback:
                    self._callback(self)
            finally:
                if self._is_hard:
                    micropython.heap_unlock()
                sim_clock.stand_at(None)
        except (Exception, KeyboardInterrupt) as error:
            if self._is_hard:
                self.deinit()
                print("Uncaught exception in IRQ callback handler")
            sys.print_exception(error)


class WDT:
    """It cannot be stopped. Unlike a board's, it ends with a soft reset."""

    def __init__(self, id: int = 0, timeout: int = 5000) -> None:
        _board.unfed_us, _board.watchdog_us = 0, 1000 * timeout
        _start_beating()

    def feed(self) -> None:
        _board.unfed_us = 0


def disable_irq() -> bool:
    were_masked, _board.are_masked = _board.are_masked, True
    return were_masked


def enable_irq(state: bool = False) -> None:
    _board.are_masked = state


def _serve() -> int:
    """Run the callbacks that are due, oldest first. Returns the time up to which they have run."""
    if disable_irq():
        return sim_clock.uptime_us()
    try:
        sim_clock.skip_us(min(0, _board.served_us + _LONGEST_LAPSE_US - sim_clock.uptime_us()))
        _board.served_us = now_us = sim_clock.uptime_us()
        while (timer := _next_timer()) and timer._due_us <= now_us:
            timer._fire()
    finally:
        enable_irq()
    return now_us


def _next_timer() -> "Timer | None":
    first = None
    for timer in _board.timers:
        if first is None or timer._due_us < first._due_us:
            first = timer
    return first


def _break_in(_: object) -> None:
    _board.is_scheduled = False
    _serve()


def _start_beating() -> None:
    if not _board.is_beating:
        _board.is_beating = True
        _thread.start_new_thread(_beat, ())


def _beat() -> None:
    """The watchdog counts here, so that it also bites a program stuck in a callback or at the REPL."""
    while not _board.watchdog_us or _board.unfed_us < _board.watchdog_us:
        before_us = time.ticks_us()
        time.sleep_us(_BEAT_US)
        _board.unfed_us += min(time.ticks_diff(time.ticks_us(), before_us), _LONGEST_LAPSE_US)
        if _board.timers and not _board.is_scheduled:
            _board.is_scheduled = True
            try:
                micropython.schedule(_break_in, None)
            except RuntimeError:  # the program has filled the queue
                _board.is_scheduled = False
    print("simulated watchdog reset")  # the relay cuts the power on seeing this
