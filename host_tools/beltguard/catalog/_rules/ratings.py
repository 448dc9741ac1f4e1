"""Rules for a table of ratings: its columns must agree, and its force must fall along a hollow curve."""

from collections.abc import Iterator
from itertools import pairwise

from beltguard.catalog._columns import Row, quantity_of
from beltguard.catalog._curves import on_line
from beltguard.catalog._forces import Reading, decisive, read_forces
from beltguard.catalog._rules.doubt import Doubt, rating_fix

# Vendors round to three digits and then pad with zeros, which moves a row by up to this much.
_HIDDEN_ROUNDING = 0.005
_LONGEST_BULGE = 4  # more rows than this above one line are the shape of the curve
_MOST_N_CM_PER_MM_PITCH = 40  # the strongest catalog belts have about 11
_STEEPEST_START = 1.5
_START_RPM = 200


def doubts_in_ratings(sheet: int, table: list[Row], pitch_mm: float) -> Iterator[Doubt]:
    rows = read_forces(table, pitch_mm)
    for readings in rows:
        yield from _columns_disagree(sheet, readings)
    cells = list(map(decisive, rows))
    yield from _wrong_unit(sheet, cells, pitch_mm)
    yield from _steep_start(sheet, cells)
    dips = _dips(cells)
    for cell in dips:
        message = f"{_shown(cell)} dips below its neighbours. It holds, and no later row counts as higher."
        yield Doubt(sheet, "dip", message, is_harmless=True)
    cells = [cell for cell in cells if cell not in dips]
    bulges = _bulges(cells)
    for cell, (left, right) in bulges.items():
        reason = f"It bulges above the line from {left.rpm:g} to {right.rpm:g} rpm, and is lowered to it."
        message = f"{_shown(cell)} bulges above the line from {left.rpm:g} to {right.rpm:g} rpm."
        yield Doubt(sheet, "bulge", message, [rating_fix(cell, _line(left, right, cell), reason)])
    for before, cell in pairwise(cell for cell in cells if cell not in bulges):
        if cell.force > before.force and not cell.agrees_with(before):
            message = f"{_shown(cell)} stands for more force than {before.rpm:g} rpm, and is lowered to that."
            yield Doubt(sheet, "rise", message, is_harmless=True)


def _shown(cell: Reading) -> str:
    return f"{cell.rpm:g} rpm: {cell.column} = {cell.printed:g}"


def _columns_disagree(sheet: int, readings: list[Reading]) -> Iterator[Doubt]:
    used = decisive(readings)
    against = [cell for cell in readings if not cell.agrees_with(used, _HIDDEN_ROUNDING)]
    is_confirmed = len(readings) - len(against) > 1
    for cell in against:
        quantity, basis = quantity_of(cell.column), quantity_of(used.column)
        expected = cell.printed * used.force / cell.force
        message = f"{_shown(cell)} does not follow from the {basis}, which gives {expected:.4g}."
        if is_confirmed:
            reason = (
                f"It does not follow from the {basis}, which another column confirms. No limit rests on it."
            )
            fix = rating_fix(cell, used.force + cell.rounding, reason)
            yield Doubt(
                sheet, "columns", f"{message} The {basis} is confirmed, and is used.", [fix], is_harmless=True
            )
        elif cell.force > used.force:
            yield Doubt(sheet, "columns", f"{message} The {basis} is lower, and is used.", is_harmless=True)
        elif cell is min(against, key=lambda other: other.force):
            finest = min(
                (other for other in against if other.agrees_with(cell)), key=lambda other: other.rounding
            )
            fix = rating_fix(
                used, finest.safe_force, f"The {quantity} in this row stands for less, so that holds."
            )
            yield Doubt(sheet, "columns", message, [fix])


def _wrong_unit(sheet: int, cells: list[Reading], pitch_mm: float) -> Iterator[Doubt]:
    # The highest row alone could be a misprint.
    high = sorted(cells, key=lambda cell: cell.force)[-2:][0]
    if high.force > _MOST_N_CM_PER_MM_PITCH * pitch_mm:
        message = (
            f"{_shown(high)} stands for {high.force:.0f} N/cm, far more than a tooth of "
            f"{pitch_mm:g} mm pitch carries. Check the unit, the pitch, and that the table is for one tooth."
        )
        yield Doubt(sheet, "unit", message)


def _steep_start(sheet: int, cells: list[Reading]) -> Iterator[Doubt]:
    """The first row has no neighbour on its left, so it cannot bulge."""
    if len(cells) < 3 or cells[1].rpm > _START_RPM:
        return
    first, second = cells[0], max(cells[1:3], key=lambda cell: cell.force)
    if first.safe_force > _STEEPEST_START * (second.force + second.rounding):
        fix = rating_fix(first, second.force, f"It is far above {second.rpm:g} rpm, and is lowered to that.")
        yield Doubt(sheet, "bulge", f"{_shown(first)} is far above {second.rpm:g} rpm.", [fix])


def _line(left: Reading, right: Reading, cell: Reading) -> float:
    return on_line((left.rpm, left.force), (right.rpm, right.force), cell.rpm)


def _excess(left: Reading, right: Reading, cell: Reading) -> float:
    """How far a cell is above the line between two others, beyond what rounding explains."""
    slack = on_line((left.rpm, left.rounding), (right.rpm, right.rounding), cell.rpm) + cell.rounding
    return cell.force - _line(left, right, cell) - slack - _HIDDEN_ROUNDING * cell.force


def _hull(cells: list[Reading]) -> list[int]:
    """The rows that a string would touch if it were pulled tight under the curve."""
    hull: list[int] = []
    for index, cell in enumerate(cells):
        while len(hull) > 1 and cells[hull[-1]].force > _line(cells[hull[-2]], cell, cells[hull[-1]]) + 1e-9:
            hull.pop()
        hull.append(index)
    return hull


def _above_hull(cells: list[Reading], without: int = -1) -> dict[Reading, float]:
    """The rows above the string, each with its excess, when one row is left out."""
    cells = [cell for index, cell in enumerate(cells) if index != without]
    spans = pairwise(_hull(cells))
    excess = {cell: _excess(cells[a], cells[b], cell) for a, b in spans for cell in cells[a + 1 : b]}
    return {cell: amount for cell, amount in excess.items() if amount > 0}


def _dips(cells: list[Reading]) -> list[Reading]:
    """Rows that are too low: they pull the string down, so that the sound rows beside them seem to bulge."""
    above = _above_hull(cells)
    dips = []
    for index in _hull(cells)[1:-1]:
        before, cell, after = cells[index - 1 : index + 2]
        is_below_next = after.force > cell.force and not after.agrees_with(cell)
        if is_below_next or (before in above and after in above):
            rest, rest_without_next = _above_hull(cells, index), _above_hull(cells, index + 1)
            is_the_cause = sum(rest.values()) < sum(rest_without_next.values())
            if is_the_cause and before not in rest and after not in rest:
                dips.append(cell)
    return dips


def _bulges(cells: list[Reading]) -> dict[Reading, tuple[Reading, Reading]]:
    """Each bulging row, with the rows at the ends of the line that it should be on."""
    bulges = {}
    longest = min(_LONGEST_BULGE, (len(cells) - 2) // 2)
    for first, last in pairwise(_hull(cells)):
        for index in range(first + 1, last):
            if last - first - 1 <= longest:
                left, right = cells[first], cells[last]
            elif len(cells) > 4 and _is_kink(cells, index):
                left, right = cells[index - 1], cells[index + 1]
            else:
                continue
            is_plateau = cells[index].force == cells[0].force
            if not is_plateau and _excess(left, right, cells[index]) > 0:
                bulges[cells[index]] = (left, right)
    return bulges


def _is_kink(cells: list[Reading], index: int) -> bool:
    """On a curve that arches, a misprint still shows: it leaves its neighbours below their own lines."""
    neighbours = [other for other in (index - 1, index + 1) if 0 < other < len(cells) - 1]
    return all(
        cells[i].force < _line(cells[i - 1], cells[i + 1], cells[i]) - cells[i].rounding for i in neighbours
    )
