"""The inside of the simulated board: one run of the interpreter, from a boot to the next."""

import os
import subprocess
import sys
from pathlib import Path

from beltguard._micropython import Interpreter
from beltguard._sim.wire import Wire

# Makes the pty the child's own terminal, so that the kernel turns Ctrl-C into an interrupt.
_TAKE_TERMINAL = (
    "import fcntl, os, signal, sys, termios; fcntl.ioctl(0, termios.TIOCSCTTY, 0); "
    "signal.signal(signal.SIGINT, signal.SIG_DFL); signal.signal(signal.SIGHUP, signal.SIG_DFL); "
    "os.execv(sys.argv[1], sys.argv[1:])"
)


class _Pipes:
    """The standard streams of a child that needs no terminal."""

    port = ""

    def __init__(self, process: "subprocess.Popen[bytes]") -> None:
        assert process.stdin and process.stdout
        self._input, self._output = process.stdin, process.stdout

    def read(self) -> bytes:
        return os.read(self._output.fileno(), 4096)

    def write(self, data: bytes) -> int:
        try:
            return os.write(self._input.fileno(), data)
        except OSError:  # it has ended
            return len(data)

    def close(self) -> None:
        self._input.close()
        self._output.close()


class Board:
    """On MicroPython it has the real REPL, which mpremote needs. On CPython it has none."""

    console: Wire

    def __init__(self, engine: Interpreter, rom: Path, flash: Path, options: list[str]) -> None:
        """`options` are those of sim_boot.py."""
        script = [str(rom / "sim_boot.py"), str(rom), str(flash), *options]
        environment = engine.environment(rom)
        if sys.platform != "win32" and engine.is_micropython:
            import termios

            from beltguard._sim.wire import PtyWire

            self.console = terminal = PtyWire()
            modes = termios.tcgetattr(terminal.far)
            modes[3] |= termios.ISIG | termios.NOFLSH
            disabled = os.fpathconf(terminal.far, "PC_VDISABLE")
            modes[6][termios.VQUIT] = modes[6][termios.VSUSP] = bytes([disabled])
            termios.tcsetattr(terminal.far, termios.TCSANOW, modes)
            environment.pop("HOME", None)  # the REPL would look for its history there
            command = [sys.executable, "-S", "-c", _TAKE_TERMINAL, *engine.command, "-i", *script]
            self._process = subprocess.Popen(
                command,
                stdin=terminal.far,
                stdout=terminal.far,
                stderr=terminal.far,
                env=environment,
                start_new_session=True,
            )
        else:
            self._process = subprocess.Popen(
                [*engine.command, *script],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                env=environment,
                start_new_session=True,
            )
            self.console = _Pipes(self._process)

    def has_ended(self) -> bool:
        return self._process.poll() is not None

    def cut_power(self) -> None:
        self._process.kill()
        self._process.wait()
