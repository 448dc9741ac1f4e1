"""Stream a text file of any size and encoding as blocks of whole lines."""

import io
from collections.abc import Generator
from dataclasses import dataclass
from pathlib import Path

from beltguard._errors import InputError
from beltguard._text.files import detect_encoding

BLOCK_CHARS = 1 << 19
MAX_LINE_CHARS = 1 << 17

_HEAD_BYTES = 1 << 16
_PACKED_FORMATS = {
    b"PK\x03\x04": "is a workbook or a zip archive. Export it as CSV.",
    b"\xd0\xcf\x11\xe0": "is a workbook. Export it as CSV.",
    b"\x1f\x8b": "is compressed. Unpack it first.",
}


@dataclass(frozen=True)
class Block:
    text: str
    """Lines joined by LF, with none after the last."""
    progress: float
    """How much of the file has been read, from 0 to 1."""
    unfinished: bool = False
    """It is the file's last line and has no line end, so the logger may have stopped in the middle of it."""


def read_blocks(path: Path) -> Generator[Block, None, None]:
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is not a regular file. Save the log to a file and give its path.")
        size = path.stat().st_size
        with path.open("rb") as file:
            encoding = _encoding(file.read(_HEAD_BYTES), path)
            file.seek(0)
            # A byte that is not text spoils its own cell at most, and that row is then reported as skipped.
            stream = io.TextIOWrapper(file, encoding, errors="replace")
            rest = ""
            while piece := stream.read(BLOCK_CHARS):
                text, line_end, rest = (rest + piece).rpartition("\n")
                rest = rest.strip("\0")  # loggers fill their files with zeros in advance
                if len(rest) > MAX_LINE_CHARS:
                    raise InputError(f"{path} has a line of over {MAX_LINE_CHARS} characters. Is it a log?")
                if line_end:
                    yield Block(text, min(file.tell() / size, 1.0))
            if rest := rest.removesuffix("\x1a"):
                yield Block(rest, 1.0, unfinished=True)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}. Check the path.") from None


def _encoding(head: bytes, path: Path) -> str:
    for mark, remedy in _PACKED_FORMATS.items():
        if head.startswith(mark):
            raise InputError(f"{path} {remedy}")
    head = head[: len(head.rstrip(b"\0")) + 3 & ~3]  # without padding, in whole UTF-32 units
    encoding = detect_encoding(head, whole=False)
    if head[:1024].decode(encoding, errors="ignore").rstrip("\0").count("\0") > 1:
        raise InputError(f"{path} is not a text file. Export the log as CSV.")
    return encoding
