"""Sheets of invented vendors, in the shapes that real ones come in."""

import contextlib
import random
import re
import shutil
from pathlib import Path

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from beltguard._errors import InputError
from beltguard.catalog import Minima, import_sheet, load_belt

SHEETS = Path(__file__).with_name("sheets")
RPM = (0, 20, 100, 200, 500, 1000, 2000, 3000, 5000)
RATINGS = tuple(zip(RPM, (36, 35.5, 34, 32.5, 29.4, 26.1, 22.2, 19.8, 16.5), strict=True))
TENSILE = {10: 640, 16: 1120, 25: 1840, 32: 2400}
AT5_SHEETS = ["blocks.txt", "german.csv", "aligned.txt", "pasted.txt", "markdown.md", "bare.csv"]
AT5_RATINGS = "AT5\nrpm\tN/cm\n0\t36\n1000\t26\n"


def belts_of(path, **options):
    return {one.belt.id: one.belt for one in import_sheet(path, **options).belts}


def first_belt(path, **options):
    return import_sheet(path, **options).belts[0].belt


def tensile(belt):
    return {width.width_mm: width.tensile_n for width in belt.widths}


@pytest.mark.parametrize("name", AT5_SHEETS)
def test_every_shape_gives_the_same_figures(name):
    belt = first_belt(SHEETS / name, **({"belt_id": "x", "pitch_mm": 5} if name == "bare.csv" else {}))
    assert (belt.pitch_mm, belt.ratings, tensile(belt)) == (5, RATINGS, TENSILE)


SAVED_FORMS = {
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "upper": str.upper,
    "lower": str.lower,
    "title": lambda text: "Exported 3 May 2024\n\n" + text,
    "empty rows": lambda text: text.replace("\n", "\n\n"),
    "spaces": lambda text: text.replace("\n", "  \n").replace("\t", " \t ").replace(";", " ; "),
}


@pytest.mark.parametrize("form", SAVED_FORMS)
@pytest.mark.parametrize("name", ["blocks.txt", "german.csv", "markdown.md", "pasted.txt", "chapter.txt"])
def test_files_as_people_save_them(sheet, name, form):
    def figures(path):
        belts = belts_of(path).values()
        return [
            (one.id, one.ratings, one.widths, one.minima, one.endless, one.max_teeth_in_mesh) for one in belts
        ]

    saved = sheet(SAVED_FORMS[form]((SHEETS / name).read_text(encoding="utf-8")))
    assert figures(saved) == figures(SHEETS / name)


def test_windows_code_page(sheet):
    saved = sheet((SHEETS / "german.csv").read_text(encoding="utf-8").encode("cp1252"))
    assert first_belt(saved) == first_belt(SHEETS / "german.csv")


def test_what_stands_outside_the_tables():
    belt = first_belt(SHEETS / "blocks.txt")
    assert (belt.id, belt.vendor, belt.endless) == ("synchroline/AT5", "NORVANE", False)
    assert (belt.max_speed_m_s, belt.temperature_c) == (50, (-20, 70))
    assert belt.minima == {"standard": Minima(15, 25, teeth_idler_mm=30, back_idler_mm=60)}


@pytest.mark.parametrize("name", ["blocks.txt", "german.csv"])
def test_units_are_converted(name):
    narrowest = first_belt(SHEETS / name).widths[0]
    assert (narrowest.stiffness_n, narrowest.weight_kg_m) == (160_000, 0.034)


def test_a_gap_in_aligned_text_stays_in_its_column():
    assert [width.weight_kg_m for width in first_belt(SHEETS / "aligned.txt").widths] == [
        None,
        0.054,
        0.085,
        0.109,
    ]


def test_open_and_welded_belts_on_one_sheet():
    open_length, welded = belts_of(SHEETS / "markdown.md").values()
    assert (open_length.id, open_length.endless, open_length.max_teeth_in_mesh) == (
        "kestrel-m/AT5",
        False,
        12,
    )
    assert (welded.id, welded.endless, welded.max_teeth_in_mesh) == ("kestrel-v/AT5", True, 6)
    assert tensile(welded) == {10: 320, 16: 560, 25: 920}


def test_power_with_footnote_forces():
    belt = first_belt(SHEETS / "power.csv")
    assert (belt.id, belt.pitch_mm, belt.endless) == ("circa-flex/HTD8M", 8, True)
    assert (belt.rating_n_cm(0), belt.rating_n_cm(100)) == (74, 68.3)
    assert belt.rating_n_cm(20) == pytest.approx((0.019 - 0.0005) * 6e5 / (20 * 8))
    assert tensile(belt) == {10: 1500, 20: 3200, 30: 4900}
    assert belt.minima["standard"].pulley_teeth == 22


@pytest.mark.parametrize(
    ("unit", "printed", "force_n_cm"),
    [
        ("N/mm", "2.61", 26.1),
        ("N per cm", "26.1", 26.1),
        ("N/10 mm", "26.1", 26.1),
        ("daN/cm", "2.61", 26.1),
        ("N/25 mm", "65.25", 26.1),
        ("N·cm⁻¹", "26.1", 26.1),
        ("N per tooth per cm", "26.1", 26.1),
        ("lbf/in", "14.9", 26.094),
        ("Ncm/cm", "2.08", 26.075),
        ("Nm/cm", "0.0208", 26.075),
        ("W/cm", "2.18", 26.1),
        ("kW/mm", "0.000218", 26.1),
    ],
)
def test_rating_units(sheet, unit, printed, force_n_cm):
    belt = first_belt(sheet(f"AT5\nrpm\tRating [{unit}]\n1000\t{printed}\n"))
    assert belt.rating_n_cm(1000) == pytest.approx(force_n_cm, abs=0.001)


def test_one_column_a_profile():
    belts = belts_of(SHEETS / "profiles.txt")
    assert list(belts) == ["tessaro/T5", "tessaro/AT5", "tessaro/T10"]
    assert tensile(belts["tessaro/AT5"]) == TENSILE
    assert (belts["tessaro/T10"].pitch_mm, belts["tessaro/T10"].ratings[-1]) == (10, (3000, 22.4))


def test_families_as_rows(sheet):
    table = "Allowable tensile load in Newtons\nBelt width (mm)\t10\t16\n"
    rows = "Loopflex\t700\t1200\nLoop V\t320\t-\nUnmade\t-\t-\n"
    belts = belts_of(sheet(AT5_RATINGS + table + rows))
    assert {name: tensile(belt) for name, belt in belts.items()} == {
        "loopflex/AT5": {10: 700, 16: 1200},
        "loop-v/AT5": {10: 320},
    }
    assert belts["loop-v/AT5"].max_teeth_in_mesh == 6


def test_a_chapter_of_belts():
    t10, h, flat = belts_of(SHEETS / "chapter.txt").values()
    assert [(belt.id, belt.pitch_mm) for belt in (t10, h, flat)] == [
        ("halden/T10", 10),
        ("halden/H", 12.7),
        ("halden/F2", None),
    ]
    assert (h.aliases, h.max_linear_speed_m_s, h.temperature_c) == (('T 1/2"',), 8, (-25, 75))
    assert t10.minima["E"] == Minima(10, None, teeth_idler_mm=50, back_idler_mm=55)
    assert flat.minima["standard"] == Minima(pulley_diameter_mm=35, pulley_diameter_contraflexure_mm=45)


def test_misprints_are_kept_and_corrected():
    t10, h, _ = import_sheet(SHEETS / "chapter.txt").belts
    assert [(one.rule, one.corrected) for one in t10.findings] == [
        ("bulge", True),
        ("stiffness", True),
        ("layout", True),
    ]
    assert (t10.belt.rating_n_cm(1500), t10.belt.widths[1].stiffness_n) == (28.3, 550_000)
    assert "printed = 29.3\nused = 28.3\nreason = " in t10.text
    assert tensile(t10.belt) == {16: 1400, 25: 2200, 32: 2800}
    assert "doubled" in h.findings[0].message


def test_workbook_with_several_sheets_and_merged_headings(tmp_path):
    book = openpyxl.Workbook()
    speeds, widths = book.active, book.create_sheet("Widths")
    speeds.title = "AT5"
    raised = CellRichText("200", TextBlock(InlineFont(vertAlign="superscript"), "1"))
    for row in (["Tooth strength"], [], [None, "Speed\n[rpm]", "Rating"], [None, None, "N/mm", "Remark"]):
        speeds.append(row)
    for rpm, force in RATINGS:
        speeds.append([None, raised if rpm == 200 else rpm, force / 10])
    for cells in ("A1:D1", "B3:B4", "C3:D3"):
        speeds.merge_cells(cells)
    for row in (["Belt width [mm]", "Allowable tensile load [kN]"], [None, "steel", "aramid"]):
        widths.append(row)
    for width, force in TENSILE.items():
        widths.append([width, force / 1000, 1.125 * width / 25])
    widths.merge_cells("B1:C1")
    book.save(tmp_path / "belts.xlsx")

    belts = belts_of(tmp_path / "belts.xlsx")
    assert (belts["steel/AT5"].ratings, tensile(belts["steel/AT5"])) == (RATINGS, TENSILE)
    assert tensile(belts["aramid/AT5"])[25] == 1125


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "no table"),
        ("Just a letter.\nWith 2 lines.", "no table"),
        (b"%PDF-1.7", "pdftotext"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0", "old format"),
        ("x" * 6000, "over 5000 characters"),
        (AT5_RATINGS + "2000\t2O.5\n", 'line 5: "2O.5" is no figure'),
        (AT5_RATINGS + "2OOO\t20.5\n", 'line 5: "2OOO" is no figure'),
        (AT5_RATINGS + "2000\t-20.5\n", 'line 5: "-20.5" is no figure'),
        (AT5_RATINGS + "200\t20.5\n", "line 5: 200 follows 1000"),
        ("AT5\nrpm,N/cm\n0,36\n500,30\n1,000,26\n", "line 5 has more cells"),
        ("AT5\nrpm\tN/cm\tW/cm\n0\t36.000\t0,0\n1000\t26.100\t2,2\n", "line 3: 36.000 is ambiguous"),
        (AT5_RATINGS + "Width [mm]\t16\t25\nAllowable load [N]\t1,120\t1,840\n", "--decimal"),
        (AT5_RATINGS + "Width [mm] 16 25 32\nAllowable load [N] 1120 1840\n", "2 figures for 3 widths"),
        (AT5_RATINGS + "Width [mm]\t16\t25\nAllowable load\t1120\t1840\n", "no unit"),
        (AT5_RATINGS + "Width [mm]\t16\t25\nAllowable load [N/mm]\t70\t73\n", "no unit"),
        (AT5_RATINGS + "rpm\tN/cm\n0\t51\n1000\t31\n", "the same belt already has 36"),
        ("AT5\nrpm\tPower [kW]\n100\t0.2\n1000\t1.5\n", "no rating for one tooth"),
        ("AT5\nm/s\tN/cm\n0\t36\n5\t20\nWidth [mm]\t10\nAllowable load [N]\t640\n", "table of ratings"),
        ("Pitch: 10 mm\n" + AT5_RATINGS, "pitch of 10 mm, but the profile's name gives 5"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_refusals_name_the_cause(sheet, content, cause):
    with pytest.raises(InputError, match=cause):
        import_sheet(sheet(content))


def test_the_decimal_mark_can_be_given(sheet):
    path = sheet(AT5_RATINGS + "Width [mm]\t16\nAllowable load [N]\t1,120\n")
    assert tensile(first_belt(path, decimal="point")) == {16: 1120}


def test_a_pitch_that_the_sheet_contradicts(sheet):
    with pytest.raises(InputError, match="name gives 5 mm"):
        import_sheet(SHEETS / "markdown.md", pitch_mm=10)
    untitled = sheet((SHEETS / "markdown.md").read_text(encoding="utf-8").replace("AT5", ""))
    with pytest.raises(InputError, match="ratio of its columns gives 5 mm"):
        import_sheet(untitled, belt_id="x", pitch_mm=10)


def test_asks_for_what_is_missing(cli, tmp_path):
    output = tmp_path / "belt.toml"
    command = ("catalog", "import", SHEETS / "bare.csv", "-o", output)
    for options, asked in (((), "--id"), (("--id", "acme/AT5"), "--pitch")):
        result = cli(*command, *options)
        assert (result.status, asked in result.err, output.exists()) == (2, True, False)
    result = cli(*command, "--id", "acme/AT5", "--pitch", 5)
    assert (result.status, "1120" in result.out, "--endless" in result.err) == (0, True, True)
    assert load_belt(output).ratings == RATINGS


def test_many_belts_go_into_a_folder(cli, tmp_path):
    result = cli("catalog", "import", SHEETS / "chapter.txt", "-o", tmp_path / "one.toml")
    assert (result.status, "halden/T10, halden/H" in result.err) == (2, True)
    result = cli("catalog", "import", SHEETS / "chapter.txt", "-o", tmp_path / "belts", "--json")
    assert [load_belt(belt["file"]).id for belt in result.json["belts"]] == [
        "halden/T10",
        "halden/H",
        "halden/F2",
    ]
    assert cli("catalog", "audit", *(tmp_path / "belts").iterdir()).status == 0


@pytest.mark.parametrize(
    ("name", "belt_id", "ids"),
    [
        ("chapter.txt", "t10", ["halden/T10"]),
        ("chapter.txt", "halden/H", ["halden/H"]),
        ("chapter.txt", "acme", ["acme/T10", "acme/H", "acme/F2"]),
        ("markdown.md", "acme/AT5", ["acme-m/AT5", "acme-v/AT5"]),
        ("markdown.md", "acme-v/AT5", ["acme-v/AT5"]),
        ("markdown.md", "kestrel-v", ["kestrel-v/AT5"]),
        ("blocks.txt", "My belt", ["My belt"]),
    ],
)
def test_what_an_id_does(name, belt_id, ids):
    assert list(belts_of(SHEETS / name, belt_id=belt_id)) == ids


def test_nothing_is_overwritten_silently(cli, tmp_path):
    output = tmp_path / "belt.toml"
    command = ("catalog", "import", SHEETS / "blocks.txt", "-o", output)
    assert (cli(*command).status, cli(*command).status) == (0, 0)
    output.write_text("# my edits")
    assert (cli(*command).status, output.read_text()) == (2, "# my edits")
    assert (cli(*command, "--force").status, load_belt(output).ratings) == (0, RATINGS)

    source = shutil.copy(SHEETS / "blocks.txt", tmp_path / "sheet.toml")
    assert "is an input" in cli("catalog", "import", source, "-o", source, "--force").err


def test_a_sheets_words_stay_text(tmp_path):
    vendor = 'A "B" \\ [bold]#'
    (path,) = import_sheet(SHEETS / "blocks.txt", belt_id="a/b/../../../c", vendor=vendor).save(tmp_path)
    assert (path.parent, load_belt(path).vendor) == (tmp_path, vendor)


def test_a_vendors_own_profile_names(sheet):
    pages = [
        f"Series ZX {pitch}\nPitch: {pitch} mm\nrpm\tN/cm\n0\t{7 * pitch}\n900\t20\n" for pitch in (6, 12)
    ]
    belts = belts_of(sheet("".join(pages)))
    assert [(name, belt.pitch_mm, belt.ratings[0]) for name, belt in belts.items()] == [
        ("ZX6", 6, (0, 42)),
        ("ZX12", 12, (0, 84)),
    ]


@pytest.mark.parametrize("spaces", [1, 2, 8])
def test_tabs_that_became_spaces(sheet, spaces):
    text = (SHEETS / "chapter.txt").read_text(encoding="utf-8").replace("\t", " " * spaces)
    assert belts_of(sheet(text)) == belts_of(SHEETS / "chapter.txt")


@pytest.mark.parametrize(
    "words",
    [
        "z_e max = 8",
        "ze ≤ 8",
        "Max. number of teeth in mesh: 8",
        "max teeth in mesh,8",
        "At most 8 teeth in mesh count.",
        "No more than 8 teeth may be counted in mesh.",
        "Denti in presa max 8",
    ],
)
def test_teeth_in_mesh(sheet, words):
    assert first_belt(sheet(AT5_RATINGS + words)).max_teeth_in_mesh == 8


@pytest.mark.parametrize("table", ["N/cm,rpm\n36,0\n26,1000\n", "force n cm,rpm,N/cm,rpm\n36,0,26,1000\n"])
def test_speeds_right_of_their_ratings(sheet, table):
    assert first_belt(sheet("AT5\n" + table)).ratings == ((0, 36), (1000, 26))


@pytest.mark.parametrize(
    ("words", "endless"), [("PU belt, endless", True), ("Also available endless", False)]
)
def test_only_the_belt_itself_counts_as_endless(sheet, words, endless):
    assert first_belt(sheet(AT5_RATINGS + words)).endless == endless


def test_damaged_sheets_give_a_belt_or_a_message(sheet):
    chance = random.Random(1)
    scraps = ["", "\t", "\n", ",", ";", "  ", "0", "-", '"', "²", "1e999", "rpm", "T10", "[N]", "9" * 30]
    read = 0
    for path in sorted(SHEETS.iterdir()) * 20:
        pieces = re.split(r"(\s|[,;])", path.read_text(encoding="utf-8"))
        for _ in range(3):
            pieces[chance.randrange(len(pieces))] = chance.choice(scraps)
        with contextlib.suppress(InputError):
            read += len(import_sheet(sheet("".join(pieces))).belts)
    assert read > 50
