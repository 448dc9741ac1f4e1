"""Commands that look at a running controller."""

import contextlib
import json
import math
import sys
import time
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from beltguard._cli import views
from beltguard._cli.connection import DEFAULT_BAUD, BaudOption, NameArgument, PortOption, connected
from beltguard._cli.output import ForceOption, JsonOption, make_table, print_json, print_table, warn
from beltguard._errors import InputError
from beltguard._text.outputs import PICTURE, RECORDING, check_output

if TYPE_CHECKING:
    from beltguard._device import Device, Status

app = typer.Typer()

SecondsOption = Annotated[
    float | None,
    typer.Option(
        "--seconds", "--duration", min=0, metavar="S", help="How long to go on. By default, until Ctrl-C."
    ),
]
_LIVE_INTERVAL_S, _PIPED_INTERVAL_S = 0.1, 0.5


@app.command()
def status(port: PortOption = None, baud: BaudOption = DEFAULT_BAUD, as_json: JsonOption = False) -> None:
    """Show a controller's firmware, its axes and any trouble."""
    with connected(port, baud) as device:
        hello, state = device.hello, device.status()
    if as_json:
        print_json(views.hello_json(hello) | views.status_json(state))
    else:
        print(*views.controller_lines(hello, state), sep="\n")
        if state.axes:
            print()
            print_table(*views.axes_table(state))
    warn(*state.warnings())


@app.command()
def monitor(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="The axis to chart. By default, the first.")
    ] = None,
    port: PortOption = None,
    baud: BaudOption = DEFAULT_BAUD,
    seconds: SecondsOption = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print a line of JSON for each reading.")] = False,
) -> None:
    """Watch how much of its limit each axis uses, with a chart of the last seconds."""
    with connected(port, baud) as device, contextlib.suppress(KeyboardInterrupt):
        if name is not None and name not in device.hello.axes:
            raise InputError(f"the controller has no axis {name!r}. `beltguard status` lists its axes.")
        if sys.stdout.isatty() and not as_json:
            _monitor_live(device, name, seconds)
            return
        warned: list[str] = []
        for state in _readings(device, seconds, _PIPED_INTERVAL_S):
            lines = [json.dumps(views.status_json(state))] if as_json else map(views.live_line, state.axes)
            print(*lines, sep="\n", flush=True)
            warn(*(warning for warning in state.warnings() if warning not in warned))
            warned = state.warnings()


@app.command()
def record(
    output: Annotated[Path, typer.Option("--output", "-o", help="The CSV file.")],
    name: NameArgument = None,
    port: PortOption = None,
    baud: BaudOption = DEFAULT_BAUD,
    seconds: SecondsOption = None,
    every: Annotated[
        int, typer.Option("--every", metavar="N", help="Keep only the worst of every N ticks.")
    ] = 1,
    force: ForceOption = False,
    as_json: JsonOption = False,
) -> None:
    """Record an axis's ticks to a CSV file that `replay` reads."""
    from beltguard import _device

    check_output(output, RECORDING, force=force)
    with connected(port, baud) as device:
        print("Recording." + ("" if seconds else " Ctrl-C stops."), file=sys.stderr)
        result = _device.record(device, output, name, seconds=seconds, every=every)
    if as_json:
        print_json(asdict(result))
    else:
        print(
            f"Wrote {output}: {result.rows} rows over {result.duration_s:.2f} s, "
            f"peak {result.peak_utilisation:.0%}."
        )
    warn(*result.warnings())


@app.command()
def trips(
    name: NameArgument = None,
    port: PortOption = None,
    baud: BaudOption = DEFAULT_BAUD,
    csv: Annotated[
        Path | None,
        typer.Option("--csv", "--output", "-o", metavar="FILE", help="Write all of the trip's ticks."),
    ] = None,
    plot: Annotated[
        Path | None, typer.Option("--plot", metavar="FILE", help="Draw them: .png, .svg or .pdf.")
    ] = None,
    force: ForceOption = False,
    as_json: JsonOption = False,
) -> None:
    """Show each axis's last trip, with the ticks around it."""
    check_output(csv, RECORDING, force=force)
    check_output(plot, PICTURE, force=force)
    with connected(port, baud) as device:
        found = device.trips(name)
        unsaved = device.status().unsaved_warning()
    if (csv or plot) and len(found) > 1:
        raise InputError(
            f"several axes have a trip: name one of {', '.join(repr(trip.axis) for trip in found)}."
        )
    for trip in found:
        if plot:
            trip.plot(plot)
        if csv:
            trip.write_csv(csv)
    if as_json:
        print_json([views.trip_json(trip) for trip in found])
    elif not found:
        print("No trip is on record.")
    else:
        for trip in found:
            print(views.trip_line(trip), end="\n\n")
            print_table(*views.trip_table(trip))
            print()
        print(*(f"Wrote {path}." for path in (csv, plot) if path), sep="\n", end="\n" if csv or plot else "")
    warn(*filter(None, [unsaved]))


def _readings(device: "Device", seconds: float | None, interval_s: float) -> Iterator["Status"]:
    end_s = time.monotonic() + (math.inf if seconds is None else seconds)
    yield device.status()
    while time.monotonic() + interval_s <= end_s:
        time.sleep(interval_s)
        yield device.status()


def _monitor_live(device: "Device", name: str | None, seconds: float | None) -> None:
    from rich.console import Group
    from rich.live import Live
    from rich.text import Text

    from beltguard._cli.live_chart import LiveChart

    with LiveChart(device, name) as chart, Live(auto_refresh=False) as live:
        for state in _readings(device, seconds, _LIVE_INTERVAL_S):
            chart.update(state)
            notes = [Text(warning, style="bold red") for warning in state.warnings()]
            live.update(Group(make_table(*views.live_table(state)), chart, *notes), refresh=True)
