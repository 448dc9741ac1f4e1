"""Commands that need no hardware."""

import contextlib
import signal
import sys
import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from beltguard._cli.output import ForceOption, JsonOption, print_json, warn
from beltguard._errors import BeltguardError, InputError
from beltguard._text.outputs import PICTURE, check_output

if TYPE_CHECKING:
    from beltguard._sim import Simulator

app = typer.Typer()

_OVERLOAD = 1.5
_KEYS = "move [SHARE], steps, overload, stop, lock, unlock, unsafe, safe, reboot"


@app.command()
def demo(
    plot: Annotated[
        Path,
        typer.Option("--plot", "--output", "-o", metavar="FILE", help="The picture: .png, .svg or .pdf."),
    ] = Path("beltguard-demo.png"),
    force: ForceOption = False,
    as_json: JsonOption = False,
) -> None:
    """Make one move twice on a simulated axis, plain and planned, and draw what the belt carries."""
    from beltguard._cli.views import trip_json
    from beltguard._demo import run_demo

    check_output(plot, PICTURE, force=force)
    result = run_demo(plot, lambda line: print(line, file=sys.stderr if as_json else sys.stdout, flush=True))
    if as_json:
        summary = {"engine": result.engine, "tick_kind": result.tick_kind, "image_bytes": result.image_bytes}
        peaks = {"planned": result.gentle_peak_utilisation, "plain": result.hard_peak_utilisation}
        print_json(summary | {"peak_utilisation": peaks, "plot": str(plot), "trip": trip_json(result.trip)})


@app.command(help=f"Run a simulated controller until Ctrl-C.\n\nIts input takes these lines: {_KEYS}.")
def sim(
    state: Annotated[
        Path | None, typer.Option("--state", metavar="DIR", help="Its flash. By default, a temporary folder.")
    ] = None,
    move: Annotated[
        bool, typer.Option("--move", help="Move every axis back and forth, by its planner.")
    ] = False,
    load: Annotated[
        float | None,
        typer.Option("--load", metavar="SHARE", help="Move with this share of the limit instead: 1.5 trips."),
    ] = None,
    locked: Annotated[bool, typer.Option("--locked", help="Start with the configuration locked.")] = False,
    unsafe: Annotated[
        bool, typer.Option("--unsafe", help="Never declare it safe to write the flash.")
    ] = False,
    baud: Annotated[
        int | None, typer.Option("--baud", min=300, help="Be as slow as a UART at this rate.")
    ] = None,
    test_mode: Annotated[bool, typer.Option(help="Whether `beltguard hil` may feed it inputs.")] = True,
    use_socket: Annotated[
        bool, typer.Option("--socket", help="A loopback socket in place of a pty.")
    ] = False,
) -> None:
    from beltguard._sim import Simulator

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if sys.platform != "win32":
        signal.signal(signal.SIGHUP, signal.default_int_handler)
        signal.signal(signal.SIGTTIN, signal.SIG_IGN)  # in the background, reading fails and does not stop it
    starting = ["move" if load is None else f"move {load:f}"] * (move or load is not None)
    starting += ["lock"] * locked + ["unsafe"] * unsafe
    with (
        contextlib.suppress(KeyboardInterrupt),
        Simulator(state, baud=baud, test_mode=test_mode, use_socket=use_socket) as simulator,
    ):
        for line in starting:
            _obey(simulator, line)
        print(f"Simulated controller, on {simulator.description}, at {simulator.port}", flush=True)
        print(f"Give that as --port. Ctrl-C ends it. You can type: {_KEYS}.", file=sys.stderr, flush=True)
        with contextlib.suppress(OSError):
            for line in sys.stdin or ():
                try:
                    _obey(simulator, line)
                except BeltguardError as error:
                    warn(str(error))
        while True:
            time.sleep(1)


def _obey(simulator: "Simulator", line: str) -> None:
    match line.lower().split():
        case []:
            pass
        case ["move"]:
            simulator.move(shape="planned")
        case ["steps"]:
            simulator.move(load=1, shape="steps")
        case ["move", load] if load.replace(".", "", 1).isdecimal():
            simulator.move(load=float(load))
        case ["overload"]:
            simulator.move(load=_OVERLOAD, moves=1)
        case ["stop"]:
            simulator.stop()
        case ["lock" | "unlock" as word]:
            simulator.lock(word == "lock")
        case ["safe" | "unsafe" as word]:
            simulator.declare_safe(None if word == "safe" else False)
        case ["reboot"]:
            simulator.power_cycle()
            print("Rebooted: at rest, unlocked and safe to write to.", file=sys.stderr)
        case _:
            raise InputError(f"the simulator does not know {line.strip()!r}. It takes: {_KEYS}.")
