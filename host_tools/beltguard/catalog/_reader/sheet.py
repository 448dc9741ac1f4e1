"""Read a file into drafts of belts."""

from dataclasses import dataclass
from itertools import groupby

from beltguard._errors import InputError
from beltguard._files import decode_text
from beltguard._toml_syntax import shorten
from beltguard.catalog._reader.across import tables_across
from beltguard.catalog._reader.chapters import Chapter, split_chapters
from beltguard.catalog._reader.down import tables_down
from beltguard.catalog._reader.drafts import Draft, draft_belts
from beltguard.catalog._reader.figures import decimal_marks, is_figure, read_figure
from beltguard.catalog._reader.headings import is_speed, rating_meaning
from beltguard.catalog._reader.lines import Line, text_lines
from beltguard.catalog._reader.long_format import one_table_a_belt
from beltguard.catalog._reader.stacked import unstacked
from beltguard.catalog._reader.tables import Table
from beltguard.catalog._reader.tensile import settle_tensile
from beltguard.catalog._reader.values import Notation, read_columns
from beltguard.catalog._reader.workbook import workbook_lines

MAX_TABLES = 2000
_OTHER_FORMATS = {
    b"%PDF": "it is a PDF. Copy its tables into a text file, or convert it with `pdftotext -layout`.",
    b"\xd0\xcf\x11\xe0": "it is in Excel's old format, or locked with a password. Save it as xlsx or CSV.",
}
_NO_TABLE = (
    "no table of ratings or widths was found. One needs a heading for rpm and one with the rating's unit "
    "(N/cm, W/mm...), the other for belt width [mm] and allowable tensile force [N]."
)


@dataclass(frozen=True)
class ReadSheet:
    """`remarks` tell of what was left unread."""

    drafts: list[Draft]
    remarks: list[str]


def read_sheet(data: bytes, decimal_mark: str | None, pitch_mm: float | None) -> ReadSheet:
    lines = [line for line in _lines(data) if not line.is_blank]
    lines = list(one_table_a_belt(unstacked(lines)))
    tables = _tables(lines)
    chapters = split_chapters(lines, tables)
    proven = decimal_marks(
        read_figure(cell) for table in tables for line in table.lines for cell in line.cells
    )
    notation = Notation(proven, decimal_mark)
    remarks = _unread_rows(chapters[0].introduction)
    drafts: list[Draft] = []
    for chapter in chapters:
        columns = [
            one for table in chapter.tables for one in read_columns(table, notation, chapter.lines, remarks)
        ]
        _refuse_lost_ratings(chapter)
        remarks += _unread_rows(chapter.prose)
        named_mm = next((profile.pitch_mm for profile in chapter.profiles), None)
        drafts += draft_belts(chapter, list(settle_tensile(columns, named_mm or pitch_mm, remarks)))
    if not drafts:
        raise InputError(" ".join([*remarks[:3], _NO_TABLE]))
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
        raise InputError(_NO_TABLE)
    if len(tables) > MAX_TABLES:
        raise InputError(f"it has over {MAX_TABLES} tables. Import one chapter at a time.")
    return tables


def _is_figures(line: Line) -> bool:
    figures = sum(map(is_figure, line.cells))
    return figures > 1 and figures >= sum(map(bool, line.cells)) - 1


def _unread_rows(prose: list[Line]) -> list[str]:
    runs = (list(run) for is_figures, run in groupby(prose, _is_figures) if is_figures)
    return [
        f"{run[0].place}: {len(run)} rows of figures from here on were left out."
        for run in runs
        if len(run) > 2
    ]


def _refuse_lost_ratings(chapter: Chapter) -> None:
    """A belt whose table of speeds went unread would be judged on its tensile limit alone."""
    if any(table.by_speed for table in chapter.tables):
        return
    for line in chapter.prose:
        starts_at_rest = _is_figures(line) and "0" in line.cells[:2]
        has_figure = any(map(is_figure, line.text.split()))
        if starts_at_rest or rating_meaning(line.text) or (is_speed(line.text) and not has_figure):
            raise InputError(
                f'{line.place}: "{shorten(line.text)}" looks like part of a table of ratings, '
                "but none could be read. "
                "Head its columns rpm and the rating's unit (N/cm, W/mm...), with each row on one line."
            )
