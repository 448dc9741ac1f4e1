"""The hil command. The suite runs in a child process, since the rig builds on this package."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from beltguard._cli.output import ForceOption
from beltguard._text.outputs import JUNIT, PROGRAM, RIG_REPORT, check_output

app = typer.Typer()


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, show_default=False)


@app.command(
    context_settings={"allow_extra_args": True, "ignore_unknown_options": True},
    options_metavar="[OPTIONS] [PYTEST ARGUMENTS]",
)
def hil(
    context: typer.Context,
    port: Annotated[
        str | None, _option("DEVICE", "A serial device, a pyserial URL, or sim. Default: the simulator.")
    ] = None,
    axis: Annotated[Path | None, _option("FILE", "The axis under test. Default: an example.")] = None,
    baud: Annotated[int | None, _option("N", "The port's baud rate. Default: 115200.")] = None,
    rig: Annotated[
        Path | None, _option("FILE", "A rig file: the port, and how to restart the board.")
    ] = None,
    soak: Annotated[float | None, _option("SECONDS", "How long the soak lasts. Default: 4.")] = None,
    out: Annotated[Path, _option("FOLDER", "Where the results go. Default: hil-results.")] = Path(
        "hil-results"
    ),
    junit: Annotated[
        Path | None, _option("FILE", "The JUnit file. Default: junit.xml among the results.")
    ] = None,
    html: Annotated[
        Path | None, _option("FILE", "The report. Default: report.html among the results.")
    ] = None,
    bench_main: Annotated[
        Path | None, _option("FILE", "Only write the main.py that makes a bare board a device under test.")
    ] = None,
    force: ForceOption = False,
) -> None:
    """Test whether a controller protects an axis's belt and keeps up with it. No motor turns.

    Further arguments go to pytest, such as -k to choose tests. The exit status is 0 if the tests passed,
    1 if one failed, 2 for bad input or if all were skipped, and 3 for trouble with the rig or the link.
    """
    if bench_main:
        _write_bench_main(bench_main, force)
        return
    options = {"port": port, "axis": axis, "baud": baud, "rig": rig, "soak": soak, "out": out}
    options["html"] = html = html or out / "report.html"
    junit = junit or out / "junit.xml"
    check_output(html, RIG_REPORT, force=force, inputs=(axis, rig))
    check_output(junit, JUNIT, force=force, inputs=(axis, rig))
    arguments = [f"--beltguard-{name}={value}" for name, value in options.items() if value is not None]
    raise typer.Exit(_run_suite([*arguments, f"--junitxml={junit}", *context.args]))


def _run_suite(arguments: list[str]) -> int:
    import contextlib
    import signal
    import subprocess

    suite = subprocess.Popen([sys.executable, "-m", "beltguard_hil", *arguments])
    before = signal.signal(signal.SIGTERM, lambda *_: suite.terminate())
    while suite.returncode is None:
        # Ctrl-C reaches the child too, which needs time to put the stored configuration back.
        with contextlib.suppress(KeyboardInterrupt):
            suite.wait()
    signal.signal(signal.SIGTERM, before)
    return suite.returncode if suite.returncode >= 0 else 128 - suite.returncode


def _write_bench_main(path: Path, force: bool) -> None:
    from importlib.util import find_spec

    from beltguard._text.files import write_file

    package = find_spec("beltguard_hil")
    assert package and package.origin
    program = (Path(package.origin).parent / "bench" / "main.py").read_bytes()
    check_output(path, PROGRAM, force=force, content=program)
    write_file(path, program)
    print(f"Wrote {path}. Put it on the board with `beltguard install --main {path}`.")
