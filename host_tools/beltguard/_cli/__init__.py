"""The command line. Each command is a few lines over a public function, imported when it runs."""

import sys
from typing import Annotated, NoReturn

import typer

from beltguard._cli import axis, catalog, controller, design, hil, identify, replay, simulate, watch
from beltguard._cli.output import EXIT_BAD_INPUT, EXIT_DEVICE
from beltguard._cli.streams import OutputLostError, guarded_errors, guarded_output
from beltguard._errors import BeltguardError, DeviceError

app = typer.Typer(
    help="Put a timing belt's catalog ratings into the motor's control loop.",
    epilog="Exit status: 0 fine, 1 over the limits or different, 2 bad input, 3 device or link trouble.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for group in (simulate, axis, replay, identify, design, controller, watch, hil):
    app.add_typer(group.app)
app.add_typer(catalog.app, name="catalog")


def _print_version(asked: bool) -> None:
    if asked:
        from beltguard_fw import __version__

        print(f"beltguard {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


def main(arguments: list[str] | None = None) -> None:
    """Run one command and exit with its status."""
    with guarded_errors():
        try:
            with guarded_output():
                app(arguments, prog_name="beltguard")
        except OutputLostError as error:
            _fail(None if error.is_closed_pipe else error, EXIT_BAD_INPUT)
        except OSError as error:  # such as a full disk under a temporary file
            _fail(f"{error.filename or 'the system'}: {error.strerror or error}.", EXIT_BAD_INPUT)
        except BeltguardError as error:
            _fail(error, EXIT_DEVICE if isinstance(error, DeviceError) else EXIT_BAD_INPUT)


def _fail(message: object, status: int) -> NoReturn:
    if message:
        print(f"error: {message}", file=sys.stderr, flush=True)
    sys.exit(status)
