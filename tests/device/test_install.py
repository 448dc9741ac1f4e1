"""Every way of getting the firmware onto a board, with the real mpremote."""

import json
import subprocess
import sys

import pytest

import beltguard_fw
from beltguard import Device, DeviceError, install_firmware
from beltguard._device import install
from beltguard._device.install import firmware_files
from support.axes import EXAMPLES
from support.bench import assert_trips_on_its_tick

FIRMWARE = EXAMPLES.parent / "firmware"
MODULES = sorted(path.name for path in (FIRMWARE / "beltguard_fw").glob("*.py"))
WHERE = "import beltguard_fw.link as m, beltguard_fw as fw; print(m.__file__, fw.TICK_KIND)"


def mpremote(port, *arguments):
    command = [sys.executable, "-m", "mpremote", "connect", port, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout


def test_install_replaces_the_firmware_and_keeps_the_users_files(cli, simulator, port, axis_file, tmp_path):
    (simulator.state / "main.py").write_text("print('mine')\n")
    stale = simulator.state / "lib/beltguard_fw/link.py"
    stale.parent.mkdir(parents=True)
    stale.write_text("raise ImportError('a source file would shadow the new .mpy')")
    (tmp_path / "other.py").write_text("print('other')")

    result = cli("install", "--port", port, "--main", tmp_path / "other.py")
    assert result.status == 0
    assert "stops the board's running program" in result.err
    assert "main.py already" in result.err
    assert (simulator.state / "main.py").read_text() == "print('mine')\n"
    with Device(port, timeout_s=20) as device:
        assert device.verify(axis_file).matches
    assert_trips_on_its_tick(simulator)
    assert mpremote(port, "exec", WHERE).split() == ["/lib/beltguard_fw/link.mpy", "viper"]


def test_install_gives_a_bare_board_its_program(simulator, port, tmp_path):
    (tmp_path / "bench.py").write_text("print('bench')")
    assert install_firmware(port, main=tmp_path / "bench.py").has_main
    assert (simulator.state / "main.py").read_text() == "print('bench')"


def test_a_copy_that_reads_back_wrong_leaves_the_old_firmware(simulator, port, monkeypatch):
    old = simulator.state / "lib/beltguard_fw/old.py"
    old.parent.mkdir(parents=True)
    old.touch()
    write = install.SerialTransport.fs_writefile
    monkeypatch.setattr(
        install.SerialTransport, "fs_writefile", lambda t, path, data, **_: write(t, path, data[1:])
    )
    with pytest.raises(DeviceError, match="reads back differently"):
        install_firmware(port)
    assert old.exists()


@pytest.mark.parametrize(
    ("mpy", "core", "viper", "architecture"),
    [
        (6 | 3 << 8 | 4 << 10, "_guard.mpy", "_viper.mpy", "armv6m"),
        (6 | 3 << 8 | 10 << 10, "_guard.mpy", "_viper.mpy", "xtensawin"),
        (6 | 3 << 8 | 11 << 10 | 1 << 16, "_guard.mpy", "_viper.mpy", "rv32imc"),
        (6 | 2 << 8 | 4 << 10, "_guard.mpy", "_viper.py", None),
        (6 | 3 << 8, "_guard.mpy", None, None),
        (7 | 4 << 10, "_guard.py", "_viper.py", None),
    ],
    ids=["rp2040", "esp32", "esp32-c3", "older native ABI", "no native code", "a later MicroPython"],
)
def test_the_files_suit_the_board(mpy, core, viper, architecture):
    files, chosen = firmware_files(mpy)
    assert (core in files, chosen) == (True, architecture)
    assert [name for name in files if name.startswith("_viper")] == ([viper] if viper else [])
    if architecture:
        assert files[viper][2] >> 2 & 15 == mpy >> 10 & 15


def test_mip_installs_the_package(port):
    mpremote(port, "mip", "install", FIRMWARE / "package.json")
    assert mpremote(port, "exec", WHERE).split() == ["/lib/beltguard_fw/link.py", "viper"]


def test_the_package_file_lists_every_module():
    package = json.loads((FIRMWARE / "package.json").read_text())
    assert package["urls"] == [[f"beltguard_fw/{name}"] * 2 for name in MODULES]
    assert package["version"] == beltguard_fw.__version__


@pytest.mark.parametrize("viper", [True, False])
def test_the_manifest_freezes_every_module(monkeypatch, viper):
    class Options:
        def defaults(self, **defaults):
            vars(self).update(defaults | {"viper": viper})

    frozen = {}
    functions = {
        "metadata": dict,
        "options": Options(),
        "package": lambda name, files: frozen.update({name: files}),
    }
    monkeypatch.chdir(FIRMWARE)  # as the build does
    exec((FIRMWARE / "manifest.py").read_text(), functions)
    assert frozen == {"beltguard_fw": [name for name in MODULES if viper or "viper" not in name]}


def test_install_does_not_lose_an_unsaved_trip_unasked(cli, simulator, port):
    assert_trips_on_its_tick(simulator)
    result = cli("install", "--port", port)
    assert (result.status, "UNSAVED" in result.err) == (3, True)
    assert not (simulator.state / "lib").exists()


def test_mpremote_stops_the_program_and_its_reset_starts_it_again(simulator, port):
    assert mpremote(port, "eval", "6 * 7").strip() == "42"
    mpremote(port, "reset")
    with Device(port, timeout_s=20) as device:
        assert device.hello.axes == ("x",)


@pytest.mark.parametrize(
    ("compiler", "board", "viper"),
    [((1, 25), (1, 26, 0), ["_viper.py"]), ((1, 25), (1, 25, 0), []), ((1, 26), (1, 25, 0), ["_viper.mpy"])],
    ids=["the board compiles", "bytecode", "the PC compiles"],
)
def test_a_faulty_compiler_makes_no_code_for_an_esp32(monkeypatch, compiler, board, viper):
    assert install.compiler_release() >= (1, 24)
    monkeypatch.setattr(install, "compiler_release", lambda: compiler)
    files, _ = firmware_files(6 | 3 << 8 | 10 << 10, board)
    assert [name for name in files if name.startswith("_viper")] == viper
