"""Commands on an axis file."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from beltguard._cli.output import AxisArgument, ForceOption, JsonOption, print_json, print_table, warn
from beltguard._errors import InputError
from beltguard._text.files import write_file
from beltguard._text.outputs import AXIS_FILE, IMAGE, check_output

app = typer.Typer()

_USUAL_FILE = Path("axis.toml")


@app.command()
def init(
    path: Annotated[
        Path,
        typer.Argument(
            metavar="[AXIS]",
            help="The file to write. The axis takes its name, or x in axis.toml.",
        ),
    ] = _USUAL_FILE,
    layout: Annotated[
        str, typer.Option("--layout", metavar="LAYOUT", help="slide, table, trolley, corexy or rotary.")
    ] = "slide",
    example: Annotated[
        str | None,
        typer.Option(
            "--example",
            metavar="NAME",
            help="Start from a machine: gt2 (a stepper slide), corexy (a printer), "
            "joint (a robot's HTD reduction) or lift (with a counterweight).",
        ),
    ] = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="The same as AXIS.")] = None,
    force: ForceOption = False,
) -> None:
    """Write a commented axis file to start from."""
    from beltguard._axis import axis_template, parse_axis, wording

    if example and layout != "slide":
        raise InputError("an example has its own layout. Give either --example or --layout.")
    path = output or path
    text = axis_template(layout, axis_name(path), example)
    write_axis_file(path, text, force)
    print(f"Wrote {path}. Put your machine's figures in it, then run `beltguard limits` on it.")
    print(*wording.pretension_notes(parse_axis(text)), sep="\n")
    if layout == "slide" and not example:
        print("This is a large servo slide. For other machines, add --example gt2, corexy, joint or lift.")


@app.command()
def limits(
    axis_file: AxisArgument,
    at: Annotated[
        list[float] | None, typer.Option("--at", metavar="RPM", help="A motor speed. Repeat for more.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Show an axis's force, torque and acceleration limits."""
    from beltguard._axis import axis_limits, load_axis, rigid_warnings, wording
    from beltguard._compiler import compile_axis

    axis = load_axis(axis_file)
    result = axis_limits(axis, at)
    try:
        warnings = compile_axis(axis).warnings
    except InputError as error:
        refusals = (f"it will not compile: {line}" for line in str(error).splitlines())
        warnings = (*axis.warnings, *rigid_warnings(axis), *refusals)
    warn(*warnings)
    if as_json:
        print_json(asdict(result) | {"warnings": warnings})
        return
    print(wording.printable(f"{axis.name}: {wording.describe(axis)}"), end="\n\n")
    print_table(*wording.points_table(result))
    print("", *wording.notes(axis, result), *result.not_rated, sep="\n")


@app.command("compile")
def compile_command(
    axis_file: AxisArgument,
    output: Annotated[
        Path, typer.Option("--output", "-o", help="The image: x.bin, or x.py to import or freeze.")
    ],
    force: ForceOption = False,
    as_json: JsonOption = False,
) -> None:
    """Make the image that the guard loads."""
    from beltguard._axis import load_axis
    from beltguard._compiler import compile_axis, write_image

    compiled = compile_axis(load_axis(axis_file))
    check_output(output, IMAGE, force=force, inputs=(axis_file, compiled.axis.belt.path))
    write_image(compiled, output)
    warn(*compiled.warnings)
    size, checksum = len(compiled.image), f"{compiled.checksum:08x}"
    if as_json:
        print_json(
            {"output": str(output), "bytes": size, "checksum": checksum, "warnings": compiled.warnings}
        )
    else:
        print(f"Wrote {output}: an image of {size} bytes, checksum {checksum}.")


def axis_name(path: Path) -> str:
    """What to call the axis in a new file."""
    return "x" if path.name == _USUAL_FILE.name else path.stem


def write_axis_file(path: Path, text: str, force: bool) -> None:
    check_output(path, AXIS_FILE, force=force)
    write_file(path, text)
