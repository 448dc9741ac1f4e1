"""The plant against the catalog's closed forms."""

import math
from dataclasses import replace
from itertools import pairwise

import pytest

from beltguard import formulas
from beltguard._axis import load_axis, parse_axis, stiffness_n_mm, torque_ramp_s
from beltguard_hil._ramp import ramp_overshoot
from beltguard_hil.plant import Encoder, Machine, Plant
from support.axes import EXAMPLES, slide_spec
from support.axis_files import axis_text

ROTARY = {
    "belt": {"type": "synchroflex/T5", "width_mm": 16, "pretension_n": 150}
    | {"stiffness_n": 140_000, "weight_kg_m": 0.04},
    "drive": {"layout": "rotary", "pulley_teeth": 20, "driven_teeth": 60, "centre_mm": 300},
    "load": {"inertia_kgm2": 0.01, "torque_nm": 0.2},
    "units": {"speed_rpm": 1, "accel_rpm_s": 1, "torque_nm": 0.001},
}
AXES = {
    "slide": load_axis(EXAMPLES / "slide.toml"),
    "table": load_axis(EXAMPLES / "vertical.toml"),
    "trolley": load_axis(EXAMPLES / "stepper.toml"),
    "rotary": parse_axis(axis_text(ROTARY)),
}


def slide(**changes):
    return parse_axis(axis_text(slide_spec(**changes)))


@pytest.mark.parametrize("layout", AXES)
@pytest.mark.parametrize("stroke_share", [0, 0.3, 1])
def test_natural_frequency_is_formula_14(layout, stroke_share):
    axis = AXES[layout]
    machine = replace(Machine.from_axis(axis), drag_n=0)
    plant = Plant(machine, position_m=stroke_share * machine.stroke_m)
    spring_n_mm = stiffness_n_mm(axis, 1000 * plant.load_m)
    expected_hz = formulas.natural_frequency_hz(spring_n_mm, axis.mechanics.mass_kg)
    plant.load_m_s, step_s, speeds = 0.001, 0.01 / expected_hz, []
    for _ in range(1000):
        plant.follow(0, step_s)
        speeds.append(plant.load_m_s)
    rises = [at + a / (a - b) for at, (a, b) in enumerate(pairwise(speeds)) if a < 0 <= b]
    assert axis.layout == layout
    assert (len(rises) - 1) / ((rises[-1] - rises[0]) * step_s) == pytest.approx(expected_hz, rel=0.002)


@pytest.mark.parametrize("layout", AXES)
def test_steady_force_is_formula_4(layout):
    axis, accel_m_s2 = AXES[layout], 5.0
    load, machine = axis.file.load, replace(Machine.from_axis(axis), damping_ratio=0.3, stroke_m=0)
    expected_n = formulas.tangential_force_n(
        axis.mechanics.mass_kg, accel_m_s2, load.friction, load.incline_deg
    )
    if layout == "rotary":
        expected_n += formulas.force_from_torque_n(load.torque_nm, axis.geometry.driven.diameter_mm)
    rotor_nm = machine.motor_kg * accel_m_s2 * axis.pulley_radius_m / axis.gear_ratio
    belt_nm = expected_n * axis.pulley_radius_m / axis.gear_ratio / axis.gear_efficiency
    plant = Plant(machine, 0.1)
    plant.drive(rotor_nm + belt_nm, 0.3)
    speed_m_s = plant.load_m_s
    plant.drive(rotor_nm + belt_nm, 0.1)
    assert plant.force_n == pytest.approx(expected_n, rel=1e-4)
    assert (plant.load_m_s - speed_m_s) / 0.1 == pytest.approx(accel_m_s2, rel=1e-4)


def test_a_braking_gear_loads_the_belt_by_more_than_the_torque_shows():
    axis = slide(drive={"gear_ratio": 3, "gear_efficiency": 0.8, "motor_inertia_kgm2": 1e-9})
    plant = Plant(replace(Machine.from_axis(axis), damping_ratio=0.3), 9)
    plant.drive(-axis.torque_limit_nm(0), 0.1)
    assert plant.force_n == pytest.approx(-axis.force_limit_n(0), rel=0.02)


@pytest.mark.parametrize("layout", ["slide", "rotary"])
def test_a_span_goes_slack_and_the_belt_softens(layout):
    axis = AXES[layout]
    machine = replace(Machine.from_axis(axis), damping_ratio=0)
    plant = Plant(machine, position_m=0)
    plant.stops_m = (0, 0)
    behind, ahead = machine.span_rates_n_m(0)
    slack_m = axis.pretension_n / behind

    def force_at(stretch_m):
        plant.motor_m = stretch_m
        plant.follow(0, 1e-9)
        return plant.force_n

    assert force_at(slack_m) == pytest.approx((behind + ahead) * slack_m)
    assert force_at(slack_m) >= axis.slack_limit_n * (1 - 1e-9)
    assert force_at(2 * slack_m) - force_at(slack_m) == pytest.approx(ahead * slack_m)
    force_at(2 * slack_m)
    assert plant.spans_n[0] == 0


def test_friction_holds_a_load_and_gravity_drops_one():
    level, lift = (Plant(Machine.from_axis(slide(load={"incline_deg": deg}))) for deg in (0, 90))
    start_m = level.load_m
    level.drive(0.4 * level.machine.drag_n * level.machine.nm_per_n, 0.2)
    lift.drive(0, 0.2)
    assert level.load_m == start_m
    assert lift.speed_m_s == pytest.approx(-0.2 * 9.81 * 0.98 / 1.1, rel=0.01)


def test_at_the_end_stop_the_belt_takes_the_rotors_energy():
    machine = replace(Machine.from_axis(AXES["slide"]), damping_ratio=0, drag_n=0)
    plant = Plant(machine, 0.5)
    plant.stops_m = (-math.inf, plant.load_m)
    plant.drive(0, 0.005)
    assert plant.load_m == plant.stops_m[1]
    assert plant.peak_n == pytest.approx(0.5 * math.sqrt(plant.stiffness_n_m * machine.motor_kg), rel=0.01)


def test_the_encoder_counts_whole_steps_with_jitter():
    axis = AXES["trolley"]

    def speeds_rpm(jitter_counts):
        plant, encoder = Plant(Machine.from_axis(axis), 0.51), Encoder(axis, 3200, jitter_counts)
        return [(plant.follow(0, 0.001), encoder.speed_rpm(plant))[1] for _ in range(400)]

    clean, noisy = speeds_rpm(0), speeds_rpm(0.5)
    assert {speed / 18.75 for speed in clean} == {16, 17}
    assert {speed / 18.75 for speed in noisy} == {15, 16, 17, 18}
    assert sum(noisy) / 400 == pytest.approx(306, abs=0.2)


def test_what_the_file_leaves_out_is_listed():
    assert Machine.from_axis(AXES["table"]).assumptions == ()
    assert len(Machine.from_axis(slide(load=None, belt={"length_mm": None})).assumptions) == 3


@pytest.mark.parametrize(
    ("stated_kgm2", "rotor_kgm2", "is_blocked"),
    [(None, 50, False), (0.1, 0.1, True), (0.5, 0.5, True)],
    ids=["load against a rotor that hardly yields", "rotor against a blocked load", "a heavier rotor"],
)
def test_the_stated_ramp_keeps_a_step_within_5_percent_and_is_not_much_too_long(
    stated_kgm2, rotor_kgm2, is_blocked
):
    """The overshoot vanishes at whole periods, so its crests are taken."""
    ramp_s = torque_ramp_s(slide(drive={"motor_inertia_kgm2": stated_kgm2}))
    axis = slide(drive={"motor_inertia_kgm2": rotor_kgm2})

    def overshoot(share):
        return ramp_overshoot(axis, ramp_s * share, is_blocked=is_blocked)

    longer = [overshoot(1 + step / 50) for step in range(10)]
    shorter = [overshoot(1 - step / 50) for step in range(10)]
    assert 0.045 < max(longer) <= 0.05 < max(shorter)
    assert overshoot(0) == pytest.approx(1, abs=0.01)
