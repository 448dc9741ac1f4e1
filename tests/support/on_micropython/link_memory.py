"""What the polls of a controller with two axes allocate. Reads x.bin and y.bin."""

import json
import struct

import micropython
from loopback import Host, Stream

from beltguard_fw import _protocol as p
from beltguard_fw.controller import Controller
from beltguard_fw.link import Link


def allocated(action):
    action()
    before = micropython.mem_total()
    for _ in range(200):
        action()
    return micropython.mem_total() - before


def tick_and_poll():
    x.guard.check(0, 1000, 0)
    link.poll()


def ask_and_select():
    assert controller.ready() and x.problem() is None
    assert x.select("x") and not x.select("other")
    controller.lock(False)
    controller.declare_safe(False)


def stream_a_frame():
    link._commands.telemetry._credit = 1
    for _ in range(6):
        tick_and_poll()


def trip_both():
    for axis in (x, y):
        for _ in range(200):
            axis.guard.check(0, 1 << 29, 0)
            link.poll()


def print_allocations():
    result = {"idle": allocated(tick_and_poll), "interrupt_safe": allocated(ask_and_select)}
    host.ask(p.WATCH, struct.pack(p.WATCH_REQUEST, 0, 1, 1))
    written = stream.bytes_written
    result["streaming"] = allocated(stream_a_frame)
    result["streamed_bytes"] = stream.bytes_written - written
    host.ask(p.HELLO)
    trip_both()
    result["idle_after_trips"] = allocated(tick_and_poll)
    print(json.dumps(result))


controller = Controller("flash")
x, y = controller.add_axis("x", units=(1, 1, 0.001)), controller.add_axis("y")
stream = Stream()
link = Link(controller, stream)
host = Host(link, stream)
for name in "xy":
    with open(name + ".bin", "rb") as file:
        assert host.push(file.read()) == p.OK
