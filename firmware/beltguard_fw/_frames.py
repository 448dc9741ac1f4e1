"""Frames: a message and its CRC-32 in base64, between printable marks. Not for interrupts.

    host to controller   {base64}
    controller to host   ~<base64>

No byte is a control character, so Ctrl-C keeps its meaning and a rewritten line end does no harm.
A minus stands for base64's C, which one flipped bit would turn into a Ctrl-C that stops the program.
The two directions differ so that a REPL's echo is never taken for an answer.
"""

import struct
from binascii import a2b_base64, b2a_base64

from ._compat import const
from ._crc import crc32
from ._protocol import HEADER_BYTES

MAX_TEXT = const(216)  # the longest message and its CRC, in base64

REQUEST_START = const(0x7B)
REQUEST_END = const(0x7D)
REPLY_START = b"~<"
REPLY_END = b">"


def encode(message: bytes) -> bytes:
    """The text between the marks."""
    return b2a_base64(message + struct.pack("<I", crc32(message)))[:-1].replace(b"C", b"-")


def decode(text: bytes) -> "bytes | None":
    """The message, or None if the text is damaged."""
    try:
        data = a2b_base64(text.replace(b"-", b"C"))
    except ValueError:
        return None
    message = data[:-4]
    if len(message) < HEADER_BYTES or struct.pack("<I", crc32(message)) != data[-4:]:
        return None
    return message


def write_reply(message: bytearray, size: int, frame: bytearray) -> int:
    """Put the frame of `message[:size]` into `frame`, and return its length."""
    text = REPLY_START + encode(bytes(message[:size])) + REPLY_END
    frame[: len(text)] = text
    return len(text)


_form = None  # the viper `write_reply`, once the link has found it sound
