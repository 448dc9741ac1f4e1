"""The application that `install` puts on a board: its files, and whether it starts."""

import ast
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Literal

import serial

from beltguard._device.session import ReplyParser, request_frame
from beltguard._text.files import PathLike, read_text
from beltguard_fw import _protocol as p

ProgramState = Literal["answers", "silent", "ended"]

_MAX_FILE_BYTES = 1 << 18
_START_WAIT_S = 5.0  # a small board needs a few seconds to import everything
_FIRST_TICKS_S = 0.3  # a link may answer before the first tick has failed
_HELLO_EVERY_S = 0.5  # so rarely that the unread frames fit the smallest receive buffer
_TRACEBACK = "Traceback (most recent call last):"
_PROMPT = b"\n>>> "
_MAX_TRACEBACK_LINES = 30


def program_files(main: PathLike) -> dict[str, bytes]:
    """By their names on the board: `main` as main.py, and the modules beside it that it imports."""
    files = {"main.py": _read(Path(main))}
    unread = list(files.values())
    while unread:
        for module in _imports(unread.pop()):
            path = Path(main).with_name(f"{module}.py")
            if path.name not in files and path.is_file():
                files[path.name] = _read(path)
                unread.append(files[path.name])
    return files


def watch_start(port: serial.Serial) -> tuple[ProgramState, list[str]]:
    """Listen to a board that has just been reset. Gives what became of its program, and any traceback."""
    lines: list[str] = []
    parser = ReplyParser(lines.append)
    state: ProgramState = "silent"
    tail, hello_s, end_s = b"", 0.0, time.monotonic() + _START_WAIT_S
    port.timeout = 0.02
    while state != "ended" and (now_s := time.monotonic()) < end_s:
        if state == "silent" and now_s > hello_s:
            port.write(request_frame(p.HELLO, 1, 1))
            hello_s = now_s + _HELLO_EVERY_S
        data = port.read(4096)
        if parser.feed(data) and state == "silent":
            state, end_s = "answers", now_s + _FIRST_TICKS_S
        tail = tail[-len(_PROMPT) :] + data
        if _PROMPT in tail:
            state = "ended"
    return state, _first_traceback(lines)


def _first_traceback(lines: list[str]) -> list[str]:
    """Its heading, the indented places, and the exception. An interrupt's may have no heading."""
    for at, line in enumerate(lines):
        if _TRACEBACK in line or line.lower().startswith("uncaught exception in"):
            found = [_TRACEBACK if _TRACEBACK in line else line]
            for following in lines[at + 1 : at + _MAX_TRACEBACK_LINES]:
                found.append(following)
                if not following.startswith((" ", _TRACEBACK)):
                    break
            return found
    return []


def _read(path: Path) -> bytes:
    """MicroPython reads UTF-8 alone, and takes a byte-order mark for part of a name."""
    return read_text(path, max_bytes=_MAX_FILE_BYTES).encode()


def _imports(source: bytes) -> Iterator[str]:
    try:
        nodes = list(ast.walk(ast.parse(source)))
    except (SyntaxError, ValueError):  # the board is the judge of that
        return
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            yield node.module
