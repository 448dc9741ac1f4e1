"""Sort a chapter's columns into belts: one for each profile and each family or construction that it rates."""

from collections.abc import Iterator
from dataclasses import dataclass

from beltguard._datasheet.chapters import Chapter
from beltguard._datasheet.profiles import Profile, profiles_in
from beltguard._datasheet.pulley_sheets import PulleySheet
from beltguard._datasheet.values import FOOTNOTES, Column
from beltguard._datasheet.variants import belongs, variants_of, with_group_names
from beltguard._errors import InputError, shorten
from beltguard.catalog._columns import Row


@dataclass(frozen=True)
class Draft:
    """One belt's tables. `variant` is what tells it from others on the sheet: "Breco V", or just "V"."""

    chapter: Chapter
    profile: Profile | None
    variant: str
    variant_is_family: bool
    ratings: list[Row]
    widths: list[Row]
    footnotes: tuple[str, ...] = ()  # the places of those that gave a force
    pulley_sheet: PulleySheet | None = None

    @property
    def name(self) -> str:
        """The profile with its edition, as in AT10-HF. Empty where the sheet names none."""
        return "-".join([self.profile.name, *map(str.upper, self.chapter.edition)]) if self.profile else ""

    @property
    def is_rated(self) -> bool:
        return bool(self.ratings or self.pulley_sheet)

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


def draft_rubber_belts(chapter: Chapter, columns: list[Column], sheets: list[PulleySheet]) -> Iterator[Draft]:
    """Where each width has a grid of its own, each is a belt of its own."""
    if len(chapter.profiles) > 1 or any(column.by_speed for column in columns):
        raise InputError(
            f"{chapter.tables[0].place}: it is not clear which belt the grid of pulleys rates. "
            "Put one belt's name above it, and remove any other table of ratings."
        )
    for sheet in sheets:
        variant = f"{sheet.base_width_mm:g}mm" if len(sheets) > 1 else ""
        widths = merged_rows(columns, "width_mm")
        yield Draft(chapter, next(iter(chapter.profiles), None), variant, False, [], widths, (), sheet)


def draft_belts(chapter: Chapter, columns: list[Column]) -> Iterator[Draft]:
    footnotes = tuple(column.place for column in columns if column.heading == FOOTNOTES and column.figures)
    own = {id(column): _profile_of(column) for column in columns}
    named = list(dict.fromkeys(filter(None, own.values())))
    is_shared_table = len({profile.base for profile in named}) > 1
    profiles: list[Profile | None] = [*(named if is_shared_table else chapter.profiles or named[:1])]
    for profile in profiles or [None]:
        mine = [column for column in columns if not is_shared_table or own[id(column)] in (None, profile)]
        mine = list(with_group_names(mine))
        variants = variants_of([column for column in mine if column.name == "tensile_n"])
        for variant, is_family in variants.items():
            kept = [column for column in mine if belongs(column, variant, list(variants))]
            ratings, widths = merged_rows(kept, "rpm"), merged_rows(kept, "width_mm")
            is_made = any("tensile_n" in row for row in widths)
            if is_made or (ratings and len(variants) == 1):
                yield Draft(chapter, profile, variant, is_family, ratings, widths, footnotes)


def _profile_of(column: Column) -> Profile | None:
    return next((profile for profile, _, _ in profiles_in(column.heading)), None)


def merged_rows(columns: list[Column], key: str) -> list[Row]:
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
                    "Put each belt's or cord's name above its rows, or remove the figures that do not apply."
                )
    return [rows[at] for at in sorted(rows)]
