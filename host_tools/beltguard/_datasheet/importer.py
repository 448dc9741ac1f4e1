"""Import a vendor's datasheet as belt files."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from beltguard._datasheet.assemble import Given, assemble, naming_request, refuse_shared_pitch, slug
from beltguard._datasheet.drafts import Draft
from beltguard._datasheet.errors import OptionNeededError, UnreadSheetError, make_folder
from beltguard._datasheet.form import belt_form
from beltguard._datasheet.likeness import check_likeness
from beltguard._datasheet.lines import Line
from beltguard._datasheet.meanings import says_per_tooth
from beltguard._datasheet.sheet import ReadSheet, read_sheet, sheet_lines
from beltguard._datasheet.unused import unused_remark
from beltguard._errors import InputError
from beltguard._text.cells import DECIMAL_MARKS
from beltguard._text.files import PathLike, read_bytes, write_file
from beltguard._text.outputs import BELT_FILE, check_output
from beltguard._text.toml import validate
from beltguard.catalog._audit import Finding, audit_belt, with_corrections
from beltguard.catalog._belt import Belt
from beltguard.catalog._find import folded
from beltguard.catalog._load import make_belt, parse_belt
from beltguard.catalog._schema import BeltFile
from beltguard.catalog._write import belt_file_text

__all__ = ["ImportedBelt", "ImportedSheet", "UnreadSheetError", "import_sheet"]

MAX_SHEET_BYTES = 4 * 1024 * 1024


@dataclass(frozen=True)
class ImportedBelt:
    """A belt that was read, the text of its belt file, and what its audit found."""

    belt: Belt
    text: str
    findings: tuple[Finding, ...]


@dataclass(frozen=True)
class ImportedSheet:
    """The belts of one sheet. `warnings` tell of what it does not say, and what was left unread."""

    source: Path
    belts: tuple[ImportedBelt, ...]
    warnings: tuple[str, ...]

    def save(self, output: PathLike, *, overwrite: bool = False) -> list[Path]:
        """Write one belt to the file `output`, or any number into the folder `output`. Returns the paths."""
        paths = self._paths(Path(output))
        for path, imported in zip(paths, self.belts, strict=True):
            check_output(
                path, BELT_FILE, force=overwrite, inputs=[self.source], content=imported.text.encode()
            )
        make_folder(paths[0].parent)
        for path, imported in zip(paths, self.belts, strict=True):
            write_file(path, imported.text)
        return paths

    def _paths(self, output: Path) -> list[Path]:
        ids = [imported.belt.id for imported in self.belts]
        if output.suffix.lower() != ".toml" or output.is_dir():
            if not output.is_dir():  # x.csv is no name for a folder either
                check_output(output, BELT_FILE, force=True, inputs=[self.source])
            return [output / (re.sub(r"[^\w.]+", "-", belt_id).strip(".-") + ".toml") for belt_id in ids]
        if len(ids) > 1:
            raise InputError(
                f"{self.source} rates {len(ids)} belts: {', '.join(ids)}. "
                "Give a folder as -o, or pick one with --id."
            )
        return [output]


def import_sheet(
    path: PathLike,
    *,
    belt_id: str | None = None,
    pitch_mm: float | None = None,
    vendor: str | None = None,
    endless: bool | None = None,
    decimal: Literal["point", "comma"] | None = None,
) -> ImportedSheet:
    """Read the belts of a text, CSV or xlsx sheet, and correct the misprints found. Writes nothing.

    `belt_id` names the sheet's only belt, picks one of several, or supplies half of each one's id.
    A sheet that cannot be read raises an UnreadSheetError, which holds a belt file to fill in.
    """
    if pitch_mm is not None and not 0.1 <= pitch_mm <= 100:
        raise InputError(f"--pitch {pitch_mm:g} is no belt's pitch. Give it in mm, from 0.1 to 100.")
    if belt_id is not None and not re.fullmatch(r"\w[^/]{0,59}(/\w.{0,59})?", belt_id):
        raise InputError("--id must be a name or family/name, as in acme/AT10. Choose another.")
    source = Path(path)
    data = read_bytes(source, max_bytes=MAX_SHEET_BYTES)
    given = Given(belt_id, pitch_mm, vendor, endless)
    mark = DECIMAL_MARKS[decimal] if decimal else None
    lines: list[Line] = []
    try:
        lines = sheet_lines(data)
        return _imported(read_sheet(lines, mark, pitch_mm), given, source)
    except InputError as error:
        message = str(error) if str(error).startswith(str(source)) else f"{source}: {error}"
        if isinstance(error, OptionNeededError) or not lines:
            raise InputError(message) from None
        raise UnreadSheetError(message, source, belt_form(lines, given, mark, error)) from None


def _imported(sheet: ReadSheet, given: Given, source: Path) -> ImportedSheet:
    title = "".join(filter(str.isprintable, source.name))[:120]
    named = _named(sheet.drafts, given)
    refuse_shared_pitch(named.values())
    belts, gaps, unused = [], defaultdict(list), []
    for name, draft in named.items():
        assembled = assemble(draft, name, sheet, given, title)
        belts.append(_audited(validate(BeltFile, assembled.data, source), source))
        is_per_tooth = any(says_per_tooth(table) for table in draft.chapter.tables if table.by_speed)
        for remark in (*assembled.remarks, *check_likeness(belts[-1].belt, draft.name or name, is_per_tooth)):
            gaps[remark].append(name)
        unused += assembled.unused
    remarks = (f"{', '.join(ids)}: {gap}" for gap, ids in gaps.items())
    return ImportedSheet(source, tuple(belts), (*sheet.remarks, *remarks, *unused_remark(unused)))


def _audited(file: BeltFile, source: Path) -> ImportedBelt:
    text = belt_file_text(with_corrections(make_belt(file, source)))
    belt = parse_belt(text, source)
    return ImportedBelt(belt, text, tuple(audit_belt(belt)))


def _named(drafts: Sequence[Draft], given: Given) -> dict[str, Draft]:
    """The drafts by id, or only the one that the user picked."""
    unnamed = [draft for draft in drafts if draft.profile is None]
    if not given.belt_id:
        if unnamed:
            raise OptionNeededError(naming_request(unnamed[0], given))
        return _by_id([(_id(draft, "", ""), draft) for draft in drafts])
    if len(drafts) == 1:
        return {given.belt_id: drafts[0]}
    family, _, name = given.belt_id.rpartition("/")
    entries = [(_id(draft, "", name), draft) for draft in drafts]
    picked = [entry for entry in entries if folded(given.belt_id) in _names(*entry)]
    if picked:
        return _by_id(picked)
    if ending := _ending_in_variant(drafts, family or name, name):
        return {given.belt_id: ending}
    if unnamed:
        return _by_id(entries)
    is_one_profile = len({draft.profile for draft in drafts}) == 1
    if family and not is_one_profile:
        ids = ", ".join(belt_id for belt_id, _ in entries)
        raise OptionNeededError(
            f"it has no belt {given.belt_id}. Pick one of {ids}, or give --id a family's name alone."
        )
    return _by_id([(_id(draft, family or name, name), draft) for draft in drafts])


def _ending_in_variant(drafts: Sequence[Draft], family: str, name: str) -> Draft | None:
    """The belt that an id such as acme-v/T5 picks: a family of the user's own, then the sheet's variant."""
    if len({draft.profile for draft in drafts}) > 1:
        drafts = [draft for draft in drafts if draft.profile and folded(draft.profile.name) == folded(name)]
    fitting = [draft for draft in drafts if slug(family).endswith(f"-{slug(draft.variant)}")]
    return max(fitting, key=lambda draft: len(draft.variant), default=None)


def _id(draft: Draft, family: str, name: str) -> str:
    """The user's family replaces the sheet's brand, but a variant must still be told from the others."""
    family = slug(f"{family} {draft.variant}" if family else draft.family)
    return f"{family}/{draft.name or name}".removeprefix("/")


def _names(belt_id: str, draft: Draft) -> set[str]:
    bare = [draft.name, draft.profile.name, draft.profile.alias or "", draft.family] if draft.profile else []
    return set(map(folded, [belt_id, *bare]))


def _by_id(entries: list[tuple[str, Draft]]) -> dict[str, Draft]:
    (commonest, count), *_ = Counter(belt_id.lower() for belt_id, _ in entries).most_common()
    if count > 1:
        raise InputError(
            f"it rates {count} belts that would all be {commonest}. Import each from a file of its own."
        )
    return dict(entries)
