"""Audit a belt: run every rule over its sheets as printed, and say whether the figures in use are safe."""

from collections.abc import Iterator
from dataclasses import dataclass

from beltguard.catalog._belt import Belt
from beltguard.catalog._rules.doubt import Doubt
from beltguard.catalog._rules.pulley_sheet import doubts_in_pulley_sheet
from beltguard.catalog._rules.ratings import doubts_in_ratings
from beltguard.catalog._rules.sheets import disagreements
from beltguard.catalog._rules.widths import doubts_in_widths
from beltguard.catalog._schema import BeltFile, PrintedSheet


@dataclass(frozen=True)
class Finding:
    """A doubtful figure. It is `corrected` when the figure in use is already on the safe side."""

    belt_id: str
    rule: str
    message: str
    corrected: bool


def audit_belt(belt: Belt) -> list[Finding]:
    """What the rules find in the belt's file, its notes on the sheets' layout, and its other corrections."""
    if belt._printed is None:
        return []
    sheets = belt._printed.sheets
    doubts = list(_doubts(belt._printed))
    findings = [_finding(belt, doubt, sheets[doubt.sheet]) for doubt in doubts]
    explained = {(doubt.sheet, fix.cell) for doubt in doubts for fix in doubt.fixes}
    for index, sheet in enumerate(sheets):
        findings += [Finding(belt.id, "layout", note, corrected=True) for note in sheet.layout_notes]
        for fix in sheet.correction:
            if (index, fix.cell) not in explained:
                message = f"{fix.row}, {fix.column}: {fix.used:g} is used for {fix.printed:g}. {fix.reason}"
                findings.append(Finding(belt.id, "correction", message, corrected=True))
    return findings


def with_corrections(belt: Belt) -> BeltFile:
    """The belt's file, with a correction for each misprinted cell that has none."""
    assert belt._printed
    sheets = belt._printed.sheets
    doubts = list(_doubts(belt._printed))
    for index, sheet in enumerate(sheets):
        fixes = [fix for doubt in doubts if doubt.sheet == index for fix in doubt.fixes]
        by_cell = {fix.cell: fix for fix in sorted(fixes, key=lambda fix: -fix.used) + sheet.correction}
        in_order = sorted(by_cell.values(), key=lambda fix: (fix.width_mm or 0, fix.rpm or 0))
        sheets[index] = sheet.model_copy(update={"correction": in_order})
    return belt._printed.with_sheets(sheets)


def _doubts(file: BeltFile) -> Iterator[Doubt]:
    between_sheets = list(disagreements(file))
    yield from between_sheets
    overruled = {(doubt.sheet, fix.rpm) for doubt in between_sheets for fix in doubt.fixes}
    for index, sheet in enumerate(file.sheet):
        if file.pitch_mm and sheet.ratings:
            for doubt in doubts_in_ratings(index, sheet.ratings, file.pitch_mm):
                # Rows that another sheet shows to be wrong need no second finding for their shape.
                if doubt.rule != "bulge" or (index, doubt.fixes[0].rpm) not in overruled:
                    yield doubt
        yield from doubts_in_widths(index, sheet.widths)
    if file.pulley_sheet and file.pitch_mm:
        yield from doubts_in_pulley_sheet(len(file.sheet), file.pulley_sheet, file.pitch_mm)


def _finding(belt: Belt, doubt: Doubt, sheet: PrintedSheet) -> Finding:
    if len(doubt.fixes) != 1:
        return Finding(belt.id, doubt.rule, doubt.message, doubt.is_harmless)
    fix = doubt.fixes[0]
    used = next((other.used for other in sheet.correction if other.cell == fix.cell), None)
    # Stiffness is no limit and has no safe side, so any figure that its owner chose settles it.
    if used is not None and (used <= fix.used or doubt.is_harmless or fix.column == "stiffness_n"):
        return Finding(belt.id, doubt.rule, f"{doubt.message} Corrected to {used:g}.", corrected=True)
    if doubt.is_harmless:
        return Finding(belt.id, doubt.rule, doubt.message, corrected=True)
    remedy = f'Add a [[{sheet.SECTION}.correction]] of column "{fix.column}" with used = {fix.used:g}.'
    return Finding(belt.id, doubt.rule, f"{doubt.message} {remedy}", corrected=False)
