"""A power cut at any byte of a save leaves the old axis or the new one, whole."""

import json

import pytest

from beltguard import LinkError, StoredAxis
from support.bench import inspect, push_and_save, settle, wait_for, write_axis
from support.engines import run_unix

SLOT_OVERHEAD_BYTES = 15


def save_with_cut(simulator, device, stored, after_bytes):
    """Returns whether the power failed."""
    simulator._call("skip_ms", 600)
    simulator._call("cut_power_after", after_bytes)
    try:
        device.push_stored(stored)
        wait_for(lambda: not device.status().is_unsaved)
    except LinkError as error:
        assert "restarted" in str(error)
        device.reconnect()
        return True
    simulator._call("cut_power_after", None)
    return False


@pytest.mark.parametrize("earlier_saves", [0, 1], ids=["into a new file", "over an older file"])
def test_a_cut_at_every_byte(simulator, device, tmp_path, axis_file, earlier_saves):
    for _ in range(earlier_saves):
        push_and_save(simulator, device, write_axis(tmp_path, "older.toml", belt={"pretension_n": 500}))
        push_and_save(simulator, device, axis_file)
    old, _ = StoredAxis.from_file(axis_file)
    new, _ = StoredAxis.from_file(write_axis(tmp_path, "new.toml", belt={"pretension_n": 1000}))
    folder = simulator.state / "beltguard"
    flash = {path: path.read_bytes() for path in folder.iterdir()}
    size = len(new.pack()) + SLOT_OVERHEAD_BYTES

    # At every byte of the first file. Once that is whole, the new axis counts.
    for cut_at in (*range(size + 20), 2 * size - 1):
        assert save_with_cut(simulator, device, new, cut_at)
        assert device.pull() == (old if cut_at < size else new), cut_at
        assert device.status().axes[0].is_ready
        for path in folder.iterdir():
            path.write_bytes(flash[path]) if path in flash else path.unlink()

    assert not save_with_cut(simulator, device, new, 2 * size)
    simulator.power_cycle()
    settle(simulator)
    device.reconnect()
    assert device.pull() == new


@pytest.mark.parametrize("filler", [b"\x00", b"\xff", None], ids=["zeroed", "erased", "stale"])
def test_fat_may_leave_a_file_at_full_length_with_its_tail_unwritten(
    simulator, device, tmp_path, axis_file, filler
):
    old = device.pull()
    first, second = (simulator.state / "beltguard").iterdir()
    stale = first.read_bytes()
    push_and_save(simulator, device, write_axis(tmp_path, belt={"pretension_n": 1000}))
    first.write_bytes(stale)
    whole = second.read_bytes()
    second.write_bytes(
        (whole[:300] + (filler * len(whole) if filler else first.read_bytes()[300:]))[: len(whole)]
    )
    simulator.power_cycle()
    assert inspect(simulator)["is_ready"]
    device.reconnect()
    assert device.pull() == old


def test_a_cut_while_saving_a_reset_leaves_the_trip_latched(simulator, device):
    simulator.hold("x", torque=200_000)
    wait_for(lambda: device.trips())
    settle(simulator)
    wait_for(lambda: not device.status().is_unsaved)
    for cut_at in range(6 + SLOT_OVERHEAD_BYTES):
        simulator._call("skip_ms", 600)
        simulator._call("cut_power_after", cut_at)
        with pytest.raises(LinkError, match="restarted"):
            device.reset()
        device.reconnect()
        assert device.status().axes[0].trip


def test_a_cut_at_every_block_of_the_real_file_systems(tmp_path):
    for outcomes in json.loads(run_unix("import block_cuts", tmp_path)).values():
        assert len(outcomes) > 4
        assert (outcomes[0], outcomes[-1], set(outcomes)) == ("old", "new", {"old", "new"})
