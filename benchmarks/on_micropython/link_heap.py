"""Prints the whole heap in use by a controller with a link and two axes. Reads x.bin and y.bin."""

import gc
import io

from beltguard_fw.controller import Controller
from beltguard_fw.link import Link


class SilentPort(io.IOBase):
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
for name in "xy":
    controller.add_axis(name, units=(1, 1, 0.001))
    with open(name + ".bin", "rb") as file:
        controller._push(bytearray(file.read()), False)
