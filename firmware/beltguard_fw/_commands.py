"""What each command does: a request's payload in, a reply's payload out. Not for interrupts."""

import struct
import sys

from . import __version__, _hot, _image, _probe
from . import _protocol as p
from ._crc import crc32
from ._flags import ACCEL, OVERLOAD, OVERSPEED, SHOCK, TORQUE
from ._guard import TICK_KIND
from ._samples import pack_sample
from ._telemetry import Telemetry

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import TypeVar

    from ._axis import Axis
    from .controller import Controller

    Handler = Callable[[bytes], bytes]
    T = TypeVar("T")


class Commands:
    def __init__(self, controller: "Controller") -> None:
        self.telemetry = Telemetry()
        self.damaged_frames = 0
        self.is_test_mode = False
        self._controller = controller
        self._staged = bytearray()
        self.handlers: dict[int, Handler] = {
            p.HELLO: self._hello,
            p.STATUS: self._status,
            p.AXIS: self._axis,
            p.IMAGE: self._image,
            p.READ: self._read,
            p.STAGE: self._stage,
            p.COMMIT: self._commit,
            p.REMOVE: self._remove,
            p.RESET: self._reset,
            p.WATCH: self._watch,
            p.ECHO: bytes,
        }

    def run(self, command: int, request: bytes) -> "tuple[int, bytes]":
        """The result and the reply. No exception gets out."""
        if command not in self.handlers:
            return p.UNKNOWN_COMMAND, b""
        try:
            try:
                result, reply = p.OK, self.handlers[command](request)
            except p.Refused as refusal:
                result, reply = refusal.args[0] & 127, "".join(refusal.args[1:]).encode()[: p.MAX_PAYLOAD]
            if not isinstance(reply, (bytes, bytearray)) or len(reply) > p.MAX_PAYLOAD:
                raise ValueError("a reply must be up to 150 bytes")
            return result, reply
        except Exception as error:
            return p.FAILED, repr(error).encode()[: p.MAX_PAYLOAD]

    def _hello(self, request: bytes) -> bytes:
        """Starts a session: what the last host left unfinished is dropped."""
        self._staged = bytearray()
        self.telemetry.watch(None, 0, 0, 0)
        board = getattr(sys.implementation, "_machine", sys.platform)
        system = sys.implementation.name + " " + ".".join(map(str, tuple(sys.implementation.version)[:3]))
        text = "\n".join((__version__, TICK_KIND, system, sys.platform, board))
        header = struct.pack(p.HELLO_REPLY, p.VERSION, _image.VERSION, len(self._controller.axes))
        return (header + text.encode())[: p.MAX_PAYLOAD]

    def _status(self, request: bytes) -> bytes:
        controller = self._controller
        bits = _bits(
            controller._is_locked,
            controller._is_safe,
            controller.unsaved(),
            controller._is_open,
            self.is_test_mode,
            any(record.was_damaged for record in controller._records),
            _hot.fallbacks & _hot.WRONG_ANSWER,
            _hot.fallbacks & _hot.NO_ROOM,
        )
        counts = controller._save_errno, self.damaged_frames, self.telemetry.dropped
        return struct.pack(p.STATUS_REPLY, bits, len(controller.axes), *counts)

    def _axis(self, request: bytes) -> bytes:
        axis = self._axis_at(*_unpack("<B", request))
        guard, trips = axis.guard, axis._trips
        tick = _probe.last_tick(guard)
        sample = bytearray(p.SAMPLE_BYTES)
        pack_sample(guard, tick, sample, 0, _probe.torque_shift(guard._table))
        fields = [
            _bits(axis._is_moving(), axis._pulse.has_ticked(), trips.is_capturing(), trips.is_unsaved()),
            len(axis._images),
            axis._images.index(axis._selected),
            guard.trip(),
            guard.peak(),
            trips.record.size,
            trips.number,
            tick,
            axis._pulse.tick_hz(),
        ] + [guard.overloads(cause) for cause in (OVERLOAD, TORQUE, ACCEL, SHOCK, OVERSPEED)]
        return struct.pack(p.AXIS_REPLY, *fields) + sample + axis.name.encode()

    def _image(self, request: bytes) -> bytes:
        index, image_index = _unpack("<BB", request)
        image = _item(self._axis_at(index)._images, image_index)
        shift = _probe.torque_shift(image.table) if image.table else 0
        fields = image.state, image.record.pending is not None, shift, image.record.size, image.checksum
        return struct.pack(p.IMAGE_REPLY, *fields) + image.scales + image.name.encode()

    def _read(self, request: bytes) -> bytes:
        index, which, offset = _unpack(p.READ_REQUEST, request)
        axis = self._axis_at(index)
        record = axis._trips.record if which == p.TRIP_RECORD else _item(axis._images, which).record
        return record.read(offset, p.MAX_PAYLOAD)

    def _stage(self, request: bytes) -> bytes:
        size, offset = _unpack(p.STAGE_REQUEST, request)
        data = request[4:]
        if size > p.MAX_RECORD_BYTES or offset + len(data) > size or (offset and size != len(self._staged)):
            raise p.Refused(p.BAD_REQUEST)
        if not offset:
            self._staged = bytearray()  # lets the old one go before the new one is needed
            self._staged = bytearray(size)
        self._staged[offset : offset + len(data)] = data
        return b""

    def _commit(self, request: bytes) -> bytes:
        crc, insist = _unpack(p.COMMIT_REQUEST, request)
        record, self._staged = self._staged, bytearray()
        if crc32(record) != crc:
            raise p.Refused(p.BAD_IMAGE, "the staged record is incomplete")
        self._controller._push(record, bool(insist))
        return b""

    def _remove(self, request: bytes) -> bytes:
        index, image_index = _unpack("<BB", request)
        axis = self._axis_at(index)
        self._controller._remove(axis, _item(axis._images, image_index))
        return b""

    def _reset(self, request: bytes) -> bytes:
        axis = self._axis_at(*_unpack("<B", request))
        self._controller._require_changeable(axis)
        axis.guard.reset()
        axis.guard.clear_statistics()
        return b""

    def _watch(self, request: bytes) -> bytes:
        index, credit, stride = _unpack(p.WATCH_REQUEST, request)
        self.telemetry.watch(self._axis_at(index) if stride else None, index, credit, stride)
        return b""

    def _axis_at(self, index: int) -> "Axis":
        return _item(self._controller.axes, index)


def _unpack(layout: str, request: bytes) -> "tuple[int, ...]":
    """Further bytes are ignored, so that a later version can add fields."""
    if len(request) < struct.calcsize(layout):
        raise p.Refused(p.BAD_REQUEST)
    return struct.unpack_from(layout, request)


def _item(items: "list[T]", index: int) -> "T":
    if index >= len(items):
        raise p.Refused(p.UNKNOWN_AXIS)
    return items[index]


def _bits(*conditions: object) -> int:
    return sum(1 << at for at, condition in enumerate(conditions) if condition)
