"""The `time` module as a board has it: 30-bit tick counters, which here start shortly before they wrap."""

import time as _time
from time import sleep, time  # noqa: F401

_MASK = (1 << 30) - 1
_HALF = 1 << 29
_WRAP_AFTER_MS = 3000

_now_us = getattr(_time, "ticks_us", None) or (lambda: _time.perf_counter_ns() // 1000)
_boot_us = _now_us()


def skip_ms(duration_ms: int) -> None:
    global _boot_us
    _boot_us -= 1000 * duration_ms


def ticks_us() -> int:
    return _now_us() - _boot_us - 1000 * _WRAP_AFTER_MS & _MASK


def ticks_ms() -> int:
    return (_now_us() - _boot_us) // 1000 - _WRAP_AFTER_MS & _MASK


def ticks_add(ticks: int, delta: int) -> int:
    return ticks + delta & _MASK


def ticks_diff(later: int, earlier: int) -> int:
    return (later - earlier + _HALF & _MASK) - _HALF


def _sleep_us(duration_us: int) -> None:
    sleep(duration_us / 1e6)


sleep_us = getattr(_time, "sleep_us", _sleep_us)


def sleep_ms(duration_ms: int) -> None:
    sleep_us(1000 * duration_ms)


def __getattr__(name: str) -> object:
    return getattr(_time, name)
