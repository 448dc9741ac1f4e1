"""What the simulator gives a program of a board, and what `install --main` says of the program."""

import pytest
import serial

from beltguard import Device, Simulator, install_firmware
from support.axes import EXAMPLES
from support.bench import wait_for
from support.engines import require_micropython

TIMED_PROGRAM = """
import micropython, time
from machine import Timer, WDT
from parts import ticks
from beltguard_fw.controller import Controller
from beltguard_fw.link import Link

def tick(_):
    ticks[0] += 1

micropython.alloc_emergency_exception_buf(100)
link, watchdog = Link(Controller()), WDT(timeout=2000)
link.extend(96, lambda _: b"%d %d" % (ticks[0], time.ticks_diff(time.ticks_ms(), started_ms)))
timer, started_ms = Timer(-1, freq=1000, callback=tick, hard=True), time.ticks_ms()
while True:
    link.poll()
    watchdog.feed()
    time.sleep_ms(1)
"""


@pytest.fixture
def board():
    require_micropython()
    with Simulator() as simulator:
        yield simulator


def printed(board, program, last_line):
    """What a main.py prints from its boot on."""
    with serial.serial_for_url(board.port, timeout=30) as port:
        (board.state / "main.py").write_text(program)
        board.power_cycle()
        text = port.read_until(last_line.encode()).decode()
    assert text.endswith(last_line)
    return text


def test_an_installed_program_has_a_timer_that_keeps_the_boards_time(board, tmp_path):
    (tmp_path / "program.py").write_text(TIMED_PROGRAM)
    (tmp_path / "parts.py").write_text("ticks = [0]")
    for _ in range(2):  # the second has to stop a program with a watchdog
        result = install_firmware(board.port, main=tmp_path / "program.py")
        assert (result.program_state, result.program_files) == ("answers", ("main.py", "parts.py"))
    with Device(board.port, timeout_s=20) as device:
        wait_for(lambda: int(device.request(96).split()[0]) > 100)
        ticks, elapsed_ms = map(int, device.request(96).split())
    assert ticks == pytest.approx(elapsed_ms, abs=22)  # the clock may leave out a pause between the two


def test_a_timer_breaks_into_a_busy_loop_and_a_hard_one_cannot_allocate(board):
    program = """
from machine import Timer
soft, hard = [], []
Timer(0, period=2, callback=lambda _: soft.append([1]))
Timer(1, period=1, callback=lambda _: hard.append([1]), hard=True)
while len(soft) < 5:
    pass
print("hard", len(hard), "end")
"""
    text = printed(board, program, "end")
    assert (text.count("MemoryError"), "hard 0" in text) == (1, True)


def test_the_watchdog_resets_a_board_that_stops_feeding_it(board):
    program = """
import machine, time
if machine.reset_cause() == machine.WDT_RESET:
    print("bitten")
else:
    watchdog = machine.WDT(timeout=150)
    for _ in range(60):
        time.sleep_ms(5)
        watchdog.feed()
    print("fed")
    time.sleep(60)
"""
    assert "fed" in printed(board, program, "bitten")


def test_install_shows_the_traceback_of_a_program_that_dies(cli, board, tmp_path):
    (tmp_path / "program.py").write_text("import no_such_driver\n")
    result = cli("install", "--port", board.port, "--main", tmp_path / "program.py")
    assert (result.status, result.out) == (3, "")
    assert 'File "main.py", line 1' in result.err
    assert "ImportError: no module named 'no_such_driver'" in result.err

    (tmp_path / "program.py").write_text("print('mended')\n")
    assert cli("install", "--port", board.port, "--main", tmp_path / "program.py", "--replace").status == 0


@pytest.mark.parametrize("name", ["stepper", "vertical"])
def test_the_simulated_machine_rings_only_after_plain_steps(board, name):
    def peak_of(**move):
        board.move(moves=2, **move)
        wait_for(lambda: board._call("is_at_rest"))
        return device.status().axes[0].peak_utilisation

    with Device(board.port, timeout_s=20) as device:
        device.push(EXAMPLES / f"{name}.toml")
        assert peak_of(load=0.5) == pytest.approx(0.5, abs=0.06)
        assert 0.6 < peak_of(shape="planned") <= 1
        assert peak_of(load=0.9, shape="steps") > 1
