"""The outside of the simulated board: a pty, or a loopback socket where there are none."""

import contextlib
import os
import select
import socket
import sys
import threading
import time
from typing import Protocol

_WAIT_S = 0.05  # between looks at whether to stop


class Wire(Protocol):
    port: str

    def read(self) -> bytes:
        """What the host has sent, or nothing after a short wait."""

    def write(self, data: bytes) -> int:
        """How much the host's side has taken. It may be nothing, after a short wait."""

    def close(self) -> None: ...


class SocketWire:
    """One host at a time. What the board sends while there is none is lost, as on USB."""

    def __init__(self) -> None:
        self._server = socket.create_server(("127.0.0.1", 0))
        self._host: socket.socket | None = None
        self.port = f"socket://127.0.0.1:{self._server.getsockname()[1]}"

    def read(self) -> bytes:
        source = self._host or self._server
        if not select.select([source], [], [], _WAIT_S)[0]:
            return b""
        if source is self._server:
            host = self._server.accept()[0]
            host.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            self._host = host
            return b""
        with contextlib.suppress(OSError):
            if data := source.recv(4096):
                return data
        self._host = None
        source.close()
        return b""

    def write(self, data: bytes) -> int:
        host = self._host
        try:
            if host:
                return host.send(data) if select.select([], [host], [], _WAIT_S)[1] else 0
        except (OSError, ValueError):  # the host has just left
            pass
        return len(data)

    def close(self) -> None:
        self._server.close()
        if self._host:
            self._host.close()


if sys.platform != "win32":
    import tty

    class PtyWire:
        def __init__(self) -> None:
            # The far end stays open here too, so that a host can come and go.
            self._near, self.far = os.openpty()
            tty.setraw(self.far)
            os.set_blocking(self._near, False)
            self.port = os.ttyname(self.far)

        def read(self) -> bytes:
            with contextlib.suppress(BlockingIOError):
                if select.select([self._near], [], [], _WAIT_S)[0]:
                    return os.read(self._near, 4096)
            return b""

        def write(self, data: bytes) -> int:
            with contextlib.suppress(BlockingIOError):
                if select.select([], [self._near], [], _WAIT_S)[1]:
                    return os.write(self._near, data)
            return 0

        def close(self) -> None:
            os.close(self._near)
            os.close(self.far)


def open_wire(*, use_socket: bool) -> Wire:
    if sys.platform != "win32" and not use_socket:
        with contextlib.suppress(OSError):  # a container may have no ptys
            return PtyWire()
    return SocketWire()


def write_all(wire: Wire, data: bytes, stop: threading.Event) -> None:
    while data and not stop.is_set():
        data = data[wire.write(data) :]


class Throttle:
    """Holds bytes back for as long as a UART would take to carry them."""

    def __init__(self, baud: int | None) -> None:
        self._byte_s = 10 / baud if baud else 0.0
        self._free_at_s = 0.0

    def carry(self, size: int) -> None:
        now_s = time.monotonic()
        self._free_at_s = max(self._free_at_s, now_s) + size * self._byte_s
        if self._byte_s:
            time.sleep(self._free_at_s - now_s)
