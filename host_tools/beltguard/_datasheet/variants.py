"""Tell apart the families, cords and constructions that one profile's tables of widths rate."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from beltguard._datasheet.facts import is_for_welded, mentions_welding
from beltguard._datasheet.profiles import profiles_in
from beltguard._datasheet.values import Column

_LONGEST_CODE = 3  # M, V or HP name a construction or a cord, not a family
_CORD = re.compile(r"cord|steel|stainless|aramid|kevlar|carbon|glass|stahl|acciaio|acier", re.IGNORECASE)
_CONSTRUCTION = re.compile(r"\(([MV])\)|\btyp[eo]? ([MV])\b", re.IGNORECASE)
_GROUP_NAME = re.compile(r"[^\W\d]+([ -][^\W\d]+){0,3}:?")


def with_group_names(columns: list[Column]) -> Iterator[Column]:
    """A cord is often named once, above or beside its group of rows. Headings that recur get that name."""
    yield from (column for column in columns if column.by_speed)
    widths = [column for column in columns if not column.by_speed]
    counts = Counter((column.name, column.heading) for column in widths)
    headings = {name: [text for other, text in counts if other == name] for name in dict(counts.keys())}
    cells = {(column.name, *cell) for column in widths for cell in column.figures.items()}
    is_contradictory = len({(name, width) for name, width, _ in cells}) < len(cells)
    for group in _groups(widths):
        own = [_own_words(column.heading, headings[column.name]) for column in group]
        leads = [column.lead for column in reversed(group) if _is_group_name(column.lead, is_contradictory)]
        name = next(filter(None, own + leads), "")
        for column in group:
            recurs = counts[column.name, column.heading] > 1
            yield replace(column, heading=f"{name} {column.heading}".strip()) if recurs else column


def _groups(columns: list[Column]) -> Iterator[list[Column]]:
    """A new group starts where a quantity comes again."""
    group: list[Column] = []
    for column in columns:
        if any(other.name == column.name for other in group):
            yield group
            group = []
        group.append(column)
    yield group


def _is_group_name(text: str, is_contradictory: bool) -> bool:
    """While the figures agree, a table may go on under any words but a cord's or a construction's."""
    is_another_belt = is_contradictory or _CORD.search(text) or mentions_welding([text])
    return bool(is_another_belt and _GROUP_NAME.fullmatch(text))


def variants_of(tensile: list[Column]) -> dict[str, bool]:
    """The names of the variants with tensile limits of their own, and whether each names a family."""
    headings = list(dict.fromkeys(column.heading for column in tensile))
    if tensile and all(column.captioned and not profiles_in(column.heading) for column in tensile):
        names = [
            " ".join(word for word in _words(heading) if word.lower() not in ("type", "typ"))
            for heading in headings
        ]
        return {name: len(name) > _LONGEST_CODE and not _CORD.search(name) for name in names}
    if len(headings) > 1:
        return {_own_words(heading, headings): False for heading in headings}
    if construction := _CONSTRUCTION.search("".join(headings)):
        return {(construction[1] or construction[2]).upper(): False}
    return {"V" if is_for_welded("".join(headings)) else "": False}


def belongs(column: Column, variant: str, variants: list[str]) -> bool:
    """A column that names a variant is that one's alone. Any other holds for all."""
    words = {word.lower() for word in _words(column.heading)}
    if column.by_speed and not column.captioned and not _CONSTRUCTION.search(column.heading):
        words -= {"m", "v"}  # the symbols of torque and speed
    named = [
        name
        for name in variants
        if set(name.lower().split()) <= words and (name or column.name == "tensile_n")
    ]
    return not named or variant == max(named, key=len)


def _words(heading: str) -> list[str]:
    return re.findall(r"[^\W_]+", re.sub(r"\[.*?\]|\S+ ?= ?\S+", "", heading))


def _own_words(heading: str, headings: list[str]) -> str:
    common = set.intersection(*({word.lower() for word in _words(one)} for one in headings))
    return " ".join(word for word in _words(heading) if word.lower() not in common)
