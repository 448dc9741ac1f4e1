"""The observer and the planner on the elastic plant. Every verdict is by what the belt really carries."""

import math
import random

import pytest

from beltguard._axis.motion import motion_profile
from beltguard.plant import Trapezoid
from beltguard_fw import OVERLOAD
from support.trial import Trial, rigid_optimum_s, trial_axis

SEEDS = range(10)
MOTORS = ("servo", "stepper")


def drawn(seed, motor, **changes):
    rng = random.Random(f"{motor} {seed}")
    return rng, trial_axis(rng, motor, **changes)


def assert_unharmed(trial):
    for _ in range(round(trial.period_ticks)):
        trial.tick()
    assert trial.drive.peak_utilisation <= 1
    assert trial.guard.overloads() == 0


@pytest.mark.parametrize("motor", MOTORS)
@pytest.mark.parametrize("seed", SEEDS)
def test_a_move_lands_on_its_count_in_good_time(seed, motor):
    rng, axis = drawn(seed, motor)
    for start, share in ((0, 1), (1, -0.6), (0.5, 0.05), (0.9, -0.003), (0.2, 0)):
        trial = Trial.drawn(rng, axis, start)
        goal = round(share * trial.stroke) or 1
        assert trial.planner.move_to(goal)
        trial.run()
        distance_m, time_s = abs(goal) / trial.drive.counts_per_m, trial.ticks / 1000
        assert trial.target == goal
        assert time_s <= 1.1 * rigid_optimum_s(axis, distance_m) + 2.5 * axis.ringing_period_s + 0.001
        assert time_s == pytest.approx(motion_profile(axis).move_time_s(distance_m), rel=0.08)
        assert_unharmed(trial)


@pytest.mark.parametrize("motor", MOTORS)
@pytest.mark.parametrize("seed", SEEDS)
def test_a_move_may_be_stopped_or_sent_elsewhere_at_any_tick(seed, motor):
    rng, axis = drawn(seed, motor)
    trial = Trial.drawn(rng, axis)
    for _ in range(10):
        goal = round(rng.uniform(-0.4, 0.4) * trial.stroke)
        trial.planner.move_to(goal)
        trial.run(round(trial.period_ticks * rng.choice((0.5, 1, 4, 8)) * rng.random()))
        if rng.random() < 0.3:
            trial.planner.stop()
            trial.run(round(trial.period_ticks * rng.uniform(0, 6)))
    trial.planner.move_to(goal)
    trial.run()
    assert trial.target == goal
    assert_unharmed(trial)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_observer_reads_a_servo_on_a_trapezoid(seed):
    rng, axis = drawn(seed, "servo")
    trial, trapezoid = Trial.drawn(rng, axis, 0.2), Trapezoid(axis, share=rng.uniform(0.3, 0.6))
    drive, truth = trial.drive, 0
    trapezoid.move_to(trial.stroke // 3, speed=trial.guard._table[0] * 9 // 10)
    while trapezoid.is_moving():
        torque = drive.servo(trapezoid.step(), trapezoid.accel())
        command = abs(torque) * axis.units.nm_per_count / axis.nm_per_n / drive.limit_n
        drive.apply(trial.observer.step(drive.position() & 0xFFFF, torque))
        truth = max(truth, command, drive.utilisation)
    assert trial.guard.peak() / 1000 == pytest.approx(truth, abs=0.15)
    assert truth > 1 or not trial.guard.trip()


@pytest.mark.parametrize("seed", SEEDS)
def test_the_observer_reads_a_torque_step_into_a_blocked_load(seed):
    rng, axis = drawn(seed, "servo", load={"incline_deg": 0})
    trial = Trial.drawn(rng, axis, rng.uniform(0.15, 1))
    drive = trial.drive
    drive.plant.stops_m = (drive.plant.load_m, drive.plant.load_m)
    for tick in range(100 + round(2 * trial.period_ticks)):
        torque = trial.guard.torque_limit(0) * 7 // 10 * (tick >= 100)
        drive.apply(trial.observer.step(drive.position() & 0xFFFF, torque))
    assert drive.peak_utilisation > 1.1
    assert 0.8 < trial.guard.peak() / 1000 / drive.peak_utilisation < 1.15
    assert trial.guard.overloads()


@pytest.mark.parametrize("motor", MOTORS)
@pytest.mark.parametrize("seed", range(6))
def test_one_wrong_position_never_trips(seed, motor):
    rng, axis = drawn(seed, motor)
    trial = Trial.drawn(rng, axis)
    errors = [way << bits for bits in range(16) for way in (1, -1)] + [32767, 3, 5, 12, 100]
    step, wrong_at = trial.observer.step, seed % 4

    def misread(position, torque):
        error = rng.choice(errors) if trial.ticks % 23 == wrong_at + 1 else 0
        return step(position + error & 0xFFFF, torque)

    trial.observer.step = misread
    for goal in (0.3, -0.3, 0):
        trial.planner.move_to(round(goal * trial.stroke))
        trial.run()
    assert (trial.guard.trip(), trial.target) == (0, 0)


def step_through(trial, accels):
    """Drive a stepper by shares of its acceleration limit at rest, one a tick."""
    axis = trial.axis
    limit = axis.force_limit_n(0) / axis.mechanics.mass_kg * trial.drive.counts_per_m / 1e6
    position = speed = 0
    for share in accels:
        speed += share * limit
        position += speed
        trial.observer.step(round(position) & 0xFFFF, 0)
        trial.drive.step_to(round(position))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_stepper_that_makes_the_load_ring_is_caught(seed):
    _, axis = drawn(seed, "stepper", load={"incline_deg": 0, "friction": 0})
    trial = Trial(axis, start_share=1)
    half = round(trial.period_ticks / 2)
    step_through(trial, [0.9] * half + [-0.9] * half + [0] * half)
    assert trial.guard.overloads(OVERLOAD)
    assert trial.guard.peak() / 1000 == pytest.approx(trial.drive.peak_utilisation, rel=0.2)

    trial = Trial(axis)
    ticks = range(round(8 * trial.period_ticks))
    step_through(trial, [0.4 * math.cos(math.tau * tick / trial.period_ticks) for tick in ticks])
    assert trial.guard.trip()

    trial = Trial(axis)
    trial.planner.run_at(trial.guard._table[0] // 2)
    trial.run(round(3000 * trial.period_ticks / 50))
    assert not trial.guard.overloads()
    for tick in range(1, 60):
        trial.observer.step(trial.target - tick * trial.planner.speed() // 1000 & 0xFFFF, 0)
    assert trial.guard.trip()
