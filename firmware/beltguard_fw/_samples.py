"""Samples from a guard's ring in their packed form, for telemetry and trip records. Never allocates."""

import struct
from array import array

from . import _probe
from ._protocol import FLAG_BITS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._guard import Guard

_fields = array("i", bytearray(4 * _probe.SAMPLE_FIELDS))


def pack_sample(guard: "Guard", tick: int, into: bytearray, offset: int) -> bool:
    """False if the ring no longer holds that tick."""
    if not _probe.read_sample(guard, tick, _fields):
        return False
    _fields[5] = _fields[5] & ~FLAG_BITS | _fields[6]
    _pack_words(into, offset)
    return True


def _pack_words(into: bytearray, offset: int) -> None:
    for word in range(6):
        struct.pack_into("<i", into, offset + 4 * word, _fields[word])
