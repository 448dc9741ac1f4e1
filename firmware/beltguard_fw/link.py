"""The serial link to the host. For the main loop or an asyncio task, never for an interrupt.

A poll reads a bounded number of bytes, runs at most one command and writes at most once. It
sends only what the host has asked for, so a host that stops reading cannot fill the port.
"""

import struct

from . import _frames, _heap, _hot
from ._commands import Commands
from ._compat import const
from ._frames import REQUEST_END
from ._port import Port
from ._protocol import EXTENSIONS, HEADER, HEADER_BYTES, HELLO, MAX_PAYLOAD, NO_SESSION, SAMPLES, Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._commands import Handler
    from .controller import Controller

__all__ = ("Link", "Refused")

_hot.has_viper(_frames, "_frames")
write_reply = _frames._form or _frames.write_reply
_heap.collect_after_imports()

_FIRST_PRINTED = const(0x20)
_REQUEST_START = const(0x7B)  # as in _frames.py. Only a module's own constants cost no look-up
_MAX_TEXT = const(216)
_OUTSIDE = const(_MAX_TEXT + 1)  # of any frame
_MAX_DAMAGED = const(1 << 29)


class Link:
    """On the REPL's port, or on `stream`. Give `baud` wherever a UART carries the bytes.

    A poll reads at most `bytes_per_poll`. A frame goes out whole, so that the application's prints fall
    between frames; on a port that buffers less than a frame, set `bytes_per_write` to what it takes.
    """

    def __init__(
        self,
        controller: "Controller",
        stream: object = None,
        baud: int = 0,
        bytes_per_poll: int = 64,
        bytes_per_write: int = 256,
    ) -> None:
        self.controller = controller
        self._port = Port(stream, baud, bytes_per_write)
        self._commands = Commands(controller)
        self._telemetry = self._commands.telemetry
        self._bytes_per_poll = bytes_per_poll
        self._text = bytearray(_MAX_TEXT)
        self._byte = bytearray(1)
        self._text_size = _OUTSIDE
        self._message = bytearray(HEADER_BYTES + MAX_PAYLOAD + 6)
        self._session = self._sequence = 0  # 0 is no session
        self._last_reply = b""
        self._unsent = b""
        self._has_output = False  # else a poll only looks for input

    def extend(self, command: int, handler: "Handler") -> None:
        """Answer a further command. `handler` takes and returns bytes. Test mode has 64 to 95."""
        if not EXTENSIONS <= command < SAMPLES or command in self._commands.handlers:
            raise ValueError("command is taken, or not 64 to 127")
        self._commands.handlers[command] = handler

    def poll(self) -> None:
        """Call this often. While the host is silent it allocates nothing."""
        self.controller.poll()
        try:
            if any(self._port.ipoll(0)):
                self._receive()
            if self._has_output:
                self._send()
        except (OSError, MemoryError):  # the host repeats its request
            self._text_size = _OUTSIDE

    async def run(self, interval_ms: int = 1) -> None:
        """Poll for ever: `asyncio.create_task(link.run())`."""
        import asyncio

        while True:
            self.poll()
            await asyncio.sleep_ms(interval_ms)

    def _send(self) -> None:
        port, telemetry = self._port, self._telemetry
        has_samples = telemetry.is_on and telemetry.is_due()
        if not (port.unsent_bytes or self._unsent or has_samples):
            self._has_output = telemetry.is_on
        elif port.has_room():
            if port.unsent_bytes:
                port.write()
            elif self._unsent:
                self._send_reply()
            else:
                size = telemetry.fill(self._message)
                port.send(write_reply(self._message, size, port.frame))

    def _receive(self) -> None:
        """One byte at a time, since a longer read of stdin waits until it is full."""
        ipoll, read, into = self._port.ipoll, self._port.readinto, self._byte
        left = self._bytes_per_poll
        while read(into):
            size = self._text_size
            if _FIRST_PRINTED <= into[0] < _REQUEST_START and size < _MAX_TEXT:
                self._text[size] = into[0]
                self._text_size = size + 1
            elif self._take_mark(into[0]):
                return
            left -= 1
            if not (left and any(ipoll(0))):
                return

    def _take_mark(self, byte: int) -> bool:
        """Any byte but the text of a frame. It returns whether a frame has ended."""
        if byte == _REQUEST_START:
            self._text_size = 0
        elif byte == REQUEST_END and self._text_size != _OUTSIDE:
            self._answer()
            return True
        elif self._text_size == _MAX_TEXT and byte >= _FIRST_PRINTED:
            self._text_size = _OUTSIDE
        return False  # junk, or a line end that something on the way has added

    def _answer(self) -> None:
        self._has_output = True
        message = _frames.decode(bytes(self._text[: self._text_size]))
        self._text_size = _OUTSIDE
        if message is None:
            self._commands.damaged_frames = min(self._commands.damaged_frames + 1, _MAX_DAMAGED)
            return
        command, session, sequence = struct.unpack_from(HEADER, message)
        if session and session == self._session:
            ahead = sequence - self._sequence & 0xFFFF
            if not ahead:
                self._unsent = self._last_reply  # a retry: the same answer, and nothing runs twice
            if not 0 < ahead < 0x8000:
                return
        elif command != HELLO or not session:
            # After a reboot nobody can tell whether this is a retry, so it must not run.
            self._unsent = struct.pack(HEADER, NO_SESSION, session, sequence)
            return
        self._session, self._sequence = session, sequence
        self._last_reply = b""  # should memory run out below, a retry gets silence, not the wrong answer
        result, reply = self._commands.run(command, message[HEADER_BYTES:])
        self._unsent = self._last_reply = struct.pack(HEADER, result, session, sequence) + reply

    def _send_reply(self) -> None:
        reply, self._unsent = self._unsent, b""
        self._message[: len(reply)] = reply
        size = write_reply(self._message, len(reply), self._port.frame)
        # The buffer now waits, with its header written, for the samples that may follow.
        struct.pack_into(HEADER, self._message, 0, SAMPLES, self._session, self._sequence)
        self._port.send(size)
