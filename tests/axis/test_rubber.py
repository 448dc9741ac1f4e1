"""Axes on the rubber belts, and widths in inches."""

from pytest import approx, mark, raises

from beltguard._axis import axis_limits
from beltguard._errors import InputError
from support.axis_files import ROTARY, SLIDE, changed, make_axis

GT2 = changed(
    SLIDE,
    belt={"type": "GT2", "width_mm": 6, "length_mm": 1000, "pretension_n": 25},
    drive={"pulley_teeth": 20},
    load=None,
)
GT3 = changed(GT2, belt={"type": "3GT", "length_mm": 1500, "pretension_n": 150})
HTD = changed(
    ROTARY,
    belt={"type": "HTD 5M", "width_mm": 15, "length_mm": 600},
    drive={"pulley_teeth": 30, "driven_teeth": 60, "centre_mm": None},
)
WHEEL = {"width_mm": 7, "density_kg_dm3": 2.7}


@mark.parametrize(
    ("spec", "rpm", "force_n", "kind"),
    [
        (GT2, 0, 19.29, "tooth"),
        (GT2, 1000, 16.92, "tooth"),
        (GT3, 0, 119.8, "tension"),
        (GT3, 1000, 67.28, "tooth"),
        (HTD, 1000, 189.8, "tooth"),
    ],
)
def test_worked_cases(spec, rpm, force_n, kind):
    axis = make_axis(spec)
    assert (axis.force_limit_n(rpm), axis.limited_by(rpm)) == (approx(force_n, rel=4e-4), kind)


def test_worked_torques():
    assert make_axis(GT2).torque_limit_nm(0) == approx(0.1228, rel=4e-4)
    assert make_axis(HTD).torque_limit_nm(1000) == approx(4.530, rel=2e-4)


def test_worked_corexy():
    axis = make_axis(
        GT2,
        belt={"length_mm": 2000, "weight_kg_m": 0.008},
        drive={"layout": "corexy", "max_speed_rpm": 1000},
        load={"mass_kg": 0.5, "gantry_kg": 0.7, "friction": 0.05},
    )
    limits = axis_limits(axis)
    for point in limits.points:
        figures = point.force_n, point.accel_max_m_s2, point.accel_min_m_s2
        assert figures == approx((16.92, 26.79, -26.79), abs=0.006)
    assert limits.toolhead_accel_m_s2 == approx(18.94, abs=0.006)


def test_the_service_factor_lowers_the_tooth_limit_alone():
    assert make_axis(GT2, belt={"service_factor": 2}).force_limit_n(0) == approx(19.29 * 1.5 / 2, rel=4e-4)
    assert make_axis(GT3, belt={"service_factor": 1}).force_limit_n(0) == approx(119.8, rel=4e-4)
    assert make_axis(belt={"service_factor": 2}).force_limit_n(1000) == approx(1900.8 / 2)


def test_a_span_is_rated_only_by_tensile_n():
    assert make_axis(GT2, belt={"pretension_n": 500}).force_limit_n(0) == approx(19.29, rel=4e-4)
    axis = make_axis(GT2, belt={"tensile_n": 40})
    assert (axis.force_limit_n(0), axis.limited_by(0)) == (15, "tension")


def test_the_weight_may_be_left_out_of_account():
    assert make_axis(GT2, belt={"weight_kg_m": 0}, load={"mass_kg": 0.5}).mechanics.mass_kg == 0.5


def test_limits_say_what_the_ratings_are_for():
    said = " ".join(axis_limits(make_axis(GT2)).not_rated)
    assert all(words in said for words in ("two-pulley drive", "unbranded belt has none", "own extension"))


@mark.parametrize(
    ("spec", "changes", "message"),
    [
        (GT2, {"drive": {"pulley_teeth": 10}}, "drive.pulley_teeth: .* 12 to 80 teeth, not 10"),
        (HTD, {"drive": {"driven_teeth": 12}}, "drive.driven_teeth: .* teeth, not 12"),
        (GT2, {"belt": {"width_mm": 15, "tensile_n": 99}}, "belt.width_mm: .* 4 to 12 mm, not at 15"),
        (GT2, {"belt": {"length_mm": 90}}, "belt.length_mm: .* from a length of 100 mm"),
        (GT2, {"belt": {"length_mm": None}}, "belt.length_mm is missing"),
        (GT2, {"drive": {"wrap_deg": 50}}, "drive.wrap_deg: .* from 3 teeth in mesh, not at 2"),
        (GT2, {"belt": {"service_factor": 0.9}}, "belt.service_factor"),
        (GT2, {"load": {"mass_kg": 1}}, "belt.weight_kg_m is missing.* give 0"),
        (GT2, {"belt": {"type": "GT2-6"}}, "is an order code"),
        (HTD, {"belt": {"weight_kg_m": 0}, "load": {"inertia_kgm2": 0}}, "nothing that moves has a mass"),
        (HTD, {"belt": {"weight_kg_m": 0, "pluck_hz": 90, "pluck_span_mm": 180}}, "true weight"),
        (SLIDE, {"belt": {"weight_kg_m": 0}}, "belt.weight_kg_m: the catalog gives"),
    ],
)
def test_what_is_refused(spec, changes, message):
    with raises(InputError, match=message):
        make_axis(spec, **changes)


@mark.parametrize(
    ("spec", "changes", "words"),
    [
        (HTD, {"drive": {"pulley_teeth": 18}}, "advises at least 22 teeth"),
        (GT2, {"drive": {"pulley_teeth": 12}}, "use 16 teeth, or set max_speed_rpm = 5000"),
        (HTD, {"drive": {"pulley_teeth": 60, "driven_teeth": 26}}, "max_speed_rpm = 758"),
        (HTD, {}, "shorter life of a belt that works at its rating on 30 teeth from 5000 to"),
        (GT2, {"wheel": [WHEEL | {"outer_mm": 10, "side": "back"}]}, "advises at least 12.7 mm"),
        (GT2, {"wheel": [WHEEL | {"outer_mm": 12}]}, "25.4 mm for sdp-si/2GT, not 12"),
        (SLIDE, {"belt": {"type": "XL", "width_mm": 25.4, "pretension_n": 300}}, "and not sdp-si/XL"),
    ],
)
def test_advice_is_a_warning(spec, changes, words):
    assert any(words in warning for warning in make_axis(spec, **changes).warnings)


def test_an_axis_that_follows_the_advice_has_no_warning():
    load = {"inertia_kgm2": 0.01}
    assert not make_axis(HTD, belt={"weight_kg_m": 0.06}, drive={"max_speed_rpm": 3000}, load=load).warnings


@mark.parametrize(
    ("code", "name", "width_mm", "length_mm"),
    [
        ("GT2-6", "2GT", 6, None),
        ("gt2 6mm", "2GT", 6, None),
        ("2GT-9", "2GT", 9, None),
        ("HTD-5M-15", "HTD5M", 15, None),
        ("200-2GT-6", "2GT", 6, 200),
        ("200-GT2-6mm", "2GT", 6, 200),
        ("2MR-200-06", "2GT", 6, 200),
        ("600-5M-15", "HTD5M", 15, 600),
        ("HTD 600-5M-15", "HTD5M", 15, 600),
        ("HTD3M-600-9", "HTD3M", 9, 600),
        ("600 5MGT 15", "5GT", 15, 600),
        ("200XL037", "XL", 9.525, 508),
        ("80 MXL 025", "MXL", 6.35, 203.2),
    ],
)
def test_order_codes(code, name, width_mm, length_mm):
    belt = {"order_code": code, "type": None, "width_mm": None, "length_mm": None if length_mm else 1000}
    axis = make_axis(GT2, belt=belt)
    assert (axis.belt.id, axis.width_mm) == (f"sdp-si/{name}", width_mm)
    assert axis.length_mm == approx(length_mm or 1000)


@mark.parametrize("code", ["800-8M-20", "600-S5M-15", "GT3-6", "GT2", "0-2GT-6", "100L050"])
def test_no_code_stands_for_another_profile(code):
    with raises(InputError, match=r"belt\.order_code"):
        make_axis(GT2, belt={"order_code": code, "type": None, "width_mm": None, "length_mm": None})


@mark.parametrize(
    ("name", "typed_mm", "listed_mm"),
    [("H", 19.05, 19.1), ("L", 9.525, 9.53), ("sdp-si/XL", 9.5, 9.525), ("MXL", 3.2, 3.175)],
)
def test_an_inch_width_is_the_listed_one(name, typed_mm, listed_mm):
    typed, listed = (
        make_axis(GT2, belt={"type": name, "width_mm": mm, "pretension_n": 100})
        for mm in (typed_mm, listed_mm)
    )
    assert (typed.width_mm, typed.tensile_n) == (listed_mm, listed.tensile_n)
    assert typed.tooth_limit_n(0) == listed.tooth_limit_n(0)


def test_other_widths_stay_as_typed():
    assert make_axis(GT2, belt={"type": "H", "width_mm": 19.05}).tensile_n == 1600
    assert make_axis(GT2, belt={"type": "H", "width_mm": 19}).tensile_n == 1000
    assert make_axis(belt={"width_mm": 31.95}).tensile_n < make_axis().tensile_n
