"""Commands that choose and document a belt."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from beltguard._cli.axis import axis_name, write_axis_file
from beltguard._cli.output import (
    EXIT_OVER_LIMITS,
    AxisArgument,
    ForceOption,
    JsonOption,
    print_json,
    print_table,
    warn,
)
from beltguard._errors import InputError
from beltguard._text.outputs import REPORT, check_output

if TYPE_CHECKING:
    from beltguard._sizing import LinearDuty, RotaryDuty, Sizing

app = typer.Typer()


_SHOWN_CHOICES = 10
_LINEAR, _ROTARY, _DRIVE = "A linear axis", "A rotary drive", "The motor and the belt"


def _figure(panel: str, help_text: str, *names: str, metavar: str = "N") -> Any:
    return typer.Option(*names, metavar=metavar, help=help_text, show_default=False, rich_help_panel=panel)


@app.command()
def size(
    context: typer.Context,
    mass_kg: Annotated[
        float | None,
        _figure(_LINEAR, "The mass of the carriage and all that it carries.", "--mass-kg", "--mass"),
    ] = None,
    stroke_mm: Annotated[
        float | None, _figure(_LINEAR, "The length of the move.", "--stroke-mm", "--stroke")
    ] = None,
    speed_m_s: Annotated[
        float | None, _figure(_LINEAR, "The move's highest speed.", "--speed-m-s", "--speed")
    ] = None,
    accel_m_s2: Annotated[
        float | None, _figure(_LINEAR, "The acceleration that the move needs.", "--accel-m-s2", "--accel")
    ] = None,
    incline_deg: Annotated[
        float | None, _figure(_LINEAR, "The slope. 90 is vertical.", "--incline-deg", "--incline")
    ] = None,
    friction: Annotated[float | None, _figure(_LINEAR, "The guides' coefficient of friction.")] = None,
    process_force_n: Annotated[float | None, _figure(_LINEAR, "A force from cutting or pressing.")] = None,
    length_mm: Annotated[float | None, _figure(_LINEAR, "The belt's length, if you know it.")] = None,
    weight_kg_m: Annotated[float | None, _figure(_LINEAR, "The weight of the one --belt.")] = None,
    layout: Annotated[
        str | None,
        _figure(_LINEAR, "slide (the default), table, trolley or corexy.", "--layout", metavar="LAYOUT"),
    ] = None,
    counterweight_kg: Annotated[float | None, _figure(_LINEAR, "A weight that pulls the load up.")] = None,
    counterbalance_n: Annotated[float | None, _figure(_LINEAR, "A spring's upward pull.")] = None,
    gantry_kg: Annotated[float | None, _figure(_LINEAR, "What else a CoreXY moves along Y.")] = None,
    power_kw: Annotated[
        float | None, _figure(_ROTARY, "The power to transmit.", "--power-kw", "--power")
    ] = None,
    torque_nm: Annotated[
        float | None,
        _figure(_ROTARY, "The driving torque, in place of the power.", "--torque-nm", "--torque"),
    ] = None,
    start_torque_nm: Annotated[float | None, _figure(_ROTARY, "The driving torque at standstill.")] = None,
    speed_rpm: Annotated[
        float | None, _figure(_ROTARY, "The driving pulley's speed.", "--speed-rpm", "--rpm")
    ] = None,
    driven_rpm: Annotated[float | None, _figure(_ROTARY, "The driven pulley's speed.")] = None,
    centre_mm: Annotated[
        float | None, _figure(_ROTARY, "The distance between the shafts.", "--centre-mm", "--centre")
    ] = None,
    motor: Annotated[str | None, _figure(_DRIVE, "servo or stepper.", "--motor", metavar="KIND")] = None,
    motor_inertia_kgm2: Annotated[
        float | None, _figure(_DRIVE, "The rotor's inertia. A servo needs it.")
    ] = None,
    motor_peak_torque_nm: Annotated[float | None, _figure(_DRIVE, "The belt must carry all of this.")] = None,
    motor_count: Annotated[
        int | None, _figure(_DRIVE, "Equal motors that share the load.", "--motors")
    ] = None,
    gear_ratio: Annotated[float | None, _figure(_DRIVE, "Motor turns for one pulley turn.")] = None,
    gear_efficiency: Annotated[float | None, _figure(_DRIVE, "The gear's efficiency, up to 1.")] = None,
    belt_count: Annotated[int | None, _figure(_DRIVE, "Equal belts that share the load.", "--count")] = None,
    safety_factor: Annotated[float | None, _figure(_DRIVE, "Every limit is divided by this.")] = None,
    service_factor: Annotated[float | None, _figure(_DRIVE, "The tooth limit is divided by this.")] = None,
    pulley_teeth: Annotated[int | None, _figure(_DRIVE, "Try only this pulley, the smaller of two.")] = None,
    belt: Annotated[
        list[str] | None,
        _figure(_DRIVE, "Try only this belt or belt file. Repeat it for more.", metavar="ID"),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Write a choice as an axis file.")
    ] = None,
    pick: Annotated[int, typer.Option(metavar="N", min=1, help="The row to write.")] = 1,
    show_all: Annotated[
        bool, typer.Option("--all", help="Show every choice, and not only the best ten.")
    ] = False,
    force: ForceOption = False,
    as_json: JsonOption = False,
) -> None:
    """List the belts, widths and pulleys that carry a load, best first.

    For a linear axis, give --mass-kg, --stroke-mm, --speed-m-s and --accel-m-s2.

    For a rotary drive, give --power-kw or --torque-nm, with --speed-rpm, --driven-rpm and --centre-mm.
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
        _print_sizing(sizing, None if show_all else max(pick, _SHOWN_CHOICES), pick, written)
    if not sizing.choices:
        raise typer.Exit(EXIT_OVER_LIMITS)


@app.command()
def report(
    axis_file: AxisArgument,
    output: Annotated[Path, typer.Option("--output", "-o", help="The page to write: x.html.")],
    force: ForceOption = False,
) -> None:
    """Document an axis on one HTML page that prints well."""
    from beltguard._axis import load_axis
    from beltguard._report import write_report

    axis = load_axis(axis_file)
    check_output(output, REPORT, force=force, inputs=(axis_file, axis.belt.path))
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
    return "--" + {"belt_count": "count", "motor_count": "motors"}.get(field, field).replace("_", "-")


def _print_sizing(sizing: "Sizing", rows: int | None, pick: int, written: Path | None) -> None:
    from beltguard._sizing import wording

    if shown := sizing.choices[:rows]:
        print_table(*wording.choices_table(shown))
    if footnotes := wording.footnotes(sizing, shown):
        print("", *footnotes, sep="\n")
    if shown:
        print(f"\nRow {pick}:", "\n".join(wording.details(shown[pick - 1])))
    if written:
        print(f"Wrote {written}.", "\n".join(wording.file_notes(shown[pick - 1])))
    elif shown:
        print("Add -o AXIS to write its axis file, and --pick N to choose another row.")
