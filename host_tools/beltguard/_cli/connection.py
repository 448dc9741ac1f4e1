"""How commands reach a controller: the port options, and the simulator when it is asked for."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from beltguard._device import Device

PortOption = Annotated[
    str | None,
    typer.Option(
        "--port",
        "-p",
        envvar="BELTGUARD_PORT",
        metavar="PORT",
        help="A device, a pyserial URL, `sim`, or `sim:FOLDER` for a simulator that keeps its flash there. "
        "With one board plugged in, leave it out.",
    ),
]
BaudOption = Annotated[
    int, typer.Option("--baud", min=300, max=100_000_000, metavar="BAUD", help="Native USB ignores it.")
]
NameArgument = Annotated[
    str | None, typer.Argument(metavar="[NAME]", help="The axis's name. With one axis, leave it out.")
]
DEFAULT_BAUD = 115200


@contextmanager
def resolved_port(port: str | None) -> Iterator[str]:
    """The port to open, which for `sim` is that of a simulator that lasts as long as the command."""
    from beltguard._device.ports import only_board

    kind, _, state = (port or "").partition(":")
    if kind != "sim":
        if not port:
            port = only_board()
            print(f"Using the board at {port}.", file=sys.stderr)
        yield port
        return

    from beltguard._sim import Simulator

    with Simulator(state or None) as simulator:
        memory = (
            f"its flash is {state}"
            if state
            else "it forgets all when this command ends (sim:FOLDER does not)"
        )
        print(f"Using a simulator on {simulator.description}; {memory}.", file=sys.stderr)
        yield simulator.port


@contextmanager
def connected(port: str | None, baud: int) -> Iterator["Device"]:
    from beltguard._axis.wording import printable
    from beltguard._device import Device

    def show(line: str) -> None:
        print(f"board: {printable(line)}", file=sys.stderr)

    with resolved_port(port) as name, Device(name, baud, console=show) as device:
        yield device
