"""The habits of printed catalogs and of their web pages, with invented figures."""

import pytest

from beltguard._errors import InputError
from beltguard.catalog import Minima, import_sheet

RATINGS = ((0, 51), (500, 37.1))
STRONG, WEAK = {16: 1200, 25: 2000}, {16: 600, 25: 1000}
SPEEDS = "rpm\tF [N/cm]\n0\t51\n500\t37.1\n"
WIDTHS = "Width [mm]\t16\t25\n"
ALLOWED = WIDTHS + "Allowable load [N]\t1200\t2000\n"


@pytest.fixture
def read(sheet):
    return lambda text, title="T10": import_sheet(sheet(f"{title}\n{text}"))


def tensile(imported):
    return {one.belt.id: {row.width_mm: row.tensile_n for row in one.belt.widths} for one in imported.belts}


def only_belt(imported):
    (one,) = imported.belts
    return one.belt


OPEN_AND_WELDED = {
    "headings broken anywhere": (
        "Belt width\nb\n[mm]\nAllowable\nload\nType M\n[N] Allowable load\nType V [N]\n"
        "16 1200 600\n25 2000 1000\nrpm F\n[N/cm] rpm F\n[N/cm]\n0 51 500 37.1\n"
    ),
    "centred headings and an empty line": SPEEDS
    + """
            Allowable    Allowable
  Width       load         load
    b        Type M       Type V
  [mm]         [N]          [N]

      16        1200          600
      25        2000         1000
""",
    "a name above each row": SPEEDS + WIDTHS + "M\nSafe load [N]\t1200\t2000\nV\nSafe load [N]\t600\t1000\n",
}


@pytest.mark.parametrize("form", OPEN_AND_WELDED)
def test_open_and_welded_side_by_side(read, form):
    imported = read(OPEN_AND_WELDED[form], title="Halden M and V T10")
    assert tensile(imported) == {"halden-m/T10": STRONG, "halden-v/T10": WEAK}
    assert [one.belt.ratings for one in imported.belts] == [RATINGS, RATINGS]


STEEL = ("Allowable load [N]\t1200\t2000\n", "Breaking load [N]\t4800\t8000\n")
ARAMID = ("Allowable load [N]\t600\t1000\n", "Breaking load [N]\t3000\t5000\n")
DOWN = "16\t1200\t{}\t3000\n25\t2000\t{}\t5000\n"
CORDS = {
    "in the first row": WIDTHS + "Steel {}{}Aramid {}{}".format(*STEEL, *ARAMID),
    "in the last row": WIDTHS + "{}Steel {}{}Aramid {}".format(*STEEL, *ARAMID),
    "above the rows": WIDTHS + "Steel\n{}{}Aramid\n{}{}".format(*STEEL, *ARAMID),
    "above the tables": f"Steel\n{WIDTHS}{STEEL[0]}Aramid\n{WIDTHS}{ARAMID[0]}",
    "above two columns": "Width [mm]\tSteel\t\tAramid\t\n"
    + "\tSafe load [N]\tBreaking load [N]" * 2
    + "\n"
    + DOWN.format("4800\t600", "8000\t1000"),
    "below the forces": "Width [mm]\tSafe load [N]\t\tBreaking load [N]\t\n\tSteel\tAramid\tSteel\tAramid\n"
    + DOWN.format("600\t4800", "1000\t8000"),
    "under spanned widths": "Allowable load [N]\nCord\tWidth [mm]\n\t16\t25\n"
    + "Steel\t1200\t2000\nAramid\t600\t1000\n",
}


@pytest.mark.parametrize("form", CORDS)
def test_a_cord_is_named_once(read, form):
    assert tensile(read(SPEEDS + CORDS[form])) == {"steel/T10": STRONG, "aramid/T10": WEAK}


def test_tables_of_other_widths_are_one_belt_unless_they_name_cords(read):
    wider = "Width [mm]\t32\t50\nAllowable load [N]\t2600\t4000\n"
    assert tensile(read(f"{ALLOWED}Continued\n{wider}")) == {"T10": STRONG | {32: 2600, 50: 4000}}
    assert list(tensile(read(f"Steel\n{ALLOWED}Aramid\n{wider}"))) == ["steel/T10", "aramid/T10"]


@pytest.mark.parametrize(
    "table",
    [
        "Allowable load [N]\nWidth [mm] 16 25\nHalden T 10 1200 2000\n",
        "Order no.\tWidth [mm]\tAllowable load [N]\n71-16X\t16\t1200\n71-25X\t25\t2000\n",
        "Width\t16\t25\tmm\nAllowable load\t1200\t2000\tN\n",
        ALLOWED.replace("[N]", "(half for welded belts) [N]"),
        "Teeth as in DIN 7721 T1\n" + ALLOWED,
        f"English\n{ALLOWED}Once more\n{ALLOWED}",
        ALLOWED + "Allowable peak load [N]\t2400\t4000\n",
        ALLOWED + "Width [inch/100]\t063\t098\n",
        ALLOWED + "Minimum teeth in mesh for max. load: 15\n",
    ],
    ids=lambda text: text[-25:],
)
def test_what_stands_beside_the_forces(read, table):
    imported = read(SPEEDS + table)
    assert (tensile(imported), only_belt(imported).max_teeth_in_mesh) == ({"T10": STRONG}, 12)


def test_inches_and_kilograms_force(read):
    belt = only_belt(read('Width\t0.5"\t1"\nAllowable tension (kgf)\t10\t20\n'))
    assert [(row.width_mm, row.tensile_n) for row in belt.widths] == [(12.7, 98.06), (25.4, 196.12)]


@pytest.mark.parametrize(
    ("row", "stiffness_n"),
    [
        ("Stiffness [N]\t3·105\t5·105", 300_000),
        ("Stiffness [N]\t30*10[4]\t50*10[4]", 300_000),
        ("Stiffness [106 N]\t0.3\t0.5", 300_000),
        ("Stiffness [N]\t0.3\t0.5", None),
        ("Stiffness at 1 % [N]\t3000\t5000", None),
    ],
)
def test_a_stiffness_keeps_its_power_of_ten_or_is_left_out(read, row, stiffness_n):
    imported = read(SPEEDS + ALLOWED + row)
    assert only_belt(imported).widths[0].stiffness_n == stiffness_n
    assert any("too low for a stiffness" in text for text in imported.warnings) == (stiffness_n is None)


@pytest.mark.parametrize("words", ["ze max = 12 for M, ze max = 6 for V", "Max. teeth in mesh M: 12, V: 6"])
def test_teeth_in_mesh_of_two_belts_in_one_sentence(read, words):
    imported = read(f"{SPEEDS}{WIDTHS}Safe load M [N]\t1200\t2000\nSafe load V [N]\t600\t1000\n{words}")
    assert [one.belt.max_teeth_in_mesh for one in imported.belts] == [12, 6]


@pytest.mark.parametrize(
    "table",
    [
        WIDTHS + "Allowable load, joined belt [N]\t600\t1000\n",
        "Allowable load (V) [N]\n" + WIDTHS + "Halden T10\t600\t1000\n",
        "Courroie soudée sans fin\n",
    ],
    ids=["heading", "caption", "text"],
)
def test_a_sheet_that_rates_only_the_welded_belt(read, table):
    belt = only_belt(read(f"{SPEEDS}ze max = 12\n{table}"))
    assert (belt.endless, belt.max_teeth_in_mesh) == (True, 6)


@pytest.mark.parametrize(
    ("words", "speed_m_s"),
    [("Max. speed 120 m/min", 2), ("Up to 4,000 ft/min", 20.32), ("Ask us about speeds over 40 m/s", 40)],
)
def test_belt_speed_in_other_words(read, words, speed_m_s):
    assert only_belt(read(SPEEDS + words)).max_speed_m_s == speed_m_s


FRENCH = """Vitesse (tr/mn)\tEffort par dent (daN/cm)\n0\t5,1\n500\t3,71
Largeur (mm)\t16\t25\nEffort autorisé (daN)\t120\t200\nLargeur de poulie (mm)\t21\t30
Nombre de dents en prise maxi : 8\nTempérature : de -20 °C à +70 °C
Nombre de dents mini : 14\nDiamètre mini du galet sur le dos : 90 mm"""
ITALIAN = f"""{SPEEDS}Larghezza [mm]\t16\t25\nCarico ammissibile [N]\t1200\t2000
Denti in presa max 8\nTemperatura: -20 ÷ +70 °C
Numero minimo di denti: 14\nDiametro minimo del tenditore esterno: 90 mm"""


@pytest.mark.parametrize(
    ("title", "text"), [("Courroie dentée T10", FRENCH), ("Cinghie dentate T10", ITALIAN)], ids=["fr", "it"]
)
def test_other_languages(read, title, text):
    imported = read(text, title)
    belt = only_belt(imported)
    assert (tensile(imported), belt.ratings) == ({"T10": STRONG}, RATINGS)
    assert (belt.max_teeth_in_mesh, belt.temperature_c) == (8, (-20, 70))
    assert belt.minima == {"standard": Minima(14, back_idler_mm=90)}


def test_minima_in_columns_hold_for_the_stiffest_cord(read):
    table = "zmin (a) dmin (a) zmin (b) dmin (b)\nHalden T 10 12 50 18 70\nStrong cord 14 45 22 90\n"
    belt = only_belt(read(f"{SPEEDS}{table}Minimum number of teeth of a joined belt: 80"))
    assert belt.minima == {"standard": Minima(14, 22, teeth_idler_mm=50, back_idler_mm=90)}


@pytest.mark.parametrize(("title", "pitch_mm"), [("Halden 5GT", 5), ("Halden ZX, 3 mm pitch", 3)])
def test_pitch_in_the_title(sheet, title, pitch_mm):
    assert only_belt(import_sheet(sheet(f"{title}\n{SPEEDS}"), belt_id="x")).pitch_mm == pitch_mm


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (ALLOWED.replace("[N]", "[N] x 0.1"), "no unit"),
        (ALLOWED.replace("[N]", "[10 N]"), "no unit"),
        (SPEEDS.replace("[N/cm]", "[N/cm] 10-2"), "no unit"),
        (SPEEDS.replace("rpm", "Drehzahl [1/s]"), "no unit"),
        (SPEEDS + "10001)\t32\n", "is no figure"),
        (SPEEDS + WIDTHS + "Allowable load [N]\t1200/600\t2000/1000\n", '"1200/600" is no figure'),
        ("rpm\t22\t24\n100\t0.2\t0.3\n900\t1.5\t1.7\n", "whole pulleys"),
        ("Power [W/mm] with 22 teeth\nrpm\tP [W/mm]\n100\t8\n900\t60\n", "whole pulleys"),
        ("Number of grooves 16 18 20\nrpm\n10 1.5 1.8 2.1\n20 1.4 1.7 2.0\n", "whole pulleys"),
        ("\tT5\tT10\nAllowable tension [N/25 mm]\t800\t2000\n", "for a unit of width"),
        ("Width\nSafe\nload\nType M\n" + "16\n25\n32\n1200\n2000\n2600\n" * 2, "pdftotext -layout"),
    ],
    ids=lambda value: value[-20:],
)
def test_refusals(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


@pytest.mark.parametrize(
    ("table", "warning"),
    [
        ("Allowable load [N]\nWidth [mm] 25 32\nHalden 1200 2000 2600\n", "this table was left out"),
        (WIDTHS + "Höchstzugkraft [N]\t4800\t8000\n", "may be the breaking load"),
        ("Width [mm]\nSafe load [N]\nBreaking load [N]\n16\n25\n1200\n2000\n4800\n8000", "column by column"),
    ],
    ids=lambda value: value[-20:],
)
def test_doubts_are_told(read, table, warning):
    assert any(warning in text for text in read(SPEEDS + table).warnings)
