"""Writes all that follows from beltguard_fw/_source. With --check, it fails where any of that is stale."""

import importlib
import inspect
import json
import re
import subprocess
import sys
from collections.abc import Iterator
from enum import EnumMeta
from pathlib import Path
from types import ModuleType

import bytecode_form
import viper_form
from inline import Program, SourceError

ROOT = Path(__file__).resolve().parents[2]
PACKAGE = ROOT / "firmware/beltguard_fw"
FOLDERS_WITH_COPIES = ("firmware", "host_tools", "hil", "tests", "benchmarks")

# MicroPython folds a const() only within its own module. So a module that uses words of a layout has this
# line, and below it a copy of each such word, with an underscore before its name.
_COPIES = re.compile(
    r"^(# Copied from _source/([\w., ]+) by `run.py generate`\.\n)(?:_\w+ = const\(.*\n)*", re.M
)


def _source(file_name: str) -> ModuleType:
    return importlib.import_module(f"beltguard_fw._source.{file_name.removesuffix('.py')}")


def _constants(values: dict[str, int], text: str) -> str:
    used = set(re.findall(r"\b_\w+", text))
    return "".join(f"{name} = const({int(value)})\n" for name, value in values.items() if name in used)


def _forms(path: Path) -> Iterator[tuple[Path, str]]:
    """The two forms of the hot class that a source file defines, if it does."""
    module = _source(path.name)
    for _, hot in inspect.getmembers(module, inspect.isclass):
        if hot.__module__ != module.__name__ or hot.__bases__[0].__name__ != "Hot":
            continue
        program = Program()
        methods = [program.read(member) for member in vars(hot).values() if inspect.isfunction(member)]
        link = next(iter(inspect.get_annotations(hot)), "_link")
        piece = "" if path.stem == "tick" else f"_{path.stem}"
        for form, head, body in (
            ("viper", viper_form.HEAD, viper_form.render(methods, program.helpers)),
            ("bytecode", bytecode_form.HEAD, bytecode_form.render(methods, program.helpers, link)),
        ):
            title = f"# The {form} form of _source/{path.name}, written by `run.py generate`. Do not edit."
            body = re.sub(r"""^( +)(?:\"\"\"|['"])(.*?)(?:\"\"\"|['"]|\\n.*)$""", r"\1# \2", body, flags=re.M)
            text = "\n".join([title, "# ruff: noqa", head, _constants(program.constants, body), body, ""])
            yield PACKAGE / f"{piece}_{form}.py", _formatted(text)


def _formatted(text: str) -> str:
    command = [sys.executable, "-m", "ruff", "format", "-"]
    return subprocess.run(
        command, input=text, capture_output=True, encoding="utf-8", check=True, cwd=ROOT
    ).stdout


def _with_copies(text: str) -> str:
    def copies(found: re.Match[str]) -> str:
        values: dict[str, int] = {}
        for file_name in found[2].split(", "):
            for name, value in vars(_source(file_name)).items():
                members = value.__members__ if isinstance(value, EnumMeta) else {name: value}
                values |= {f"_{name}": word for name, word in members.items() if isinstance(word, int)}
        return found[1] + _constants(values, text.replace(found[0], ""))

    return _COPIES.sub(copies, text)


def _files() -> dict[Path, str]:
    files = dict(pair for path in sorted(PACKAGE.glob("_source/[a-z]*.py")) for pair in _forms(path))
    for path in (path for folder in FOLDERS_WITH_COPIES for path in (ROOT / folder).rglob("*.py")):
        if _COPIES.search(text := path.read_text(encoding="utf-8")):
            files[path] = _with_copies(text)
    names = sorted({path.name for path in (*PACKAGE.glob("*.py"), *files) if path.parent == PACKAGE})
    urls = ",\n".join("    " + json.dumps([f"beltguard_fw/{name}"] * 2) for name in names)
    version = re.findall('__version__ = "(.*)"', (PACKAGE / "__init__.py").read_text(encoding="utf-8"))[0]
    files[ROOT / "firmware/package.json"] = f'{{\n  "version": "{version}",\n  "urls": [\n{urls}\n  ]\n}}\n'
    return files


def main() -> None:
    # An empty stand-in for the package, whose own start-up runs the code that is about to be replaced.
    sys.modules["beltguard_fw"] = package = ModuleType("beltguard_fw")
    package.__path__ = [str(PACKAGE)]
    try:
        files = _files()
    except SourceError as error:
        sys.exit(f"Cannot generate the firmware: {error}.")
    stale = [path for path, text in files.items() if not path.exists() or path.read_text("utf-8") != text]
    if stale and "--check" in sys.argv:
        names = ", ".join(path.name for path in stale)
        sys.exit(f"These files are out of date: {names}. Run `python3 run.py generate`.")
    for path in stale:
        path.write_text(files[path], encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
