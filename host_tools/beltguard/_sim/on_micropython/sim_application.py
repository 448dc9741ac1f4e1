"""The simulated controller's program. The PC works its machine over a side channel, in lines of JSON."""

import gc
import json
import select
import socket
import sys
import time

import sim_flash
from sim_drive import Drive
from sim_settings import SETTINGS

from beltguard_fw import _probe
from beltguard_fw.controller import Controller
from beltguard_fw.link import Link
from beltguard_fw.testmode import TestMode

_RING_TICKS = 256  # more than a board needs, since a PC can be busy for a while
_FORCES_A_REPLY = 200


class Machine:
    """Each public method is a call of the side channel. An axis of None means all, later ones too."""

    def __init__(self) -> None:
        self._controller = Controller(open_to_new_axes=SETTINGS["is_open"], ring_ticks=_RING_TICKS)
        for keywords in SETTINGS["axes"]:
            self._controller.add_axis(**keywords)
        self._link = Link(self._controller, baud=SETTINGS["baud"])
        if SETTINGS["test_mode"]:
            TestMode(self._link)
        self._drives: dict[str, Drive] = {}
        self._is_safe: bool | None = None
        self._standing_move: tuple[float, float, str] | None = None
        self._stepped_us = time.ticks_us()

    def move(self, axis: "str | None", load: float, legs: "int | None", shape: str) -> None:
        move = load, float("inf") if legs is None else legs, shape
        if axis is None and not legs:
            self._standing_move = move
        for drive in self._named(axis):
            drive.move(*move)

    def stop(self, axis: "str | None") -> None:
        self.move(axis, 0, 0, "ramps")

    def ignore_trips(self, axis: str) -> None:
        self._drives[axis].stops_on_trip = False

    def keep_forces(self, axis: str) -> None:
        self._drives[axis].forces = []

    def take_forces(self, axis: str) -> "list[float]":
        """The next few of the belt's true forces since `keep_forces`, in torque counts: one a tick."""
        forces = self._drives[axis].forces or []
        taken, forces[:_FORCES_A_REPLY] = forces[:_FORCES_A_REPLY], []
        return taken

    def hold(self, axis: "str | None", counts: "list[int]") -> None:
        for drive in self._named(axis):
            drive.held, drive.held_from_tick = counts, drive.ticks + 1

    def tick(self, axis: "str | None", is_ticking: bool) -> None:
        for drive in self._named(axis):
            drive.is_ticking = is_ticking

    def ticks(self) -> "list[int]":
        return [drive.ticks for drive in self._drives.values()]

    def select(self, axis: str, image: str) -> bool:
        return self._drives[axis].axis.select(image)

    def lock(self, is_locked: bool) -> None:
        self._controller.lock(is_locked)

    def declare_safe(self, is_safe: "bool | None") -> None:
        self._is_safe = is_safe

    def say(self, text: str) -> None:
        print(text)

    def skip_ms(self, duration_ms: int) -> None:
        time.skip_us(1000 * duration_ms)  # type: ignore[attr-defined]  # sim_clock.py

    def cut_power_after(self, size: "int | None") -> None:
        sim_flash.cut_power_after(size)

    def is_at_rest(self) -> bool:
        """As the controller has seen it, too."""
        return not any(drive.is_moving() or drive.axis._pulse.was_moving() for drive in self._drives.values())

    def inspect(self, axis: str) -> "dict[str, object]":
        drive = self._drives[axis]
        guard = drive.axis.guard
        gc.collect()
        return {
            "is_ready": drive.axis.ready(),
            "problem": drive.axis.problem(),
            "is_moving": drive.is_moving(),
            "trip": guard.trip(),
            "held_ticks_to_trip": _probe.trip_tick(guard) - drive.held_from_tick + 1,
            "torque_limit": guard.torque_limit(0),
            "heap_bytes": gc.mem_alloc() if hasattr(gc, "mem_alloc") else None,
        }

    def _named(self, axis: "str | None") -> "list[Drive]":
        return list(self._drives.values()) if axis is None else [self._drives[axis]]

    def _step(self) -> bool:
        """One turn of the main loop. Returns whether ticks are overdue."""
        now_us = time.ticks_us()
        elapsed_us, self._stepped_us = time.ticks_diff(now_us, self._stepped_us), now_us
        is_behind = is_moving = False
        for axis in self._controller.axes:
            if axis.name not in self._drives or self._drives[axis.name].axis is not axis:
                self._drives[axis.name] = drive = Drive(axis)
                if self._standing_move:
                    drive.move(*self._standing_move)
            is_behind |= self._drives[axis.name].advance(elapsed_us)
            is_moving |= self._drives[axis.name].is_moving()
        self._controller.declare_safe(not is_moving if self._is_safe is None else self._is_safe)
        self._link.poll()
        return is_behind


def _poller(stream: object) -> "select.poll":
    poller = select.poll()
    poller.register(stream, select.POLLIN)
    return poller


def _serve(channel: "socket.socket", machine: Machine) -> None:
    line = b""
    while not line.endswith(b"\n"):
        part = channel.recv(1024)
        if not part:
            sys.exit()
        line += part
    name, *arguments = json.loads(line)
    try:
        reply = {"result": getattr(machine, name)(*arguments)}
    except KeyError as error:
        reply = {"unknown_axis": error.args[0]}
    channel.send(json.dumps(reply).encode() + b"\n")


def run() -> None:
    machine = Machine()
    machine._step()
    channel = socket.socket()
    channel.connect(socket.getaddrinfo("127.0.0.1", SETTINGS["channel_port"], socket.AF_INET)[0][-1])
    calls, serial = _poller(channel), _poller(sys.stdin)
    try:
        while True:
            try:
                is_behind = machine._step()
            except sim_flash.PowerCut:
                machine = Machine()  # only the flash survives
                continue
            for _ in calls.ipoll(0):
                _serve(channel, machine)
            for _ in serial.ipoll(0 if is_behind else 1):  # sleeps until the host speaks
                pass
    finally:
        channel.close()
