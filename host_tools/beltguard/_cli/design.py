"""Commands that choose and document a belt."""

import typer

app = typer.Typer()
