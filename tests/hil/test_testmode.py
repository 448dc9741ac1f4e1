"""The firmware's test mode, on the simulator."""

import random
import struct
import time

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

SLIDE = EXAMPLES / "slide.toml"
COMMANDS = range(t.LOAD, t.PROGRESS + 1)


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
    ):
        with pytest.raises(RefusedError, match="declare_safe"):
            command()
    device.push(SLIDE)
    simulator.declare_safe(True)
    simulator.hold(speed=100)
    while not device.status().axes[0].is_moving:
        time.sleep(0.01)
    with pytest.raises(RefusedError, match="an axis moves"):
        guard.start([(0, 0, 0)], 10)


def test_an_axis_that_starts_to_move_ends_a_run(tmp_path):
    """The axis ticks from within the controller's poll, as it would from a timer."""
    (tmp_path / "main.py").write_text(
        "from beltguard_fw import controller, link, testmode\n"
        "machine = controller.Controller()\n"
        "axis, line, speed, poll = machine.add_axis('x'), link.Link(machine), [0], machine.poll\n"
        "machine.poll = lambda: (axis.guard.check(speed[0], 0, 0), poll())\n"
        "machine.declare_safe()\n"
        "line.extend(100, lambda request: speed.insert(0, 500) or b'')\n"
        "testmode.TestMode(line)\n"
        "while True: line.poll()\n"
    )
    with Simulator(tmp_path) as simulator, Device(simulator.port, timeout_s=20) as device:
        guard = ScratchGuard(device)
        guard.load(load_axis(SLIDE))
        guard.start([(0, 0, 0)], 60_000, 1000)
        assert guard.progress().ticks_left
        device.request(100)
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
    lockstep = run(_scenarios.too_hard_move, axis, guard.check)
    assert lockstep.verdicts[-1].trip
    assert run_on(guard, _scenarios.too_hard_move, axis) == lockstep
