"""The `time` module as a board has it: 30-bit tick counters, which here start shortly before they wrap."""

import time as _time
from time import time  # noqa: F401

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_MASK = (1 << 30) - 1
_HALF = 1 << 29
_WRAP_AFTER_MS = 3000
_NAP_US = 1000

_now_us = getattr(_time, "ticks_us", None) or (lambda: _time.perf_counter_ns() // 1000)
_nap_us = getattr(_time, "sleep_us", None) or (lambda duration_us: _time.sleep(duration_us / 1e6))
_boot_us = _now_us()
_standing_us: "int | None" = None
before_reading: "Callable[[], int] | None" = None  # runs the timers that are due, and gives the time


def uptime_us() -> int:
    return _now_us() - _boot_us if _standing_us is None else _standing_us


def skip_us(duration_us: int) -> None:
    global _boot_us
    _boot_us -= duration_us


def stand_at(time_us: "int | None") -> None:
    """From now on only readings and sleeps move the clock, until it is given None."""
    global _standing_us
    _standing_us = time_us


def _read_us() -> int:
    if _standing_us is not None:
        stand_at(_standing_us + 1)  # so that a busy wait ends
    elif before_reading:
        return before_reading()
    return uptime_us()


def ticks_us() -> int:
    return _read_us() - 1000 * _WRAP_AFTER_MS & _MASK


def ticks_ms() -> int:
    return _read_us() // 1000 - _WRAP_AFTER_MS & _MASK


def ticks_add(ticks: int, delta: int) -> int:
    return ticks + delta & _MASK


def ticks_diff(later: int, earlier: int) -> int:
    return (later - earlier + _HALF & _MASK) - _HALF


def sleep_us(duration_us: int) -> None:
    """In naps, between which the timers run."""
    if _standing_us is not None:
        stand_at(_standing_us + duration_us)
        return
    end_us = _read_us() + duration_us
    while (left_us := end_us - _read_us()) > 0:
        _nap_us(min(left_us, _NAP_US))


def sleep(duration_s: float) -> None:
    sleep_us(int(1e6 * duration_s))


def sleep_ms(duration_ms: int) -> None:
    sleep_us(1000 * duration_ms)


def __getattr__(name: str) -> object:
    return getattr(_time, name)
