"""The replay command."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from beltguard._cli import log_options
from beltguard._cli.output import (
    EXIT_BAD_INPUT,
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
    from beltguard._replay import ReplayResult

app = typer.Typer()

_MAX_TABLE_ROWS = 50
_MODELS = {
    "rigid": "rigid",
    "servo": "a spring, driven by a servo",
    "stepper": "a spring, driven by a stepper",
}


@app.command()
def replay(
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
        Path | None,
        typer.Option(metavar="FILE", help="Draw the belt force and its limit: .png, .svg or .pdf."),
    ] = None,
    force: ForceOption = False,
    as_json: JsonOption = False,
) -> None:
    """Judge a recorded log with the firmware's own guard.

    COL is a column's name, or its number from 1. Leave out :UNIT where the header gives it, and the whole
    option where name and unit leave no doubt.

    The exit status is 0 if the belt was within its limits, 1 if it was not, and 2 if the log cannot tell.
    """
    from beltguard import _replay
    from beltguard._axis import load_axis

    options = log_options.gather(context)
    check_output(plot, PICTURE, force=force, inputs=(axis_file, log))
    axis = load_axis(axis_file)
    with _progress_bar() as progress:
        result = _replay.replay(axis, log, options, trace=plot is not None, progress=progress)
    is_cause_shown = not (as_json or result.overload_count)
    warn(*(text for text in result.warnings if not (is_cause_shown and text in result.doubts)))
    if as_json:
        print_json(result.as_dict())
    else:
        _print_result(result)
    if plot:
        _replay.plot_replay(result, plot, title=f"{log.name} on axis {axis.name}: {_verdict(result)}")
    if not result.within_limits:
        raise typer.Exit(EXIT_OVER_LIMITS if result.overload_count else EXIT_BAD_INPUT)


@contextmanager
def _progress_bar() -> Iterator[Callable[[float], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, refresh_per_second=5) as bar:
        task = bar.add_task("Replaying", total=1)
        yield lambda done: bar.update(task, completed=done)


def _verdict(result: "ReplayResult") -> str:
    if not result.overload_count:
        return result.verdict
    return f"over the limits, {result.overload_count:,} overload{'s' * (result.overload_count > 1)}"


def _seconds(time_s: float) -> str:
    whole, _, fraction = f"{time_s:.6f}".partition(".")
    return f"{whole}.{fraction.rstrip('0'):0<3}"


def _print_result(result: "ReplayResult") -> None:
    rows = f"{result.rows:,} judged, {result.rows_skipped:,} skipped"
    if result.sample_interval_s:
        rows += f", {result.sample_interval_s * 1000:g} ms apart"
    peak = f"{result.peak_utilisation * 100:,.1f} % of the limit, at {_seconds(result.peak_time_s)} s"
    is_partial = result.rows_skipped and result.verdict != "cannot tell"
    lines = {
        "Verdict": _verdict(result) + (", in the rows that could be read" if is_partial else ""),
        "Cause": "" if result.overload_count else "\n         ".join(result.doubts),
        "Peak": f"at least {peak}" if result.peak_saturated or result.doubts else peak,
        "Trip": "none"
        if result.trip_time_s is None
        else f"at {_seconds(result.trip_time_s)} s ({result.trip_cause})",
        "Rows": rows,
        "Time": result.columns.get("time", "from --dt"),
        "Speed": result.columns.get("speed")
        or f"from {result.columns.get('position', 'the axis file: its top speed')}",
        "Torque": result.columns.get("torque", "none, as for a stepper"),
        "Accel": result.columns.get("accel", "derived from the speed") if result.model == "rigid" else "",
        "Belt": _MODELS[result.model],
        "Guard": f"{result.tick_kind} tick on {result.engine}",
    }
    for label, text in lines.items():
        if text:
            print(f"{label:9}{text}")
    if not result.overload_count:
        return
    print()
    print_table(
        ("time [s]", "duration [s]", "cause", "peak [%]", "limit", "line"),
        (
            (
                _seconds(o.time_s),
                _seconds(o.duration_s),
                o.cause,
                f"{o.peak_utilisation * 100:,.1f}",
                o.limited_by,
                str(o.line),
            )
            for o in result.overloads[:_MAX_TABLE_ROWS]
        ),
    )
    if result.overload_count > _MAX_TABLE_ROWS:
        print(
            f"and {result.overload_count - _MAX_TABLE_ROWS:,} more: --json lists {len(result.overloads):,}."
        )
