#!/usr/bin/env python3
"""Work in a fresh clone with nothing but Python 3.10 or later. It makes its own environment, in .venv.

python3 run.py demo     or any other beltguard command
python3 run.py test     the test suite; further arguments go to pytest
python3 run.py check    ruff, types, the direction of imports, and whether the generated files are current
python3 run.py generate the firmware's generated files, after a change in firmware/beltguard_fw/_source
python3 run.py bench    the benchmarks
python3 run.py wheel    build the wheel, and try it outside the checkout
"""

import hashlib
import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
CONSTRAINTS = ROOT / "constraints.txt"
STUBS = ENVIRONMENT / "micropython-stubs"
OLDEST_PYTHON = (3, 10)
BENCHMARKS = ("guard.py", "loop.py", "link.py", "start_up.py", "replay_speed.py")


def python_of(environment: Path) -> Path:
    return environment / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def run(*arguments: object, folder: Path = ROOT, environment: Path = ENVIRONMENT) -> None:
    """Run the environment's Python, and end with its status if it fails."""
    status = subprocess.call([str(python_of(environment)), *map(str, arguments)], cwd=folder)
    if status:
        sys.exit(status)


def install(*requirements: object, environment: Path = ENVIRONMENT) -> None:
    if not (python_of(environment).exists() and list(python_of(environment).parent.glob("pip*"))):
        venv.create(environment, with_pip=True)
    options = ("--quiet", "--disable-pip-version-check", "--constraint", CONSTRAINTS)
    run("-m", "pip", "install", *options, *requirements, environment=environment)


def prepare(name: str, *requirements: object) -> None:
    """Install once, and again when the dependencies have changed."""
    stamp = ENVIRONMENT / f"{name}.stamp"
    inputs = (ROOT / "pyproject.toml").read_bytes() + CONSTRAINTS.read_bytes() + os.fsencode(ROOT)
    digest = hashlib.sha256(inputs).hexdigest()
    if not stamp.exists() or stamp.read_text() != digest:
        print(f"Installing into {ENVIRONMENT.name} ({name}); only the first run does this.", file=sys.stderr)
        install(*requirements)
        stamp.write_text(digest)


def test(arguments: "list[str]") -> None:
    os.environ.pop(
        "PYTHONDONTWRITEBYTECODE", None
    )  # each of the many subprocesses would compile it all again
    # One more than there are cores, since many tests wait for a simulator.
    in_parallel = [f"--numprocesses={min(6, (os.cpu_count() or 1) + 1)}", "--dist=worksteal"]
    run("-m", "pytest", *(arguments or in_parallel))


def check(arguments: "list[str]") -> None:
    # In a folder of their own: these stubs stand in for `time` and `select`, which CPython has too.
    prepare("stubs", "--upgrade", "--target", STUBS, "micropython-rp2-stubs")
    run("-m", "ruff", "check", ".")
    run("-m", "ruff", "format", "--check", ".")
    run("-c", "from importlinter.cli import lint_imports_command as main; main()", "--no-cache", "--no-logo")
    run("-m", "mypy")
    run("-m", "mypy", "--config-file", "firmware/mypy.ini")
    run("-m", "beltguard", "catalog", "build", "--check")
    generate(["--check"])


def generate(arguments: "list[str]") -> None:
    run("firmware/tools/generate.py", *arguments)


def bench(arguments: "list[str]") -> None:
    """All of them run, even after one has missed a target."""
    python = str(python_of(ENVIRONMENT))
    sys.exit(max(subprocess.call([python, ROOT / "benchmarks" / name]) for name in arguments or BENCHMARKS))


def wheel(arguments: "list[str]") -> None:
    """With an argument, such as a git URL, that is installed in place of the wheel."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if not arguments:
            venv.create(folder / "environment", with_pip=True)
            build = ("-m", "pip", "wheel", "--quiet", "--no-deps", "--wheel-dir", folder, ROOT)
            run(*build, environment=folder / "environment")
        install(*(arguments or folder.glob("*.whl")), environment=folder / "environment")
        for command in ("demo", "init axis.toml", "compile axis.toml -o axis.bin", "hil -k closed_loop"):
            run("-m", "beltguard", *command.split(), folder=folder, environment=folder / "environment")


def main(arguments: "list[str]") -> None:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("beltguard needs Python 3.10 or later.")
    if not arguments:
        sys.exit(__doc__)
    tasks = {task.__name__: task for task in (test, check, generate, bench, wheel)}
    if arguments[0] in tasks:
        if arguments[0] != "wheel":
            prepare("development", "--editable", f"{ROOT}[dev]")
        tasks[arguments[0]](arguments[1:])
    else:
        prepare("product", "--editable", ROOT)
        run("-m", "beltguard", *arguments, folder=Path.cwd())


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
