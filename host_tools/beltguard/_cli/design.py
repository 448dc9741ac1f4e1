"""Commands that choose and document a belt."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from beltguard._cli.axis import ForceOption, axis_name, write_axis_file
from beltguard._cli.output import EXIT_OVER_LIMITS, AxisArgument, JsonOption, print_json, print_table, warn
from beltguard._errors import InputError
from beltguard._text.files import refuse_overwrite

if TYPE_CHECKING:
    from beltguard._sizing import LinearDuty, RotaryDuty, Sizing

app = typer.Typer()


def _figure(help_text: str, *names: str) -> Any:
    return typer.Option(*names, metavar="N", help=help_text, show_default=False)


@app.command()
def size(
    context: typer.Context,
    mass_kg: Annotated[float | None, _figure("Linear: carriage and load.", "--mass-kg", "--mass")] = None,
    stroke_mm: Annotated[
        float | None, _figure("Linear: the move's length.", "--stroke-mm", "--stroke")
    ] = None,
    speed_m_s: Annotated[
        float | None, _figure("Linear: its highest speed.", "--speed-m-s", "--speed")
    ] = None,
    accel_m_s2: Annotated[
        float | None, _figure("Linear: its acceleration.", "--accel-m-s2", "--accel")
    ] = None,
    incline_deg: Annotated[
        float | None, _figure("Linear: 90 is vertical.", "--incline-deg", "--incline")
    ] = None,
    friction: Annotated[float | None, _figure("Linear: the guides' coefficient.")] = None,
    process_force_n: Annotated[float | None, _figure("Linear: cutting, pressing, cable drag.")] = None,
    length_mm: Annotated[float | None, _figure("Linear: the belt's length, if known.")] = None,
    weight_kg_m: Annotated[float | None, _figure("Linear: the weight of the one --belt.")] = None,
    layout: Annotated[
        str | None,
        typer.Option("--layout", metavar="LAYOUT", help="Linear: slide (default), table or trolley."),
    ] = None,
    power_kw: Annotated[float | None, _figure("Rotary: the power.", "--power-kw", "--power")] = None,
    torque_nm: Annotated[
        float | None, _figure("Rotary: or the driving torque.", "--torque-nm", "--torque")
    ] = None,
    start_torque_nm: Annotated[float | None, _figure("Rotary: the driving torque at standstill.")] = None,
    speed_rpm: Annotated[
        float | None, _figure("Rotary: of the driving pulley.", "--speed-rpm", "--rpm")
    ] = None,
    driven_rpm: Annotated[float | None, _figure("Rotary: of the driven pulley.")] = None,
    centre_mm: Annotated[
        float | None, _figure("Rotary: between the shafts.", "--centre-mm", "--centre")
    ] = None,
    motor_peak_torque_nm: Annotated[float | None, _figure("The belt must carry all of it.")] = None,
    gear_ratio: Annotated[float | None, _figure("Motor turns per pulley turn.")] = None,
    gear_efficiency: Annotated[float | None, _figure("From 0 to 1.")] = None,
    safety_factor: Annotated[float | None, _figure("Divides every limit.")] = None,
    pulley_teeth: Annotated[int | None, _figure("Try only this (smaller) pulley.")] = None,
    belt: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="Try only this belt or belt file. Repeat for more.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Write a choice as an axis file.")
    ] = None,
    pick: Annotated[int, typer.Option(metavar="N", min=1, help="The row to write.")] = 1,
    force: ForceOption = False,
    as_json: JsonOption = False,
) -> None:
    """List the belts, widths and pulleys that carry a load, best first.

    Linear: give --mass-kg, --stroke-mm, --speed-m-s and --accel-m-s2.

    Rotary: give --power-kw or --torque-nm, with --speed-rpm, --driven-rpm and --centre-mm.
    """
    from beltguard._sizing import size_belt

    sizing = size_belt(_duty(context.params), belt)
    if sizing.choices and pick > len(sizing.choices):
        raise InputError(f"--pick {pick} is beyond the list. Pick from 1 to {len(sizing.choices)}.")
    written = output if sizing.choices else None
    if written:
        write_axis_file(
            written, sizing.choices[pick - 1].axis_text(written.parent, axis_name(written)), force
        )
    if as_json:
        print_json(sizing.as_dict())
    else:
        _print_sizing(sizing, pick, written)
    if not sizing.choices:
        raise typer.Exit(EXIT_OVER_LIMITS)


@app.command()
def report(
    axis_file: AxisArgument,
    output: Annotated[Path, typer.Option("--output", "-o", help="The page to write: x.html.")],
) -> None:
    """Document an axis on one HTML page that prints well."""
    from beltguard._axis import load_axis
    from beltguard._report import write_report

    axis = load_axis(axis_file)
    refuse_overwrite(output, axis_file, axis.belt.path or axis_file)
    if output.suffix.lower() == ".pdf":
        raise InputError("the report is an HTML page. Name it x.html, and print it to PDF from a browser.")
    warn(*write_report(axis, output))
    print(f"Wrote {output}.")


def _duty(options: dict[str, Any]) -> "LinearDuty | RotaryDuty":
    """The duty that the options describe. Each option is named after a field of it."""
    from beltguard._sizing import LinearDuty, RotaryDuty
    from beltguard._text.toml import validate

    fields = LinearDuty.model_fields.keys() | RotaryDuty.model_fields.keys()
    given = {name: value for name, value in options.items() if name in fields and value is not None}
    rotary = sorted(given.keys() - LinearDuty.model_fields.keys())
    if given.get("layout", "").lower() == "rotary" and rotary:
        del given["layout"]
    linear = sorted(given.keys() - RotaryDuty.model_fields.keys())
    try:
        if linear and rotary:
            raise InputError(f"{linear[0]} is for a linear axis, and {rotary[0]} for a rotary one. Keep one.")
        if not (linear or rotary):
            raise InputError(
                "give a move (mass_kg, stroke_mm, speed_m_s, accel_m_s2) or a rotary drive "
                "(power_kw or torque_nm, speed_rpm, driven_rpm, centre_mm)."
            )
        return validate(RotaryDuty, given, "size") if rotary else validate(LinearDuty, given, "size")
    except InputError as error:
        as_options = re.sub(
            r"\w+", lambda word: _option(word[0]) if word[0] in fields else word[0], str(error)
        )
        raise InputError(as_options) from None


def _option(field: str) -> str:
    return "--" + field.replace("_", "-")


def _print_sizing(sizing: "Sizing", pick: int, written: Path | None) -> None:
    from beltguard._sizing import wording

    if sizing.choices:
        print_table(*wording.choices_table(sizing.choices))
    if footnotes := wording.footnotes(sizing):
        print("", *footnotes, sep="\n")
    if sizing.choices:
        print(f"\nRow {pick}:", "\n".join(wording.details(sizing.choices[pick - 1])))
        print(f"Wrote {written}." if written else "-o AXIS writes its axis file, and --pick N another row's.")
