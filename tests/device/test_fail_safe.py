"""No change drops a load, no damaged file loses a record, and the application can tell a dead tick."""

import shutil
from pathlib import Path

import pytest

from beltguard import Flags, RefusedError, StoredAxis, Trip
from support.bench import inspect, push_and_save, settle, wait_for, write_axis
from support.engines import run_unix

FORMATS = Path(__file__).parents[1] / "formats"
HOLDING_MNM = 20_000


def hold_a_load(simulator, device):
    simulator._call("declare_safe", False)
    simulator.hold("x", torque=HOLDING_MNM)
    wait_for(lambda: device.status().axes[0].sample.applied_nm == HOLDING_MNM / 1000)


def test_no_change_cuts_the_torque_that_holds_a_load(simulator, device, tmp_path):
    weaker = write_axis(tmp_path, "weak.toml", belt={"pretension_n": 400})
    cutting = write_axis(tmp_path, "cut.toml", guard={"on_trip": "zero"}, drive={"motor_inertia_kgm2": 0.01})
    hold_a_load(simulator, device)
    for change in (lambda: device.remove("x"), lambda: device.push(weaker, force=True)):
        with pytest.raises(RefusedError, match="a load could fall") as refusal:
            change()
        assert refusal.value.reason == "holding"
    assert device.status().axes[0].sample.applied_nm == HOLDING_MNM / 1000

    device.push(write_axis(tmp_path, "enough.toml", belt={"pretension_n": 600}))
    simulator.hold("x", torque=200_000)
    wait_for(lambda: inspect(simulator)["trip"])
    hold_a_load(simulator, device)
    with pytest.raises(RefusedError, match="a load could fall"):
        device.push(cutting)

    simulator._call("declare_safe", True)
    device.push(weaker)
    assert inspect(simulator)["torque_limit"] < HOLDING_MNM


def flip_a_bit(path):
    data = bytearray(path.read_bytes())
    data[len(data) // 2] ^= 4
    path.write_bytes(data)


def reboot(simulator, device):
    simulator.power_cycle()
    settle(simulator)
    device.reconnect()


@pytest.mark.parametrize("slot", "01")
def test_one_damaged_file_loses_nothing_and_is_reported_and_mended(simulator, device, tmp_path, slot):
    stricter = write_axis(tmp_path, "strict.toml", belt={"pretension_n": 1000})
    push_and_save(simulator, device, stricter)
    assert not device.status().is_flash_damaged
    files = sorted(simulator.state.glob("beltguard/*.a?"))
    flip_a_bit(files[int(slot)])
    reboot(simulator, device)
    assert device.verify(stricter).matches
    assert any("damaged" in warning for warning in device.status().warnings())
    wait_for(lambda: files[0].read_bytes() == files[1].read_bytes(), "the repair")


def test_flash_of_the_first_release_gains_its_twins(start, tmp_path):
    simulator, device = start(shutil.copytree(FORMATS / "flash-1", tmp_path / "flash"))
    before = device.pull("x"), device.trips()
    assert not (device.status().is_unsaved or device.status().is_flash_damaged)
    settle(simulator)
    twins = [(path, path.with_name(path.name[:-1] + "1")) for path in simulator.state.glob("beltguard/*0")]
    wait_for(lambda: all(other.exists() and one.read_bytes() == other.read_bytes() for one, other in twins))
    for one, _ in twins:
        flip_a_bit(one)
    reboot(simulator, device)
    assert (device.pull("x"), device.trips()) == before


@pytest.fixture
def folder(tmp_path):
    """y has a quarter of x's limit, and so another force unit."""
    for name, factor in (("x", 1), ("y", 4)):
        path = write_axis(tmp_path, name=name, belt={"safety_factor": factor})
        (tmp_path / f"{name}.bin").write_bytes(StoredAxis.from_file(path)[0].pack())
    return tmp_path


ALONE = """
import sys, time

class clock:
    now_ms = 0
    ticks_ms = lambda: clock.now_ms
    ticks_diff = time.ticks_diff

from beltguard_fw import _store, controller as module
module.time = clock
controller = module.Controller("flash")
axis = controller.add_axis("a", images=("x", "y"))
for name in "xy":
    controller._push(bytearray(open(name + ".bin", "rb").read()), False)

def wait(duration_ms):
    clock.now_ms += duration_ms
    controller.poll()
"""


def test_an_axis_stops_ticking_20_ms_after_its_last_tick(folder):
    script = """
print(axis.is_ticking())
axis.guard.check(0, 0, 0)
for duration_ms in (1, 19, 1):
    wait(duration_ms)
    print(axis.is_ticking())
print(axis.ready())
"""
    assert run_unix(ALONE + script, folder).split() == ["False", "True", "True", "False", "True"]


def test_a_slow_axis_is_given_ten_periods(folder):
    path = write_axis(folder, guard={"tick_hz": 50})
    (folder / "x.bin").write_bytes(StoredAxis.from_file(path)[0].pack())
    script = "axis.guard.check(0, 0, 0)\nfor ms in (1, 199, 1):\n wait(ms)\n print(axis.is_ticking())"
    assert run_unix(ALONE + script, folder).split() == ["True", "True", "False"]


def test_a_save_that_runs_out_of_memory_is_not_repeated_at_once(folder):
    script = """
writes = []
def no_memory(self, *arguments):
    writes.append(clock.now_ms)
    raise MemoryError
_store.Record._write = no_memory
controller.declare_safe()
for _ in range(700):
    wait(10)
print(len(writes), writes[1] - writes[0], controller._save_errno)
"""
    assert run_unix(ALONE + script, folder).split() == ["2", "5000", "12"]


def test_a_trip_record_is_right_though_the_tick_selects_and_resets(folder):
    script = """
for tick in range(200):
    axis.guard.check(0, 100_000 if 50 <= tick < 70 else 10_000, 0)
    if axis.guard.trip():
        axis.select("y")
        axis.guard.reset()
    if tick > 170:  # a main loop that was busy
        wait(1)
open("trip.bin", "wb").write(axis._trips.record.pending)
"""
    run_unix(ALONE + script, folder)
    trip = Trip.unpack("a", (folder / "trip.bin").read_bytes(), None)
    assert trip.flags == Flags.WARN | Flags.TORQUE | Flags.SLACK
    assert (folder / "trip.bin").read_bytes()[9:13] == StoredAxis.unpack(
        (folder / "x.bin").read_bytes()
    ).image[-4:]
    limits_nm = [round(sample.limit_nm, 1) for sample in trip.samples]
    assert limits_nm == [95.5] * 48 + [23.9] * 16


def test_an_image_cannot_be_selected_while_it_is_being_removed(folder):
    script = """
axis._log_trip = lambda: print(axis.select("y"))  # as an interrupt might, just after the test of the torque
controller._remove(axis, axis._images[1])
print(axis.ready())
"""
    assert run_unix(ALONE + script, folder).split() == ["False", "True"]


def test_an_observer_keeps_out_images_that_it_would_misread(folder):
    units = {"speed_rpm": None, "accel_rpm_s": None, "counts_per_rev": 24_000}
    units |= {"speed_divisor": 400, "accel_divisor": 400}
    doubled = units | {"counts_per_rev": 48_000, "speed_divisor": 800, "accel_divisor": 800}
    stepper = {"drive": {"motor": "stepper"}, "units": units}
    files = {"good": stepper, "rigid": {"units": units}, "fine": stepper | {"units": doubled}}
    files |= {"slow": stepper | {"guard": {"tick_hz": 500}}, "heavy": stepper | {"load": {"mass_kg": 300}}}
    for name, changes in files.items():
        (folder / f"{name}.bin").write_bytes(StoredAxis.from_file(write_axis(folder, **changes))[0].pack())
    script = f"""
from beltguard_fw.observer import Observer
Observer(axis.guard)
print(axis.ready())
for name in {list(files)}:
    try:
        controller._push(bytearray(open(name + ".bin", "rb").read()), False)
        print(axis.ready())
    except module.Refused as refusal:
        print(refusal.args[0])
"""
    assert run_unix(ALONE + script, folder).split() == ["False", "True", "9", "10", "10", "True"]


def test_a_thinned_stream_keeps_the_worst_tick_of_each_stride(simulator, device):
    with device.stream("x", every=500) as stream:
        samples = iter(stream)
        next(samples)
        simulator.hold("x", torque=200_000)
        wait_for(lambda: inspect(simulator)["trip"])
        simulator.hold("x", torque=0)
        seen = [next(samples) for _ in range(3)]
    assert max(sample.torque_nm for sample in seen) == 200
