"""What `monitor` draws, what `record` blames for lost rows, and how requests are paced."""

import io
import time

import pytest
from rich.console import Console

from beltguard import Device, Simulator, identify, load_axis, record
from beltguard._cli.live_chart import LiveChart
from beltguard._device import ports
from beltguard_fw._protocol import STATUS
from support.axes import EXAMPLES
from support.bench import push_and_save, wait_for

# The axis ticks in bursts that are longer than its ring, as when the main loop is starved.
BUSY_PROGRAM = """
import time
from beltguard_fw.controller import Controller
from beltguard_fw.link import Link

controller = Controller()
guard, link = controller.add_axis("x", ring_ticks=16).guard, Link(controller, bytes_per_poll=256)
while True:
    for _ in range(40):
        guard.check(0, 0, 0)
    time.sleep_ms(10)
    link.poll()
"""


def drawn(chart):
    console = Console(file=io.StringIO(), width=80)
    console.print(chart)
    return console.file.getvalue()


def test_the_chart_keeps_a_peak_and_marks_the_trip(simulator, device):
    def shows(text):
        chart.update(device.status())
        return text in drawn(chart)

    simulator.hold("x", torque=47_750)
    with LiveChart(device, None) as chart:
        wait_for(lambda: shows("peak 50%"))
        assert "trip" not in drawn(chart)
        simulator.hold("x", torque=143_240)
        wait_for(lambda: shows("trip▼") and shows("peak 150%"))
        simulator.stop()
        wait_for(lambda: shows("peak 150%") and not chart._samples[-1].utilisation > 0.1)
    assert "100% ┤" in drawn(chart) and max(map(len, drawn(chart).splitlines())) <= 80


def test_monitor_names_an_unknown_axis(cli, port):
    result = cli("monitor", "q", "--port", port)
    assert (result.status, "no axis 'q'" in result.err) == (2, True)


def test_record_blames_a_busy_controller_and_not_the_line(cli, axis_file, tmp_path):
    (tmp_path / "main.py").write_text(BUSY_PROGRAM)
    with Simulator(tmp_path) as simulator:
        with Device(simulator.port, timeout_s=20) as device:
            device.push(axis_file)
        options = "--port", simulator.port, "--baud", 1_000_000, "--seconds", 4, "--json"
        result = cli("record", "-o", tmp_path / "run.csv", *options)
    assert result.json["lost_to"] == "controller"
    assert "too busy" in result.err and "--baud" not in result.err


def test_record_blames_a_full_line(axis_file, tmp_path):
    with Simulator(baud=57600) as simulator, Device(simulator.port, 57600, timeout_s=20) as device:
        push_and_save(simulator, device, axis_file)
        assert record(device, tmp_path / "run.csv", seconds=1.5).lost_to == "line"


def test_requests_to_a_slow_controller_stop_being_repeated(simulator, device):
    def slowly(data):
        for frame in data.split(b"}")[:-1]:
            time.sleep(0.3)
            yield frame + b"}"

    simulator._relay.to_board = slowly
    retries = []
    for _ in range(5):
        before = device._session.retries
        device.request(STATUS)
        retries.append(device._session.retries - before)
    assert retries[0] and not retries[-1]


@pytest.mark.parametrize("name", ["com3", "COM3", r"\\.\com3"])
def test_a_windows_port_has_its_listed_name_however_it_is_typed(name, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(ports.os, "name", "nt")
        listed = ports.listed_name(name)
    assert listed == "COM3"


def test_a_record_of_a_simulated_gear_gives_the_files_mass(start, tmp_path):
    axis = load_axis(path := EXAMPLES / "vertical.toml")
    simulator, device = start()
    device.push(path)
    simulator.move(axis.name)
    record(device, tmp_path / "run.csv", seconds=1.2)
    assert identify(axis, tmp_path / "run.csv").mass_kg == pytest.approx(axis.mechanics.mass_kg, rel=0.02)
