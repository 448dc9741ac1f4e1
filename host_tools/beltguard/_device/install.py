"""Put the firmware on a board, with mpremote."""

import contextlib
import hashlib
import io
import re
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import mpy_cross
from mpremote.transport import TransportError
from mpremote.transport_serial import SerialTransport

from beltguard._axis.wording import printable
from beltguard._device.device import Device
from beltguard._device.errors import LinkError
from beltguard._device.ports import close_port, listed_name, only_board, open_port
from beltguard._device.program import ProgramState, program_files, watch_start
from beltguard._errors import DeviceError
from beltguard._micropython import FIRMWARE_FOLDER
from beltguard._text.files import PathLike

_PACKAGE = "beltguard_fw"
_HELLO_WAIT_S = 1.0
_REPL_WAIT_S = 3
_SOFT_RESET = b"\x04"

# By the number in sys.implementation._mpy.
_ARCHITECTURES = dict(enumerate((
    "x86", "x64", "armv6", "armv6m", "armv7m", "armv7em", "armv7emsp", "armv7emdp",
    "xtensa", "xtensawin", "rv32imc", "rv64imc",
), 1))  # fmt: skip
# Releases whose viper compiler, in mpy-cross and on a board, makes code that runs and is wrong.
_FAULTY_COMPILERS = {"xtensa": {(1, 25)}, "xtensawin": {(1, 25)}}

_REMOVE_TREE = """
import os
def remove_tree(path):
    try:
        entries = list(os.ilistdir(path))
    except OSError:
        return
    for entry in entries:
        (remove_tree if entry[1] == 0x4000 else os.remove)(path + "/" + entry[0])
    os.rmdir(path)
"""


@dataclass(frozen=True)
class Installation:
    folder: str
    files: tuple[str, ...]
    version: str
    tick_kind: str
    architecture: str | None  # of the machine code, where that was compiled here
    has_main: bool
    warnings: tuple[str, ...]
    program_files: tuple[str, ...] = ()  # those that were copied with `main`
    program_state: ProgramState | None = None  # of main.py after the restart


def install_firmware(
    port: str | None = None,
    baud: int = 115200,
    *,
    main: PathLike | None = None,
    force: bool = False,
    progress: Callable[[int, int], None] | None = None,
    replace_main: bool = False,
) -> Installation:
    """Stop the board's program, copy and verify the firmware, and start the program again.

    `main` becomes the board's main.py, and the modules beside it that it imports are copied too. Files that
    the board has already stay, unless `replace_main` is set. `progress` gets files done and files in all.
    It refuses while the controller has an unsaved push or trip, unless `force` is set. If the program
    raises an exception as it starts, the DeviceError holds its traceback.
    """
    program = program_files(main) if main else {}
    port = listed_name(port or only_board())
    if not force:
        _refuse_to_lose_changes(port, baud)
    transport = _enter_repl(port, baud)
    try:
        with _explained(
            f"the installation on {port} failed: {{}}. The board's program is still stopped. "
            "Check the cable and the board's free space, and run it again."
        ):
            installation = _install(transport, progress or (lambda done, total: None))
            installation = _add_program(transport, installation, program, replace_main)
        with _explained(
            f"the firmware is installed, but {port} went away as the board's program started ({{}}). "
            "If the board keeps restarting, see docs/troubleshooting.md."
        ):
            return _restart(transport, installation)
    finally:
        close_port(transport.serial)


def firmware_files(mpy: int, release: tuple[int, ...] = ()) -> tuple[dict[str, bytes], str | None]:
    """The files for a board with this `sys.implementation._mpy` and release of MicroPython.

    It also gives the architecture of their machine code, where that was compiled here.
    """
    # A native file's header tells which version, and which revision of it, our mpy-cross writes.
    _, version, features = compile_module(FIRMWARE_FOLDER / "_viper.py", "-march=armv6m")[:3]
    has_native = mpy >> 10 & 15
    architecture = _ARCHITECTURES.get(has_native)
    faulty = _FAULTY_COMPILERS.get(architecture or "", set())
    is_same_abi = (mpy & 0xFF, mpy >> 8 & 3) == (version, features & 3)
    if not is_same_abi or (faulty and compiler_release() in faulty):
        architecture = None
    files = {}
    for source in sorted(FIRMWARE_FOLDER.glob("*.py")):
        is_native = source.stem.endswith("_viper")
        if is_native and not architecture and (not has_native or release[:2] in faulty):
            continue  # no sound compiler is left for it, so its bytecode form runs
        if mpy & 0xFF != version or (is_native and not architecture):
            files[source.name] = source.read_bytes()  # the board compiles it
        else:
            files[source.stem + ".mpy"] = compile_module(
                source, *([f"-march={architecture}"] if is_native else [])
            )
    return files, architecture


def compiler_release() -> tuple[int, ...]:
    """The release of MicroPython that this PC's mpy-cross belongs to, such as (1, 29)."""
    found = re.search(r"MicroPython v(\d+)\.(\d+)", _mpy_cross("--version").stdout)
    return tuple(map(int, found.groups())) if found else ()


def compile_module(source: Path, *options: str) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "module.mpy")
        name = f"{_PACKAGE}/{source.name}"
        done = _mpy_cross(*options, "-s", name, "-o", str(output), str(source))
        if done.returncode:
            raise DeviceError(
                f"mpy-cross cannot compile {name}: {done.stderr.strip()}. "
                "From a clone, install the sources with `mpremote mip install firmware/package.json`."
            )
        return output.read_bytes()


def _mpy_cross(*arguments: str) -> "subprocess.CompletedProcess[str]":
    process = mpy_cross.run(*arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    stdout, stderr = process.communicate()
    return subprocess.CompletedProcess(arguments, process.returncode, stdout, stderr)


@contextlib.contextmanager
def _explained(message: str) -> Iterator[None]:
    try:
        yield
    except (TransportError, OSError) as error:
        cause = str(error).strip().splitlines()[-1:] or [type(error).__name__]
        raise DeviceError(message.replace("{}", cause[0])) from None


def _refuse_to_lose_changes(port: str, baud: int) -> None:
    try:
        with Device(port, baud, timeout_s=_HELLO_WAIT_S) as device:
            warning = device.wait_until_saved().unsaved_warning()
    except LinkError:  # no beltguard runs there yet, or one of another protocol
        return
    if warning:
        raise DeviceError(f"{warning} Installing restarts the controller: wait for that, or give --force.")


def _enter_repl(port: str, baud: int) -> SerialTransport:
    try:
        transport = SerialTransport(port, baud, timeout=0.5)
    except (TransportError, ValueError):
        close_port(open_port(port, baud))  # mpremote does not say why; this does
        raise LinkError(f"cannot open {port}. Try again.") from None
    try:
        with contextlib.redirect_stdout(io.StringIO()):  # mpremote prints what it got instead
            transport.enter_raw_repl(timeout_overall=_REPL_WAIT_S)
    except (TransportError, OSError):
        close_port(transport.serial)
        raise LinkError(
            f"no MicroPython REPL answers on {port}. Check --port, and that the board runs MicroPython."
        ) from None
    return transport


def _install(transport: SerialTransport, progress: Callable[[int, int], None]) -> Installation:
    transport.exec("import sys" + _REMOVE_TREE)
    mpy, release = transport.eval(
        "(getattr(sys.implementation, '_mpy', 0), tuple(sys.implementation.version))"
    )
    files, architecture = firmware_files(mpy, release)
    libraries = [p for p in transport.eval("sys.path") if p.endswith("/lib") and not p.startswith("/rom")]
    if not libraries:
        raise DeviceError(
            "the board has no lib folder on its sys.path. Freeze the firmware with manifest.py instead."
        )
    if not transport.fs_exists(libraries[0]):
        transport.fs_mkdir(libraries[0])

    # The old firmware stays whole until the new one has been verified, and none of it is left to shadow it.
    folder = f"{libraries[0]}/{_PACKAGE}"
    draft = folder + "_new"
    transport.exec(f"remove_tree({draft!r}); os.mkdir({draft!r})")
    for done, (name, content) in enumerate(files.items(), 1):
        _copy(transport, f"{draft}/{name}", content)
        progress(done, len(files))
    # Relative names, because the unix port cannot rename by absolute path inside a mounted folder.
    transport.exec(f"remove_tree({folder!r}); home = os.getcwd(); os.chdir({libraries[0]!r})")
    transport.exec(f"os.rename('{_PACKAGE}_new', '{_PACKAGE}'); os.chdir(home)")

    warnings = []
    if mpy >> 10 & 15 and not any("_viper" in name for name in files):
        warnings.append(
            "the viper compilers at hand make wrong code for this board, so it runs the slower bytecode. "
            "Run `pip install --upgrade mpy-cross`, or update the board's MicroPython, and install again."
        )
    transport.exec(f"import {_PACKAGE} as fw, {_PACKAGE}.link, {_PACKAGE}.controller")
    version, tick_kind, origin = transport.eval("(fw.__version__, fw.TICK_KIND, getattr(fw, '__file__', ''))")
    if not origin.startswith(folder + "/"):
        warnings.append(
            f"the board imports another copy of {_PACKAGE} ({origin or 'frozen'}). Remove that copy."
        )
    return Installation(folder, tuple(files), version, tick_kind, architecture, False, tuple(warnings))


def _add_program(
    transport: SerialTransport, installation: Installation, program: dict[str, bytes], may_replace: bool
) -> Installation:
    """Beside somebody else's main.py, the modules of this one would only be litter, or shadow its own."""
    kept = [
        name
        for name, content in program.items()
        if not may_replace and transport.fs_exists(name) and not _holds(transport, name, content)
    ]
    copied = [] if "main.py" in kept else [name for name in program if name not in kept]
    for name in reversed(copied):  # main.py last, so that a cut leaves no half of a program to run
        _copy(transport, name, program[name])
    warnings = [
        f"the board has a {name} already, which was left as it is. --replace replaces it." for name in kept
    ]
    return replace(
        installation,
        has_main=transport.fs_exists("main.py"),
        warnings=(*installation.warnings, *warnings),
        program_files=tuple(copied),
    )


def _restart(transport: SerialTransport, installation: Installation) -> Installation:
    transport.exit_raw_repl()
    transport.read_until(1, b">>> ", timeout=_REPL_WAIT_S)
    transport.serial.write(_SOFT_RESET)
    transport.read_until(1, b"soft reboot", timeout=_REPL_WAIT_S)
    if not installation.has_main:
        return installation
    state, traceback = watch_start(transport.serial)
    if traceback:
        lines = [
            "the firmware is installed, but the board's main.py failed as it started, so nothing is guarded.",
            *(f"  {printable(line)}" for line in traceback),
            *(f"Note that {warning}" for warning in installation.warnings),
            "Mend the program, and copy it with `beltguard install --main FILE --replace`.",
        ]
        raise DeviceError("\n".join(lines))
    return replace(installation, program_state=state)


def _copy(transport: SerialTransport, path: str, content: bytes) -> None:
    transport.fs_writefile(path, content, chunk_size=1024)
    if not _holds(transport, path, content):
        raise TransportError(f"{path} reads back differently")


def _holds(transport: SerialTransport, path: str, content: bytes) -> bool:
    return bool(transport.fs_hashfile(path, "sha256") == hashlib.sha256(content).digest())
