"""Trip records and telemetry."""

import itertools

import pytest

from beltguard import Flags, LinkError, StoredAxis, load_axis, record, replay
from support.bench import TRIP_TICKS, assert_trips_on_its_tick, inspect, settle, wait_for, write_axis
from support.engines import run_unix


def reboot_once_saved(simulator, device):
    settle(simulator)
    wait_for(lambda: not device.status().is_unsaved)
    simulator.power_cycle()
    settle(simulator)
    device.reconnect()


def test_a_trip_holds_the_ticks_before_and_after_it(simulator, device):
    wait_for(lambda: device.status().axes[0].tick > 256)
    assert_trips_on_its_tick(simulator)
    (trip,) = device.trips()
    assert (trip.axis, trip.number, trip.is_latched) == ("x", 1, True)
    assert trip.flags == Flags.WARN | Flags.TORQUE | Flags.TOOTH
    assert [round(sample.time_s * 1000) for sample in trip.samples] == list(range(-191, 65))
    first = next(sample for sample in trip.samples if sample.flags.causes)
    assert round(first.time_s * 1000) == 1 - TRIP_TICKS
    assert (first.speed_rpm, first.torque_nm) == (1000, 90)
    assert first.applied_nm == pytest.approx(72.6, abs=0.02)
    assert first.utilisation == pytest.approx(90 / 72.606, rel=1e-3)


def test_a_trip_stays_latched_across_reboots_until_reset(simulator, device):
    assert_trips_on_its_tick(simulator)
    (trip,) = device.trips()
    assert "the trip state of 'x'" in device.status().unsaved_warning()
    for _ in range(2):
        reboot_once_saved(simulator, device)
        assert inspect(simulator)["problem"] == "a trip is latched"
        assert device.trips() == [trip]

    device.reset()
    reboot_once_saved(simulator, device)
    assert inspect(simulator)["is_ready"]
    (kept,) = device.trips()
    assert (kept.samples, kept.is_latched) == (trip.samples, False)

    assert_trips_on_its_tick(simulator)
    assert device.trips()[0].number == 2
    reboot_once_saved(simulator, device)
    assert device.status().axes[0].trip


def test_a_trip_is_recorded_though_the_application_stops_ticking(start, axis_file):
    simulator, device = start(axes=[{"name": "x", "ring_ticks": 2048}])
    device.push(axis_file)
    assert_trips_on_its_tick(simulator)
    simulator._call("tick", "x", False)
    simulator._call("skip_ms", 1500)
    (trip,) = device.trips()
    assert trip.flags.causes == ["TORQUE"]
    assert "check() is not being called" in " ".join(device.status().warnings())


def test_a_stream_has_every_tick_and_runs_on_through_a_trip(start, axis_file):
    simulator, device = start(axes=[{"name": "x", "ring_ticks": 2048}])
    device.push(axis_file)
    with device.stream() as stream:
        simulator.hold("x", speed=-1000, torque=-90_000, accel=-5)
        samples = list(itertools.islice(stream, 900))
    assert stream.lost == 0
    assert [round(sample.time_s * 1000) for sample in samples] == list(range(900))
    assert (samples[-1].speed_rpm, samples[-1].torque_nm, samples[-1].accel_rpm_s) == (-1000, -90, -5)


def test_what_a_slow_reader_misses_is_counted_on_both_sides(device):
    with device.stream() as stream:
        samples = iter(stream)
        next(samples)
        start = device.status().axes[0].tick
        wait_for(lambda: device.status().axes[0].tick > start + 700)
        taken = list(itertools.islice(samples, 300))
    assert stream.lost > 200
    assert round(taken[-1].time_s * 1000) == 300 + stream.lost
    assert device.status().dropped_samples >= stream.lost


def test_a_recording_replays_to_the_same_verdict(start, axis_file, tmp_path):
    simulator, device = start(axes=[{"name": "x", "ring_ticks": 2048}])
    device.push(axis_file)
    simulator.hold("x", speed=1000, torque=80_000)
    wait_for(lambda: device.status().axes[0].is_moving)
    recording = record(device, tmp_path / "run.csv", seconds=0.2, every=2)
    result = replay(load_axis(axis_file), tmp_path / "run.csv")
    assert (recording.rows, recording.rows_lost, result.rows, result.tripped) == (100, 0, 100, True)
    assert result.peak_utilisation == pytest.approx(recording.peak_utilisation, rel=2e-3)


def test_recording_an_axis_that_does_not_tick_keeps_the_older_file(simulator, device, tmp_path):
    simulator._call("tick", "x", False)
    (tmp_path / "run.csv").write_text("older")
    with pytest.raises(LinkError, match=r"check\(\) is not being called"):
        record(device, tmp_path / "run.csv", seconds=1)
    assert (tmp_path / "run.csv").read_text() == "older"


def test_a_stride_longer_than_a_frame_can_wait_for_loses_nothing(tmp_path):
    """Six samples, one in 50 ticks, span more than the ring."""
    (tmp_path / "x.bin").write_bytes(StoredAxis.from_file(write_axis(tmp_path))[0].pack())
    (tmp_path / "y.bin").write_bytes(StoredAxis.from_file(write_axis(tmp_path, name="y"))[0].pack())
    script = """
from link_memory import host, link, stream, p, struct, x
host.ask(p.WATCH, struct.pack(p.WATCH_REQUEST, 0, 16, 50))
written = stream.bytes_written
for tick in range(1000):
    x.guard.check(0, 0, 0)
    if tick % 20 == 0:
        link.poll()
print(link._commands.telemetry.dropped, stream.bytes_written - written > 18 * 32)
"""
    assert run_unix(script, tmp_path).split() == ["0", "True"]


@pytest.mark.parametrize("kind", ["l", "t"])
def test_either_record_alone_keeps_a_trip_latched(simulator, device, kind):
    assert_trips_on_its_tick(simulator)
    reboot_once_saved(simulator, device)
    for record_file in simulator.state.glob(f"beltguard/*.{kind}?"):
        record_file.write_bytes(record_file.read_bytes()[:-1])
    simulator.power_cycle()
    assert inspect(simulator)["problem"] == "a trip is latched"
