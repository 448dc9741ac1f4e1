"""Write a belt file, with its tables laid out for reading."""

from collections.abc import Collection, Iterator

import tomli_w
from pydantic import BaseModel

from beltguard.catalog._columns import MISSING, RATING_FACTORS, TEETH_COLUMNS, Row
from beltguard.catalog._forces import column_precisions
from beltguard.catalog._schema import BeltFile, Columns, PrintedSheet

_PREAMBLE = '# A beltguard belt file. Tables are as printed; "-" is a figure that the sheet does not give.'
_SECTIONS = ("minima", "sheet", "pulley_sheet", "advice", "correction")
_WITH_TRAILING_ZEROS = {*RATING_FACTORS, *TEETH_COLUMNS, "weight_kg_m", "width_factor", "factor"}


def belt_file_text(file: BeltFile) -> str:
    if file.pulley_sheet or file.advice:
        file = file.model_copy(update={"format": max(2, file.format)})
    counts_teeth = file.pitch_mm and not file.pulley_sheet
    lines = [_PREAMBLE, *_keys(file, always=("format", "max_teeth_in_mesh") if counts_teeth else ("format",))]
    for minima in file.minima:
        lines += ["", "[[minima]]", *_keys(minima, always=("cord",))]
    for sheet in file.sheet:
        lines += _sheet("[[sheet]]", sheet)
    if file.pulley_sheet:
        lines += _sheet("[pulley_sheet]", file.pulley_sheet)
    if file.advice:
        lines += ["", "[advice]", *_keys(file.advice)]
    return "\n".join(lines) + "\n"


def _sheet(heading: str, sheet: PrintedSheet) -> Iterator[str]:
    yield from ["", heading, *_keys(sheet, always=("service_factor",))]
    for correction in sheet.correction:
        yield from ["", f"[[{sheet.SECTION}.correction]]", *_keys(correction)]


def _keys(section: BaseModel, always: Collection[str] = ()) -> Iterator[str]:
    """A section's own keys: the plain ones, and then its tables with the ratings last."""
    tables = {}
    for key, field in type(section).model_fields.items():
        value = getattr(section, key)
        if key in _SECTIONS or (value == field.get_default(call_default_factory=True) and key not in always):
            continue
        if columns := next((note for note in field.metadata if isinstance(note, Columns)), None):
            tables[key] = table_lines(key, value, columns.names)
        elif isinstance(value, float):
            yield f"{key} = {_plain(value)}"
        elif isinstance(value, list) and isinstance(value[0], float):
            yield f"{key} = [{', '.join(map(_plain, value))}]"
        else:
            yield tomli_w.dumps({key: value}).rstrip()
    for key in sorted(tables, key=lambda key: key == "ratings"):
        yield from tables[key]


def _plain(figure: float) -> str:
    return repr(figure).removesuffix(".0")


def table_lines(name: str, rows: list[Row], order: tuple[str, ...]) -> Iterator[str]:
    precisions = column_precisions(rows)

    def cell(row: Row, column: str) -> str:
        if column not in row:
            return f'"{MISSING}"'
        if column in _WITH_TRAILING_ZEROS:
            return f"{row[column]:.{precisions[column].decimals_at(row[column])}f}"
        return _plain(row[column])

    columns = [column for column in order if column in precisions]
    grid = [
        [f'"{column}"' for column in columns],
        *([cell(row, column) for column in columns] for row in rows),
    ]
    sizes = [max(map(len, column)) for column in zip(*grid, strict=True)]
    yield f"{name} = ["
    for cells in grid:
        yield f"    [{', '.join(text.rjust(size) for text, size in zip(cells, sizes, strict=True))}],"
    yield "]"
