"""The stored axis across resets and power cuts. These are the only tests that write to flash."""

import contextlib
from dataclasses import replace

import pytest

from beltguard import Axis, LinkError, RefusedError, StoredAxis, compile_axis
from beltguard_hil._twin import variant
from beltguard_hil.measure import Measure
from beltguard_hil.rig import Rig

_SAVE_WAIT_S = 20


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
    if warning := rig.device.wait_until_saved(_SAVE_WAIT_S).unsaved_warning():
        pytest.fail(warning, pytrace=False)


def _judge(rig: Rig, allowed: list[StoredAxis], measure: Measure) -> None:
    name = allowed[0].name
    images = [image for axis in rig.device.status().axes for image in axis.images if image.name == name]
    is_whole = bool(images) and images[0].state == "valid" and rig.device.pull(name) in allowed
    measure("whole axes found", is_whole, at_least=1)
