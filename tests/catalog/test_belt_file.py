from pathlib import Path

import pytest

from beltguard._errors import InputError
from beltguard.catalog import Minima, Width, audit_belt, find_belt, load_belt

SAMPLE = Path(__file__).parents[1] / "formats/belt-v1.toml"
FORCE = ["rpm", "force_n_cm"]
TENSILE = ["width_mm", "tensile_n"]


def correction(row, column, printed, used):
    keys = f'column = "{column}"\nprinted = {printed}\nused = {used}\nreason = "Why."'
    return f"[[sheet.correction]]\n{row}\n{keys}\n"


def test_format_1_still_opens():
    belt = load_belt(SAMPLE)
    assert (belt.id, belt.aliases, belt.endless, belt.max_teeth_in_mesh) == ("norvane/AT5", ("SL5",), True, 6)
    assert dict(belt.ratings) == pytest.approx({0: 35, 1000: 26, 2000: 22.23, 4000: 18.41})
    assert belt.widths[:2] == (Width(10, 600, 160_000, 0.034, 16, 500, 50_000), Width(16, 1120))
    assert belt.minima["E"] == Minima(None, None, 20, 30, teeth_idler_recommended=False)
    assert all(finding.corrected for finding in audit_belt(belt))


def test_a_short_file_is_found_beside_the_axis(write_belt):
    belt = find_belt("mine.toml", write_belt().parent)
    assert (belt.id, belt.rating_n_cm(2500), belt.minima) == ("mine", 26, {"standard": Minima()})


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_files_as_people_save_them(tmp_path, encoding):
    text = (
        SAMPLE.read_text().replace("pitch_mm", " Pitch_MM").replace('"rpm"', '"RPM "').replace('"E"', '"e"')
    )
    (tmp_path / "saved.toml").write_bytes(
        f"Gürtel für Achse X\n\n{text}".replace("\n", " \r\n").encode(encoding)
    )
    assert load_belt(tmp_path / "saved.toml") == load_belt(SAMPLE)


def test_the_first_row_holds_down_to_standstill_and_a_rising_row_is_lowered(own_belt):
    belt = own_belt([FORCE, [100, 30], [200, 31], [1000, 20]])
    assert belt.ratings == ((0, 30), (100, 30), (200, 30), (1000, 20))


def test_half_a_digit_is_that_of_each_figure(own_belt):
    belt = own_belt([["rpm", "power_w_cm"], [100, 0.283], [9000, 10.2]])
    assert dict(belt.ratings) == pytest.approx({0: 33.9, 100: 33.9, 9000: 10.15 * 60_000 / (9000 * 5)})


def test_a_correction_lowers_a_limit(own_belt):
    belt = own_belt(
        tail=correction("rpm = 0", "force_n_cm", 36, 30) + correction("width_mm = 10", "tensile_n", 640, 1)
    )
    assert (belt.rating_n_cm(0), belt.widths[0].tensile_n) == (30, 1)


@pytest.mark.parametrize(
    ("parts", "cause"),
    [
        ({"tail": correction("rpm = 0", "force_n_cm", 36, 36.1)}, "would raise a limit"),
        ({"tail": correction("width_mm = 10", "tensile_n", 640, 641)}, "would raise a limit"),
        (
            {
                "ratings": [["rpm", "power_w_cm"], [1000, 2.1]],
                "tail": correction("rpm = 1000", "power_w_cm", 2.1, 2.2),
            },
            "would raise a limit",
        ),
        ({"tail": correction("width_mm = 10", "width_mm", 10, 8)}, "only tensile_n"),
        ({"tail": correction("rpm = 0", "force_n_cm", 37, 30)}, "the table has 36"),
        ({"tail": correction("rpm = 7", "force_n_cm", 36, 30)}, "no figure for force_n_cm at 7 rpm"),
        ({"tail": correction("", "force_n_cm", 36, 30)}, "either rpm or width_mm"),
        ({"tail": 2 * correction("rpm = 0", "force_n_cm", 36, 30)}, "corrected twice"),
        ({"ratings": [["rpm", "force_n_m"], [0, 36]]}, "Did you mean force_n_mm or force_n_cm"),
        ({"ratings": [[0, 36], [100, 30]]}, "first row names the columns"),
        ({"ratings": [FORCE, [0, 36], [1, 000, 26]]}, "row 2 has 3 cells"),
        ({"ratings": [FORCE, [0, 36], [100, "26,1"]]}, "row 2, force_n_cm = 26,1: must be a number"),
        ({"ratings": [FORCE, [0, 36], [100, 0]]}, "must be above 0"),
        ({"ratings": [FORCE, [0, 36], [100, float("nan")]]}, "must be above 0"),
        ({"ratings": [FORCE, [0, 36], [70_000, 3]]}, "from 0 to 65535"),
        ({"ratings": [FORCE, [0, 36], [200, 30], [20, 29]]}, "rpm = 20 follows 200"),
        ({"ratings": [FORCE, [0, 36]]}, "above 0 rpm"),
        ({"ratings": [FORCE, *([rpm, 1] for rpm in range(1001))]}, "at most 1000 rows"),
        ({"widths": f"[{TENSILE}, [25, 1.840]]"}, "could mark thousands"),
        ({"head": 'vendor = "A"\nproduct = "B"\nendless = true\n'}, "pitch_mm is missing"),
        ({"head": 'vendor = "A"\nproduct = "B"\nendless = true\nflat = true\n'}, "flat belt has no teeth"),
        (
            {"head": 'vendor = "A"\npich_mm = 5\n'},
            "(?s)3 mistakes.*product is missing.*Did you mean pitch_mm",
        ),
        ({"head": "format = 3\nnovelty = 1\n"}, "newer format"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_mistakes_name_their_cause(own_belt, parts, cause):
    with pytest.raises(InputError, match=cause):
        own_belt(**parts)


def test_a_file_in_capitals(write_belt):
    path = write_belt()
    expected = load_belt(path)
    path.write_text(path.read_text(encoding="utf-8").upper(), encoding="utf-8")
    belt = load_belt(path)
    assert (belt.endless, belt.ratings, belt.widths) == (False, expected.ratings, expected.widths)
