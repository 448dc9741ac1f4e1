"""An axis's last trip: copied out of the ring, kept in flash, and latched across reboots.

Trips are numbered. A second, tiny record holds the number of the last one that was reset, so a reset
leaves the trip's record to be read. Not for interrupts.
"""

import struct

from . import _probe, _store
from ._compat import const
from ._flags import OVERLOAD
from ._probe import TICK_MASK
from ._protocol import FLAG_BITS, SAMPLE_BYTES, SCALES_BYTES, TRIP_HEADER, TRIP_HEADER_BYTES, VALID
from ._samples import pack_sample

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._guard import Guard
    from ._stored_image import StoredImage

_SAMPLES_A_POLL = const(8)


class TripLog:
    def __init__(self, folder: str, name: str, guard: "Guard") -> None:
        self._guard = guard
        self.record = _store.Record(_store.stem(folder, name, "t"))
        self.reset_record = _store.Record(_store.stem(folder, name, "r"))
        self._draft: bytearray | None = None  # the record, while it is being captured
        self._tick = _probe.trip_tick(guard)
        self._reset_number = self.number = 0
        if self.reset_record.size == 4:
            self._reset_number = self.number = struct.unpack("<I", self.reset_record.read(0, 4))[0]
        if self.record.state == VALID and self.record.size >= TRIP_HEADER_BYTES:
            number, flags = struct.unpack(TRIP_HEADER, self.record.read(0, TRIP_HEADER_BYTES))[:2]
            if number > self._reset_number:
                self.number = number
                _probe.latch(guard, flags)

    def poll(self, image: "StoredImage", is_ticking: bool) -> None:
        """Does a bounded share of the work. It allocates only around a trip or a reset."""
        guard = self._guard
        if _probe.trip_tick(guard) != self._tick:
            self._begin(image)
        elif self._draft is not None:
            # An application may well stop ticking after a trip, and the ring then never freezes.
            if _probe.is_frozen(guard) or not is_ticking:
                self._capture(self._draft)
        elif self.is_behind():
            self._note_reset()

    def is_behind(self) -> bool:
        """Whether there is a trip or a reset that has not become a record yet."""
        return self.is_capturing() or (self._reset_number != self.number and not self._guard.trip())

    def is_capturing(self) -> bool:
        return self._draft is not None or _probe.trip_tick(self._guard) != self._tick

    def _begin(self, image: "StoredImage") -> None:
        guard = self._guard
        ticks = _probe.ring_ticks(guard)
        self._tick = _probe.trip_tick(guard)
        self.number += 1
        self._offset = ticks // 4 - ticks + 1  # of the next sample to copy, from the trip's
        self._end = TRIP_HEADER_BYTES + SCALES_BYTES
        self._place = 0
        self._flags = guard.trip() or OVERLOAD  # the application may have reset it already
        self._checksum = image.checksum
        self._shift = _probe.torque_shift(image.table) if image.table else 0
        self._draft = bytearray(self._end + ticks * SAMPLE_BYTES)
        self._draft[TRIP_HEADER_BYTES : self._end] = image.scales

    def _capture(self, draft: bytearray) -> None:
        last_offset = _probe.ring_ticks(self._guard) // 4
        for offset in range(self._offset, min(self._offset + _SAMPLES_A_POLL, last_offset + 1)):
            if pack_sample(self._guard, self._tick + offset & TICK_MASK, draft, self._end):
                self._end += SAMPLE_BYTES
                self._place += offset < 0
                if offset == 0:
                    self._flags = struct.unpack_from("<H", draft, self._end - 4)[0] & FLAG_BITS
        self._offset += _SAMPLES_A_POLL
        if self._offset > last_offset:
            fields = self.number, self._flags, self._place, self._shift, self._checksum
            struct.pack_into(TRIP_HEADER, draft, 0, *fields)
            self.record.set(draft[: self._end])
            self._draft = None

    def _note_reset(self) -> None:
        self._reset_number = self.number
        self.reset_record.set(struct.pack("<I", self.number))
