"""The stored axis and a trip across resets and power cuts. These are the only tests that write to flash."""

import contextlib
from dataclasses import replace

import pytest

from beltguard import Axis, LinkError, RefusedError, StoredAxis, compile_axis
from beltguard.bench import SCRATCH_NAME, Tick
from beltguard_hil._model import Model, counts
from beltguard_hil._twin import variant
from beltguard_hil.measure import Measure
from beltguard_hil.rig import Rig

_SAVE_WAIT_S = 20
_TRIP_TICKS = 4


@pytest.fixture
def stored(rig: Rig) -> StoredAxis:
    return rig.stored_axis


@pytest.fixture
def changed(stored: StoredAxis, axis: Axis) -> StoredAxis:
    """The same limits, in a record that differs from end to end."""
    image = compile_axis(variant(axis, warn_at=0.5 if axis.guard.warn_at > 0.6 else 0.8)).image
    return replace(
        stored,
        image=image,
        axis_file=b"# A test's copy, whose image has another warn_at.\n" + stored.axis_file,
    )


@pytest.mark.parametrize("restart", ["reset", "power_cycle"])
def test_axis_survives(restart: str, stored: StoredAxis, rig: Rig, measure: Measure) -> None:
    """A pushed axis is there after a restart, byte for byte."""
    rig.require(restart)
    _push(rig, stored)
    getattr(rig, restart)()
    _judge(rig, [stored], measure)


@pytest.mark.parametrize("restart", ["reset", "power_cycle"])
def test_trip_survives(restart: str, stored: StoredAxis, axis: Axis, rig: Rig, measure: Measure) -> None:
    """A trip is still latched after a restart, with its record, until it is reset.

    It happens on an axis of the rig's own, so that no record of the application's is lost.
    """
    rig.require(restart)
    if not rig.device.status().is_open_to_new_axes:
        pytest.skip("the controller's program takes no new axis. The bench program does")
    quick = variant(axis, trip_after_ms=1000 * _TRIP_TICKS / axis.guard.tick_hz, trip_on_clamp=True)
    _push(rig, replace(stored, name=SCRATCH_NAME, image=compile_axis(quick).image))
    rig.device.reset(SCRATCH_NAME)  # a run that was broken off may have left it tripped
    try:
        rig.guard.feed_stored([Tick(0, counts(1.5 * Model(axis).torque_limit(0)))] * 2 * _TRIP_TICKS)
    except RefusedError as error:
        if error.reason != "unknown_command":
            raise
        pytest.skip(str(error))
    before = rig.device.trips(SCRATCH_NAME)
    _wait_until_saved(rig)
    getattr(rig, restart)()
    after = rig.device.trips(SCRATCH_NAME)
    measure("latched trips", sum(trip.is_latched for trip in after), at_least=1)
    measure("ticks in the record", sum(len(trip.samples) for trip in after), at_least=_TRIP_TICKS)
    measure("records that have changed", after != before, at_most=0)

    rig.device.reset(SCRATCH_NAME)
    _wait_until_saved(rig)
    getattr(rig, restart)()
    kept = [replace(trip, is_latched=False) for trip in before]
    measure(
        "trips that a reset has not cleared, or has lost", rig.device.trips(SCRATCH_NAME) != kept, at_most=0
    )


def test_damaged_push(stored: StoredAxis, changed: StoredAxis, rig: Rig, measure: Measure) -> None:
    """A push whose image has a wrong bit is refused, and the old axis stays."""
    _push(rig, stored)
    image = changed.image[:-1] + bytes([changed.image[-1] ^ 1])
    try:
        rig.device.push_stored(replace(changed, image=image))
    except RefusedError as error:
        if error.reason != "bad_image":
            raise
    _judge(rig, [stored], measure)


@pytest.mark.parametrize("moment", ["transfer", "save"])
def test_power_cut_during(
    moment: str, stored: StoredAxis, changed: StoredAxis, rig: Rig, measure: Measure
) -> None:
    """The power fails while a new axis is sent, or as it is saved. The next boot has either, whole."""
    rig.require("power_cycle")
    _push(rig, stored)
    if moment == "transfer":
        rig.device.push_partly(changed, 0.5)
        rig.power_cycle()
        _judge(rig, [stored], measure)
        return

    if rig.simulator:
        measure.note("The simulator's power fails halfway through the write.")
        rig.simulator.cut_power_after(len(changed.pack()) // 2)
    else:
        measure.note(
            "The power fails as soon after the commit as the rig's command acts, which may miss the write."
        )
    rig.device.push_partly(changed, 1)
    if rig.simulator:
        with contextlib.suppress(LinkError):  # the cut ends the session
            rig.device.wait_until_saved(_SAVE_WAIT_S)
        rig.device.reconnect()
    rig.power_cycle()
    _judge(rig, [stored, changed], measure)


def _push(rig: Rig, stored: StoredAxis) -> None:
    rig.push(stored)
    _wait_until_saved(rig)


def _wait_until_saved(rig: Rig) -> None:
    if warning := rig.device.wait_until_saved(_SAVE_WAIT_S).unsaved_warning():
        pytest.fail(warning, pytrace=False)


def _judge(rig: Rig, allowed: list[StoredAxis], measure: Measure) -> None:
    name = allowed[0].name
    images = [image for axis in rig.device.status().axes for image in axis.images if image.name == name]
    is_whole = bool(images) and images[0].state == "valid" and rig.device.pull(name) in allowed
    measure("whole axes found", is_whole, at_least=1)
