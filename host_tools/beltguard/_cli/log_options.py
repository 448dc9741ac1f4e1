"""The arguments with which `replay` and `identify` read a log. Each is named after a field of LogOptions."""

from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from beltguard._logs import LogOptions


def _column(text: str) -> Any:
    return typer.Option(metavar="COL:UNIT", help=text, show_default=False)


Log = Annotated[Path, typer.Argument(metavar="LOG", help="The log, as CSV.", show_default=False)]
Time = Annotated[str | None, _column("The time, in a unit such as s, ms or us.")]
Speed = Annotated[
    str | None,
    _column("The speed, in a unit such as rpm, rad/s, erpm or mm/s. With 'none', the top speed is assumed."),
]
Position = Annotated[
    str | None, _column("The motor's position in place of a speed, in turns, deg, rad, counts or mm of belt.")
]
Torque = Annotated[
    list[str] | None,
    _column(
        "The torque, current or force, in Nm, A, N or the like. Repeat it for each motor, or give 'none'."
    ),
]
Accel = Annotated[
    str | None, _column("The acceleration, in a unit such as rpm/s or mm/s2. With 'none', it is derived.")
]
Interval = Annotated[
    float | None,
    typer.Option("--dt", metavar="S", help="The seconds between rows, in place of a time column."),
]
PolePairs = Annotated[
    int | None, typer.Option(metavar="N", help="The motor's pole pairs, for a speed in erpm.")
]
TorqueConstant = Annotated[
    float | None,
    typer.Option(
        "--torque-constant",
        metavar="NM_A",
        help="Nm per ampere, for a current. The default is the axis file's.",
    ),
]
Decimal = Annotated[
    str | None, typer.Option(metavar="point|comma", help="The decimal mark, where the log leaves a doubt.")
]


def gather(context: typer.Context) -> "LogOptions":
    from beltguard._logs import LogOptions

    return LogOptions(**{field.name: context.params[field.name] for field in fields(LogOptions)})
