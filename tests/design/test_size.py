"""`size`: what it lists carries the load, and the file that it writes compiles."""

import math
import re
import shutil

from pytest import approx, mark

from beltguard._axis import load_axis, motion_profile, parse_axis
from beltguard._compiler import compile_axis
from beltguard._sizing import LinearDuty, RotaryDuty, size_belt
from beltguard.catalog import find_belt
from support.trial import Trial

MOVE = ("--mass-kg", 50, "--stroke-mm", 2000, "--speed-m-s", 3, "--accel-m-s2", 20)
SLIDE = {"mass_kg": 50, "stroke_mm": 2000, "speed_m_s": 3, "accel_m_s2": 20}


def test_the_catalogs_example_passes(cli):
    choices = cli("size", *MOVE, "--json").json["choices"]
    listed = {(choice["belt"].removeprefix("breco-m/"), choice["width_mm"]) for choice in choices}
    assert listed >= {("AT10", 50), ("ATL10", 50), ("AT20", 32), ("ATL20", 32)}
    assert ("T5", 25) not in listed
    assert choices[0]["margin"] >= 0.1
    assert choices[0]["width_mm"] < choices[-1]["width_mm"]


def test_margins_by_hand():
    duty = LinearDuty(**SLIDE | {"speed_m_s": 4}, length_mm=6000, pulley_teeth=24)
    choice = next(choice for choice in size_belt(duty, ["AT10"]).choices if choice.width_mm == 32)
    force_n = 1900.8 / (1 + choice.margins["tooth"])
    assert 1.1 < force_n / (20 * (50 + 6 * 0.186)) < 1.25  # the allowance for ringing
    assert choice.margins["tension"] == choice.margins["slack"] == approx(2750 / force_n - 1)
    assert (choice.limited_by, choice.motor_rpm) == ("tooth", approx(1000))


def test_the_table_shows_the_best_ten(cli):
    belts = ("--belt", "AT10", "--belt", "AT20", "--belt", "ATL10")
    count = len(cli("size", *MOVE, *belts, "--json").json["choices"])
    rows = [
        len(re.findall(r"^ *\d+ +breco", cli("size", *MOVE, *belts, *more).out, re.M))
        for more in ((), ["--all"])
    ]
    assert rows == [10, count] and count > 10


@mark.parametrize(
    "options",
    [
        MOVE,
        (*MOVE, "--motor-inertia-kgm2", 0.01, "--motors", 2, "--count", 2, "--belt", "AT5-E"),
        ("--mass", 0.5, "--stroke", 300, "--speed", 0.3, "--accel", 10, "--belt", "GT2"),
    ],
)
def test_the_written_choice_makes_its_move_on_the_plant_in_its_time(cli, tmp_path, options):
    best = cli("size", *options, "-o", tmp_path / "lift.toml", "--json").json["choices"][0]
    axis = load_axis(tmp_path / "lift.toml")
    assert (axis.name, axis.motor) == ("lift", "servo" if "--motors" in options else "stepper")
    trial = Trial(axis, stiffness_share=0.7, start_share=0)
    speed_m_s = options[5]
    assert trial.planner.move_to(trial.stroke, round(speed_m_s / axis.m_s_per_rpm / axis.units.rpm_per_count))
    trial.run()
    assert trial.ticks / axis.guard.tick_hz == approx(best["move_time_s"], rel=0.03)
    assert trial.drive.peak_utilisation <= 1 and not trial.guard.overloads()


def test_what_the_vendor_does_not_list_is_marked_as_a_guess(cli, tmp_path):
    move = ("--mass", 0.5, "--stroke", 300, "--speed", 0.3, "--accel", 10, "--belt", "GT2")
    out = cli("size", *move, "-o", tmp_path / "x.toml").out
    assert "It guesses weight_kg_m and resonance_hz" in out and "rests on a guess" in out
    assert re.findall(r"^(\w+) = .*# a guess", (tmp_path / "x.toml").read_text(), re.M) == [
        "weight_kg_m",
        "resonance_hz",
    ]
    assert cli("size", *move, "--weight-kg-m", 0, "--json").json["choices"][0]["guessed"] == ["resonance_hz"]


@mark.parametrize(
    "changes",
    [
        {
            "layout": "table",
            "incline_deg": -90,
            "friction": 0.1,
            "process_force_n": 300,
            "safety_factor": 1.5,
        },
        {"layout": "trolley", "mass_kg": 0.2, "speed_m_s": 0.01, "accel_m_s2": 0.1},
        {"gear_ratio": 50, "gear_efficiency": 0.7, "speed_m_s": 9.7},
        {"incline_deg": 90, "counterweight_kg": 40, "accel_m_s2": 4, "motor_inertia_kgm2": 0.01},
        {"layout": "corexy", "mass_kg": 0.5, "gantry_kg": 1, "stroke_mm": 300, "speed_m_s": 0.5},
    ],
)
def test_every_linear_choice_compiles_and_makes_the_move(changes):
    duty = LinearDuty(**SLIDE | changes)
    choices = size_belt(duty, ["breco-m/T5", "AT10", "AT20", "GT2", "5GT"]).choices
    assert len(choices) > 5
    diagonal = math.sqrt(2) if duty.layout == "corexy" else 1
    for choice in choices:
        profile = motion_profile(compile_axis(parse_axis(choice.axis_text())).axis)
        assert profile.cruise_m_s >= 0.99 * diagonal * duty.speed_m_s
        bands = [band for band in profile.bands if band.start_m_s < diagonal * duty.speed_m_s]
        assert min(min(band.up_m_s2, band.down_m_s2) for band in bands) >= diagonal * duty.accel_m_s2


@mark.parametrize(("speed_rpm", "driven_rpm"), [(1450, 500), (500, 1450)])
def test_every_rotary_choice_compiles_and_carries_the_power(speed_rpm, driven_rpm):
    duty = RotaryDuty(
        power_kw=1, speed_rpm=speed_rpm, driven_rpm=driven_rpm, centre_mm=400, start_torque_nm=25
    )
    choices = size_belt(duty).choices
    assert len(choices) > 10
    for choice in choices:
        axis = compile_axis(parse_axis(choice.axis_text())).axis
        assert axis.torque_limit_nm(speed_rpm) >= 9549 / speed_rpm
        assert axis.torque_limit_nm(0) >= 25
        assert choice.pulley_teeth / choice.driven_teeth == approx(driven_rpm / speed_rpm, rel=0.021)
        assert axis.belt.endless


def test_the_belt_carries_the_motors_peak_torque():
    choices = size_belt(LinearDuty(**SLIDE, motor_peak_torque_nm=70), ["AT10", "AT20"]).choices
    assert all(choice.axis.torque_limit_nm(choice.motor_rpm) >= 70 for choice in choices)
    suffices = [choice.motor_suffices for choice in choices]
    assert suffices == sorted(suffices, reverse=True)
    assert suffices == [choice.motor_torque_nm <= 70 for choice in choices]


def test_nothing_passes(cli, tmp_path):
    result = cli("size", *MOVE, "--mass-kg", 5000, "--belt", "AT20", "-o", tmp_path / "x.toml")
    assert result.status == 1
    assert "Nearest: breco-m/AT20 at 150 mm" in result.out
    assert not (tmp_path / "x.toml").exists()


def test_a_speed_beyond_the_belts_passes_nowhere():
    assert size_belt(LinearDuty(**SLIDE | {"speed_m_s": 10.01}), ["AT10"]).choices == ()


def test_a_picked_row_is_written_and_never_over_a_file(cli, tmp_path):
    arguments = ("size", *MOVE, "--belt", "AT10", "-o", tmp_path / "x.toml")
    second = cli(*arguments, "--pick", 2, "--json").json["choices"][1]
    assert cli(*arguments).status == 2
    assert load_axis(tmp_path / "x.toml").width_mm == second["width_mm"]


def test_a_users_belt_is_found_from_the_written_file(cli, tmp_path):
    (tmp_path / "axes").mkdir()
    mine = shutil.copy(find_belt("AT10").path, tmp_path / "mine.toml")
    assert cli("size", *MOVE, "--belt", mine, "-o", tmp_path / "axes" / "x.toml").status == 0
    assert load_axis(tmp_path / "axes" / "x.toml").file.belt.type == "../mine.toml"


def test_a_belt_with_no_listed_weight_needs_one():
    light = SLIDE | {"mass_kg": 5}
    assert "weight" in size_belt(LinearDuty(**light)).left_out["synchroflex/T5"]
    assert size_belt(LinearDuty(**light, weight_kg_m=0.06), ["synchroflex/T5"]).choices


def test_t2_5_pulleys_come_with_their_dimensions(cli):
    out = cli("size", *MOVE, "--mass", 1, "--belt", "breco-m/T2.5", "--pulley-teeth", 40).out
    assert "outside 31.33 mm, flange 35 mm" in out
    assert "AL 16 T2.5 / 40-2" in out


@mark.parametrize(
    ("arguments", "expected"),
    [
        ((), "give a move"),
        (("--mass", 5), "--stroke-mm is missing"),
        ((*MOVE, "--mass", "nan"), "--mass-kg = nan: must be a finite number"),
        ((*MOVE, "--power", 1), "--power-kw for a rotary one"),
        ((*MOVE, "--length-mm", 3000), "needs a --length-mm above 4000"),
        ((*MOVE, "--belt", "AT10", "--pick", 99), "--pick 99 is beyond the list"),
        ((*MOVE, "--motor", "servo"), "needs --motor-inertia-kgm2"),
        ((*MOVE, "--layout", "corexy"), "--layout corexy and --gantry-kg go together"),
        ((*MOVE, "--layout", "corexy", "--gantry-kg", 1, "--motors", 2), "Remove --motors"),
        ((*MOVE, "--counterweight-kg", 40), "Give --incline-deg"),
        (("--rpm", 100, "--driven-rpm", 50, "--centre", 400), "either --power-kw or --torque-nm"),
    ],
)
def test_bad_options(cli, arguments, expected):
    result = cli("size", *arguments)
    assert (result.status, result.out) == (2, "")
    assert expected in result.err


def test_a_named_belt_without_a_weight_is_asked_about_not_failed(cli):
    move = ("--mass", 1, "--stroke", 100, "--speed", 1, "--accel", 5)
    result = cli("size", *move, "--belt", "synchroflex/T5")
    assert (result.status, "--weight-kg-m" in result.err) == (2, True)
