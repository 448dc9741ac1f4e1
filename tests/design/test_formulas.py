"""The public formulas against the vendors' printed figures, and against each other."""

import math
import re

from pytest import approx, mark, raises

from beltguard import formulas
from beltguard.catalog import find_belt


def test_mulcos_roller_table():
    at10 = find_belt("AT10")
    power_w_cm = formulas.specific_power_w_cm(at10.rating_n_cm(800), 10, 800)
    torque_ncm_cm = formulas.specific_torque_ncm_cm(at10.rating_n_cm(0), 10)
    in_mesh = formulas.teeth_in_mesh(25)
    assert formulas.width_for_power_mm(10, power_w_cm, 25, in_mesh) == approx(47.9, abs=0.2)
    starting_mm = formulas.width_for_torque_mm(300, torque_ncm_cm, 25, in_mesh)
    assert starting_mm == approx(85.4, abs=0.2)
    assert min(width.width_mm for width in at10.widths if width.width_mm >= starting_mm) == 100


def test_the_three_width_formulas_agree():
    force_n, diameter_mm = formulas.tooth_force_n(15.88, 10, 25), formulas.pitch_diameter_mm(20, 5)
    torque_nm = formulas.torque_from_force_nm(force_n, diameter_mm)
    assert formulas.force_from_torque_n(torque_nm, diameter_mm) == approx(397)
    # T5 at 1000 rpm is printed as 15.88 N/cm, 1.263 Ncm/cm and 1.323 W/cm.
    assert formulas.width_for_force_mm(force_n, 15.88, 10) == approx(25)
    assert formulas.width_for_torque_mm(torque_nm, 1.263, 20, 10) == approx(25, rel=1e-3)
    assert formulas.width_for_power_mm(formulas.power_kw(torque_nm, 1000), 1.323, 20, 10) == approx(
        25, rel=1e-3
    )


def test_optibelts_nominal_figures_agree():
    # 14M at 800 rpm is printed as 1.515 W/mm and 8.119 N/mm.
    assert formulas.specific_force_n_mm(1.515, 800, 14) == approx(8.119, abs=0.005)
    torque_nm = formulas.nominal_torque_nm(formulas.nominal_power_kw(1.515, 32, 12, 55), 800)
    assert torque_nm == approx(382.1, rel=1e-3)
    assert formulas.nominal_force_n(8.119, 12, 55) == approx(5359, abs=0.5)


@mark.parametrize(("teeth", "printed_mm"), [(10, 7.96), (40, 31.83), (107, 85.15)])
def test_pitch_diameter(teeth, printed_mm):
    assert formulas.pitch_diameter_mm(teeth, 2.5) == approx(printed_mm, abs=0.005)


def test_pitch_diameters_agree_with_the_whole_pulley_table(shared):
    sheet = (shared / "datasheets" / "t2.5-pulleys-and-technical-data.txt").read_text(encoding="utf-8")
    printed = {int(z): float(d) for z, d in re.findall(r"\t(\d+)\t(\d+\.\d\d)\t\d+\.\d\d\t\d", sheet)}
    assert printed.keys() == set(range(10, 108))
    assert {z: formulas.pitch_diameter_mm(z, 2.5) for z in printed} == approx(printed, abs=0.011)


def test_teeth_in_mesh_is_exact_on_whole_numbers():
    for teeth in range(10, 200):
        wrap_deg = formulas.wrap_deg(teeth, teeth, 333)
        assert formulas.teeth_in_mesh(teeth, wrap_deg, at_most=1000) == teeth // 2
    assert formulas.teeth_in_mesh(150, 21.6) == 9


def test_belt_length_and_centre_distance():
    length_mm = formulas.belt_length_mm(50, 150, 400)
    assert length_mm == approx(800 + 100 * math.pi + 100**2 / 1600, abs=0.01)
    assert formulas.centre_distance_mm(50, 150, length_mm) == approx(400)
    with raises(ValueError, match="does not go round"):
        formulas.centre_distance_mm(50, 150, 400)


def test_motion():
    assert formulas.angular_speed_rad_s(60) == approx(math.tau)
    assert formulas.pulley_speed_rpm(2, 100) == approx(19.1e3 * 2 / 100, rel=1e-4)
    assert formulas.belt_speed_m_s(382, 100) == approx(2, rel=1e-4)
    assert (formulas.accel_time_s(2, 10), formulas.accel_distance_mm(2, 10)) == (0.2, 200)
    assert formulas.speed_after_m_s(200, 10) == 2
    assert (formulas.cruise_time_s(600, 2), formulas.cruise_distance_mm(2, 0.3)) == (0.3, 600)
    assert (formulas.move_time_s(2, 10, 0.3), formulas.move_distance_mm(2, 10, 600)) == approx((0.7, 1000))


def test_force_and_mass():
    assert formulas.tangential_force_n(50, 20) == 1000
    assert formulas.tangential_force_n(50, 20, 0.1, 90) == approx(1000 + 490.5 + 49.05)
    assert formulas.wheel_mass_kg(100, 0, 100, 1) == approx(math.pi / 4)
    assert (formulas.reduced_mass_kg(2, 100, 0), formulas.reduced_mass_kg(2, 100, 100)) == (1, 2)
    assert formulas.moved_mass_kg(50, 1, 0.5, 0.25) == 51.75
    assert formulas.inertia_as_mass_kg(0.01, 200) == approx(1)


def test_pretension():
    assert formulas.min_pretension_n(-1000) == 1000
    assert formulas.tensile_reserve_n(5500, formulas.max_span_force_n(2500, 1000)) == 2000
    assert formulas.shaft_load_n(2500) == 5000
    assert formulas.tensioning_distance_mm(1000, 6000, 1e6, "slide") == 3
    assert formulas.tensioning_distance_mm(1000, 6000, 1e6, "table") == 6
    assert formulas.pretension_from_pluck_n(0.1, 500, 100) == approx(1000)
    assert formulas.pluck_frequency_hz(0.1, 500, 1000) == approx(100)


def test_elasticity():
    assert formulas.stiffness_n_mm(1e6, 1000, 4000) == 1250
    assert formulas.min_stiffness_n_mm(1e6, 4000) == formulas.stiffness_n_mm(1e6, 2000, 2000) == 1000
    assert formulas.position_error_mm(500, 1000) == 0.5
    assert formulas.natural_frequency_hz(1000, 100) == approx(100 / math.tau)
