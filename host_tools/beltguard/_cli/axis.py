"""Commands on an axis file."""

import typer

app = typer.Typer()
