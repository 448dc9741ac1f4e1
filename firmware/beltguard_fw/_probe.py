"""What the controller needs from inside a guard: its ring, its motion, its table and its latch.

Only `blank_guard` and `unfold` allocate. All of it is for the main loop, where a tick may come at any moment.
"""

import struct

from . import _image, _table
from ._compat import const
from ._crc import crc32
from ._flags import NO_IMAGE, OVERLOAD
from ._guard import Guard

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

# Copied from _source/layout.py by `run.py generate`.
_TICK_MASK = const(536870911)
_TOP_SPEED = const(0)
_TORQUE_SHIFT = const(2)
_WARN_1024THS = const(9)
_TRIP_CAUSES = const(11)
_CLAMPS = const(12)
_PLAN_UP = const(16)
_PLAN_DOWN = const(17)
_HALF_WINDOW = const(18)
_TICK = const(2)
_BANK = const(4)
_BANK_FLIP = const(5)
_RING_MASK = const(6)
_FREEZING = const(8)
_TRIP = const(9)
_TRIP_TICK = const(10)
_MOVED = const(14)
_COUNTERS = const(15)
_AT_LIMIT = const(6)
_SAMPLE_WORDS = const(8)

TICK_MASK = _TICK_MASK
SAMPLE_FIELDS = const(_SAMPLE_WORDS - 1)  # all but the tick's number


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


def unfold(image: bytes) -> "array[int]":
    """The table of an image, ready for `swap`. ValueError for a damaged, cut or newer one."""
    return _table.build(image)


def swap(guard: Guard, table: "array[int]") -> None:
    """Takes effect between two ticks. Safe in an interrupt."""
    guard._use(table)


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


def take_motion(guard: Guard) -> bool:
    """Whether any tick since the last call was faster than standstill."""
    if not guard._state[_MOVED]:
        return False
    guard._state[_MOVED] = 0
    return True


def last_tick(guard: Guard) -> int:
    return guard._state[_TICK]


def ring_ticks(guard: Guard) -> int:
    return guard._state[_RING_MASK] + 1


def trip_tick(guard: Guard) -> int:
    """The number of the tick that tripped. The ring freezes a quarter of its length later."""
    return guard._state[_TRIP_TICK]


def is_frozen(guard: Guard) -> bool:
    """Whether, after a trip, the ring holds all the ticks that it will."""
    return not guard._state[_FREEZING]


def read_sample(guard: Guard, tick: int, into: "array[int]") -> bool:
    """Copy a tick's fields to the start of `into`. False if the ring no longer holds that tick."""
    state = guard._state
    at = (tick & state[_RING_MASK]) << 3
    return _copy(state, at + state[_BANK], tick, into) or _copy(
        state, at + (state[_BANK] ^ state[_BANK_FLIP]), tick, into
    )


def _copy(state: "array[int]", at: int, tick: int, into: "array[int]") -> bool:
    if state[at] != tick or not state[at + _AT_LIMIT]:
        return False
    for field in range(SAMPLE_FIELDS):
        into[field] = state[at + 1 + field]
    return state[at] == tick  # a tick may have overwritten it meanwhile
