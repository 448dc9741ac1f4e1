"""The plugin in a user's own tests: refusals, the rig file, and the stored configuration."""

import os
import signal
import subprocess
import sys
import textwrap
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import tomli_w

from beltguard._device import Device, StoredAxis
from beltguard._errors import DeviceError, InputError
from beltguard._sim import Simulator
from beltguard.bench import load_rig_file
from beltguard_hil._command import run_command
from support.axes import EXAMPLES

SLIDE, VERTICAL = EXAMPLES / "slide.toml", EXAMPLES / "vertical.toml"


@pytest.fixture
def simulator():
    with Simulator() as simulator:
        yield simulator


def connect(simulator):
    return Device(simulator.port, timeout_s=20)


def stored_after_a_boot(simulator):
    simulator.power_cycle()
    with connect(simulator) as device:
        return [device.pull(axis.name) for axis in device.status().axes]


def write_tests(folder, text):
    (folder / "test_mine.py").write_text(textwrap.dedent(text))


def own_pytest(folder, *arguments):
    command = [sys.executable, "-m", "pytest", "-q", *map(str, arguments)]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=120)


def write_rig(folder, port, program):
    rig = {"port": port, "power_cycle": [sys.executable, "-c", program]}
    (folder / "rig.toml").write_text(tomli_w.dumps(rig))


def wait_for(path):
    deadline_s = time.monotonic() + 60
    while not path.exists():
        assert time.monotonic() < deadline_s
        time.sleep(0.02)


def test_the_plugin_is_inert_until_a_fixture_is_used(tmp_path):
    write_tests(
        tmp_path,
        """
        import sys
        def test_it():
            assert "beltguard_hil.plugin" in sys.modules
            assert not {"beltguard", "serial", "pydantic"} & sys.modules.keys()
        """,
    )
    done = own_pytest(tmp_path)
    assert done.returncode == 0, done.stdout
    assert not (tmp_path / "hil-results").exists()


@pytest.mark.parametrize("reason", ["test mode is off", "is moving"])
def test_it_refuses_before_any_push_or_power_cycle(reason, hil, tmp_path):
    with Simulator(test_mode=reason == "is moving") as simulator:
        with connect(simulator) as device:
            device.push(SLIDE)
            if reason == "is moving":
                simulator.hold(speed=100)
        before = {path: path.read_bytes() for path in simulator.state.rglob("*.*")}
        write_rig(tmp_path, simulator.port, "open('cycled', 'w')")
        run = hil("--rig", "rig.toml", "-k", "power_faults")
        assert {path: path.read_bytes() for path in simulator.state.rglob("*.*")} == before
    assert (run.status, len(run.cases), run.having("failure")) == (3, 1, set())
    assert reason in run.err
    assert not (tmp_path / "cycled").exists()


def test_the_configuration_comes_back_after_a_failure(simulator, tmp_path):
    with connect(simulator) as device:
        device.push(SLIDE)
        device.push(VERTICAL)
    (tmp_path / "x.toml").write_text(SLIDE.read_text().replace("50 kg", "fifty"))
    write_tests(
        tmp_path,
        f"""
        def test_change_everything(beltguard_device, beltguard_measure):
            beltguard_device.push("x.toml")
            beltguard_device.push({str(EXAMPLES / "stepper.toml")!r})
            beltguard_device.remove("z")
            beltguard_measure("height", 3, "m", at_most=2)
            beltguard_measure("width", 1, "m", at_least=1)

        def test_link_trouble(beltguard_device):
            assert sorted(axis.name for axis in beltguard_device.status().axes) == ["x", "z"]
            beltguard_device.close()
            beltguard_device.status()

        def test_no_number(beltguard_measure):
            beltguard_measure("depth", None)
        """,
    )
    done = own_pytest(tmp_path, f"--beltguard-port={simulator.port}", "--junitxml=junit.xml")
    assert "2 failed, 1 error" in done.stdout, done.stdout
    assert 'name="width" value="1 m; limit: at least 1 m"' in (tmp_path / "junit.xml").read_text()
    assert stored_after_a_boot(simulator) == [StoredAxis.from_file(path)[0] for path in (SLIDE, VERTICAL)]
    backups = sorted((tmp_path / "hil-results").glob("backup-*/*/*.toml"))
    assert [path.read_bytes() for path in backups] == [SLIDE.read_bytes(), VERTICAL.read_bytes()]


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C cannot be sent to one group of processes")
def test_nothing_is_stored_again_after_ctrl_c(simulator, tmp_path):
    write_tests(
        tmp_path,
        """
        import time
        def test_mine(beltguard_rig):
            assert beltguard_rig.push().is_saved
            open("pushed", "w").close()
            time.sleep(60)
        """,
    )
    command = [
        sys.executable,
        "-m",
        "beltguard",
        "hil",
        "--port",
        simulator.port,
        "test_mine.py",
        "-k",
        "mine",
    ]
    with subprocess.Popen(
        command,
        cwd=tmp_path,
        stdout=subprocess.DEVNULL,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job ignores it
    ) as process:
        wait_for(tmp_path / "pushed")
        os.killpg(process.pid, signal.SIGINT)
    assert process.returncode == 130
    assert stored_after_a_boot(simulator) == []


def test_the_rigs_command_cuts_the_power(simulator, hil, tmp_path):
    relay = "import os, time\nopen('cut', 'w')\nwhile not os.path.exists('done'): time.sleep(0.02)"
    write_rig(tmp_path, simulator.port, relay)
    with ThreadPoolExecutor() as pool:
        running = pool.submit(hil, "--rig", "rig.toml", "-k", "test_axis_survives")
        wait_for(tmp_path / "cut")
        simulator.power_cycle()
        (tmp_path / "done").touch()
    run = running.result()
    assert (run.status, run.having("skipped")) == (0, {"test_axis_survives[reset]"}), run.out


@pytest.mark.parametrize(
    ("program", "message"), [("pass", "did not restart"), ("exit('no relay')", "status 1. no relay")]
)
def test_a_broken_command_is_trouble_with_the_rig(program, message, simulator, hil, tmp_path):
    write_rig(tmp_path, simulator.port, program)
    run = hil("--rig", "rig.toml", "-k", "test_axis_survives and power_cycle")
    assert (run.status, run.having("failure"), len(run.having("error"))) == (3, set(), 1)
    assert message in run.err
    assert stored_after_a_boot(simulator) == []


@pytest.mark.skipif(sys.platform == "win32", reason="needs a symbolic link to a pty")
def test_another_controller_on_the_port_is_left_alone(simulator, hil, tmp_path):
    with Simulator(test_mode=False) as machine:
        with connect(machine) as device:
            device.push(SLIDE)
        (tmp_path / "tty").symlink_to(simulator.port)
        write_rig(tmp_path, "./tty", f"import os; os.remove('tty'); os.symlink({machine.port!r}, 'tty')")
        run = hil("--rig", "rig.toml", "-k", "test_axis_survives and power_cycle")
        with connect(machine) as device:
            assert device.verify(SLIDE).matches
    assert run.status == 3
    assert "nothing was written" in run.err and "Traceback" not in run.out


@pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX shell")
class TestCommand:
    CHILD = "(until [ -e go ]; do sleep 0.02; done; touch done) &"

    def test_one_that_hangs_is_stopped_with_its_children(self, tmp_path):
        with pytest.raises(DeviceError, match=r"did not end in 0\.1 s"):
            run_command("reset", ["sh", "-c", f"{self.CHILD} wait"], tmp_path, timeout_s=0.1)
        (tmp_path / "go").touch()
        time.sleep(0.5)
        assert not (tmp_path / "done").exists()

    def test_one_may_leave_a_child_behind(self, tmp_path):
        try:
            run_command("reset", ["sh", "-c", self.CHILD], tmp_path)
        finally:
            (tmp_path / "go").touch()
        wait_for(tmp_path / "done")

    @pytest.mark.parametrize("name", ["INT", "TERM"])
    def test_an_interruption_waits_until_the_power_is_back(self, name, tmp_path):
        with pytest.raises(KeyboardInterrupt):
            run_command("power_cycle", ["sh", "-c", f"kill -{name} $PPID; sleep 0.1; touch on"], tmp_path)
        assert (tmp_path / "on").exists()


def test_a_rig_file_of_version_1_opens():
    rig = load_rig_file(Path(__file__).parents[1] / "formats/rig-1.toml")
    assert (rig.port, rig.baud, rig.axis, rig.boot_s) == ("/dev/ttyACM0", 460800, "axis-1-linear.toml", 20)
    assert rig.reset == ("mpremote", "connect", "/dev/ttyACM0", "reset")
    assert rig.power_cycle == ("uhubctl", "--location", "1-1", "--ports", "2", "--action", "cycle")


def test_a_command_is_split_without_a_shell(tmp_path):
    (tmp_path / "rig.toml").write_text(
        r"""port = 'COM3'""" + "\n" + r"""reset = '"C:\My Tools\r.exe" $HOME #1'"""
    )
    assert load_rig_file(tmp_path / "rig.toml").reset == (r"C:\My Tools\r.exe", "$HOME", "#1")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("baud = 9600", "port is missing"),
        ("port = 'sim'\npowercycle = 'x'", "Did you mean power_cycle"),
        ("port = 'sim'\nreset = 'off && on'", "no shell runs it"),
        ("port = 'sim'\nreset = 'say \"it'", "closing quotation"),
        ("port = 'sim'\nreset = []", "must be a command"),
        ("port = 'sim'\nreset = ['relay', 2]", "must be a command"),
        ("version = 2\nnew = 1", "Update beltguard"),
    ],
)
def test_mistakes_in_a_rig_file(text, message, tmp_path):
    (tmp_path / "rig.toml").write_text(text)
    with pytest.raises(InputError, match=message):
        load_rig_file(tmp_path / "rig.toml")
