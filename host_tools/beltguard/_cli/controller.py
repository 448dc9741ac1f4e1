"""Commands that set up a controller and change its configuration."""

import sys
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from beltguard._cli.connection import (
    DEFAULT_BAUD,
    BaudOption,
    NameArgument,
    PortOption,
    connected,
    resolved_port,
)
from beltguard._cli.output import EXIT_OVER_LIMITS, AxisArgument, JsonOption, print_json, print_table, warn

if TYPE_CHECKING:
    from beltguard._device.compare import ImageLimits, LimitChange

app = typer.Typer()

_PROGRAM_STATES = {
    None: "It has no main.py yet. For a bench, `beltguard hil --bench-main main.py` writes one.",
    "answers": "Its main.py has started, and its link answers.",
    "silent": "Its main.py has started without an error, but no link answers on this port.",
    "ended": "Its main.py has run to its end without an error, and the board is at the REPL.",
}


@app.command()
def ports(
    everything: Annotated[
        bool, typer.Option("--all", help="Also the ports that do not look like boards.")
    ] = False,
    as_json: JsonOption = False,
) -> None:
    """List the serial ports that are probably boards."""
    from beltguard._device import list_ports

    found = list_ports(only_boards=not everything)
    if as_json:
        print_json([asdict(port) for port in found])
    elif found:
        rows = [[port.port, port.board or "", port.usb_id or "", port.description] for port in found]
        print_table(["Port", "Probably", "USB id", "Description"], rows)
    else:
        print("No board found. Check that its cable carries data; --all lists every port.")


@app.command()
def install(
    port: PortOption = None,
    baud: BaudOption = DEFAULT_BAUD,
    main: Annotated[
        Path | None,
        typer.Option(
            "--main",
            metavar="FILE",
            help="Also copy this program as main.py, with the modules beside it that it imports.",
        ),
    ] = None,
    replace_main: Annotated[
        bool, typer.Option("--replace", help="Let --main replace files that the board has already.")
    ] = False,
    yes: Annotated[bool, typer.Option("--yes", "-y", help="Do not ask before stopping the program.")] = False,
    force: Annotated[
        bool, typer.Option("--force", help="Go on even if that loses an unsaved push or trip.")
    ] = False,
    as_json: JsonOption = False,
) -> None:
    """Copy the firmware to a board. This stops its running program."""
    from rich.console import Console
    from rich.progress import Progress

    from beltguard._device.install import install_firmware

    with resolved_port(port) as name:
        warn(
            "this stops the board's running program, and the belt check with it. Make the machine safe first."
        )
        if not yes and sys.stdin.isatty():
            typer.confirm("Go on?", abort=True, err=True)
        with Progress(console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()) as bar:
            task = bar.add_task("Copying", total=None)
            result = install_firmware(
                name,
                baud,
                main=main,
                force=force,
                replace_main=replace_main,
                progress=lambda done, total: bar.update(task, completed=done, total=total),
            )
    warn(*result.warnings)
    if as_json:
        print_json(asdict(result))
        return
    print(f"Installed and verified {len(result.files)} files in {result.folder}.")
    print(f"The board has beltguard {result.version}, with the {result.tick_kind} tick.")
    if result.program_files:
        print(f"Copied {', '.join(result.program_files)}.")
    print(_PROGRAM_STATES[result.program_state])


@app.command()
def push(
    axis_file: AxisArgument,
    port: PortOption = None,
    baud: BaudOption = DEFAULT_BAUD,
    force: Annotated[bool, typer.Option("--force", help="Push even if the file changes the units.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Send an axis file to a controller, and show its old limits beside the new."""
    from beltguard._device import StoredAxis, compare_images

    stored, compiled = StoredAxis.from_file(axis_file)  # a bad file is reported before any port is opened
    with connected(port, baud) as device:
        result = device.push_stored(stored, force=force)
    changes = compare_images(result.old_image, result.new_image)
    warnings = (*compiled.warnings, *result.warnings)
    if as_json:
        summary = {"name": result.name, "checksum": f"{compiled.checksum:08x}", "saved": result.is_saved}
        print_json(summary | {"limits": [asdict(change) for change in changes], "warnings": warnings})
    else:
        _print_changes(changes, "old", "new")
        state = "saved to flash" if result.is_saved else "UNSAVED"
        print(f"\nPushed {result.name!r}, checksum {compiled.checksum:08x}: {state}.")
    warn(*warnings)


@app.command()
def pull(
    name: NameArgument = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="The file to write. Without it, it is printed.")
    ] = None,
    port: PortOption = None,
    baud: BaudOption = DEFAULT_BAUD,
    force: Annotated[bool, typer.Option("--force", help="Replace files that differ.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Recover an axis file from a controller."""
    with connected(port, baud) as device:
        stored = device.pull(name)
    written = [str(path) for path in stored.write(output, overwrite=force)] if output else []
    if as_json:
        print_json({"name": stored.name, "text": stored.text, "written": written})
    else:
        print(f"Wrote {' and '.join(written)}.\n" if output else stored.text, end="")
    if stored.belt_path and not output:
        warn(f"it names the belt file {stored.belt_path!r}, which -o writes too.")
    elif stored.belt_path and output and Path(written[1]) != output.parent / stored.belt_path:
        warn(f"it names the belt file {stored.belt_path!r}: point belt.type at {written[1]}.")


@app.command()
def verify(
    axis_file: AxisArgument,
    port: PortOption = None,
    baud: BaudOption = DEFAULT_BAUD,
    as_json: JsonOption = False,
) -> None:
    """Say whether a controller runs this axis file. Exit status 1 if not."""
    from beltguard._device import StoredAxis, compare_images

    stored, _ = StoredAxis.from_file(axis_file)
    with connected(port, baud) as device:
        result = device.verify_stored(stored)
    if as_json:
        print_json({key: value for key, value in asdict(result).items() if not key.endswith("_image")})
    elif result.matches:
        note = "" if result.is_same_text else " Only the text differs, in ways that change no limit."
        verb = "runs" if result.is_selected else "holds"
        print(f"Same: the controller {verb} this file as {result.name!r}.{note}")
    elif result.controller_image:
        _print_changes(compare_images(result.controller_image, result.file_image), "controller", "file")
        print(f"\nDifferent: the controller's {result.name!r} has other limits or settings. `pull` shows it.")
    else:
        print(f"Different: the controller has no valid axis {result.name!r}.")
    if result.matches and not result.is_saved:
        warn("UNSAVED: a reboot or power cut would lose it. `beltguard status` says why.")
    if result.matches and not result.is_selected:
        warn("the application has selected another of the axis's images at present.")
    if not result.matches:
        raise typer.Exit(EXIT_OVER_LIMITS)


@app.command()
def reset(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="By default, every axis that has tripped.")
    ] = None,
    port: PortOption = None,
    baud: BaudOption = DEFAULT_BAUD,
    as_json: JsonOption = False,
) -> None:
    """Clear a trip, with the axis's peak and counters. Its record stays."""
    with connected(port, baud) as device:
        status = device.status()
        every_axis = [axis.name for axis in status.axes]
        names = [name] if name else [axis.name for axis in status.axes if axis.trip] or every_axis
        for each in names:
            status = device.reset(each)
    if as_json:
        print_json({"reset": names, "saved": not status.is_unsaved})
    else:
        print(f"Reset {', '.join(map(repr, names))}." if names else "The controller has no axis to reset.")
    warn(*status.warnings())


@app.command()
def remove(
    name: Annotated[str, typer.Argument(metavar="NAME", help="The axis's name.")],
    port: PortOption = None,
    baud: BaudOption = DEFAULT_BAUD,
) -> None:
    """Erase a stored axis. Its guard then allows no torque."""
    with connected(port, baud) as device:
        status = device.remove(name)
    print(f"Removed {name!r}.")
    warn(*filter(None, [status.unsaved_warning()]))


def _print_changes(changes: list["LimitChange"], before: str, after: str) -> None:
    def torque(limits: "ImageLimits | None") -> str:
        return f"{limits.torque_nm:.4g}" if limits else "-"

    def accel(limits: "ImageLimits | None") -> str:
        if limits is None or limits.accel_max_rpm_s is None:
            return "-"
        return f"{limits.accel_min_rpm_s:.0f} … {limits.accel_max_rpm_s:.0f}"

    print_table(
        ["Motor rpm", f"Nm, {before}", f"Nm, {after}", f"rpm/s, {before}", f"rpm/s, {after}"],
        [[f"{c.motor_rpm:.6g}", torque(c.old), torque(c.new), accel(c.old), accel(c.new)] for c in changes],
    )
