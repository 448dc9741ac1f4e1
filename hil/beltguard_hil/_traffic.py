"""Saves what passes over the serial line, in one file for each test."""

import time
from pathlib import Path
from typing import TextIO

_MAX_BYTES = 16 << 20  # a soak of days must not fill the disk


class TrafficLog:
    def __init__(self) -> None:
        self._file: TextIO | None = None
        self._started_s = self._size = 0.0

    def switch_to(self, path: Path | None) -> None:
        if self._file:
            self._file.close()
        self._file = path.open("w", encoding="ascii") if path else None
        self._started_s, self._size = time.monotonic(), 0

    def add(self, kind: str, data: bytes) -> None:
        if self._file and self._size < _MAX_BYTES:
            text = data.decode("latin-1").encode("unicode_escape").decode()
            self._size += self._file.write(f"{time.monotonic() - self._started_s:9.4f} {kind} {text}\n")
            if self._size >= _MAX_BYTES:
                self._file.write("The log is full. Further traffic is not saved.\n")
