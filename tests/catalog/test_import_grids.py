"""Grids of torque or power by speed and teeth."""

import contextlib
import math
import re
from pathlib import Path

import pytest
import tomllib
from pytest import approx

from beltguard._axis import parse_axis
from beltguard._compiler import compile_axis
from beltguard._errors import InputError
from beltguard.catalog import UnreadSheetError, find_belt, import_sheet
from support.axis_files import ROTARY, axis_text

SHEETS = Path(__file__).with_name("sheets")
TITLE = "Korvin 5M timing belt\n"
CAPTION = "Power rating [W] for a 9 mm belt\n"
GRID = """\
        Teeth of the small pulley
rpm     20      30      40
100     30      52      76
500     120     200     290
1000    205     340     480
2000    340     560     790
"""


@pytest.fixture
def ratings(sheet):
    return lambda text: import_sheet(sheet(TITLE + text)).belts[0].belt.pulley_ratings


def pull_n(ratings, teeth=30, rpm=1000):
    return dict(ratings.curve(teeth))[rpm] * ratings.base_width_mm / 10


def test_from_the_sheet_to_an_image(tmp_path):
    imported = import_sheet(SHEETS / "power_by_pulley.csv")
    imported.save(tmp_path / "5m.toml")
    assert len(imported.warnings) == 1  # of the length factors that it lacks
    for width_mm, force_n in ((9, 136), (20, 1.8 * 136)):
        belt, drive = {"type": "5m.toml", "width_mm": width_mm}, {"pulley_teeth": 30, "driven_teeth": 60}
        axis = parse_axis(axis_text(ROTARY, belt=belt, drive=drive), tmp_path)
        assert compile_axis(axis).axis.force_limit_n(1000) == approx(force_n / 1.5)


@pytest.mark.parametrize(
    "grid",
    [
        GRID,
        "\n".join(" ".join(line.split()) for line in GRID.splitlines()),
        "rpm,z20,z30,z40\n100,30,52,76\n1000,205,340,480\n",
        "| rpm | 20T | 30T | 40T |\n|---|---|---|---|\n| 100 | 30 | 52 | 76 |\n| 1000 | 205 | 340 | 480 |\n",
        "Number of grooves 20 30 40\nDiameter mm 32 48 64\nrpm\n100 30 52 76\n1000 205 340 480\n",
        "Teeth\t100\t1000\t2000\n20\t30\t205\t340\n30\t52\t340\t560\n".replace("Teeth", "Teeth / rpm"),
        "n [rpm]  z = 20  z = 30\n100  30  52\n1000  205  340\n",
        "rpm,20 teeth (W),30 teeth (W)\n100,30,52\n1000,205,340\n",
        "Teeth  100 rpm  1000 rpm\n20  30  205\n30  52  340\n",
        GRID.replace("1000 ", "Page 12\n1000 "),
    ],
)
def test_shapes(ratings, grid):
    assert pull_n(ratings(CAPTION + grid)) == approx(136)


@pytest.mark.parametrize(
    ("caption", "width_mm"),
    [
        ("Power in watts, belt width 15 mm, pitch 5 mm", 15),
        ("Nennleistung [W] für 9 mm Riemenbreite", 9),
        ("Power [W] per inch of width", 25.4),
        ('Power [W] for a belt 3/8" wide', 9.525),
        ("Power [W/cm]", 10),
        ("Belt width [mm]  9  15\nWidth factor  0.55  1.00\nPower [W]", 15),
    ],
)
def test_the_base_width(ratings, caption, width_mm):
    read = ratings(f"{caption}\n{GRID}")
    assert (read.base_width_mm, pull_n(read)) == (width_mm, approx(136))


def test_a_built_in_belt_comes_back_from_its_grid(sheet):
    known = find_belt("5M")
    rows = tomllib.loads(known.path.read_text(encoding="utf-8"))["pulley_sheet"]["ratings"]
    text = "HTD 5M\nRated torque (lbf·in.), 9 mm wide\n" + "\n".join(",".join(map(str, row)) for row in rows)
    assert import_sheet(sheet(text)).belts[0].belt.pulley_ratings.columns == known.pulley_ratings.columns


def test_a_row_that_cannot_be_placed_ends_the_grid(sheet):
    text = (
        f"{TITLE}{CAPTION}rpm, teeth 20 30 40\n100 30 52 76\n500 120 200 290\n1000 340 480\n2000 340 560 790"
    )
    imported = import_sheet(sheet(text))
    assert imported.belts[0].belt.curve(20)[-1][0] == 500
    assert "1000 340 480" in imported.warnings[-1]


def test_an_empty_cell_ends_its_column(ratings):
    read = ratings(CAPTION + GRID.replace("2000    340", "2000       "))
    assert (read.curve(20)[-1][0], pull_n(read, 30, 2000)) == (1000, approx(112))


def test_a_power_with_one_digit_loses_half_of_it_but_drags_no_other_row_down(ratings):
    read = ratings("Power [kW], 9 mm wide\nrpm\tz20\tz30\n10\t0.00\t0.01\n1000\t0.205\t0.340\n")
    assert 136 <= pull_n(read, 30, 10) < 400
    assert pull_n(read) == approx(136)


def test_each_width_with_a_grid_is_a_belt(sheet):
    wider = CAPTION.replace("9 mm", "15 mm") + GRID.replace("340     480", "345     480")
    belts = [one.belt for one in import_sheet(sheet(TITLE + CAPTION + GRID + wider)).belts]
    assert {belt.id: pull_n(belt.pulley_ratings) for belt in belts} == approx(
        {"korvin-9mm/5M": 136, "korvin-15mm/5M": 138}
    )


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("Korvin GT3 5M belt", "Korvin GT2 5M belt"),
        ("Korvin 5M belt", "Korvin 5M HP belt"),
        ("Korvin 5M belt", "Acme 5M belt"),
        ("Korvin 5M belt", "For 3M belts with glass cords"),
    ],
)
def test_a_grid_never_goes_under_another_belts_name(sheet, first, second):
    wider = CAPTION.replace("9 mm", "15 mm") + GRID
    assert len(import_sheet(sheet(f"{first}\n{CAPTION}{GRID}{first}\n{wider}")).belts) == 2
    with pytest.raises(UnreadSheetError, match="another belt"):
        import_sheet(sheet(f"{first}\n{CAPTION}{GRID}{second}\n{wider}"))


def test_gt2_is_a_name_but_tells_no_pitch(sheet):
    grid = "Torque [Nm] for a 6 mm belt\nrpm z20 z30\n100 0.16 0.26\n1000 0.13 0.21\n"
    path = sheet(f"Korvin GT2 timing belt\n{grid}")
    assert import_sheet(path, pitch_mm=2).belts[0].belt.id == "korvin/GT2"
    with pytest.raises(InputError, match="--pitch"):
        import_sheet(path)


@pytest.mark.parametrize(
    "table",
    [
        "Belt length [mm]  200-399  400-599  600-799\nLength factor  0.8  0.9  1.0\n",
        "Pitch length mm  <400  400-599  >599\nCorrection factor  0,8  0,9  1,0\n",
        "Length from [mm]\tto\tFactor\n200\t399\t0.8\n400\t599\t0.9\n600\t799\t1.0\n",
        "Length [mm]   Factor\nup to 399   0.8\n400 - 599   0.9\n600 and above   1.0\n",
    ],
)
def test_length_factors(ratings, table):
    read = ratings(f"{CAPTION}{GRID}\nBelt width [mm]  9  15  25\nWidth factor  1.0  1.8  3.2\n\n{table}")
    assert read.width_factor(25) == 3.2
    assert [read.length_factor(mm) for mm in (399, 400, 598, 600, math.inf)] == [0.8, 0.9, 0.9, 1, 1]


def test_teeth_in_mesh(ratings):
    read = ratings(f"{CAPTION}{GRID}\nTeeth in mesh  6  5  4\nFactor  1.0  0.8  0.6\n")
    assert [read.mesh_factor(teeth) for teeth in (4, 5, 9)] == [0.6, 0.8, 1]
    assert ratings(f"{CAPTION}With 12 teeth in mesh\n{GRID}").mesh_factors[0].teeth_in_mesh == 12


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"Power [W]\n{GRID}", "which width"),
        (f"Power [W] for a 5 mm belt\n{GRID}", "which width"),
        (f"Rating for a 9 mm belt\n{GRID}", "no single, plain unit"),
        (f"Power [W] and torque [Nm], 9 mm wide\n{GRID}", "no single, plain unit"),
        (f"Power [W x 10], 9 mm wide\n{GRID}", "no single, plain unit"),
        (f"Torque [Nm], 9 mm wide\n{GRID}", "figures rise with speed"),
        (f"Power [kW], 9 mm wide\n{GRID}", "times that of sdp-si/5GT"),
        (f"Power [W/cm] per tooth in mesh\n{GRID}", "for one tooth"),
        (f"{CAPTION}{GRID}\nBelt width [mm]  9  15\nWidth factor  0.55  1.00\n", "9 or 15 mm"),
        (f"{CAPTION}{GRID}\nMultiply by the length factor on page 9.\n", "length factors"),
        (f"{CAPTION}{GRID}\nLength [in]  10-19  20-29\nFactor  0.9  1.0\n", "length factors"),
        (f"{CAPTION}{GRID}{CAPTION}{GRID.replace('52 ', '55 ')}", "differs from an earlier one"),
    ],
)
def test_what_is_refused_leaves_a_form_for_a_grid(ratings, text, message):
    with pytest.raises(UnreadSheetError, match=message) as error:
        ratings(text)
    assert "pulley_sheet" in tomllib.loads(error.value.draft)


def test_a_page_laid_out_for_print(ratings):
    read = ratings(
        """\
Table 4   Rated Power (W) — 9 mm Belt Width      (see Table 5 for Nm)
Each of these figures has to be multiplied by the factor      Belt Width (mm)     9     15
for its width, and then also by the belt length factor.       Width Multiplier    1.00  1.80
     Number of Grooves     20    30    40
     Pitch      mm       31.83 47.75 63.66
                 100       30    52    76
     rpm         500      120 200 290
     of the
     shaft      1000      205   340   480
        From   Length (mm)    200   400   600
               Teeth           40    80   120
        To     Length (mm)    395   595   795
        Length Correction Factor  0.8  0.9  1.0
"""
    )
    assert (pull_n(read), read.width_factor(15), read.length_factor(399)) == (approx(136), 1.8, 0.8)


def test_widths_in_fractions_of_an_inch(ratings):
    read = ratings(
        f"Power [W]\n{GRID}\nBelt width (in)   3/8   1/2   1 1/2\nWidth factor   1.0   1.4   4.5\n"
    )
    assert [width.width_mm for width in read.widths] == [9.525, 12.7, 38.1]


def test_no_belt_loses_its_length_factors_to_the_next(sheet):
    other = "Korvin 8M timing belt\n" + CAPTION + GRID
    stock = "5MGT length factors\n300-5M  60  0.8   500-5M  100  1.0\n400-5M  80  0.9\n"
    stock_8m = "400-8M  50  0.7\n800-8M  100  0.9\n1200-8M  150  1.0\n"
    belts = import_sheet(sheet(TITLE + CAPTION + GRID + stock + other + stock_8m)).belts
    assert [one.belt.pulley_ratings.length_factor(400) for one in belts] == [0.9, 0.7]
    with pytest.raises(UnreadSheetError, match="length factors"):
        import_sheet(sheet(TITLE + CAPTION + GRID + other + stock_8m + "Length factors\n"))


@pytest.mark.parametrize("damage", ["", "x", "7 7"])
@pytest.mark.parametrize("gap", [";", "\t", " ", "      "])
def test_no_damaged_cell_moves_a_figure_to_another_pulley_or_speed(sheet, gap, damage):
    def cells(text):
        rows = import_sheet(sheet(text.replace(";", gap))).belts[0].belt._printed.pulley_sheet.ratings
        return {(row["rpm"], name, figure) for row in rows for name, figure in row.items() if name != "rpm"}

    text = (SHEETS / "power_by_pulley.csv").read_text(encoding="utf-8")
    sound = cells(text)
    for figure in re.finditer(r"(?<=[;\n])\d[\d.]*(?=[;\n])", text):
        with contextlib.suppress(InputError):
            assert cells(text[: figure.start()] + damage + text[figure.end() :]) <= sound, figure
