"""A simulated controller with a device connected, and axis files to push to it."""

import time

from beltguard_fw import TORQUE
from support.axes import slide_spec
from support.axis_files import axis_text

TRIP_TICKS = 20  # of the example slide


def write_axis(folder, file="axis.toml", **changes):
    path = folder / file
    path.write_text(axis_text(slide_spec(**changes)), encoding="utf-8")
    return path


def wait_for(condition, what="the condition"):
    """The limit only ends a test that would hang."""
    deadline = time.monotonic() + 30
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.005)
    return result


def inspect(simulator, axis="x"):
    return simulator._call("inspect", axis)


def settle(simulator):
    """Let the axes stop, and more than half a second of the controller's time pass."""
    simulator.stop()
    wait_for(lambda: simulator._call("is_at_rest"))
    simulator._call("skip_ms", 600)


def push_and_save(simulator, device, path, **options):
    settle(simulator)
    result = device.push(path, **options)
    settle(simulator)
    wait_for(lambda: not device.status().is_unsaved, "the save")
    return result


def assert_trips_on_its_tick(simulator, axis="x"):
    """Over the side channel, so that it works whatever state the link is in."""
    assert not inspect(simulator, axis)["trip"]
    simulator.hold(axis, speed=1000, torque=90_000)
    state = wait_for(lambda: (state := inspect(simulator, axis))["trip"] and state, "the trip")
    assert state["trip"] & TORQUE
    assert state["held_ticks_to_trip"] == TRIP_TICKS
