"""Put the firmware on a board, with mpremote."""

import contextlib
import hashlib
import io
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from mpremote.transport import TransportError
from mpremote.transport_serial import SerialTransport

from beltguard._device.device import Device
from beltguard._device.errors import LinkError
from beltguard._device.ports import close_port, only_board, open_port
from beltguard._errors import DeviceError
from beltguard._micropython import FIRMWARE_FOLDER
from beltguard._text.files import PathLike, read_bytes

_PACKAGE = "beltguard_fw"
_HELLO_WAIT_S = 1.0
_REPL_WAIT_S = 3
_MAX_MAIN_BYTES = 1 << 18
_SOFT_RESET = b"\x04"

# By the number in sys.implementation._mpy.
_ARCHITECTURES = dict(enumerate((
    "x86", "x64", "armv6", "armv6m", "armv7m", "armv7em", "armv7emsp", "armv7emdp",
    "xtensa", "xtensawin", "rv32imc", "rv64imc",
), 1))  # fmt: skip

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


def install_firmware(
    port: str | None = None,
    baud: int = 115200,
    *,
    main: PathLike | None = None,
    force: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> Installation:
    """Stop the board's program, copy and verify the firmware, and start the program again.

    `main` becomes the board's main.py only if it has none. `progress` gets files done and files in all.
    It refuses while the controller has an unsaved push or trip, unless `force` is set.
    """
    program = read_bytes(main, max_bytes=_MAX_MAIN_BYTES) if main else None
    port = port or only_board()
    if not force:
        _refuse_to_lose_changes(port, baud)
    transport = _enter_repl(port, baud)
    try:
        installation = _install(transport, program, progress or (lambda done, total: None))
        transport.exit_raw_repl()
        transport.read_until(1, b">>> ", timeout=_REPL_WAIT_S)
        transport.serial.write(_SOFT_RESET)
        transport.read_until(1, b"soft reboot", timeout=_REPL_WAIT_S)
    except (TransportError, OSError) as error:
        cause = str(error).strip().splitlines()[-1:] or [type(error).__name__]
        raise DeviceError(
            f"the installation on {port} failed: {cause[0]}. The board's program is still stopped. "
            "Check the cable and the board's free space, and run it again."
        ) from None
    finally:
        close_port(transport.serial)
    return installation


def firmware_files(mpy: int) -> tuple[dict[str, bytes], str | None]:
    """The files for a board with this `sys.implementation._mpy`, and their machine code's architecture."""
    # A native file's header tells which version, and which revision of it, our mpy-cross writes.
    _, version, features = compile_module(FIRMWARE_FOLDER / "_viper.py", "-march=armv6m")[:3]
    has_native = mpy >> 10 & 15
    is_same_abi = (mpy & 0xFF, mpy >> 8 & 3) == (version, features & 3)
    architecture = _ARCHITECTURES.get(has_native) if is_same_abi else None
    files = {}
    for source in sorted(FIRMWARE_FOLDER.glob("*.py")):
        is_native = source.stem.endswith("_viper")
        if is_native and not has_native:
            continue
        if mpy & 0xFF != version or (is_native and not architecture):
            files[source.name] = source.read_bytes()  # the board compiles it
        else:
            files[source.stem + ".mpy"] = compile_module(
                source, *([f"-march={architecture}"] if is_native else [])
            )
    return files, architecture


def compile_module(source: Path, *options: str) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "module.mpy")
        name = f"{_PACKAGE}/{source.name}"
        command = [sys.executable, "-m", "mpy_cross", *options, "-s", name, "-o", str(output), str(source)]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.returncode:
            raise DeviceError(
                f"mpy-cross cannot compile {name}: {done.stderr.strip()}. "
                "From a clone, install the sources with `mpremote mip install firmware/package.json`."
            )
        return output.read_bytes()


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


def _install(
    transport: SerialTransport, program: bytes | None, progress: Callable[[int, int], None]
) -> Installation:
    transport.exec("import sys" + _REMOVE_TREE)
    files, architecture = firmware_files(transport.eval("getattr(sys.implementation, '_mpy', 0)"))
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
    has_main = transport.fs_exists("main.py")
    if program is not None and has_main:
        warnings.append("the board has a main.py already, which was left as it is.")
    elif program is not None:
        _copy(transport, "main.py", program)
    transport.exec(f"import {_PACKAGE} as fw, {_PACKAGE}.link, {_PACKAGE}.controller")
    version, tick_kind, origin = transport.eval("(fw.__version__, fw.TICK_KIND, getattr(fw, '__file__', ''))")
    if not origin.startswith(folder + "/"):
        warnings.append(
            f"the board imports another copy of {_PACKAGE} ({origin or 'frozen'}). Remove that copy."
        )
    has_main = has_main or program is not None
    return Installation(folder, tuple(files), version, tick_kind, architecture, has_main, tuple(warnings))


def _copy(transport: SerialTransport, path: str, content: bytes) -> None:
    transport.fs_writefile(path, content, chunk_size=1024)
    if transport.fs_hashfile(path, "sha256") != hashlib.sha256(content).digest():
        raise TransportError(f"{path} reads back differently")
