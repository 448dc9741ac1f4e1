"""The firmware's test mode, on the simulator."""

import random
import struct
from contextlib import contextmanager

import pytest

from beltguard._axis import load_axis
from beltguard._device import Device, Flags, RefusedError
from beltguard._sim import Simulator
from beltguard_fw import _protocol as p
from beltguard_fw import _testmode_protocol as t
from beltguard_hil import _scenarios
from beltguard_hil._loop import run, run_on
from beltguard_hil.scratch import ScratchGuard
from support.axes import EXAMPLES
from support.bench import wait_for

SLIDE = EXAMPLES / "slide.toml"
COMMANDS = range(t.LOAD, t.FEED_STORED + 1)
START_MOVING = 100

# The axis ticks from within the controller's poll, as it would from a timer.
PROGRAM = """
import select, sys
from beltguard_fw import controller, link, testmode

def tick_and_poll():
    {before_tick}
    axis.guard.check(speed, 0, 0)
    poll()

def start_moving(request):
    global speed
    speed = 500
    return b""

requests = select.poll()
requests.register(sys.stdin, select.POLLIN)
machine, speed = controller.Controller(), 0
axis, line = machine.add_axis("x"), link.Link(machine)
poll, machine.poll = machine.poll, tick_and_poll
machine.declare_safe()
line.extend({start_moving}, start_moving)
testmode.TestMode(line)
while True:
    line.poll()
    if speed:
        open("back", "w").close()
"""


@contextmanager
def running(folder, before_tick):
    """PROGRAM, in the middle of a run."""
    (folder / "main.py").write_text(PROGRAM.format(before_tick=before_tick, start_moving=START_MOVING))
    with Simulator(folder) as simulator, Device(simulator.port, timeout_s=20) as device:
        guard = ScratchGuard(device)
        guard.load(load_axis(SLIDE))
        guard.start([(0, 0, 0)], 60_000, 1000)
        assert guard.progress().ticks_left
        yield device, guard


@pytest.fixture
def bench():
    with Simulator() as simulator, Device(simulator.port, timeout_s=20) as device:
        guard = ScratchGuard(device)
        guard.load(load_axis(SLIDE))
        yield simulator, device, guard


def test_it_is_off_unless_the_application_makes_it():
    with Simulator(test_mode=False) as simulator, Device(simulator.port, timeout_s=20) as device:
        assert not device.status().is_test_mode
        for command in COMMANDS:
            with pytest.raises(RefusedError) as refusal:
                device.request(command)
            assert refusal.value.reason == "unknown_command"


def test_fed_values_never_reach_an_axis(bench):
    _, device, guard = bench
    device.push(SLIDE)
    assert guard.feed([(2000, 10**6, 10**6)] * 30)[-1].trip & Flags.TORQUE
    guard.start([(9000, 10**6, 0)], 100)
    list(guard.watch())
    with pytest.raises(RefusedError, match="no axis 'hil-scratch'"):
        guard.feed_stored([(0, 10**6, 0)] * 30)
    axis = device.status().axes[0]
    assert (axis.trip, axis.overloaded_ticks["any"], axis.is_moving) == (0, 0, False)
    assert axis.peak_utilisation < 0.01


def test_a_run_is_refused_or_broken_off_while_the_machine_is_in_use(bench):
    simulator, device, guard = bench
    simulator.declare_safe(False)
    simulator.lock(False)  # the program has had a turn since
    for command in (
        lambda: guard.start([(0, 0, 0)], 10),
        lambda: guard.time_ticks([(0, 0, 0)]),
        guard.heap_bytes,
        guard.time_steps,
        lambda: guard.feed_stored([(0, 0, 0)]),
    ):
        with pytest.raises(RefusedError, match="declare_safe"):
            command()
    device.push(SLIDE)
    simulator.declare_safe(True)
    simulator.hold(speed=100)
    wait_for(lambda: device.status().axes[0].is_moving)
    with pytest.raises(RefusedError, match="an axis moves"):
        guard.start([(0, 0, 0)], 10)


def test_an_axis_that_starts_to_move_gives_the_application_its_loop_back(tmp_path):
    with running(tmp_path, before_tick="pass") as (device, _):
        assert not (tmp_path / "back").exists()
        device.request(START_MOVING)
        wait_for((tmp_path / "back").exists, "the application's loop")


def test_the_poll_that_first_sees_motion_already_reports_the_run_as_broken_off(tmp_path):
    with running(tmp_path, before_tick="if speed: requests.poll()") as (device, guard):
        device.request(START_MOVING)
        with pytest.raises(RefusedError, match="broken off"):
            guard.progress()


def test_malformed_requests_are_refused_and_never_fail(bench):
    _, device, guard = bench
    chance, reasons = random.Random(1), set()
    for _ in range(400):
        command = chance.choice(COMMANDS[1:])
        try:
            device.request(command, chance.randbytes(chance.choice([0, 1, 3, 4, 12, 13, 18, 150])))
        except RefusedError as refusal:
            reasons.add(refusal.reason)
    for request in (b"", struct.pack(t.LOAD_REQUEST, 5000, 0), struct.pack(t.LOAD_REQUEST, 9, 4) + b"x"):
        with pytest.raises(RefusedError, match="malformed"):
            device.request(t.LOAD, request)
    with pytest.raises(RefusedError, match="malformed"):
        guard.check(1 << 30, 0, 0)
    assert "bad_request" in reasons and "failed" not in reasons
    assert device.request(p.ECHO, b"alive") == b"alive"


def test_batches_give_the_very_trace_of_lockstep(bench):
    _, _, guard = bench
    axis = load_axis(SLIDE)
    lockstep = run(_scenarios.crash, axis, guard)
    assert lockstep.steps[-1].trip
    assert run_on(guard, _scenarios.crash, axis) == (lockstep, lockstep)
