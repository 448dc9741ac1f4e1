"""The model against figures worked out by hand from the vendors' tables."""

import math

from pytest import approx, mark

from beltguard._axis import span_lengths_mm, stiffness_n_mm, torque_ramp_s
from support.axis_files import ROTARY, make_axis

RADIUS_M = 0.24 / math.tau
MASS_KG = 50 + 6 * 0.186


def test_slide():
    axis = make_axis()
    assert (axis.force_limit_n(0), axis.limited_by(0)) == (2500, "slack")
    assert axis.torque_limit_nm(0) == approx(95.49, abs=0.005)
    assert (axis.force_limit_n(-1000), axis.limited_by(-1000)) == (approx(1900.8), "tooth")
    assert axis.torque_limit_nm(1000) == approx(72.61, abs=0.005)
    assert axis.accel_limits_m_s2(1000) == approx((-36.99, 36.99), abs=0.005)
    assert axis.top_speed_rpm == 2500
    assert axis.warnings == ()


def test_nothing_is_allowed_above_the_top_speed():
    axis = make_axis(load={"incline_deg": 90})
    assert axis.force_limit_n(2500) > 0
    assert axis.torque_limit_nm(2500.001) == axis.torque_limit_nm(math.nan) == 0
    assert axis.planner_accel_limits_m_s2(-2501) == (0, 0)


def test_vertical_and_its_mirror():
    up, down = (make_axis(load={"incline_deg": angle}).accel_limits_m_s2(1000) for angle in (90, -90))
    assert up == approx((-46.59, 27.18), abs=0.005)
    assert down == approx((-27.18, 46.59), abs=0.005)


def test_rotor_inertia_lowers_only_the_planners_limit():
    axis = make_axis(drive={"motor_inertia_kgm2": 0.02})
    assert axis.accel_limits_m_s2(1000)[1] == approx(36.99, abs=0.005)
    assert axis.planner_accel_limits_m_s2(1000)[1] == approx(29.17, abs=0.005)


def test_in_between_width_has_the_narrower_cords():
    belt = {"type": "breco-m/T5", "width_mm": 20, "pretension_n": 300, "length_mm": None}
    axis = make_axis(belt=belt, drive={"pulley_teeth": 30}, load=None)
    assert (axis.force_limit_n(0), axis.limited_by(0)) == (240, "tension")


def test_in_between_width_has_the_wider_weight_and_the_narrower_stiffness():
    narrow, between, wide = (make_axis(belt={"width_mm": width}) for width in (32, 40, 50))
    assert between.weight_kg_m == wide.weight_kg_m
    assert between.stiffness_n == narrow.stiffness_n
    assert between.force_limit_n(2000) == approx(narrow.force_limit_n(2000) * 40 / 32)


def test_rotary_is_rated_at_the_small_pulley():
    axis = make_axis(ROTARY)
    assert axis.teeth_in_mesh == 7
    assert axis.force_limit_n(1000) == approx(138.5, abs=0.05)
    assert axis.torque_limit_nm(1000) == approx(5.292, abs=0.0005)
    assert axis.top_speed_rpm == approx(10000 / 3)
    assert axis.force_limit_n(axis.top_speed_rpm) == approx(8.37 * 7 * 1.6)


def test_welded_belt_counts_six_teeth():
    drive = {"pulley_teeth": 30, "driven_teeth": 30, "centre_mm": 400}
    axis = make_axis(ROTARY, belt={"type": "breco-v/T5", "width_mm": 25}, drive=drive)
    assert axis.force_limit_n(500) == approx(268.95)
    assert axis.length_mm == approx(950)


def test_belt_rated_by_power():
    drive = {"pulley_teeth": 32, "driven_teeth": 64, "centre_mm": 900}
    axis = make_axis(ROTARY, belt={"type": "alpha-flex/14M-ST", "width_mm": 55}, drive=drive)
    assert axis.force_limit_n(800) == approx(5359, abs=0.5)
    assert axis.torque_limit_nm(800) == approx(382.1, abs=0.05)
    assert axis.top_speed_rpm == approx(5357, abs=0.5)


@mark.parametrize(("pretension_n", "force_n", "kind"), [(50, 100, "slack"), (500, 140, "tension")])
def test_rotary_pretension(pretension_n, force_n, kind):
    axis = make_axis(ROTARY, belt={"pretension_n": pretension_n})
    assert (axis.force_limit_n(0), axis.limited_by(0)) == (force_n, kind)


@mark.parametrize("safety_factor", [1, 2])
def test_the_pretension_needed_costs_no_force(safety_factor):
    free = make_axis(ROTARY, belt={"safety_factor": safety_factor})
    assert free.best_pretension_n() == approx(24 * 7 * 1.6 / 2)
    tensioned = make_axis(
        ROTARY, belt={"safety_factor": safety_factor, "pretension_n": free.best_pretension_n()}
    )
    assert tensioned.force_limit_n(0) == approx(free.force_limit_n(0))


def test_rotary_load_is_taken_to_the_belt_line():
    axis = make_axis(ROTARY, belt={"weight_kg_m": 0.04}, load={"inertia_kgm2": 0.001, "torque_nm": 0.5})
    driven_radius_m = 0.08 / math.tau
    mass_kg = 0.001 / driven_radius_m**2 + 0.04 * 0.46434
    accel = (138.544 - 0.5 / driven_radius_m) / mass_kg
    assert axis.accel_limits_m_s2(1000) == approx((-accel, accel), rel=1e-5)


def test_rotary_centre_distance_follows_from_the_length():
    axis = make_axis(ROTARY, belt={"length_mm": 464.34}, drive={"centre_mm": None})
    assert axis.geometry.centre_mm == approx(150, abs=0.01)


def test_gearing():
    axis = make_axis(drive={"gear_ratio": 5, "gear_efficiency": 0.9, "motor_inertia_kgm2": 0.001})
    assert axis.top_speed_rpm == 12500
    assert axis.torque_limit_nm(5000) == approx(1900.8 * RADIUS_M * 0.9 / 5)
    planned = (1900.8 * 0.81 - 0.02 * 9.81 * MASS_KG) / (MASS_KG + 0.001 * (5 / RADIUS_M) ** 2)
    assert axis.planner_accel_limits_m_s2(5000) == approx((-planned, planned))
    assert axis.accel_limits_m_s2(5000)[1] == approx(36.99, abs=0.005)


def test_a_lossy_gear_that_leaves_no_acceleration_is_a_warning():
    axis = make_axis(drive={"gear_efficiency": 0.5}, load={"incline_deg": 90})
    assert axis.planner_accel_limits_m_s2(2000)[1] == 0
    assert "no acceleration against the load from 7" in axis.warnings[0]


def test_safety_factor_divides_every_limit():
    plain, safer = make_axis(), make_axis(belt={"safety_factor": 2})
    assert [2 * safer.force_limit_n(rpm) for rpm in (0, 1000)] == [
        plain.force_limit_n(rpm) for rpm in (0, 1000)
    ]


@mark.parametrize(
    ("teeth", "wrap_deg", "in_mesh"), [(24, 180, 12), (23, 180, 11), (24, 149.9, 9), (40, 200, 12)]
)
def test_teeth_in_mesh(teeth, wrap_deg, in_mesh):
    assert make_axis(drive={"pulley_teeth": teeth, "wrap_deg": wrap_deg}).teeth_in_mesh == in_mesh


def test_moved_mass():
    wheel = {"outer_mm": 100, "bore_mm": 50, "width_mm": 40, "density_kg_dm3": 2.7}
    wheel_kg = math.pi * (0.5**2 - 0.25**2) * 0.4 * 2.7
    assert make_axis(wheel=[wheel, wheel]).mechanics.mass_kg == approx(MASS_KG + wheel_kg * 1.25)
    assert make_axis(drive={"layout": "table", "pulley_teeth": 25}).mechanics.mass_kg == approx(MASS_KG)
    assert make_axis(drive={"layout": "trolley", "pulley_teeth": 25}).mechanics.mass_kg == 50


def test_process_force_counts_against_both_directions():
    lowest, highest = make_axis(load={"process_force_n": 500}).accel_limits_m_s2(1000)
    assert -lowest == highest == approx(36.99 - 500 / MASS_KG, abs=0.005)


def test_pluck_frequency_gives_the_pretension():
    axis = make_axis(belt={"pretension_n": None, "pluck_hz": 50, "pluck_span_mm": 1000})
    assert axis.force_limit_n(0) == approx(4 * 0.186 * 50**2)


def test_a_pluck_on_an_uncertain_weight_is_safe_both_ways():
    axis = make_axis(belt={"width_mm": 40, "pretension_n": None, "pluck_hz": 50, "pluck_span_mm": 1000})
    assert axis.slack_limit_n == approx(4 * 0.186 * 50**2)
    assert axis.tension_limit_n == approx(5500 - 4 * 0.290 * 50**2)
    assert "weight_kg_m" in axis.warnings[0]


@mark.parametrize(
    ("width_mm", "given_n", "used_n"),
    [(32, 4000, 4000), (32, 9000, 5500), (200, 30000, 30000), (20, 9000, 4250)],
)
def test_tensile_n_never_lifts_a_catalog_figure(width_mm, given_n, used_n):
    assert make_axis(belt={"width_mm": width_mm, "tensile_n": given_n}).tensile_n == used_n


def test_flat_belt_has_only_its_cords():
    belt = {"type": "breco-m/F2.0", "width_mm": 25, "pretension_n": 800}
    axis = make_axis(belt=belt, drive={"pulley_teeth": None, "pulley_diameter_mm": 100})
    assert axis.torque_limit_nm(0) == axis.torque_limit_nm(1900) == approx(40)
    assert axis.top_speed_rpm == approx(600 / (math.pi * 0.1))
    assert "slip is not rated" in axis.warnings[0]


def test_stiffness_is_least_where_the_spans_are_equal():
    slide = make_axis(drive={"stroke_mm": 2000})
    table = make_axis(drive={"layout": "table", "pulley_teeth": 25, "stroke_mm": 4000})
    assert span_lengths_mm(slide, 0) == span_lengths_mm(slide, -10) == (500, 5500)
    assert span_lengths_mm(slide, 2000) == (2500, 3500)
    assert stiffness_n_mm(table, 2000) == approx(4 * table.stiffness_n / 6000)
    assert stiffness_n_mm(table, 0) == stiffness_n_mm(table, 4000) == approx(table.stiffness_n * 1.2 / 1000)
    assert stiffness_n_mm(make_axis(ROTARY)) is None


def test_the_torque_ramp_holds_a_spring_within_five_per_cent():
    axis = make_axis()
    omega_squared = 4 * axis.stiffness_n / 6 / MASS_KG

    def peak(ramp_s):
        force = rate = highest = 0
        for step in range(8000):
            rate += omega_squared * (min(1, step * 5e-5 / ramp_s) - force) * 5e-5
            force += rate * 5e-5
            highest = max(highest, force)
        return highest

    ramp_s = torque_ramp_s(axis)
    assert max(peak(ramp_s * longer) for longer in (1, 1.02, 1.05, 1.1)) <= 1.05
    assert peak(ramp_s * 0.86) > 1.05
    assert torque_ramp_s(make_axis(load=None)) is None
