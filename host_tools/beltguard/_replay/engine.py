"""The firmware's guard in a process of its own, which judges one batch while the next is being read."""

import subprocess
import tempfile
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO, NoReturn, cast

import numpy as np
from numpy.typing import NDArray

from beltguard._errors import DeviceError
from beltguard._micropython import interpreter
from beltguard_fw._protocol import FLAG_BITS

Words = NDArray[np.int32]

MAX_BATCH_TICKS = 1 << 16  # the size of the script's buffer

_SCRIPT = Path(__file__).parent / "on_micropython" / "judge.py"


@dataclass(frozen=True)
class Findings:
    """What the guard said of each tick of a batch."""

    flags: Words
    load: Words
    capacity: Words
    tripped_at: int | None
    """The tick of this batch on which it tripped."""


class Engine:
    """Each `send` is followed by one `receive`."""

    def __init__(self, image: bytes) -> None:
        self.interpreter = interpreter()
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115  (closed by close)
        self._process = subprocess.Popen(
            [*self.interpreter.command, str(_SCRIPT)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._errors,
            env=self.interpreter.environment(),
        )
        self._input = cast(IO[bytes], self._process.stdin)
        self._output = cast(IO[bytes], self._process.stdout)
        self._ticks = 0
        self._write(len(image), image)
        greeting = self._output.readline()
        self.tick_kind = greeting.strip().decode(errors="replace")
        if self.tick_kind not in ("viper", "bytecode"):
            self._fail(greeting)

    def send(self, counts: Words) -> None:
        """Start on rows of speed, torque and acceleration."""
        self._ticks = len(counts)
        self._write(self._ticks, counts.tobytes())

    def receive(self) -> Findings:
        size = 4 * (1 + 3 * self._ticks)
        answer = self._output.read(size)
        if len(answer) < size:
            self._fail(answer)
        words = np.frombuffer(answer, np.int32)
        flags, load, capacity = words[1:].reshape(-1, 3).T
        return Findings(flags & FLAG_BITS, load, capacity, int(words[0]) if words[0] >= 0 else None)

    def close(self) -> None:
        self._process.kill()  # it holds nothing, and may be in the middle of a batch
        self._process.wait()
        for file in (self._input, self._output, self._errors):
            with suppress(OSError):
                file.close()

    def _write(self, count: int, data: bytes) -> None:
        try:
            self._input.write(np.int32(count).tobytes() + data)
            self._input.flush()
        except OSError:
            self._fail()

    def _fail(self, output: bytes = b"") -> NoReturn:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(timeout=2)
            output += self._output.read()  # MicroPython's tracebacks go there
        self._errors.seek(0)
        said = (self._errors.read() or output).decode(errors="replace").strip()
        self.close()
        raise DeviceError(
            f"the guard's process on {self.interpreter.description} stopped:"
            f" {said.splitlines()[-1][:200] if said else 'it gave no reason'}."
            " Reinstall beltguard, or set BELTGUARD_ENGINE=cpython."
        )
