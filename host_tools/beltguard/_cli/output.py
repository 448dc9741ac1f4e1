"""What all commands share: exit statuses, common arguments, and how results and warnings are printed."""

import json
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from rich.table import Table

EXIT_OVER_LIMITS = 1
EXIT_BAD_INPUT = 2
EXIT_DEVICE = 3

AxisArgument = Annotated[Path, typer.Argument(metavar="AXIS", help="The axis file.", show_default=False)]
JsonOption = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
ForceOption = Annotated[bool, typer.Option("--force", help="Replace an output file, whatever it holds.")]


def print_json(result: object) -> None:
    print(json.dumps(result, indent=2, allow_nan=False))


def warn(*messages: str) -> None:
    for message in messages:
        print(f"warning: {message}", file=sys.stderr)


def make_table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> "Table":
    """A table whose cells are plain text, never markup. Columns of figures are aligned right."""
    from rich import box
    from rich.table import Table
    from rich.text import Text

    rows = list(rows)
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for column, heading in enumerate(headings):
        figures = all(row[column][:1] in "0123456789+-−–±" for row in rows)
        table.add_column(Text(heading), justify="right" if figures else "left", overflow="fold")
    for row in rows:
        table.add_row(*map(Text, row))
    return table


def print_table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    from rich.console import Console

    # A pipe gets one line a row, for grep.
    Console(width=None if sys.stdout.isatty() else 1000).print(make_table(headings, rows))
