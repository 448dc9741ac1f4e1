"""Runs a rig file's command, which Ctrl-C must not break off: the board might be left without power."""

import contextlib
import os
import re
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator, Sequence
from pathlib import Path

from beltguard import DeviceError

_TIMEOUT_S = 60
_SHOWN_CHARACTERS = 300


def run_command(name: str, words: Sequence[str], folder: Path, timeout_s: float = _TIMEOUT_S) -> None:
    """DeviceError unless it ends in time, with status 0."""
    # Windows would look for a relative program in this process's folder.
    program = str(folder / words[0]) if re.search(r"[\\/]", words[0]) else words[0]
    # A pipe would stay open for as long as anything lives that the command has started.
    with tempfile.TemporaryFile() as output, uninterrupted():
        try:
            process = subprocess.Popen(
                [program, *words[1:]],
                cwd=folder,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        except (OSError, ValueError) as error:
            raise DeviceError(f"the rig's {name} command cannot run: {error}. Check the rig file.") from None
        try:
            if not process.wait(timeout_s):
                return
            fault = f"ended with status {process.returncode}"
        except subprocess.TimeoutExpired:
            _kill(process)
            fault = f"did not end in {timeout_s:g} s, and was stopped"
        output.seek(0)
        text = output.read().decode(errors="replace").strip()[-_SHOWN_CHARACTERS:]
    raise DeviceError(f"the rig's {name} command {fault}. {text}".strip())


@contextlib.contextmanager
def uninterrupted() -> Iterator[None]:
    """Ctrl-C, or the signal of a cancelled job, takes effect afterwards."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    caught: list[int] = []
    before = {
        number: signal.signal(number, lambda number, _: caught.append(number))
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
    if caught:
        raise KeyboardInterrupt


def _kill(process: "subprocess.Popen[bytes]") -> None:
    """With what it has started, which could switch the power in a later test."""
    if sys.platform == "win32":
        process.kill()
    else:
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()
