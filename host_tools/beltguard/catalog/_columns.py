"""The columns that a belt file's tables may have, and the check of their cells."""

import difflib
import math
from collections.abc import Collection, Iterator
from itertools import pairwise

from beltguard._errors import shorten
from beltguard._text.toml_syntax import PointedFloat

Row = dict[str, float]  # a missing figure has no key

MISSING = "-"
MAX_ROWS = 1000
MAX_RPM = 65535  # the lookup array holds speeds in 16 bits

MM_PER_INCH = 25.4
N_PER_LBF = 4.4482216152605

_CM_PER = {"cm": 1.0, "mm": 0.1, "in": 2.54}
_UNITS = {
    "force": {"n": 1.0, "lbf": N_PER_LBF},
    "torque": {"ncm": 1.0, "nm": 100.0, "nmm": 0.1},
    "power": {"w": 1.0, "kw": 1000.0},
}
# Each rating is per tooth and unit of width. The factor takes it to N/cm, Ncm/cm or W/cm.
RATING_FACTORS = {
    f"{quantity}_{unit}_{length}": factor / cm
    for quantity, units in _UNITS.items()
    for unit, factor in units.items()
    for length, cm in _CM_PER.items()
}
RATING_COLUMNS = ("rpm", *RATING_FACTORS)
WIDTH_COLUMNS = (
    "width_mm",
    "imperial_code",
    "tensile_n",
    "breaking_n",
    "stiffness_n",
    "weight_kg_m",
    "pulley_width_mm",
    "min_length_mm",
    "max_length_mm",
)

# A rating for a whole pulley has a column for each number of teeth. The factor takes it to Nm or W.
TEETH_COLUMNS = {f"z{teeth}": teeth for teeth in range(1, 1000)}
PULLEY_UNITS = {
    "torque_nm": 1.0,
    "torque_ncm": 0.01,
    "torque_nmm": 0.001,
    "torque_lbf_in": N_PER_LBF * MM_PER_INCH / 1000,
    "torque_ozf_in": N_PER_LBF * MM_PER_INCH / 16_000,
    "power_w": 1.0,
    "power_kw": 1000.0,
    "power_hp": 550 * N_PER_LBF * 12 * MM_PER_INCH / 1000,
}

# Columns that run to thousands, where 2.500 could be 2500.
LARGE_COLUMNS = (
    "rpm",
    "tensile_n",
    "breaking_n",
    "stiffness_n",
    "min_length_mm",
    "max_length_mm",
    "from_mm",
    "to_mm",
    "from_rpm",
    "to_rpm",
    "max_rpm",
    "working_tension_n",
)

_MAX_FAULTS_SHOWN = 10
_SMALLEST, _LARGEST = 1e-9, 1e12


def quantity_of(column: str) -> str:
    """`force` for `force_n_cm`."""
    return column.partition("_")[0]


def read_table(table: object, columns: tuple[str, ...], required: tuple[str, ...] = ()) -> list[Row]:
    """The rows of a table given as a heading and lists of cells, or as inline tables, by rising first column.

    Every row must have the first column and those `required`. Raises a ValueError that lists the faults.
    """
    if not isinstance(table, list) or len(table) > MAX_ROWS + 1:
        raise ValueError(f"must be a list of at most {MAX_ROWS} rows")
    faults: list[str] = []
    rows = []
    for number, cells in enumerate(_named_cells(table, columns), 1):
        given = {name: cell for name, cell in cells.items() if cell not in (MISSING, "–", "")}
        faults += [f"row {number} has no {name}" for name in (columns[0], *required) if name not in given]
        for name, cell in given.items():
            if fault := _cell_fault(name, cell):
                faults.append(f"row {number}, {name} = {shorten(str(cell)[:80])}: {fault}")
        rows.append(given)
    if faults:
        raise ValueError(".\n    ".join(faults[:_MAX_FAULTS_SHOWN]))
    figures = [{name: float(str(cell)) for name, cell in row.items()} for row in rows]
    return _in_order(figures, columns[0])


def _named_cells(table: list[object], columns: tuple[str, ...]) -> Iterator[dict[str, object]]:
    heading: list[str] | None = None
    for number, row in enumerate(table):
        if isinstance(row, dict):
            _check_heading(row, columns)
            yield row
        elif isinstance(row, list) and heading is None and all(isinstance(cell, str) for cell in row):
            heading = [cell.strip().lower() for cell in row]
            _check_heading(heading, columns)
        elif not isinstance(row, list) or heading is None:
            raise ValueError(f'the first row names the columns, as in ["{columns[0]}", ...]. Rows are lists')
        elif len(row) != len(heading):
            raise ValueError(
                f"row {number} has {len(row)} cells for {len(heading)} columns. "
                f'Use a decimal point, and "{MISSING}" for a missing figure'
            )
        else:
            yield dict(zip(heading, row, strict=True))


def _check_heading(names: Collection[str], columns: tuple[str, ...]) -> None:
    for name in names:
        if name not in columns:
            nearest = " or ".join(difflib.get_close_matches(name[:60], columns, 2, 0))
            raise ValueError(f'"{shorten(name)}" is no column. Did you mean {nearest}?')
    if len(set(names)) < len(names):
        raise ValueError("a column is named twice. Keep one")


def _cell_fault(column: str, cell: object) -> str | None:
    if isinstance(cell, bool) or not isinstance(cell, int | float):
        return f'must be a number without quotes, or "{MISSING}" for a missing figure'
    if isinstance(cell, PointedFloat) and column in LARGE_COLUMNS:
        return f"the point could mark thousands. Write {cell * 1000:.0f} or {cell:g}"
    if column == "rpm":
        whole = 0 <= cell <= MAX_RPM and cell == math.floor(cell)
        return None if whole else f"must be a whole number from 0 to {MAX_RPM}"
    if _SMALLEST <= cell <= _LARGEST or (cell == 0 and quantity_of(column) == "power"):
        return None
    return f"must be above 0 and below {_LARGEST:g}"


def _in_order(rows: list[Row], key: str) -> list[Row]:
    """A table may run down as well as up, but a row out of order is a typing error."""
    if rows and all(before[key] > after[key] for before, after in pairwise(rows)):
        return rows[::-1]
    for before, after in pairwise(rows):
        if after[key] <= before[key]:
            raise ValueError(f"{key} = {after[key]:g} follows {before[key]:g}. Each row needs a higher {key}")
    return rows
