"""The `machine` module, with what a control program needs of a board and the unix port lacks."""

import io
import select
import sys
import time

import machine as _machine
from sim_interrupts import WDT, Timer, disable_irq, enable_irq  # noqa: F401

PWRON_RESET = 1
WDT_RESET = 3

_GET_FILENO = 10  # the request of `ioctl` by which `select.poll` finds a stream's descriptor


def reset() -> None:
    print("simulated hard reset")  # the relay cuts the power on seeing this
    while True:
        time.sleep(1)


def reset_cause() -> int:
    return WDT_RESET if "--watchdog" in sys.argv else PWRON_RESET


class Pin:
    """It is wired to nothing, and reads as it was last set or as it is pulled."""

    IN, OUT, OPEN_DRAIN = range(3)
    PULL_UP, PULL_DOWN = 1, 2

    def __init__(
        self, id: object, mode: int = IN, pull: "int | None" = None, value: "int | None" = None
    ) -> None:
        self._level = int(pull == Pin.PULL_UP if value is None else bool(value))

    def value(self, level: object = None) -> int:
        if level is not None:
            self._level = int(bool(level))
        return self._level

    __call__ = value

    def on(self) -> None:
        self._level = 1

    def off(self) -> None:
        self._level = 0

    def toggle(self) -> None:
        self._level ^= 1


class UART(io.IOBase):
    """Every UART is wired to the simulator's one port. A read never waits."""

    def __init__(self, *_: object, **__: object) -> None:
        self._readable = select.poll()
        self._readable.register(sys.stdin, select.POLLIN)

    def any(self) -> int:
        for _ in self._readable.ipoll(0):
            return 1
        return 0

    def readinto(self, buffer: bytearray, size: "int | None" = None) -> "int | None":
        count = 0
        while count < (len(buffer) if size is None else size) and self.any():
            buffer[count] = sys.stdin.buffer.read(1)[0]
            count += 1
        return count or None

    def read(self, size: int = 256) -> "bytes | None":
        buffer = bytearray(size)
        count = self.readinto(buffer)
        return bytes(buffer[:count]) if count else None

    def write(self, *arguments: object) -> int:
        return sys.stdout.buffer.write(*arguments)  # type: ignore[call-overload, no-any-return]

    def ioctl(self, request: int, argument: int) -> int:
        return 0 if request == _GET_FILENO else -1


def __getattr__(name: str) -> object:
    return getattr(_machine, name)
