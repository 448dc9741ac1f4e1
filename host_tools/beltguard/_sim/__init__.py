"""A simulated controller: the unmodified firmware on real MicroPython, behind a serial port."""

import contextlib
import json
import shutil
import socket
import tempfile
import threading
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

from beltguard._errors import DeviceError, InputError
from beltguard._micropython import FIRMWARE_FOLDER, interpreter
from beltguard._sim.board import Board
from beltguard._sim.relay import Relay
from beltguard._sim.wire import open_wire
from beltguard._text.files import PathLike
from beltguard_fw._source.layout import GAIN_BITS, UNIT_EXPONENT, Plan, Table

__all__ = ["Simulator"]

_SCRIPTS = Path(__file__).parent / "on_micropython"
_PLANT = Path(__file__).parents[1] / "plant" / "_plant.py"
_ANSWER_WAIT_S = 20.0
# The board's scripts read a guard's table, but cannot import its layout.
_LAYOUT = {word.name: word.value for word in (*Table, Plan.PERIOD)} | {
    "GAIN_BITS": GAIN_BITS,
    "UNIT_EXPONENT": UNIT_EXPONENT,
}


class Simulator:
    """Runs from when it is made until `close`. Connect to `port`.

    `state` is the folder that is its flash; without one it forgets everything at the end. A `main.py`
    there runs first, as on a board. `axes` holds the keywords of each `Controller.add_axis`; without
    any, a push makes an axis of any name. `baud` limits the line's speed. `firmware` is another copy
    of the `beltguard_fw` package to run.
    """

    def __init__(
        self,
        state: PathLike | None = None,
        *,
        axes: Sequence[Mapping[str, Any]] = (),
        baud: int | None = None,
        test_mode: bool = True,
        use_socket: bool = False,
        firmware: PathLike = FIRMWARE_FOLDER,
    ) -> None:
        self._engine = interpreter()
        self._channel: socket.socket | None = None
        self._channel_lock = threading.Lock()
        with contextlib.ExitStack() as stack:
            scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="beltguard-sim-")))
            self.state = Path(state).resolve() if state else scratch / "flash"
            try:
                self.state.mkdir(parents=True, exist_ok=True)
            except OSError as error:
                raise InputError(
                    f"cannot use {state} as the flash: {error.strerror}. Name a folder."
                ) from None
            self._server = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
            self._server.settimeout(_ANSWER_WAIT_S)
            settings = {
                "axes": [dict(axis) for axis in axes],
                "is_open": not axes,
                "baud": baud or 0,
                "test_mode": test_mode,
                "channel_port": self._server.getsockname()[1],
            }
            rom = _make_rom(scratch / "rom", Path(firmware), settings)
            wire = open_wire(use_socket=use_socket)
            self.port = wire.port

            def boot(options: list[str]) -> Board:
                return Board(self._engine, rom, self.state, options)

            self._relay = Relay(wire, boot, baud, self._engine.is_micropython)
            stack.callback(self._drop_channel)
            stack.callback(self._relay.close)
            self._cleanup = stack.pop_all()

    def __enter__(self) -> "Simulator":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._cleanup.close()

    @property
    def description(self) -> str:
        """What the firmware runs on."""
        return self._engine.description

    def move(
        self,
        axis: str | None = None,
        *,
        load: float = 0.6,
        moves: int | None = None,
        shape: Literal["ramps", "steps", "planned"] | None = None,
    ) -> None:
        """Go back and forth on the plant at 80 % of the top speed, with `load` times the limit there.

        The acceleration comes in ramps, or above the limit in plain steps, unless `shape` says otherwise.
        A planned move is the firmware's planner's, where the axis can have one, and takes no `load`.
        It goes on until `stop`, a trip, or the end of `moves` moves. An axis of None means every axis.
        """
        if not 0.01 <= load <= 100:
            raise InputError(f"the belt force must be from 0.01 to 100 times the limit, not {load:g}.")
        if shape not in (None, "ramps", "steps", "planned"):
            raise InputError(f'the shape must be "ramps", "steps" or "planned", not {shape!r}.')
        self._call("move", axis, load, moves, shape or ("steps" if load > 1 else "ramps"))

    def hold(self, axis: str | None = None, *, speed: int = 0, torque: int = 0, accel: int = 0) -> None:
        """Give the guard these counts on every tick, until `move` or `stop`."""
        self._call("hold", axis, [speed, torque, accel])

    def stop(self, axis: str | None = None) -> None:
        self._call("stop", axis)

    def lock(self, locked: bool = True) -> None:
        """Turn the machine's key switch."""
        self._call("lock", locked)

    def declare_safe(self, safe: bool | None) -> None:
        """Override what the application declares. With None, it is safe to write whenever nothing moves."""
        self._call("declare_safe", safe)

    def power_cycle(self) -> None:
        """Cut the power and boot again. The port stays, as behind a USB-to-serial bridge."""
        with self._channel_lock:
            self._relay.power_cycle()
            self._drop_channel()

    def cut_power_after(self, size: int | None) -> None:
        """Have the power fail, and come back, once so many more bytes are written to flash. None: never."""
        self._call("cut_power_after", size)

    def unplug(self) -> None:
        """Pull the cable for good. The controller runs on."""
        self._relay.unplug()

    def _call(self, name: str, *arguments: object) -> Any:
        """Run a method of the program's `Machine`, in whichever boot of it is alive."""
        with self._channel_lock:
            while not (line := self._ask(json.dumps([name, *arguments]).encode() + b"\n")):
                self._drop_channel()
        reply = json.loads(line)
        if "unknown_axis" in reply:
            raise InputError(f"the simulator has no axis {reply['unknown_axis']!r}. Push its file first.")
        return reply["result"]

    def _ask(self, question: bytes) -> bytes:
        try:
            if self._channel is None:
                self._channel = self._server.accept()[0]
                self._channel.settimeout(_ANSWER_WAIT_S)
            self._channel.sendall(question)
            with self._channel.makefile("rb") as file:
                return file.readline()
        except TimeoutError:
            raise DeviceError("the simulator's own program is not running. Power-cycle it.") from None
        except ConnectionError:
            return b""

    def _drop_channel(self) -> None:
        if self._channel:
            self._channel.close()
        self._channel = None


def _make_rom(rom: Path, firmware: Path, settings: Mapping[str, object]) -> Path:
    """The board's read-only files, apart from whatever else is installed on the PC."""
    no_caches = shutil.ignore_patterns("__pycache__")
    shutil.copytree(_SCRIPTS, rom, ignore=no_caches)
    shutil.copy(_PLANT, rom / "sim_plant.py")
    shutil.copytree(firmware, rom / "beltguard_fw", ignore=no_caches)
    (rom / "sim_settings.py").write_text(f"SETTINGS = {settings!a}\nLAYOUT = {_LAYOUT!a}\n", encoding="ascii")
    return rom
