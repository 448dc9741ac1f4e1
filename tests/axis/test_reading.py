"""Axis files as people write and save them."""

import re
import shutil
from dataclasses import replace
from pathlib import Path

from pytest import approx, mark, raises

from beltguard._axis import axis_limits, load_axis, parse_axis
from beltguard._errors import InputError
from beltguard.catalog import find_belt
from support.axis_files import axis_text, make_axis

FORMATS = Path(__file__).parents[1] / "formats"
TEXT = "# Förderband, 20 °C\n" + axis_text()


@mark.parametrize(
    "content",
    [
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.encode("cp1252"),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.upper().replace('"X"', '"x"').encode(),
        TEXT.replace(" = ", "\u00a0=\t ").replace("\n", " \n\n  ").encode(),
        TEXT.replace('"slide"', '" Slide "').encode(),
        f"Gantry 3, x axis\nRevision B\n\n{TEXT}".encode(),
    ],
    ids=["bom", "utf-16", "code page", "crlf", "capitals", "spaces", "padded word", "title"],
)
def test_saved_forms_give_the_same_limits(tmp_path, content):
    (tmp_path / "x.toml").write_bytes(content)
    assert axis_limits(load_axis(tmp_path / "x.toml")) == axis_limits(make_axis())


@mark.parametrize(
    ("line", "expected"),
    [
        ("pretension_n = 2,500", "could mark thousands or decimals"),
        ("pretension_n = 2.500", "could mark thousands. Write 2500 or 2.5"),
        ("pretension_n = 2500,5", "line 7: pretension_n = 2500,5: this is a decimal comma. Write 2500.5"),
        ("pretension_n = 2 500", "leave out thousands separators"),
        ("pretension_n = 2500 N", "the key carries the unit"),
        ("pretension_n =", "the value is missing"),
        ("pretension_n: 2500", "A line is [section], key = value"),
        ("cord = “E”", "typographic quotes"),
        ("cord = E", 'Write "E"'),
        ('cord = "E', "closing quote"),
        ('order_code = "C:\\My belts"', "backslash"),
        ("width_mm = 32", "given twice"),
        ("WIDTH_MM = 32", "given twice"),
        ("cord = " + "[" * 5000, "too deeply nested"),
    ],
    ids=lambda text: text[:24],
)
def test_syntax_errors_name_their_cause(line, expected):
    with raises(InputError, match=re.escape(expected)):
        parse_axis(axis_text().replace("pretension_n = 2500", line))


def test_three_decimals_are_ambiguous_only_where_thousands_are_likely():
    assert make_axis(load={"mass_kg": 1.125}).mechanics.load_mass_kg == 1.125
    with raises(InputError, match=re.escape("Write 4096 or 4.096")):
        make_axis(units={"speed_rpm": None, "accel_rpm_s": None, "counts_per_rev": 4.096})


def test_all_syntax_errors_come_at_once():
    with raises(InputError, match=r"(?s)2 mistakes.*32 mm.*0,02"):
        parse_axis(axis_text().replace("= 32", "= 32 mm").replace("0.02", "0,02"))


def test_a_huge_file_is_refused(tmp_path):
    (tmp_path / "x.toml").write_text("#" * 300_000)
    with raises(InputError, match="over the limit of 256 KiB"):
        load_axis(tmp_path / "x.toml")


def ordered(code, **belt):
    belt = {"type": None, "width_mm": None, "length_mm": None, "pretension_n": 20, "order_code": code} | belt
    flat = {"pulley_teeth": None, "pulley_diameter_mm": 80} if "FLAT" in code else {"pulley_teeth": 30}
    return make_axis(belt=belt, drive=flat, load=None)


@mark.parametrize(
    ("code", "expected"),
    [
        ("32 AT10 / 6000 M", ("breco-m/AT10", 32, 6000)),
        ("32at10/6000m", ("breco-m/AT10", 32, 6000)),
        ("BRECO®-TIMING BELT 25 ATL 5 / 1250 M PAZ", ("breco-m/ATL5", 25, 1250)),
        ("25 AT 5-E / 50000 M", ("breco-m/AT5-E", 25, 50000)),
        ("10 T 2,5 / 1250 M", ("breco-m/T2.5", 10, 1250)),
        ('25,4 T1/5" / 5000 M', ("breco-m/XL", 25.4, 5000)),
        ("BRECO-FLATBELT 25 F 2.0 / 5000 M", ("breco-m/F2.0", 25, 5000)),
        ("25 T5 / 1000 V", ("breco-v/T5", 25, 1000)),
        ("SYNCHROFLEX 16 T5/455", ("synchroflex/T5", 16, 455)),
        ("55 14M-ST / 2800", ("alpha-flex/14M-ST", 55, 2800)),
    ],
)
def test_order_codes(code, expected):
    axis = ordered(code)
    assert (axis.belt.id, axis.width_mm, axis.length_mm) == expected


def test_an_order_code_can_name_the_e_cord():
    assert ordered("32 AT10-E / 6000 M").minima.pulley_teeth == 12


@mark.parametrize(
    ("code", "expected"),
    [
        ("25 T5 / 1000", "ambiguous"),
        ("32 AT10 / 6000 V", "no belt"),
        ("32 AT10 / 6.000 M", "no order code"),
        ("32 AT10 / 6000 M X", "X is no known option"),
        ("SYNCHROFLEX 16 T5 / 455 V", "both"),
    ],
)
def test_bad_order_codes(code, expected):
    with raises(InputError, match=f"belt.order_code: .*{expected}"):
        ordered(code)


def test_an_order_code_stands_alone():
    with raises(InputError, match="width_mm: order_code already gives it"):
        ordered("32 AT10 / 6000 M", width_mm=50)


def test_a_belt_file_is_found_beside_the_axis_file(tmp_path):
    shutil.copy(find_belt("AT10").path, tmp_path / "mine.toml")
    (tmp_path / "gantry.toml").write_text(axis_text(belt={"type": "mine.toml"}, name=None))
    axis = load_axis(tmp_path / "gantry.toml")
    assert (axis.name, axis.force_limit_n(1000)) == ("gantry", approx(1900.8))


@mark.parametrize(("ms", "hz", "ticks"), [(20, 1000, 20), (1.1, 50_000, 55), (20, 125, 3), (0.001, 1, 1)])
def test_trip_ticks(ms, hz, ticks):
    assert replace(make_axis().guard, trip_after_ms=ms, tick_hz=hz).trip_ticks == ticks


def test_the_first_releases_linear_file():
    axis = load_axis(FORMATS / "axis-1-linear.toml")
    assert axis.force_limit_n(4000) == approx(49.5 * 11 * 3.2 / 1.25)
    assert axis.force_limit_n(0) == 2000 / 1.25
    assert axis.units.rpm_per_count == 60 * 16 / 2**20
    assert axis.units.rpm_s_per_count == 60 * 256 / 2**20
    assert axis.units.nm_per_count == 0.0005
    assert (axis.guard.trip_ticks, axis.guard.accel_window_ticks) == (40, 16)


def test_the_first_releases_rotary_file():
    axis = load_axis(FORMATS / "axis-1-rotary.toml")
    assert axis.pretension_n == approx(4 * 0.04 * (0.148 * 200) ** 2)
    assert axis.force_limit_n(1000) == approx(138.5, abs=0.05)
