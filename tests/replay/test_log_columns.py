"""Which column is which, in what unit, and the warnings about columns that are not what they seem."""

import math
import re
import shlex
from dataclasses import replace

import pytest

from beltguard._errors import InputError
from beltguard._logs import LogOptions

RAD_S = 30 / math.pi
ROWS = "0,1,1,1\n1,1,1,1\n"


@pytest.mark.parametrize(
    ("signal", "unit", "value"),
    [
        ("time", "ms", 1e-3),
        ("time", "µs", 1e-6),
        ("time", "sec", 1),
        ("speed", "RPM", 1),
        ("speed", "1/min", 1),
        ("speed", "0.1 rpm", 0.1),
        ("speed", "rad/s", RAD_S),
        ("speed", "turns/s", 60),
        ("speed", "rev/s", 60),
        ("speed", "°/s", 1 / 6),
        ("speed", "rps", 60),
        ("speed", "rad_s", RAD_S),
        ("speed", "rad s-1", RAD_S),
        ("speed", "[krpm]", 1000),
        ("speed", "in/s", 6.35),
        ("speed", "erpm", 1 / 7),
        ("speed", "mm/s", 0.25),
        ("speed", "m/s", 250),
        ("speed", "km/h", 250 / 3.6),
        ("torque", "mNm", 1e-3),
        ("torque", "lb-in", 0.112985),
        ("torque", "N*m", 1),
        ("torque", "N-cm", 0.01),
        ("torque", "Nmm", 1e-3),
        ("torque", "ft-lb", 1.355818),
        ("torque", "kgf·cm", 0.0980665),
        ("torque", "Arms", 0.5),
        ("torque", "A", 0.5),
        ("torque", "mA", 0.5e-3),
        ("torque", "counts", 1e-3),
        ("accel", "rad/s²", RAD_S),
        ("accel", "-rad/s^2", -RAD_S),
        ("accel", "turns/s/s", 60),
        ("accel", "rps²", 60),
        ("accel", "rad·s⁻²", RAD_S),
        ("accel", "mm/s2", 0.25),
    ],
)
def test_units(read, signal, unit, value):
    options = {"time": "1:s", "speed": "2:rpm", "torque": "3:Nm", "accel": "4:rpm/s"}
    options[signal] = options[signal][:2] + unit
    log = read(ROWS, **options, pole_pairs=7, torque_constant_nm_a=0.5)
    values = {"time": log.time_s, "speed": log.speed_rpm, "torque": log.torque_nm, "accel": log.accel_rpm_s}
    assert values[signal][1] == pytest.approx(value, rel=1e-5)


@pytest.mark.parametrize(
    "header",
    [
        "t [s],n [1/min],M [Ncm],M_a",
        "t/s,n/rpm,T/Ncm,x",
        "time.s,speed.rpm,torque.ncm,x",
        "time_s,speedRpm,torqueNcm,x",
        "Time {s},Shaft speed {rpm},Shaft torque {Ncm},x",
        "time_s,speed_rpm,torque_n_cm,x",
    ],
)
def test_symbols_and_ways_to_attach_a_unit(read, header):
    log = read(f"{header}\n0,7,300,9\n1,7,300,9\n")
    assert (log.time_s, log.speed_rpm, log.torque_nm, log.said) == ([0, 1], [7, 7], [3, 3], "")


def test_an_option_that_contradicts_the_headings_unit_is_pointed_out(read):
    content = "time_s,speed [rad/s],torque_nm,x\n" + ROWS
    assert "speed [rad/s] was read in rpm" in read(content, speed="speed:rpm").said
    assert read(content, speed="speed:-rad/s").said == ""


def test_the_torque_constant_is_the_axis_files_unless_given(read, slide):
    axis = replace(slide, units=replace(slide.units, torque_constant_nm_a=2.0))
    content = "t [s],speed [rpm],Iq [A],x\n" + ROWS
    assert read(content, axis).torque_nm == [2, 2]
    assert read(content, axis, torque_constant_nm_a=3).torque_nm == [3, 3]
    with pytest.raises(InputError, match="--torque-constant"):
        read(content)


def test_electrical_speed_needs_the_pole_pairs(read):
    with pytest.raises(InputError, match="--pole-pairs"):
        read("Time(s),ERPM,torque_nm,x\n" + ROWS)
    assert "--pole-pairs was not used" in read("Time(s),RPM,torque_nm,x\n" + ROWS, pole_pairs=7).said


@pytest.mark.parametrize("option", ["Speed B", "speed b", "Speed B [rpm]", "speedb[RPM]:rpm", "4", "4:rpm"])
def test_a_column_by_name_or_number(read, option):
    log = read("time_s,torque_nm,Speed A [rpm],Speed B [rpm]\n0,1,5,6\n1,1,5,6\n", speed=option)
    assert log.speed_rpm == [6, 6]


@pytest.mark.parametrize(
    "header",
    [
        "t/ms,ActualVelocity (rad/s),Torque in Nm,Current [A]",
        "timestamp_us,motor_rpm,torque_cmd_mNm,position",
        "Time [s],Speed [rpm],Motor torque [Nm],Voltage [V]",
    ],
)
def test_columns_that_leave_no_doubt_are_picked(read, header):
    log = read(header + "\n" + ROWS)
    assert [column.heading.index for column in log.columns] == [0, 1, 2]


@pytest.mark.parametrize(
    ("header", "advice"),
    [
        ("time,speed_rpm,torque_nm,x", "--time time:UNIT"),
        ("x,speed_rpm,torque_nm,y", "--dt SECONDS"),
        ("time_s,speed [rpm],torque_nm,speed demand [rpm]", '--speed "speed demand"'),
        ("time_s,fan speed [rpm],torque_nm,x", "may be something else"),
        ("time_s,speed_x10_rpm,torque_nm,x", "may be something else"),
        ("time_s,ERPM [rpm],torque_nm,x", "may be something else"),
        ("time_s,speed [counts],torque_nm,x", "--speed speed:UNIT"),
        ("time_s,speed_rpm,torque [mN],current [mA]", "--torque current"),
        ("time_s,speed_rpm,battery current [A],x", "is a supply current"),
        ("time_s,speed_rpm,torque_nm,torque_nm", "--torque 4"),
        ("time_s,speed_rpm,effort,x", "--torque effort:UNIT"),
        ("time_s,speed_rpm,x1,x2", "--torque none"),
        ("time_s,speed $(id) [rpm],torque_nm,x", "--speed 2"),
    ],
)
def test_a_doubt_lists_the_columns_and_the_option_to_add(read, header, advice):
    with pytest.raises(InputError) as refusal:
        read(header + "\n" + ROWS)
    assert advice in str(refusal.value)
    assert f"4 {header.split(',')[3]}" in str(refusal.value)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"speed": "sped_rpm"}, r"(?s)no column 'sped_rpm'.*--speed speed_rpm"),
        ({"speed": "9:rpm"}, "no column '9'"),
        ({"speed": "2:Nm"}, r"(?s)'Nm' is no unit of speed.*rad/s"),
        ({"torque": "2:Nm"}, "one column is given for two signals"),
        ({"accel": "x"}, "x states no unit"),
    ],
)
def test_a_wrong_option_is_explained(read, options, message):
    with pytest.raises(InputError, match=message):
        read("time_s,speed_rpm,torque_nm,x\n" + ROWS, **options)


@pytest.mark.parametrize(
    "options",
    [{"dt_s": 0}, {"dt_s": math.nan}, {"pole_pairs": -1}, {"dt_s": 1, "time": "t"}, {"decimal": "dot"}],
)
def test_impossible_options_are_refused(options):
    with pytest.raises(InputError):
        LogOptions(**options)


def test_a_log_without_torque_is_never_silently_a_steppers(read):
    assert "as a stepper's" in read("time_s,speed_rpm\n0,1\n1,1\n").said
    log = read("time_s,speed_rpm,effort,x\n" + ROWS, torque="none")
    assert (log.torque_nm, log.said) == ([0, 0], "")


def test_an_acceleration_column_that_is_not_used_is_named(read):
    content = "time_s,speed_rpm,torque_nm,acceleration\n" + ROWS
    assert "--accel acceleration:UNIT" in read(content).said
    assert read(content, accel="none").said == ""


def test_a_contradicting_sign_is_reported_with_an_option_that_cures_it(read):
    lines = (f"{n / 100},{100 * math.sin(n / 5)},1,{-2000 * math.cos(n / 5)}\n" for n in range(50))
    content = "time_s,speed_rpm,torque_nm,accel_rpm_s\n" + "".join(lines)
    advice = re.search("contradicts .* with --accel (.*),", read(content).said)
    cured = read(content, accel=shlex.split(advice[1])[0])
    assert (cured.accel_rpm_s[0], cured.said) == (2000, "")


@pytest.mark.parametrize(
    ("values", "example"),
    [
        ([3, 65527, 2], "65527 for -9"),
        ([65500, 65527], "65527 for -9"),
        ([3, 4294967287], "4294967287 for -9"),
        ([0.003, 65.527], "65.527 for -0.009"),
        ([0, 20000, 40000, 65000], None),
        ([-3, 65527], None),
        ([0, 65.5], None),
    ],
)
def test_wrapped_unsigned_numbers(read, values, example):
    log = read("time_s,speed_rpm,torque [mNm]\n" + "".join(f"{n},0,{v}\n" for n, v in enumerate(values)))
    assert f"wrapped unsigned number: {example}." in log.said if example else log.said == ""
