"""Refuse a chapter whose grids are for different belts, as for two generations of one profile."""

import re
from collections.abc import Callable

from beltguard._datasheet.chapters import Chapter, title_profiles
from beltguard._datasheet.grids import Grid
from beltguard._datasheet.profiles import GT_NAME, profiles_in
from beltguard._errors import InputError, shorten


def refuse_other_belts(chapter: Chapter, grids: list[Grid]) -> None:
    """Grids for other widths or pulleys share no cell, so only the words above them can tell."""
    for names_in in (_pitches, _generations, _makes_and_editions):
        own = _nearest([*grids[0].caption, chapter.title], names_in)[1]
        own |= set() if names_in is _generations else names_in(chapter.title)
        for grid in grids[1:]:
            text, names = _nearest(grid.caption, names_in)
            if not names <= own:
                raise InputError(
                    f'{grid.place}: "{shorten(text)}" seems to name another belt than the grids above. '
                    "Import each belt from a file of its own, or remove that name if it is the same belt."
                )


def _nearest(caption: list[str], names_in: Callable[[str], set[str]]) -> tuple[str, set[str]]:
    texts = (re.sub(r"\bsee [^.;)]*", "", text, flags=re.IGNORECASE) for text in caption)
    return next(((text, names) for text in texts if (names := names_in(text))), ("", set()))


def _pitches(text: str) -> set[str]:
    return {str(profile.pitch_mm) for profile, _, _ in profiles_in(text)}


def _generations(text: str) -> set[str]:
    return set(GT_NAME.findall(text))


def _makes_and_editions(text: str) -> set[str]:
    """Only a bare title has a make before its profile. A caption has its own words there."""
    if not title_profiles(text, profiles_in):
        return set()
    titled = Chapter(title=text)
    is_bare = not re.search(r"[\d\[(]|factor|length", text[: profiles_in(text)[0][1]], re.IGNORECASE)
    is_bare &= not re.search(r"[\[(]|power|torque|rating|leistung", text, re.IGNORECASE)
    return {word.lower() for word in titled.edition + (titled.brand if is_bare else [])}
