import math
import re
from dataclasses import astuple
from itertools import pairwise

import pytest

from beltguard._errors import InputError
from beltguard.catalog import t2_5_pulley, t2_5_pulleys


def printed_pulleys(sheet):
    """The table's rows, each found by the two cells that fit z and z·t/π, wherever they have slipped to."""
    for line in sheet.splitlines():
        found = (re.match(r"[\d.]+", cell) for cell in line.split("\t"))
        cells = [float(match[0]) if match else None for match in found]
        for start, (teeth, pitch_mm) in enumerate(pairwise(cells[:4])):
            if teeth and pitch_mm and abs(teeth * 2.5 / math.pi - pitch_mm) < 0.01:
                row = cells[start:]
                yield row if len(row) == 7 else row[:4] + _placed(*row[4:])


def _placed(first, second):
    """A slipped row has two cells for hub, stock bore and largest bore. A hub is larger than its bore."""
    return [first, second, None] if first and second and first > second else [None, first, second]


def test_the_table_is_the_sheets(shared):
    sheet = (shared / "datasheets/t2.5-pulleys-and-technical-data.txt").read_text(encoding="utf-8")
    assert [[pulley.teeth, *astuple(pulley)[2:]] for pulley in t2_5_pulleys()] == list(printed_pulleys(sheet))


def test_pitch_diameters_follow_from_the_teeth():
    for teeth in range(10, 108):
        assert t2_5_pulley(teeth).pitch_diameter_mm == pytest.approx(teeth * 2.5 / math.pi, abs=0.005)


def test_no_cell_is_in_the_wrong_column():
    for pulley in t2_5_pulleys():
        assert pulley.pitch_diameter_mm - pulley.outside_diameter_mm == pytest.approx(0.52, abs=0.04)
        assert 2 < pulley.flange_diameter_mm - pulley.outside_diameter_mm < 4
        assert (pulley.stock_bore_mm or 0) <= (pulley.max_bore_mm or 8) < pulley.outside_diameter_mm
        assert (pulley.stock_bore_mm or 0) < (pulley.hub_diameter_mm or 4) <= pulley.flange_diameter_mm
    largest_bores = [pulley.max_bore_mm for pulley in t2_5_pulleys() if pulley.max_bore_mm]
    assert largest_bores == sorted(largest_bores)


def test_a_stock_pulley():
    assert astuple(t2_5_pulley(40)) == (40, "AL 16 T2.5 / 40-2", 31.83, 31.33, 35, 22, 6, 23)


def test_a_cell_that_slipped_off_the_table_stays_missing():
    assert t2_5_pulley(60).max_bore_mm is None


@pytest.mark.parametrize("teeth", [9, 108])
def test_unlisted_teeth(teeth):
    with pytest.raises(InputError, match="10 to 107"):
        t2_5_pulley(teeth)


def test_command(cli):
    assert "AL 16 T2.5 / 20-2" in cli("catalog", "pulley", 20).out
    assert len(cli("catalog", "pulley", "--json").json) == 98
