"""Gives CPython the standard streams and `select.poll` of MicroPython, for a PC that has no MicroPython.

A thread reads the input, because Windows cannot poll a pipe.
"""

import os
import select
import socket
import sys
import threading
from collections import deque

_POLLIN, _POLLOUT = 1, 4


class _Input:
    def __init__(self) -> None:
        self.buffer = self
        self.bytes: deque[int] = deque()
        self.has_arrived = threading.Event()
        threading.Thread(target=self._fill, daemon=True).start()

    def readinto(self, byte: bytearray) -> int:
        byte[0] = self.bytes.popleft()
        return 1

    def _fill(self) -> None:
        while data := os.read(0, 4096):
            self.bytes.extend(data)
            self.has_arrived.set()
        os._exit(0)


class _Output:
    def __init__(self) -> None:
        self.buffer = self

    def write(self, data: "str | bytes", offset: int = 0, size: "int | None" = None) -> int:
        data = data.encode() if isinstance(data, str) else data
        return os.write(1, data[offset:][:size])

    def flush(self) -> None:
        pass


class _Poll:
    def register(self, stream: object, events: int) -> None:
        self._stream = stream
        self._events = events

    def ipoll(self, timeout_ms: int) -> "list[tuple[object, int]]":
        stream = self._stream
        if isinstance(stream, _Input):
            stream.has_arrived.clear()
            if not stream.bytes:
                stream.has_arrived.wait(timeout_ms / 1000)
            is_ready = bool(stream.bytes)
        elif isinstance(stream, socket.socket):
            is_ready = bool(select.select([stream], [], [], 0)[0])
        else:
            is_ready = os.name == "nt" or bool(select.select([], [1], [], 0)[1])
        return [(stream, self._events)] if is_ready else []


def install() -> None:
    sys.stdin, sys.stdout = _Input(), _Output()
    vars(select).update(poll=_Poll, POLLIN=_POLLIN, POLLOUT=_POLLOUT)
