"""Puts a piece of hot code through a short run with a known answer. It is unloaded again afterwards.

tests/guard/test_self_test.py checks the answers on CPython, and says what they should be after a change.
"""

from binascii import a2b_base64

from ._compat import const
from ._guard import Guard

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

# Copied from _source/layout.py, sampler.py by `run.py generate`.
_INERTIA_FACTOR = const(42)
_SPRING_FACTOR = const(43)
_STRIDE = const(2)
_DROPPED = const(8)

ANSWERS = {
    "": 9793037,
    "_estimator": 3879439,
    "_observer": 1484004,
    "_planner": 16251669,
    "_pulse": 12715294,
    "_sampler": 13157709,
    "_frames": 12001220,
}

# A small, inclined servo axis with a plan.
_IMAGE = (
    "QkcCLwAAAAAAAG4/AAAAAAAAbj/8qfHSTWJQPwAAAAAAQI9AVVUIAPQBAAAHAAAACgAAAD4HAAAMAAAA2wcAAFjzDABIjfr/mQMA"
    "AAgAAAAeAAAAAQAAAAAAAAAJAAAAmwQAAJb6DACGlPr/BAAAAAMAAAADAAAAQB8AAIAAAAB7groAVdIAAA8RERERAQAALrhnsW4B"
    "AAAAAACTFADMkCgAzI48AACNUAAzi2QAZonIAACCLAEzfJABAHf0AcxyWAIAb7wCZmsgA2ZohAOZZegDAGNMBJlgsARmXhQFZlx4"
    "BWZa3AWZWEAGzFakBjNVCAeZU2wHAFLQB5lQmAgATmAJmUsoCjNJ8AoAR7gLAEWADDNDSA1mQRAOzD/YDjM+oA+ZPJQRADmIE8w1"
    "fBUAM3AXZjBkGQAuWBuZK0wdmSlAH4onNCGuJSgj5iMcJT0iECejIHkAAAABAAAAIwIAAAIAAAACAAAADwAAAAAAAAAA/RMAEnoY"
    "AADAEQDY9xcAAAAAAAAAAAAAAAAADgAAAAEAAAATAAAAEQAAABMAAAAAfQ0AEvoRAInBEQAAAIUAN1sBAA8AAAAMAAAACQAAAPH/"
    "//+nAAAA/QAAAJ0BAABeAgAAMwMAAAwEAADTBAAAcwUAANwFAAAABgAA3AUAAHMFAADTBAAADAQAADMDAABeAgAAnQEAAP0AAACn"
    "AAAAAAAAAAAAAAB5xhcAAAAAAC/OFwAA4BEAk0UkAPTDFwCasSAAqssXAAAWFwCXZj0AmsEXAOZCNwBQyRcAAHIcAHwUXwB4fhcA"
    "ymVVAPLGFwAA7iIADhKTAB96FwCBvIMAxsQXAAB0KQBZWtQAt3UXAKSyvQCSwhcAAIwwAE8hKwG8cRcA5msKAZXAFwAAMDgAVrSb"
    "Ac1tFwBAjW0BOX0XAABkQADD1isC92kXAJju6wFjeRcAAChJACnk4QJPZhcA1NmKArx1FwAAelIAM77EA9ViFwA8+08DQnIXAABc"
    "XABCeNwEal8XAMvxQQTXbhcAAMxmABYMMgYYXBcAcfxnBYRrFwAAzHEAlfzPB9dYFwAtisoGRGgXAABafQDgp8EJzlYXAFyVcgg6"
    "ZhcAryU1Ag=="
)
_TICKS = const(96)


def passes(owner: "Any", piece: str) -> bool:
    try:
        return answer(owner, piece) == ANSWERS[piece]
    except MemoryError:
        raise
    except Exception:
        return False


def answer(owner: "Any", piece: str) -> int:
    """A checksum of all that the run gives."""
    guard = Guard(a2b_base64(_IMAGE), 8)
    total = 0
    for values in globals()["_run" + piece](owner, guard):
        for value in values:
            total = (total * 31 + (value & 0xFFFFFF ^ value >> 24 & 0xFFFF)) % 16_777_213
    return total


def _inputs() -> "Iterator[tuple[int, int]]":
    """Each tick's number, and a value of either sign whose size grows from a few counts to the greatest."""
    seed = 1
    for tick in range(_TICKS):
        seed = seed * 75 % 65_537
        yield tick, (seed - 32_769) * 32_767 >> 28 - tick * 29 // _TICKS


def _run(_: "Any", guard: Guard) -> "Iterator[Any]":
    for tick, value in _inputs():
        applied = guard.check(value >> (tick & 2), -value >> 4, value if tick & 4 else 0)
        yield applied, guard.trip(), guard.torque_limit(value), guard.accel_max(value), guard.accel_min(value)
        if tick & 7 == 7:
            yield guard._state[2:]
            guard.reset()


def _run_estimator(owner: "Any", guard: Guard) -> "Iterator[Any]":
    estimator = owner(guard)
    yield [estimator.update(value) for _, value in _inputs()]


def _run_observer(owner: "Any", guard: Guard) -> "Iterator[Any]":
    observer, table = owner(guard), guard._table
    # As a servo, a stepper and a rigid belt.
    for inertia, spring in ((table[_INERTIA_FACTOR], 0), (0, 47 << 15 | 1), (0, 0)):
        table[_INERTIA_FACTOR], table[_SPRING_FACTOR] = inertia, spring
        position = 0
        for tick, value in _inputs():
            position += tick + (value >> 14)
            yield observer.step(position, value >> 6), observer.speed(), observer.force(), guard.trip()
        yield guard._state[2:]
        guard.reset()


def _run_planner(owner: "Any", guard: Guard) -> "Iterator[Any]":
    planner = owner(guard)
    for order, value in ((planner.move_to, -9000), (planner.run_at, 400_000), (planner.move_to, 5000)):
        order(value)
        for _ in range(_TICKS):
            yield planner.step(), planner.speed(), planner.accel(), planner.is_moving()


def _run_pulse(owner: "Any", guard: Guard) -> "Iterator[Any]":
    pulse = owner(guard)
    for tick, value in _inputs():
        if tick & 3:
            guard.check(value, value, 0)
        yield [pulse.take(tick * 9)] + list(pulse.state[2:])


def _run_sampler(owner: "Any", guard: Guard) -> "Iterator[Any]":
    samples, frame = owner(), bytearray(144)
    samples.follow(guard)
    samples.state[_STRIDE] = 2
    for tick, value in _inputs():
        guard.check(value, -value, 0)
        if tick & 31 < 19:
            yield [samples.hot.gather()]
        if tick & 7 == 0:
            yield samples.hot.unload(frame, 0), samples.hot.pack(120, frame, 3), samples.state[_DROPPED]
            yield frame


def _run_frames(owner: "Any", _: Guard) -> "Iterator[Any]":
    frame = bytearray(64)
    for size in (30, 31, 32):
        yield frame[: owner._form(bytearray(range(3, 256, 6)), size, frame)]
