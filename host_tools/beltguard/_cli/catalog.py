"""The catalog commands."""

import typer

app = typer.Typer()
