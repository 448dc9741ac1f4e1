"""One belt's figures in many layouts and wordings: each is read right, or not at all."""

import pytest

from beltguard._errors import InputError
from beltguard.catalog import import_sheet

RATINGS = ((0, 51), (500, 37.1), (1000, 32.3), (2000, 27))
TENSILE = {16: 1200, 25: 2000}
SPEEDS = "rpm\tF [N/cm]\n0\t51\n500\t37.1\n1000\t32.3\n2000\t27\n"
WIDTHS = "Width [mm]\t16\t25\n"
ALLOWED = WIDTHS + "Allowable load [N]\t1200\t2000\n"


def figures(imported):
    return {
        one.belt.id: (one.belt.ratings, {width.width_mm: width.tensile_n for width in one.belt.widths})
        for one in imported.belts
    }


def one_a_line(cells):
    return cells.replace("|", "\n") + "\n"


FORMS = {
    "cells row by row": (SPEEDS + ALLOWED).replace("\t", "\n"),
    "cells column by column": one_a_line(
        "n|[rpm]|F|[N/cm]|0|500|1000|2000|51|37.1|32.3|27|Width [mm]|Allowable load [N]|16|25|1200|2000"
    ),
    "cells under each heading": one_a_line("rpm|0|500|1000|2000|N/cm|51|37.1|32.3|27") + ALLOWED,
    "speeds amid their blocks": (
        "W/cm\trpm\tN/cm\tW/cm\trpm\tN/cm\n0\t0\t51\t5.383\t1000\t32.3\n3.092\t500\t37.1\t9\t2000\t27\n"
        + ALLOWED
    ),
    "single spaces": (SPEEDS + "Width mm Allowable load N\n16 1200\n25 2000\n").replace("\t", " "),
    "spaces in thousands": (SPEEDS + ALLOWED)
    .replace("\t", " ")
    .replace("000", " 000")
    .replace("1200", "1 200"),
    "three decimals": "rpm\tN/mm\n0\t5.100\n500\t3.710\n1000\t3.230\n2000\t2.700\n" + ALLOWED,
    "unit in words": SPEEDS.replace("F [N/cm]", "Force per tooth and 10 mm of width [N]") + ALLOWED,
    "another unit in an aside": SPEEDS.replace("[N/cm]", "[N/cm] (a tenth of it in N/mm)") + ALLOWED,
    "a page's footer": SPEEDS.replace("1000", "Catalog 2021 12\n13\n1000") + ALLOWED,
    "inches first": SPEEDS
    + "Width [in]\tWidth [mm]\tSafe load [lbs]\tSafe load [N]\n0.63\t16\t270\t1200\n0.98\t25\t450\t2000\n",
    "imperial in brackets": SPEEDS
    + "Width mm (in)\tAllowable load N (lbf)\n16 (0.63)\t1200 (270)\n25 (0.98)\t2000 (450)\n",
    "unit in the caption": SPEEDS + "Allowable load in N\n" + WIDTHS + "Fzul\t1200\t2000\n",
    "words in the caption": SPEEDS + "Allowable load\n" + WIDTHS + "F [N]\t1200\t2000\n",
    "part numbers": SPEEDS + "Type\tWidth [mm]\tAllowable load [N]\n16 T10\t16\t1200\n25 T10\t25\t2000\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_layouts(sheet, form):
    assert figures(import_sheet(sheet("T10\n" + FORMS[form]))) == {"T10": (RATINGS, TENSILE)}


def test_a_column_that_names_each_rows_belt(sheet):
    speeds = "".join(f"T10,{rpm},{force}\nT5,{rpm},{force / 2}\n" for rpm, force in RATINGS)
    widths = "T10,steel,16,1200\n,,25,2000\nT10,aramid,16,900\nT5,steel,16,500\n"
    text = f"profile,rpm,force_n_cm\n{speeds}\nprofile,cord,width_mm,allowable_load_n\n{widths}"
    assert figures(import_sheet(sheet(text))) == {
        "steel/T10": (RATINGS, TENSILE),
        "aramid/T10": (RATINGS, {16: 900}),
        "T5": (tuple((rpm, force / 2) for rpm, force in RATINGS), {16: 500}),
    }


@pytest.mark.parametrize(
    ("rows", "tensile", "warning"),
    [
        ("Carico massimo di trazione [N]\t1200\t2000", TENSILE, None),
        ("max. Zugkraft (N)\t1200\t2000", TENSILE, None),
        ("Maximum working force (N)\t1200\t2000", TENSILE, None),
        ("Allowable load (25% of breaking load) [N]\t1200\t2000", TENSILE, None),
        ("Tensile strength [N]\t1200\t2000", TENSILE, "taken as the allowable"),
        ("Tensile strength [N]\t4800\t8000", {}, "may be the breaking load"),
        ("Tensile strength [N]\t4800\t8000\nBreaking load [N]\t19200\t32000", {16: 4800, 25: 8000}, "taken"),
        ("Max. tensile load [N]\t4800\t8000", {16: 4800, 25: 8000}, "no breaking load"),
        ("Max. tensile load [N]\t4800\t8000\nWorking load [N]\t1200\t2000", TENSILE, "another row"),
        ("Tensile force for 1% elongation [N]\t3000\t5000", {}, "left out"),
    ],
)
def test_which_force_is_the_allowable_one(sheet, rows, tensile, warning):
    imported = import_sheet(sheet("T10\n" + SPEEDS + WIDTHS + rows))
    assert figures(imported) == {"T10": (RATINGS, tensile)}
    remarks = [text for text in imported.warnings if text.startswith("line")]
    assert warning in remarks[0] if warning else not remarks


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (SPEEDS.replace("500", "≤ 500"), 'line 4: "≤ 500 37.1" is no row'),
        (SPEEDS.replace("37.1", "see note"), 'line 4: "see note" is no figure'),
        (SPEEDS.replace("rpm", "n [10² rpm]"), "no unit"),
        (SPEEDS.replace("F [N/cm]", "F [N/cm] [N/mm]"), "no unit"),
        ("Force for 6 teeth in mesh\n" + SPEEDS, "6 teeth together"),
        (SPEEDS + ALLOWED.replace("[mm]", "[mm] [in]"), "no unit"),
        (one_a_line("rpm|N/cm|0|51|500|1000|32.3|2000|27"), "not clear which belong together"),
    ],
    ids=lambda value: value[:25],
)
def test_what_could_be_misread_is_refused(sheet, content, cause):
    with pytest.raises(InputError, match=cause):
        import_sheet(sheet("T10\n" + content))


@pytest.mark.parametrize("words", ["v ≤ 20 m/s", "Permissible belt speed: 20 m/s", "max_speed_m_s\t20"])
def test_belt_speed(sheet, words):
    assert import_sheet(sheet(f"T10\n{SPEEDS}{ALLOWED}{words}")).belts[0].belt.max_speed_m_s == 20


def test_welded_belts(sheet):
    assert import_sheet(sheet("T10 welded belt\n" + SPEEDS)).belts[0].belt.max_teeth_in_mesh == 6
    imported = import_sheet(sheet("T10 open length\n" + SPEEDS), endless=True)
    assert any("about half" in warning for warning in imported.warnings)


def test_a_profile_above_each_block(sheet):
    text = "T10\t\tAT10\t\nrpm\tN/cm\trpm\tN/cm\n0\t51\t0\t73\n900\t32\t900\t49\n"
    assert figures(import_sheet(sheet(text))) == {
        "T10": (((0, 51), (900, 32)), {}),
        "AT10": (((0, 73), (900, 49)), {}),
    }


def test_own_names_among_standard_ones(sheet):
    pages = {"ZX 8": "52", "T10": "51", "ZX 12": "53"}
    path = sheet("".join(f"{name}\n{SPEEDS.replace('51', force)}{ALLOWED}" for name, force in pages.items()))
    assert figures(import_sheet(path, belt_id="T10")) == {"T10": (RATINGS, TENSILE)}
    assert import_sheet(path, belt_id="ZX12", pitch_mm=12).belts[0].belt.ratings[0] == (0, 53)
    with pytest.raises(InputError, match="no pitch for ZX12, ZX8"):
        import_sheet(path, pitch_mm=12)


def test_names_below_their_tables_are_not_given_to_the_next_belt(sheet):
    with pytest.raises(InputError, match="below its tables"):
        import_sheet(sheet(f"{SPEEDS}T10\n{SPEEDS.replace('51', '73')}AT10\n"), belt_id="T10")
