"""The replay command."""

import typer

app = typer.Typer()
