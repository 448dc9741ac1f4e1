"""Write a belt file, with its tables laid out for reading."""

from collections.abc import Iterator

import tomli_w
from pydantic import BaseModel

from beltguard.catalog._columns import MISSING, RATING_COLUMNS, RATING_FACTORS, WIDTH_COLUMNS, Row
from beltguard.catalog._forces import column_precisions
from beltguard.catalog._schema import BeltFile, Sheet

_PREAMBLE = '# A beltguard belt file. Tables are as printed; "-" is a figure that the sheet does not give.'


def belt_file_text(file: BeltFile) -> str:
    always = {"format", "max_teeth_in_mesh"} if file.pitch_mm else {"format"}
    lines = [_PREAMBLE, *_keys(file, skip={"minima", "sheet"}, always=always)]
    for minima in file.minima:
        lines += ["", "[[minima]]", *_keys(minima, skip=set(), always={"cord"})]
    for sheet in file.sheet:
        lines += _sheet(sheet)
    return "\n".join(lines) + "\n"


def _sheet(sheet: Sheet) -> Iterator[str]:
    yield from ["", "[[sheet]]", *_keys(sheet, skip={"ratings", "widths", "correction"}, always=set())]
    yield from _table("widths", sheet.widths, WIDTH_COLUMNS)
    yield from _table("ratings", sheet.ratings, RATING_COLUMNS)
    for correction in sheet.correction:
        yield from ["", "[[sheet.correction]]", *_keys(correction, skip=set(), always=set())]


def _keys(section: BaseModel, skip: set[str], always: set[str]) -> Iterator[str]:
    given = section.model_dump(exclude=skip, exclude_defaults=True)
    for key, value in section.model_dump(exclude=skip).items():
        if key not in given and key not in always:
            continue
        if isinstance(value, float):
            yield f"{key} = {_plain(value)}"
        elif isinstance(value, list) and isinstance(value[0], float):
            yield f"{key} = [{', '.join(map(_plain, value))}]"
        else:
            yield tomli_w.dumps({key: value}).rstrip()


def _plain(figure: float) -> str:
    return repr(figure).removesuffix(".0")


def _table(name: str, rows: list[Row], order: tuple[str, ...]) -> Iterator[str]:
    if not rows:
        return
    precisions = column_precisions(rows)

    def cell(row: Row, column: str) -> str:
        if column not in row:
            return f'"{MISSING}"'
        if column in RATING_FACTORS or column == "weight_kg_m":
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
