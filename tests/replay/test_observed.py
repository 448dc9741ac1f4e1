"""An axis with `motor`: replay against the firmware's observer and the force in the plant's belt."""

import random
from dataclasses import replace

import numpy as np
import pytest

from beltguard import LogOptions, compile_axis, parse_axis, replay
from beltguard._logs import text
from beltguard_fw import OVERLOAD, Guard
from beltguard_fw._source.layout import Sample, State
from beltguard_fw.estimator import Estimator
from support.trial import Trial, trial_axis

RECORD = "time_s,speed_rpm,torque_nm,accel_rpm_s,applied_nm,limit_nm,utilisation"


class Logged(Trial):
    """A trial that keeps each tick, as a drive would log it and as `record` does."""

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.rows = []
        for _ in range(30):
            self.tick()

    def tick(self, planner=None, torque=None, target=None):
        axis, drive, units = self.axis, self.drive, self.axis.units
        self.target = self.planner.step() if target is None else target
        if axis.motor == "servo":
            position, speed_rpm = drive.position(), drive.plant.motor_m_s / axis.m_s_per_rpm
            torque = drive.servo(self.target, self.planner.accel()) if torque is None else torque
            drive.apply(applied := self.observer.step(position & 0xFFFF, torque))
        else:
            position, torque, applied = self.target, 0, self.observer.step(self.target & 0xFFFF, 0)
            drive.step_to(position)
            speed_rpm = drive.plant.motor_m_s / axis.m_s_per_rpm
        observed_rpm = self.observer.speed() * units.rpm_per_count
        state = self.guard._state
        self.rows.append(
            {
                "time_s": len(self.rows) / 1000,
                "position": position & 0xFFFF,
                "motor_rpm": speed_rpm,
                "speed_rpm": observed_rpm,
                "torque_nm": torque * units.nm_per_count,
                "accel_rpm_s": signed(state[state[State.SAMPLE] + Sample.AT_ACCEL]) * units.rpm_s_per_count,
                "applied_nm": applied * units.nm_per_count,
                "limit_nm": axis.torque_limit_nm(min(abs(observed_rpm), axis.top_speed_rpm)),
                "utilisation": self.guard.load() / self.guard.capacity(),
            }
        )

    @property
    def read_peak(self):
        return max(row["utilisation"] for row in self.rows)

    def replay(self, write_log, header, rows=None, axis=None):
        names = header.split(",")
        lines = (",".join(f"{row[name]:.10g}" for name in names) for row in rows or self.rows)
        options = LogOptions(position="position:counts" if "position" in names else None)
        return replay(axis or self.axis, write_log("\n".join([header, *lines, ""])), options)


def signed(word):
    return (word + 2**31) % 2**32 - 2**31


def planned(seed, motor):
    rng = random.Random(seed)
    trial = Logged.drawn(rng, trial_axis(rng, motor), 0.3)
    trial.planner.move_to(round(trial.stroke * rng.uniform(0.05, 0.3)))
    trial.run()
    return trial


def overloaded(seed, motor):
    """A torque step into a blocked load, or a stepper's plain steps of acceleration. Each is within 90 %."""
    trial = Logged(axis := trial_axis(random.Random(seed), motor, load={"incline_deg": 0}))
    if motor == "servo":
        trial.drive.plant.stops_m = (trial.drive.plant.load_m,) * 2
        for _ in range(100):
            trial.tick(torque=round(0.9 * axis.torque_limit_nm(axis.top_speed_rpm) / axis.units.nm_per_count))
        return trial
    accel = 0.9 * axis.accel_limits_m_s2(axis.top_speed_rpm)[1] * trial.drive.counts_per_m / 1000**2
    half = round(trial.period_ticks / 2)
    for target in np.cumsum(np.cumsum([accel] * half + [-accel] * half + [0] * 2 * half)):
        trial.tick(target=round(target))
    return trial


def without_counts(axis):
    return parse_axis(axis.text.replace("counts_per_rev = 16384", "speed_rpm = 1\naccel_rpm_s = 1"))


@pytest.mark.parametrize("motor", ["servo", "stepper"])
@pytest.mark.parametrize("move", [planned, overloaded])
@pytest.mark.parametrize("seed", range(2))
def test_every_form_of_log_gets_the_observers_verdict(write_log, motor, move, seed):
    trial = move(seed, motor)
    worst = [
        max(trial.rows[at : at + 10], key=lambda row: row["utilisation"])
        for at in range(0, len(trial.rows), 10)
    ]
    results = {
        "positions": trial.replay(write_log, "time_s,position,torque_nm"),
        "speeds": trial.replay(write_log, "time_s,motor_rpm,torque_nm", axis=without_counts(trial.axis)),
        "record": trial.replay(write_log, RECORD),
        "strides": trial.replay(
            write_log, RECORD, [row | {"time_s": n / 100} for n, row in enumerate(worst)]
        ),
        "lossy": trial.replay(write_log, RECORD, [row for n, row in enumerate(trial.rows) if n % 70 < 64]),
    }
    for form, result in results.items():
        assert result.model == motor
        assert result.within_limits == (move is planned), form
        assert result.peak_utilisation == pytest.approx(trial.read_peak, rel=0.12), form


def test_a_servos_log_without_its_torque_is_no_pass(write_log):
    assert planned(0, "servo").replay(write_log, "time_s,motor_rpm").verdict == "cannot tell"


def test_a_stepper_record_is_judged_with_the_mass_of_todays_file(write_log):
    trial = planned(0, "stepper")
    heavier = replace(trial.axis.mechanics, mass_kg=2.5 * trial.axis.mechanics.mass_kg)
    assert trial.replay(write_log, RECORD, axis=replace(trial.axis, mechanics=heavier)).overload_count


@pytest.mark.parametrize("motor", ["servo", "stepper"])
def test_slow_rows_are_pointed_out_and_block_sizes_do_not_matter(write_log, monkeypatch, motor):
    trial = planned(1, motor)
    slow = trial.replay(write_log, "time_s,motor_rpm,torque_nm", trial.rows[::40])
    assert slow.within_limits and any("ringing" in warning for warning in slow.warnings)
    trial = overloaded(1, motor)
    whole = trial.replay(write_log, "time_s,position,torque_nm")
    assert not any("ringing" in warning for warning in whole.warnings)
    monkeypatch.setattr(text, "BLOCK_CHARS", 150)
    pieces = trial.replay(write_log, "time_s,position,torque_nm")
    assert pieces.peak_utilisation == pytest.approx(whole.peak_utilisation, rel=1e-4)


@pytest.mark.parametrize("motor", ["servo", "stepper"])
def test_a_log_may_start_in_full_acceleration_and_hold_wrong_samples(write_log, motor):
    trial = planned(0, motor)
    top = max(range(len(trial.rows) // 2), key=lambda at: trial.rows[at]["accel_rpm_s"])
    rows = trial.rows[top:]
    rows[40] = rows[40] | {"position": rows[40]["position"] ^ 0x2000, "motor_rpm": -900}
    for header in ("time_s,position,torque_nm", "time_s,motor_rpm,torque_nm"):
        result = trial.replay(write_log, header, rows)
        assert result.within_limits and "stands out" in result.warnings[-1]


@pytest.mark.parametrize("error_rpm", [100, 300, -5000, 10**9])
def test_one_wrong_speed_never_trips_a_rigid_axis_here_or_in_the_firmware(slide, write_log, error_rpm):
    speeds = [1000 + 2 * tick + error_rpm * (tick == 20) for tick in range(50)]
    guard = Guard(compile_axis(slide).image)
    estimator, overloads = Estimator(guard), []
    for tick, speed in enumerate(speeds):
        guard.check(speed, 0, estimator.update(speed))
        overloads += [(tick / 1000, 1)] * bool(guard.flags() & OVERLOAD)
    for interval_s in (0.01, 0.001):
        log = write_log("speed_rpm\n" + "".join(f"{speed}\n" for speed in speeds))
        result = replay(slide, log, LogOptions(dt_s=interval_s))
        assert not (result.tripped or guard.trip())
    assert [(overload.time_s, overload.rows) for overload in result.overloads] == overloads
