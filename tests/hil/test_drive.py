"""The plant as a control loop sees it, with plain trapezoid moves."""

import random

import pytest

from beltguard import compile_axis, load_axis
from beltguard._axis import parse_axis
from beltguard.plant import Drive, Machine, Plant, Trapezoid, complete_axis
from beltguard_fw import Guard
from beltguard_fw.planner import Planner
from support.axes import EXAMPLES, slide_spec
from support.axis_files import axis_text

UNITS = {"speed_rpm": None, "accel_rpm_s": None, "counts_per_rev": 16384}


def slide(rotor_kgm2=0.02, **load):
    drive = {"motor": "servo", "motor_inertia_kgm2": rotor_kgm2}
    return parse_axis(axis_text(slide_spec(drive=drive, load=load, units=UNITS)))


def test_a_softer_belt_and_a_lighter_load():
    axis = slide(incline_deg=90)
    whole, less = Machine.from_axis(axis), Machine.from_axis(axis, stiffness_share=0.6, load_share=0.5)
    assert less.softest_n_m == pytest.approx(0.6 * axis.softest_n_m)
    assert whole.load_kg - less.load_kg == pytest.approx(25)
    assert whole.weight_n - less.weight_n == pytest.approx(25 * 9.81)
    assert less.motor_kg == pytest.approx(axis.mechanics.rotor_mass_kg)


def test_a_measured_resonance_sets_the_spring():
    machine = Machine.from_axis(slide(resonance_hz=10))
    assert machine.softest_n_m / machine.load_kg == pytest.approx(62.832**2, rel=1e-4)


def test_a_step_of_acceleration_doubles_a_steppers_belt_force():
    axis = slide(rotor_kgm2=1e-9, friction=0)
    drive = Drive(axis, Plant(Machine.from_axis(axis, damping_ratio=0), position_m=1.4))
    path = Trapezoid(axis, 0.25)
    path.run_at(10**6)
    for _ in range(round(1000 * axis.ringing_period_s)):
        drive.step_to(target := path.step())
        assert drive.position() == target
    assert drive.peak_utilisation == pytest.approx(0.5, rel=0.05)


@pytest.mark.parametrize("seed", range(8))
def test_the_servo_follows_a_trapezoid_and_settles(seed):
    chance = random.Random(seed)
    mass_kg = 6 * 15 ** chance.random()
    rotor_kgm2 = 10 ** -chance.random() * mass_kg * 0.0382**2
    axis = slide(rotor_kgm2, mass_kg=mass_kg, incline_deg=chance.choice([0, 30, -90]))
    machine = Machine.from_axis(
        axis, stiffness_share=0.6, load_share=chance.uniform(0.5, 1), damping_ratio=0.02
    )
    drive, path, goal = Drive(axis, Plant(machine)), Trapezoid(axis, 0.4), chance.choice([-30_000, 30_000])
    path.move_to(goal)
    targets = []
    for _ in range(1500):
        targets.append(target := path.step())
        assert abs(target - drive.position()) < 1000
        drive.apply(drive.servo(target, path.accel()))
    assert not path.is_moving() and max(map(abs, targets)) == abs(goal)
    assert drive.position() == pytest.approx(goal, abs=20)
    assert 0.15 < drive.peak_utilisation < 1


@pytest.mark.parametrize("motor", [None, "stepper"])
@pytest.mark.parametrize("name", ["rotary", "slide", "stepper", "vertical"])
def test_a_completed_axis_keeps_its_limits_and_can_be_planned(name, motor):
    given = load_axis(EXAMPLES.parent / f"tests/formats/release-0.1.0/examples/{name}.toml")
    axis, assumed = complete_axis(given, motor)
    assert f'motor = "{axis.motor}"' in assumed
    assert Planner(Guard(compile_axis(axis).image)).move_to(1000)
    for rpm in (0, given.top_speed_rpm):
        assert axis.torque_limit_nm(rpm) == given.torque_limit_nm(rpm)
    assert complete_axis(axis) == (axis, [])
