"""Read a belt file, and work out the figures that hold."""

from collections.abc import Iterator
from dataclasses import fields
from pathlib import Path
from types import MappingProxyType

from beltguard._errors import InputError
from beltguard._text.files import PathLike, read_text
from beltguard._text.toml import mistakes_error, parse_toml, validate
from beltguard.catalog._belt import Belt, Minima, Width
from beltguard.catalog._columns import RATING_FACTORS, Row
from beltguard.catalog._curves import Point, lowest, never_rising
from beltguard.catalog._forces import force_curve
from beltguard.catalog._pulley_sheet import make_advice, make_pulley_ratings, pulley_sheet_mistakes
from beltguard.catalog._schema import (
    NEWEST_FORMAT,
    STANDARD_CORD,
    BeltFile,
    Correction,
    PrintedSheet,
    Sheet,
    cell_of,
)

MAX_FILE_BYTES = 1024 * 1024

# Where sheets disagree the lower figure holds, except for these, where more is the safe side.
_HIGHER_IS_SAFE = ("weight_kg_m", "pulley_width_mm", "min_length_mm")
_CORRECTABLE_IN_WIDTHS = ("tensile_n", "breaking_n", "stiffness_n", "width_factor", "working_tension_n")
# No limit rests on these, or, for a rating by tooth, the force that its whole row stands for is checked.
_MAY_BE_RAISED = ("breaking_n", "stiffness_n", *RATING_FACTORS)
_RAISES_LIMIT = "it would raise a limit above the sheet's. A correction can only lower one"
_LEAVES_NOTHING = "it is less than half a printed digit. Give a figure that leaves a force"


def load_belt(path: PathLike) -> Belt:
    """The belt in a belt file. InputError lists the file's mistakes."""
    return parse_belt(read_text(path, max_bytes=MAX_FILE_BYTES), Path(path))


def parse_belt(text: str, path: Path) -> Belt:
    data = parse_toml(text, path)
    if data.get("draft") is True:
        raise InputError(
            f"{path} is a draft. Check its figures against the datasheet, add what is missing, "
            "and then remove the line draft = true."
        )
    version = data.get("format")
    if isinstance(version, int) and version > NEWEST_FORMAT:
        raise InputError(
            f"{path} is in a newer format than this beltguard reads ({NEWEST_FORMAT}). Update beltguard."
        )
    return make_belt(validate(BeltFile, data, path), path)


def make_belt(file: BeltFile, path: Path) -> Belt:
    if mistakes := list(_mistakes(file)):
        raise mistakes_error(path, mistakes)
    minima = {entry.cord: Minima(**entry.model_dump(exclude={"cord"})) for entry in file.minima}
    return Belt(
        id=file.id or path.stem,
        vendor=file.vendor,
        product=file.product,
        aliases=tuple(file.aliases),
        pitch_mm=file.pitch_mm,
        endless=file.endless,
        max_teeth_in_mesh=file.max_teeth_in_mesh,
        max_speed_m_s=file.max_speed_m_s,
        max_linear_speed_m_s=file.max_linear_speed_m_s,
        temperature_c=(min(file.temperature_c), max(file.temperature_c)) if file.temperature_c else None,
        ratings=_ratings(file),
        widths=_widths(file),
        minima=MappingProxyType({STANDARD_CORD: Minima()} | minima),
        path=path,
        _printed=file,
        pulley_ratings=make_pulley_ratings(file.pulley_sheet, file.pitch_mm or 0)
        if file.pulley_sheet
        else None,
        advice=make_advice(file.advice) if file.advice else None,
    )


def _corrected_curve(sheet: Sheet, pitch_mm: float) -> list[Point]:
    return force_curve(sheet.corrected(sheet.ratings), pitch_mm, sheet.ratings)


def _ratings(file: BeltFile) -> tuple[Point, ...]:
    curves = [
        _corrected_curve(sheet, file.pitch_mm) for sheet in file.sheet if sheet.ratings and file.pitch_mm
    ]
    return tuple(never_rising(lowest(curves))) if curves else ()


def _widths(file: BeltFile) -> tuple[Width, ...]:
    merged: dict[float, Row] = {}
    for sheet in file.sheet:
        for row in sheet.corrected(sheet.widths):
            known = merged.setdefault(row["width_mm"], {})
            for column, figure in row.items():
                safer = max if column in _HIGHER_IS_SAFE else min
                known[column] = safer(figure, known.get(column, figure))
    names = {field.name for field in fields(Width)}
    rated = (row for _, row in sorted(merged.items()) if "tensile_n" in row)
    return tuple(Width(**{name: row[name] for name in names & row.keys()}) for row in rated)


def _mistakes(file: BeltFile) -> Iterator[str]:
    """What is wrong between one key and another."""
    has_ratings = any(sheet.ratings for sheet in file.sheets)
    if file.pitch_mm is None and not file.flat:
        yield "pitch_mm is missing. Give the tooth pitch, or flat = true."
    if file.flat and (file.pitch_mm or has_ratings):
        yield "a flat belt has no teeth. Remove flat = true, or pitch_mm and the ratings."
    if not has_ratings and not any("tensile_n" in row for sheet in file.sheet for row in sheet.widths):
        yield (
            "nothing is rated. Give a [[sheet]] with ratings or with widths that have a tensile_n, "
            "or a [pulley_sheet]."
        )
    if len({entry.cord for entry in file.minima}) < len(file.minima):
        yield 'two [[minima]] are for the same cord. Name the second, as in cord = "E".'
    for number, sheet in enumerate(file.sheet, 1):
        yield from (f"sheet[{number}].{mistake}" for mistake in _sheet_mistakes(sheet, file.pitch_mm))
    if file.pulley_sheet:
        if any(sheet.ratings for sheet in file.sheet):
            yield "the belt is rated both by tooth and by pulley. Keep one of the two tables of ratings."
        mistakes = (*pulley_sheet_mistakes(file.pulley_sheet), *_correction_mistakes(file.pulley_sheet))
        yield from (f"pulley_sheet.{mistake}" for mistake in mistakes)


def _sheet_mistakes(sheet: Sheet, pitch_mm: float | None) -> Iterator[str]:
    printed = dict(force_curve(sheet.ratings, pitch_mm)) if pitch_mm else {}
    if sheet.ratings and pitch_mm and not any(printed):
        yield "ratings has no force, torque or power above 0 rpm. Add a row for the highest rated speed."
    yield from _correction_mistakes(sheet)
    if sheet.correction and pitch_mm and all(fix.column != "rpm" for fix in sheet.correction):
        used = dict(_corrected_curve(sheet, pitch_mm))
        for rpm in sorted(printed.keys() | used.keys()):
            if not 0 < used.get(rpm, 0) <= printed.get(rpm, 0):
                yield f"correction at {rpm:g} rpm: {_RAISES_LIMIT if rpm in used else _LEAVES_NOTHING}."


def _correction_mistakes(sheet: PrintedSheet) -> Iterator[str]:
    if len({fix.cell for fix in sheet.correction}) < len(sheet.correction):
        yield "correction: one cell is corrected twice. Keep one."
    cells = {cell_of(row, column): row[column] for row in sheet.ratings + sheet.widths for column in row}
    for number, fix in enumerate(sheet.correction, 1):
        if fault := _correction_fault(fix, cells.get(fix.cell)):
            yield f"correction[{number}]: {fault}."


def _correction_fault(fix: Correction, printed: float | None) -> str | None:
    if (fix.rpm is None) == (fix.width_mm is None):
        return "give either rpm or width_mm, to name the row"
    if printed is None or fix.column == "rpm":
        return f"the table has no figure for {fix.column} at {fix.row}. Check the row and the column"
    if printed != fix.printed:
        return f"printed = {fix.printed:g}, but the table has {printed:g}. Make them agree"
    if fix.rpm is None and fix.column not in _CORRECTABLE_IN_WIDTHS:
        return f"of the widths, only {', '.join(_CORRECTABLE_IN_WIDTHS)} can be corrected. Remove it"
    return _RAISES_LIMIT if fix.used > printed and fix.column not in _MAY_BE_RAISED else None
