"""Read a file into drafts of belts."""

from dataclasses import dataclass
from itertools import groupby

from beltguard._datasheet.across import tables_across
from beltguard._datasheet.chapters import split_chapters
from beltguard._datasheet.down import tables_down
from beltguard._datasheet.drafts import Draft, draft_belts
from beltguard._datasheet.figures import decimal_marks, read_figure
from beltguard._datasheet.lines import Line, text_lines
from beltguard._datasheet.long_format import one_table_a_belt
from beltguard._datasheet.spans import with_keys_beside_their_heading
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


def read_sheet(data: bytes, decimal_mark: str | None, pitch_mm: float | None) -> ReadSheet:
    lines = [line for line in _lines(data) if not line.is_blank]
    remarks: list[str] = []
    lines = list(with_keys_beside_their_heading(unstacked(lines, remarks)))
    lines = list(one_table_a_belt(lines))
    tables = _tables(lines)
    chapters = split_chapters(lines, tables)
    proven = decimal_marks(
        read_figure(cell) for table in tables for line in table.lines for cell in line.cells
    )
    notation = Notation(proven, decimal_mark)
    remarks += unread_rows(chapters[0].introduction)
    drafts: list[Draft] = []
    for chapter in chapters:
        columns = [
            one for table in chapter.tables for one in read_columns(table, notation, chapter.lines, remarks)
        ]
        refuse_lost_ratings(chapter)
        remarks += unread_rows(chapter.prose)
        named_mm = next((profile.pitch_mm for profile in chapter.profiles), None)
        columns = list(settle_tensile(columns, named_mm or pitch_mm, remarks))
        drafts += draft_belts(chapter, list(without_false_stiffness(columns, remarks)))
    if not drafts:
        raise InputError(" ".join([*remarks[:3], no_table(lines)]))
    return ReadSheet(drafts, list(dict.fromkeys(remarks)))


def _lines(data: bytes) -> list[Line]:
    for magic, message in _OTHER_FORMATS.items():
        if data.startswith(magic):
            raise InputError(message)
    return workbook_lines(data) if data.startswith(b"PK\x03\x04") else text_lines(decode_text(data, "it"))


def _tables(lines: list[Line]) -> list[Table]:
    tables = list(tables_down(lines))
    taken = {line for table in tables for line in table.lines}
    for is_taken, run in groupby(lines, taken.__contains__):
        tables += [] if is_taken else tables_across(list(run))
    if not tables:
        raise InputError(no_table(lines))
    if len(tables) > MAX_TABLES:
        raise InputError(f"it has over {MAX_TABLES} tables. Import one chapter at a time.")
    return tables
