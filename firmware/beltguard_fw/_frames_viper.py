"""`_frames.write_reply` without allocation, so that telemetry never starts a garbage collection."""

from array import array

import micropython

from ._crc import crc32

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._viper_types import ptr8, ptr32, uint

# What four bits add to the CRC. Bit by bit, a frame of samples would take a Pico four times as long.
_NIBBLES = array("I", [crc32(bytes([nibble << 4])) ^ crc32(b"\0") for nibble in range(16)])


@micropython.viper
def write_reply(message_buffer: object, size: int, frame_buffer: object) -> int:
    """The message needs six spare bytes after `size`, for the CRC and base64's padding."""
    message = ptr8(message_buffer)
    frame = ptr8(frame_buffer)
    ones = uint(0xFFFF) << 16 | uint(0xFFFF)  # a constant this large would be an object
    nibbles = ptr32(_NIBBLES)
    crc = ones
    for at in range(size):
        crc ^= uint(message[at])
        crc = crc >> 4 ^ uint(nibbles[crc & uint(15)])
        crc = crc >> 4 ^ uint(nibbles[crc & uint(15)])
    crc ^= ones
    for at in range(6):
        message[size + at] = crc
        crc >>= 8
    size += 4

    alphabet = ptr8(b"AB-DEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/")
    frame[0] = 0x7E  # ~
    frame[1] = 0x3C  # <
    end = 2
    for at in range(0, size, 3):
        bits = message[at] << 16 | message[at + 1] << 8 | message[at + 2]
        frame[end] = alphabet[bits >> 18]
        frame[end + 1] = alphabet[bits >> 12 & 63]
        frame[end + 2] = alphabet[bits >> 6 & 63] if at + 1 < size else 0x3D  # =
        frame[end + 3] = alphabet[bits & 63] if at + 2 < size else 0x3D
        end += 4
    frame[end] = 0x3E  # >
    return end + 1


Form = write_reply
