"""Feeds the link junk, damaged frames, and well-formed nonsense. Reads x.bin. An exception ends it."""

import json
import random
import struct

from loopback import Host, Stream

from beltguard_fw import MAX_COUNT, _frames, _port
from beltguard_fw import _protocol as p
from beltguard_fw.controller import Controller
from beltguard_fw.link import Link


def noise(size):
    return bytes(random.choice((0, 1, 255, random.getrandbits(8))) for _ in range(size))


def mutated(data, end):
    data = bytearray(data)
    for _ in range(random.randint(1, 3)):
        data[random.randrange(end)] ^= 1 << random.randrange(8)
    return data


def with_a_wrong_image(record):
    """The image's checksum is made good again, so that the loader's own checks are reached."""
    _, name_bytes, image_bytes = struct.unpack_from(p.AXIS_RECORD, record)
    start = p.AXIS_RECORD_BYTES + name_bytes
    end = start + image_bytes - 4
    record = mutated(record, end)
    record[end : end + 4] = struct.pack("<I", _frames.crc32(record[start:end]))
    return bytes(record)


# The unix port sleeps a millisecond each time that it polls a stream with no file descriptor.
_port.Port._is_writable = lambda _: True
random.seed(7)
with open("x.bin", "rb") as file:
    good = file.read()
controller = Controller("flash", open_to_new_axes=True)
guard = controller.add_axis("x").guard
stream = Stream()
link = Link(controller, stream, bytes_per_write=100)
link._port.ipoll = lambda _: [1] * stream.ioctl(3, 1)
host = Host(link, stream)
results = {}
for _ in range(6000):
    kind = random.randrange(8)
    if kind == 0:
        host.send(bytes(random.choice(b"{}=-AZaz09+/\r\n\0\xff") for _ in range(random.randrange(300))))
    elif kind == 1:
        frame = host.frame(p.REMOVE, b"\0\0")
        host.send(mutated(frame, len(frame)))
    else:
        if kind == 2:
            result = host.push(with_a_wrong_image(good))
        else:
            result = host.ask(random.randrange(12), noise(random.choice((0, 1, 2, 4, 5, 150))))[0]
        results[str(result)] = results.get(str(result), 0) + 1
    guard.check(0, random.randint(-MAX_COUNT, MAX_COUNT), random.randint(-MAX_COUNT, MAX_COUNT))
controller.declare_safe()
assert host.push(good) == p.OK
print(json.dumps({"results": results, "torque_limit": guard.torque_limit(0)}))
