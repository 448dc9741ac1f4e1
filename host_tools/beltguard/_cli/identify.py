"""The identify command."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from beltguard._cli import log_options
from beltguard._cli.output import (
    EXIT_OVER_LIMITS,
    AxisArgument,
    ForceOption,
    JsonOption,
    print_json,
    print_table,
    warn,
)
from beltguard._text.outputs import PICTURE, check_output

if TYPE_CHECKING:
    from beltguard._identify import Figure, Identification

app = typer.Typer()

_LABELS = {
    "mass_kg": "moved mass [kg]",
    "friction_n": "dry friction [N]",
    "viscous_n_s_m": "viscous friction [N·s/m]",
    "steady_n": "steady force [N]",
    "resonance_hz": "ringing [Hz]",
}


@app.command()
def identify(
    context: typer.Context,
    axis_file: AxisArgument,
    log: log_options.Log,
    time: log_options.Time = None,
    speed: log_options.Speed = None,
    position: log_options.Position = None,
    torque: log_options.Torque = None,
    accel: log_options.Accel = None,
    dt_s: log_options.Interval = None,
    pole_pairs: log_options.PolePairs = None,
    torque_constant_nm_a: log_options.TorqueConstant = None,
    decimal: log_options.Decimal = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw measured and fitted force: .png, .svg or .pdf.")
    ] = None,
    force: ForceOption = False,
    as_json: JsonOption = False,
) -> None:
    """Measure mass, friction, steady force and ringing from a log.

    The log should hold a move out and back, with the heaviest load. Its columns are chosen as for `replay`.

    The exit status is 1 if the axis file understates what the belt must carry.
    """
    from beltguard import _identify
    from beltguard._axis import load_axis

    options = log_options.gather(context)
    check_output(plot, PICTURE, force=force, inputs=(axis_file, log))
    axis = load_axis(axis_file)
    result = _identify.identify(axis, log, options)
    warn(*result.warnings)
    if plot:
        _identify.plot_identification(result, plot, title=f"{log.name} on axis {axis.name}")
    if as_json:
        print_json(result.as_dict())
    else:
        _print_result(result)
    if result.understated:
        raise typer.Exit(EXIT_OVER_LIMITS)


def _cells(figure: "Figure") -> list[str]:
    """With as many decimals as the uncertainty has for two digits."""
    decimals = max(0, 1 - math.floor(math.log10(figure.uncertainty or 1)))
    value, doubt, in_file = (
        "–" if number is None else f"{round(number, decimals) + 0.0:.{decimals}f}"
        for number in (figure.value, figure.uncertainty, figure.in_file)
    )
    return [value, f"± {doubt}", in_file]


def _print_result(result: "Identification") -> None:
    rows = ([_LABELS[key], *_cells(figure)] for key, figure in result.figures.items())
    print_table(("on the belt line", "measured", "uncertainty", "axis file"), rows)
    print(
        f"\nThe fit to {result.rows:,} rows leaves {100 * result.unexplained:.1f} % of the force unexplained."
    )
    if result.resonance_hz is None:
        print("The log does not resolve the ringing. Sharper ramps and closer rows would help.")
    print(*result.understated or ["The axis file covers what the belt must carry."], sep="\n")
    if result.changes:
        print("\nTo match this log, set these in [load]. Lower none unless it had the heaviest load.\n")
        print(*(f"{key} = {value:g}" for key, value in result.changes.items()), sep="\n")
