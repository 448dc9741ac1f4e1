"""Cut a sheet into chapters, one for each title that names a belt and has tables under it."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import takewhile

from beltguard._datasheet.headings import is_heading
from beltguard._datasheet.lines import Line
from beltguard._datasheet.profiles import GT_NAME, Profile, own_names_in, profiles_in
from beltguard._datasheet.tables import Table
from beltguard._errors import InputError

_MAX_TITLE_WORDS = 14
_MAX_LEAD_LINES = 3
_MAX_EDITION_WORDS = 2
_GENERIC_WORDS = re.compile(
    r"technical|technische|data(sheet)?|daten(blatt)?|sheet|timing|synchronous|toothed|flat|belt(s|ing)?|"
    r"zahnriemen|profile?|type?|series|product|range|self-guiding|open(-end(ed)?)?|length|endless|meterware|"
    r"endlos|pu|polyurethane?|ratings?|for|of|the|table|specifications?|steel|cords?|linear|\W*|\d+\W*|"
    r"pu-\w+|courroies?|dentées?|caractéristiques|données|techniques?|cinghi[ae]|dentat[ae]|dati|tecnici|profilo",
    re.IGNORECASE,
)
_NO_EDITION = re.compile(
    rf"{_GENERIC_WORDS.pattern}|.|and|und|et|in|with|mit|pitch|teilung|pulleys?|tooth|teeth|power|torque|force"
    r"|load|rated|basic|base|welded|joined|rubber|cont(inued|d)?|widths?",
    re.IGNORECASE,
)
_BOTH_FORMS = re.compile(r"\bM ?(and|und|et?|[&/+]) ?V\b", re.IGNORECASE)
_TRADE_MARK = re.compile(r"\b([^\W\d][\w-]{1,30}) ?[®™]")
_ASIDE = re.compile(
    r"^[-•(]|=|[a-z]{3}\.$|\b(see|also|with|like|than|fits|replaces|compatible|siehe)\b", re.IGNORECASE
)

NameFinder = Callable[[str], list[tuple[Profile, int, int]]]


@dataclass
class Chapter:
    """The part of a sheet that rates one profile, or several alike.

    `prose` is what stands outside its tables, and `introduction` what comes before the sheet's first chapter.
    """

    profiles: list[Profile] = field(default_factory=list)
    title: str = ""
    lines: list[Line] = field(default_factory=list)
    prose: list[Line] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    introduction: list[Line] = field(default_factory=list)
    sheet: list[Line] = field(default_factory=list)  # every chapter's lines

    @property
    def brand(self) -> list[str]:
        """The words before the profile in the title, or else the first trade mark."""
        start = next((start for _, start, _ in profiles_in(self.title) or own_names_in(self.title)), 0)
        words = [word.strip("®™:,-–") for word in _BOTH_FORMS.sub("", self.title[:start]).split()]
        marks = (_TRADE_MARK.search(line.text) for line in self.prose + self.introduction)
        own = [word for word in words if not _GENERIC_WORDS.fullmatch(word)]
        return own or next(([mark[1]] for mark in marks if mark), [])

    @property
    def edition(self) -> list[str]:
        """The words that follow the profile in the title, as in AT10 HF: they tell it from its namesakes."""
        found = profiles_in(self.title)
        tail = (
            re.match(r"( [^\W\d][\w+]*)*", re.sub("[®™]", "", self.title[found[0][2] :]))
            if len(found) == 1
            else None
        )
        words = list(takewhile(lambda word: not _NO_EDITION.fullmatch(word), tail[0].split() if tail else ()))
        words = [word for word in words if word not in self.brand]
        return [] if len(words) > _MAX_EDITION_WORDS or is_heading(" ".join(words)) else words

    @property
    def kinds(self) -> frozenset[bool]:
        """Whether it has tables by speed, by width, or both."""
        return frozenset(table.by_speed for table in self.tables)

    def take_in(self, other: "Chapter") -> None:
        self.lines += other.lines
        self.prose += other.prose
        self.tables += other.tables


def split_chapters(lines: list[Line], tables: list[Table]) -> list[Chapter]:
    """Standard profiles name the chapters, and within those a vendor's own names may."""
    chapters = _split(lines, tables, profiles_in)
    if len(chapters) > 1 and not chapters[0].profiles and _ends_in_a_title(chapters[-1]):
        raise InputError("each belt's name seems to stand below its tables. Move each above them.")
    parts = [part for chapter in chapters for part in _by_own_names(chapter, len(chapters) == 1)]
    introduction = chapters[0].introduction + (parts[0].introduction if parts[0] is not chapters[0] else [])
    for part in parts:
        part.introduction, part.sheet = introduction, lines
    return parts


def _ends_in_a_title(chapter: Chapter) -> bool:
    after = chapter.lines[chapter.lines.index(chapter.tables[-1].lines[-1]) + 1 :]
    return any(set(title_profiles(line.text, profiles_in)) - set(chapter.profiles) for line in after)


def _by_own_names(chapter: Chapter, is_alone: bool) -> list[Chapter]:
    """Much looks like a name, so all parts must have the same kinds of table: under a title, both."""
    parts = _split(chapter.lines, chapter.tables, own_names_in)
    kinds = {part.kinds for part in parts}
    needs_no_name = len(parts) == 1 and (
        chapter.profiles or (is_alone and not GT_NAME.search(parts[0].title))
    )
    if needs_no_name or len(kinds) > 1 or (chapter.profiles and len(parts[0].kinds) < 2):
        return [chapter]
    if not parts[0].profiles:
        parts[0].profiles, parts[0].title = chapter.profiles, chapter.title
    return parts


def _split(lines: list[Line], tables: list[Table], find_names: NameFinder) -> list[Chapter]:
    sections = _sections(lines, tables, find_names)
    first = next(index for index, section in enumerate(sections) if section.tables)
    introduction = [line for section in sections[:first] for line in section.prose]
    chapters: list[Chapter] = []
    waiting = Chapter()
    for section in sections[first:]:
        waiting.take_in(section)
        if section.tables:
            waiting.profiles, waiting.title = section.profiles, section.title
            chapters.append(waiting)
            waiting = Chapter()
    chapters[-1].take_in(waiting)
    chapters = _joined(chapters)
    for chapter in chapters:
        chapter.introduction = introduction
    return chapters


def _sections(lines: list[Line], tables: list[Table], find_names: NameFinder) -> list[Chapter]:
    tabled = {line for table in tables for line in table.lines}
    starting: dict[Line, list[Table]] = {}
    for table in tables:
        starting.setdefault(table.lines[0], []).append(table)
    sections = [Chapter()]
    for line in lines:
        named = [] if line in tabled else title_profiles(line.text, find_names)
        if named and not _continues(sections[-1], named):
            lead = _take_lead(sections[-1])
            sections.append(Chapter(named, line.text, lead, list(lead)))
        elif len(named) == 1 and not sections[-1].tables and not sections[-1].brand:
            sections[-1].title = line.text  # the full title, under a worksheet's short name
        section = sections[-1]
        section.lines.append(line)
        section.prose += [] if line in tabled else [line]
        section.tables += starting.get(line, [])
    return sections


def title_profiles(text: str, find_names: NameFinder) -> list[Profile]:
    """The profiles that a title names. A sentence that mentions one is no title."""
    if len(text.split()) > _MAX_TITLE_WORDS or _ASIDE.search(text):
        return []
    found = find_names(text)
    if found and re.match(r" ?/ ?\d", text[found[0][2] :]):
        return []  # an order code
    return list(dict.fromkeys(profile for profile, _, _ in found))


def _continues(section: Chapter, named: list[Profile]) -> bool:
    """Whether a title names only the section's belt: in full, by bare profile, or with other cords."""
    names = {name for profile in section.profiles for name in (profile.name, profile.base)}
    bases = {profile.base for profile in section.profiles}
    is_one_of_many = len(section.profiles) > 1 and len(named) == 1
    return not is_one_of_many and named[0].name in names and all(profile.base in bases for profile in named)


def _take_lead(section: Chapter) -> list[Line]:
    """Take from a section's end the headings that lead up to the next title."""
    lead: list[Line] = []
    while len(lead) < _MAX_LEAD_LINES and section.prose and section.prose[-1] is section.lines[-1]:
        text = section.lines[-1].text
        if re.search(r"[\d:]|\.$|recommended", text) or len(text.split()) > _MAX_TITLE_WORDS:
            break
        section.prose.pop()
        lead.insert(0, section.lines.pop())
    return lead


def _joined(chapters: list[Chapter]) -> list[Chapter]:
    """One belt's tables may stand apart: on two worksheets, or before and after its name."""
    joined: list[Chapter] = []
    for chapter in chapters:
        earlier = next((other for other in joined if _is_same_belt(other, chapter, len(chapters))), None)
        if earlier is None:
            joined.append(chapter)
        else:
            earlier.profiles, earlier.title = chapter.profiles, earlier.title or chapter.title
            earlier.take_in(chapter)
    return joined


def _is_same_belt(earlier: Chapter, later: Chapter, count: int) -> bool:
    if not earlier.profiles:
        return count == 2 and not earlier.kinds & later.kinds
    brands = [" ".join(chapter.brand).lower() for chapter in (earlier, later)]
    return earlier.profiles == later.profiles and (brands[0] == brands[1] or not all(brands))
