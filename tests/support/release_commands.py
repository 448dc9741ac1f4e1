"""The command line as a script sees it: commands, flags, and the keys of their JSON."""

import contextlib
import io
import json
import shutil
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import typer.main
from serial.tools.list_ports_common import ListPortInfo

from beltguard import Simulator
from beltguard._cli import app, main
from beltguard_hil import plugin
from support.bench import wait_for

FORMATS = Path(__file__).parents[1] / "formats"

# Each runs in a folder with the files that `_lay_out` puts there. PORT is a simulator with two axes.
JSON_COMMANDS = (
    "limits slide.toml --at 1000",
    "limits rotary.toml",
    "compile slide.toml -o x.bin",
    "replay slide.toml log.csv",
    "size --mass 50 --stroke 2000 --speed 2 --accel 10 --belt breco-m/AT10 --belt breco-m/AT3",
    "size --power 1 --rpm 1400 --driven-rpm 700 --centre 300 --belt brecoflex/T5",
    "catalog list",
    "catalog show belt-v1.toml",
    "catalog audit",
    "catalog build --check",
    "catalog import sheet.txt -o imported.toml",
    "catalog pulley 20",
    "ports",
    "status --port PORT",
    "monitor --port PORT --seconds 0",
    "trips --port PORT",
    "record y -o run.csv --seconds 0.02 --port PORT",
    "pull x -o pulled.toml --port PORT",
    "verify pulled.toml --port PORT",
    "reset --port PORT",
    "push pulled.toml --port PORT",
    "install --yes --force --port PORT",
    "demo",
)


def flags():
    """Each command, flag and argument, as "command flag", with what a script relies on."""
    found = _flags(typer.main.get_command(app), "beltguard")

    def add(name, **keywords):
        found[f"pytest {name}"] = {"takes": "no value" if "action" in keywords else "a value"}

    plugin.pytest_addoption(SimpleNamespace(getgroup=lambda *_: SimpleNamespace(addoption=add)))
    return found


def flag_breaks(old, new):
    found = [f"{name} is gone" for name in old if name not in new]
    for name, now in new.items():
        was = old.get(name, {})
        is_old_command = now.get("of") in old
        if now.get("is_required") and not was.get("is_required") and is_old_command:
            found.append(f"{name} is now required")
        kept = ("takes", "default", "variable", "is_repeated")
        found += [
            f"{name}: {key} was {was[key]!r}" for key in kept if key in was and was[key] != now.get(key)
        ]
    return found


def _flags(command, path):
    found, place = {path: {}}, 0
    for parameter in command.params:
        is_argument = parameter.param_type_name == "argument"
        place += is_argument
        facts = {
            "of": path,
            "takes": "no value" if getattr(parameter, "is_flag", False) else "a value",
            "is_required": parameter.required,
            "is_repeated": parameter.multiple or parameter.nargs == -1,
            "default": parameter.default and str(parameter.default),
            "variable": parameter.envvar,
        }
        for name in [f"argument {place}"] if is_argument else [*parameter.opts, *parameter.secondary_opts]:
            found[f"{path} {name}"] = {key: value for key, value in facts.items() if value}
    for name, child in getattr(command, "commands", {}).items():
        found |= _flags(child, f"{path} {name}")
    return found


def json_keys(samples, folder, commands=JSON_COMMANDS):
    """Runs the commands in `folder`, which is the working folder. Gives each key with its value's types."""
    _lay_out(samples, folder)
    board = ListPortInfo("board", skip_link_detection=True)
    board.vid, board.pid, board.serial_number = 0x2E8A, 5, "1"
    found = {}
    with (
        Simulator(folder / "flash") as simulator,
        mock.patch("serial.tools.list_ports.comports", lambda: [board]),
    ):
        simulator.hold()
        wait_for(lambda: all(axis["sample"] for axis in _run("status --port PORT", simulator)["axes"]))
        for command in commands:
            for key, kind in _keys(_run(command, simulator), ""):
                found[f"{command}: {key}"] = sorted({kind, *found.get(f"{command}: {key}", ())})
    for column, heading in enumerate((folder / "run.csv").read_text().splitlines()[0].split(",")):
        found[f"record's CSV: column {column + 1} is {heading}"] = ["text"]
    return found


def key_breaks(old, new):
    """A value that was always null may become anything."""
    found = [f"{key} is gone" for key in old if key not in new]
    for key in old.keys() & new.keys():
        kinds = set(old[key]) - {"null"}
        if kinds and not (kinds & set(new[key]) and set(new[key]) <= {*kinds, "null"}):
            found.append(f"{key} was {old[key]}, and is {new[key]}")
    return found


def _lay_out(samples, folder):
    shutil.copytree(samples / "examples", folder, dirs_exist_ok=True)
    shutil.copytree(FORMATS / "flash-1", folder / "flash")
    shutil.copy(FORMATS / "belt-v1.toml", folder)
    shutil.copy(FORMATS.parent / "catalog/sheets/aligned.txt", folder / "sheet.txt")
    rows = [f"{tick / 1000},1000,{10 if tick < 50 else 200},0" for tick in range(100)]
    (folder / "log.csv").write_text("\n".join(["time_s,speed_rpm,torque_nm,accel_rpm_s", *rows, ""]))


def _run(command, simulator):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err), contextlib.suppress(SystemExit):
        main([simulator.port if word == "PORT" else word for word in command.split()] + ["--json"])
    assert out.getvalue(), f"`{command}` printed no result: {err.getvalue()}"
    return json.loads(out.getvalue())


def _keys(value, path):
    kinds = {dict: "object", list: "list", str: "text", bool: "boolean", int: "number", float: "number"}
    yield path or ".", kinds.get(type(value), "null")
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _keys(item, f"{path}.{key}")
    elif isinstance(value, list) and not path.endswith(("warnings", "notes")):  # which may rightly be empty
        for item in value:
            yield from _keys(item, f"{path}[]")
