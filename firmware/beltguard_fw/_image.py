"""The axis image's format, for the host that writes it and the controller that reads it.

    header | scales | constants | curve | the belt's array | version 2: spring words | CRC-32 of all before it

docs/architecture.md describes each field. Nothing here is for interrupts.
"""

import struct

from ._compat import const
from ._crc import crc32

MAGIC = b"BG"
VERSION = const(2)
RIGID_VERSION = const(1)  # of an axis without `motor`, so that older firmware still takes it
MAX_ROWS = const(64)

HEADER = "<2sBB"  # magic, version, rows of the belt's array
SCALES = "<4d"  # rpm, rpm/s and Nm a count; ticks a second. The tick never reads them.
CONSTANTS = "<22i"  # the first words of the table: see _table.py
CURVE = "<3i2Q"  # cap's flag, load and first speed past it; speed a rpm and load a rating, in 32.32 bits
ROW = "<2H"  # rpm, rating
SPRING_COUNT = "<I"  # of the words that follow, for the observer and the planner

SCALES_AT = const(4)
CONSTANTS_AT = const(SCALES_AT + 32)
CURVE_AT = const(CONSTANTS_AT + 88)
ROWS_AT = const(CURVE_AT + 28)


def verify(image: bytes) -> int:
    """The number of rows in the belt's array. ValueError for a damaged, cut or newer image."""
    if len(image) < SCALES_AT or bytes(image[:2]) != MAGIC:
        raise ValueError("not an axis image")
    if image[2] > VERSION:
        raise ValueError("image is newer than this firmware")
    rows = image[3]
    size = ROWS_AT + 4 * rows + 4
    if image[2] > RIGID_VERSION and len(image) >= size:
        size += 4 + 4 * struct.unpack_from(SPRING_COUNT, image, size - 4)[0]
    if len(image) != size:
        raise ValueError("image has the wrong length")
    if crc32(image[:-4]) != checksum(image) or image[2] < 1 or rows > MAX_ROWS:
        raise ValueError("image is damaged")
    return rows


def require(condition: bool) -> None:
    """A checksum does not make the figures sound."""
    if not condition:
        raise ValueError("image is out of range")


def spring_words(image: bytes) -> "list[int]":
    """Of a verified image. Version 1 has none."""
    start = ROWS_AT + 4 * image[3] + 4
    count = (len(image) - start) // 4 - 1
    return list(struct.unpack_from("<%di" % count, image, start)) if count > 0 else []


def checksum(image: bytes) -> int:
    return int(struct.unpack_from("<I", image, len(image) - 4)[0])


def scales(image: bytes) -> "tuple[float, ...]":
    return struct.unpack_from(SCALES, image, SCALES_AT)
