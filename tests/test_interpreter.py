"""Which interpreter runs the firmware on the PC."""

import importlib.util
import os
import shlex
import sys

import pytest

from beltguard._micropython import interpreter
from support.engines import require_micropython

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the unix port does not run on Windows")


@pytest.fixture
def put_on_path(tmp_path, monkeypatch):
    """Each call adds a `micropython` at the end of a PATH that starts empty."""
    folders = []

    def put(text):
        folders.append(tmp_path / f"bin {len(folders)}")
        folders[-1].mkdir()
        program = folders[-1] / "micropython"
        program.write_text(text)
        program.chmod(0o755)
        monkeypatch.setenv("PATH", os.pathsep.join(map(str, folders)))
        return str(program)

    monkeypatch.delenv("BELTGUARD_ENGINE", raising=False)
    return put


@pytest.fixture
def real(monkeypatch):
    """A script that runs real MicroPython. Spelled out, the command could look like the launcher from pip."""
    monkeypatch.setenv("REAL_MICROPYTHON", shlex.join(require_micropython().command))
    return '#!/bin/sh\neval exec "$REAL_MICROPYTHON" \'"$@"\'\n'


def test_the_micropython_on_the_path_comes_first(real, put_on_path):
    program = put_on_path(real)
    assert interpreter().command == [program]
    assert interpreter().is_micropython


@pytest.mark.parametrize(
    "unusable",
    [
        pytest.param("#!/bin/sh\necho 1.9\n", id="old"),
        pytest.param("#!/bin/sh\necho ImportError; exit 1\n", id="lacks a module"),
        pytest.param("not a program", id="does not start"),
        pytest.param("#!/bin/sh\n# from micropython_unix import main\necho 1.29\n", id="pip's launcher"),
    ],
)
def test_an_unusable_one_is_passed_over(real, put_on_path, unusable):
    put_on_path(unusable)
    program = put_on_path(real)
    assert interpreter().command == [program]


@pytest.mark.parametrize("wanted", ["pip", "cpython"])
def test_the_path_can_be_passed_over(real, put_on_path, monkeypatch, wanted):
    put_on_path(real)
    monkeypatch.setenv("BELTGUARD_ENGINE", wanted)
    has_pips = importlib.util.find_spec("micropython_unix") is not None
    assert interpreter().command[0] == sys.executable
    assert interpreter().is_micropython == (wanted == "pip" and has_pips)


def test_with_no_micropython_it_is_cpython_and_says_why(put_on_path, monkeypatch):
    put_on_path("#!/bin/sh\necho 1.17\n")
    monkeypatch.setitem(sys.modules, "micropython_unix", None)
    assert interpreter().description == "CPython, because no usable MicroPython is installed"
