"""The two optional parts beside the guard."""

import math
import random

import pytest

from beltguard_fw import MAX_COUNT, OVERLOAD, Guard, _probe
from beltguard_fw.estimator import Estimator
from beltguard_fw.si import SiGuard
from support.axes import slide_spec
from support.random_axes import compile_spec, random_axis
from support.reference import Reference

RAD_S_PER_RPM = math.pi / 30


def image_of(**changes):
    return compile_spec(slide_spec(**changes)).image


@pytest.mark.parametrize("window_ms", [2, 8, 256])
def test_the_estimate_waits_for_its_window_and_is_then_exact(window_ms):
    estimator = Estimator(Guard(image_of(guard={"accel_window_ms": window_ms})))
    for way in (1, -1):
        estimates = [estimator.update(way * (3 * tick - 1000)) for tick in range(1000)]
        assert estimates[: window_ms - 1] == [0] * (window_ms - 1)
        assert estimates[window_ms - 1 :] == pytest.approx([way * 3000] * (1001 - window_ms), abs=2)
        estimator.reset()


def test_the_estimate_lags_by_half_its_window_less_one_tick():
    estimator = Estimator(Guard(image_of()))
    estimates = [estimator.update(5 * max(0, tick - 19)) for tick in range(40)][20:]  # 5000 from tick 20
    assert sum(1 - estimate / 5000 for estimate in estimates) == pytest.approx(8 / 2 - 1, abs=0.01)
    assert estimates[6:] == [5000] * 14


def test_the_estimate_is_right_in_any_units():
    rng = random.Random(1)
    for _ in range(100):
        spec = random_axis(rng)
        reference, estimator = Reference(spec), Estimator(Guard(compile_spec(spec).image))
        accel = reference.accel(0, 1) if "load" in spec else 0
        step = round(accel * reference.rpm_s_per_count / reference.rpm_per_count / 1000)
        if 8 * step < reference.top_speed:
            true = step * 1000 * reference.rpm_per_count / reference.rpm_s_per_count
            noise = 250 * reference.top_speed_rpm / 2**18 / reference.rpm_s_per_count
            found = [estimator.update(tick * step) for tick in range(8)][-1]
            assert abs(found - true) <= 0.001 * true + noise + 1, spec


def test_a_jump_gives_a_large_estimate_with_its_sign():
    estimator = Estimator(Guard(image_of()))
    estimates = [estimator.update(MAX_COUNT if tick < 20 else -MAX_COUNT) for tick in range(27)]
    assert all(-MAX_COUNT <= estimate < -100_000 for estimate in estimates[20:])


def test_the_estimator_follows_a_swap():
    guard = Guard(image_of())
    estimator = Estimator(guard)
    assert [estimator.update(tick) for tick in range(50)][-1] == 1000
    _probe.swap(guard, _probe.unfold(image_of(guard={"tick_hz": 2000})))
    assert estimator.update(50) == 2000


def test_si_limits_and_clamp():
    guard, speed = SiGuard(image_of()), 999.5 * RAD_S_PER_RPM
    assert 72.58 < guard.torque_limit_nm(speed) < 72.61
    assert guard.accel_max_rad_s2(speed) == pytest.approx(36.99 / (0.12 / math.pi), rel=0.002)
    assert guard.accel_min_rad_s2(speed) == -guard.accel_max_rad_s2(speed)
    assert (guard.check(speed, 12.34567, 100), guard.flags() & OVERLOAD) == (12.34567, 0)
    for torque in (guard.torque_limit_nm(speed) + 1e-6, 1e300, math.inf):
        assert guard.check(speed, -torque, 0) == -guard.torque_limit_nm(speed)


@pytest.mark.parametrize("settings", [{}, {"trip_on_clamp": False}, {"action": "monitor"}])
@pytest.mark.parametrize("place", range(3))
def test_si_nan_is_an_overload_and_trips(settings, place):
    guard, tick = SiGuard(image_of(load=None, guard=settings)), [10.0, -5.0, 0.0]
    tick[place] = math.nan
    applied = {guard.check(*tick) for _ in range(20)}
    assert applied == {0.0 if place == 1 else -5.0}
    assert guard.trip() & OVERLOAD
    guard.reset()
    assert not guard.trip()


@pytest.mark.parametrize("tick", [(1e300, 1, 0), (-1e300, 0, 0), (0, 0, -math.inf), (0, math.inf, 0)])
def test_si_saturates(tick):
    guard = SiGuard(image_of())
    assert abs(guard.check(*tick)) <= guard.torque_limit_nm(tick[0])
    assert guard.flags() & OVERLOAD


def test_si_can_wrap_a_guard():
    guard = Guard(image_of())
    assert SiGuard(guard, (1, 1, 0.001)).check(0, 200, 0) == pytest.approx(95.492)
    assert guard.overloads() == 1
    for arguments in ([guard], [image_of(), (1, 1, 0.001)]):
        with pytest.raises(ValueError, match="a guard and its units"):
            SiGuard(*arguments)


@pytest.mark.parametrize("settings", [{}, {"load": None}])
@pytest.mark.parametrize("tick", [(math.nan, 0.0), (0.0, math.nan), (-3.0, math.nan), (math.inf, 0.0)])
@pytest.mark.parametrize("holding_nm", [40.0, -40.0])
def test_si_keeps_a_holding_torque_through_a_bad_sample(settings, tick, holding_nm):
    guard = SiGuard(image_of(**settings))
    assert guard.check(tick[0], holding_nm, tick[1]) == holding_nm
    assert guard.flags() & OVERLOAD


@pytest.mark.parametrize("window_ms", [2, 8, 50])
@pytest.mark.parametrize("error", [5, 30, 300, -300, 2400, MAX_COUNT - 2000, -MAX_COUNT])
def test_one_wrong_speed_never_trips(window_ms, error):
    for wrong_at in (0, 1, 2, 150):
        guard = Guard(image_of(guard={"accel_window_ms": window_ms}))
        estimator = Estimator(guard)
        for tick in range(250):
            speed = 5 * tick + error * (tick == wrong_at)
            guard.check(speed, 0, estimator.update(speed))
        assert not guard.trip()


def test_the_estimator_is_not_blinded_by_an_image_with_another_step_and_window():
    units = {"speed_rpm": 0.001}
    guard = Guard(image_of(units=units))
    estimator = Estimator(guard)
    assert [estimator.update(1000 * tick) for tick in range(50)][-1] == pytest.approx(1000, abs=3)
    slower = image_of(units=units, drive={"max_speed_rpm": 400}, guard={"accel_window_ms": 20})
    _probe.swap(guard, _probe.unfold(slower))
    assert estimator.update(50_000) == pytest.approx(1000, abs=3)
