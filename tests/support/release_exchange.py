"""A host's conversation with a controller: captured from a release, and played back to either side.

Frames and layouts are written out here, apart from the product's, because they are what the release knew.
"""

import base64
import contextlib
import dataclasses
import itertools
import json
import re
import shutil
import socket
import struct
import threading
import time
import zlib
from pathlib import Path

from beltguard import Device, RefusedError, Simulator
from support.bench import wait_for

FLASH = Path(__file__).parents[1] / "formats/flash-1"
HELLO, STATUS, AXIS, IMAGE, READ, STAGE, COMMIT, REMOVE, RESET, WATCH, ECHO = range(11)
OK, UNKNOWN_COMMAND, SAMPLES = 0, 2, 128
_REQUEST_BYTES = {HELLO: 0, STATUS: 0, AXIS: 1, IMAGE: 2, READ: 6, REMOVE: 2, RESET: 1, WATCH: 4}


def _refusal(call):
    try:
        call()
    except RefusedError as error:
        return error.reason


def _stream(device):
    with device.stream("y", every=2) as stream:
        return [dataclasses.replace(sample, time_s=0) for sample in itertools.islice(stream, 6)]


def _idle(simulator):
    pass


def _start_moving(simulator):
    simulator.lock(False)
    simulator.hold("y", speed=1000, torque=36_300)


# Each scene is what happens at the machine first, and then what the host does.
SCENES = {
    "hello": (_idle, lambda device, examples: device.reconnect()),
    "status": (_idle, lambda device, examples: device.status()),
    "pull": (_idle, lambda device, examples: device.pull("y")),
    "trips": (_idle, lambda device, examples: device.trips()),
    "reset": (_idle, lambda device, examples: device.reset("x")),
    "push": (_idle, lambda device, examples: device.push(examples / "slide.toml").old_image),
    "verify": (_idle, lambda device, examples: device.verify(examples / "slide.toml")),
    "remove": (_idle, lambda device, examples: device.remove("x")),
    "echo": (_idle, lambda device, examples: device.request(ECHO, b"\x03C\r\n")),
    "unknown": (_idle, lambda device, examples: _refusal(lambda: device.request(127))),
    "locked": (Simulator.lock, lambda device, examples: _refusal(lambda: device.reset("y"))),
    "moving": (_start_moving, lambda device, examples: _refusal(lambda: device.reset("y"))),
    "stream": (_idle, lambda device, examples: _stream(device)),
}


def plain(value):
    """As JSON holds it."""
    fallback = lambda v: v.hex() if isinstance(v, bytes) else dataclasses.asdict(v)  # noqa: E731
    return json.loads(json.dumps(value, default=fallback))


@contextlib.contextmanager
def machine(folder, **options):
    """A controller with the sample flash, at rest. It never saves, so its answers do not depend on time."""
    with Simulator(shutil.copytree(FLASH, folder / "flash"), **options) as simulator:
        simulator.declare_safe(False)
        simulator.hold()
        yield simulator


def let_it_tick(simulator):
    """Until every axis has had a tick since the last change, and the controller has seen that tick."""
    ticks = simulator._call("ticks")
    wait_for(
        lambda: all(now > before + 1 for now, before in zip(simulator._call("ticks"), ticks, strict=True))
    )


def capture(examples, folder):
    """Each scene's frames in order, and what the host made of them."""
    scenes, traffic = {}, {"tx": b"", "rx": b""}

    def tap(way, data):
        traffic[way] += data

    with machine(folder) as simulator, Device(simulator.port, tap=tap, retry_after_s=3) as device:
        for name, (prepare, act) in SCENES.items():
            prepare(simulator)
            time.sleep(0.3)
            traffic.update(tx=b"", rx=b"")
            result = plain(act(device, examples))
            requests, replies = (re.findall(r"\{.*?\}|~<.*?>", traffic[way].decode()) for way in ("tx", "rx"))
            scenes[name] = {"requests": requests, "replies": replies, "result": result}
    return scenes


def unframe(frame):
    """The command or result, the session and sequence number, and the payload."""
    data = base64.b64decode(frame.strip("{}~<>").replace("-", "C"), validate=True)
    assert "C" not in frame and len(frame) <= 219 and data[-4:] == struct.pack("<I", zlib.crc32(data[:-4]))
    return data[0], data[1:7], data[7:-4]


def _reply_frame(result, number, payload):
    message = bytes([result]) + number + payload
    return (
        b"~<" + base64.b64encode(message + struct.pack("<I", zlib.crc32(message))).replace(b"C", b"-") + b">"
    )


def pairs(scene):
    """Each request's frame, with the result and the payload of its reply."""
    replies = {n: (result, data) for result, n, data in map(unframe, scene["replies"]) if result != SAMPLES}
    return [(frame, *replies[unframe(frame)[1]]) for frame in scene["requests"]]


def telemetry(frames):
    return [payload for result, _, payload in map(unframe, frames) if result == SAMPLES]


def as_released_host_reads(command, result, reply):
    """What the released host takes from a reply, less the figures that depend on the time or the build."""
    if result != OK:
        return result, reply
    if command == HELLO:  # it reads five lines, and any image version will do
        return reply[0], reply[1] >= 1, reply[2], len(reply[3:].split(b"\n")) >= 5
    if command == STATUS:  # it ignores further bits and bytes
        bits, *rest = struct.unpack_from("<BBHII", reply)
        return bits & 31, *rest
    if command == AXIS:  # the name runs to the end, so nothing can be added but bits
        bits, *rest = struct.unpack_from("<BBBHHII", reply)
        return bits & 15, *rest, reply[struct.calcsize("<BBBHHIIII") :]
    return reply


def staged_record(requests):
    """The head and the source of the axis record that these requests commit."""
    record = bytearray()
    for command, _, payload in map(unframe, requests):
        if command == STAGE:
            size, offset = struct.unpack_from("<HH", payload)
            record[offset:] = payload[4:]
        elif command == COMMIT:
            assert (len(record), zlib.crc32(record)) == (size, struct.unpack_from("<IB", payload)[0])
            source_at = 7 + sum(struct.unpack_from("<IBH", record)[1:])
            return record[:source_at], json.loads(zlib.decompress(record[source_at:]))
    return None


class ReleasedFirmware:
    """Answers at `port` as the release did in a scene. It ignores the end of a long request, as that did."""

    def __init__(self, scenes):
        self._scenes = scenes
        self._server = socket.create_server(("127.0.0.1", 0))
        self.port = f"socket://127.0.0.1:{self._server.getsockname()[1]}"
        self._replies = {}
        self.play("hello")
        threading.Thread(target=self._serve, daemon=True).start()

    def play(self, name):
        """A request that this scene lacks gets the answer of an earlier scene."""
        self.requests, fresh = [], {}
        for frame, *reply in pairs(self._scenes[name]):
            fresh.setdefault(self._key(frame), []).append(reply)
        self._replies |= fresh
        self._telemetry = telemetry(self._scenes[name]["replies"])

    def _key(self, frame):
        command, _, payload = unframe(frame)
        if command == WATCH:  # the credit is the host's own choice
            return command, payload[:1], payload[2:4]
        return command, b"" if command in (STAGE, COMMIT) else payload[: _REQUEST_BYTES.get(command)]

    def _serve(self):
        with self._server, self._server.accept()[0] as line:
            line.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            held = ""
            while data := line.recv(4096):
                *frames, held = (held + data.decode()).split("}")
                for frame in frames:
                    line.sendall(self._answer(frame + "}"))

    def _answer(self, frame):
        self.requests.append(frame)
        command, number, _ = unframe(frame)
        replies = self._replies.get(self._key(frame), [(UNKNOWN_COMMAND, b"")])
        result, payload = replies.pop(0) if len(replies) > 1 else replies[0]
        frames = [_reply_frame(result, number, payload)]
        if command == WATCH and result == OK:
            frames += [_reply_frame(SAMPLES, number, samples) for samples in self._telemetry]
            self._telemetry = []
        return b"".join(frames)
