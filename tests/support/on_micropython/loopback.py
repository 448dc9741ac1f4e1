"""A link on a stream in memory, for scripts that drive the controller without a host."""

import io
import struct

from beltguard_fw import _frames
from beltguard_fw import _protocol as p

POLL = 3  # the ioctl that select.poll makes


class Stream(io.IOBase):
    """Never allocates unless it is told to keep the output."""

    def __init__(self):
        self.input = b""
        self.at = 0
        self.output = None
        self.is_writable = True
        self.bytes_written = 0

    def give(self, data):
        self.input, self.at = data, 0

    def ioctl(self, request, events):
        return events & (4 * self.is_writable | (self.at < len(self.input))) if request == POLL else -1

    def readinto(self, byte):
        byte[0] = self.input[self.at]
        self.at += 1
        return 1

    def write(self, frame, offset, size):
        self.bytes_written += size
        if self.output is not None:
            self.output += frame[offset : offset + size]
        return size


class Host:
    def __init__(self, link, stream):
        self.link = link
        self.stream = stream
        self.sequence = 0
        self.ask(p.HELLO)

    def frame(self, command, payload):
        self.sequence = self.sequence + 1 & 0xFFFF
        return b"{" + _frames.encode(struct.pack(p.HEADER, command, 1, self.sequence) + payload) + b"}"

    def send(self, data):
        self.stream.give(data)
        while self.stream.at < len(data):
            self.link.poll()

    def ask(self, command, payload=b""):
        """The result and the reply."""
        self.stream.output = b""
        self.send(self.frame(command, payload))
        for _ in range(20):
            for text in self.stream.output.split(b">")[:-1]:
                message = _frames.decode(text.split(b"<")[-1])
                if message and message[0] != p.SAMPLES:
                    self.stream.output = None
                    return message[0], message[p.HEADER_BYTES :]
            self.link.poll()
        raise AssertionError("no reply to command %d" % command)

    def push(self, record):
        for at in range(0, len(record), 128):
            self.ask(p.STAGE, struct.pack(p.STAGE_REQUEST, len(record), at) + record[at : at + 128])
        return self.ask(p.COMMIT, struct.pack(p.COMMIT_REQUEST, _frames.crc32(record), 1))[0]
