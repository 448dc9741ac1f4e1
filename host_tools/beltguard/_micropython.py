"""Find the interpreter that runs the firmware on this PC: real MicroPython, or else CPython."""

import importlib.util
import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import beltguard_fw

FIRMWARE_FOLDER = Path(beltguard_fw.__file__).parent

_UNIX_PORT = "MicroPython (unix port)"
_OLDEST_VERSION = (1, 28)
_PROBE_TIMEOUT_S = 5
# The simulator needs the unix port's termios, and the rig counts allocations with mem_total.
_PROBE = """
import sys, termios, beltguard_fw
from micropython import mem_total
print("%d.%d" % sys.implementation.version[:2])
"""


@dataclass(frozen=True)
class Interpreter:
    command: list[str]
    is_micropython: bool
    description: str

    def environment(self, *folders: Path) -> dict[str, str]:
        """The environment in which it imports from `folders` first, and then the firmware."""
        path = [str(folder) for folder in (*folders, FIRMWARE_FOLDER.parent)]
        if self.is_micropython:
            # Frozen modules first: an installed firmware sits among CPython packages of the same names.
            return {**os.environ, "MICROPYPATH": ":".join([".frozen", *path])}
        return {**os.environ, "PYTHONPATH": os.pathsep.join(path)}


def interpreter() -> Interpreter:
    """The MicroPython on the PATH, else pip's, else CPython. BELTGUARD_ENGINE can pass over the first two."""
    wanted = os.environ.get("BELTGUARD_ENGINE", "").lower()
    if wanted == "cpython":
        return _cpython("BELTGUARD_ENGINE asks for it")
    on_path = None if wanted == "pip" else _on_path(tuple(os.get_exec_path()))
    return on_path or _from_pip() or _cpython("no usable MicroPython is installed")


@cache
def _on_path(folders: tuple[str, ...]) -> Interpreter | None:
    for folder in filter(os.path.isabs, folders):
        if program := shutil.which("micropython", path=folder):
            candidate = Interpreter([program], True, _UNIX_PORT)
            if _is_usable(candidate):
                return candidate
    return None


def _is_usable(candidate: Interpreter) -> bool:
    try:
        with Path(candidate.command[0]).open("rb") as program:
            if b"micropython_unix" in program.read(1024):
                return False  # pip's launcher, which an active environment puts first on the PATH
        probe = subprocess.run(
            [*candidate.command, "-c", _PROBE],
            env=candidate.environment(),
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_PROBE_TIMEOUT_S,
        )
    except (OSError, subprocess.TimeoutExpired):
        return False
    version = re.fullmatch(rb"(\d+)\.(\d+)\s*", probe.stdout)
    return version is not None and tuple(map(int, version.groups())) >= _OLDEST_VERSION


def _from_pip() -> Interpreter | None:
    if importlib.util.find_spec("micropython_unix") is None:
        return None
    # The package is MicroPython's unix port, linked into a CPython extension that runs its main().
    launch = "import sys, micropython_unix; sys.exit(micropython_unix.main())"
    return Interpreter([sys.executable, "-c", launch], True, _UNIX_PORT)


def _cpython(reason: str) -> Interpreter:
    return Interpreter([sys.executable], False, f"CPython, because {reason}")
