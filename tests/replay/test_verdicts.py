"""A pass means that the belt was within its limits: logs that once got a wrong one, and their kinds."""

import math
import shlex
from pathlib import Path

import numpy as np
import pytest

from beltguard import InputError, LogOptions, parse_axis, replay
from beltguard._logs import text

CASES = Path(__file__).parent / "cases"
HEADER = "time_s,speed_rpm,torque_nm\n"
CURRENT = "--pole-pairs 7 --torque-constant 1.8"


def log_of(torques, header=HEADER):
    return header + "".join(f"{n / 100},1000,{torque}\n" for n, torque in enumerate(torques))


@pytest.fixture
def two_motors(slide_file):
    return parse_axis(slide_file.read_text().replace("[drive]", "[drive]\nmotors = 2"))


@pytest.mark.parametrize(
    ("name", "options", "status", "percent", "said"),
    [
        ("battery_current", f"{CURRENT} --torque current_motor:A", 1, 198.3, ""),
        ("battery_current", f"{CURRENT} --torque current_in:A", 0, 81.8, "supply current"),
        ("step_column", "--dt 0.01", 1, 216, ""),
        ("step_column", "--time step:s", 2, 27.5, "a row count is no time"),
        ("position_only", "", 1, 117.1, ""),
        ("position_only", "--speed none", 1, 155.8, "top speed"),
        ("force_in_newtons", "", 1, 110.5, ""),
        ("two_motors", "--torque torque_left_nm", 0, 62, "add up"),
        ("signed_wrap", "--torque torque_raw:0.002Nm", 2, 85.4, "signed 16-bit"),
        ("peak_out_of_range", "", 2, 68.9, "beyond the instrument's range"),
        ("mostly_blank", "", 2, 27.5, "only 4 of 20 rows"),
        ("note_with_line_break", "", 1, 110.2, ""),
        ("commented_out", "", 0, 27.5, ""),
        ("rows_end_in_semicolon", "", 1, 110.2, ""),
    ],
)
def test_the_cases(cli, slide_file, name, options, status, percent, said):
    result = cli("replay", slide_file, CASES / f"{name}.csv", "--json", *shlex.split(options))
    assert (result.status, result.json["verdict"]) == (
        status,
        ("within limits", "over the limits", "cannot tell")[status],
    )
    assert 100 * result.json["peak_utilisation"] == pytest.approx(percent, abs=0.5)
    assert said in result.err
    assert bool(result.json["rows_skipped"]) == (name in ("peak_out_of_range", "mostly_blank"))


@pytest.mark.parametrize(
    ("name", "options", "offered", "not_offered"),
    [
        ("battery_current", CURRENT, "--torque current_motor:A", "--torque current_in"),
        ("step_column", "", "--dt", "--time step"),
        ("position_only", "--speed position_mm:mm/s", "--position position_mm", "--speed position"),
        ("two_motors", "", "motors = 2", "--torque torque_"),
    ],
)
def test_advice_leads_to_the_right_verdict(cli, slide_file, name, options, offered, not_offered):
    result = cli("replay", slide_file, CASES / f"{name}.csv", *shlex.split(options))
    assert result.status == 2 and offered in result.err
    assert not_offered not in result.err and "--torque none" not in result.err


@pytest.mark.parametrize(
    "name",
    [
        "Ibus [A]",
        "I_dc [A]",
        "current_in_A",
        "I-Battery",
        "batt_amps",
        "InputCurrent",
        "DC link current (A)",
        "Iin [mA]",
        "vbus_current_A",
        "ESC current [A]",
        "current [A DC]",
    ],
)
def test_a_supply_current_is_never_picked_or_offered(read, name):
    with pytest.raises(InputError, match="supply current") as refusal:
        read(log_of([1, 2], f"time_s,speed_rpm,{name}\n"), torque_constant_nm_a=1)
    assert "--torque" not in str(refusal.value)


@pytest.mark.parametrize(
    ("name", "step"), [("", 1), ("zeile", 1), ("Sample #", 10), ("seq", 4), ("encoder", 70), ("time_step", 1)]
)
def test_a_count_is_never_offered_as_the_time(read, name, step):
    with pytest.raises(InputError, match="--dt SECONDS") as refusal:
        read(f"{name},speed_rpm,torque_nm\n" + "".join(f"{n * step},5,5\n" for n in range(9)))
    assert str(refusal.value).count("--time ") == str(refusal.value).count("--time COL")


@pytest.mark.parametrize("name", ["tick", "time_step", "Time [samples]"])
def test_a_count_that_is_given_as_seconds_is_no_pass(read, name):
    assert (
        "a row count is no time"
        in read(f"{name},speed_rpm,torque_nm\n0,5,5\n1,5,5\n2,5,5\n", time="1:s").said
    )


@pytest.mark.parametrize("names", ["M1 [Nm],M2 [Nm]", "TorqueL [Nm],TorqueR [Nm]", "torque_x_nm,torque_y_nm"])
def test_no_choice_between_torques_hides_that_they_may_add_up(read, names):
    with pytest.raises(InputError, match="add up"):
        read(log_of(["45,46"] * 2, f"time_s,speed_rpm,{names}\n"))


@pytest.mark.parametrize("name", ["Fx [N]", "Load (kN)"])
def test_a_force_under_any_name_is_offered(read, name):
    with pytest.raises(InputError, match=f"--torque {name.split()[0]}"):
        read(log_of([1, 2], f"time_s,speed_rpm,{name}\n"))


@pytest.mark.parametrize(
    ("torques", "wraps"),
    [([20, 26, 31, -29.536, -25.536], True), ([100, 120, -116, -96], True), ([0, 30, 30, -30, -30], False)],
)
def test_a_scaled_number_or_a_byte_that_wraps_is_told_from_a_reversal(read, torques, wraps):
    assert ("when it wraps" in read(log_of(torques)).said) == wraps


@pytest.mark.parametrize("torque", [None, ("3", "4"), "torque_left_nm,torque_right_nm:Nm"])
def test_each_of_two_motors_has_half_the_limit(two_motors, slide, torque):
    result = replay(two_motors, CASES / "two_motors.csv", LogOptions(torque=torque))
    assert result.peak_utilisation == pytest.approx(46 / (72.61 / 2), rel=1e-3)
    with pytest.raises(InputError, match="add up"):
        replay(slide, CASES / "two_motors.csv", LogOptions(torque=torque))


def test_a_lone_force_is_the_whole_belts(two_motors, write_log):
    whole = replay(two_motors, write_log(log_of([2.1], "time_s,speed_rpm,Force (kN)\n")))
    halves = replay(
        two_motors, write_log(log_of(["236.05,236.05"], "time_s,speed_rpm,force1_lbf,force2_lbf\n"))
    )
    assert [whole.peak_utilisation, halves.peak_utilisation] == pytest.approx([2100 / 1900.8] * 2, rel=1e-3)


@pytest.mark.parametrize("rpm", [1000, -2400])
@pytest.mark.parametrize(
    ("unit", "a_turn", "low", "span"),
    [
        ("deg", 360, 0, 360),
        ("rad", math.tau, -math.pi, math.tau),
        ("turns", 1, 0, 1),
        ("counts", 6000, 0, 2**16),
        ("counts", 6000, -(2**15), 2**16),
        ("counts", 6000, 0, 6000),
        ("counts", 6000, 0, 2**32),
        ("in", 240 / 25.4, -1e6, 2e6),
    ],
)
def test_positions_that_wrap(read, slide_file, monkeypatch, unit, a_turn, low, span, rpm):
    monkeypatch.setattr(text, "BLOCK_CHARS", 300)
    axis = parse_axis(
        slide_file.read_text().replace("speed_rpm = 1\naccel_rpm_s = 1", "counts_per_rev = 6000")
    )
    positions = (np.arange(-50, 50) * rpm * a_turn / 6000 - low) % span + low
    rows = "".join(f"{n / 100},{position:.6f},5\n" for n, position in enumerate(positions))
    log = read("time_s,p,torque_nm\n" + rows, axis, position=f"p:{unit}")
    assert log.speed_rpm == pytest.approx([rpm] * 100, rel=1e-4) and log.said == ""


def test_an_angle_that_may_have_gone_round_unseen_is_no_pass(slide, write_log):
    rows = "".join(f"{n / 10},{n * 600 % 360 + n},85\n" for n in range(20))
    result = replay(slide, write_log("time_s,angle_deg,torque_nm\n" + rows))
    assert result.verdict == "cannot tell" and "half way round" in result.doubts[0]


@pytest.mark.parametrize(
    ("torques", "verdict"),
    [
        ([20, "OVER", 20], "cannot tell"),
        ([20, "-Infinity", 20], "cannot tell"),
        ([20, ">50", 20], "cannot tell"),
        ([20, "inf", 80], "over the limits"),
        ([20, "", "", "", 80], "over the limits"),
        ([20] * 9 + ["", "nan"], "within limits"),
    ],
)
def test_what_is_missing_forbids_a_pass_but_hides_no_overload(slide, write_log, torques, verdict):
    result = replay(slide, write_log(log_of(torques)))
    assert (result.verdict, result.within_limits) == (verdict, verdict == "within limits")


@pytest.mark.parametrize(
    ("counts", "is_doubted"),
    [
        ([-20000, -30000, 29000, -31000], True),
        ([100, 32767, 32767, 100], True),
        ([20000, 20000, -25536, -25536], True),
        ([30000, 30000, -30000, -30000], False),
        ([0, 15000, 30000, 5000, -30000], False),
    ],
)
def test_a_number_that_wraps_or_sticks_at_its_end(read, counts, is_doubted):
    assert bool(read(log_of(counts, "time_s,speed_rpm,torque_mNm\n")).doubts()) == is_doubted


@pytest.mark.parametrize("row", ["0.025,,80", ",1000,80"])
def test_an_overload_in_a_skipped_row_is_no_pass(cli, slide_file, write_log, row):
    result = cli("replay", slide_file, write_log(log_of([20] * 9) + row + "\n"))
    assert result.status == 2 and "cannot tell\nCause    the greatest value" in result.out


@pytest.mark.parametrize("block_chars", [7, 1 << 19])
@pytest.mark.parametrize(
    "middle",
    [
        '0.01,5,"a\n\nb ""c""\nd",80\n',
        '// 0.005,5,x,500\n0.01,5,"a\nb",80 # jam\n  %0.015,5,x,500\n',
        '0.01,5,7" pipe,80;\n',
    ],
)
def test_comments_and_line_breaks_wherever_a_block_ends(read, monkeypatch, middle, block_chars):
    monkeypatch.setattr(text, "BLOCK_CHARS", block_chars)
    log = read(f"time_s,speed_rpm,note,torque_nm\n0,5,,1\n{middle}0.02,5,,2\n0.03,5,,3\n")
    assert (log.torque_nm, log.lines[-1], log.said) == ([1, 80, 2, 3], 4 + middle.count("\n"), "")


def test_a_stray_quote_swallows_no_rows(read):
    log = read('time_s,speed_rpm,torque_nm,note\n0,5,1,"jam\n1,5,80,\n2,5,3,at 7"\n')
    assert log.torque_nm == [1, 80, 3]


def test_the_plot_breaks_at_a_gap(slide):
    trace = replay(slide, CASES / "mostly_blank.csv", trace=True).trace
    assert trace.after_gap.tolist() == [False, False, True, False]
