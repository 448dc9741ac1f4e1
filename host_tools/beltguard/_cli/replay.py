"""The replay command."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from beltguard._cli.output import EXIT_OVER_LIMITS, AxisArgument, JsonOption, print_json, print_table, warn

if TYPE_CHECKING:
    from beltguard._replay import ReplayResult

app = typer.Typer()

_MAX_TABLE_ROWS = 50


def _column_option(text: str) -> Any:
    return typer.Option(metavar="COL:UNIT", help=text, show_default=False)


@app.command()
def replay(
    axis_file: AxisArgument,
    log: Annotated[Path, typer.Argument(metavar="LOG", help="The log, as CSV.", show_default=False)],
    time: Annotated[str | None, _column_option("The time, in s, ms, us, ...")] = None,
    speed: Annotated[str | None, _column_option("The speed, in rpm, rad/s, turns/s, erpm, mm/s, ...")] = None,
    torque: Annotated[
        str | None, _column_option("The torque, in Nm, A, mA, ... 'none' for a stepper.")
    ] = None,
    accel: Annotated[
        str | None, _column_option("The acceleration, in rpm/s, rad/s2, mm/s2, ... 'none' derives it.")
    ] = None,
    dt: Annotated[
        float | None, typer.Option(metavar="S", help="Seconds between rows, in place of a time column.")
    ] = None,
    pole_pairs: Annotated[int | None, typer.Option(metavar="N", help="For a speed in erpm.")] = None,
    torque_constant: Annotated[
        float | None, typer.Option(metavar="NM_A", help="For a current. The axis file's by default.")
    ] = None,
    decimal: Annotated[
        str | None,
        typer.Option(metavar="point|comma", help="The decimal mark, where the log leaves a doubt."),
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw load against the limit: .png, .svg or .pdf.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Run a recorded log through the firmware's own guard.

    COL is a column's name or its number, from 1. Leave out :UNIT where the header gives it, and the whole
    option where name and unit leave no doubt. Any overload is exit status 1.
    """
    from beltguard import _replay
    from beltguard._axis import load_axis
    from beltguard._logs import LogOptions
    from beltguard._plots import plot_format
    from beltguard._text.files import refuse_overwrite

    options = LogOptions(
        time=time,
        speed=speed,
        torque=torque,
        accel=accel,
        dt_s=dt,
        pole_pairs=pole_pairs,
        torque_constant_nm_a=torque_constant,
        decimal=decimal,
    )
    if plot:
        plot_format(plot)
        refuse_overwrite(plot, axis_file, log)
    axis = load_axis(axis_file)
    with _progress_bar() as progress:
        result = _replay.replay(axis, log, options, trace=plot is not None, progress=progress)
    warn(*result.warnings)
    if as_json:
        print_json(result.as_dict())
    else:
        _print_result(result)
    if plot:
        _replay.plot_replay(result, plot, title=f"{log.name} on axis {axis.name}: {_verdict(result)}")
    if not result.within_limits:
        raise typer.Exit(EXIT_OVER_LIMITS)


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
    if result.within_limits:
        return "within limits"
    return f"over the limits, {result.overload_count:,} overload{'s' * (result.overload_count > 1)}"


def _seconds(time_s: float) -> str:
    whole, _, fraction = f"{time_s:.6f}".partition(".")
    return f"{whole}.{fraction.rstrip('0'):0<3}"


def _print_result(result: "ReplayResult") -> None:
    rows = f"{result.rows:,} judged, {result.rows_skipped:,} skipped"
    if result.sample_interval_s:
        rows += f", {result.sample_interval_s * 1000:g} ms apart"
    peak = f"{result.peak_utilisation * 100:,.1f} % of the limit, at {_seconds(result.peak_time_s)} s"
    lines = {
        "Verdict": _verdict(result) + (", in the rows that could be read" if result.rows_skipped else ""),
        "Peak": f"at least {peak}" if result.peak_saturated else peak,
        "Trip": "none"
        if result.trip_time_s is None
        else f"at {_seconds(result.trip_time_s)} s ({result.trip_cause})",
        "Rows": rows,
        "Time": result.columns.get("time", "from --dt"),
        "Speed": result.columns["speed"],
        "Torque": result.columns.get("torque", "none, as for a stepper"),
        "Accel": result.columns.get("accel", "derived from the speed"),
        "Guard": f"{result.tick_kind} tick on {result.engine}",
    }
    for label, text in lines.items():
        print(f"{label:9}{text}")
    if result.within_limits:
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
