"""The planner's and the observer's interface: orders, trips, new images and the ends of their ranges."""

import sys

import pytest

from beltguard import InputError
from beltguard_fw import ACCEL, MAX_COUNT, OVERSPEED, Guard, _probe
from beltguard_fw.estimator import Estimator
from beltguard_fw.observer import Observer
from beltguard_fw.planner import Planner
from support.axes import slide_spec, sprung_spec
from support.random_axes import compile_spec
from support.trial import Trial


def image_of(motor="stepper", **changes):
    return compile_spec(sprung_spec(motor, **changes)).image


def run(planner, ticks=100_000):
    positions = []
    while planner.is_moving() and len(positions) < ticks:
        positions.append(planner.step())
    return positions


@pytest.fixture
def guard():
    return Guard(image_of())


@pytest.mark.parametrize("way", [1, -1])
def test_a_move_keeps_to_its_speed_and_never_turns_back(guard, way):
    planner, speeds, positions = Planner(guard), [], [0]
    assert planner.move_to(way * 50_000, speed=100_000)
    while planner.is_moving():
        positions.append(way * planner.step())
        speeds.append(way * planner.speed())
        assert guard.accel_min(planner.speed()) <= planner.accel() <= guard.accel_max(planner.speed())
        assert positions[-1] - positions[-2] == pytest.approx(speeds[-1] / 1000, abs=1)
    assert (positions[-1], max(speeds), speeds[-1], planner.accel()) == (50_000, 100_000, 0, 0)
    assert positions == sorted(positions)


@pytest.mark.parametrize("speed", [1, -777, 123_457, -600_001])
def test_endless_motion_has_exactly_its_speed(guard, speed):
    planner = Planner(guard)
    assert planner.run_at(speed)
    assert len(run(planner, 1000)) == 1000
    assert planner.speed() == speed
    planner.stop()
    assert len(run(planner)) < 500


@pytest.mark.parametrize("way", [1, -1])
def test_endless_motion_wraps_round_without_an_overload(guard, way):
    planner, observer = Planner(guard), Observer(guard, position_bits=32)
    planner.set_position(way * (MAX_COUNT - 200_000))
    planner.run_at(way * MAX_COUNT)
    for position in run(planner, 1000):
        observer.step(position, 0)
    assert -MAX_COUNT <= way * position < 0 and not guard.overloads()
    assert 0.96 * guard._table[0] < way * observer.speed() < guard._table[0]


def test_a_move_can_span_the_whole_range():
    planner = Planner(Guard(image_of(units={"counts_per_rev": 1 << 23, "accel_divisor": 64})))
    planner.set_position(-MAX_COUNT)
    planner.move_to(MAX_COUNT)
    positions = run(planner)
    assert positions[-1] == MAX_COUNT and positions == sorted(positions)


def test_homing_is_for_an_axis_at_rest_and_is_no_overload(guard):
    planner, observer = Planner(guard), Observer(guard)
    for tick in range(400):
        if tick % 50 == 20:
            assert planner.set_position(tick * 1237)
        observer.step(planner.step(), 0)
    assert (planner.step(), guard.overloads()) == (370 * 1237, 0)
    planner.move_to(0)
    assert not planner.set_position(5)


@pytest.mark.parametrize("is_reset_at_once", [False, True])
def test_a_trip_stops_the_planner_for_good(guard, is_reset_at_once):
    planner, stopper = Planner(guard), Planner(Guard(image_of()))
    for each in (planner, stopper):
        each.move_to(10**6)
        run(each, 203)
    while not guard.trip():
        guard.check(0, MAX_COUNT, 0)
    assert not planner.move_to(0) and not planner.run_at(5)
    if is_reset_at_once:
        guard.reset()
    stopper.stop()
    assert run(planner) == run(stopper)
    guard.reset()
    assert not planner.is_moving()
    assert planner.move_to(0) and run(planner)[-1] == 0


def test_a_stop_that_interrupts_a_step_is_not_lost(guard):
    for stop_at in range(1, 60):
        planner, lines = Planner(guard), iter(range(1, 10**6))
        planner.run_at(MAX_COUNT)

        def interrupt(*_, planner=planner, lines=lines, stop_at=stop_at):
            if next(lines) == stop_at:
                planner.stop()
            return interrupt

        sys.settrace(interrupt)
        try:
            planner.step()
        finally:
            sys.settrace(None)
        assert len(run(planner, 500)) < 500


def test_without_a_plan_no_order_is_taken_and_a_move_in_hand_stops(guard):
    planner = Planner(guard)
    planner.run_at(MAX_COUNT)
    run(planner, 500)
    for table in (_probe.blank_guard(4)._table, _probe.unfold(image_of(None))):
        _probe.swap(guard, table)
        assert not planner.move_to(0)
    assert 300 < len(run(planner)) < 600


@pytest.mark.parametrize("mass_kg", [20, 150])
def test_a_new_image_in_the_middle_of_a_move_is_obeyed(mass_kg):
    """The load changes while the axis cruises, and is then braked with the old smoothing."""
    after = compile_spec(sprung_spec("stepper", load={"mass_kg": mass_kg}))
    trial = Trial(after.axis, stiffness_share=0.6, start_share=0.1)
    _probe.swap(trial.guard, _probe.unfold(image_of()))
    trial.planner.move_to(120_000, speed=150_000)
    trial.target = run(trial.planner, 300)[-1]
    trial.drive.plant.motor_m_s = trial.drive.plant.load_m_s = 150_000 / trial.drive.counts_per_m
    trial.drive._zero_m -= trial.target / trial.drive.counts_per_m
    _probe.swap(trial.guard, _probe.unfold(after.image))
    trial.run()
    assert (trial.target, trial.guard.overloads()) == (120_000, 0)
    assert 0.3 < trial.drive.peak_utilisation <= 1


def test_the_steppers_ringing_carries_over_to_an_image_with_another_force_unit(guard):
    other = Guard(image_of())
    pair = Observer(guard), Observer(other)
    for tick in range(60):
        if tick == 30:
            _probe.swap(other, _probe.unfold(image_of(belt={"safety_factor": 4})))
        for observer in pair:
            observer.step(max(0, tick - 10) * 5, 0)
        assert pair[1].force() == pytest.approx(pair[0].force(), abs=10)
    assert guard.peak() > 100


def test_without_motor_the_observer_judges_as_check_and_the_estimator_do():
    observed, checked = Guard(image_of(None)), Guard(image_of(None))
    observer, estimator = Observer(observed), Estimator(checked)
    for tick in range(60):
        observer.step(2 * tick * (tick + 1) & 0xFFFF, 5000)
        checked.check(4000 * (tick - 1), 5000, estimator.update(4000 * (tick - 1)))
    assert observer.speed() == 4000 * 58
    assert observed.flags() == checked.flags() and observed.flags() & ACCEL
    assert observed.utilisation() == pytest.approx(checked.utilisation(), abs=2)


def test_a_counter_too_short_for_a_later_image_reads_as_overspeed():
    guard = _probe.blank_guard(4)
    observer = Observer(guard, position_bits=10)
    _probe.swap(guard, _probe.unfold(image_of()))
    for tick in range(500):
        observer.step(tick * tick // 2, 0)
    assert guard.trip() & OVERSPEED


def test_what_cannot_count_positions_is_refused_by_name():
    in_rpm = Guard(compile_spec(slide_spec(drive={"motor": "stepper"})).image)
    for part in (Observer, Planner):
        with pytest.raises(ValueError, match="counts_per_rev"):
            part(in_rpm)
    with pytest.raises(ValueError, match="counts_per_rev"):
        Observer(Guard(compile_spec(slide_spec()).image))
    with pytest.raises(ValueError, match="wraps within a tick"):
        Observer(Guard(image_of()), position_bits=10)


@pytest.mark.parametrize(
    ("motor", "changes", "remedy"),
    [
        ("servo", {"units": {"counts_per_rev": 100}}, "a finer encoder"),
        ("stepper", {"units": {"counts_per_rev": 200}}, "more microsteps"),
        ("stepper", {"guard": {"tick_hz": 100}}, "Tick at 128 Hz"),
        (
            "servo",
            {"units": {"counts_per_rev": 1 << 25, "speed_divisor": 8, "accel_divisor": 64}},
            "would wrap",
        ),
    ],
)
def test_the_compiler_refuses_what_cannot_work(motor, changes, remedy):
    with pytest.raises(InputError, match=remedy):
        image_of(motor, **changes)


def test_the_motors_peak_torque_holds_the_planner_back():
    planner = Planner(Guard(image_of("servo", drive={"motor_peak_torque_nm": 20})))
    planner.move_to(100_000)
    accels = [planner.accel() for _ in iter(planner.step, 100_000)]
    torque_nm = max(accels) / 16384 * 6.2832 * (0.01 + 51.1 * 0.038197**2)
    assert 17 < torque_nm < 20
