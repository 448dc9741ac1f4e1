"""The axes of a controller, their stored configuration, and the rules for changing it.

`ready`, `lock` and `declare_safe` are safe in a hard interrupt. The rest is for the main loop.
"""

import errno
import struct
import time

from . import _heap, _image, _probe, _store
from ._axis import Axis
from ._compat import const
from ._protocol import (
    BAD_IMAGE,
    FULL,
    HOLDING,
    LOCKED,
    MAX_AXES,
    MAX_NAME_BYTES,
    MISSING,
    MOVING,
    UNITS_DIFFER,
    UNKNOWN_AXIS,
    Refused,
)
from ._stored_image import KIND, read_head, same_units, split_record, unfold_or_refuse, waiver_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from collections.abc import Callable

    from ._stored_image import StoredImage, Units

_heap.collect_after_imports()

_STILL_BEFORE_WRITE_MS = const(500)
_RETRY_SAVE_MS = const(5000)  # a full or worn flash is not hammered


class Controller:
    """Keeps its records in `folder`.

    With `open_to_new_axes`, a push of an unknown name makes an axis. That suits a bench; a machine's
    program knows its axes.
    """

    def __init__(
        self, folder: str = "beltguard", open_to_new_axes: bool = False, ring_ticks: int = 64
    ) -> None:
        self.axes: list[Axis] = []
        self._folder = folder
        self._ring_ticks = ring_ticks
        self._is_open = open_to_new_axes
        self._is_locked = self._is_safe = False
        self._records: list[_store.Record] = []
        self._pulses: list[Callable[[int], int]] = []
        self._has_work = True  # else a poll only takes the pulses
        self._save_errno = self._retry_ms = 0
        self._polled_ms = time.ticks_ms()
        self._must_discover = open_to_new_axes

    def add_axis(
        self, name: str, units: "Units | None" = None, images: "tuple[str, ...]" = (), ring_ticks: int = 0
    ) -> Axis:
        """Load an axis from flash.

        `units` is what the application means by one count: (rpm, rpm/s, Nm). `images` names the axis
        files that it selects among, the first at boot; by default there is one, with the axis's name.
        """
        images = tuple(images) or (name,)
        if len(self.axes) == MAX_AXES:
            raise ValueError("too many axes")
        if units is not None and len(units) != 3:
            raise ValueError("units must be (rpm, rpm/s, Nm)")
        for text in (name,) + images:
            if not 0 < len(text.encode()) <= MAX_NAME_BYTES:
                raise ValueError("a name must have 1 to 32 bytes")
            if any(text == axis.name or text in axis._image_names for axis in self.axes):
                raise ValueError("name is taken: " + text)
        axis = Axis(self._folder, name, images, units, ring_ticks or self._ring_ticks)
        self.axes.append(axis)
        self._list_records()
        return axis

    def ready(self) -> bool:
        """Whether there are axes, and all of them are ready."""
        for axis in self.axes:
            if not axis.ready():
                return False
        return bool(self.axes)

    def lock(self, locked: bool = True) -> None:
        """While locked, the host can neither push, remove nor reset."""
        self._is_locked = locked

    def declare_safe(self, safe: bool = True) -> None:
        """Say whether the drives are off or braked, so that a flash write may stop the control loop."""
        if safe != self._is_safe:
            self._is_safe = safe
            self._has_work = True

    def unsaved(self) -> bool:
        """Whether a reboot now would lose a push, a trip or a reset."""
        for axis in self.axes:
            if axis._trips.is_unsaved():
                return True
        record = self._next_to_save()
        return record is not None and record.pending is not None

    def poll(self) -> None:
        """Watch the axes, and save one record if that is safe. `Link.poll` calls this."""
        now_ms = time.ticks_ms()
        elapsed_ms = time.ticks_diff(now_ms, self._polled_ms)
        self._polled_ms = now_ms
        for take_pulse in self._pulses:
            if take_pulse(elapsed_ms):
                self._has_work = True
        if self._has_work:
            self._attend(elapsed_ms)

    def _attend(self, elapsed_ms: int) -> None:
        self._retry_ms = max(0, self._retry_ms - max(0, elapsed_ms))
        try:
            self._work()
        except MemoryError:  # nothing is marked as done before it is, so the next poll tries again
            pass

    def _work(self) -> None:
        if self._must_discover:
            self._discover()
        is_capturing = self._log_trips()
        record = self._next_to_save()
        self._has_work = False  # before the test, since an interrupt may declare it safe meanwhile
        if is_capturing or (record and self._is_safe):
            self._has_work = True
        if record and self._is_safe and not self._retry_ms and self._all_still():
            self._save(record)

    def _log_trips(self) -> bool:
        is_capturing = False
        for axis in self.axes:
            axis._log_trip()
            is_capturing |= axis._trips.is_capturing()
        return is_capturing

    def _all_still(self) -> bool:
        for axis in self.axes:
            if axis._has_image() and axis._pulse.still_ms() < _STILL_BEFORE_WRITE_MS:
                return False
        return True

    def _next_to_save(self) -> "_store.Record | None":
        """A change comes before a missing twin."""
        found = None
        for record in self._records:
            if record.pending is not None:
                return record
            if record.lacks_twin and not found:
                found = record
        return found

    def _save(self, record: "_store.Record") -> None:
        self._retry_ms = _RETRY_SAVE_MS  # first, so that it holds whatever goes wrong
        try:
            _store.make_folder(self._folder)
            record.save()
            self._save_errno = self._retry_ms = 0
        except (OSError, MemoryError) as error:
            code = error.args[0] if isinstance(error, OSError) else errno.ENOMEM
            self._save_errno = code if isinstance(code, int) else errno.EIO
            # The others go first next time: one of them may free the space.
            self._records.remove(record)
            self._records.append(record)
        self._dismiss_removed()

    def _discover(self) -> None:
        """Make the axes that were pushed earlier: at the first poll, so that declared ones go first."""
        names = []
        for stem in _store.stems(self._folder, KIND):
            try:
                names.append(read_head(_store.Record(stem))[1])
            except (OSError, ValueError):
                pass
        for name in sorted(names):
            try:
                self._admit(name)
            except (ValueError, Refused):  # declared already, or one too many
                pass
        self._must_discover = False

    def _require_changeable(self, axis: "Axis | None") -> None:
        if self._is_locked:
            raise Refused(LOCKED)
        if axis and axis._has_image() and axis._is_moving():
            raise Refused(MOVING, axis.name)

    def _find(self, name: str) -> "tuple[Axis, StoredImage] | tuple[None, None]":
        for axis in self.axes:
            if name in axis._image_names:
                return axis, axis._images[axis._image_names.index(name)]
        return None, None

    def _push(self, record: bytearray, insist: bool) -> None:
        """Everything that can fail comes before the swap."""
        try:
            _, name, image = split_record(record)
        except ValueError as error:
            raise Refused(BAD_IMAGE, str(error))
        axis, stored = self._find(name)
        self._require_changeable(axis)
        table = unfold_or_refuse(image, stored.place if stored else 0)
        if axis is None or stored is None:
            if not self._is_open:
                raise Refused(UNKNOWN_AXIS, name)
            axis = self._admit(name)
            stored = axis._selected
        expected = axis._expected_units()
        if expected and not insist and not same_units(expected, _image.scales(image)):
            raise Refused(UNITS_DIFFER, "%g rpm, %g rpm/s, %g Nm" % tuple(expected[:3]))
        if axis._counts_positions and not _probe.step_scale(table):
            raise Refused(BAD_IMAGE, "the application counts positions, so it needs motor and counts_per_rev")
        if axis._counts_positions and not insist and axis._has_other_steps(table, _image.scales(image)[3]):
            raise Refused(UNITS_DIFFER, "another counts_per_rev or tick_hz")

        struct.pack_into("<I", record, 0, waiver_of(axis._units))
        was_blank = not axis._has_image()
        self._change(axis, stored, record, image, table)
        if was_blank:
            axis.guard.clear_statistics()  # against no limit, every torque was an overload

    def _remove(self, axis: Axis, stored: "StoredImage") -> None:
        self._change(axis, stored, b"", b"", axis._blank)

    def _change(
        self, axis: Axis, stored: "StoredImage", record: "_store.Payload", image: bytes, table: "array[int]"
    ) -> None:
        """Replace an image, or with an empty record remove it."""
        axis._changing = stored  # an interrupt must not select it between the test and the change
        try:
            # An axis at rest may be holding a load.
            is_cutting = (
                not self._is_safe and stored is axis._selected and _probe.would_cut(axis.guard, table)
            )
            # That and the unfolding take milliseconds, in which the machine may have started, or tripped.
            axis._pulse.take(0)
            axis._log_trip()
            self._require_changeable(axis)
            if is_cutting:
                raise Refused(HOLDING, axis.name)
            if record:
                stored.adopt(image, table)
            else:
                stored.forget()
            stored.record.set(record)
            self._has_work = True
            axis._install()
        finally:
            axis._changing = None

    def _admit(self, name: str) -> Axis:
        if len(self.axes) == MAX_AXES:
            raise Refused(FULL)
        axis = self.add_axis(name)
        axis._is_declared = False
        return axis

    def _dismiss_removed(self) -> None:
        """An axis that only a push made goes once its removal is in flash."""
        for axis in self.axes:
            if not axis._is_declared and axis._selected.state == MISSING and not self.unsaved():
                self.axes.remove(axis)
                self._list_records()
                return

    def _list_records(self) -> None:
        self._has_work = True
        self._pulses = [axis._pulse.take for axis in self.axes]
        self._records = []
        for axis in self.axes:
            self._records += [axis._trips.latch, axis._trips.record]
            self._records += [image.record for image in axis._images]
