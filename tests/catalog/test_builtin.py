"""The built-in belts: their figures, their names, and that they are what the vendors' sheets say."""

import csv
import subprocess
import sys
from fractions import Fraction

import pytest
import tomllib

from beltguard._errors import InputError
from beltguard.catalog import Minima, Width, find_belt, import_sheet, list_belts

FAMILIES = {
    "breco-m": "ATL5 ATL10 ATL20 AT3 AT5-E AT10 AT20 BATK10 SFAT10 SFAT20 T2.5 T5 T10 T20 "
    "XL L H XH F1.0 F2.0",
    "synchroflex-aramid": "K1.5 T2 M T2.5",
    "synchroflex": "T5 T2.5",
    "brecoflex": "T5",
    "breco-v": "T5 T2.5",
    "alpha-flex": "14M-ST T10-RF",
    "sdp-si": "2GT 3GT 5GT HTD3M HTD5M MXL XL",
}
IDS = {f"{family}/{name}" for family, names in FAMILIES.items() for name in names.split()}


def test_the_38_belts(cli):
    listed = [belt["id"] for belt in cli("catalog", "list", "--json").json]
    assert (len(listed), set(listed)) == (38, IDS)


@pytest.mark.parametrize("belt", list_belts(), ids=lambda belt: belt.id)
def test_every_belt_is_found_and_shown(cli, belt):
    assert find_belt(belt.id) == belt
    assert belt.endless == (belt.id.partition("/")[0] not in ("breco-m", "synchroflex-aramid"))
    assert belt.max_teeth_in_mesh == (6 if belt.id.startswith("breco-v/") else 12)
    assert belt.max_linear_speed_m_s == (10 if belt.id.startswith("breco-m/") else None)
    strongest = f"{belt.widths[-1].tensile_n:g}" if belt.widths else f"{belt.pulley_ratings.teeth[-1]} teeth"
    assert strongest in cli("catalog", "show", belt.id).out
    assert cli("catalog", "show", belt.id, "--json").json["product"] == belt.product


@pytest.mark.parametrize(
    ("belt_id", "rpm", "force_n_cm"),
    [
        ("breco-m/AT10", 1000, 49.5),
        ("breco-m/AT10", -1050, 48.9),
        ("breco-m/AT3", 2800, 18.95),
        ("breco-m/BATK10", 4500, 30.31),
        ("breco-m/T5", 20, 23.38),  # each sheet is the lower one somewhere
        ("breco-m/T5", 60, 22.40),
        ("breco-m/T2.5", 5000, 3.82),
        ("synchroflex/T5", 3400, 11.96),
        ("alpha-flex/14M-ST", 800, 81.19),  # a footnote's force
        ("alpha-flex/14M-ST", 20, (0.058 - 0.0005) * 6e5 / (20 * 14)),
        ("alpha-flex/14M-ST", 1400, (2.180 - 0.0005) * 6e5 / (1400 * 14)),  # a printed zero is a digit
        ("alpha-flex/T10-RF", 4000, (1.300 - 0.0005) * 6e5 / (4000 * 10)),
    ],
)
def test_ratings(belt_id, rpm, force_n_cm):
    assert find_belt(belt_id).rating_n_cm(rpm) == pytest.approx(force_n_cm, abs=1e-9)


@pytest.mark.parametrize(("belt_id", "rpm"), [("breco-m/T2.5", 10_001), ("AT10", float("nan")), ("F1.0", 0)])
def test_unrated_speeds(belt_id, rpm):
    with pytest.raises(InputError):
        find_belt(belt_id).rating_n_cm(rpm)


def test_widths_of_two_sheets_are_united_and_gaps_stay():
    belt = find_belt("breco-m/T2.5")
    assert [width.width_mm for width in belt.widths] == [8, 10, 16, 20, 25, 32]
    assert belt.widths[2:4] == (Width(16, 162), Width(20, 196, 49_000, 0.03, 26))
    assert "Weight is not rated at 16, 25, 32 mm." in belt.not_rated()
    assert find_belt("breco-m/T5").widths[-1].tensile_n == 2250


def test_smallest_pulleys():
    assert find_belt("AT10").minima == {
        "standard": Minima(15, 25, teeth_idler_mm=50, back_idler_mm=120),
        "E": Minima(12, 20, teeth_idler_mm=50, back_idler_mm=80),
    }
    assert find_belt("H").minima["standard"] == Minima(14, None, teeth_idler_mm=60, back_idler_mm=80)
    assert find_belt("14M").minima["standard"] == Minima(25, back_idler_mm=180, teeth_idler_recommended=False)


def test_what_is_not_rated():
    assert find_belt("AT10").not_rated() == ()
    assert "Slip is not rated" in find_belt("F2.0").not_rated()[0]
    assert "Tooth force is not rated" in find_belt("K1.5").not_rated()[0]
    assert find_belt("SFAT10").not_rated() == ("The smallest pulley with contraflexure is not rated.",)


@pytest.mark.parametrize(
    ("name", "belt_id"),
    [
        (" at 10 ", "breco-m/AT10"),
        ("BRECO-M/at10", "breco-m/AT10"),
        ("AT5", "breco-m/AT5-E"),
        ('T 1/5"', "breco-m/XL"),
        ("breco-m/T7/8″", "breco-m/XH"),
        ("breco-v/T 2,5", "breco-v/T2.5"),
        ("T10-RF", "alpha-flex/T10-RF"),
        ("F 1", "breco-m/F1.0"),
        ("GT2", "sdp-si/2GT"),
        ("gt-2", "sdp-si/2GT"),
        ("3M", "sdp-si/HTD3M"),
        ("HTD 5M", "sdp-si/HTD5M"),
        ("MXL", "sdp-si/MXL"),
        ("XL", "breco-m/XL"),
        ("sdp-si/xl", "sdp-si/XL"),
    ],
)
def test_names(name, belt_id):
    assert find_belt(name).id == belt_id


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("T10", "ambiguous. Choose one of alpha-flex/T10-RF, breco-m/T10"),
        ("breco/AT10", "Did you mean breco-m/AT10"),
        ("AT1O", "Did you mean breco-m/AT10"),
        ("Gates GT2 belt", "Did you mean sdp-si/2GT. Its ratings hold for that make alone"),
        ("F3.0", "no belt"),
        ("", "no belt"),
        ("x" * 5000, "no belt"),
        ("absent.toml", "cannot read"),
    ],
    ids=lambda value: value[:12],
)
def test_names_that_fail(name, message):
    with pytest.raises(InputError, match=message):
        find_belt(name)


@pytest.mark.parametrize(
    "name",
    [
        "GT3",
        "GT5",
        "8M",
        "HTD 8M",
        "S3M",
        "S5M",
        "STD 5M",
        "RPP 5M",
        "2M",
        "XXL",
        "T3",
        "AT15",
        "ATP10",
        "8GT",
    ],
)
def test_no_other_profile_is_suggested(name):
    with pytest.raises(InputError, match="do not carry over") as error:
        find_belt(name)
    assert not any(belt_id in str(error.value) for belt_id in IDS)


def test_finding_a_belt_loads_little():
    program = "import sys, beltguard.catalog as c; c.belt_array(c.find_belt('AT10')); print(*sys.modules)"
    modules = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True
    ).stdout
    assert {"numpy", "openpyxl", "beltguard._datasheet"}.isdisjoint(modules.split())


def test_the_vendors_sheets_import_to_the_built_in_figures(shared):
    imported = {}
    for path in sorted((shared / "datasheets").glob("*.txt")):
        untitled = {"belt_id": "T5", "pitch_mm": 5} if path.name.startswith("t5") else {}
        for one in import_sheet(path, **untitled).belts:
            imported.setdefault(one.belt.id, []).append(one.belt)
    urethane = [belt for belt in list_belts() if not belt.pulley_ratings]
    assert imported.keys() == {belt.id for belt in urethane}

    def printed(belt):
        return [(sheet.ratings, sheet.widths, sheet.layout_notes) for sheet in belt._printed.sheet]

    for belt in urethane:
        first, *others = imported[belt.id]
        assert printed(belt) == [tables for one in (first, *others) for tables in printed(one)]
        differing = {key for key, value in first.as_dict().items() if value != belt.as_dict()[key]}
        from_both_sheets = {"ratings", "widths", "not_rated"} if others else set()
        assert differing <= {"vendor", "product"} | from_both_sheets, belt.id


@pytest.mark.parametrize("name", FAMILIES["sdp-si"].split())
def test_the_rubber_belts_hold_the_handbooks_figures(shared, name):
    def rows(pattern):
        (path,) = (shared / "datasheets" / "sdp-si").glob(f"{pattern}.csv")
        return list(csv.reader(path.read_text(encoding="utf-8").splitlines()))

    def own(table):
        return [cells for belt, *cells in rows(table) if belt == name.lower()]

    def mm(width, unit):
        return pytest.approx(Fraction(width) * (25.4 if unit == "in" else 1))

    file = tomllib.loads(find_belt(f"sdp-si/{name}").path.read_text(encoding="utf-8"))
    sheet, advice = file["pulley_sheet"], file["advice"]
    heading, *torques = rows(f"{name.lower()}_{sheet['unit']}")
    assert sheet["ratings"] == [heading, *([float(cell) if cell else "-" for cell in row] for row in torques)]
    assert sheet["widths"][1:] == [[mm(*width), float(factor)] for *width, factor in own("width_multipliers")]
    assert sheet.get("length_factors", [])[1:] == [
        [float(cell) if cell else "-" for cell in band] for band in own("length_factors")
    ]
    tensions = [sheet["working_tension_lbf_per_in"], sheet["working_tension_n_per_in"]]
    assert tensions == list(map(int, *own("working_tension_per_inch")))
    assert advice["pulleys"][1:] == sorted(list(map(int, row)) for row in own("min_pulley_teeth"))
    assert advice["pretensions"][1:] == [[mm(*width), int(lbf)] for *width, lbf in own("general_tension")]
    idlers = [advice[key] for key in ("toothed_idler_teeth", "back_idler_mm", "teeth_idler_mm")]
    assert idlers == list(map(float, *own("idlers")))
    if "shorter_life" in advice:
        for rpm, *marks in rows(f"{name.lower()}_shaded")[1:]:
            shaded = {
                f"z{teeth}" for teeth, slow, fast in advice["shorter_life"][1:] if slow <= int(rpm) <= fast
            }
            assert shaded == {column for column, mark in zip(heading[1:], marks, strict=True) if mark == "1"}


@pytest.mark.parametrize(
    ("code", "belt_id"),
    [("GT2-6", "sdp-si/2GT"), ("GT2-3M", "sdp-si/3GT"), ("32 AT10 / 6000 M", "breco-m/AT10")],
)
def test_show_takes_an_order_code(cli, code, belt_id):
    assert cli("catalog", "show", code, "--json").json["id"] == belt_id
