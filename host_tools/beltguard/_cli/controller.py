"""Commands on a controller."""

import typer

app = typer.Typer()
