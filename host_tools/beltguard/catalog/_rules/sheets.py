"""Rules for a belt that several sheets rate: each disagreement is reported, and the lower figure holds."""

from collections.abc import Iterator
from itertools import combinations, permutations

from beltguard.catalog._curves import value_at
from beltguard.catalog._forces import decisive, force_curve, read_forces
from beltguard.catalog._rules.doubt import Doubt, width_fix
from beltguard.catalog._schema import BeltFile, Correction, Sheet

_ROUNDING = 0.005
_RULE = "disagreement"


def disagreements(file: BeltFile) -> Iterator[Doubt]:
    for (index, sheet), (_, other) in permutations(enumerate(file.sheet), 2):
        yield from _higher_widths(index, sheet, other)
        if file.pitch_mm and sheet.ratings and other.ratings:
            yield from _higher_ratings(index, sheet, other, file.pitch_mm)
    for (index, sheet), (_, other) in combinations(enumerate(file.sheet), 2):
        if file.pitch_mm and sheet.ratings and other.ratings:
            yield from _lesser_differences(index, sheet, other, file.pitch_mm)


def _higher_widths(index: int, sheet: Sheet, other: Sheet) -> Iterator[Doubt]:
    others = {row["width_mm"]: row for row in other.widths}
    for row in sheet.widths:
        for column, figure in row.items():
            lower = others.get(row["width_mm"], {}).get(column, figure)
            if lower >= figure:
                continue
            message = f'{row["width_mm"]:g} mm: {column} is {figure:g} in "{sheet.title}"'
            message += f', {lower:g} in "{other.title}".'
            if column == "tensile_n":
                fix = width_fix(
                    row, column, lower, f'"{other.title}" gives less, and the lower figure holds.'
                )
                yield Doubt(index, _RULE, f"{message} The lower holds.", [fix], is_harmless=True)
            else:
                yield Doubt(index, _RULE, f"{message} The safer holds.", is_harmless=True)


def _higher_ratings(index: int, sheet: Sheet, other: Sheet, pitch_mm: float) -> Iterator[Doubt]:
    curve = force_curve(other.ratings, pitch_mm)
    fixes = []
    for cell in map(decisive, read_forces(sheet.ratings, pitch_mm)):
        excess = cell.safe_force / value_at(curve, cell.rpm) if cell.rpm <= curve[-1][0] else 1
        if excess > 1 + _ROUNDING:
            used = float(f"{cell.printed / excess:.9g}")
            reason = f'It is {100 * (excess - 1):.1f} % above "{other.title}", and the lower figure holds.'
            fixes.append(
                Correction(rpm=cell.rpm, column=cell.column, printed=cell.printed, used=used, reason=reason)
            )
    if fixes:
        worst = max(fix.printed / fix.used for fix in fixes)
        rows = (
            fixes[0].row if len(fixes) == 1 else f"{len(fixes)} rows from {fixes[0].row} to {fixes[-1].row}"
        )
        message = f'{rows}: "{sheet.title}" is up to {100 * (worst - 1):.1f} % above "{other.title}".'
        yield Doubt(index, _RULE, f"{message} The lower holds.", fixes, is_harmless=True)


def _lesser_differences(index: int, sheet: Sheet, other: Sheet, pitch_mm: float) -> Iterator[Doubt]:
    first, second = (dict(force_curve(one.ratings, pitch_mm)) for one in (sheet, other))
    both = f'"{sheet.title}" and "{other.title}"'
    close = [rpm for rpm in first if rpm in second and 0 < abs(first[rpm] / second[rpm] - 1) <= _ROUNDING]
    if close:
        speeds = ", ".join(f"{rpm:g}" for rpm in close)
        yield Doubt(
            index, _RULE, f"{speeds} rpm: {both} differ by rounding. The lower holds.", is_harmless=True
        )
    if max(first) != max(second):
        message = f"{both} end at {max(first):g} and {max(second):g} rpm. The shorter holds."
        yield Doubt(index, _RULE, message, is_harmless=True)
