"""The habits of drive tools and oscilloscopes: read rightly, or pointed out, but never misread in silence."""

import pytest

from beltguard._errors import InputError

HEADER = "time_s,speed_rpm,torque_nm\n"


def table(header, row, count=20):
    return header + "".join(row(n) + "\n" for n in range(count))


def channel_export(torque_step_ms):
    """Rows of settings with a label before each channel, whose column then holds that channel's time."""
    settings = "Name;Left;Name;Right\nType;REAL;Type;REAL\nMask;0xff;Mask;0xff\nUnit;rpm;Unit;Nm\n"
    return table(f"{settings}Gain;1;Gain;1\n\n", lambda n: f"{2 * n};7;{torque_step_ms * n};3")


def test_channel_settings_are_neither_header_nor_skipped_rows(read):
    log = read(channel_export(2), time="1:ms", speed="Left", torque="Right")
    assert (log.speed_rpm, log.torque_nm, log.said) == ([7] * 20, [3] * 20, "")


@pytest.mark.parametrize("clock", [{"time": "1:ms"}, {"time": "3:ms"}, {"dt_s": 0.002}])
def test_channels_on_different_clocks_are_refused(read, clock):
    with pytest.raises(InputError, match=r"has its own time in column [13]"):
        read(channel_export(5), speed="Left", torque="Right", **clock)


def test_the_clock_of_a_channel_that_is_not_used_does_not_matter(read):
    assert read(channel_export(5), time="1:ms", speed="Left", torque="none").rows == 20


def test_a_bad_first_row_is_still_counted(read):
    assert read(HEADER + "ERR,1,2\n0,1,2\n1,1,2\n").skipped.count == 1


def test_a_row_of_units_may_hold_settings(read):
    content = table("X,CH1,Start,Increment,\nSequence,Volt,-1e-03,1e-03\n", lambda n: f"{n},0.5,")
    log = read(content, time="X:ms", speed="CH1:100rpm", torque="none")
    assert (log.speed_rpm, log.said) == ([50] * 20, "")


def test_numbers_in_comments_are_no_data(read):
    with pytest.raises(InputError, match="no rows of numbers"):
        read("# period s: 0.01\n# gears 6 6\n" + HEADER)


@pytest.mark.parametrize(
    ("heading", "speed_rpm"),
    [("speed [dps]", 1), ("speed_meters_per_sec", 1500), ("vel:Motor speed:km/h:2:0:0", 1500 / 3.6)],
)
def test_a_speeds_heading(read, heading, speed_rpm):
    assert read(f"time_s,{heading}\n0,6\n1,6\n").speed_rpm == pytest.approx([speed_rpm] * 2)


def test_a_column_that_rises_is_offered_as_the_time(read):
    with pytest.raises(InputError, match=r"Add\n +--time clk:UNIT\n +with UNIT"):
        read(table("volts,clk,speed_rpm,duty\n", lambda n: f"48,{50 * n},{n},3"), torque="none")


def test_a_torque_is_offered_before_currents(read):
    with pytest.raises(InputError, match=r"Add\n +--torque brake_torque_nm\n(.*\n){3}.*another of"):
        read("time_s,speed_rpm,i1_a,i2_a,i3_a,i4_a,brake_torque_nm\n" + "0,1,1,1,1,1,1\n" * 2)


def test_a_log_with_no_header_shows_a_row(read):
    with pytest.raises(InputError, match=r"0\.5 \| 900 \| 12"):
        read("0.5,900,12\n0.6,910,13\n")


@pytest.mark.parametrize(
    ("odd_row", "torque_nm", "warning"),
    [
        ("5,hot, slow,1,2,3,a", [], "1 with cells missing or out of place (line 7"),
        ("5,ok,1,2,3,hot, slow", [3], ""),
        ('5,"hot, slow",1,2,3,a', [3], ""),
        ("5,ok,1,2,3", [3], ""),
        ("5,ok,1,9,2,3,4", [2], "more or fewer cells than the rest, first at line 7"),
    ],
)
def test_a_row_with_other_cells_than_the_rest(read, odd_row, torque_nm, warning):
    header = "time_s,state,position,speed_rpm,torque_nm,note\n"
    log = read(table(header, lambda n: odd_row if n == 5 else f"{n},ok,1,2,7,a"))
    assert [value for value in log.torque_nm if value != 7] == torque_nm
    assert warning in log.said if warning else log.said == ""


def test_a_row_that_lost_a_cell_is_pointed_out(read):
    log = read(table("time_s,speed_rpm,torque_nm,volts\n", lambda n: "5,150,48" if n == 5 else f"{n},1,2,48"))
    assert "more or fewer cells than the rest, first at line 7" in log.said


def test_a_second_header_must_have_the_same_units(read):
    first = table(HEADER, lambda n: f"{n},1,2")
    assert read(first + "boot" + first).rows == 40
    assert read(2 * first.replace(HEADER, "time,rpm,torque\ns,rpm,Nm\n")).rows == 40
    with pytest.raises(InputError, match="line 22: a second header"):
        read(first + first.replace("speed_rpm", "speed_rad_s"))


@pytest.mark.parametrize(
    ("heading", "cells", "warned"),
    [
        ("name", ("hip", "knee", "ankle"), True),
        ("can_id", ("1", "2"), True),
        ("heartbeat", ("0", "1"), False),
        ("heartbeat", ("True", "False"), False),
        ("id", ("1",), False),
    ],
)
def test_rows_of_several_drives_are_pointed_out(read, heading, cells, warned):
    log = read(table(f"{heading},{HEADER}", lambda n: f"{cells[n % len(cells)]},{n},1,2"))
    assert ("several drives" in log.said) == warned


@pytest.mark.parametrize(("cells", "shown"), [(",-150", "150"), (",1", None)])
def test_a_peak_in_a_skipped_row_is_pointed_out(read, cells, shown):
    log = read(table(HEADER, lambda n: f"{n},{cells if n == 5 else '1,2'}"))
    assert f"torque_nm, {shown} at line 7" in log.said if shown else "greatest" not in log.said


def test_signals_that_never_share_a_row_get_their_remedy(read):
    with pytest.raises(InputError, match="one time base"):
        read(table(HEADER, lambda n: f"{n},5," if n % 2 else f"{n},,5"))


def test_a_dead_column_is_pointed_out_where_there_is_another(read):
    log = read(table("time_s,speed_rpm,torque_nm,current_a\n", lambda n: f"{n},1,0,9"))
    assert "torque_nm is 0 on every row" in log.said
    assert "--torque current_a" in log.said


def test_an_accelerometer_does_not_stand_in_for_the_axis(read):
    log = read(table(HEADER[:-1] + ",Accel Z [m/s2]\n", lambda n: f"{n},{10 * n},2,0.01"))
    assert log.accel_rpm_s[1] == 10
    assert "Accel Z [m/s2] was not used" in log.said


def test_an_acceleration_in_the_wrong_unit_is_pointed_out(read):
    content = table(HEADER[:-1] + ",accel\n", lambda n: f"{n},{60 * n},2,1")
    assert "far smaller than the change in speed" in read(content, accel="accel:rpm/s").said
    assert read(content, accel="accel:turns/s2").said == ""


def test_a_current_beside_a_voltage_may_be_the_supplys(read):
    content = table("Time (s),Speed (RPM),Voltage (V),Current (A)\n", lambda n: f"{n},1,24,2")
    assert "may be the supply's" in read(content, torque_constant_nm_a=1).said
    assert read(content, torque_constant_nm_a=1, torque="Current").said == ""
    assert read(content.replace("Current", "Motor current"), torque_constant_nm_a=1).said == ""


def test_an_effort_casts_doubt_on_a_commanded_torque(read):
    with pytest.raises(InputError, match="--torque effort:UNIT"):
        read(table("time_s,speed_rpm,torque_cmd_nm,effort\n", lambda n: f"{n},1,0,150"))
