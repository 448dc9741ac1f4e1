"""Sort a chapter's columns into belts: one for each profile and each family or construction that it rates."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from beltguard._errors import InputError
from beltguard._toml_syntax import shorten
from beltguard.catalog._columns import Row
from beltguard.catalog._reader.chapters import Chapter
from beltguard.catalog._reader.profiles import Profile, profiles_in
from beltguard.catalog._reader.values import Column

_LONGEST_CODE = 3  # M, V or HP name a construction or a cord, not a family
_CONSTRUCTION = re.compile(r"\(([MV])\)|\btype? ([MV])\b", re.IGNORECASE)


@dataclass(frozen=True)
class Draft:
    """One belt's tables. `variant` is what tells it from others on the sheet: "Breco V", or just "V"."""

    chapter: Chapter
    profile: Profile | None
    variant: str
    variant_is_family: bool
    ratings: list[Row]
    widths: list[Row]

    @property
    def vendor(self) -> str | None:
        brand = self.variant.split() if self.variant_is_family else self.chapter.brand
        return brand[0] if brand else None

    @property
    def family(self) -> str:
        """As printed: the product line without its vendor, the construction, and a cord that is not steel."""
        if self.variant_is_family:
            return self.variant
        brand = self.chapter.brand
        line = brand[1:] if len("".join(brand[1:])) > 1 else brand
        lead = " ".join(line.text for line in self.chapter.prose[:3]).lower()
        words = [*line, *self.variant.split(), *(["aramid"] if line and "aramid" in lead else [])]
        return " ".join({word.lower(): word for word in words}.values())


def draft_belts(chapter: Chapter, columns: list[Column]) -> Iterator[Draft]:
    own = {id(column): _profile_of(column) for column in columns}
    named = list(dict.fromkeys(filter(None, own.values())))
    is_shared_table = len({profile.base for profile in named}) > 1
    profiles: list[Profile | None] = [*(named if is_shared_table else chapter.profiles or named[:1])]
    for profile in profiles or [None]:
        mine = [column for column in columns if not is_shared_table or own[id(column)] in (None, profile)]
        variants = _variants([column for column in mine if column.name == "tensile_n"])
        for variant, is_family in variants.items():
            kept = [column for column in mine if _belongs(column, variant, list(variants))]
            ratings, widths = _rows(kept, "rpm"), _rows(kept, "width_mm")
            is_made = any("tensile_n" in row for row in widths)
            if is_made or (ratings and len(variants) == 1):
                yield Draft(chapter, profile, variant, is_family, ratings, widths)


def _profile_of(column: Column) -> Profile | None:
    return next((profile for profile, _, _ in profiles_in(column.heading)), None)


def _words(heading: str) -> list[str]:
    return re.findall(r"[^\W_]+", re.sub(r"\[.*?\]|\S+ ?= ?\S+", "", heading))


def _variants(tensile: list[Column]) -> dict[str, bool]:
    """The names of the variants with tensile limits of their own, and whether each names a family."""
    headings = list(dict.fromkeys(column.heading for column in tensile))
    if tensile and all(column.captioned and not _profile_of(column) for column in tensile):
        names = [
            " ".join(word for word in _words(heading) if word.lower() not in ("type", "typ"))
            for heading in headings
        ]
        return {name: len(name) > _LONGEST_CODE for name in names}
    if len(headings) < 2:
        construction = _CONSTRUCTION.search("".join(headings))
        return {(construction[1] or construction[2]).upper() if construction else "": False}
    common = set.intersection(*({word.lower() for word in _words(heading)} for heading in headings))
    return {
        " ".join(word for word in _words(heading) if word.lower() not in common): False
        for heading in headings
    }


def _belongs(column: Column, variant: str, variants: list[str]) -> bool:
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


def _rows(columns: list[Column], key: str) -> list[Row]:
    rows: dict[float, Row] = {}
    for column in columns:
        if column.by_speed != (key == "rpm"):
            continue
        for at, figure in column.figures.items():
            earlier = rows.setdefault(at, {key: at}).setdefault(column.name, figure)
            if earlier != figure:
                raise InputError(
                    f'{column.place}: "{shorten(column.heading)}" gives {figure:g} '
                    f"at {at:g} {key.split('_')[-1]}, "
                    f"where the same belt already has {earlier:g}. "
                    "Put each belt's name above its tables, or remove the figures that do not apply."
                )
    return [rows[at] for at in sorted(rows)]
