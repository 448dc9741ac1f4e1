"""Streams an axis's samples from its ring, as far as the host has given credit. Never allocates."""

import struct
import time

from . import _probe
from ._compat import const
from ._probe import TICK_MASK
from ._protocol import HEADER_BYTES, MAX_CREDIT, MAX_PAYLOAD, SAMPLE_BYTES
from ._samples import pack_sample

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._axis import Axis

_FIRST_SAMPLE = HEADER_BYTES + 6
_SAMPLES_A_FRAME = (MAX_PAYLOAD - 6) // SAMPLE_BYTES
_FLUSH_MS = const(50)  # a frame waits this long to fill
_MAX_DROPPED = const(1 << 29)


class Telemetry:
    def __init__(self) -> None:
        self.dropped = 0
        self._axis: Axis | None = None
        self._index = self._credit = self._stride = self._last = 0
        self._sent_ms = time.ticks_ms()

    def watch(self, axis: "Axis | None", index: int, credit: int, stride: int) -> None:
        """The credit replaces what was left, so asking twice gives no more. None stops the stream."""
        if axis and (axis is not self._axis or stride != self._stride):
            self._last = _probe.last_tick(axis.guard)
            self._sent_ms = time.ticks_ms()
        self._axis = axis
        self._index = index
        self._credit = min(credit, MAX_CREDIT) if axis else 0
        self._stride = stride

    def has_credit(self) -> bool:
        return self._credit > 0

    def fill(self, message: bytearray) -> int:
        """Put the next payload after the message's header. Returns the message's size, or 0 for none."""
        axis = self._axis
        if axis is None:
            return 0
        count = self._due(axis)
        if not count:
            return 0
        message[HEADER_BYTES] = self._index
        message[HEADER_BYTES + 1] = _probe.torque_shift(axis.guard._table)
        struct.pack_into("<I", message, HEADER_BYTES + 2, self._last + self._stride & TICK_MASK)
        count = self._copy(axis, message, count)
        if not count:
            self._skip(1)
            return 0
        self._credit -= 1
        self._sent_ms = time.ticks_ms()
        return _FIRST_SAMPLE + count * SAMPLE_BYTES

    def _due(self, axis: "Axis") -> int:
        """How many samples to send now, after skipping those that the ring has lost."""
        half_ring = _probe.ring_ticks(axis.guard) // 2
        age = (_probe.last_tick(axis.guard) - self._last & TICK_MASK) - self._stride  # of the next one
        if age >= 2 * half_ring:
            # Half a ring more, or the ticks would overwrite each sample as it is copied.
            lost = (age - half_ring) // self._stride + 1
            self._skip(lost)
            age -= lost * self._stride
        if age >= half_ring or abs(time.ticks_diff(time.ticks_ms(), self._sent_ms)) >= _FLUSH_MS:
            return min(age // self._stride + 1, _SAMPLES_A_FRAME)
        return _SAMPLES_A_FRAME if age // self._stride + 1 >= _SAMPLES_A_FRAME else 0

    def _copy(self, axis: "Axis", message: bytearray, count: int) -> int:
        end = _FIRST_SAMPLE
        while count and pack_sample(axis.guard, self._last + self._stride & TICK_MASK, message, end):
            self._last = self._last + self._stride & TICK_MASK
            end += SAMPLE_BYTES
            count -= 1
        return (end - _FIRST_SAMPLE) // SAMPLE_BYTES

    def _skip(self, count: int) -> None:
        self._last = self._last + count * self._stride & TICK_MASK
        self.dropped = min(self.dropped + count, _MAX_DROPPED)
