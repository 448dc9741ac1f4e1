"""More than one belt, motor or weight, against figures worked out by hand."""

import math

import pytest
from pytest import approx

from beltguard import InputError, axis_limits, compile_axis
from beltguard_fw import ACCEL, TOOTH, Guard
from support.axis_files import ROTARY, SLIDE, changed, make_axis

LIFT = changed(SLIDE, load={"incline_deg": 90, "counterweight_kg": 45})
TWIN = changed(SLIDE, belt={"count": 2}, drive={"motors": 2})
PLOTTER = changed(
    SLIDE,
    belt={"type": "breco-m/T5", "width_mm": 16, "length_mm": 4000, "pretension_n": 270},
    drive={"layout": "corexy", "pulley_teeth": 20, "max_speed_rpm": 2000},
    load={"mass_kg": 2, "gantry_kg": 5, "friction": 0.05},
)


def test_a_counterweight_pulls_up_and_adds_its_mass():
    assert make_axis(LIFT).accel_limits_m_s2(1000) == approx((-20.18, 19.05), abs=0.005)
    mirrored = make_axis(LIFT, load={"incline_deg": -90})
    assert mirrored.accel_limits_m_s2(1000) == approx((-19.05, 20.18), abs=0.005)
    assert mirrored.mechanics.weight_n == approx(-9.81 * (51.116 - 45))


def test_a_counterbalance_pulls_up_without_a_mass():
    plain = make_axis(load={"incline_deg": 30})
    sprung = make_axis(load={"incline_deg": 30, "counterbalance_n": 200})
    gain = 200 / plain.mechanics.mass_kg
    assert sprung.accel_limits_m_s2(1000) == approx([limit + gain for limit in plain.accel_limits_m_s2(1000)])
    assert sprung.warnings == ()


@pytest.mark.parametrize("incline_deg", [90, -90])
def test_a_rope_that_may_go_slack_is_warned_of(incline_deg):
    (warning,) = make_axis(LIFT, load={"incline_deg": incline_deg}).warnings
    assert "slack" in warning and "25.3 m/s²" in warning
    heavy = {"incline_deg": incline_deg, "mass_kg": 150, "counterweight_kg": 140}
    assert make_axis(LIFT, load=heavy).warnings == ()


def test_a_counterweight_that_the_belt_cannot_hold_down_is_refused():
    with pytest.raises(InputError, match="could run away"):
        make_axis(LIFT, load={"counterweight_kg": 220})


def test_two_belts_and_two_motors():
    axis = make_axis(TWIN)
    assert axis.force_limit_n(1000) == approx(3801.6)
    assert axis.torque_limit_nm(1000) == approx(72.61, abs=0.005)
    assert axis.accel_limits_m_s2(1000) == approx((-72.59, 72.59), abs=0.005)
    assert axis.best_pretension_n() == make_axis().best_pretension_n()
    assert axis.warnings == ()


def test_each_of_two_motors_has_the_image_of_half_the_machine():
    rotor = {"motor_inertia_kgm2": 0.02}
    twin = make_axis(TWIN, drive=rotor, load={"incline_deg": 20})
    half = make_axis(drive=rotor, load={"incline_deg": 20, "mass_kg": 25})
    assert compile_axis(twin).image == compile_axis(half).image
    assert twin.ringing_period_s == approx(half.ringing_period_s)


def test_more_belts_than_motors_is_warned_of():
    axis = make_axis(belt={"count": 2})
    assert axis.torque_limit_nm(1000) == approx(2 * 72.605, abs=0.005)
    assert "skewed jam" in axis.warnings[0]


def test_a_corexy_has_the_top_speeds_limit_at_every_speed():
    axis = make_axis(PLOTTER)
    force_n = axis.belt.rating_n_cm(2000) * 10 * 1.6
    accel_m_s2 = (force_n - 0.05 * 9.81 * (2 + 7) / 2) / (7 / 2 + 4 * axis.weight_kg_m)
    limits = axis_limits(axis)
    assert [point.force_n for point in limits.points] == approx([force_n] * len(limits.points))
    assert [point.accel_min_m_s2 for point in limits.points] == approx([-accel_m_s2] * len(limits.points))
    assert limits.toolhead_accel_m_s2 == approx(accel_m_s2 / math.sqrt(2))
    assert axis_limits(make_axis()).toolhead_accel_m_s2 is None

    guard = Guard(compile_axis(axis).image)
    torque, accel = axis.torque_limit_nm(0) * 1000, accel_m_s2 / axis.m_s_per_rpm
    for speed in (0, 1, -700, 2000):
        assert 0.995 * torque - 1 <= guard.torque_limit(speed) <= torque
        assert 0.995 * accel - 1 <= guard.accel_max(speed) <= accel
        guard.check(speed, 0, math.ceil(accel))
        assert guard.flags() & (ACCEL | TOOTH) == ACCEL | TOOTH


@pytest.mark.parametrize(
    ("base", "changes", "expected"),
    [
        (PLOTTER, {"belt": {"count": 2}}, "belt.count: .*corexy"),
        (PLOTTER, {"drive": {"motors": 2}}, "drive.motors: .*corexy"),
        (PLOTTER, {"load": {"incline_deg": 90}}, "load.incline_deg: a corexy"),
        (PLOTTER, {"load": {"counterweight_kg": 1}}, "load.counterweight_kg: a corexy"),
        (PLOTTER, {"load": {"gantry_kg": None}}, "load.gantry_kg is missing"),
        (PLOTTER, {"drive": {"pulley_teeth": 12}}, "contraflexure"),
        (SLIDE, {"load": {"gantry_kg": 1}}, "load.gantry_kg: a slide"),
        (SLIDE, {"load": {"counterweight_kg": 1}}, "load.counterweight_kg: .*level"),
        (SLIDE, {"load": {"counterbalance_n": 1}}, "load.counterbalance_n: .*level"),
        (ROTARY, {"load": {"inertia_kgm2": 1, "counterbalance_n": 1}}, "load.counterbalance_n: a rotary"),
        (SLIDE, {"belt": {"count": 0}}, "belt.count"),
        (SLIDE, {"drive": {"motors": 1.5}}, "drive.motors"),
    ],
)
def test_what_is_not_modelled_is_refused_by_name(base, changes, expected):
    with pytest.raises(InputError, match=expected):
        make_axis(base, **changes)
