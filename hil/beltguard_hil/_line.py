"""The rig's end of the serial line. It outlives a reopened port, logs the traffic, and can damage it."""

import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TextIO

from beltguard._device.ports import close_port, open_port

Filter = Callable[[bytes], Iterable[bytes]]

_MAX_LOG_BYTES = 16 << 20  # a soak of days must not fill the disk


def intact(data: bytes) -> Iterable[bytes]:
    return [data]


class Line:
    """Has as much of `serial.Serial` as a `Device` uses. `outgoing` and `incoming` may be replaced."""

    def __init__(self, port: str, baud: int) -> None:
        self.port = port
        self.baudrate = baud
        self.outgoing: Filter = intact
        self.incoming: Filter = intact
        self.timeout: float | None = None
        self._log: TextIO | None = None
        self._log_started_s = self._log_bytes = 0.0
        self._serial = open_port(port, baud)

    @property
    def in_waiting(self) -> int:
        return self._serial.in_waiting

    def read(self, size: int) -> bytes:
        if self._serial.timeout != self.timeout:
            self._serial.timeout = self.timeout
        data = self._serial.read(size)
        if data:
            data += self._serial.read(self._serial.in_waiting)
            self.log("rx", data)
        return b"".join(self.incoming(data)) if data else data

    def write(self, data: bytes) -> None:
        for piece in self.outgoing(data):
            self.log("tx", piece)
            self._serial.write(piece)

    def close(self) -> None:
        close_port(self._serial)

    def reopen(self) -> None:
        self.close()
        self._serial = open_port(self.port, self.baudrate)

    def log_to(self, path: Path | None) -> None:
        if self._log:
            self._log.close()
        self._log = path.open("w", encoding="ascii") if path else None
        self._log_started_s, self._log_bytes = time.monotonic(), 0

    def log(self, kind: str, data: bytes) -> None:
        if self._log and self._log_bytes < _MAX_LOG_BYTES:
            text = data.decode("latin-1").encode("unicode_escape").decode()
            self._log_bytes += self._log.write(
                f"{time.monotonic() - self._log_started_s:9.4f} {kind} {text}\n"
            )
            if self._log_bytes >= _MAX_LOG_BYTES:
                self._log.write("The log is full. Further traffic is not saved.\n")
