"""Streams an axis's samples from its ring, as far as the host has given credit. Only `watch` allocates."""

import struct
import time

from . import _probe
from ._compat import const
from ._protocol import HEADER_BYTES, MAX_CREDIT, SAMPLE_BYTES
from ._samples import Samples

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._axis import Axis

# Copied from _source/sampler.py by `run.py generate`.
_SAMPLES_A_FRAME = const(6)
_STRIDE = const(2)
_SEEN_TICK = const(3)
_STRIDE_TICKS = const(4)
_COUNT = const(6)
_FIRST_TICK = const(7)
_DROPPED = const(8)

_FIRST_SAMPLE = HEADER_BYTES + 6
_FLUSH_MS = const(50)  # a frame waits this long to fill


class Telemetry:
    def __init__(self) -> None:
        self.is_on = False
        self._axis: Axis | None = None
        self._samples = Samples()
        self._gather = self._samples.hot.gather
        self._index = self._credit = 0
        self._sent_ms = time.ticks_ms()

    @property
    def dropped(self) -> int:
        return self._samples.state[_DROPPED]

    def watch(self, axis: "Axis | None", index: int, credit: int, stride: int) -> None:
        """The credit replaces what was left, so asking twice gives no more. None stops the stream."""
        state = self._samples.state
        if axis and (axis is not self._axis or stride != state[_STRIDE]):
            self._samples.follow(axis.guard)
            state[_SEEN_TICK] = _probe.last_tick(axis.guard)
            state[_STRIDE] = stride
            state[_STRIDE_TICKS] = state[_COUNT] = 0
            self._sent_ms = time.ticks_ms()
        self._axis = axis
        self.is_on = axis is not None
        self._index = index
        self._credit = min(credit, MAX_CREDIT)

    def is_due(self) -> bool:
        """Call it on every poll while the stream is on. It says whether a frame should go out."""
        count = self._gather()
        if count and self._credit:
            return (
                count >= _SAMPLES_A_FRAME or abs(time.ticks_diff(time.ticks_ms(), self._sent_ms)) >= _FLUSH_MS
            )
        return False

    def fill(self, message: bytearray) -> int:
        """Put the payload after the message's header. It returns the message's size."""
        size = _FIRST_SAMPLE + self._samples.state[_COUNT] * SAMPLE_BYTES
        struct.pack_into("<I", message, HEADER_BYTES + 2, self._samples.state[_FIRST_TICK])
        message[HEADER_BYTES] = self._index
        message[HEADER_BYTES + 1] = self._samples.hot.unload(message, _FIRST_SAMPLE)
        self._credit -= 1
        self._sent_ms = time.ticks_ms()
        return size
