"""What the controller needs from inside a guard: its ring, its table and its latch.

Only `blank_guard`, `unfold`, `would_cut` and `step_scale` allocate.
All of it is for the main loop, where a tick may come at any moment.
"""

import struct

from . import _image, _table
from ._compat import const
from ._crc import crc32
from ._flags import NO_IMAGE, OVERLOAD
from ._guard import Guard
from ._protocol import FLAG_BITS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

# Copied from _source/layout.py by `run.py generate`.
_TICK_MASK = const(536870911)
_IMAGE_LABEL = const(21)
_GAIN_BITS = const(15)
_GAIN_MASK = const(32767)
_TOP_SPEED = const(0)
_TORQUE_SHIFT = const(2)
_WARN_1024THS = const(9)
_TRIP_CAUSES = const(11)
_CLAMPS = const(12)
_PLAN_UP = const(16)
_PLAN_DOWN = const(17)
_HALF_WINDOW = const(18)
_TOP_STEP = const(34)
_SPEED_WINDOW = const(36)
_SPEED_FACTOR = const(39)
_TICK = const(2)
_SAMPLE = const(3)
_BANK = const(4)
_RING_MASK = const(6)
_FREEZING = const(8)
_TRIP = const(9)
_TRIP_TICK = const(10)
_TRIP_FLAGS = const(11)
_COUNTERS = const(16)
_AT_SPEED = const(1)
_AT_APPLIED = const(4)
_SAMPLE_WORDS = const(8)

TICK_MASK = _TICK_MASK


def blank_guard(ring_ticks: int) -> Guard:
    """A guard that allows no torque and no acceleration, flags NO_IMAGE and never trips."""
    words = [0] * 22
    words[_TOP_SPEED] = _table.MAX_COUNT
    words[_TORQUE_SHIFT] = 17  # one count is past the limit
    words[_WARN_1024THS] = 1024
    words[_TRIP_CAUSES] = OVERLOAD
    words[_CLAMPS] = words[_HALF_WINDOW] = 1
    words[_PLAN_UP] = words[_PLAN_DOWN] = _table.MAX_LIMIT
    body = (
        struct.pack(_image.HEADER, _image.MAGIC, _image.RIGID_VERSION, 0)
        + bytes(_image.CONSTANTS_AT - _image.SCALES_AT)
        + struct.pack(_image.CONSTANTS, *words)
        + struct.pack(_image.CURVE, NO_IMAGE, _table.MIN_LIMIT, _table.MAX_COUNT + 1, 0, 0)
    )
    guard = Guard(body + struct.pack("<I", crc32(body)), ring_ticks)
    guard._table[_TRIP_CAUSES] = 0
    return guard


def unfold(image: bytes, place: int = 0) -> "array[int]":
    """The table of an image, ready for `swap`. ValueError for a damaged, cut or newer one."""
    return _table.build(image, place)


def swap(guard: Guard, table: "array[int]") -> None:
    """Takes effect between two ticks. Safe in an interrupt."""
    guard._use(table)


def would_cut(guard: Guard, table: "array[int]") -> bool:
    """Whether this table would allow less torque than the guard applied in one of its last ticks."""
    trial, state = blank_guard(4), guard._state
    swap(trial, table)
    for age in range(4):
        tick = state[_TICK] - age & TICK_MASK
        at = (tick & state[_RING_MASK]) * _SAMPLE_WORDS + state[_BANK]
        if state[at] != tick:  # the banks have just changed, so the last tick stands in
            at = state[_SAMPLE]
        speed, applied = state[at + _AT_SPEED], state[at + _AT_APPLIED]
        trial.check(speed, applied, 0)
        latch(trial, guard.trip() or trial.flags() & table[_TRIP_CAUSES])  # a trip to come may cut it too
        if trial.check(speed, applied, 0) != applied:
            return True
    return False


def step_scale(table: "array[int]") -> int:
    """Stands for the speed of one position count a tick, whatever the window. 0 without counts_per_rev."""
    factor, window = table[_SPEED_FACTOR], table[_SPEED_WINDOW]
    return ((factor & _GAIN_MASK) * window << (factor >> _GAIN_BITS)) if table[_TOP_STEP] else 0


def torque_shift(table: "array[int]") -> int:
    """A load or a limit, shifted right by this, is in torque counts."""
    return table[_TORQUE_SHIFT]


def latch(guard: Guard, flags: int) -> None:
    """Restore a trip from before a reboot."""
    guard._state[_TRIP] = flags


def age(guard: Guard, ticks: int) -> None:
    """For a guard under test: put its tick number and its overload count this far before their ends."""
    guard._state[_TICK] = TICK_MASK + 1 - ticks
    guard._state[_COUNTERS + 1] = ticks  # of TORQUE alone


def last_tick(guard: Guard) -> int:
    return guard._state[_TICK]


def ring_ticks(guard: Guard) -> int:
    return guard._state[_RING_MASK] + 1


def trip_tick(guard: Guard) -> int:
    """The number of the tick that tripped. The ring freezes a quarter of its length later."""
    return guard._state[_TRIP_TICK]


def trip_flags(guard: Guard) -> int:
    """Of the tick that tripped, even after a reset."""
    return guard._state[_TRIP_FLAGS] & FLAG_BITS


def trip_image(guard: Guard) -> int:
    """The place of the image that judged that tick."""
    return guard._state[_TRIP_FLAGS] >> _IMAGE_LABEL


def is_frozen(guard: Guard) -> bool:
    """Whether, after a trip, the ring holds all the ticks that it will."""
    return not guard._state[_FREEZING]
