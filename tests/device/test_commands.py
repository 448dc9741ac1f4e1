"""The controller commands, as a user runs them."""

import json
import re
import signal
import subprocess
import sys
from types import SimpleNamespace

import pytest

from beltguard._device import ports
from support.bench import assert_trips_on_its_tick, settle, wait_for, write_axis


@pytest.fixture
def boards(monkeypatch):
    """The PC's list of serial ports."""

    class Port(SimpleNamespace):
        def __lt__(self, other):
            return self.device < other.device

    def plug(**vendor_ids):
        found = [
            Port(device=n, vid=v, pid=5, description="USB", serial_number=None) for n, v in vendor_ids.items()
        ]
        monkeypatch.setattr(ports.system_ports, "comports", lambda: found)

    monkeypatch.delenv("BELTGUARD_PORT", raising=False)
    return plug


def test_push_shows_old_against_new_and_verify_follows(cli, port, axis_file, tmp_path):
    loose = write_axis(tmp_path, "loose.toml", belt={"pretension_n": 1000})
    assert cli("verify", loose, "--port", port).status == 1
    pushed = cli("push", loose, "--port", port)
    assert pushed.status == 0
    assert pushed.out.splitlines()[2].split()[:3] == ["0", "95.49", "38.2"]
    assert cli("verify", loose, "--port", port).out.startswith("Same")
    assert cli("verify", axis_file, "--port", port, "--json").json["matches"] is False


def test_push_and_status_say_loudly_what_is_unsaved(cli, simulator, port, tmp_path):
    simulator.declare_safe(False)
    for result in (cli("push", write_axis(tmp_path), "--port", port), cli("status", "--port", port)):
        assert result.status == 0
        assert "UNSAVED" in result.out
        assert "switch the drives off" in result.err


def test_a_refusal_is_exit_status_3_and_a_bad_file_2(cli, simulator, port, axis_file, tmp_path):
    simulator.lock()
    refused = cli("push", axis_file, "--port", port)
    assert (refused.status, "locked" in refused.err) == (3, True)
    assert cli("push", write_axis(tmp_path, belt={"width_mm": 1}), "--port", tmp_path / "none").status == 2


def test_pull_never_replaces_other_work_unasked(cli, port, axis_file, tmp_path):
    assert cli("pull", "--port", port).out == axis_file.read_text()
    mine = tmp_path / "mine.toml"
    mine.write_text("# my work")
    assert cli("pull", "x", "-o", mine, "--port", port).status == 2
    assert mine.read_text() == "# my work"
    assert cli("pull", "x", "-o", mine, "--force", "--port", port).status == 0
    assert mine.read_bytes() == axis_file.read_bytes()


def test_after_a_crash(cli, simulator, port, axis_file, tmp_path):
    assert cli("trips", "--port", port).out == "No trip is on record.\n"
    assert_trips_on_its_tick(simulator)
    csv, plot = tmp_path / "trip.csv", tmp_path / "trip.png"
    assert "TORQUE against the tooth limit" in cli("trips", "--port", port, "--csv", csv, "--plot", plot).out
    assert plot.read_bytes().startswith(b"\x89PNG")
    assert cli("replay", axis_file, csv, "--json").json["tripped"]
    assert cli("trips", "--port", port, "--json").json[0]["cause"] == "torque"
    assert cli("reset", "--port", port).status == 3
    settle(simulator)
    assert cli("reset", "--port", port).status == 0
    (axis,) = cli("status", "--port", port, "--json").json["axes"]
    assert (axis["tripped"], axis["trip_count"], axis["overloaded_ticks"]["any"]) == (False, 1, 0)


def test_monitor_and_record(cli, simulator, port, axis_file, tmp_path):
    simulator.hold("x", speed=1000, torque=36_300)
    wait_for(
        lambda: "1000 rpm, using 50% of 72.6 Nm (tooth)" in cli("monitor", "--port", port, "--seconds", 0).out
    )
    reading = json.loads(cli("monitor", "--port", port, "--seconds", 0, "--json").out)
    assert reading["axes"][0]["sample"]["limited_by"] == "tooth"
    assert cli("record", "-o", tmp_path / "run.csv", "--seconds", 0.1, "--port", port).status == 0
    assert cli("replay", axis_file, tmp_path / "run.csv", "--json").json["peak_utilisation"] == pytest.approx(
        0.5, 1e-2
    )


def test_the_simulator_is_never_chosen_silently(cli, boards):
    boards(ttyS0=None)
    result = cli("status")
    assert (result.status, "no board found" in result.err) == (3, True)
    assert cli("ports", "--json").json == []
    assert "ttyS0" in cli("ports", "--all").out
    assert "Using a simulator" in cli("status", "--port", "sim").err


def test_the_port_may_be_left_out_with_one_board_only(cli, boards, port):
    boards(**{port: 0x2E8A, "ttyS0": None})
    assert "Raspberry Pi" in cli("ports").out
    result = cli("status")
    assert (result.status, port in result.err) == (0, True)
    boards(**{port: 0x2E8A, "other": 0x10C4})
    assert "several boards" in cli("status").err


@pytest.mark.skipif(sys.platform == "win32", reason="ends the simulator with a signal")
def test_sim_prints_its_port_obeys_its_input_and_keeps_its_flash(cli, axis_file, tmp_path):
    command = [sys.executable, "-m", "beltguard", "sim", "--state", tmp_path / "flash"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as sim:
        try:
            port = sim.stdout.readline().split()[-1]
            assert cli("push", axis_file, "--port", port).status == 0
            print("overload", file=sim.stdin, flush=True)
            wait_for(lambda: cli("trips", "--port", port, "--json").json)
            wait_for(lambda: not cli("status", "--port", port, "--json").json["unsaved"])
        finally:
            sim.send_signal(signal.SIGTERM)
    assert sim.returncode == 0
    assert "TRIPPED" in cli("status", "--port", f"sim:{tmp_path / 'flash'}").out


@pytest.mark.parametrize("engine", ["micropython", "cpython"])
def test_demo(cli, tmp_path, monkeypatch, engine):
    monkeypatch.setenv("BELTGUARD_ENGINE", engine)
    monkeypatch.chdir(tmp_path)
    result = cli("demo")
    assert result.status == 0
    assert ("CPython" in result.out) == (engine == "cpython") or sys.platform != "linux"
    planned, plain = (map(int, pair) for pair in re.findall(r"carries (\d+)%.* reads (\d+)%", result.out))
    assert all(80 < share <= 100 for share in planned) and all(share > 150 for share in plain)
    assert "within the limits" in result.out and "The guard tripped" in result.out
    assert (tmp_path / "beltguard-demo.png").read_bytes().startswith(b"\x89PNG")
