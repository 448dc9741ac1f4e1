"""The firmware's examples, on real MicroPython, with a stand-in for the `machine` module."""

import shutil

import pytest

from beltguard import Device, Simulator
from support.axes import EXAMPLES
from support.bench import wait_for
from support.engines import require_micropython, run_unix

PROGRAMS = EXAMPLES.parent / "firmware/examples"

# The timer fires between two polls of the link, with the heap locked as in a hard interrupt.
MACHINE = """
import sys, time, micropython
from beltguard_fw.link import Link

class machine:
    class Timer:
        def __init__(self, number, freq, callback, hard):
            poll, due = Link.poll, time.ticks_us()

            def poll_after_ticks(link):
                nonlocal due
                if time.ticks_diff(time.ticks_us(), due) >= 0:
                    due = time.ticks_add(due, 1_000_000 // freq)
                    micropython.heap_lock()
                    callback(self)
                    micropython.heap_unlock()
                poll(link)

            Link.poll = poll_after_ticks

        def deinit(self):
            pass

    def UART(number, baud):
        return None  # the simulator has only its REPL's port

sys.modules["machine"] = machine
"""


@pytest.mark.parametrize(
    ("program", "axis_file", "cruise_rpm", "weak_belt"),
    [
        ("servo_timer.py", "slide.toml", 1450, ("mass_kg = 50", "mass_kg = 5")),
        ("rotary_drive.py", "rotary.toml", 1300, ("pretension_n = 700", "pretension_n = 150")),
    ],
)
def test_a_drive_runs_once_pushed_and_stops_on_a_trip(tmp_path, program, axis_file, cruise_rpm, weak_belt):
    require_micropython()
    shutil.copy(PROGRAMS / "drive.py", tmp_path)
    source = (PROGRAMS / program).read_text(encoding="utf-8")
    source = source.replace("micropython.alloc_emergency_exception_buf", "int")  # the unix port has none
    (tmp_path / "main.py").write_text(MACHINE + source, encoding="utf-8")
    wrong_file = tmp_path / "wrong.toml"
    wrong_file.write_text((EXAMPLES / axis_file).read_text().replace(*weak_belt))

    for path, trips in ((EXAMPLES / axis_file, False), (wrong_file, True)):
        shutil.rmtree(tmp_path / "beltguard", ignore_errors=True)
        with Simulator(tmp_path) as simulator, Device(simulator.port, timeout_s=20) as device:
            device.push(path)

            def axis():
                return device.status().axes[0]

            if trips:
                wait_for(lambda: axis().trip and not device.status().is_unsaved, "the stop after a trip")
                assert not axis().is_moving
            else:
                wait_for(lambda: axis().sample and axis().sample.speed_rpm > cruise_rpm, "cruising")
                assert axis().overloaded_ticks["any"] == 0


def test_the_stepper_planner_uses_the_whole_limit_and_no_more(cli, tmp_path):
    assert cli("compile", EXAMPLES / "stepper.toml", "-o", tmp_path / "stepper_axis.py").status == 0
    shutil.copy(PROGRAMS / "stepper_planner.py", tmp_path)
    script = "from stepper_planner import guard, reached; print(reached, guard.peak(), guard.overloads())"
    reached, peak, overloads = map(int, run_unix(script, tmp_path).splitlines()[-1].split())
    assert (reached, overloads) == (20_000, 0)
    assert 970 <= peak <= 1000
