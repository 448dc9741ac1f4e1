"""What stands between a sheet that is not understood and a limit that is too high."""

from pathlib import Path

import pytest
import tomllib

from beltguard._errors import InputError
from beltguard.catalog import UnreadSheetError, import_sheet, load_belt

SHEETS = Path(__file__).with_name("sheets")
WHOLE_PULLEY = (SHEETS / "rating_for_the_whole_pulley.txt").read_text(encoding="utf-8")
GENERATION = (SHEETS / "product_generation.txt").read_text(encoding="utf-8")


def unused(imported):
    return [line.partition(": ")[2] for text in imported.warnings for line in text.splitlines()[1:]]


def test_a_rating_far_above_the_known_belts_is_refused_even_with_force(cli, sheet, tmp_path):
    result = cli("catalog", "import", sheet(WHOLE_PULLEY), "-o", tmp_path / "t5.toml", "--force")
    assert (result.status, (tmp_path / "t5.toml").exists()) == (2, False)
    assert "5.3 times that of breco-m/T5" in result.err
    assert "whole pulley" in result.err
    (tables,) = tomllib.loads((tmp_path / "t5.draft.toml").read_text(encoding="utf-8"))["sheet"]
    assert (tables["widths"][1], tables["ratings"][1:]) == ([10, 400], [])


def test_per_tooth_in_the_heading_overrides_that(sheet):
    imported = import_sheet(sheet(WHOLE_PULLEY.replace("Force [N/cm]", "Force per tooth [N/cm]")))
    assert imported.belts[0].belt.rating_n_cm(0) == 120
    assert any("5.3 times" in warning for warning in imported.warnings)


def test_an_unknown_profile_is_held_against_its_pitch(sheet):
    with pytest.raises(UnreadSheetError, match="strongest known belt"):
        import_sheet(sheet(WHOLE_PULLEY.replace("T5", "pitch 6 mm")), belt_id="zx")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [("load [N]", "load [daN]", "no breaking load"), ("[N/cm]", "[N/10 cm]", "rating is only")],
)
def test_lesser_doubts_are_warnings(sheet, old, new, words):
    assert any(words in warning for warning in import_sheet(sheet(GENERATION.replace(old, new))).warnings)


def test_lines_with_figures_that_were_not_used_are_shown(cli):
    said = cli("catalog", "import", SHEETS / "limits_in_sentences.txt").err
    assert "line 9: Pulleys need 12 teeth or more; 18 where the belt is bent backwards." in said
    assert "line 10: Maximum speed 1500 rpm" in said


@pytest.mark.parametrize(
    ("line", "is_shown"),
    [
        ("Maximum belt speed 40 m/s", False),
        ("Maximum belt speed 40 m/s, or 3000 rpm", True),
        ("Minimum number of teeth: 15", False),
        ("Temperature range -20 to 70 °C", False),
        ("Above 50 °C, take 80 % of these figures", True),
    ],
)
@pytest.mark.parametrize("before", ["n [rpm]", "Belt width", "Allowable tensile"])
def test_a_line_counts_as_used_only_if_all_its_figures_are(sheet, line, is_shown, before):
    imported = import_sheet(sheet(GENERATION.replace(before, f"{line}\n{before}")))
    is_inside_table = before == "Allowable tensile" and "teeth" in line  # where minima are not looked for
    assert unused(imported) == [line] * (is_shown or is_inside_table)


def test_a_refused_sheet_gives_a_belt_file_to_fill_in(cli, tmp_path):
    source, path = SHEETS / "pasted_column_by_column.txt", tmp_path / "t5.draft.toml"
    assert "if you give -o" in cli("catalog", "import", source).err
    assert str(path) in cli("catalog", "import", source, "-o", tmp_path / "t5.toml").err
    text = path.read_text(encoding="utf-8")
    assert "400  640  1000  1600  2560  4000  0,022" in text
    with pytest.raises(InputError, match="is a draft"):
        load_belt(path)

    text = text.replace("draft = true", "").replace('"tensile_n"],', '"tensile_n"], [10, 400],')
    path.write_text(text.replace('"force_n_cm"],', '"force_n_cm"], [0, 23], [500, 17.5],'), encoding="utf-8")
    cli("catalog", "import", source, "-o", tmp_path / "t5.toml", "--force")  # leaves the user's work alone
    belt = load_belt(path)
    assert (belt.product, belt.pitch_mm, belt.endless, belt.rating_n_cm(0)) == ("Korvin T5", 5, False, 23)


def test_the_draft_holds_the_table_that_is_sound(sheet):
    with pytest.raises(UnreadSheetError) as error:
        import_sheet(sheet(GENERATION.replace("38.0", "3B.0")))
    (tables,) = tomllib.loads(error.value.draft)["sheet"]
    assert (tables["widths"][1:], tables["ratings"][1:]) == ([[10, 700], [16, 1260], [25, 2030]], [])


def test_a_missing_option_leaves_no_draft(cli, tmp_path):
    assert cli("catalog", "import", SHEETS / "bare.csv", "-o", tmp_path).status == 2
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("edition", "belt_id", "product"),
    [
        ("GEN III", "korvin/AT5-GEN-III", "KORVIN AT5 GEN III"),
        ("Gen3", "korvin/AT5-GEN-3", "KORVIN AT5 GEN 3"),
        ("HF", "korvin/AT5-HF", "KORVIN AT5 HF"),
        ("Extreme Plus", "korvin/AT5-EXTREME-PLUS", "KORVIN AT5 Extreme Plus"),
        ("polyurethane", "korvin/AT5", "KORVIN AT5"),
    ],
)
def test_a_product_keeps_what_tells_it_from_its_namesake(sheet, edition, belt_id, product):
    belt = import_sheet(sheet(GENERATION.replace("GEN III", edition))).belts[0].belt
    assert (belt.id, belt.product) == (belt_id, product)


def test_two_generations_on_one_sheet(sheet):
    older = GENERATION.replace(" GEN III", "").replace("46.0", "41.0")
    ratings = {one.belt.id: one.belt.rating_n_cm(0) for one in import_sheet(sheet(older + GENERATION)).belts}
    assert ratings == {"korvin/AT5": 41, "korvin/AT5-GEN-III": 46}
