"""`identify` on the elastic plant, with noise and an encoder's steps, and on a real positioning stage."""

import math
from functools import cache

import numpy as np
import pytest

from beltguard import InputError, LogOptions, compile_axis, identify, parse_axis
from beltguard.plant import Drive, Machine, Plant
from beltguard_fw import Guard
from beltguard_fw.observer import Observer
from beltguard_fw.planner import Planner
from support.axis_files import axis_text

BELT = {"type": "breco-m/AT10", "width_mm": 32, "length_mm": 6000, "pretension_n": 2500}
SLIDE = {"layout": "slide", "pulley_teeth": 24, "motor": "servo", "motor_inertia_kgm2": 0.02}
LEVEL = {"mass_kg": 50, "friction": 0.1}
MACHINES = {
    "level": (BELT, SLIDE, LEVEL),
    "geared lift": (
        BELT,
        SLIDE | {"gear_ratio": 3, "gear_efficiency": 0.9, "motor_inertia_kgm2": 0.003},
        LEVEL | {"incline_deg": 90},
    ),
    "counterweight": (BELT, SLIDE, LEVEL | {"incline_deg": -90, "counterweight_kg": 30}),
    "two motors": (BELT | {"count": 2}, SLIDE | {"motors": 2}, LEVEL | {"mass_kg": 150}),
    "corexy": (
        BELT,
        SLIDE | {"layout": "corexy", "pulley_teeth": 26, "max_speed_rpm": 1000},
        LEVEL | {"gantry_kg": 60},
    ),
    "rotary": (
        {"type": "synchroflex/T5", "width_mm": 25, "weight_kg_m": 0.06},
        SLIDE | {"layout": "rotary", "driven_teeth": 48, "centre_mm": 300, "motor_inertia_kgm2": 0.001},
        {"inertia_kgm2": 0.02, "torque_nm": 1, "resonance_hz": 40},
    ),
}


def axis_of(name, **load):
    belt, drive, own = MACHINES[name]
    units = {"counts_per_rev": 16384, "torque_nm": 0.001}
    return parse_axis(
        axis_text({"name": "x", "belt": belt, "drive": drive, "load": own | load, "units": units})
    )


@cache
def moved(name):
    """The machine, and time, position, the observer's speed and torque of a planned move out and back."""
    axis = axis_of(name)
    guard = Guard(compile_axis(axis).image)
    observer, planner = Observer(guard), Planner(guard)
    machine = Machine.from_axis(axis, stiffness_share=0.7, damping_ratio=0.02)
    drive, rows = Drive(axis, Plant(machine)), []
    for goal in (round(min(0.25 * (machine.stroke_m or 2), 0.5) * drive.counts_per_m), 0):
        planner.move_to(goal, round(1.2 / axis.m_s_per_rpm / axis.units.rpm_per_count))
        rest = 100
        while rest := rest - (not planner.is_moving()):
            position = drive.position() & 0xFFFF
            drive.apply(torque := observer.step(position, drive.servo(planner.step(), planner.accel())))
            rows.append(
                (len(rows) / 1000, position, observer.speed() * axis.units.rpm_per_count, torque / 1000)
            )
    rows = np.array(rows)
    rows[:, 3] += np.random.default_rng(0).normal(0, 0.005 * axis.torque_limit_nm(0), len(rows))
    return machine, rows


@pytest.fixture
def log_of(tmp_path):
    def write(rows):
        header = "time_s,position,speed_rpm,torque_nm"
        np.savetxt(tmp_path / "move.csv", rows, "%.8g", ",", header=header, comments="")
        return tmp_path / "move.csv"

    return write


@pytest.mark.parametrize("position", [None, "position:counts"])
@pytest.mark.parametrize("name", MACHINES)
def test_the_plants_figures_are_found_and_a_true_file_passes(log_of, name, position):
    machine, rows = moved(name)
    result = identify(axis_of(name), log_of(rows), LogOptions(position=position))
    assert result.mass_kg == pytest.approx(machine.load_kg, rel=0.03)
    assert result.friction_n == pytest.approx(machine.drag_n, rel=0.2)
    assert result.steady_n == pytest.approx(machine.weight_n, rel=0.05, abs=3)
    assert result.resonance_hz == pytest.approx(
        math.sqrt(Plant(machine).stiffness_n_m / machine.load_kg) / math.tau, rel=0.1
    )
    assert not result.understated and result.changes.keys() <= {"resonance_hz"}


@pytest.mark.parametrize(
    ("name", "guess"),
    [
        ("level", {"mass_kg": 45}),
        ("level", {"friction": 0.03}),
        ("geared lift", {"incline_deg": 0}),
        ("counterweight", {"mass_kg": 40}),
        ("corexy", {"gantry_kg": 30}),
        ("rotary", {"inertia_kgm2": 0.01, "torque_nm": 0}),
    ],
)
def test_a_low_guess_is_found_out_and_the_changes_mend_it(log_of, name, guess):
    log = log_of(moved(name)[1])
    result = identify(axis_of(name, **guess), log)
    assert result.understated
    mended = identify(axis_of(name, **guess | result.changes), log)
    assert not (mended.understated or mended.changes)


def test_lost_rows_and_slow_rows_still_give_the_mass(log_of):
    machine, rows = moved("level")
    for kept in (rows[np.arange(len(rows)) % 170 > 12], rows[::10]):
        result = identify(axis_of("level"), log_of(kept))
        assert result.mass_kg == pytest.approx(machine.load_kg, rel=0.03)
    assert result.resonance_hz is None


def test_a_coarse_encoder_is_no_string_of_wrong_samples(log_of):
    machine, rows = moved("level")
    log = log_of(np.c_[rows[:, 0], rows[:, 1] // 16, rows[:, 2:]])
    result = identify(axis_of("level"), log, LogOptions(position="position:16counts"))
    assert result.mass_kg == pytest.approx(machine.load_kg, rel=0.01)


def test_a_wrong_guess_of_the_gears_efficiency_hides_no_friction(log_of):
    machine, rows = moved("geared lift")
    axis = parse_axis(axis_of("geared lift").text.replace("efficiency = 0.9", "efficiency = 0.8"))
    result = identify(axis, log_of(rows))
    assert result.mass_kg == pytest.approx(machine.load_kg, rel=0.03)
    assert result.friction_n == pytest.approx(machine.drag_n, rel=0.2)


def test_viscous_friction_that_no_margin_covers_counts(log_of):
    rows = moved("level")[1].copy()
    rows[:, 3] += 0.04 * rows[:, 2]
    result = identify(axis_of("level"), log_of(rows))
    assert result.viscous_n_s_m == pytest.approx(0.04 / 0.004 / axis_of("level").lever_m, rel=0.1)
    assert "viscous" in result.understated[0] and result.changes["process_force_n"] > 250


@pytest.mark.parametrize(("speed_rpm", "noise_rpm"), [(0, 0), (0, 3), (500, 3)])
def test_too_little_motion_is_refused_with_the_move_that_would_do(log_of, speed_rpm, noise_rpm):
    noise = np.random.default_rng(1).normal(0, 1, 3000)
    rows = np.c_[np.arange(3000) / 1000, 0 * noise, speed_rpm + noise_rpm * noise, 2 + np.gradient(noise)]
    with pytest.raises(InputError, match=r"too little motion.* out and back .* \d+ rpm"):
        identify(axis_of("level"), log_of(rows))


def test_logs_that_would_mislead_are_refused(log_of):
    rows = moved("counterweight")[1]
    for changed, cause in (
        (rows[: len(rows) // 2 - 50], "one way only"),
        (rows * [1, 1, 1, -1], "negative mass"),
        (rows * [1, 1, 1, 0], "no torque"),
    ):
        with pytest.raises(InputError, match=cause):
            identify(axis_of("counterweight"), log_of(changed))


def test_the_command_shows_the_lines_to_change_and_draws(cli, log_of, tmp_path):
    (axis_file := tmp_path / "x.toml").write_text(axis_of("level", mass_kg=30).text)
    result = cli("identify", axis_file, log_of(moved("level")[1]), "--plot", tmp_path / "fit.svg")
    assert result.status == 1 and "fitted" in (tmp_path / "fit.svg").read_text(encoding="utf-8")
    assert float(result.out.split("mass_kg = ")[1].split()[0]) == pytest.approx(50, rel=0.03)


def test_a_real_stage(cli, shared, slide_file):
    result = cli("identify", slide_file, shared / "logs" / "emps_position_force.csv", "--json")
    assert (result.status, result.json["resonance_hz"]) == (1, None)
    assert result.json["mass_kg"] == pytest.approx(95.1, rel=0.02)
    assert (result.json["friction_n"], result.json["steady_n"]) == pytest.approx((20.3, -3.2), rel=0.1)
