"""The typed client of one controller."""

import struct
import time
import zlib
from collections.abc import Callable
from dataclasses import dataclass, replace

import serial

from beltguard._device.errors import LinkError, RefusedError
from beltguard._device.ports import close_port, only_board, open_port
from beltguard._device.records import StoredAxis, Trip
from beltguard._device.session import Console, Session, Tap
from beltguard._device.status import AxisStatus, Hello, ImageStatus, Status, decode_hello, read_status
from beltguard._device.stream import SampleStream
from beltguard._errors import DeviceError, InputError
from beltguard._text.files import PathLike
from beltguard_fw import _image
from beltguard_fw import _protocol as p

_STAGE_BYTES = p.MAX_PAYLOAD - struct.calcsize(p.STAGE_REQUEST)
_SAVE_WAIT_S = 1.5
_CAPTURE_WAIT_S = 4.0
_ASK_AGAIN_S = 0.01


@dataclass(frozen=True)
class PushResult:
    name: str
    old_image: bytes | None
    new_image: bytes
    is_saved: bool
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class Verification:
    """`matches` is about the limits. Comments and layout only affect `is_same_text`."""

    name: str
    matches: bool
    is_same_text: bool
    is_selected: bool
    is_saved: bool
    file_image: bytes
    controller_image: bytes | None


class Device:
    """A controller at a serial device or a pyserial URL. With no port, the one board that is plugged in.

    `console` gets each line that the application prints, and `tap` every byte, as ("tx" or "rx", data).
    Where an axis is named, the name may be left out if there is only one.
    """

    def __init__(
        self,
        port: str | serial.Serial | None = None,
        baud: int = 115200,
        *,
        console: Console | None = None,
        tap: Tap | None = None,
        timeout_s: float = 3.5,
        retry_after_s: float = 0.15,
    ) -> None:
        opened = open_port(port or only_board(), baud) if port is None or isinstance(port, str) else port
        self._session = Session(opened, console or (lambda line: None), tap, timeout_s, retry_after_s)
        try:
            self.reconnect()
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> "Device":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        close_port(self._session.port)

    def reconnect(self) -> Hello:
        """Start a new session on the open port, as is needed after the controller has restarted."""
        hello = decode_hello(self._session.hello())
        self.hello = replace(hello, axes=tuple(axis.name for axis in self.status().axes))
        return self.hello

    def request(self, command: int, payload: bytes = b"") -> bytes:
        """One command of docs/protocol.md, or one that the application has added with `Link.extend`."""
        return self._session.request(command, payload)

    def status(self) -> Status:
        try:
            return read_status(self.request)
        except RefusedError as error:
            if error.reason != "unknown_axis":
                raise
            return read_status(self.request)  # a removed axis went between two of the requests

    def push(self, axis_file: PathLike, *, force: bool = False) -> PushResult:
        """Compile an axis file and swap it in. `force` insists on a change of units."""
        stored, compiled = StoredAxis.from_file(axis_file)
        result = self.push_stored(stored, force=force)
        return replace(result, warnings=(*compiled.warnings, *result.warnings))

    def push_stored(self, stored: StoredAxis, *, force: bool = False) -> PushResult:
        """Swap in what `pull` returned."""
        if stored.image[2] > self.hello.image_version:
            raise DeviceError("the controller's firmware is too old for this image. Run `beltguard install`.")
        record, status = stored.pack(), self.status()
        place = _find_image(status, stored.name)
        if place is None and not status.is_open_to_new_axes:
            names = ", ".join(repr(image.name) for axis in status.axes for image in axis.images) or "none"
            raise InputError(
                f"the controller's program has no axis {stored.name!r}; it has {names}. "
                "Change the file's name key."
            )
        old_image = self._read_image(status, place)
        self._send_record(record, force=force)
        warning = self.wait_until_saved().unsaved_warning()
        return PushResult(stored.name, old_image, stored.image, not warning, (warning,) if warning else ())

    def pull(self, name: str | None = None) -> StoredAxis:
        """The axis file that was pushed under this name."""
        status = self.status()
        place = _require_image(status, name)
        image = _image_at(status, place)
        if not image.record_bytes:
            raise DeviceError(f"the controller holds no file for {image.name!r}. Push one.")
        return self._read_stored(status, place)

    def verify(self, axis_file: PathLike) -> Verification:
        """Whether the controller holds the limits of this file."""
        return self.verify_stored(StoredAxis.from_file(axis_file)[0])

    def verify_stored(self, ours: StoredAxis) -> Verification:
        status = self.status()
        place = _find_image(status, ours.name)
        if place is None or _image_at(status, place).state != "valid":
            return Verification(ours.name, False, False, False, False, ours.image, None)
        image, theirs = _image_at(status, place), self._read_stored(status, place)
        return Verification(
            name=ours.name,
            matches=theirs.image == ours.image and image.checksum == _image.checksum(ours.image),
            is_same_text=(theirs.text, theirs.belt_file) == (ours.text, ours.belt_file),
            is_selected=status.axes[place[0]].image is image,
            is_saved=not image.is_unsaved,
            file_image=ours.image,
            controller_image=theirs.image,
        )

    def remove(self, name: str) -> Status:
        """Erase a stored axis. Its guard then allows no torque."""
        self.request(p.REMOVE, bytes(_require_image(self.status(), name)))
        return self.wait_until_saved()

    def reset(self, axis: str | None = None) -> Status:
        """Clear an axis's trip, peak and counters. The trip's record stays."""
        self.request(p.RESET, bytes([_require_axis(self.status(), axis)[0]]))
        return self.wait_until_saved()

    def trips(self, name: str | None = None) -> list[Trip]:
        """The last trip of each axis that has had one, or of the named axis alone."""
        if name is not None:
            _require_axis(self.status(), name)
        status = self._wait_for(lambda s: not any(axis.is_capturing_trip for axis in s.axes), _CAPTURE_WAIT_S)
        if any(axis.is_capturing_trip for axis in status.axes):
            raise DeviceError("the controller is still recording the ticks after a trip. Try again shortly.")
        return [
            Trip.unpack(
                axis.name,
                self._read(index, p.TRIP_RECORD, axis.trip_record_bytes),
                axis.trip_count if axis.trip else None,
            )
            for index, axis in enumerate(status.axes)
            if axis.trip_record_bytes and name in (None, axis.name)
        ]

    def stream(self, axis: str | None = None, *, every: int = 1) -> SampleStream:
        """Every tick of an axis, or one in `every`. Iterate the result inside `with`."""
        if not 1 <= every <= 0xFFFF:
            raise InputError(f"every must be from 1 to 65535, not {every}.")
        index, found = _require_axis(self.status(), axis)
        if found.image.state != "valid":
            raise DeviceError(
                f"axis {found.name!r} has no valid image, so its counts have no units. Push one."
            )
        return SampleStream(self._session, index, found.image.scales, every)

    def wait_until_saved(self, timeout_s: float = _SAVE_WAIT_S) -> Status:
        """Wait for the flash write, unless the controller is in no state to make it."""

        def is_settled(status: Status) -> bool:
            is_moving = any(axis.is_moving and axis.image.state == "valid" for axis in status.axes)
            is_blocked = is_moving or not status.is_safe_to_write or status.save_error is not None
            return is_blocked or not status.is_unsaved

        return self._wait_for(is_settled, timeout_s)

    def _send_record(self, record: bytes, *, force: bool = False, share: float = 1) -> None:
        for offset in range(0, int(share * len(record)), _STAGE_BYTES):
            header = struct.pack(p.STAGE_REQUEST, len(record), offset)
            self.request(p.STAGE, header + record[offset : offset + _STAGE_BYTES])
        if share == 1:
            self.request(p.COMMIT, struct.pack(p.COMMIT_REQUEST, zlib.crc32(record), force))

    def _wait_for(self, condition: Callable[[Status], bool], timeout_s: float) -> Status:
        deadline_s = time.monotonic() + timeout_s
        while not condition(status := self.status()) and time.monotonic() < deadline_s:
            time.sleep(_ASK_AGAIN_S)
        return status

    def _read_stored(self, status: Status, place: tuple[int, int]) -> StoredAxis:
        return StoredAxis.unpack(self._read(*place, _image_at(status, place).record_bytes))

    def _read_image(self, status: Status, place: tuple[int, int] | None) -> bytes | None:
        """Only the head of the record, where the image is."""
        if place is None or _image_at(status, place).state != "valid":
            return None
        _, name_bytes, image_bytes = struct.unpack_from(
            p.AXIS_RECORD, self._read(*place, p.AXIS_RECORD_BYTES)
        )
        start = p.AXIS_RECORD_BYTES + name_bytes
        return self._read(*place, start + image_bytes)[start:]

    def _read(self, axis_index: int, which: int, size: int) -> bytes:
        data = b""
        while len(data) < size:
            chunk = self.request(p.READ, struct.pack(p.READ_REQUEST, axis_index, which, len(data)))
            if not chunk:
                raise LinkError("the record changed while it was being read. Try again.")
            data += chunk
        return data[:size]


def _image_at(status: Status, place: tuple[int, int]) -> ImageStatus:
    return status.axes[place[0]].images[place[1]]


def _image_places(status: Status) -> dict[str, tuple[int, int]]:
    return {
        image.name: (index, number)
        for index, axis in enumerate(status.axes)
        for number, image in enumerate(axis.images)
    }


def _find_image(status: Status, name: str) -> tuple[int, int] | None:
    return _image_places(status).get(name)


def _require_image(status: Status, name: str | None) -> tuple[int, int]:
    places = _image_places(status)
    return places[_choose(list(places), name)]


def _require_axis(status: Status, name: str | None) -> tuple[int, AxisStatus]:
    names = [axis.name for axis in status.axes]
    index = names.index(_choose(names, name))
    return index, status.axes[index]


def _choose(names: list[str], name: str | None) -> str:
    if not names:
        raise DeviceError("the controller has no axis yet. Push an axis file.")
    if name in names or (name is None and len(names) == 1):
        return name or names[0]
    problem = "name the axis" if name is None else f"there is no axis {name!r}"
    raise InputError(f"{problem}: the controller has {', '.join(map(repr, names))}.")
