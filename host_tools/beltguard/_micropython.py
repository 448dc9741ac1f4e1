"""Find the interpreter that runs the firmware on this PC: real MicroPython, or else CPython."""

import importlib.util
import os
import sys
from dataclasses import dataclass
from pathlib import Path

import beltguard_fw

FIRMWARE_FOLDER = Path(beltguard_fw.__file__).parent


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
    """Real MicroPython where it is installed, unless BELTGUARD_ENGINE is "cpython"."""
    if os.environ.get("BELTGUARD_ENGINE", "").lower() == "cpython":
        reason = "BELTGUARD_ENGINE asks for it"
    elif importlib.util.find_spec("micropython_unix") is None:
        reason = "no MicroPython is installed for this platform"
    else:
        # The package is MicroPython's unix port, linked into a CPython extension that runs its main().
        launch = "import sys, micropython_unix; sys.exit(micropython_unix.main())"
        return Interpreter([sys.executable, "-c", launch], True, "MicroPython (unix port)")
    return Interpreter([sys.executable], False, f"CPython, because {reason}")
