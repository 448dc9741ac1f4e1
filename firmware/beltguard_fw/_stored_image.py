"""One named image of an axis: its record in flash, and its table in RAM. Not for interrupts."""

import struct

from . import _image, _probe, _store
from ._compat import const
from ._crc import crc32
from ._protocol import (
    AXIS_RECORD,
    AXIS_RECORD_BYTES,
    BAD_IMAGE,
    DAMAGED,
    MAX_NAME_BYTES,
    MISSING,
    NEWER,
    SCALES_BYTES,
    VALID,
    WRONG_UNITS,
    Refused,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    Units = tuple[float, ...]

KIND = "a"
_SILENT_PERIODS = const(10)
_LEAST_SILENCE_MS = const(20)
_MOST_SILENCE_MS = const(60_000)


def split_record(record: "bytes | bytearray") -> "tuple[int, str, bytes]":
    """The waiver, the name and the image. ValueError if the record is malformed."""
    if len(record) < AXIS_RECORD_BYTES:
        raise ValueError("record is cut")
    waiver, name_bytes, image_bytes = struct.unpack_from(AXIS_RECORD, record)
    image_at = AXIS_RECORD_BYTES + name_bytes
    if not 0 < name_bytes <= MAX_NAME_BYTES or image_at + image_bytes > len(record):
        raise ValueError("record is malformed")
    name = bytes(record[AXIS_RECORD_BYTES:image_at]).decode()
    return waiver, name, bytes(record[image_at : image_at + image_bytes])


def read_head(record: "_store.Record") -> "tuple[int, str, bytes]":
    """As `split_record`, without reading the source."""
    sizes = record.read(0, AXIS_RECORD_BYTES)
    if len(sizes) == AXIS_RECORD_BYTES:
        sizes = record.read(0, AXIS_RECORD_BYTES + sum(struct.unpack(AXIS_RECORD, sizes)[1:]))
    return split_record(sizes)


def same_units(ours: "Units", theirs: "Units") -> bool:
    """To within the precision of a board's 32-bit floats."""
    return all(abs(ours[at] - theirs[at]) <= 1e-5 * ours[at] for at in range(3))


def waiver_of(declared: "Units | None") -> int:
    """Marks an image that was pushed against these declared units, so that only they accept it at boot."""
    return crc32(struct.pack("<3f", *declared)) if declared else 0


def unfold_or_refuse(image: bytes, place: int) -> "array[int]":
    try:
        return _probe.unfold(image, place)
    except ValueError as error:
        raise Refused(BAD_IMAGE, str(error))


class StoredImage:
    def __init__(self, folder: str, name: str, declared: "Units | None", place: int) -> None:
        self.name = name
        self.place = place
        self.record = _store.Record(_store.stem(folder, name, KIND))
        self.forget(self.record.state)
        if self.state == VALID:
            self._load(declared)

    def adopt(self, image: bytes, table: "array[int]") -> None:
        self.checksum = _image.checksum(image)
        self.scales = image[_image.SCALES_AT : _image.SCALES_AT + SCALES_BYTES]
        periods_ms = _SILENT_PERIODS * 1000 / max(self.units()[3], 0.001)
        self.silence_ms = int(min(max(periods_ms, _LEAST_SILENCE_MS), _MOST_SILENCE_MS))
        self.table: array[int] | None = table
        self.state = VALID

    def forget(self, state: int = MISSING) -> None:
        self.table = None
        self.state = state
        self.checksum = 0
        self.silence_ms = _LEAST_SILENCE_MS
        self.scales = bytes(SCALES_BYTES)

    def units(self) -> "Units":
        return struct.unpack(_image.SCALES, self.scales)

    def _load(self, declared: "Units | None") -> None:
        image = b""
        try:
            waiver, name, image = read_head(self.record)
            self.adopt(image, _probe.unfold(image, self.place))
        except (OSError, ValueError):
            self.forget(NEWER if image[2:3] > bytes((_image.VERSION,)) else DAMAGED)
            return
        if name != self.name:
            self.forget(MISSING)
        elif declared and not same_units(declared, self.units()) and waiver != waiver_of(declared):
            self.forget(WRONG_UNITS)
