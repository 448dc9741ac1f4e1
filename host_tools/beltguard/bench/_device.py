"""A host that misbehaves on purpose, on a line that can damage bytes and outlives a reopened port."""

import contextlib
import struct
from collections.abc import Callable, Iterable, Iterator
from typing import cast

import serial

from beltguard._device import Device, StoredAxis
from beltguard._device.ports import close_port, open_port
from beltguard._device.session import Tap, request_frame
from beltguard_fw import _protocol as p
from beltguard_fw import _testmode_protocol as t

Damage = Callable[[bytes], Iterable[bytes]]


def _intact(data: bytes) -> Iterable[bytes]:
    return [data]


class BenchDevice(Device):
    """A `Device` for testing a controller's link. `tap` gets the bytes as they are on the wire."""

    def __init__(
        self, port: str, baud: int = 115200, *, tap: Tap | None = None, timeout_s: float = 3.5
    ) -> None:
        self.baud = baud
        self._line = _Line(port, baud, tap or (lambda kind, data: None))
        super().__init__(cast(serial.Serial, self._line), timeout_s=timeout_s)

    @property
    def retries(self) -> int:
        """How often a request has been sent again."""
        return self._session.retries

    def reopen(self) -> None:
        """Close the port, open it again, and start a new session."""
        self._line.reopen()
        self.reconnect()

    def echo(self, payload: bytes) -> bytes:
        return self.request(p.ECHO, payload)

    @contextlib.contextmanager
    def damaged_line(self, outgoing: Damage = _intact, incoming: Damage = _intact) -> Iterator[None]:
        """Each function turns the bytes that were sent into the pieces that arrive. Retries come early."""
        line, session, retry_after_s = self._line, self._session, self._session.retry_after_s
        line.outgoing, line.incoming, session.retry_after_s = outgoing, incoming, 0
        try:
            yield
        finally:
            line.outgoing, line.incoming, session.retry_after_s = _intact, _intact, retry_after_s

    def send_raw(self, data: bytes) -> None:
        """Write bytes as they are, and wait for no answer."""
        self._line.write(data)

    def tick_frame(self) -> bytes:
        """The bytes that the next request would be, if it fed the scratch guard one tick at rest."""
        payload = bytes(1 + struct.calcsize(t.INPUTS))
        return request_frame(t.FEED, self._session._id, (self._session._sequence + 1) & 0xFFFF, payload)

    def skip_to_request(self, number: int) -> None:
        """Count requests on from this 16-bit number. Under half of the numbers may be skipped."""
        self._session._sequence = number

    def push_partly(self, stored: StoredAxis, share: float) -> None:
        """Send this share of an axis. A share of 1 also swaps it in, without waiting for the flash."""
        self._send_record(stored.pack(), share=share)


class _Line:
    """Has as much of `serial.Serial` as a `Device` uses."""

    def __init__(self, port: str, baud: int, tap: Tap) -> None:
        self.port = port
        self.baudrate = baud
        self.outgoing: Damage = _intact
        self.incoming: Damage = _intact
        self.timeout: float | None = None
        self._tap = tap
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
            self._tap("rx", data)
        return b"".join(self.incoming(data)) if data else data

    def write(self, data: bytes) -> None:
        for piece in self.outgoing(data):
            self._tap("tx", piece)
            self._serial.write(piece)

    def close(self) -> None:
        close_port(self._serial)

    def reopen(self) -> None:
        self.close()
        self._serial = open_port(self.port, self.baudrate)
