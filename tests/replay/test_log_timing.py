"""The sample interval and the derived acceleration, under every kind of bad clock."""

import numpy as np
import pytest


def log_text(times, speeds):
    return "time_s,speed_rpm,torque_nm\n" + "".join(
        f"{t},{v},0\n" for t, v in zip(times, speeds, strict=True)
    )


def test_slow_uneven_rows_are_differenced_one_by_one(read):
    log = read(log_text([0, 0.1, 0.4, 0.5], [0, 10, 70, 60]))
    assert log.accel_rpm_s == pytest.approx([0, 100, 200, -100])
    assert log.interval_s == 0.1


def test_fast_rows_are_differenced_over_the_axis_window(read):
    times = np.arange(100) / 1000
    log = read(log_text(times, 500 * times + np.arange(100) % 2))  # row to row, the noise is 1000 rpm/s
    assert log.accel_rpm_s[8:] == pytest.approx([500] * 92)
    assert max(log.accel_rpm_s) < 600


def test_a_repeated_time_gives_no_spike(read):
    log = read(log_text([0, 0, 0.1, 0.1, 0.2, 0.3, 0.4], [0, 9, 19, 29, 39, 39, 39]))
    assert log.accel_rpm_s == pytest.approx([0, 0, 145, 195, 150, 0, 0])
    assert log.said == ""


def test_a_clock_that_restarts_starts_a_new_run(read):
    log = read(log_text([5, 5.1, 0, 0.1], [1000, 1000, 0, 10]))
    assert log.accel_rpm_s == pytest.approx([0, 0, 0, 100])
    assert "backwards on 1 of the rows, first at line 4" in log.said


def test_a_clock_slower_than_the_rows_still_gives_their_interval(read):
    log = read(log_text([n // 10 / 100 for n in range(1001)], [0] * 1001))
    assert log.interval_s == pytest.approx(0.001)
    assert "--dt" in log.said


def test_skipped_rows_keep_their_place_under_dt(read):
    log = read("speed_rpm,torque_nm\n0,1\nnan,1\n\n20,1\n", dt_s=0.1)
    assert log.time_s == [0, 0.2]
    assert log.accel_rpm_s == [0, 100]


def test_a_gap_in_the_acceleration_does_not_hide_the_torque(read):
    log = read("time_s,speed_rpm,torque_nm,accel_rpm_s\n0,0,1,7\n1,30,500,\n2,30,1,7\n")
    assert (log.torque_nm, log.accel_rpm_s) == ([1, 500, 1], [7, 30, 7])
    assert "accel_rpm_s has no value on 1" in log.said
