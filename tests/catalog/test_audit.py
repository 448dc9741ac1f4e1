import pytest

from beltguard.catalog import audit_belt, find_belt, list_belts, load_belt

POWER_AT_3400 = ("columns", "3400 rpm")
KNOWN = {
    "breco-m/AT3": [("bulge", "2600 rpm"), ("bulge", "2800 rpm"), ("bulge", "3000 rpm")],
    "breco-m/BATK10": [("bulge", "4500 rpm")],
    "breco-m/H": [("layout", "off by one row")],
    "breco-m/XH": [("layout", "doubled")],
    "breco-m/XL": [("stiffness", "19.1 mm"), ("stiffness", "25.4 mm")],
    "breco-m/T2.5": [("disagreement", "from 2600 rpm"), ("disagreement", "end at 10000 and 20000")],
    "breco-m/T5": [("disagreement", "75 mm"), ("disagreement", "by rounding"), POWER_AT_3400],
    "breco-v/T5": [POWER_AT_3400],
    "brecoflex/T5": [POWER_AT_3400],
    "sdp-si/3GT": [("dip", "repeats 1.35")],
    "sdp-si/MXL": [("rise", "12000 rpm: z22"), ("bulge", "width_factor = 1.89")],
    "synchroflex/T5": [POWER_AT_3400],
}
AT10 = find_belt("AT10").ratings
FORCE = ["rpm", "force_n_cm"]


def states(belt):
    return [(finding.rule, finding.corrected) for finding in audit_belt(belt)]


def misprinted(at_rpm, factor):
    return [FORCE, *([rpm, round(force * factor, 2) if rpm == at_rpm else force] for rpm, force in AT10)]


@pytest.mark.parametrize("belt", list_belts(), ids=lambda belt: belt.id)
def test_rules_alone_find_the_known_misprints_and_nothing_else(tmp_path, belt):
    """In a copy under another name, with its corrections cut out."""
    sections = belt.path.read_text(encoding="utf-8").replace(belt.id, "mine").split("\n\n")
    kept = [section for section in sections if "sheet.correction]]" not in section]
    (tmp_path / "mine.toml").write_text("\n\n".join(kept), encoding="utf-8")
    findings = audit_belt(load_belt(tmp_path / "mine.toml"))
    for finding, (rule, words) in zip(findings, KNOWN.get(belt.id, []), strict=True):
        assert (finding.rule, words in finding.message) == (rule, True)
        assert finding.corrected == (rule not in ("bulge", "stiffness"))


def test_the_catalog_is_on_the_safe_side(cli):
    result = cli("catalog", "audit", "--json")
    assert (result.status, {finding["belt_id"] for finding in result.json}) == (0, set(KNOWN))


def test_an_open_finding_fails_until_its_remedy_is_taken(cli, write_belt):
    table = misprinted(1000, 1.02)
    result = cli("catalog", "audit", write_belt(table))
    assert (result.status, "used = 49.5" in result.out) == (1, True)
    fix = (
        '[[sheet.correction]]\nrpm = 1000\ncolumn = "force_n_cm"\nprinted = 50.49\nreason = "Bulge."\nused = '
    )
    assert cli("catalog", "audit", write_belt(table, tail=fix + "50.3")).status == 1
    assert cli("catalog", "audit", write_belt(table, tail=fix + "49.5")).status == 0


@pytest.mark.parametrize("factor", [1.03, 1.5, 10])
def test_a_row_too_high_is_found_wherever_it_is(own_belt, factor):
    for rpm, _ in AT10[1:-1]:
        (finding,) = audit_belt(own_belt(misprinted(rpm, factor)))
        assert (finding.message.startswith(f"{rpm:g} rpm"), finding.corrected) == (True, False)


@pytest.mark.parametrize(
    ("rpm", "factor", "state"),
    [
        (0, 10, ("bulge", False)),
        (10_000, 10, ("rise", True)),
        (1000, 0.1, ("dip", True)),
        (1000, 0.98, ("dip", True)),
    ],
)
def test_other_misprinted_rows(own_belt, rpm, factor, state):
    assert states(own_belt(misprinted(rpm, factor))) == [state]


@pytest.mark.parametrize(
    "forces",
    [(40, 39, 37, 34, 30, 25, 19, 12), (40, 40, 35, 31, 28, 26, 25, 24), (40, 37, 35, 32, 30, 27, 25, 22)],
)
def test_arches_plateaus_and_coarse_rounding_are_no_misprints(own_belt, forces):
    assert states(own_belt([FORCE, *([500 * row, force] for row, force in enumerate(forces))])) == []


@pytest.mark.parametrize(
    ("row", "corrected"),
    [
        ([26.1, 2.077, 2.075], True),
        ([26.1, "-", 2.275], True),
        ([26.1, "-", 2.075], False),
        ([27.1, 2.077, 2.175], False),
    ],
)
def test_columns_that_disagree(own_belt, row, corrected):
    table = [[*FORCE, "torque_ncm_cm", "power_w_cm"], [0, 36.05, 2.869, 0], [1000, *row]]
    assert states(own_belt(table)) == [("columns", corrected)]


def test_a_rating_in_the_wrong_unit(own_belt):
    assert states(own_belt([["rpm", "force_n_mm"], [0, 36], [1000, 26]])) == [("unit", False)]


@pytest.mark.parametrize(("tensile_n", "corrected"), [(11_200, False), (1900, False), (112, True)])
def test_a_misprinted_tensile_limit(own_belt, tensile_n, corrected):
    widths = [["width_mm", "tensile_n"], [10, 640], [16, tensile_n], [25, 1840], [32, 2400]]
    assert states(own_belt(widths=widths)) == [("tensile", corrected)]


def test_the_breaking_strength_given_as_the_limit(own_belt):
    assert states(own_belt(widths=[["width_mm", "tensile_n", "breaking_n"], [10, 2560, 2560]])) == [
        ("tensile", False)
    ]
