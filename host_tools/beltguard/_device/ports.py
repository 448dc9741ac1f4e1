"""Find boards, and open and close their ports."""

import contextlib
import errno
import os
import re
import sys
from dataclasses import dataclass

import serial
from serial.tools import list_ports as system_ports

from beltguard._device.errors import LinkError

_WRITE_TIMEOUT_S = 1.0

# USB vendor ids.
_BOARDS = {
    0xF055: "MicroPython board",
    0x2E8A: "Raspberry Pi board",
    0x303A: "Espressif board",
    0x2341: "Arduino board",
    0x239A: "Adafruit board",
    0x1B4F: "SparkFun board",
    0x2886: "Seeed board",
    0x16C0: "Teensy",
    0x0483: "ST-Link",
    0x10C4: "CP210x bridge, as on ESP32 boards",
    0x1A86: "CH34x bridge, as on ESP32 boards",
    0x0403: "FTDI bridge",
}
_SILICON_LABS = 0x10C4


@dataclass(frozen=True)
class PortInfo:
    """A serial port. `board` says what it probably is, and is None where it does not look like a board."""

    port: str
    board: str | None
    description: str
    usb_id: str | None
    serial_number: str | None


def list_ports(*, only_boards: bool = True) -> list[PortInfo]:
    """The serial ports of this PC, judged by their USB ids. None is opened."""
    ports = [
        PortInfo(
            port=port.device,
            board=_BOARDS.get(port.vid or 0),
            description=port.description,
            usb_id=None if port.vid is None else f"{port.vid:04x}:{port.pid or 0:04x}",
            serial_number=port.serial_number,
        )
        for port in sorted(system_ports.comports())
    ]
    return [port for port in ports if port.board or not only_boards]


def only_board() -> str:
    """The port of the one board that is plugged in."""
    boards = list_ports()
    if not boards:
        raise LinkError(
            "no board found. Plug one in, or give --port (`beltguard ports --all` lists the ports). "
            "For a simulated controller, run `beltguard sim` or give --port sim."
        )
    if len(boards) > 1:
        raise LinkError(f"several boards found: {', '.join(b.port for b in boards)}. Choose one with --port.")
    return boards[0].port


def is_native_usb(name: str) -> bool:
    """Whether the port is a board's own USB, which has no baud rate."""
    boards = (port.board or "" for port in list_ports() if port.port == listed_name(name))
    return any("bridge" not in board and board != "ST-Link" for board in boards)


def listed_name(name: str) -> str:
    """The name under which the PC lists a port. Windows opens `com3` as well, but lists `COM3`."""
    is_com = os.name == "nt" and re.fullmatch(r"(?:\\\\\.\\)?(com\d+)", name, re.IGNORECASE)
    return is_com[1].upper() if is_com else name


def open_port(name: str, baud: int) -> serial.Serial:
    """A device or a pyserial URL, for this program alone."""
    name = listed_name(name)
    write_timeout_s = None if name.lower().startswith("rfc2217:") else _WRITE_TIMEOUT_S  # it has none
    try:
        port = serial.serial_for_url(
            name, baudrate=baud, exclusive=True, write_timeout=write_timeout_s, do_not_open=True
        )
        # Windows raises a CP210x's two lines one after the other, in an order that resets an ESP32.
        is_cp210x = os.name == "nt" and any(
            found.device == name and found.vid == _SILICON_LABS for found in system_ports.comports()
        )
        if is_cp210x:
            port.dtr = port.rts = False
        port.open()
        if is_cp210x:
            port.dtr = True
            port.rts = True
    except (OSError, ValueError, OverflowError, NotImplementedError) as error:
        raise LinkError(f"cannot open {name}: {_explain(error)}") from None
    return port


def close_port(port: serial.Serial) -> None:
    """RTS drops before DTR: the other order resets an ESP32."""
    with contextlib.suppress(OSError):  # a pty has no such lines, and the port may be gone
        port.rts = False
        port.dtr = False
    if sys.platform != "win32":
        import fcntl

        # A child process that is just starting shares the descriptor, and would keep the lock for a moment.
        with contextlib.suppress(OSError, ValueError, TypeError, AttributeError):  # a URL may have none
            fcntl.flock(port, fcntl.LOCK_UN)
    with contextlib.suppress(OSError):
        port.close()


def _explain(error: Exception) -> str:
    number, text = getattr(error, "errno", None), str(error)
    # On Windows pyserial gives only a text, and "access is denied" means that the port is in use.
    if number in (errno.EBUSY, errno.EAGAIN) or (number is None and "PermissionError" in text):
        return (
            "it is busy. Close the program that holds it (Thonny, mpremote, a terminal, another beltguard)."
        )
    if number in (errno.EACCES, errno.EPERM):
        return "permission denied. Add your user to the port's group (dialout or uucp), and log in again."
    if number in (errno.ENOENT, errno.ENODEV, errno.ENXIO) or "FileNotFoundError" in text:
        return "there is no such port. Check the cable; `beltguard ports` lists the boards."
    return f"{text}. Check that it is a serial port or a pyserial URL; `beltguard ports` lists the boards."
