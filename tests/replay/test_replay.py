"""Logs through the real guard: verdicts, episodes, the trip and the trace."""

import math
import platform
import sys
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest

from beltguard._axis import parse_axis
from beltguard._compiler import compile_axis
from beltguard._errors import DeviceError, InputError
from beltguard._logs import LogOptions, text
from beltguard._replay import engine, plot_replay, replay, run, tally, trace
from beltguard_fw import Guard

LIMIT_AT_REST_NM = 2500 * 0.24 / (2 * math.pi)


@pytest.fixture
def log_of(write_log):
    def write(torque_nm, speed_rpm=0.0, accel_rpm_s=0.0, time_s=None):
        time_s = np.arange(len(torque_nm)) / 1000 if time_s is None else time_s
        columns = np.broadcast_arrays(time_s, speed_rpm, torque_nm, accel_rpm_s)
        lines = (",".join(f"{value:.12g}" for value in row) for row in zip(*columns, strict=True))
        return write_log("\n".join(["time_s,speed_rpm,torque_nm,accel_rpm_s", *lines, ""]))

    return write


def test_a_log_within_the_limits(slide, log_of):
    result = replay(slide, log_of([10, -60, 10], speed_rpm=1000))
    assert result.within_limits and not result.tripped and not result.warnings
    assert result.peak_utilisation == pytest.approx(60 / 72.61, rel=1e-3)
    assert result.peak_time_s == 0.001


@pytest.mark.skipif((sys.platform, platform.machine()) != ("linux", "x86_64"), reason="viper may be absent")
def test_it_runs_the_viper_tick_on_micropython(slide, log_of):
    result = replay(slide, log_of([1, 2]))
    assert (result.tick_kind, result.engine) == ("viper", "MicroPython (unix port)")


def test_the_fallback_agrees_and_says_so(slide, log_of, monkeypatch):
    log = log_of(np.linspace(0, 120, 300), np.linspace(0, 2600, 300))
    native = replay(slide, log)
    monkeypatch.setenv("BELTGUARD_ENGINE", "cpython")
    fallback = replay(slide, log)
    assert "ran on CPython" in fallback.warnings[-1]
    assert (
        replace(fallback, engine=native.engine, tick_kind=native.tick_kind, warnings=native.warnings)
        == native
    )


def test_each_episode_has_its_time_cause_and_peak(slide, log_of):
    result = replay(
        slide,
        log_of(
            [0, 100, -120, 0, 0, 0, 0, 0, 100],
            speed_rpm=[0, 0, 0, 0, 0, 2500, -2750, 0, 0],
            accel_rpm_s=[0, 0, 0, 0, 13_000, 0, 0, 0, 13_000],
        ),
    )
    assert [(o.time_s, o.duration_s, o.cause, o.limited_by, o.line) for o in result.overloads] == [
        (0.001, 0.002, "torque", "slack", 3),
        (0.004, 0.001, "accel", "slack", 6),
        (0.006, 0.001, "overspeed", "tooth", 8),
        (0.008, 0.001, "torque+accel", "slack", 10),
    ]
    assert result.overloads[0].peak_utilisation == pytest.approx(120 / LIMIT_AT_REST_NM, rel=1e-3)
    assert result.overloads[2].peak_utilisation == pytest.approx(1.1)
    assert not result.tripped


def test_the_axis_counts_and_action_do_not_matter(slide_file, log_of):
    settings = '[guard]\non_trip = "zero"\ntrip_on_clamp = false\ntick_hz = 300\n'
    axis = parse_axis(slide_file.read_text().replace("0.001", "0.25") + settings)
    assert replay(axis, log_of([95.45] * 30)).within_limits
    assert replay(axis, log_of([95.495] * 30)).trip_time_s == 0.019


@pytest.mark.parametrize("signal", ["torque_nm", "speed_rpm", "accel_rpm_s"])
def test_values_past_the_counts_saturate_and_are_overloads(slide, log_of, signal):
    result = replay(slide, log_of(**{"torque_nm": [0] * 4, signal: [1e300, 0, -(2.0**32), 0]}))
    assert result.overload_count == 2
    assert result.peak_saturated or signal == "speed_rpm"


@pytest.mark.parametrize(("interval_s", "rows"), [(0.0001, 200), (0.001, 20), (1 / 3000, 60), (0.015, 2)])
def test_the_trip_delay_is_counted_at_the_logs_interval(slide, log_of, interval_s, rows):
    time_s = np.round(1.7e4 + np.arange(rows + 9) * interval_s, 7)
    assert not replay(slide, log_of([100] * (rows - 1) + [0] * 10, time_s=time_s)).tripped
    result = replay(slide, log_of([100] * rows + [0] * 9, time_s=time_s))
    assert (result.trip_time_s, result.trip_cause, result.warnings) == (time_s[rows - 1], "torque", ())


def test_a_slow_log_says_that_it_cannot_resolve_the_delay(slide, log_of):
    result = replay(slide, log_of([0, 100, 0], time_s=[0, 0.1, 0.2]))
    assert result.tripped
    assert "too slow to resolve the trip delay" in result.warnings[0]


def test_the_median_is_the_whole_logs(slide, log_of, monkeypatch):
    monkeypatch.setattr(text, "BLOCK_CHARS", 200)
    time_s = np.cumsum([0.1] * 50 + [0.001] * 100)
    result = replay(slide, log_of([0] * 100 + [100] * 5 + [0] * 45, time_s=time_s))
    assert (result.sample_interval_s, result.trip_rows, result.tripped) == (0.001, 20, False)


def test_nothing_depends_on_where_blocks_and_batches_end(slide, log_of, monkeypatch):
    random = np.random.default_rng(5)
    time_s = np.cumsum(random.choice([0, 0.001, 0.002, 0.03, -1], 1500, p=[0.1, 0.6, 0.25, 0.04, 0.01]))
    torque_nm = np.where(random.random(1500) < 0.02, np.nan, 110 * np.sin(np.arange(1500) / 30))
    log = log_of(torque_nm, np.cumsum(random.normal(0, 15, 1500)), time_s=time_s)
    monkeypatch.setattr(trace, "_MAX_BUCKETS", 32)
    whole = replay(slide, log, LogOptions(accel="none"), trace=True)
    assert whole.tripped and {"torque", "accel"} <= {overload.cause for overload in whole.overloads}
    for block_chars, batch_ticks in ((61, 1 << 16), (997, 7)):
        monkeypatch.setattr(text, "BLOCK_CHARS", block_chars)
        monkeypatch.setattr(run, "MAX_BATCH_TICKS", batch_ticks)
        pieces = replay(slide, log, LogOptions(accel="none"), trace=True)
        assert pieces == whole
        assert pieces.trace.load_nm.tolist() == whole.trace.load_nm.tolist()


def test_the_list_of_overloads_is_bounded_and_the_peak_is_not(slide, log_of, monkeypatch):
    monkeypatch.setattr(tally, "MAX_LISTED_OVERLOADS", 5)
    monkeypatch.setattr(run, "MAX_LISTED_OVERLOADS", 5)
    monkeypatch.setattr(run, "MAX_BATCH_TICKS", 4)
    result = replay(slide, log_of([100, 100, 0] * 20 + [190]))
    assert (result.overload_count, [overload.rows for overload in result.overloads]) == (21, [2] * 5)
    assert result.peak_utilisation == pytest.approx(190 / LIMIT_AT_REST_NM, rel=1e-3)
    assert "first 5 of 21" in result.warnings[0]


def test_one_spike_in_a_long_log_survives_in_the_trace(slide, write_log):
    lines = [f"{n % 7},{n % 11}\n" for n in range(150_000)]
    lines[77_777] = "0,-123\n"
    shares = []
    log = write_log("speed_rpm,torque_nm\n" + "".join(lines))
    result = replay(slide, log, LogOptions(dt_s=0.001), trace=True, progress=shares.append)
    kept = result.trace
    assert len(kept.time_s) < 20_000
    assert kept.time_s[kept.overloaded].tolist() == [77.777]
    assert kept.load_nm.max() == pytest.approx(123, rel=1e-3)
    assert kept.limit_nm[0] == pytest.approx(LIMIT_AT_REST_NM)
    assert shares == sorted(shares) and 0 < shares[0] < shares[-1] == 1


def test_a_plot_needs_the_trace(slide, log_of, tmp_path):
    with pytest.raises(InputError, match="trace=True"):
        plot_replay(replay(slide, log_of([1])), tmp_path / "x.png", title="")


def test_no_torque_and_no_load_is_not_within_limits(slide, log_of):
    with pytest.raises(InputError, match=r"\[load\]"):
        replay(replace(slide, mechanics=None), log_of([1, 1]), LogOptions(torque="none"))


def test_a_guard_process_that_dies_is_an_error():
    with pytest.raises(DeviceError, match="ValueError"):
        engine.Engine(b"not an image")


def test_the_engine_reports_what_the_guards_own_methods_do(slide):
    image = compile_axis(slide).image
    counts = np.random.default_rng(2).integers(-1000, 1000, (300, 3)) * [3, 120, 12]
    guard, expected = Guard(image), []
    for tick in counts.tolist():
        guard.check(*tick)
        expected.append((guard.flags(), guard.load(), guard.capacity()))
    with closing(engine.Engine(image)) as child:
        child.send(counts.astype(np.int32))
        found = child.receive()
    assert list(zip(found.flags, found.load, found.capacity, strict=True)) == expected
    assert found.tripped_at is not None


def test_a_log_that_has_lost_most_of_its_rows_says_so(slide, log_of):
    time_s = np.array([tick / 1000 for tick in range(2000) if tick % 18 < 6])
    (warning,) = replay(slide, log_of(np.zeros(len(time_s)), time_s=time_s)).warnings
    assert warning.startswith("67 % of the log's time lies in gaps")
