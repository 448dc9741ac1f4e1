"""Requests and replies over a port: framing, numbering and retries."""

import re
import secrets
import struct
import time
from collections import deque
from collections.abc import Callable

import serial

from beltguard._device.errors import LinkError, RefusedError
from beltguard._device.pace import Pace
from beltguard_fw import _frames
from beltguard_fw import _protocol as p

Console = Callable[[str], None]
Tap = Callable[[str, bytes], None]

_READ_TIMEOUT_S = 0.005
_MAX_LINE_BYTES = 4096
_PAUSE_S = 0.05  # between two reads: about as long as telemetry's credit lasts
_CHECK_SETUP = "Check --port and --baud, and that the board's program calls link.poll()"
_TEXT = rb"[-A-Za-z0-9+/=\r\n]{0,%d}" % (2 * _frames.MAX_TEXT)
_REPLY = re.compile(_frames.REPLY_START + b"(" + _TEXT + b")" + _frames.REPLY_END)
_START_OF_REPLY = re.compile(b"~(<" + _TEXT + rb")?\Z")
_ECHOED_REQUEST = re.compile(rb"\{[-A-Za-z0-9+/=]{16,}\}")


def request_frame(command: int, session: int, sequence: int, payload: bytes = b"") -> bytes:
    text = _frames.encode(struct.pack(p.HEADER, command, session, sequence) + payload)
    return bytes([_frames.REQUEST_START, *text, _frames.REQUEST_END])


class ReplyParser:
    """Splits what a controller sends into messages and the application's own lines. Memory stays bounded."""

    def __init__(self, console: Console) -> None:
        self.damaged_frames = 0
        self._console = console
        self._held = b""  # what may be the start of a frame
        self._line = b""

    def feed(self, data: bytes) -> list[bytes]:
        *parts, tail = _REPLY.split(self._held + data)
        start = _START_OF_REPLY.search(tail)
        self._held = start.group() if start else b""
        self._print(b"".join(parts[0::2]) + tail[: len(tail) - len(self._held)])
        messages = [_frames.decode(text) for text in parts[1::2]]
        self.damaged_frames += messages.count(None)
        return [message for message in messages if message]

    def _print(self, text: bytes) -> None:
        *lines, self._line = re.split(rb"[\r\n]", self._line + text)
        if len(self._line) > _MAX_LINE_BYTES:
            lines, self._line = [*lines, self._line], b""
        for line in filter(None, lines):
            self._console(line.decode(errors="replace"))


class Session:
    """One request at a time. A retry repeats the frame, whose number keeps it from running again."""

    def __init__(
        self, port: serial.Serial, console: Console, tap: Tap | None, timeout_s: float, retry_after_s: float
    ) -> None:
        self.port = port
        self.parser = ReplyParser(console)
        self.samples: deque[bytes] = deque(maxlen=64 * p.MAX_CREDIT)
        self.retries = self.received_bytes = 0
        self.paused_s = 0.0  # in which this PC did not read
        self._read_s = time.monotonic()
        self.timeout_s = timeout_s
        self.retry_after_s = retry_after_s
        self.tap = tap
        self._pace = Pace()
        self._id = self._sequence = 0
        self._heard = b""  # the last bytes, to tell why there is no answer

    def hello(self) -> bytes:
        """Start afresh. It outlasts a board that reboots when its port is opened."""
        self._id = 1 + secrets.randbelow((1 << 30) - 1)  # a small integer on the controller
        self._sequence = 0
        self.samples.clear()
        return self.request(p.HELLO)

    def request(self, command: int, payload: bytes = b"") -> bytes:
        if len(payload) > p.MAX_PAYLOAD:
            raise ValueError(f"a payload holds at most {p.MAX_PAYLOAD} bytes")
        self._sequence = (self._sequence + 1) & 0xFFFF
        frame = request_frame(command, self._id, self._sequence, payload)
        self._heard = b""
        started_s, retries_before = time.monotonic(), self.retries
        deadline_s = started_s + self.timeout_s
        while True:
            is_taken = self._write(frame)
            if answer := self._await_answer(len(frame), deadline_s):
                took_s, was_repeated = time.monotonic() - started_s, self.retries > retries_before
                self._pace.answered(self._sequence, len(frame), took_s, was_repeated=was_repeated)
                return _unwrap(*answer)
            self.retries += 1
            if time.monotonic() >= deadline_s:
                raise LinkError(self._explain_silence(command, is_taken))

    def receive(self) -> tuple[int, bytes] | None:
        """Read for a moment. Returns the answer to the last request if it came; samples are queued."""
        answer = None
        for message in self.parser.feed(self._read()):
            result, session, sequence = struct.unpack_from(p.HEADER, message)
            if session == self._id and result == p.SAMPLES:
                self.samples.append(message[p.HEADER_BYTES :])
            elif (session, sequence) == (self._id, self._sequence):
                answer = answer or (result, message[p.HEADER_BYTES :])
            elif session == self._id:
                self._pace.answered_again(sequence)
        return answer

    def _await_answer(self, frame_bytes: int, deadline_s: float) -> tuple[int, bytes] | None:
        """It reads at least once, since the answer may have come while the PC was busy."""
        sent_s = time.monotonic()
        while not (answer := self.receive()):
            if time.monotonic() >= min(deadline_s, sent_s + self._patience_s(frame_bytes)):
                break
        return answer

    def _patience_s(self, frame_bytes: int) -> float:
        """A retry that comes too soon queues behind the request, and delays every later one."""
        # A slow line needs time for the request, the reply and the samples ahead of it.
        wire_s: float = 3 * _frames.MAX_TEXT * 10 / self.port.baudrate
        return self.retry_after_s + wire_s + min(2 * self._pace.expected_s(frame_bytes), self.timeout_s / 2)

    def _read(self) -> bytes:
        try:
            if self.port.timeout != _READ_TIMEOUT_S:
                self.port.timeout = _READ_TIMEOUT_S
            data = self.port.read(1)
            # in_waiting is at most 1 on a socket, hence the loop.
            while data and len(data) < _MAX_LINE_BYTES and (waiting := self.port.in_waiting):
                data += self.port.read(waiting)
        except OSError as error:
            raise self._gone(error) from None
        before_s, self._read_s = self._read_s, time.monotonic()
        self.paused_s += max(0, self._read_s - before_s - _PAUSE_S)
        self.received_bytes += len(data)
        if data and self.tap:
            self.tap("rx", data)
        self._heard = (self._heard + data)[-_MAX_LINE_BYTES:]
        return data

    def _write(self, frame: bytes) -> bool:
        """False if it timed out. The frame may have gone out all the same, on a PC that has paused."""
        if self.tap:
            self.tap("tx", frame)
        try:
            self.port.write(frame)
        except serial.SerialTimeoutException:
            return False
        except OSError as error:
            raise self._gone(error) from None
        return True

    def _gone(self, error: OSError) -> LinkError:
        return LinkError(
            f"{self.port.port} went away ({error}). Check the cable and the board's power, then see with "
            "`beltguard status` whether the last command took effect."
        )

    def _explain_silence(self, command: int, is_taken: bool) -> str:
        silence = f"no answer from {self.port.port} in {self.timeout_s:g} s"
        if not is_taken:
            cause = (
                "the port takes no data, so nothing on the board reads it. Reset the board, and check that "
                "its program calls link.poll()"
            )
        elif b"raw REPL" in self._heard or b">>> " in self._heard or _ECHOED_REQUEST.search(self._heard):
            cause = (
                "the port only echoes, as a board does at the REPL when its program has stopped. Reset the "
                "board; if it has no beltguard yet, run `beltguard install`"
            )
        elif _frames.REPLY_START in self._heard:
            cause = "the controller's frames arrive damaged. Check the cable and --baud"
        elif self._heard:
            cause = f"something other than beltguard talks there ({self._heard[-40:]!r}). {_CHECK_SETUP}"
        else:
            cause = f"no beltguard is listening. {_CHECK_SETUP}"
        doubt = "" if command == p.HELLO else " See with `beltguard status` whether the command took effect."
        return f"{silence}: {cause}.{doubt}"


def _unwrap(result: int, reply: bytes) -> bytes:
    if result == p.NO_SESSION:
        raise LinkError(
            "the controller has restarted, or another host has connected, and what was unsaved is lost. "
            "Connect again, and see with `beltguard status` whether the last command took effect."
        )
    if result != p.OK:
        raise RefusedError(result, reply.decode(errors="replace"))
    return reply
