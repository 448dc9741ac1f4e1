"""Read a file into drafts of belts."""

from dataclasses import dataclass
from itertools import groupby

from beltguard._datasheet.across import tables_across
from beltguard._datasheet.chapters import Chapter, split_chapters
from beltguard._datasheet.down import tables_down
from beltguard._datasheet.drafts import Draft, draft_belts, draft_rubber_belts
from beltguard._datasheet.factors import factor_lines
from beltguard._datasheet.facts import stated_pitches_mm
from beltguard._datasheet.figures import decimal_marks, read_figure
from beltguard._datasheet.grids import find_grids
from beltguard._datasheet.lines import Line, text_lines
from beltguard._datasheet.long_format import one_table_a_belt
from beltguard._datasheet.pulley_sheets import read_pulley_sheets
from beltguard._datasheet.spans import apart_from_prose, with_decimal_inches, with_keys_beside_their_heading
from beltguard._datasheet.stacked import unstacked
from beltguard._datasheet.tables import Table
from beltguard._datasheet.tensile import settle_tensile, without_false_stiffness
from beltguard._datasheet.unread import no_table, refuse_lost_ratings, unread_rows
from beltguard._datasheet.values import Notation, read_columns
from beltguard._datasheet.workbook import workbook_lines
from beltguard._errors import InputError
from beltguard._text.files import decode_text

MAX_TABLES = 2000
_OTHER_FORMATS = {
    b"%PDF": "it is a PDF. Copy its tables into a text file, or convert it with `pdftotext -layout`.",
    b"\xd0\xcf\x11\xe0": "it is in Excel's old format, or locked with a password. Save it as xlsx or CSV.",
}


@dataclass(frozen=True)
class ReadSheet:
    """`remarks` tell of what was left unread."""

    drafts: list[Draft]
    remarks: list[str]


def sheet_lines(data: bytes) -> list[Line]:
    for magic, message in _OTHER_FORMATS.items():
        if data.startswith(magic):
            raise InputError(message)
    lines = workbook_lines(data) if data.startswith(b"PK\x03\x04") else text_lines(decode_text(data, "it"))
    return [line for line in lines if not line.is_blank]


def read_sheet(lines: list[Line], decimal_mark: str | None, pitch_mm: float | None) -> ReadSheet:
    remarks: list[str] = []
    lines, tables = find_tables(lines, remarks)
    if not tables:
        raise InputError(no_table(lines))
    if len(tables) > MAX_TABLES:
        raise InputError(f"it has over {MAX_TABLES} tables. Import one chapter at a time.")
    chapters = split_chapters(lines, tables)
    notation = notation_of(tables, decimal_mark)
    remarks += unread_rows(chapters[0].introduction)
    drafts = [draft for chapter in chapters for draft in _drafts(chapter, notation, pitch_mm, remarks)]
    if not drafts:
        raise InputError(" ".join([*remarks[:3], no_table(lines)]))
    return ReadSheet(drafts, list(dict.fromkeys(remarks)))


def find_tables(lines: list[Line], remarks: list[str]) -> tuple[list[Line], list[Table]]:
    """The lines, put into plain rows, and the tables among them."""
    lines = list(map(with_decimal_inches, apart_from_prose(lines)))
    tables: list[Table] = [*find_grids(lines)]
    in_grids = {line for grid in tables for line in grid.lines}
    taken = in_grids | (factor_lines([line for line in lines if line not in in_grids]) if tables else set())
    plain: list[Line] = []
    for is_taken, group in groupby(lines, taken.__contains__):
        run = list(group)
        if not is_taken:
            run = list(one_table_a_belt(list(with_keys_beside_their_heading(unstacked(run, remarks)))))
            tables += _tables(run)
        plain += run
    return plain, tables


def notation_of(tables: list[Table], decimal_mark: str | None) -> Notation:
    cells = (cell for table in tables for line in table.lines for cell in line.cells)
    return Notation(decimal_marks(map(read_figure, cells)), decimal_mark)


def _tables(lines: list[Line]) -> list[Table]:
    tables = list(tables_down(lines))
    taken = {line for table in tables for line in table.lines}
    for is_taken, run in groupby(lines, taken.__contains__):
        tables += [] if is_taken else tables_across(list(run))
    return tables


def _drafts(chapter: Chapter, notation: Notation, given_mm: float | None, remarks: list[str]) -> list[Draft]:
    columns = [
        one for table in chapter.tables for one in read_columns(table, notation, chapter.lines, remarks)
    ]
    refuse_lost_ratings(chapter)
    remarks += unread_rows(chapter.prose)
    pitch_mm = next((profile.pitch_mm for profile in chapter.profiles), None) or given_mm
    stated = (
        stated_pitches_mm([line.text for line in part]) for part in (chapter.prose, chapter.introduction)
    )
    stated_mm = next((min(pitches) for pitches in stated if pitches), None)
    sheets = read_pulley_sheets(chapter, columns, notation, pitch_mm or stated_mm, remarks)
    if not sheets and (factors := [column for column in columns if column.name == "width_factor"]):
        raise InputError(
            f"{factors[0].place}: width factors belong to a rating for a whole pulley, but no grid of "
            "rpm and teeth could be read. Add the grid, or remove the factors if they do not apply."
        )
    columns = [column for column in columns if column.name != "width_factor"]
    columns = list(without_false_stiffness(list(settle_tensile(columns, pitch_mm, remarks)), remarks))
    return list(draft_rubber_belts(chapter, columns, sheets) if sheets else draft_belts(chapter, columns))
