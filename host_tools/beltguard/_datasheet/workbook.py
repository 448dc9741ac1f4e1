"""An xlsx workbook as lines of cells, one worksheet after another."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from typing import TYPE_CHECKING

from beltguard._datasheet.figures import Exact, is_figure
from beltguard._datasheet.lines import Line
from beltguard._datasheet.markup import plain
from beltguard._errors import InputError

if TYPE_CHECKING:
    from openpyxl.worksheet.worksheet import Worksheet

MAX_UNPACKED_BYTES = 20 * 1024 * 1024
MAX_CELLS = 500_000


def workbook_lines(data: bytes) -> list[Line]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked > MAX_UNPACKED_BYTES:
            raise InputError(
                f"it unpacks to over {MAX_UNPACKED_BYTES >> 20} MiB. Save the tables on their own."
            )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
            book = openpyxl.load_workbook(io.BytesIO(data), data_only=True, rich_text=True)
    except InputError:
        raise
    except Exception:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError("it is damaged, or no xlsx workbook. Save it again as xlsx or CSV.") from None
    sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    if sum(sheet.max_row * sheet.max_column for sheet in sheets) > MAX_CELLS:
        raise InputError(f"it spans over {MAX_CELLS} cells. Copy the tables into a new workbook.")
    return [line for sheet in sheets for line in _sheet_lines(sheet)]


def _sheet_lines(sheet: "Worksheet") -> Iterator[Line]:
    grid = [[_text(value) for value in row] for row in sheet.iter_rows(values_only=True)]
    for merged in sheet.merged_cells.ranges:
        left, top, right, bottom = merged.bounds
        rows = grid[top - 1 : bottom]
        value = rows[0][left - 1]
        # A heading belongs to each column under it, and a figure to each cell it spans. A title is said once.
        if any(rows[0][: left - 1] + rows[0][right:]):
            for row in rows if is_figure(value) else rows[:1]:
                row[left - 1 : right] = [value] * (right - left + 1)
    yield Line(f"sheet {sheet.title}", (plain(sheet.title),), gridded=True)
    for number, row in enumerate(grid, 1):
        yield Line(f"sheet {sheet.title}, row {number}", tuple(row), gridded=True)


def _text(value: object) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Exact(format(Decimal(f"{value:.12g}"), "f"))
    if isinstance(value, list):  # rich text, where a raised footnote number must not join its figure
        return plain("".join(f"<sup>{run}</sup>" if _is_raised(run) else str(run) for run in value))
    return "" if value is None else plain(str(value))


def _is_raised(run: object) -> bool:
    return getattr(getattr(run, "font", None), "vertAlign", None) == "superscript"
