"""No command destroys a file, and a failed output is never taken for a verdict."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from beltguard import DeviceError, InputError
from beltguard._text.files import replacing

LOG = "time_s,speed_rpm,torque_nm\n0,1000,20\n0.001,1000,20\n"
WRITERS = [
    ("compile x.toml -o", "main.py"),
    ("compile x.toml -o", "x.bin"),
    ("report x.toml -o", "index.html"),
    ("replay x.toml log.csv --plot", "sheet.pdf"),
    ("replay x.toml log.csv --plot", "drawing.svg"),
]
OTHER_WRITERS = [
    ("identify x.toml log.csv --plot", "x.png"),
    ("demo --plot", "x.png"),
    ("record --port sim -o", "drive.csv"),
    ("trips --port sim --csv", "drive.csv"),
    ("trips --port sim --plot", "x.svg"),
    ("hil --html", "index.html"),
    ("hil --junit", "pom.xml"),
    ("hil --bench-main", "main.py"),
    ("init", "y.toml"),
]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copy(Path(__file__).parents[1] / "examples" / "slide.toml", tmp_path / "x.toml")
    (tmp_path / "log.csv").write_text(LOG)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(("command", "name"), WRITERS + OTHER_WRITERS)
def test_another_kind_of_file_is_kept_and_another_suffix_refused(cli, command, name):
    Path(name).write_text("mine")
    result = cli(*command.split(), name)
    assert (result.status, Path(name).read_text()) == (2, "mine") and "--force" in result.err
    result = cli(*command.split(), "x.h", "--force")
    assert (result.status, Path("x.h").exists()) == (2, False) and "another format" in result.err


@pytest.mark.parametrize(("command", "name"), WRITERS)
def test_force_replaces_anything_and_a_commands_own_file_needs_none(cli, command, name):
    Path(name).write_text("mine")
    assert cli(*command.split(), name, "--force").status == 0
    assert Path(name).read_bytes() != b"mine"
    assert cli(*command.split(), name).status == 0


def test_force_never_replaces_an_input(cli):
    shutil.copy("x.toml", "axis")
    assert "is an input" in cli("compile", "axis", "-o", "axis", "--force").err


@pytest.mark.parametrize(
    ("error", "raised", "kept"),
    [(OSError(28, "full"), InputError, LOG), (DeviceError("lost"), DeviceError, "new")],
)
def test_a_recording_outlasts_a_lost_link_and_the_old_one_a_full_disk(error, raised, kept):
    with pytest.raises(raised), replacing("log.csv", keep_partial=True) as file:
        file.write(b"new")
        raise error
    assert Path("log.csv").read_text() == kept and not list(Path().glob(".*"))


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="it needs a device that is always full")
@pytest.mark.parametrize("command", ["catalog list", "limits x.toml --json", "--help"])
def test_a_full_disk_or_a_closed_pipe_is_status_2_without_a_traceback(command):
    reader, writer = os.pipe()
    os.close(reader)
    with Path("/dev/full").open("w") as full, os.fdopen(writer, "w") as pipe:
        for output in (full, pipe):
            arguments = [sys.executable, "-m", "beltguard", *command.split()]
            done = subprocess.run(arguments, stdout=output, stderr=subprocess.PIPE, text=True, check=False)
            said = [line for line in done.stderr.splitlines() if not line.startswith("warning")]
            assert (done.returncode, len(said)) == (2, output is full), said
