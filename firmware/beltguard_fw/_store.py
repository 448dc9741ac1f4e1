"""Records in flash that survive a power cut, or a damaged file. Not for interrupts.

A record has two files with the same content, so that one damaged file loses nothing. A save finishes one
before it touches the other, and nothing is renamed, since a rename is not atomic on FAT. That protects it as
far as the block device keeps the sectors that are not being written: see docs/commissioning.md. Each file is

    "BS" | version | sequence number | size | payload | CRC-32 of all before it
"""

import errno
import os
import struct

from ._compat import const
from ._crc import crc32
from ._protocol import DAMAGED, MISSING, NEWER, VALID

TYPE_CHECKING = False
if TYPE_CHECKING:
    Payload = bytes | bytearray | memoryview

_MAGIC = b"BS"
_VERSION = const(1)
_HEADER = "<2sBII"
_HEADER_BYTES = const(11)
_CHUNK_BYTES = const(256)
# Sequence numbers start here. Firmware 0.1.0 counted from 1, and kept the record before in the second file.
_TWINNED = const(1 << 24)


class Record:
    """A payload that is current as soon as it is `set`, and stays in RAM only until it is saved."""

    def __init__(self, stem: str) -> None:
        self._stem = stem
        self._slot = 1
        self._sequence = 0
        self.pending: Payload | None = None
        self.size = 0
        self.state = MISSING
        files = _inspect(self._path(0)), _inspect(self._path(1))
        for slot, (state, sequence, size) in enumerate(files):
            if sequence > self._sequence:
                self.state, self._sequence, self.size, self._slot = state, sequence, size, slot
            elif self.state == MISSING and not self._sequence:
                self.state = state
        self.was_damaged = DAMAGED in (files[0][0], files[1][0])
        # Where the damaged file may have been the newer record, it stays as evidence until the next change.
        is_certain = self._sequence >= _TWINNED or not self.was_damaged
        self.lacks_twin = self.state == VALID and files[0] != files[1] and is_certain

    def set(self, payload: "Payload") -> None:
        """An empty payload removes the record."""
        self.pending = payload
        self.size = len(payload)
        self.was_damaged = False
        self.state = VALID if payload else MISSING

    def read(self, offset: int, size: int) -> bytes:
        size = max(0, min(size, self.size - offset))
        if self.pending is not None:
            return bytes(self.pending[offset : offset + size])
        if not size:
            return b""
        with open(self._path(self._slot), "rb") as file:
            file.seek(_HEADER_BYTES + offset)
            return bytes(file.read(size))

    def save(self) -> None:
        """Write what is pending, or else the missing twin. After an error, one file is still good."""
        payload = self.pending
        if payload is None:
            payload = self.read(0, self.size)
            if _inspect(self._path(self._slot))[0] != VALID:  # a new checksum would vouch for the damage
                raise OSError(errno.EIO)
        if payload:
            sequence = max(self._sequence + 1, _TWINNED)
            self._write(1 - self._slot, sequence, payload)
            self._slot, self._sequence, self.pending, self.lacks_twin = 1 - self._slot, sequence, None, True
            self._write(1 - self._slot, sequence, payload)
        else:
            # The older file goes first, or a power cut would bring it back.
            _remove(self._path(1 - self._slot))
            _remove(self._path(self._slot))
        self.pending, self.lacks_twin = None, False

    def _write(self, slot: int, sequence: int, payload: "Payload") -> None:
        header = struct.pack(_HEADER, _MAGIC, _VERSION, sequence, len(payload))
        with open(self._path(slot), "wb") as file:
            file.write(header)
            file.write(payload)
            file.write(struct.pack("<I", crc32(payload, crc32(header))))
        if _inspect(self._path(slot)) != (VALID, sequence, len(payload)):
            raise OSError(errno.EIO)

    def _path(self, slot: int) -> str:
        return self._stem + "01"[slot]


def stem(folder: str, name: str, kind: str) -> str:
    """A path that suits any file system, whatever the name holds. A slot's digit completes it."""
    return "%s/%08x.%s" % (folder, crc32(name.encode()), kind)


def stems(folder: str, kind: str) -> "list[str]":
    """Of all records of a kind."""
    try:
        names = os.listdir(folder)
    except OSError:
        return []
    return sorted({folder + "/" + name[:-1] for name in names if name[:-1].endswith("." + kind)})


def make_folder(folder: str) -> None:
    try:
        os.stat(folder)
    except OSError:
        os.mkdir(folder)


def _remove(path: str) -> None:
    try:
        os.remove(path)
    except OSError as error:
        if error.args[0] != errno.ENOENT:
            raise


def _inspect(path: str) -> "tuple[int, int, int]":
    """The state, sequence number and payload size of one file."""
    try:
        with open(path, "rb") as file:
            header = file.read(_HEADER_BYTES)
            if len(header) < _HEADER_BYTES:
                return DAMAGED, 0, 0
            magic, version, sequence, size = struct.unpack(_HEADER, header)
            crc, left = crc32(header), size
            while left:
                chunk = file.read(min(left, _CHUNK_BYTES))
                if not chunk:
                    return DAMAGED, 0, 0
                crc, left = crc32(chunk, crc), left - len(chunk)
            if magic != _MAGIC or file.read(4) != struct.pack("<I", crc):
                return DAMAGED, 0, 0
    except OSError as error:
        return (MISSING if error.args[0] == errno.ENOENT else DAMAGED), 0, 0
    return (NEWER, sequence, 0) if version > _VERSION else (VALID, sequence, size)
