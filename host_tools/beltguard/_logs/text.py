"""Stream a text file of any size and encoding as blocks of whole lines."""

import io
import re
from collections.abc import Generator
from dataclasses import dataclass
from pathlib import Path

from beltguard._errors import InputError
from beltguard._text.files import detect_encoding

BLOCK_CHARS = 1 << 19
MAX_LINE_CHARS = 1 << 17

_HEAD_BYTES = 1 << 16
_MAX_CELL_LINES = 40
_OPENS_CELL = re.compile(r'(?:^|[,;\t|]) *"(?:[^"]|"")*$')
_CLOSES_CELL = re.compile(r'(?:[^"]|"")*" *(?:[,;\t|]|$)')
_ROW_OF_NUMBERS = re.compile(r"(?:[-+\d.e: ]+[,;\t|]){2}")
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
            rest = held = ""
            while piece := stream.read(BLOCK_CHARS):
                text, line_end, rest = (rest + piece).rpartition("\n")
                rest = rest.strip("\0")  # loggers fill their files with zeros in advance
                if len(rest) > MAX_LINE_CHARS:
                    raise InputError(f"{path} has a line of over {MAX_LINE_CHARS} characters. Is it a log?")
                if line_end:
                    lines, held = _join_quoted(held + text, is_last=False)
                    if lines is not None:
                        yield Block(lines, min(file.tell() / size, 1.0))
            rest = rest.removesuffix("\x1a")
            if held or rest:
                lines, _ = _join_quoted((held + rest).removesuffix("\n"), is_last=True)
                yield Block(lines or "", 1.0, unfinished=not held)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}. Check the path.") from None


def _join_quoted(text: str, *, is_last: bool) -> tuple[str | None, str]:
    """Puts a row whose quoted cells hold line breaks on one line. Empty lines keep the numbering.

    It returns the finished lines, if any, and those that wait for a closing quote in the next block.
    """
    if '"' not in text:
        return text, ""
    lines = text.split("\n")
    for start in [number for number, line in enumerate(lines) if line.count('"') % 2]:
        end = start
        while lines[start].count('"') % 2 and _OPENS_CELL.search(lines[start]):
            below = lines[end + 1 : end + _MAX_CELL_LINES]
            count = next((n for n, line in enumerate(below, 1) if '"' in line.replace('""', "")), 0)
            if not (count or is_last) and end + _MAX_CELL_LINES > len(lines):
                return "\n".join(lines[:start]) if start else None, "\n".join([*lines[start:], ""])
            # A stray quote must not swallow the rows that follow it.
            if not (count and _CLOSES_CELL.match(below[count - 1])) or any(
                map(_ROW_OF_NUMBERS.match, below[: count - 1])
            ):
                break
            lines[start] = " ".join([lines[start], *below[:count]])
            lines[end + 1 : end + 1 + count] = [""] * count
            end += count
    return "\n".join(lines), ""


def _encoding(head: bytes, path: Path) -> str:
    for mark, remedy in _PACKED_FORMATS.items():
        if head.startswith(mark):
            raise InputError(f"{path} {remedy}")
    head = head[: len(head.rstrip(b"\0")) + 3 & ~3]  # without padding, in whole UTF-32 units
    encoding = detect_encoding(head, whole=False)
    if head[:1024].decode(encoding, errors="ignore").rstrip("\0").count("\0") > 1:
        raise InputError(f"{path} is not a text file. Export the log as CSV.")
    return encoding
