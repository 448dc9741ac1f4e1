"""A serial port that is read and written only when that will not block. Never allocates once made."""

import select
import sys
import time

from ._compat import const
from ._frames import MAX_TEXT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_BITS_A_BYTE = const(10)
_SPARE_BYTES = const(32)  # what a 256-byte transmit buffer holds beside the longest frame


class Port:
    def __init__(self, stream: "Any", baud: int, bytes_per_write: int) -> None:
        self.frame = bytearray(MAX_TEXT + 3)
        self._sent = self.unsent_bytes = 0
        self._bytes_per_write = bytes_per_write
        source: Any = stream or sys.stdin.buffer
        self.readinto = source.readinto
        self._output: Any = stream or sys.stdout.buffer
        readable = select.poll()
        readable.register(stream or sys.stdin, select.POLLIN)
        self.ipoll = readable.ipoll  # gives an item if a byte can be read
        self._writable = select.poll()
        self._writable.register(stream or sys.stdout, select.POLLOUT)
        self._byte_ns = _BITS_A_BYTE * 1_000_000_000 // baud if baud else 0
        self._backlog_us = 0
        self._checked_us = time.ticks_us()

    def send(self, size: int) -> None:
        """Start on `frame[:size]`, once `has_room` has said yes."""
        self._sent = 0
        self.unsent_bytes = size
        self.write()

    def has_room(self) -> bool:
        """A UART is writable with one byte free, so its drain is timed as well."""
        if self._byte_ns:
            now_us = time.ticks_us()
            self._backlog_us = max(0, self._backlog_us - abs(time.ticks_diff(now_us, self._checked_us)))
            self._checked_us = now_us
            if self._backlog_us > _SPARE_BYTES * (self._byte_ns >> 10):
                return False
        return self._is_writable()

    def _is_writable(self) -> bool:
        for ready in self._writable.ipoll(0):
            return bool(ready[1] & select.POLLOUT)
        return False

    def write(self) -> None:
        """Go on with the frame, once `has_room` has said yes."""
        size = min(self.unsent_bytes, self._bytes_per_write)
        size = self._output.write(self.frame, self._sent, size) or 0
        self._sent += size
        self.unsent_bytes -= size
        if self._byte_ns:
            self._backlog_us += size * (self._byte_ns // 100 + 1) // 10
