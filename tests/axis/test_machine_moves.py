"""Planned moves and crashes of whole machines, judged by what their belts carry."""

import math
import random
from itertools import product

import pytest

from beltguard import axis_limits, compile_axis, parse_axis
from beltguard._axis import axis_template
from beltguard.plant import Machine, Plant
from beltguard_fw import Guard
from beltguard_fw.planner import Planner
from support.axis_files import SLIDE, changed, make_axis
from support.trial import Trial

G_M_S2 = 9.81
SERVO = changed(
    SLIDE,
    drive={"motor": "servo", "motor_inertia_kgm2": 0.02},
    units={"speed_rpm": None, "accel_rpm_s": None, "counts_per_rev": 16384},
)
HEAVY_LIFT = {"mass_kg": 250, "incline_deg": 90, "counterweight_kg": 220}
MACHINES = {
    **{name: parse_axis(axis_template(example=name)) for name in ("gt2", "corexy", "joint", "lift")},
    "gantry": make_axis(SERVO, belt={"count": 2}, drive={"motors": 2}),
    "two belts": make_axis(SERVO, belt={"count": 2}, drive={"motor": "stepper"}),
    "heavy lift": make_axis(SERVO, drive={"max_speed_rpm": 500}, load=HEAVY_LIFT),
    "sprung": make_axis(
        SERVO,
        drive={"motor": "stepper", "max_speed_rpm": 500},
        load={"mass_kg": 250, "incline_deg": -90, "counterbalance_n": 2400},
    ),
}


@pytest.mark.parametrize(("stiffness_share", "load_share"), [(0.6, 1), (1, 0.5)])
@pytest.mark.parametrize("name", MACHINES)
def test_planned_moves_leave_the_belt_within_its_limit(name, stiffness_share, load_share):
    trial = Trial(MACHINES[name], stiffness_share, load_share)
    for share, periods in ((0.4, 3), (-0.4, 1000), (0.1, 1000)):
        goal = round(share * trial.stroke)
        assert trial.planner.move_to(goal)
        trial.run(round(periods * trial.period_ticks))
    assert trial.target == goal
    assert 0.4 * load_share < trial.drive.peak_utilisation <= 1
    assert not trial.guard.trip()


def test_a_counterweight_that_half_the_load_leaves_too_heavy_is_warned_of():
    assert (
        "only with its full load"
        in make_axis(load=HEAVY_LIFT | {"mass_kg": 400, "counterweight_kg": 370}).warnings[0]
    )


def test_a_motor_too_weak_to_slacken_the_rope_is_not_warned_of():
    lift = {"incline_deg": 90, "counterweight_kg": 45}
    assert make_axis(load=lift, drive={"motor_peak_torque_nm": 38}).warnings == ()
    assert "slack" in make_axis(load=lift, drive={"motor_peak_torque_nm": 40}).warnings[0]


class CoreXY:
    """Two belts on one toolhead. Belt A moves by x + y, and belt B by x − y."""

    def __init__(self, axis):
        load, belt_kg = axis.file.load, axis.weight_kg_m * axis.length_mm / 1000
        guided_kg = (load.mass_kg, load.mass_kg + load.gantry_kg)
        self.masses_kg = [kg + 2 * belt_kg for kg in guided_kg]
        self.frictions_n = [load.friction * G_M_S2 * kg for kg in guided_kg]

    def rigid_forces_n(self, a_m_s2, b_m_s2, ways):
        accels_m_s2 = ((a_m_s2 + b_m_s2) / 2, (a_m_s2 - b_m_s2) / 2)
        x_n, y_n = (self.masses_kg[at] * accels_m_s2[at] + ways[at] * self.frictions_n[at] for at in (0, 1))
        return (x_n + y_n) / 2, (x_n - y_n) / 2

    def peak_force_n(self, rate_n_m, motors_m, tick_s, steps=8):
        """With each belt a spring without damping, and the motors stepping evenly through these positions."""
        places_m, speeds_m_s, before_m, peak_n = [0, 0], [0, 0], (0, 0), 0
        for now_m in motors_m:
            for step in range(1, steps + 1):
                a_m, b_m = (
                    old + (new - old) * step / steps for old, new in zip(before_m, now_m, strict=True)
                )
                x_m, y_m = places_m
                a_n, b_n = rate_n_m * (a_m - x_m - y_m), rate_n_m * (b_m - x_m + y_m)
                peak_n = max(peak_n, abs(a_n), abs(b_n))
                for at, force_n in enumerate((a_n + b_n, a_n - b_n)):
                    m_s_per_n = tick_s / steps / self.masses_kg[at]
                    free_m_s = speeds_m_s[at] + force_n * m_s_per_n
                    slowed_m_s = max(0, abs(free_m_s) - self.frictions_n[at] * m_s_per_n)
                    speeds_m_s[at] = math.copysign(slowed_m_s, free_m_s)
                    places_m[at] += speeds_m_s[at] * tick_s / steps
            before_m = now_m
        return peak_n


def printer(rng):
    text = axis_template("corexy").replace("motor_inertia_kgm2 =", "#")
    for key, value in (("mass_kg", "0.5"), ("gantry_kg", "0.7"), ("friction", "0.05")):
        text = text.replace(f"{key} = {value}", f"{key} = {float(value) * rng.uniform(0.7, 3):.4f}")
    return parse_axis(text)


@pytest.mark.parametrize("seed", range(5))
def test_two_motors_within_their_limits_keep_both_coupled_belts_within_theirs(seed):
    axis = printer(random.Random(seed))
    guard, machine = Guard(compile_axis(axis).image), CoreXY(axis)
    most_m_s2 = guard.accel_max(0) * axis.units.rpm_s_per_count * axis.m_s_per_rpm
    toolhead_m_s2, limit_n = axis_limits(axis).toolhead_accel_m_s2, axis.force_limit_n(0)
    motors = [(a * most_m_s2, b * most_m_s2) for a, b in product((-1, -0.5, 0, 0.5, 1), repeat=2)]
    for angle in map(math.radians, range(0, 360, 15)):
        x_m_s2, y_m_s2 = toolhead_m_s2 * math.cos(angle), toolhead_m_s2 * math.sin(angle)
        motors.append((x_m_s2 + y_m_s2, x_m_s2 - y_m_s2))
    forces_n = [machine.rigid_forces_n(*pair, ways) for pair in motors for ways in product((-1, 1), repeat=2)]
    assert 0.99 * limit_n < max(abs(force_n) for pair in forces_n for force_n in pair) <= limit_n


@pytest.mark.parametrize("seed", range(5))
def test_two_planners_keep_both_coupled_belts_within_their_limit(seed):
    rng = random.Random(seed)
    axis = printer(rng)
    planners = [Planner(Guard(compile_axis(axis).image)) for _ in "ab"]
    count_m, motors_m = 0.040 / 3200, []
    for _ in range(12):
        a, b = rng.randint(-8000, 8000), rng.randint(-8000, 8000)
        for planner, goal in zip(planners, (a, rng.choice((a, -a, b))), strict=True):
            assert planner.move_to(goal)
        motors_m += [[count_m * planner.step() for planner in planners] for _ in range(rng.randint(10, 300))]
    peak_n = CoreXY(axis).peak_force_n(rng.uniform(0.6, 1) * axis.softest_n_m, motors_m, 0.001)
    assert 0.6 < peak_n / axis.force_limit_n(0) <= 1


@pytest.mark.parametrize("name", ["lift", "gantry", "joint"])
def test_a_crash_at_the_stated_speed_just_leaves_the_belt_whole(name):
    axis = MACHINES[name]
    machine, speed_m_s = Machine.from_axis(axis, damping_ratio=0), axis_limits(axis).crash_speed_m_s
    plant = Plant(machine, speed_m_s, position_m=0)
    plant.stops_m = (-math.inf, plant.load_m)
    plant.drive(machine.torque_nm(0, plant.force_n, 1), axis.ringing_period_s / 2)
    assert 0.9 < plant.peak_n / axis.force_limit_n(speed_m_s / axis.m_s_per_rpm) <= 1.003


def test_a_stepper_pushes_on_in_a_crash():
    def crash_m_s(peak_nm):
        return axis_limits(
            make_axis(SERVO, drive={"motor": "stepper", "motor_peak_torque_nm": peak_nm})
        ).crash_speed_m_s

    assert (crash_m_s(None), crash_m_s(96)) == (None, 0)
    assert crash_m_s(95.49 / 2) == pytest.approx(axis_limits(make_axis(SERVO)).crash_speed_m_s / 2, rel=0.01)
