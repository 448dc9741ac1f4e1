"""Pushing, storing and selecting axes, and when the controller refuses to."""

import struct
import zlib

import pytest

import beltguard_fw
from beltguard import DeviceError, InputError, RefusedError, StoredAxis
from beltguard.catalog import find_belt
from beltguard_fw import _protocol as p
from support.bench import inspect, push_and_save, settle, wait_for, write_axis

LOOSE = {"pretension_n": 1000}
TIGHT_MNM, LOOSE_MNM = 95_492, 38_197  # the limits at standstill
COARSE = {"torque_nm": 0.01}


def refusal(action, *arguments):
    with pytest.raises(RefusedError) as error:
        action(*arguments)
    return error.value.reason


def reboot(simulator, device):
    simulator.power_cycle()
    settle(simulator)
    device.reconnect()


def test_hello_names_the_firmware_and_its_axes(device):
    hello = device.reconnect()
    assert (hello.protocol_version, hello.firmware_version) == (1, beltguard_fw.__version__)
    assert (hello.tick_kind, hello.axes, hello.is_simulator) == ("viper", ("x",), True)
    assert hello.interpreter.startswith("micropython 1.")


def test_a_push_takes_effect_and_survives_a_power_cycle(simulator, device, axis_file, tmp_path):
    loose = write_axis(tmp_path, "loose.toml", belt=LOOSE)
    result = push_and_save(simulator, device, loose)
    assert result.old_image == StoredAxis.from_file(axis_file)[0].image
    assert inspect(simulator)["torque_limit"] == LOOSE_MNM
    reboot(simulator, device)
    assert inspect(simulator)["torque_limit"] == LOOSE_MNM
    assert device.verify(loose).matches
    assert not device.verify(axis_file).matches


def test_pull_returns_the_file_byte_for_byte(simulator, device, axis_file):
    axis_file.write_bytes(("# Förderband ²\n" + axis_file.read_text()).replace("\n", "\r\n").encode("utf-16"))
    result = device.verify(axis_file)
    assert (result.matches, result.is_same_text) == (True, False)
    push_and_save(simulator, device, axis_file)
    reboot(simulator, device)
    assert device.pull().axis_file == axis_file.read_bytes()


def test_a_users_belt_file_travels_with_the_axis(device, tmp_path):
    (tmp_path / "belts").mkdir()
    (tmp_path / "belts/mine.toml").write_bytes(find_belt("breco-m/AT10").path.read_bytes())
    device.push(write_axis(tmp_path, belt={"type": "belts/mine.toml"}))
    (tmp_path / "elsewhere").mkdir()
    device.pull("x").write(tmp_path / "elsewhere/x.toml")
    result = device.verify(tmp_path / "elsewhere/x.toml")
    assert result.matches
    assert result.is_same_text


@pytest.mark.parametrize("belt_path", ["../up.toml", "/etc/up.toml", "C:\\belts\\up.toml"])
def test_a_pulled_belt_file_stays_beside_its_axis(tmp_path, belt_path):
    written = StoredAxis("x", b"", b"axis", belt_path, b"belt").write(tmp_path / "x.toml")
    assert written == [tmp_path / "x.toml", tmp_path / "up.toml"]


def test_changes_are_refused_while_the_axis_moves(simulator, device, tmp_path):
    simulator.hold("x", speed=50)
    wait_for(lambda: device.status().axes[0].is_moving)
    assert refusal(device.push, write_axis(tmp_path, belt=LOOSE)) == "moving"
    assert refusal(device.reset) == refusal(device.remove, "x") == "moving"
    assert inspect(simulator)["torque_limit"] == TIGHT_MNM


def test_changes_are_refused_while_locked(simulator, device, tmp_path):
    loose = write_axis(tmp_path, belt=LOOSE)
    simulator.lock()
    assert refusal(device.push, loose) == refusal(device.reset) == refusal(device.remove, "x") == "locked"
    assert refusal(lambda: device.push(loose, force=True)) == "locked"
    simulator.lock(False)
    device.push(loose)
    assert inspect(simulator)["torque_limit"] == LOOSE_MNM


def test_flash_waits_for_the_application(simulator, device, tmp_path):
    simulator.declare_safe(False)
    result = device.push(write_axis(tmp_path, belt=LOOSE))
    assert not result.is_saved
    assert "UNSAVED" in result.warnings[-1]
    settle(simulator)
    assert "the push of 'x'" in device.status().warnings()[-1]
    assert inspect(simulator)["torque_limit"] == LOOSE_MNM
    reboot(simulator, device)
    assert inspect(simulator)["torque_limit"] == TIGHT_MNM


def test_flash_waits_for_every_axis_even_when_declared_safe(simulator, device, tmp_path):
    push_and_save(simulator, device, write_axis(tmp_path, name="y"))
    simulator.declare_safe(True)
    simulator.hold("y", speed=2)
    wait_for(lambda: device.status().axes[1].is_moving)
    assert not device.push(write_axis(tmp_path, belt=LOOSE)).is_saved
    simulator._call("skip_ms", 600)
    assert device.status().is_unsaved
    settle(simulator)
    wait_for(lambda: not device.status().is_unsaved)


def test_a_failed_write_is_reported_and_retried(start, axis_file, tmp_path):
    simulator, device = start()
    (simulator.state / "beltguard").write_text("a file where the folder should be")
    settle(simulator)
    assert "flash write failed" in device.push(axis_file).warnings[-1]
    (simulator.state / "beltguard").unlink()
    simulator._call("skip_ms", 6000)
    wait_for(lambda: not device.status().is_unsaved)
    assert device.status().save_error is None


def test_a_change_of_units_needs_force(simulator, device, tmp_path):
    coarse = write_axis(tmp_path, units=COARSE)
    with pytest.raises(RefusedError, match=r"0\.001 Nm.*--force"):
        device.push(coarse)
    device.push(coarse, force=True)
    assert inspect(simulator)["torque_limit"] == TIGHT_MNM // 10


def test_declared_units_decide(start, axis_file, tmp_path):
    flash, coarse = tmp_path / "flash", write_axis(tmp_path, "coarse.toml", units=COARSE)
    simulator, device = start(flash, axes=[{"name": "x", "units": (1, 1, 0.001)}])
    assert refusal(device.push, coarse) == "units_differ"
    push_and_save(simulator, device, axis_file)
    simulator.close()

    # The application now counts differently: the stored image would allow ten times the torque.
    simulator, device = start(flash, axes=[{"name": "x", "units": (1, 1, 0.01)}])
    assert device.status().axes[0].image.state == "wrong_units"
    assert inspect(simulator)["torque_limit"] == 0
    push_and_save(simulator, device, coarse)
    push_and_save(simulator, device, axis_file, force=True)
    reboot(simulator, device)
    assert inspect(simulator)["is_ready"]


def test_without_an_image_there_is_no_torque_and_a_reason(start, axis_file):
    simulator, device = start(axes=[{"name": "x"}])
    state = inspect(simulator)
    assert (state["is_ready"], state["problem"], state["torque_limit"]) == (
        False,
        "no image has been pushed",
        0,
    )
    assert "allows no torque" in device.status().warnings()[0]
    with pytest.raises(DeviceError, match="holds no file"):
        device.pull()

    push_and_save(simulator, device, axis_file)
    assert inspect(simulator)["is_ready"]
    for slot in (simulator.state / "beltguard").iterdir():
        slot.write_bytes(slot.read_bytes().replace(b"BG", b"BH"))
    reboot(simulator, device)
    assert inspect(simulator)["problem"] == "the stored image is damaged"


def test_an_application_names_its_axes(start, tmp_path):
    _, device = start(axes=[{"name": "x"}, {"name": "lift"}])
    with pytest.raises(InputError, match="no axis 'z'; it has 'x', 'lift'"):
        device.push(write_axis(tmp_path, name="z"))
    with pytest.raises(InputError, match="name the axis"):
        device.reset()


def test_eight_axes_and_no_more(simulator, device, tmp_path):
    names = ["X", "a/../b", "Förder band", "{}", "5", "6", "7"]
    for name in names:
        push_and_save(simulator, device, write_axis(tmp_path, name=name))
    ninth = write_axis(tmp_path, name="ninth")
    assert refusal(device.push, ninth) == "full"
    reboot(simulator, device)
    assert sorted(device.hello.axes) == sorted(["x", *names])
    device.remove("5")
    push_and_save(simulator, device, ninth)
    reboot(simulator, device)
    assert {"5", "ninth"} & set(device.hello.axes) == {"ninth"}


def test_the_application_selects_among_images(start, tmp_path):
    simulator, device = start(axes=[{"name": "x", "images": ("empty", "loaded")}])
    device.push(write_axis(tmp_path, name="empty"))
    assert not simulator._call("select", "x", "loaded")
    loaded = write_axis(tmp_path, name="loaded", belt=LOOSE)
    device.push(loaded)
    assert inspect(simulator)["torque_limit"] == TIGHT_MNM
    assert not device.verify(loaded).is_selected
    assert simulator._call("select", "x", "loaded")
    assert inspect(simulator)["torque_limit"] == LOOSE_MNM
    assert device.status().axes[0].image.name == "loaded"


def test_a_partial_or_damaged_push_changes_nothing(simulator, device, tmp_path):
    stored, _ = StoredAxis.from_file(write_axis(tmp_path, belt=LOOSE))
    record = stored.pack()
    device.request(p.STAGE, struct.pack(p.STAGE_REQUEST, len(record), 0) + record[:100])
    assert (
        refusal(device.request, p.COMMIT, struct.pack(p.COMMIT_REQUEST, zlib.crc32(record), 0)) == "bad_image"
    )
    damaged = StoredAxis("x", stored.image[:-1] + bytes([stored.image[-1] ^ 1]), b"")
    assert refusal(device.push_stored, damaged) == "bad_image"
    assert inspect(simulator)["torque_limit"] == TIGHT_MNM
    assert not device.status().is_unsaved


def test_a_name_too_long_for_a_controller_is_bad_input(tmp_path):
    with pytest.raises(InputError, match="32 bytes"):
        StoredAxis.from_file(write_axis(tmp_path, name="ü" * 17))


def test_a_noisy_speed_signal_cannot_keep_out_the_first_image(start, axis_file):
    simulator, device = start(axes=[{"name": "x"}])
    simulator.hold("x", speed=1)
    start_tick = device.status().axes[0].tick
    wait_for(lambda: device.status().axes[0].tick > start_tick + 5)
    device.push(axis_file)
    assert inspect(simulator)["is_ready"]
