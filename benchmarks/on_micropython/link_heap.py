"""Prints the whole heap in use by a controller with a link and two axes, each with an observer and a planner.

It reads x.bin and y.bin.
"""

import gc
import io

from beltguard_fw.controller import Controller
from beltguard_fw.link import Link
from beltguard_fw.observer import Observer
from beltguard_fw.planner import Planner


class SilentPort(io.IOBase):
    def readinto(self, buffer: bytearray) -> None:
        pass

    def ioctl(self, request: int, events: int) -> int:
        return 0 if request == 3 else -1  # 3 is a poll


def trip_both() -> None:
    for axis in controller.axes:
        for _ in range(200):
            axis.guard.check(0, 1 << 29, 0)
            link.poll()


def print_heap() -> None:
    gc.collect()
    print(gc.mem_alloc())


controller = Controller()
link = Link(controller, SilentPort())
loops = []
for name in "xy":
    guard = controller.add_axis(name).guard
    loops.append((Observer(guard), Planner(guard)))
    with open(name + ".bin", "rb") as file:
        controller._push(bytearray(file.read()), False)
