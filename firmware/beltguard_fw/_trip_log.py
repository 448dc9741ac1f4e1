"""An axis's last trip: copied out of the ring, kept in flash, and latched across reboots.

The latch has a tiny record of its own. It is ready to be saved at once, needs next to no memory, and
lets a reset leave the trip's record to be read. Either record alone latches. Not for interrupts.
"""

import struct

from . import _probe, _store
from ._compat import const
from ._probe import TICK_MASK
from ._protocol import (
    LATCH,
    LATCH_BYTES,
    SAMPLE_BYTES,
    SCALES_BYTES,
    TRIP_HEADER,
    TRIP_HEADER_BYTES,
)
from ._samples import pack_sample

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._guard import Guard
    from ._stored_image import StoredImage

_SAMPLES_A_POLL = const(8)


class TripLog:
    def __init__(self, folder: str, name: str, guard: "Guard") -> None:
        self._guard = guard
        self.latch = _store.Record(_store.stem(folder, name, "l"))
        self.record = _store.Record(_store.stem(folder, name, "t"))
        self._draft: bytearray | None = None  # the record, while it is being captured
        self.tick = _probe.trip_tick(guard)
        self.number = self.latched_flags = 0
        for record in (self.latch, self.record):  # a trip's record starts as the latch does
            if record.size >= LATCH_BYTES:
                number, flags = struct.unpack(LATCH, record.read(0, LATCH_BYTES))
                if number > self.number:
                    self.number, self.latched_flags = number, flags
        _probe.latch(guard, self.latched_flags)

    def poll(self, images: "list[StoredImage]", is_ticking: bool) -> None:
        """Does a bounded share of the work. It allocates only around a trip or a reset."""
        if _probe.trip_tick(self._guard) != self.tick:
            self._begin(images)
        elif self._guard.trip() != self.latched_flags:
            self._set_latch(self.number)
        # An application may well stop ticking after a trip, and the ring then never freezes.
        elif self._draft is not None and (_probe.is_frozen(self._guard) or not is_ticking):
            self._capture(self._draft)

    def is_unsaved(self) -> bool:
        if self.is_capturing() or self._guard.trip() != self.latched_flags:
            return True
        return self.latch.pending is not None or self.record.pending is not None

    def is_capturing(self) -> bool:
        return self._draft is not None or _probe.trip_tick(self._guard) != self.tick

    def _set_latch(self, number: int) -> None:
        flags = self._guard.trip()
        self.latch.set(struct.pack(LATCH, number, flags))
        self.number, self.latched_flags = number, flags

    def _begin(self, images: "list[StoredImage]") -> None:
        """The latch comes first: if memory runs out after it, only the ticks are lost."""
        self._draft = None
        self._set_latch(self.number + 1)
        self.tick = _probe.trip_tick(self._guard)
        ticks = _probe.ring_ticks(self._guard)
        self._offset = ticks // 4 - ticks + 1  # of the next sample to copy, from the trip's
        self._end = TRIP_HEADER_BYTES + SCALES_BYTES
        self._place = 0
        # The application may have reset the trip, or selected another image, in the very same tick.
        self._flags = _probe.trip_flags(self._guard)
        image = images[_probe.trip_image(self._guard)]
        self._checksum = image.checksum
        self._shift = _probe.torque_shift(image.table) if image.table else 0
        draft = bytearray(self._end + ticks * SAMPLE_BYTES)
        draft[TRIP_HEADER_BYTES : self._end] = image.scales
        self._draft = draft

    def _capture(self, draft: bytearray) -> None:
        last_offset = _probe.ring_ticks(self._guard) // 4
        for _ in range(min(_SAMPLES_A_POLL, last_offset + 1 - self._offset)):
            if pack_sample(self._guard, self.tick + self._offset & TICK_MASK, draft, self._end, self._shift):
                self._end += SAMPLE_BYTES
                self._place += self._offset < 0
            self._offset += 1
        if self._offset > last_offset:
            fields = self.number, self._flags, self._place, self._shift, self._checksum
            struct.pack_into(TRIP_HEADER, draft, 0, *fields)
            self.record.set(memoryview(draft)[: self._end])
            self._draft = None
